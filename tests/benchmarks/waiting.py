"""Where people wait: reading a long table, studies, the time-cost curve, the command, and a time limit."""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import stochalloc as sa
from stochalloc.files.project_table import plain_table
from tests.benchmarks.measuring import seconds, show
from tests.benchmarks.yardstick import three_points
from tests.support import crashable


def once(work, given):
    started = time.perf_counter()
    work(given)
    return time.perf_counter() - started


def ratio(name, work, yardstick, what, turns=5):
    """Each is a function, and a maker of its argument. That is made afresh, so that nothing is remembered."""
    times = [[once(function, make()) for function, make in (work, yardstick)] for _ in range(turns + 1)]
    own, usual = np.transpose(times[1:])  # the first turn may compile
    show(name, f"{seconds(np.median(own))}: {np.median(own / usual):.1f} times {what}")


def python(arguments):
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def simulate(project):
    sa.completion_time(project).criticality()


def reading():
    table = plain_table(three_points(3000)).to_csv(index=False)
    ratio("Reading 3,000 rows", (sa.loads, lambda: table), (simulate, partial(sa.loads, table)), "its simulation")


def studies():
    new = partial(three_points, 300)
    for study in (sa.studies.sensitivity, sa.studies.decision_path):
        ratio(f"{study.__name__} of 300 activities", (study, new), (sa.solve, new), "a first solve", turns=3)
    large, small = ((sa.time_cost_curve, partial(crashable, size)) for size in (2000, 200))
    ratio("Time-cost curve of 2,000 activities", large, small, "that of 200", turns=3)


def command():
    with tempfile.TemporaryDirectory() as folder:
        python(["-m", "stochalloc", "exercise", "cpm", "--seed", "1", "--output", folder])
        schedule = ["-m", "stochalloc", "schedule", Path(folder, "table.csv")]
        imports = ["-c", "import numpy, pandas"]
        ratio("stochalloc schedule", (python, schedule.copy), (python, imports.copy), "importing NumPy and pandas")


def run(_):
    reading()
    studies()
    command()
    show("time_limit=5 on 50,000 activities", seconds(once(partial(sa.solve, time_limit=5), three_points(50_000))))

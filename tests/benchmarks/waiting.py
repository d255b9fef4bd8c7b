"""Where people wait: reading a long table, studies, the time-cost curve, the command, and a time limit."""

import subprocess
import sys
from functools import partial

import stochalloc as sa
from stochalloc.files.project_table import plain_table
from tests.benchmarks.measuring import seconds, show, timed
from tests.benchmarks.yardstick import three_points
from tests.support import crashable


def ratio(name, work, yardstick, what):
    yardstick()  # which may compile
    own, usual = timed(work)[1], timed(yardstick)[1]
    show(name, f"{seconds(own)}: {own / usual:.1f} times {what}")


def python(*arguments):
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def run(corpus):
    table = plain_table(three_points(3000)).to_csv(index=False)
    long = sa.loads(table)
    ratio("Reading 3,000 rows", partial(sa.loads, table), lambda: sa.completion_time(long).criticality(), "simulating")
    project = three_points(300)
    for study in (sa.studies.sensitivity, sa.studies.decision_path):
        ratio(f"{study.__name__} of 300 activities", partial(study, project), partial(sa.solve, project), "a solve")
    large, small = (partial(sa.time_cost_curve, crashable(size)) for size in (2000, 200))
    ratio("Time-cost curve of 2,000 activities", large, small, "that of 200")
    command, imports = partial(python, "-m", "stochalloc", "schedule", "pert"), partial(python, "-c", "import pandas")
    ratio("stochalloc schedule", command, imports, "importing NumPy and pandas")
    show("time_limit=5 on 50,000 activities", seconds(timed(partial(sa.solve, three_points(50_000), time_limit=5))[1]))

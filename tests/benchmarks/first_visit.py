"""The first visit to a view on a new installation, once the server has compiled ahead, against later visits."""

import asyncio
import re
import tempfile

import numpy as np

from tests.benchmarks.measuring import seconds, show
from tests.browsing import serving
from tests.student import Student

_VISITS = (  # none is a stop of the server's own rehearsal, whose results it might remember
    ("seventeen_states", "Overview"),
    ("house", "Overview"),
    ("house", "Gantt chart"),
    ("house", "Risk"),
    ("search_stalls", "Steering"),
    ("search_stalls", "Game"),
    ("levels_twelve", "Overview"),
    ("branching_nine", "Overview"),
    ("time_cost_1", "Crashing"),
    ("shared_anomaly", "Resources"),
    ("under_way", "Progress"),
)


async def visit(url, example, view):
    """The seconds from a visitor's greeting until the view is whole."""
    student = await Student(example).arrive(url, f"&tab={view.replace(' ', '+')}")
    student.leave()
    await asyncio.sleep(3)  # the server forgets its results when the last visitor has left
    return student.first_wait


async def measure(url):
    for example, view in _VISITS:
        first, *later = [await visit(url, example, view) for _ in range(4)]
        show(f"{view} of {example}", f"{seconds(first)}: {first / np.median(later):.1f} times a later visit")


def run(_):
    with tempfile.TemporaryDirectory() as empty:
        new = {"NUMBA_CACHE_DIR": empty, "STOCHALLOC_COMPILE_AHEAD": "1"}
        with serving("stochalloc", "serve", "--port", "{port}", **new) as server:
            server.wait_for("Compiled ahead")
            show("Compiling ahead", re.search(r"Compiled ahead in (\d+ s)", server.output())[1])
            asyncio.run(measure(server.url))

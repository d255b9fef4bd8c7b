"""A class on one server, on localhost."""

import asyncio
import time

import numpy as np
import psutil

import stochalloc as sa
from stochalloc.files import project_file
from stochalloc.plots.drawing.style import figure
from tests.benchmarks.measuring import seconds, show
from tests.benchmarks.scale import wide_project
from tests.browsing import serving
from tests.student import Student

_VISITORS, _SECONDS, _VISITS = 30, 60, 200
_EXAMPLES = ("three_activities", "seventeen_states", "house", "levels_reducible", "time_cost_1")


async def lesson(students, duration, rng):
    """Each student moves the due date, looks at the result for one to five seconds, and moves it again."""
    end, times = time.monotonic() + duration, []

    async def work(student):
        usual = sa.example(student.example).with_defaults().due_date
        await asyncio.sleep(rng.uniform(0, 3))
        while time.monotonic() < end:
            if figure(date := round(usual * rng.uniform(0.7, 1.3), 2)) not in student.dates:
                times.append(await student.move(date))
                await asyncio.sleep(rng.uniform(1, 5))

    await asyncio.gather(*map(work, students))
    return (
        f"{len(times)} moves; median {seconds(np.median(times))}, 95th percentile {seconds(np.percentile(times, 95))}"
    )


async def visits(url, count):
    for visit in range(count):
        (await Student(_EXAMPLES[visit % len(_EXAMPLES)]).arrive(url)).leave()
    await asyncio.sleep(20)  # until the server has let the sessions go


async def measure(server):
    process, rng = psutil.Process(server.process.pid), np.random.default_rng(0)
    students = [await Student(_EXAMPLES[k % len(_EXAMPLES)]).arrive(server.url) for k in range(1, _VISITORS)]
    heavy = await Student("three_activities").arrive(server.url, "own")
    show(f"{_VISITORS} visitors for {_SECONDS} s", await lesson([heavy, *students], _SECONDS, rng))
    await heavy.open(project_file.write(wide_project(5000, float)))
    show("the others, while one loads 5,000 activities", await lesson(students, _SECONDS / 2, rng))
    right, private = zip(*(student.check() for student in students))
    show("stale final answers; visitors who saw another's data", f"{right.count(False)}; {private.count(False)}")
    working = "<progress" in "".join(heavy.heard[-3:])
    for student in (heavy, *students):
        student.leave()
    await asyncio.sleep(2)
    process.cpu_percent()
    await asyncio.sleep(2)
    show(
        f"processor use 2 s after all leave ({'mid-solve' if working else 'idle'})",
        f"{process.cpu_percent():.0f}% of a core",
    )
    await visits(server.url, 20)
    before = process.memory_info().rss
    await visits(server.url, _VISITS)
    show(
        f"memory before and after {_VISITS} more visits",
        f"{before / 1e6:.0f} MB, {process.memory_info().rss / 1e6:.0f} MB",
    )
    show("errors in the server's log", str(server.output().count("Traceback")))


def run(_):
    with serving("stochalloc", "serve", "--port", "{port}") as server:
        asyncio.run(measure(server))

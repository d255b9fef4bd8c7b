"""A class on one server, on localhost."""

import asyncio
import time

import numpy as np
import psutil

import stochalloc as sa
from stochalloc.files import project_file
from stochalloc.model.wording import figure
from tests.benchmarks.measuring import seconds, show
from tests.benchmarks.yardstick import three_points
from tests.browsing import serving
from tests.student import Student

_VISITORS, _SECONDS, _VISITS = 80, 60, 200
_EXAMPLES = ("three_activities", "seventeen_states", "house", "levels_reducible", "time_cost_1")
_VIEWS = ("Schedule", "Gantt chart", "Crashing", "Chance", "Risk", "Markov chain", "Plan", "Progress", "Practice")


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


async def play(student, duration, rng):
    """The game, with its clock running."""
    end = time.monotonic() + duration
    while time.monotonic() < end:
        is_over = "The project has ended" in student.regions["card Game/move"]
        if "data-tick" not in student.regions["controls"]:
            await asyncio.sleep(rng.uniform(1, 3))
            await student.do("tab.another" if is_over else "tab.play")
        await student.do("tab.tick")
        await asyncio.sleep(0.12)


async def wander(student, views, duration, rng):
    """From one view to the next."""
    end = time.monotonic() + duration
    usual = sa.example(student.example).with_defaults().due_date
    while time.monotonic() < end:
        await student.do("page.tab", arg=str(rng.choice(views)))
        await student.do("set.due_date", f"{usual * rng.uniform(0.8, 1.2):.1f}")
        await asyncio.sleep(rng.uniform(2, 6))


async def visits(url, count):
    for visit in range(count):
        (await Student(_EXAMPLES[visit % len(_EXAMPLES)]).arrive(url)).leave()
    await asyncio.sleep(20)  # until the server has let the sessions go


async def measure(server):
    process, rng = psutil.Process(server.process.pid), np.random.default_rng(0)
    await visits(server.url, len(_EXAMPLES))
    empty = process.memory_info().rss
    students = [await Student(_EXAMPLES[k % len(_EXAMPLES)]).arrive(server.url) for k in range(1, _VISITORS)]
    heavy = await Student("three_activities").arrive(server.url)
    show(f"{_VISITORS} visitors for {_SECONDS} s", await lesson([heavy, *students], _SECONDS, rng))

    for student in students[:12]:
        student.leave()
    students = students[12:]
    players = [await Student("three_activities").arrive(server.url, "&tab=Game") for _ in range(4)]
    routes = [("pert", _VIEWS)] * 4 + [("shared_crane", ("Resources", "Risk")), ("under_way", ("Progress", "Risk"))] * 2
    wanderers = {await Student(example).arrive(server.url): views for example, views in routes}

    schedule = project_file.write(three_points(5000).replace(due_date=None, calendar={"start": "2027-03-01"}))

    async def work_on_a_schedule():
        await heavy.upload("schedule.json", schedule.encode())
        await heavy.do("page.tab", arg="Risk")
        await heavy.say("page.tab", arg="Overview")

    others = [
        *(play(s, _SECONDS, rng) for s in players),
        *(wander(s, views, _SECONDS, rng) for s, views in wanderers.items()),
    ]
    mixed, *_ = await asyncio.gather(lesson(students, _SECONDS, rng), work_on_a_schedule(), *others)
    show(f"{len(students)} of them, beside 4 games, 8 in other views and 5,000 activities", mixed)
    await heavy.say("set.bounds", "2.5", "upper")
    await asyncio.sleep(1)
    right, private = zip(*(student.check() for student in students))
    show("stale final answers; visitors who saw another's data", f"{right.count(False)}; {private.count(False)}")
    full = process.memory_info().rss
    working = "<progress" in heavy.regions["status"]
    for student in (heavy, *students, *players, *wanderers):
        student.leave()
    await asyncio.sleep(2)
    process.cpu_percent()
    await asyncio.sleep(2)
    show(
        f"processor use 2 s after all leave ({'mid-solve' if working else 'idle'})",
        f"{process.cpu_percent():.0f}% of a core",
    )
    await asyncio.sleep(20)
    before = process.memory_info().rss
    await visits(server.url, _VISITS)
    sizes = [f"{size / 1e6:.0f} MB" for size in (empty, full, before, process.memory_info().rss)]
    show(f"memory before, during, after, and after {_VISITS} more visits", ", ".join(sizes))
    show("errors in the server's log", str(server.output().count("Traceback")))


def run(_):
    with serving("stochalloc", "serve", "--port", "{port}", STOCHALLOC_COMPILE_AHEAD="1") as server:
        server.wait_for("Compiled ahead")
        asyncio.run(measure(server))

"""Work that any release can do through its public names. `release.py` runs it under two, and reads what it prints."""

import json
import re
import sys
import time
from pathlib import Path

import numpy as np

import stochalloc as sa


def three_points(size, shape="deep"):
    """Deep: each waits for up to three of the 30 before it. Wide: chains of three in parallel."""
    rng = np.random.default_rng(0)
    activities = []
    for a in range(size):
        before = set(rng.integers(max(a - 30, 0), a, 3).tolist()) if a >= 3 else ()
        if shape == "wide":
            before = [a - 1] if a % 3 else []
        likely = round(rng.uniform(2, 12), 1)
        activities.append(sa.Activity(a, before, work=f"pert({0.6 * likely:.2f}, {likely}, {2 * likely})"))
    return sa.Project(activities).with_defaults()


def spent(work, repeats=3):
    """The median processor time. Each repeat is told its number, so that nothing is answered from memory."""
    times = []
    for repeat in range(repeats):
        started = time.process_time()
        work(repeat)
        times.append(time.process_time() - started)
    return float(np.median(times))


def solve(size, shape):
    """Each repeat has a project of its own, as a first solve would."""
    sa.solve(three_points(120))
    projects = [three_points(size, shape) for _ in range(3)]
    plans = []
    seconds = spent(lambda k: plans.append(sa.solve(projects[k], rng=k)))
    judged = sa.evaluate(projects[0], plans[0].allocation, rng=99)
    return {"seconds": seconds, "cost": judged.objective}


def growth(shape):
    """A solve of 3,000 activities, in solves of 300. The sizes take turns, since the machine's speed drifts."""

    def seconds(size, seed):
        project = three_points(size, shape)
        return spent(lambda _: sa.solve(project, rng=seed), repeats=1)

    sa.solve(three_points(120))
    return {"ratio": float(np.median([seconds(3000, seed) / seconds(300, seed) for seed in range(3)]))}


def front(size):
    sa.solve(three_points(120))
    projects = [three_points(size) for _ in range(3)]
    return {"seconds": spent(lambda k: sa.pareto_front(projects[k], 11, rng=k))}


def sliders(source):
    """In a script, setting a slider returns once the server has made every plot of the first view."""
    project = three_points(source) if isinstance(source, int) else sa.load(source)
    settings = sa.ui.Explorer(project).settings
    due_date = settings.due_date
    return {
        "due date": spent(lambda k: setattr(settings, "due_date", due_date * (0.98 - 0.02 * k))),
        "bounds": spent(lambda k: setattr(settings, "bounds", (1.0, 2.9 - 0.1 * k))),
    }


def gantt(size):
    project = three_points(size)
    sa.studies.schedule(project)  # the name that every release knows
    sa.plots.gantt(sa.completion_time(project))
    return {"bytes": 1024 * int(re.search(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[1])}


if __name__ == "__main__":
    name, *arguments = json.loads(sys.argv[1])
    print(json.dumps(globals()[name](*arguments)))

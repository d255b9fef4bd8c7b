"""The work that release 0.1.0 measured, through public names alone. `release.py` runs it under two releases."""

import json
import sys
import time
from functools import partial

import numpy as np

import stochalloc as sa


def mean_and_gradient(project):
    sa.completion_time(project).mean_gradient()


def cdf(project):
    ending = sa.completion_time(project)
    ending.cdf(np.linspace(0, 2.5 * ending.mean(), 200))


def simulated_mean(project):
    sa.completion_time(project, engine="simulation").mean()


def analyse(project):
    ending = sa.completion_time(project)
    return ending.standard_error(), ending.var(), ending.cdf(project.due_date), ending.criticality()


def least_cost(lateness, project):
    sa.solve(project.replace(lateness=lateness))


def three_methods(project):
    for method in ("lexicographic", "branch-and-bound", "adaptive"):
        sa.solve(project, method)


WORK = {
    "mean and gradient": mean_and_gradient,
    "CDF": cdf,
    "simulated mean": simulated_mean,
    "analysed": analyse,
    "of-mean": partial(least_cost, "of-mean"),
    "expected": partial(least_cost, "expected"),
    "proven": partial(sa.solve, engine="exact"),
    "three methods": three_methods,
    "adaptive": partial(sa.solve, method="adaptive"),
}


def least_time(work, paths):
    """The least processor time for all these files, of as many tries as fit in a second. Each try loads them anew."""
    times = []
    while len(times) < 2 or (sum(times[1:]) < 1 and len(times) < 15):
        projects = [sa.load(path) for path in paths]
        started = time.process_time()
        for project in projects:
            WORK[work](project)
        times.append(time.process_time() - started)
    return min(times)


if __name__ == "__main__":
    for line in sys.stdin:
        print(least_time(*json.loads(line)), flush=True)

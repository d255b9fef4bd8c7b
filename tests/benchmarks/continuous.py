"""Crashing at scale, and how close the several starts come where curves are not convex."""

from itertools import product

import numpy as np
from scipy.optimize import minimize

import stochalloc as sa
from stochalloc.solvers.continuous.landscape import Landscape
from stochalloc.solvers.request import Request
from stochalloc.timing.engines import Engine
from tests.benchmarks.measuring import seconds, show, timed
from tests.solvers.continuous_support import least_by_programme, wavy_project

PROJECTS = 100


def crashing_project(size, linear):
    """Each activity follows up to three others, and the due date is three quarters of the normal length."""
    rng = np.random.default_rng(0)
    activities = []
    for a, normal in enumerate(rng.uniform(2, 9, size).tolist()):
        before = rng.integers(max(a - 120, 0), a, 3).tolist() if a >= 40 else ()
        duration = {"mean_duration": f"{normal}*(1.25 - x/4)"} if linear else {"work": normal}
        activities.append(sa.Activity(a, before, cost=f"{rng.uniform(1, 9)}*x", **duration))
    project = sa.Project(activities, uncertainty="none", objective="deadline")
    return project.replace(due_date=0.75 * project.critical_path_length())


def crashing(size, linear):
    project = crashing_project(size, linear)
    plan, time = timed(lambda: sa.solve(project), budget=4)
    assert plan.converged and plan.on_time_probability == 1
    if linear:
        assert np.isclose(plan.objective, least_by_programme(project, points=2), rtol=1e-7)
    name = f"One deadline, {size:,} activities, {'linear crashing' if linear else 'durations w / x'}"
    show(name, f"{seconds(time)}, gap {plan.gap / plan.objective:.0e} of the cost")


def brute_force(project, points=13):
    """The best of a grid, whose five best points are polished by Nelder and Mead's method."""
    value = Landscape(Request(project, Engine.of())).value
    bounds = [(activity.lower, activity.upper) for activity in project.activities]
    grid = map(np.array, product(*(np.linspace(*ends, points) for ends in bounds)))
    return min(minimize(value, x, method="Nelder-Mead", bounds=bounds).fun for x in sorted(grid, key=value)[:5])


def several_starts(name, **settings):
    projects = [wavy_project(seed, **settings) for seed in range(PROJECTS)]
    excess = np.array([sa.solve(project).objective / brute_force(project) - 1 for project in projects])
    show(name, f"{(excess < 1e-3).sum()} of {PROJECTS} within 0.1% of brute force; the worst {excess.max():.2%} above")


def run(corpus):
    crashing(1000, linear=True)
    crashing(1000, linear=False)
    project = sa.example("library_fit_out")
    show("Time-cost curve of library_fit_out, 25 points", seconds(timed(lambda: sa.time_cost_curve(project))[1]))
    several_starts("Three non-convex activities, exponential")
    several_starts("Three non-convex activities, fixed", uncertainty="none")

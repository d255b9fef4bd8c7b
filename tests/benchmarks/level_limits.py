"""Resource levels and alternative networks: how close the local search comes, and how limits are kept."""

from contextlib import suppress

import numpy as np

import stochalloc as sa
from stochalloc import Activity as A
from stochalloc.solvers.solve import METHODS
from tests.benchmarks.measuring import alone, peak_bytes, seconds, show, timed
from tests.support import allocations, random_alternative, random_levels, random_predecessors

PROJECTS = 100  # of each family


def with_discrete_laws(seed):
    return random_levels(seed, size=5 + seed % 2, levels=3, outcomes=3, monotone=seed % 3 == 0)


def with_laws(seed, size, law):
    rng = np.random.default_rng(seed)
    activities = [
        A(k, before, levels={int(r): law.format(rng.integers(1, 20)) for r in rng.choice(9, 3, replace=False) + 1})
        for k, before in enumerate(random_predecessors(rng, size, 0.5))
    ]
    project = sa.Project(activities)
    least, most = project.resource_range()
    project = project.replace(total_resource=round(least + 0.4 * (most - least)))
    return project.replace(due_date=min(map(project.critical_path_length, funded(project))))


def funded(project):
    return [x for x in allocations(project) if project.resource_used(x) <= project.total_resource]


FAMILIES = {
    "discrete laws": with_discrete_laws,
    "constants, due when one plan just ends": lambda seed: with_laws(seed, 6, "constant({})"),
    "exponential laws": lambda seed: with_laws(seed, 5, "exponential({})"),
}


def shortfall(project, best):
    """Of the local search's plan, by its exact probability."""
    return best - sa.evaluate(project, sa.solve(project, "local-search").allocation, engine="exact").objective


def show_shortfalls(name, shortfalls):
    optimal = sum(value < 1e-9 for value in shortfalls)
    show(name, f"optimal in {optimal} of {len(shortfalls)}; short by {max(shortfalls):.4f} at worst")


def local_search():
    for name, make in FAMILIES.items():
        projects = map(make, range(PROJECTS))
        found = [shortfall(p, max(sa.evaluate(p, x, engine="exact").objective for x in funded(p))) for p in projects]
        show_shortfalls(f"local search, {name}", found)
    projects = [random_levels(seed, size=12, levels=3, outcomes=3, monotone=seed % 2 == 0) for seed in range(30)]
    found = [shortfall(project, sa.solve(project, engine="exact").objective) for project in projects]
    show_shortfalls("local search, 12 activities, against branch and bound", found)


def banded(size, reach):
    """Each activity waits for one or two of those just before it."""
    rng = np.random.default_rng(size)
    before = [sorted(set(rng.integers(max(a - reach, 0), a, 2).tolist())) if a else [] for a in range(size)]
    return random_levels(0, predecessors=before, levels=3, outcomes=4)


def criticality(size, reach):
    project = banded(size, reach)
    sa.completion_time(banded(3, 1), engine="simulation").criticality()
    time, of_mean = timed(lambda: sa.completion_time(project), budget=0)
    return time.engine, of_mean, timed(time.criticality, budget=0)[1], peak_bytes()


def time_limits():
    path = [A(k, arc=(k, k + 1), probability=1, levels={1: "exponential(2)", 2: "pert(0, 1, 3)"}) for k in range(120)]
    projects = {
        "120 arcs in series": sa.Project(path, due_date=200, total_resource=170),
        "120 arcs that branch": random_alternative(1, nodes=61, levels=3),
        "150 activities with levels": banded(150, 4),
        "120 chains of five": random_levels(0, predecessors=[[k - 1][: k % 5] for k in range(600)], levels=4),
    }
    for name, project in projects.items():
        sa.completion_time(project, engine="simulation")  # these two compile the kernels
        sa.solve(project, time_limit=1)
        times = [timed(lambda p=project, m=method: limited(p, m), budget=0)[1] for method in METHODS[project.kind]]
        show(f"time_limit=1, {name}", f"the slowest method takes {seconds(max(times))}")


def limited(project, method):
    with suppress(sa.MethodError, sa.TooLargeError):
        sa.solve(project, method, time_limit=1)


def run(_):
    time_limits()
    for size, reach in [(100, 3), (100, 4), (150, 3), (150, 4), (150, 6)]:
        engine, of_mean, of_criticality, peak = alone(criticality, size, reach)
        times = f"mean {seconds(of_mean)}, criticality {seconds(of_criticality)}"
        show(f"{size} activities with levels, links up to {reach} back", f"{engine}: {times}; peak {peak / 1e6:.0f} MB")
    local_search()

"""Resource levels and alternative networks."""

from functools import partial
from itertools import islice

import numpy as np

import stochalloc as sa
from stochalloc.solvers.levels.conditioning import Conditioning, affordable
from stochalloc.solvers.levels.enumeration import every_allocation
from stochalloc.solvers.levels.instance import Instance
from stochalloc.solvers.request import Request
from stochalloc.timing.discrete import frontier, layers
from stochalloc.timing.engines import Engine
from tests.benchmarks.measuring import alone, compare, peak_bytes, seconds, show, timed
from tests.support import random_alternative, random_levels, random_predecessors


def with_even_odds(project):
    """Due at the median of a middling plan, where the search has most to decide."""
    middling = {a.id: a.levels[len(a.levels) // 2].resource for a in project.activities}
    return project.replace(
        due_date=round(float(np.median(sa.completion_time(project, middling, engine="simulation").rvs(2000, 0))))
    )


def network(predecessors, seed=0):
    return with_even_odds(random_levels(seed, predecessors=predecessors, levels=3, outcomes=4, monotone=seed % 2 == 0))


def proven(project, **options):
    frontier.narrow_order.cache_clear()
    layers.layers.cache_clear()
    plan = sa.solve(project, engine="exact", **options)
    assert plan.gap == 0
    return plan


def enumeration_time(project):
    """Extrapolated from the first allocations that Algorithm 1 tries, each checked against the exact engine."""
    instance = Instance(Request(project, Engine.of()))
    whole, total = instance.part(instance.real), instance.budget.total
    conditioning = Conditioning(whole, instance.due)
    tried, took = timed(lambda: list(islice(every_allocation(conditioning, total), 3000)), budget=0)
    for option in tried[::300]:
        x = instance.budget.amounts(dict(zip(whole.activities, option.levels)))
        assert abs(sa.evaluate(project, dict(zip(project.ids, x))).objective - option.chance) < 1e-12
    return took / len(tried) * sum(1 for _ in affordable(whole.needs, total))


def of_twelve(seed):
    rng = np.random.default_rng(seed)
    crossing = [[]] * 6 + [[a for a in range(6) if rng.random() < 0.55] for _ in range(6)]
    return network(crossing if seed % 4 == 3 else random_predecessors(rng, 12, 0.2 + 0.15 * (seed % 4)), seed)


def ten_chains():
    return network([[a - 1] if a % 4 else [] for a in range(40)])


def many_branches():
    project = with_even_odds(random_alternative(1, nodes=100, levels=3))
    return project.replace(due_date=round(0.65 * project.due_date))


def twelve():
    times = [timed(partial(proven, of_twelve(seed)), budget=0.05)[1] for seed in range(100)]
    return np.median(times), max(times), timed(partial(proven, ten_chains()))[1], peak_bytes()


def irreducible(size, seed):
    """Each activity waits for one or two of the four before it."""
    rng = np.random.default_rng([size, seed])
    project = network(
        [sorted(set(rng.integers(max(a - 4, 0), a, 2).tolist())) if a else [] for a in range(size)], 2 * seed
    )
    plan, took = timed(lambda: sa.solve(project, engine="exact", time_limit=60), budget=0)
    assert len(plan.trace.subnetworks) == 1
    return plan.gap, took, peak_bytes()


def policy():
    project = many_branches()
    plan, took = timed(lambda: sa.solve(project, "adaptive"), budget=0)
    runs = plan.policy.simulate(200_000, rng=0) <= project.due_date
    assert abs(runs.mean() - plan.objective) < 5 * runs.std() / 200_000**0.5
    return len(project.ids), plan.objective, plan.gap, took, peak_bytes()


def run(_):
    project = sa.example("levels_twelve")
    compare(
        "levels_twelve, against enumerate (extrapolated)", timed(lambda: proven(project))[1], enumeration_time(project)
    )
    median, longest, chains, peak = alone(twelve)
    show("100 random networks of 12, proven", f"median {seconds(median)}, longest {seconds(longest)}")
    show("40 activities in ten chains, proven", f"{seconds(chains)}; peak {peak / 1e6:.0f} MB")

    nine = sa.example("branching_nine")
    methods = ("lexicographic", "branch-and-bound", "adaptive")
    dates = iter(np.linspace(9, 9.49, 50).round(2))  # a new date each time, as under a slider
    took = timed(lambda: [sa.solve(p, m) for p in [nine.replace(due_date=next(dates))] for m in methods], budget=1)[1]
    show("branching_nine by all three methods", seconds(took))
    size, chance, gap, took, peak = alone(policy)
    show(
        f"adaptive policy for {size} activities",
        f"{seconds(took)}; {chance:.4f} to within {gap:.1g}; peak {peak / 1e6:.0f} MB",
    )

    for size in range(20, 101, 10):
        gaps, times, peaks = zip(*(alone(irreducible, size, seed) for seed in range(2)))
        show(
            f"irreducible, {size} activities, two networks",
            f"longest {seconds(max(times))}; gap {max(gaps):.1g}; peak {max(peaks) / 1e6:.0f} MB",
        )
        if max(gaps):
            break

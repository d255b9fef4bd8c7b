"""Random continuous projects under every objective, the same in other units, and answers by brute force."""

from itertools import product

import numpy as np

import stochalloc as sa
from tests.support import random_predecessors

OBJECTIVES = ["expected", "of-mean", "goals", "deadline", "on-time"]
LAWS = {
    "exponential": "exponential({m})",
    "erlang": "erlang({m}, 3)",
    "constant": "constant({m})",
    "three-point": "triangular({low}, {m}, {high})",
}


def random_project(seed, objective, laws=("exponential",), size=5, time=1.0, cost=1.0, resource=1.0, linear=False):
    """One project for each seed, in the given units of time, cost and resource."""
    rng = np.random.default_rng(seed)
    activities = []
    for i, before in enumerate(random_predecessors(rng, size)):
        work = float(rng.uniform(1, 9)) * time * resource
        price = float(rng.uniform(1, 9)) * cost / resource
        law = LAWS[laws[i % len(laws)]].format(m=work, low=0.7 * work, high=1.6 * work)
        duration = {"work": law}
        if linear:
            duration = {"mean_duration": f"{work / resource}*(4/3 - x/{3 * resource})"}
        activities.append(sa.Activity(i, before, cost=f"{price}*x", lower=resource, upper=3 * resource, **duration))
    project = sa.Project(activities, uncertainty="none" if laws == ("constant",) else "exponential(1)")
    length = project.critical_path_length(dict.fromkeys(project.ids, resource))
    cheapest = float(project.model.direct_costs(project.model.lowest).sum())
    is_wide = {"exponential", "erlang"} & set(laws)
    settings = {
        "due_date": length * rng.uniform(0.55, 0.9) * (1.9 if is_wide and objective == "deadline" else 1),
        "lateness_cost": 10 ** rng.uniform(0, 1.5) * cheapest / length,
        "indirect_cost": rng.choice([0, 0.3]) * cheapest / length,
        "total_resource": size * resource * rng.uniform(2.4, 2.9) if seed % 2 else None,
        "budget": cheapest * rng.uniform(1.3, 1.8) if objective == "on-time" else None,
        "confidence": rng.uniform(0.6, 0.9),
        "goals": sa.Goals(cheapest, length / 3, 0.3 * cost, 0.7 * time),
    }
    if objective in ("expected", "of-mean"):
        return project.replace(lateness=objective, **settings)
    return project.replace(objective=objective, **settings)


def rearranged(project, seed=0):
    """Shuffled and renamed, with a milestone and a redundant link. Ids become "n" and the old id."""
    rng = np.random.default_rng(seed)
    by_id = {activity.id: activity for activity in project.activities}
    activities = [sa.Activity("end", [f"n{name}" for name in project.ids], work=0)]
    for activity in project.activities:
        before = [*activity.predecessors, *(far for near in activity.predecessors for far in by_id[near].predecessors)]
        activities.append(activity.replace(id=f"n{activity.id}", predecessors=[f"n{name}" for name in before]))
    return project.replace(activities=[activities[i] for i in rng.permutation(len(activities))])


def loss(plan):
    """The objective, as something to minimise."""
    return -plan.objective if plan.project.objective == "on-time" else plan.objective


def best_on_a_grid(project, points):
    axes = [np.linspace(activity.lower, activity.upper, points) for activity in project.activities]
    plans = (sa.evaluate(project, dict(zip(project.ids, x))) for x in product(*axes))
    return min((loss(plan) for plan in plans if plan.converged), default=np.inf)


def wavy_project(seed, size=3, **settings):
    """Durations and costs with concave stretches and dips."""
    rng = np.random.default_rng(seed)
    activities = []
    for i, before in enumerate(random_predecessors(rng, size)):
        w, c, k = rng.uniform(2, 9), rng.uniform(2, 9), rng.uniform(1.3, 2.7)
        durations = [f"{w}/x", f"{w}*(1 - 0.08*x**2)", f"{w}*(0.3 + 0.7/(1 + exp(6*(x - {k}))))"]
        costs = [f"{c}*x", f"{c}*(1 + 1.5*sqrt(x - 1))", f"{c}*min(2*x - 1, {k})", f"{c}*(x + exp(-9*(x - {k})**2))"]
        curves = {"mean_duration": str(rng.choice(durations)), "cost": str(rng.choice(costs[i == 0 :]))}
        activities.append(sa.Activity(i, before, **curves))
    project = sa.Project(activities, **settings)
    due_date = project.critical_path_length() * rng.uniform(0.4, 1)
    return project.replace(due_date=due_date, lateness_cost=rng.uniform(1, 8), lateness="of-mean")

"""Random continuous projects under every objective, the same in other units, and answers by brute force."""

from itertools import product

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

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


def best_on_a_grid(project, points, **engine):
    axes = [np.linspace(activity.lower, activity.upper, points) for activity in project.activities]
    plans = (sa.evaluate(project, dict(zip(project.ids, x)), **engine) for x in product(*axes))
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


def with_links(project, seed):
    """Each link gets a random type and lag, and the due date keeps its share of the length."""
    rng = np.random.default_rng(seed)
    activities = []
    for activity in project.activities:
        links = [
            sa.Link(before, str(rng.choice(["FS", "SS", "FF", "SF"])), float(rng.uniform(-1, 4)))
            for before in activity.predecessors
        ]
        activities.append(activity.replace(predecessors=links))
    linked = project.replace(activities=activities)
    return linked.replace(due_date=project.due_date * linked.critical_path_length() / project.critical_path_length())


def with_risks(project):
    """A delay, a factor and a correlation."""
    first, *_, last = project.ids
    risks = [sa.Risk("strike", 0.15, [first], delay=1.5), sa.Risk("rain", 0.4, [first, last], factor="uniform(1, 1.4)")]
    return project.replace(risks=risks, correlations=[sa.Correlation([first, last], 0.6)])


def least_by_programme(project, points=150):
    """The least cost with fixed durations and straight costs, by a programme that shares nothing with the solver's.

    The variables are each amount, duration and start, then T and the lateness. A duration lies above its tangents at
    so many `points`, which gives a lower bound; with two, it is the straight line between its ends.
    """
    model = project.model
    size = len(project.ids)
    end = 3 * size
    rows = []  # (terms, limit)
    for x in np.linspace(model.lowest, model.highest, points):
        values = model.mean_durations(x)
        step = 1e-6 * model.highest if points > 2 else model.lowest + model.highest - 2 * x
        slopes = (model.mean_durations(x + step) - values) / step
        for a in range(size):
            rows.append(({a: slopes[a], size + a: -1}, slopes[a] * x[a] - values[a]))
            if points == 2:
                rows.append(({a: -slopes[a], size + a: 1}, values[a] - slopes[a] * x[a]))
    position = {name: a for a, name in enumerate(project.ids)}
    for b, activity in enumerate(project.activities):
        rows.append(({size + b: 1, 2 * size + b: 1, end: -1}, 0))
        for link in activity.links:
            a = position[link.id]
            durations = {size + a: float(link.type[0] == "F"), size + b: -float(link.type[1] == "F")}
            rows.append(({2 * size + a: 1, 2 * size + b: -1} | durations, -link.lag))
    rows.append(({end: 1, end + 1: -1}, project.due_date))
    if project.total_resource:
        rows.append((dict.fromkeys(range(size), 1), project.total_resource))
    matrix = sparse.lil_array((len(rows), end + 2))
    for row, (terms, _) in enumerate(rows):
        matrix[row, list(terms)] = list(terms.values())
    prices = model.direct_costs(model.highest) / model.highest
    objective = [*prices, *np.zeros(2 * size), project.indirect_cost, project.lateness_cost or 0]
    lateness = (0, 0 if project.objective == "deadline" else None)
    bounds = [*zip(model.lowest, model.highest), *[(0, None)] * (2 * size + 1), lateness]
    result = linprog(objective, matrix, [limit for _, limit in rows], bounds=bounds)
    return result.fun if result.success else np.inf

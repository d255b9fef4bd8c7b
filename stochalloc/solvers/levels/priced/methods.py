"""The methods for priced levels. Each minimises the objective's linear terms, where a chance counts as its negative."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from ....model.errors import MethodError, TooLargeError
from ....model.kinds import LevelsModel
from ....model.linear_objective import SCORE, LinearObjective, confidence_of, line
from ....model.objectives import objective_of, objective_value, terms_of
from ....model.progress import report
from ....model.values import meets
from ....timing.simulation.runs import LevelRuns
from ...budget import both_budgets, no_plan_within_both
from ...earliest_date import soonest, too_soon
from ...plan import Plan
from ...request import DEFAULT_SECONDS, Request
from ...time_limit import no_plan_in_time, request_for
from ..instance import Instance, refuse_simulation
from ..neighbourhood import Levels, Score, best_nearby
from .search_tree import Found, PricedTree
from .trade_off import trade_off

_FEW_PLANS = 1000  # which the default method tries one by one, if it has no better exact way
_MOST_PLANS = 100_000
_MARGIN = 2.5  # standard errors of a simulated chance
_NO_PLAN_IN_TIME = "No allocation within the limits can meet the due date."


def best_priced(request: Request) -> Plan:
    request = request.within(DEFAULT_SECONDS)
    return request.engine.either(lambda: _answer(request, _exactly), lambda: priced_local_search(request))


def every_priced(request: Request) -> Plan:
    refuse_simulation(request)
    return _answer(request.within(DEFAULT_SECONDS), lambda own: _enumerated(own, _MOST_PLANS))


def priced_local_search(request: Request) -> Plan:
    request = request.within(DEFAULT_SECONDS / 2)
    project = request.project
    searched = best_nearby(request_for(request, 0.85), _on_runs(request))
    stopped = "" if searched.converged else ", stopped at the time limit"
    plan = request.answer(
        searched.x,
        np.nan,
        f"A local search on simulated runs{stopped}, judged on fresh samples. Not proven optimal.",
        converged=searched.converged,
        evaluations=searched.evaluations,
        simulated=True,
        method="local-search",
    )
    confidence = objective_of(project).confidence(project)
    if confidence and not meets(confidence, plan.on_time_probability):
        if not searched.converged:
            raise no_plan_in_time()
        assert plan.completion_time is not None
        raise too_soon(project, plan.completion_time, "The levels were searched on simulated runs")
    return plan


def _answer(request: Request, search: Callable[[Request], Found]) -> Plan:
    project = request.project
    found = search(request)
    if found.levels is None:
        raise _why_none(request, search, found)
    is_proven = found.bound >= found.value
    value = objective_of(project).loss(found.value) + 0.0
    message = "Optimal." if is_proven else "Stopped at the time limit, with the best plan found."
    if is_proven and objective_of(project).is_chance and not value:
        message = _NO_PLAN_IN_TIME
    return request.answer(
        LevelsModel.of(project).amounts(found.levels),
        min(value, 1.0) if objective_of(project).is_chance else value,
        message,
        converged=is_proven,
        gap=found.value - found.bound if found.bound > -np.inf else None,
        evaluations=found.nodes,
    )


def _why_none(request: Request, search: Callable[[Request], Found], found: Found) -> Exception:
    project = request.project
    if found.bound < np.inf:
        return no_plan_in_time()
    if not objective_of(project).confidence(project):
        return no_plan_within_both(project)

    def likeliest(date: float, _: object = None) -> np.ndarray:
        asked = replace(request, project=project.varied(objective="on-time", due_date=date))
        return project.model.vector(_answer(asked, search).allocation)

    def percentile(x: np.ndarray) -> float:
        return request.engine.completion_time(project, x).ppf(project.confidence)

    x = soonest(request, likeliest(project.due_date or 0.0), likeliest, percentile, 1e-6)
    return no_plan_in_time() if request.out_of_time else too_soon(project, request.engine.completion_time(project, x))


def _exactly(request: Request) -> Found:
    pieces = terms_of(request.project).convex_pieces
    if request.project.model.is_certain:
        return _least([trade_off(request, piece) for piece in pieces])
    try:
        instance = Instance(request)
    except MethodError:
        if _count(request) > _FEW_PLANS:
            raise
        return _enumerated(request, _FEW_PLANS)
    return _least([PricedTree(instance, piece).best() for piece in pieces])


def _least(each: list[Found]) -> Found:
    best = min(each, key=lambda found: found.value)
    return best._replace(bound=min(found.bound for found in each), nodes=sum(found.nodes for found in each))


def _count(request: Request) -> int:
    return math.prod(map(len, LevelsModel.of(request.project).levels))


def _enumerated(request: Request, most: int) -> Found:
    """Every plan within the limits, on the exact engine."""
    if _count(request) > most:
        raise TooLargeError(f"There are more than {most:,} plans to try. Use the default method.")
    project = request.project
    model = LevelsModel.of(project)
    objective = objective_of(project)
    budgets = both_budgets(project)
    exact = replace(request.engine, name="exact")
    best = Found(None, np.inf, np.inf, 0)
    for levels in product(*(range(len(own)) for own in model.levels)):
        if request.out_of_time:
            return best._replace(bound=-np.inf)
        if any(budget.excess(levels) for budget in budgets):
            continue
        report("Trying every allocation")
        x = model.amounts(levels)
        ending = exact.completion_time(project, x)
        value = objective.loss(objective_value(project, x, ending).value)
        best = best._replace(nodes=best.nodes + 1)
        if value < best.value and meets(objective.confidence(project) or 0, ending.cdf(project.due_date)):
            best = Found(list(levels), value, value, best.nodes)
    return best


def _on_runs(request: Request) -> Callable[[Levels], Score]:
    """A plan's score: by how much it misses a deadline, its value, and then how late it is, which has no flats."""
    project = request.project
    model = LevelsModel.of(project)
    objective: LinearObjective = terms_of(project)
    runs = LevelRuns(model, request.engine.tuning_samples(project), request.engine.seed)
    confidence = confidence_of(objective)
    safe = min(confidence + _MARGIN * np.sqrt(confidence * (1 - confidence) / math.prod(runs.shape)), 1)

    def score(levels: Levels) -> Score:
        times = runs.times(levels)
        is_late = ~meets(times, objective.due_date)
        tardiness = ((times - objective.due_date) * is_late).mean()
        cost = model.total([own[level] for own, level in zip(model.costs, levels)])
        if objective.base[SCORE]:
            return is_late.mean(), tardiness, cost
        miss = np.quantile(times, safe, method="higher") - objective.due_date if is_late.mean() > 1 - safe else 0
        return miss, objective.value(line(cost=cost, mean=times.mean(), tardiness=tardiness, constant=1)), tardiness

    return score

"""The default method for continuous projects: the optimum of any objective, with a bound on how close it is."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from ...model.linear_objective import SCORE, TARDINESS, LinearObjective, confidence_of
from ...model.objectives import Deadline, terms_of
from ...timing.simulation.completion import SimulatedTime
from ..plan import Plan
from ..request import Request
from .certificate import REWARD_ABOVE_COST
from .chances.scenario import ScenarioSearch
from .chances.staircase import StaircaseSearch
from .choosing import feasible_plan, search_for, start_of
from .deadline import safe_allocation
from .fixed.search import ZOOM_SECONDS, FixedSearch
from .search import Optimum, Search
from .statistical import statistical_bound
from .trace import SearchTrace

_ENOUGH_LATE_RUNS = 100
_NOTICEABLE = 0.05  # as a share of the objective


def convex(request: Request) -> Plan:
    plans = [_minimised(request, piece) for piece in terms_of(request.project).convex_pieces]
    return plans[0] if len(plans) == 1 else _lesser(plans)


def _lesser(plans: list[Plan]) -> Plan:
    """Where the objective is the lesser of two convex ones, its optimum is the lesser of theirs."""
    best = min(plans, key=lambda plan: plan.objective)
    bounds = [plan.objective - plan.gap for plan in plans if plan.gap is not None]
    is_proven = len(bounds) == len(plans)
    message = (
        best.message
        if best.statistical_gap is None
        else f"The best plan found. {REWARD_ABOVE_COST}, so no gap is claimed."
    )
    return best.changed(
        objective=np.nan,
        gap=best.objective - min(bounds) if is_proven else None,
        statistical_gap=None,
        converged=all(plan.converged for plan in plans),
        evaluations=sum(plan.evaluations for plan in plans),
        message=message,
    )


def _minimised(request: Request, objective: LinearObjective) -> Plan:
    project = request.project
    search = search_for(request, objective)
    feasible = feasible_plan(search)
    if confidence_of(objective):
        feasible = safe_allocation(search, feasible)
    search.rounds.clear()
    best = search.minimise(objective, start_of(request), feasible)
    if objective.base[SCORE] and isinstance(search, FixedSearch) and best.measures[SCORE] < 0:
        best = best._replace(x=search.minimise(Deadline().terms(project), best.x, best.x).x)  # no faster than need be

    def shown(value: float) -> float:
        """A score as the chance that it stands for."""
        return float(ndtr(-value)) if objective.base[SCORE] else value

    gap = None if best.bound is None else float(abs(shown(best.value) - shown(best.bound)))
    statistical_gap = None
    times = None
    if not search.exact and not best.doubt and not request.out_of_time:
        value, bound, times = statistical_bound(request, objective, best)
        statistical_gap = float(abs(shown(value) - shown(bound)))
    if objective.base[SCORE] and gap is not None:
        best = best._replace(converged=best.converged or gap < 1e-9)
    rounds = tuple(replace(step, cost=shown(step.cost)) for step in search.rounds)
    plan = request.answer(
        best.x,
        shown(best.value),
        "",
        converged=best.converged,
        gap=gap,
        evaluations=search.evaluations,
        trace=SearchTrace(project.ids, rounds, tuple(best.x.tolist()), shown(best.value)),
        simulated=not search.exact,
    )
    if times is not None and isinstance(plan.completion_time, SimulatedTime):
        plan.completion_time.adopt(times)
    advice = ""
    if statistical_gap is not None and objective.uses(TARDINESS):
        unseen = _unseen_lateness(plan, objective.base[TARDINESS])
        statistical_gap += unseen
        if unseen > _NOTICEABLE * abs(best.value):
            advice = " Late runs are too rare to simulate at this price: to force a date, use the objective 'deadline'."
    return plan.changed(statistical_gap=statistical_gap, message=_message(search, best, statistical_gap) + advice)


def _unseen_lateness(plan: Plan, price: float) -> float:
    """What lateness may cost beyond the estimate, where so few runs are late that they cannot speak for the tail."""
    project = plan.project
    ending = plan.completion_time
    assert ending is not None
    late_runs = ending.sf(project.due_date) * plan.engine_options.judging_samples(project)
    if late_runs >= _ENOUGH_LATE_RUNS:
        return 0.0
    return price * 1.96 * ending.standard_error("tardiness")


def _message(search: Search, best: Optimum, statistical_gap: float | None) -> str:
    if search.request.out_of_time and not best.converged:
        return "Stopped at the time limit."
    is_combinatorial = isinstance(search, FixedSearch) and not search.model.curves.convex
    if (is_combinatorial or isinstance(search, ScenarioSearch)) and not best.converged:
        return f"The best plan found in {ZOOM_SECONDS} seconds, with no gap claimed. A time limit can allow longer."
    fresh = "" if search.exact else " The figures come from fresh runs."
    if isinstance(search, StaircaseSearch) and search.has_fitted:
        fresh = " It was fitted to the runs that give its figures."
    if best.doubt:
        return f"The best plan found. {best.doubt}, so no gap is claimed.{fresh}"
    if statistical_gap is not None:
        return (
            f"Within {statistical_gap:.2g} of the optimum with 95% confidence: a statistical bound, not a proof.{fresh}"
        )
    if not search.exact:
        return f"Best on the tuning runs; the time limit left no room for a statistical bound.{fresh}"
    return "Optimal, to within the gap." if best.converged else "No further progress; the gap still holds."

"""The default method for continuous projects: the optimum of any objective, with a bound on how close it is."""

from dataclasses import replace

from scipy.special import ndtr

from ...timing.simulation.completion import SimulatedTime
from ..plan import Plan
from ..request import Request
from .aims import SCORE, TARDINESS, aim_of, meet_deadline
from .chances.scenario import ScenarioSearch
from .chances.staircase import StaircaseSearch
from .choosing import frugal, search_for, start_of
from .deadline import safe_allocation
from .fixed.search import ZOOM_SECONDS, FixedSearch
from .search import Optimum, Search
from .statistical import statistical_bound
from .trace import SearchTrace

_ENOUGH_LATE_RUNS = 100
_NOTICEABLE = 0.05  # as a share of the objective


def convex(request: Request) -> Plan:
    project = request.project
    aim = aim_of(project)
    search = search_for(request, aim)
    anchor = frugal(search)
    if project.objective == "deadline":
        anchor = safe_allocation(search, anchor)
    search.rounds.clear()
    best = search.minimise(aim, start_of(request), anchor)
    if project.objective == "on-time" and isinstance(search, FixedSearch) and best.figures[SCORE] < 0:
        best = best._replace(x=search.minimise(meet_deadline(project), best.x, best.x).x)  # no faster than need be

    def shown(value: float) -> float:
        """A score as the chance that it stands for."""
        return float(ndtr(-value)) if aim.base[SCORE] else value

    gap = None if best.bound is None else float(abs(shown(best.value) - shown(best.bound)))
    statistical_gap = None
    times = None
    if not search.exact and not best.doubt and not request.out_of_time:
        value, bound, times = statistical_bound(request, aim, best)
        statistical_gap = float(abs(shown(value) - shown(bound)))
    if aim.base[SCORE] and gap is not None:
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
    if statistical_gap is not None and aim.uses(TARDINESS):
        unseen = _unseen_lateness(plan)
        statistical_gap += unseen
        if unseen > _NOTICEABLE * abs(best.value):
            advice = " Late runs are too rare to simulate at this price: to force a date, use the objective 'deadline'."
    return plan.changed(statistical_gap=statistical_gap, message=_message(search, best, statistical_gap) + advice)


def _unseen_lateness(plan: Plan) -> float:
    """What lateness may cost beyond the estimate, where so few runs are late that they cannot speak for the tail."""
    project = plan.project
    ending = plan.completion_time
    assert ending is not None and project.lateness_cost is not None
    late_runs = ending.sf(project.due_date) * plan.engine_options.judging_samples(project)
    if late_runs >= _ENOUGH_LATE_RUNS:
        return 0.0
    return project.lateness_cost * 1.96 * ending.standard_error("tardiness")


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

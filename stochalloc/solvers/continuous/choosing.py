"""Which search suits a project, and where it starts."""

import numpy as np

from ...model.errors import InfeasibleError
from ...model.kinds import ContinuousModel
from ...model.linear_objective import RESOURCE, SCORE, TARDINESS, LinearObjective, least, line
from ...model.project import Project
from ...model.values import meets
from ...timing.fixed import is_fixed
from ...timing.markov.completion import chain_of
from ...timing.markov.response import MarkovResponse
from ...timing.scenarios import Scenarios, has_few_scenarios
from ...timing.shifted import ShiftedResponse, shift_of
from ...timing.stand_ins import rest_of
from ..request import Request
from ..time_limit import no_plan_in_time, seconds_left
from .chances.scenario import MOST_ACTIVITIES, ScenarioSearch
from .chances.staircase import StaircaseSearch, has_steps
from .exact import ExactSearch
from .fixed.search import FixedSearch
from .sampled import SampledSearch
from .search import Search

_STATES_A_SECOND = 50_000  # with which about fifteen evaluations fit


def search_for(request: Request, objective: LinearObjective) -> Search:
    """One that suits objectives like this."""
    model = ContinuousModel.of(request.project)
    model.refuse_levelling()
    model.refuse_calendars()
    if is_fixed(model, model.lowest):
        return FixedSearch(request)

    def exact() -> Search:
        is_small = (model.lowest < model.curves.useful_upper).sum() <= MOST_ACTIVITIES
        if is_small and (objective.uses(SCORE) or objective.base[TARDINESS] > 0) and has_few_scenarios(model):
            return ScenarioSearch(request, Scenarios.of(model))
        return ExactSearch(request, exact_response(request, objective))

    return request.engine.either(exact, lambda: (StaircaseSearch if has_steps(model) else SampledSearch)(request))


def exact_response(request: Request, objective: LinearObjective) -> MarkovResponse | ShiftedResponse:
    """On the Markov chain. Under "auto", one on which the time limit would allow only a few steps is too large."""
    most = request.engine.max_states
    is_slow = objective.uses(TARDINESS) or objective.uses(SCORE)  # the mean alone is many times quicker
    if is_slow and request.engine.name == "auto" and request.deadline < np.inf:
        most = int(min(most, _STATES_A_SECOND * max(seconds_left(request), 1)))
    if rest := rest_of(request.project):
        return ShiftedResponse(MarkovResponse(chain_of(rest, most)), shift_of(request.project))
    return MarkovResponse(chain_of(request.project, most))


def check_time(request: Request) -> None:
    if request.out_of_time:
        raise no_plan_in_time()


def within_limits(project: Project, x: np.ndarray) -> bool:
    """Whether an allocation keeps to the total resource and the budget."""
    total = project.total_resource
    budget = project.budget
    if total is not None and not meets(x.sum(), total):
        return False
    return budget is None or meets(ContinuousModel.of(project).direct_costs(x).sum(), budget)


def feasible_plan(search: Search) -> np.ndarray:
    """An allocation that keeps to both: nearly always the lower bounds."""
    project = search.request.project
    model = search.model
    for x in (model.lowest, model.cheapest):
        if within_limits(project, x):
            return x
    leanest = search.minimise(least(line(resource=1), project.replace(total_resource=None)), x, x)
    if within_limits(project, leanest.x):
        return leanest.x
    check_time(search.request)
    needed = leanest.measures[RESOURCE]
    raise InfeasibleError(f"Within this budget, the total resource must be at least {needed:.10g}. Raise either.")


def start_of(request: Request, resource_unit: float = 1.0) -> np.ndarray:
    """The given start or else x = 1 (less, if the unit is), moved inside the bounds and the total resource."""
    curves = ContinuousModel.of(request.project).curves
    total = request.project.total_resource
    return curves.within(min(resource_unit, 1) if request.start is None else request.start, total)

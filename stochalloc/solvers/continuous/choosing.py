"""Which search suits a project, and where it starts."""

import numpy as np

from ...model.errors import InfeasibleError
from ...model.kinds import ContinuousModel
from ...model.project import Project
from ...model.values import meets
from ...timing.fixed import is_fixed
from ...timing.markov.completion import chain_of
from ..request import Request
from .aims import RESOURCE, least, line
from .exact import ExactSearch
from .fixed.search import FixedSearch
from .sampled import SampledSearch
from .search import Search


def search_for(request: Request) -> Search:
    project = request.project
    engine = request.engine
    if is_fixed(project.model, project.model.lowest):
        return FixedSearch(request)

    def exact() -> Search:
        return ExactSearch(request, chain_of(project, engine.max_states))

    return engine.either(exact, lambda: SampledSearch(request))


def within_limits(project: Project, x: np.ndarray) -> bool:
    """Whether an allocation keeps to the total resource and the budget."""
    total, budget = project.total_resource, project.budget
    if total is not None and not meets(x.sum(), total):
        return False
    return budget is None or meets(ContinuousModel.of(project).direct_costs(x).sum(), budget)


def frugal(search: Search) -> np.ndarray:
    """An allocation that keeps to both: nearly always the lower bounds."""
    project = search.request.project
    model = search.model
    for x in (model.lowest, model.cheapest):
        if within_limits(project, x):
            return x
    leanest = search.minimise(least(line(resource=1), project.replace(total_resource=None)), x, x)
    if within_limits(project, leanest.x):
        return leanest.x
    needed = leanest.figures[RESOURCE]
    raise InfeasibleError(f"Within this budget, the total resource must be at least {needed:.10g}. Raise either.")


def start_of(request: Request) -> np.ndarray:
    """The given start or else x = 1, moved inside the bounds and the total resource."""
    curves = ContinuousModel.of(request.project).curves
    total = request.project.total_resource
    return curves.start(total) if request.start is None else curves.within(request.start, total)

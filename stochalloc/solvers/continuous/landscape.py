"""The objective as the papers' searches see it: values alone, without gradients."""

import numpy as np

from ...model.errors import MethodError
from ...model.kinds import ContinuousModel
from ...model.linear_objective import COST, MEAN, TARDINESS, line
from ...model.objectives import objective_of, terms_of
from ...model.progress import report
from ...model.project import Project
from ...model.values import meets
from ...timing.fixed import is_fixed
from ...timing.response import Response
from ...timing.simulation.response import SampleResponse
from ...timing.simulation.runs import Runs
from ..request import Request
from .certificate import why_not_convex
from .choosing import exact_response
from .problem import Problem

_PAPERS_RANGE = 2.0  # of x, from 1 to 3
_PAPERS_COST = 69.0  # at the start of its example


class Landscape:
    """For a project that `has_landscape`. `response` replaces the engine's own."""

    def __init__(self, request: Request, response: Response | None = None) -> None:
        project = request.project
        self.model = ContinuousModel.of(project)
        self.curves = self.model.curves
        self.total = project.total_resource
        self.evaluations = 0
        self._objective = terms_of(project)
        self._needs_mean = self._objective.uses(MEAN)
        self._needs_tardiness = self._objective.uses(TARDINESS)
        self._response = response or _response(request)
        self.exact = self._response is None or self._response.exact

    def value(self, x: np.ndarray) -> float:
        self.evaluations += 1
        report("Searching for the best allocation")
        measures = line(constant=1)
        measures[COST], means = self.curves.at(x)
        if self._needs_mean:
            measures[MEAN] = self._excess(means, 0.0)
        if self._needs_tardiness:
            measures[TARDINESS] = self._excess(means, self._objective.due_date)
        return self._objective.value(measures)

    def tangent(self, x: np.ndarray) -> np.ndarray | None:
        """A subgradient of the objective, if it is convex and its durations are random."""
        response = self._response
        if response is None or why_not_convex(self.model, self._objective):
            return None
        if isinstance(response, SampleResponse):
            response = SampleResponse(response.runs, blur=1e-9 * max(self.model.path_range))
        point = Problem(self.model, response, self._objective).at(x)
        excess = self._objective.excess
        is_over = excess is not None and excess @ point.measures > 0
        return (self._objective.base + excess if is_over else self._objective.base) @ point.gradients

    def room(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How low and how high each activity can go while the others stay put."""
        spare = np.inf if self.total is None else max(self.total - x.sum(), 0)
        return self.curves.lower, np.minimum(self.curves.upper, x + spare)

    def is_defined_at(self, x: np.ndarray) -> bool:
        """Whether the curves make sense at a point that may lie outside the bounds."""
        with np.errstate(all="ignore"):
            measures = self.curves.means(x)[0] + self.curves.costs(x)[0]
        return bool(((x > 0) | (x >= self.curves.lower)).all() and np.isfinite(measures).all())

    @property
    def resource_unit(self) -> float:
        """What to multiply the paper's steps by: one, unless resource is counted in very different units."""
        widest = float((self.curves.upper - self.curves.lower).max())
        most = float(self.curves.upper.max())
        return 1.0 if 1 <= most <= 20 or not widest else widest / _PAPERS_RANGE

    def cost_unit(self, x: np.ndarray) -> float:
        """Likewise for the paper's least gain, where the objective's terms are tiny."""
        cost, means = self.curves.at(x)
        length = self.model.precedence.length(means)
        size = max(abs(self.value(x)), np.abs(self._objective.base) @ line(cost=cost, mean=length))
        return 1.0 if size >= 1 or not size else size / _PAPERS_COST

    def _excess(self, means: np.ndarray, threshold: float) -> float:
        if self._response is not None:
            return self._response.excess(means, threshold)
        length = self.model.precedence.length(means)
        return 0.0 if meets(length, threshold) else length - threshold


def has_landscape(project: Project) -> bool:
    """Whether the objective is one number to lower, with no chance in it to raise or to keep."""
    objective = objective_of(project)
    return not (objective.is_chance or objective.is_simulated or objective.confidence(project))


def check_applies(request: Request) -> None:
    """The papers' searches have no way to keep to a deadline or a budget."""
    project = request.project
    model = ContinuousModel.of(project)
    if not has_landscape(project):
        error = MethodError(
            f"The {request.method} method lowers a cost, so it does not apply to the objective "
            f"{objective_of(project).name!r}. Use the objective 'cost', or the default method."
        )
        error.remedy = {"objective": "cost"}
        raise error
    dearest = np.maximum(model.direct_costs(model.lowest), model.direct_costs(model.highest)).sum()
    if project.budget is not None and not (model.curves.convex and meets(dearest, project.budget)):
        error = MethodError(
            f"The {request.method} method cannot keep to a budget. Remove it, or use the default method."
        )
        error.remedy = {"budget": None}
        raise error


def moved(x: np.ndarray, activity: int, amount: float) -> np.ndarray:
    """A copy of `x` in which one activity has another amount."""
    changed = x.copy()
    changed[activity] = amount
    return changed


def _response(request: Request) -> Response | None:
    """None for fixed durations, which need only the forward pass."""
    project = request.project
    engine = request.engine
    if is_fixed(project.model, project.model.lowest):
        return None

    def exact() -> Response:
        return exact_response(request, terms_of(project))

    return engine.either(
        exact, lambda: SampleResponse(Runs(project.model, engine.tuning_samples(project), engine.seed, pooled=True))
    )

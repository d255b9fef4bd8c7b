"""How far a simulated plan of a convex problem may be from the optimum.

The certificate's tangent plane is estimated on runs that the search never saw. Noise in a tangent only loosens its
bound on average, and the jackknife over the replicates allows for the rest.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ...model.kinds import ContinuousModel
from ...model.linear_objective import MEASURES, SCORE, LinearObjective
from ...timing.simulation.response import SampleOutcome, SampleResponse
from ...timing.simulation.runs import JUDGING, REPLICATES, Runs
from ..request import Request
from .certificate import Certificate
from .problem import Point, Problem
from .search import Optimum
from .tangent_bounds import TangentBounds

_CONFIDENCE = 0.95
_TANGENTS = 9  # a simulated plan is no nearer than the last of these to the optimum


class Judgement(NamedTuple):
    """A plan's value on the runs that judge it, a bound on the optimum with 95% confidence, and those runs' times."""

    value: float
    bound: float
    times: np.ndarray | None


def statistical_bound(request: Request, objective: LinearObjective, found: Optimum) -> Judgement:
    assert found.multipliers is not None
    model = ContinuousModel.of(request.project)
    engine = request.engine
    means = model.mean_durations(found.x)
    times = Runs(model, 512, engine.seed, pooled=True).times(means)
    blur = (0.05 if objective.uses(SCORE) else 1e-6) * (max(times.std(), 1e-6 * times.mean()) or 1.0)
    runs = Runs(model, engine.judging_samples(request.project), engine.seed, JUDGING, keep=False)
    problem = Problem(model, SampleResponse(runs, blur), objective)
    outcome = SampleOutcome(runs, means, blur)
    point = problem.point(found.x, outcome)
    certificate = Certificate(model, objective, point, TangentBounds(model.curves, found.x, _TANGENTS))
    multipliers = certificate.best_multipliers(found.multipliers)

    def gap_at(point: Point) -> float:
        return objective.value(point.measures) - certificate.with_measures(point).bound(multipliers)

    value = objective.value(point.measures)
    gaps = np.array([gap_at(_without(outcome, point, replicate)) for replicate in range(REPLICATES)])
    if not np.isfinite(gaps).all():
        return Judgement(value, -np.inf, outcome.times)
    error = np.sqrt(REPLICATES - 1) * gaps.std()
    bound = value - max(gap_at(point), 0) - stdtrit(REPLICATES - 1, _CONFIDENCE) * error
    return Judgement(value, bound, outcome.times)


def _without(outcome: SampleOutcome, point: Point, replicate: int) -> Point:
    """The point as it would be without one replicate."""
    measures = point.measures.copy()
    by_mean = point.by_mean.copy()
    for measure, name in MEASURES.items():
        if seen := outcome.seen.get(name):
            measures[measure] = np.delete(seen.values, replicate).mean()
            by_mean[measure] = np.delete(seen.gradients, replicate, axis=0).mean(axis=0)
    return point._replace(measures=measures, by_mean=by_mean)

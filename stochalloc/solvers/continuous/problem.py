"""An objective together with an engine: the measures of any allocation, and their gradients."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...model.kinds import ContinuousModel
from ...model.linear_objective import COST, MEAN, ONE, RESOURCE, SCORE, TARDINESS, VARIANCE, LinearObjective, line
from ...model.progress import report
from ...timing.response import Measure, Outcome, Response


class Point(NamedTuple):
    """An allocation and what is known there. A matrix has a row for each measure and a column for each activity."""

    x: np.ndarray
    measures: np.ndarray
    errors: np.ndarray  # of an exact engine, in each measure
    gradients: np.ndarray  # by the resource
    by_mean: np.ndarray  # by the mean durations


class Minimum(NamedTuple):
    """Where a descent ended, with a multiplier for each of the objective's rows."""

    point: Point
    value: float
    multipliers: np.ndarray
    converged: bool


class Correction(NamedTuple):
    """What a larger simulation adds to the measures of a smaller one: `offsets + by_mean @ the mean durations`."""

    offsets: np.ndarray
    by_mean: np.ndarray


class Problem:
    def __init__(
        self,
        model: ContinuousModel,
        response: Response,
        objective: LinearObjective,
        correction: Correction | None = None,
    ) -> None:
        self.model = model
        self.response = response
        self.objective = objective
        self.lower = model.curves.lower
        self.upper = model.curves.useful_upper
        self.evaluations = 0
        self.correction = correction or Correction(line(), np.zeros((ONE + 1, len(self.lower))))
        self._used = [measure for measure in (MEAN, TARDINESS, SCORE, VARIANCE) if objective.uses(measure)]
        self._last: Point | None = None

    def at(self, x: np.ndarray) -> Point:
        if self._last is None or not np.array_equal(x, self._last.x):
            self.evaluations += 1
            report("Searching for the best allocation")
            self._last = self.point(x.copy())
        return self._last

    def point(self, x: np.ndarray, outcome: Outcome | None = None) -> Point:
        """What is known at `x`, from the response or from an `outcome` of the caller's."""
        costs, cost_slopes = self.model.curves.costs(x)
        means, mean_slopes = self.model.curves.means(x)
        measures = line(cost=costs.sum(), resource=x.sum(), constant=1)
        errors = line()
        by_mean = np.zeros((ONE + 1, len(x)))
        for measure, found in self._measure(outcome or self.response.at(means), measures[COST]).items():
            measures[measure], by_mean[measure], errors[measure] = found
        measures += self.correction.offsets + self.correction.by_mean @ means
        by_mean += self.correction.by_mean
        gradients = by_mean * mean_slopes
        gradients[COST] = cost_slopes
        gradients[RESOURCE] = 1
        return Point(x, measures, errors, gradients, by_mean)

    def _measure(self, outcome: Outcome, cost: float) -> Mapping[int, Measure]:
        found = {}
        if MEAN in self._used:
            found[MEAN] = outcome.mean()
        if TARDINESS in self._used:
            negligible = 1e-9 * cost / abs(self.objective.base[TARDINESS])
            found[TARDINESS] = outcome.tardiness(self.objective.due_date, negligible)
        if SCORE in self._used:
            found[SCORE] = outcome.score(self.objective.due_date)
        if VARIANCE in self._used:
            found[VARIANCE] = outcome.variance()
        return found

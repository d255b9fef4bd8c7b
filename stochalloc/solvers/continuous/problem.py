"""An aim together with an engine: the figures of any allocation, and their slopes."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...model.kinds import ContinuousModel
from ...model.progress import report
from ...timing.response import Measure, Outcome, Response
from .aims import COST, MEAN, ONE, RESOURCE, SCORE, TARDINESS, VARIANCE, Aim, line


class Point(NamedTuple):
    """An allocation and what is known there. The matrices have a row for each figure and a column for each activity."""

    x: np.ndarray
    figures: np.ndarray
    errors: np.ndarray  # of an exact engine, in each figure
    slopes: np.ndarray  # by the resource
    by_mean: np.ndarray  # by the mean durations


class Minimum(NamedTuple):
    """Where a descent ended, with a multiplier for each of the aim's rows."""

    point: Point
    value: float
    multipliers: np.ndarray
    converged: bool


class Correction(NamedTuple):
    """What a larger simulation adds to the figures of a smaller one: `offsets + by_mean @ the mean durations`."""

    offsets: np.ndarray
    by_mean: np.ndarray


class Problem:
    def __init__(
        self, model: ContinuousModel, response: Response, aim: Aim, correction: Correction | None = None
    ) -> None:
        self.model = model
        self.response = response
        self.aim = aim
        self.lower = model.curves.lower
        self.upper = model.curves.useful_upper
        self.evaluations = 0
        self.correction = correction or Correction(line(), np.zeros((ONE + 1, len(self.lower))))
        self._measures = [figure for figure in (MEAN, TARDINESS, SCORE, VARIANCE) if aim.uses(figure)]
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
        figures = line(cost=costs.sum(), resource=x.sum(), constant=1)
        errors = line()
        by_mean = np.zeros((ONE + 1, len(x)))
        for figure, measure in self._measure(outcome or self.response.at(means), figures[COST]).items():
            figures[figure], by_mean[figure], errors[figure] = measure
        figures += self.correction.offsets + self.correction.by_mean @ means
        by_mean += self.correction.by_mean
        slopes = by_mean * mean_slopes
        slopes[COST] = cost_slopes
        slopes[RESOURCE] = 1
        return Point(x, figures, errors, slopes, by_mean)

    def _measure(self, outcome: Outcome, cost: float) -> Mapping[int, Measure]:
        found = {}
        if MEAN in self._measures:
            found[MEAN] = outcome.mean()
        if TARDINESS in self._measures:
            negligible = 1e-9 * cost / self.aim.base[TARDINESS]
            found[TARDINESS] = outcome.tardiness(self.aim.due_date, negligible)
        if SCORE in self._measures:
            found[SCORE] = outcome.score(self.aim.due_date)
        if VARIANCE in self._measures:
            found[VARIANCE] = outcome.variance()
        return found

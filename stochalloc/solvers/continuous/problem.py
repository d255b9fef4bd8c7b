"""The optimisation problem of a continuous project.

Every objective here is the largest of one or two *pieces*, each linear in the direct cost C(x) and in one measure
M(x) of the completion time:

    expected lateness    C + c M                              M = E[max(0, T - d)]
    lateness of the mean max(C, C + c (M - d))                M = E[T]
    goal attainment      max((C - b1) / w1, (M - b2) / w2)    M = E[T]
"""

from collections.abc import Callable
from dataclasses import astuple
from typing import NamedTuple

import numpy as np

from ...model.kinds import ContinuousModel
from ...model.progress import report
from ...model.project import Project
from ...timing.response import Response

Measure = Callable[[np.ndarray], tuple[float, np.ndarray]]


class Point(NamedTuple):
    """An allocation and what is known there. `by_mean` is the gradient of M by the mean durations."""

    x: np.ndarray
    cost: float
    time: float
    by_mean: np.ndarray
    cost_slope: np.ndarray
    time_slope: np.ndarray


def goal_pieces(cost: float, time: float, cost_weight: float, time_weight: float) -> np.ndarray:
    """Rows of (weight of C, weight of M, constant)."""
    return np.array([[1, 0, -cost], [0, 1, -time]]) / [[cost_weight], [time_weight]]


def objective_of(project: Project) -> tuple[np.ndarray, float]:
    """The pieces of a project's own objective, and the threshold whose excess is M."""
    if project.objective == "goals" and project.goals:
        return goal_pieces(*astuple(project.goals)), 0.0
    price, due_date = project.lateness_cost or 0.0, project.due_date or 0.0
    if project.lateness == "expected":
        return np.array([[1, price, 0.0]]), due_date
    return np.array([[1, 0, 0], [1, price, -price * due_date]]), 0.0


class Problem:
    """Minimise the largest piece within the bounds and the total resource. `measure` replaces the project's own M."""

    def __init__(self, project: Project, response: Response, measure: Measure | None = None) -> None:
        self.curves, self.response, self.total = ContinuousModel.of(project).curves, response, project.total_resource
        self.pieces, self.threshold = objective_of(project)
        self.lower, self.upper = self.curves.lower, self.curves.useful_upper
        self.convex = self.curves.convex and measure is None
        self.evaluations = 0
        self._measure = measure or (lambda means: response.excess_with_gradient(means, self.threshold))
        self._last: Point | None = None

    def value(self, x: np.ndarray) -> float:
        """The objective, without the work of a gradient."""
        self._count()
        cost, means = self.curves.at(x)
        return max(self.values(cost, self.response.excess(means, self.threshold)).tolist())

    def at(self, x: np.ndarray) -> Point:
        if self._last is None or not np.array_equal(x, self._last.x):
            self._count()
            (costs, cost_slope), (means, mean_slope) = self.curves.costs(x), self.curves.means(x)
            time, by_mean = self._measure(means)
            self._last = Point(x.copy(), costs.sum(), time, by_mean, cost_slope, by_mean * mean_slope)
        return self._last

    def values(self, cost: float, time: float) -> np.ndarray:
        """Each piece."""
        return self.pieces @ (cost, time, 1.0)

    def slopes(self, point: Point) -> np.ndarray:
        """The gradient of each piece."""
        return self.pieces[:, :1] * point.cost_slope + self.pieces[:, 1:2] * point.time_slope

    def defined_at(self, x: np.ndarray) -> bool:
        """Whether the curves make sense at a point that may lie outside the bounds."""
        with np.errstate(all="ignore"):
            figures = self.curves.means(x)[0] + self.curves.costs(x)[0]
        return bool(((x > 0) | (x >= self.lower)).all() and np.isfinite(figures).all())

    def start(self, given: np.ndarray | None) -> np.ndarray:
        return self.curves.start(self.total) if given is None else self.curves.within(given, self.total)

    def room(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How low and how high each activity can go while the others stay put."""
        spare = np.inf if self.total is None else max(self.total - x.sum(), 0)
        return self.lower, np.minimum(self.curves.upper, x + spare)

    def _count(self) -> None:
        self.evaluations += 1
        report("Searching for the best allocation")


def moved(x: np.ndarray, activity: int, amount: float) -> np.ndarray:
    """A copy of `x` in which one activity has another amount."""
    changed = x.copy()
    changed[activity] = amount
    return changed

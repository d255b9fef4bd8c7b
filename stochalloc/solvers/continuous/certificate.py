"""A proven lower bound on a convex problem, from one point.

M is convex in the mean durations, so it lies above its tangent plane at the point. Blend the pieces with any weights
that sum to one, and charge any price for resource: the result is below the objective wherever the budget holds, and it
separates into one convex function for each activity. Each of those is bounded by its tangents at a ladder of amounts.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize_scalar

from .problem import Point, Problem

_RUNGS = 4.0 ** -np.arange(18)
_LADDER = np.concatenate([-_RUNGS, [0], _RUNGS[::-1]])[:, None]


class Certificate:
    def __init__(self, problem: Problem, point: Point) -> None:
        self._problem, self._point = problem, point
        self._amounts = np.clip(point.x + _LADDER * (problem.upper - problem.lower), problem.lower, problem.upper)
        self._costs = np.array(problem.curves.costs(self._amounts))
        self._times = np.array(problem.curves.means(self._amounts)) * point.by_mean
        self._intercept = point.time - point.by_mean @ problem.curves.means(point.x)[0]

    def bound(self, blend: float, price: float) -> float:
        """With weight `blend` on the last piece and the rest on the first."""
        problem, y = self._problem, self._amounts
        of_cost, of_time, constant = (1 - blend) * problem.pieces[0] + blend * problem.pieces[-1]
        value, slope = of_cost * self._costs + of_time * self._times
        value, slope = value + price * y, slope + price
        turns = (slope[:-1] < 0) & (slope[1:] > 0)  # the least value is inside this cell, above where its tangents meet
        with np.errstate(all="ignore"):
            reach = (value[1:] - value[:-1] - slope[1:] * np.diff(y, axis=0)) / (slope[:-1] - slope[1:])
            meeting = np.where(turns, value[:-1] + slope[:-1] * reach, np.inf)
        least = np.minimum(value.min(axis=0), meeting.min(axis=0)).sum()
        return float(least + of_time * self._intercept + constant - price * (problem.total or 0))

    def best_bound(self) -> float:
        """For when the optimiser's own multipliers fall short. The bound is concave in both."""
        dearest = 2 * np.abs(self._problem.slopes(self._point)).max()

        def at_best_price(blend: float) -> float:
            if self._problem.total is None:
                return self.bound(blend, 0.0)
            return _highest(lambda share: self.bound(blend, share * dearest))

        return _highest(at_best_price) if len(self._problem.pieces) > 1 else at_best_price(0.0)


def _highest(concave: Callable[[float], float]) -> float:
    inside = minimize_scalar(lambda v: -concave(v), bounds=(0, 1), method="bounded", options={"xatol": 1e-10})
    return max(-inside.fun, concave(0.0), concave(1.0))

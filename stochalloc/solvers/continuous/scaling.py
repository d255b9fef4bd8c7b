"""A problem in the units that an optimiser likes, so that the user's own units make no difference to it.

The variables u measure the move from a starting point, in units that give the objective a curvature near one along
each. Every row is divided by the length of its gradient, and each is *soft*: it may be exceeded at a price, its cap.
A limit's cap is simply high, so there is always a feasible point to step from.
"""

from collections.abc import Callable

import numpy as np

from .problem import Minimum, Point, Problem

Visit = Callable[[Point], bool]  # sees each iterate, and returns True to stop

_HIGHEST_CAP = 1e3


class Scaled:
    def __init__(self, problem: Problem, x: np.ndarray, multipliers: np.ndarray | None, visit: Visit) -> None:
        self.problem = problem
        self.stopped = False
        self._visit = visit
        self._origin = x
        self._free = np.flatnonzero(problem.upper > problem.lower)
        self._lines = np.vstack([problem.objective.base, problem.objective.rows])
        point = problem.at(x)

        span = np.minimum(problem.upper - problem.lower, np.maximum(x, 1e-2 * problem.upper))[self._free]
        # What each move is worth to each line.
        stakes = np.abs(self._lines) @ np.abs(point.gradients[:, self._free]) * span
        weights = _guess(stakes.sum(axis=1), problem.objective.caps) if multipliers is None else multipliers
        stake = stakes[0] + weights @ stakes[1:]
        size = stake.sum() or 1.0
        self._unit = span / np.sqrt(np.maximum(stake / size, 1e-4 / max(len(span), 1)))

        lengths = np.linalg.norm(self._lines[1:] @ point.gradients[:, self._free] * self._unit, axis=1)
        heights = np.abs(self._lines[1:] @ point.measures)
        self._divisors = np.append(size, np.maximum(np.maximum(lengths, 1e-4 * heights), 1e-300))
        self._lines[0, -1] -= problem.objective.base @ point.measures  # the objective starts at zero
        self._lines /= self._divisors[:, None]

        self.low = (problem.lower - x)[self._free] / self._unit
        self.high = (problem.upper - x)[self._free] / self._unit
        self.caps = np.minimum(problem.objective.caps * self._divisors[1:] / size, _HIGHEST_CAP)
        self.known = np.zeros(len(weights)) if multipliers is None else multipliers * self._divisors[1:] / size

    def values(self, u: np.ndarray) -> np.ndarray:
        """The base, and then each row."""
        return self._lines @ self._point(u).measures

    def gradients(self, u: np.ndarray) -> np.ndarray:
        return self._lines @ self._point(u).gradients[:, self._free] * self._unit

    def callback(self, u: np.ndarray) -> None:
        if self._visit(self._point(u)):
            self.stopped = True
            raise StopIteration

    def minimum(self, u: np.ndarray, multipliers: np.ndarray, converged: bool) -> Minimum:
        """Back in the problem's own units."""
        problem = self.problem
        x = self._x(u)
        for ends in (problem.lower, problem.upper):
            x = np.where(np.abs(x - ends) <= 1e-11 * problem.upper, ends, x)
        point = problem.at(x)
        multipliers = np.clip(multipliers * self._divisors[0] / self._divisors[1:], 0, problem.objective.caps)
        return Minimum(point, problem.objective.value(point.measures), multipliers, converged and not self.stopped)

    def _x(self, u: np.ndarray) -> np.ndarray:
        x = self._origin.copy()
        x[self._free] += u[: len(self._free)] * self._unit
        return np.clip(x, self.problem.lower, self.problem.upper)

    def _point(self, u: np.ndarray) -> Point:
        return self.problem.at(self._x(u))


def _guess(stakes: np.ndarray, caps: np.ndarray) -> np.ndarray:
    """Multipliers with which each row pulls about as hard as the base."""
    with np.errstate(all="ignore"):
        balance = (stakes[0] or 1.0) / stakes[1:]
    return np.minimum(np.where(np.isfinite(balance), balance, 0.0), caps)  # a row that nothing moves has no pull

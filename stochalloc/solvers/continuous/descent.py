"""Local minimisation of a `Problem` with its gradients, by SciPy's optimisers.

Sequential quadratic programming needs the fewest evaluations, but its own work grows as the cube of the number of
activities. Large projects use the method of multipliers around L-BFGS-B instead.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, minimize

from .problem import Point, Problem

_MOST_FOR_SQP = 100


class Minimum(NamedTuple):
    """`blend` is the multiplier of the last piece, and `price` that of the total resource."""

    point: Point
    value: float
    blend: float
    price: float
    converged: bool


def descend(problem: Problem, x: np.ndarray, visit: Callable[[Point], bool], polish: bool = False) -> Minimum:
    """Go downhill from `x`, with `polish` to the last digits. `visit` sees each iterate, and returns True to stop."""
    tolerance = (1e-14 if polish else 1e-11) if problem.response.exact else 1e-7
    scaled = _Scaled(problem, np.minimum(x, problem.upper), visit, tolerance)
    if not len(scaled.free):
        return scaled.minimum(np.empty(0), float(scaled.values(np.empty(0)).argmax()), 0.0, True)
    return _quadratic(scaled) if len(scaled.free) <= _MOST_FOR_SQP else _multipliers(scaled)


class _Scaled:
    """The problem in units in which the objective, and its curvature along each free activity, are near one."""

    def __init__(self, problem: Problem, x: np.ndarray, visit: Callable[[Point], bool], tolerance: float) -> None:
        self.problem, self.origin, self.visit = problem, x, visit
        spare = np.inf if problem.total is None else problem.total - problem.lower.sum()
        self.free = free = np.flatnonzero((problem.upper > problem.lower) & (spare > 0))
        point, (of_cost, of_time, _) = problem.at(x), problem.pieces.max(axis=0)
        span = np.minimum(problem.upper - problem.lower, np.maximum(x, 1e-2 * problem.upper))[free]
        stake = span * (of_cost * np.abs(point.cost_slope) + of_time * np.abs(point.time_slope))[free]
        self.size = stake.sum() or 1.0
        self.unit = span / np.sqrt(np.maximum(stake / self.size, 1e-4 / max(len(free), 1)))
        self.offset = problem.values(point.cost, point.time).max()
        self.low, self.high = ((ends - x)[free] / self.unit for ends in (problem.lower, problem.upper))
        self.norm = np.linalg.norm(self.unit) or 1.0
        self.spare = np.inf if problem.total is None else (problem.total - x.sum()) / self.norm
        self.tolerance, self.stopped = tolerance, False

    def x(self, u: np.ndarray) -> np.ndarray:
        x = self.origin.copy()
        x[self.free] += u[: len(self.free)] * self.unit
        return np.clip(x, self.problem.lower, self.problem.upper)

    def values(self, u: np.ndarray) -> np.ndarray:
        point = self.problem.at(self.x(u))
        return (self.problem.values(point.cost, point.time) - self.offset) / self.size

    def slopes(self, u: np.ndarray) -> np.ndarray:
        return self.problem.slopes(self.problem.at(self.x(u)))[:, self.free] * self.unit / self.size

    def overspend(self, u: np.ndarray) -> float:
        return u[: len(self.free)] @ self.unit / self.norm - self.spare

    def callback(self, u: np.ndarray) -> None:
        if self.visit(self.problem.at(self.x(u))):
            self.stopped = True
            raise StopIteration

    def minimum(self, u: np.ndarray, blend: float, price: float, converged: bool) -> Minimum:
        problem, x = self.problem, self.x(u)
        for ends in (problem.lower, problem.upper):
            x = np.where(np.abs(x - ends) <= 1e-11 * ends, ends, x)
        point = problem.at(problem.curves.within(x, problem.total))
        value = float(problem.values(point.cost, point.time).max())
        return Minimum(point, value, min(max(blend, 0), 1), max(price, 0) * self.size / self.norm, converged)


def _quadratic(scaled: _Scaled) -> Minimum:
    """Minimise an extra last variable that must stay above every piece, which removes the kink between them."""
    pieces, budgeted = len(scaled.problem.pieces), np.isfinite(scaled.spare)
    last = np.eye(len(scaled.free) + 1)[-1]

    def slack(u: np.ndarray) -> np.ndarray:
        return np.append(u[-1] - scaled.values(u), [-scaled.overspend(u)] * int(budgeted))

    def slack_slopes(u: np.ndarray) -> np.ndarray:
        rows = np.tile(last, (pieces + budgeted, 1))
        rows[:pieces, :-1] = -scaled.slopes(u)
        rows[pieces:] = np.append(-scaled.unit / scaled.norm, 0)
        return rows

    result = minimize(
        lambda u: (u[-1], last),
        0 * last,
        jac=True,
        method="SLSQP",
        bounds=Bounds(np.append(scaled.low, -np.inf), np.append(scaled.high, np.inf)),
        constraints={"type": "ineq", "fun": slack, "jac": slack_slopes},
        callback=scaled.callback,
        options={"ftol": scaled.tolerance, "maxiter": 300},
    )
    price = result.multipliers[-1] if budgeted else 0.0
    return scaled.minimum(result.x, result.multipliers[pieces - 1], price, result.status in (0, 8))


def _multipliers(scaled: _Scaled) -> Minimum:
    """Round off the kink and the budget with a quadratic penalty, minimise, move the multipliers, and repeat."""
    u, blend, price, stiffness = np.zeros(len(scaled.free)), 0.5, 0.0, 30.0

    def updated(u: np.ndarray) -> tuple[float, float]:
        first, last = scaled.values(u)[[0, -1]]
        return min(max(blend + stiffness * (last - first), 0), 1), max(price + stiffness * scaled.overspend(u), 0)

    def smooth(u: np.ndarray) -> tuple[float, np.ndarray]:
        (weight, charge), values, slopes = updated(u), scaled.values(u), scaled.slopes(u)
        value = (1 - weight) * values[0] + weight * values[-1] + (charge and charge * scaled.overspend(u))
        value -= ((weight - blend) ** 2 + (charge - price) ** 2) / (2 * stiffness)
        return value, (1 - weight) * slopes[0] + weight * slopes[-1] + charge * scaled.unit / scaled.norm

    options = {"ftol": scaled.tolerance, "gtol": 1e-10, "maxiter": 300}
    for _ in range(30):
        bounds = Bounds(scaled.low, scaled.high)
        u = minimize(smooth, u, jac=True, method="L-BFGS-B", bounds=bounds, callback=scaled.callback, options=options).x
        weight, charge = updated(u)
        violation = (abs(weight - blend) + abs(charge - price)) / stiffness
        blend, price, stiffness = weight, charge, 2 * stiffness
        if scaled.stopped or violation < max(100 * scaled.tolerance, 1e-9):
            return scaled.minimum(u, blend, price, not scaled.stopped)
    return scaled.minimum(u, blend, price, False)

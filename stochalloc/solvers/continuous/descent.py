"""Going downhill from one starting point, by SciPy's optimisers.

Sequential quadratic programming needs the fewest evaluations, but its own work grows as the cube of the number of
activities. Large projects use the method of multipliers around L-BFGS-B instead. Neither stalls on the kink of an
excess, since each treats it as a constraint that may be broken at a price.
"""

import numpy as np
from scipy.optimize import Bounds, minimize

from .problem import Minimum, Problem
from .scaling import Scaled, Visit

_MOST_FOR_SQP = 100
_MOST_STEPS = 300
_IDLE_STEPS = 6


def descend(
    problem: Problem,
    x: np.ndarray,
    visit: Visit,
    tolerance: float,
    multipliers: np.ndarray | None = None,
    patient: bool = False,
) -> Minimum:
    """A local minimum, which may break a limit by a hair. `multipliers` are those of a similar descent, if known.

    A `patient` descent uses the method of multipliers at any size. It gets on where the other has stalled.
    """
    scaled = Scaled(problem, np.clip(x, problem.lower, problem.upper), multipliers, visit)
    size = len(scaled.low)
    if size == 0:
        is_exceeded = scaled.values(np.empty(0))[1:] > 0
        return scaled.minimum(np.empty(0), scaled.caps * is_exceeded, converged=True)
    if size <= _MOST_FOR_SQP and not patient:
        return _sequential_quadratic(scaled, tolerance)
    return _method_of_multipliers(scaled, tolerance)


def _sequential_quadratic(scaled: Scaled, tolerance: float) -> Minimum:
    """The variables are u and then, for each row, the amount by which it is exceeded."""
    size = len(scaled.low)
    rows = len(scaled.caps)

    def value_and_gradient(v: np.ndarray) -> tuple[float, np.ndarray]:
        return scaled.values(v)[0] + scaled.caps @ v[size:], np.append(scaled.gradients(v)[0], scaled.caps)

    def slack(v: np.ndarray) -> np.ndarray:
        return v[size:] - scaled.values(v)[1:]

    def slack_slopes(v: np.ndarray) -> np.ndarray:
        return np.hstack([-scaled.gradients(v)[1:], np.eye(rows)])

    u = np.zeros(size)
    visited = [u]

    def callback(v: np.ndarray) -> None:
        scaled.callback(v)
        visited.append(v[:size].copy())
        if len(visited) > _IDLE_STEPS and np.ptp(visited[-_IDLE_STEPS:], axis=0).max() < 1e-9:
            raise StopIteration  # it is chasing rounding errors

    result = minimize(
        value_and_gradient,
        np.append(u, np.maximum(scaled.values(u)[1:], 0)),
        jac=True,
        method="SLSQP",
        bounds=Bounds(np.append(scaled.low, [0] * rows), np.append(scaled.high, [np.inf] * rows)),
        constraints=[{"type": "ineq", "fun": slack, "jac": slack_slopes}] if rows else [],
        callback=callback,
        options={"ftol": tolerance, "maxiter": _MOST_STEPS},
    )
    multipliers = result.get("multipliers", scaled.known)[:rows]
    return scaled.minimum(result.x, multipliers, converged=result.status in (0, 8, 99))


def _method_of_multipliers(scaled: Scaled, tolerance: float) -> Minimum:
    """Round off each row's corner with a quadratic penalty, minimise, move the multipliers, and repeat."""
    u = np.zeros(len(scaled.low))
    multipliers = np.minimum(scaled.known, scaled.caps)
    stiffness = 10.0

    def moved(u: np.ndarray) -> np.ndarray:
        return np.clip(multipliers + stiffness * scaled.values(u)[1:], 0, scaled.caps)

    def smooth(u: np.ndarray) -> tuple[float, np.ndarray]:
        prices = moved(u)
        weights = np.append(1, prices)
        penalty = np.sum((prices - multipliers) ** 2) / (2 * stiffness)
        return weights @ scaled.values(u) - penalty, weights @ scaled.gradients(u)

    bounds = Bounds(scaled.low, scaled.high)
    options = {"ftol": tolerance, "gtol": 1e-10, "maxiter": _MOST_STEPS, "maxls": 12}
    for _ in range(30):
        u = minimize(smooth, u, jac=True, method="L-BFGS-B", bounds=bounds, callback=scaled.callback, options=options).x
        prices = moved(u)
        violation = np.abs(prices - multipliers).sum() / stiffness
        multipliers = prices
        stiffness *= 3
        if scaled.stopped or violation < max(100 * tolerance, 1e-9):
            return scaled.minimum(u, multipliers, converged=True)
    return scaled.minimum(u, multipliers, converged=False)

"""Steps through time that suit stiff equations, each as long as its error allows.

The method is ESDIRK4(3)6L of Kennedy and Carpenter, "Additive Runge-Kutta schemes for convection-diffusion-reaction
equations". It is L-stable and of order four, and an embedded method of order three estimates its error. Each of its
five implicit stages asks for the y at which the equation's slope is `inertia * (y - known)`.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...model.errors import TooLargeError
from ...timing.compiled import kernel

Array = np.ndarray
# (time, inertia, known, y): solves one implicit stage, turning a guess at y into y
ImplicitSolve = Callable[[float, float, Array, Array], None]
Norm = Callable[[Array, Array], float]  # (error, y) -> its size

_DIAGONAL = 1 / 4
_WEIGHTS = [  # of the earlier slopes, in each stage
    [1 / 4],
    [8611 / 62500, -1743 / 31250],
    [5012029 / 34652500, -654441 / 2922500, 174375 / 388108],
    [15267082809 / 155376265600, -71443401 / 120774400, 730878875 / 902184768, 2285395 / 8070912],
    [82889 / 524892, 0, 15625 / 83664, 69875 / 102672, -2260 / 8211],
]
_THIRD_ORDER = [
    *(4586570599 / 29645900160, 0, 178811875 / 945068544),
    *(814220225 / 1159782912, -3700637 / 11593932, 61727 / 225920),
]
# Another error of order three, as weights on the slopes. Like the published one it is zero for a quadratic slope and
# bounded in a stiff equation. But the published one hardly sees a slope that jumps in mid-step, and this one does.
_WARY = [-0.0387, -0.2557, 0.24401768753029113, -0.07772856189910159, 0.22055358834282734, -0.09244271397401689]
_SHARES = [1 / 2, 83 / 250, 31 / 50, 17 / 20, 1]  # of the step, at which the stages lie
_SHORTEST = 1e-13  # of the time so far; a step this short is accepted as it is
_MOST_STEPS = 200_000


class Point(NamedTuple):
    """The solution at one time."""

    time: float
    value: Array
    slope: Array


def _recipes() -> tuple[list[Array], Array, Array]:
    """Each stage's `known` and guess, and both errors, as weights on the rows (y, length * slope, y at each stage)."""
    rows = np.eye(2 + len(_SHARES))
    slopes = [rows[1]]
    stages = []
    for k, weights in enumerate(_WEIGHTS):
        known = rows[0] + np.dot(weights, slopes)
        ahead = _SHARES[k] / _SHARES[k - 1] if k else 0.0
        guess = known + _DIAGONAL * (slopes[0] + ahead * (slopes[-1] - slopes[0]))  # with the slope extrapolated
        stages.append(np.array([known, guess])[:, : k + 2].copy())
        slopes.append((rows[k + 2] - known) / _DIAGONAL)
    return stages, rows[-1] - rows[0] - np.dot(_THIRD_ORDER, slopes), np.dot(_WARY, slopes)


_STAGES, _ERROR, _WARY_ERROR = _recipes()


def step(stage: ImplicitSolve, start: Point, time: float, wary: bool = False) -> tuple[Point, Array]:
    """The solution at a later time, and an estimate of the error made on the way."""
    length = time - start.time
    inertia = 1 / (_DIAGONAL * length)
    rows = np.empty((2 + len(_SHARES), len(start.value)))
    rows[0] = start.value
    rows[1] = length * start.slope
    for k, (share, (of_known, of_guess)) in enumerate(zip(_SHARES, _STAGES), start=2):
        known = of_known @ rows[:k]
        np.dot(of_guess, rows[:k], out=rows[k])
        stage(start.time + share * length, inertia, known, rows[k])
    value = rows[-1].copy()
    return Point(time, value, inertia * (value - known)), (_WARY_ERROR if wary else _ERROR) @ rows


def integrate(
    stage: ImplicitSolve, start: Point, end: float, length: float, norm: Norm, tolerance: float, wary: bool = False
) -> Iterator[Point]:
    """The points from `start` to `end`, which may be infinite. The first step tries this `length`.

    It must be `wary` if the slope can jump.
    """
    yield start
    for _ in range(_MOST_STEPS):
        if start.time >= end:
            return
        shortest = _SHORTEST * start.time
        length = max(length, shortest)
        time = end if start.time + 1.01 * length >= end else start.time + length
        point, error = step(stage, start, time, wary)
        excess = norm(error, point.value) / tolerance
        is_accepted = excess <= 1 or length <= shortest
        length = (time - start.time) * min(max(0.85 / (excess + 1e-10) ** 0.25, 0.2), 8.0)
        if is_accepted:
            start = point
            yield point
    raise TooLargeError(f"The adaptive method would need over {_MOST_STEPS:,} steps in time. Use the default method.")


def between(start: Point, end: Point, time: float, entries: Array | slice = slice(None)) -> Array:
    """The cubic that has the values and the slopes of two points, at a time between them."""
    length = end.time - start.time
    done = (time - start.time) / length
    left = 1 - done
    weights = np.array(
        [left**2 * (1 + 2 * done), left**2 * done * length, done**2 * (1 + 2 * left), -(done**2) * left * length]
    )
    return _weighted(weights, start.value[entries], start.slope[entries], end.value[entries], end.slope[entries])


@kernel
def _weighted(weights: Array, a: Array, b: Array, c: Array, d: Array) -> Array:
    return weights[0] * a + weights[1] * b + weights[2] * c + weights[3] * d

"""Steps through time that suit stiff equations, each as long as its error allows.

The method is ESDIRK4(3)6L of Kennedy and Carpenter, "Additive Runge-Kutta schemes for convection-diffusion-reaction
equations". It is L-stable and of order four, and an embedded method of order three estimates its error. Each of its
five implicit stages asks for the y at which the equation's slope is `inertia * (y - known)`.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...model.errors import TooLargeError

Array = np.ndarray
Stage = Callable[[float, float, Array, Array], Array]  # (time, inertia, known, guess) -> y
Norm = Callable[[Array, Array], float]  # (error, y) -> its size

_DIAGONAL = 1 / 4
_WEIGHTS = [
    np.array([1 / 4]),
    np.array([8611 / 62500, -1743 / 31250]),
    np.array([5012029 / 34652500, -654441 / 2922500, 174375 / 388108]),
    np.array([15267082809 / 155376265600, -71443401 / 120774400, 730878875 / 902184768, 2285395 / 8070912]),
    np.array([82889 / 524892, 0, 15625 / 83664, 69875 / 102672, -2260 / 8211]),
]
_SHARES = [1 / 2, 83 / 250, 31 / 50, 17 / 20, 1]  # of the step, at which the stages lie
_THIRD_ORDER = np.array(
    [4586570599 / 29645900160, 0, 178811875 / 945068544, 814220225 / 1159782912, -3700637 / 11593932, 61727 / 225920]
)
_ERROR_WEIGHTS = np.append(_WEIGHTS[-1], _DIAGONAL) - _THIRD_ORDER
_SHORTEST = 1e-13  # of the time so far; a step this short is accepted as it is
_MOST_STEPS = 200_000


class Point(NamedTuple):
    """The solution at one time."""

    time: float
    value: Array
    slope: Array


def step(stage: Stage, start: Point, time: float) -> tuple[Point, Array]:
    """The solution at a later time, and an estimate of the error made on the way."""
    length = time - start.time
    inertia = 1 / (_DIAGONAL * length)
    slopes = np.empty((len(_WEIGHTS) + 1, len(start.value)))
    slopes[0] = start.slope
    for k, (weights, share) in enumerate(zip(_WEIGHTS, _SHARES), start=1):
        known = start.value + (length * weights) @ slopes[:k]
        value = stage(start.time + share * length, inertia, known, known + slopes[k - 1] / inertia)
        slopes[k] = inertia * (value - known)
    return Point(time, value, slopes[-1].copy()), (length * _ERROR_WEIGHTS) @ slopes


def integrate(stage: Stage, start: Point, end: float, length: float, norm: Norm, tolerance: float) -> Iterator[Point]:
    """The points from `start` to `end`, which may be infinite. The first step tries this `length`."""
    yield start
    for _ in range(_MOST_STEPS):
        if start.time >= end:
            return
        shortest = _SHORTEST * start.time
        length = max(length, shortest)
        time = end if start.time + 1.01 * length >= end else start.time + length
        point, error = step(stage, start, time)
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
    from_start = (1 + 2 * done) * start.value[entries] + (done * length) * start.slope[entries]
    from_end = (1 + 2 * left) * end.value[entries] - (left * length) * end.slope[entries]
    return left**2 * from_start + done**2 * from_end

"""Minimising, for each activity by itself, a weighted sum of its cost, its resource and its mean duration.

With every multiplier fixed and the completion time replaced by a tangent, the activities no longer interact. Each has

    f(x) = a cost(x) + b x + c mean(x) + e log mean(x)

and where that is convex, its tangents at a few amounts bound it from below.
"""

from typing import NamedTuple

import numpy as np

from ...model.kinds.curves import Curves

Array = np.ndarray


class Least(NamedTuple):
    """For each activity: a value that f never goes below, and about where f is least."""

    bounds: Array
    amounts: Array


class TangentBounds:
    """Amounts between the bounds that crowd in on `x`, where the least is expected. Each is four times nearer."""

    def __init__(self, curves: Curves, x: Array, points: int = 18) -> None:
        distances = 4.0 ** -np.arange(points)
        ladder = np.concatenate([-distances, [0], distances[::-1]])[:, None]
        lower = curves.lower
        upper = curves.useful_upper
        self._amounts = np.clip(x + ladder * (upper - lower), lower, upper)
        # Each term is a pair: its values at those amounts, and its gradients.
        self._costs = np.array(curves.costs(self._amounts))
        self._resources = np.array([self._amounts, np.ones_like(self._amounts)])
        self._means = np.array(curves.means(self._amounts))
        positive = np.maximum(self._means[0], 1e-150)
        self._logs = np.array([np.log(positive), self._means[1] / positive])

    def least(self, of_cost: float, of_resource: float, of_mean: Array, of_log_mean: Array | float = 0.0) -> Least:
        value, slope = (
            of_cost * self._costs + of_resource * self._resources + of_mean * self._means + of_log_mean * self._logs
        )
        y = self._amounts
        turns = (slope[:-1] < 0) & (slope[1:] > 0)  # the least is inside this cell, above where its tangents meet
        with np.errstate(all="ignore"):
            reach = (np.diff(value, axis=0) - slope[1:] * np.diff(y, axis=0)) / (slope[:-1] - slope[1:])
            reach = np.clip(reach, 0, np.diff(y, axis=0))
            meeting = np.where(turns, value[:-1] + slope[:-1] * reach, np.inf)
        values = np.vstack([value, meeting])
        amounts = np.vstack([y, y[:-1] + reach])
        best = values.argmin(axis=0), np.arange(y.shape[1])
        return Least(values[best], amounts[best])

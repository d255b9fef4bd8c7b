"""The mean duration and the cost of every activity of a continuous project, as functions of the allocation."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy

from ..activity import Activity
from ..caching import cached_property
from ..formula import Formula
from ..shape import shape


class _Family:
    """One curve for each activity. Those of the form a/x + b + c x are evaluated all at once."""

    def __init__(self, size: int) -> None:
        self.inverse = np.zeros(size)
        self.constant = np.zeros(size)
        self.linear = np.zeros(size)
        self.others: dict[int, Formula] = {}
        self.convex = np.ones(size, bool)
        self.falling = np.ones(size, bool)
        self._steepest = np.zeros(size)

    def add(self, index: int, formula: Formula, activity: Activity) -> None:
        found = shape(formula, activity.lower, activity.upper)
        self.convex[index] = found.convex
        self.falling[index] = found.falling
        if found.straight:
            value, self.linear[index] = formula.evaluate(activity.lower)
            self.constant[index] = value - self.linear[index] * activity.lower
        else:
            self.others[index] = formula
            self._steepest[index] = _steepest(formula, activity, found.convex)

    @property
    def is_straight(self) -> np.ndarray:
        straight = self.inverse == 0
        straight[list(self.others)] = False
        return straight

    def values(self, x: np.ndarray) -> np.ndarray:
        value = self.inverse / (x + self._spare) + self.constant + self.linear * x
        for index, formula in self.others.items():
            value[index] = formula(x[index])
        return value

    def of_one(self, index: int, x: np.ndarray) -> np.ndarray:
        if index in self.others:
            return self.others[index](x)
        return self.inverse[index] / (x + self._spare[index]) + self.constant[index] + self.linear[index] * x

    @cached_property
    def _spare(self) -> np.ndarray:
        """Keeps x = 0 out of the divisor where there is nothing to divide."""
        return (self.inverse == 0) * 1.0

    def __call__(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        divisor = x + self._spare
        part = self.inverse / divisor
        value = part + self.constant + self.linear * x
        slope = self.linear - part / divisor
        for index, formula in self.others.items():
            value[..., index], steepness = formula.evaluate(x[..., index])
            slope[..., index] = np.clip(steepness, -self._steepest[index], self._steepest[index])
        return value, slope


class Curves:
    """The last axis of every array runs over the activities. A milestone is held at x = 0.

    `stretch` turns each duration as typed into its mean.
    """

    def __init__(self, activities: Sequence[Activity], stretch: np.ndarray) -> None:
        self._activities = activities
        self._stretch = stretch
        self.real = np.array([not activity.is_milestone for activity in activities])
        self.lower = np.array([activity.lower for activity in activities]) * self.real
        self.upper = np.array([activity.upper for activity in activities]) * self.real
        self._floor = np.array([activity.min_duration for activity in activities])
        self._means = _Family(len(activities))
        self._costs = _Family(len(activities))
        for index, activity in enumerate(activities):
            if activity.work is not None:
                self._means.inverse[index] = activity.work.mean()
            elif activity.mean_duration is not None:
                self._means.add(index, activity.mean_duration, activity)
            if activity.cost is not None:
                self._costs.add(index, activity.cost, activity)
            elif activity.mean_duration is not None:
                self._costs.linear[index] = stretch[index] * max(activity.mean_duration(1.0), activity.min_duration)
            else:
                self._costs.linear[index] = stretch[index] * self._means.inverse[index]
        self._is_held = self.lower == self.upper
        self.each_convex = self._is_held | (self._means.convex & self._costs.convex)
        self.convex = bool(self.each_convex.all())

    @cached_property
    def falling(self) -> bool:
        """Whether more resource never takes longer."""
        return bool((self._is_held | self._means.falling).all())

    @cached_property
    def straight(self) -> np.ndarray:
        """For each activity, whether its mean duration is a straight line."""
        is_floored = np.minimum(self._means.values(self.lower), self._means.values(self.upper)) < self._floor
        return self._is_held | (self._means.is_straight & ~is_floored)

    @cached_property
    def linear(self) -> bool:
        """Whether all durations and costs are straight lines, but for their floors."""
        return bool((self._is_held | (self._means.is_straight & self._costs.is_straight)).all())

    def usual_price(self, index: int) -> float:
        """Of a unit of resource, for an activity that has no cost of its own."""
        return float(self._costs.linear[index])

    def means(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mean durations and their slopes. Just where a curve meets its floor, the slope is the curve's."""
        value, slope = self._means(x)
        slope = np.where(value >= self._floor * (1 - 1e-12), slope, 0.0)
        return self._stretch * np.maximum(value, self._floor), self._stretch * slope

    def costs(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Direct costs and their slopes."""
        return self._costs(x)

    def at(self, x: np.ndarray) -> tuple[float, np.ndarray]:
        """The total direct cost and the mean durations, for a search that needs no slopes."""
        cost = sum(self._costs.values(x).tolist())
        means = self._stretch * np.maximum(self._means.values(x), self._floor)
        return cost, means

    def of_one(self, index: int, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One activity's mean duration and cost, at many amounts."""
        means = self._stretch[index] * np.maximum(self._means.of_one(index, x), self._floor[index])
        return means, self._costs.of_one(index, x)

    @cached_property
    def proportional(self) -> np.ndarray:
        """Which activities take w / x and cost a multiple of x, up to their useful upper bound."""
        costs = self._costs
        is_multiple = costs.is_straight & (np.abs(costs.constant) < 1e-13 * costs.linear * self.lower)
        return (self._means.inverse > 0) & is_multiple & self._is_above_floor

    @cached_property
    def each_linear(self) -> np.ndarray:
        """Which activities have a straight duration and a straight cost, up to their useful upper bound."""
        is_straight = self._means.is_straight & self._costs.is_straight & self._is_above_floor
        return is_straight | (self.lower == self.useful_upper)

    @cached_property
    def _is_above_floor(self) -> np.ndarray:
        least = np.minimum(self._means.values(self.lower), self._means.values(self.useful_upper))
        return least >= self._floor * (1 - 1e-12)

    @cached_property
    def useful_upper(self) -> np.ndarray:
        """The upper bounds, lowered to where a duration meets its floor: beyond that, resource only adds cost."""
        upper = self.upper.copy()
        for index in np.flatnonzero(self._means(upper)[0] < self._floor).tolist():
            a = self._activities[index]
            if a.cost is not None and not shape(a.cost, a.lower, a.upper).rising:
                continue
            if a.mean_duration is None:
                upper[index] = max(a.lower, self._means.inverse[index] / a.min_duration)
            elif shape(a.mean_duration, a.lower, a.upper).falling:
                upper[index] = _meeting(a.mean_duration, a)
        return upper

    def within(self, x: Any, total: float | None) -> np.ndarray:
        """`x` moved inside the bounds and, if it uses too much, shrunk towards the lower bounds."""
        x = np.clip(x, self.lower, self.upper)
        extra = x - self.lower
        if total is None or x.sum() <= total or not extra.any():
            return x
        return self.lower + extra * max(total - self.lower.sum(), 0) / extra.sum()


def _steepest(formula: Formula, activity: Activity, is_convex: bool) -> float:
    """A limit on slopes, since sqrt(x) is vertical at zero.

    A proof needs a convex curve's true tangents. On other curves a slope only guides a search, which a huge one stalls.
    """
    size = np.abs(formula(np.linspace(activity.lower, activity.upper, 9))).max()
    reach = activity.upper - activity.lower or activity.upper or 1.0
    return (1e12 if is_convex else 100) * size / reach


def _meeting(formula: Formula, activity: Activity) -> float:
    if formula(activity.lower) <= activity.min_duration:
        return activity.lower
    return scipy.optimize.brentq(
        lambda x: formula(x) - activity.min_duration, activity.lower, activity.upper, xtol=1e-15
    )

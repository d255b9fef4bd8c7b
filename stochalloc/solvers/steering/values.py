"""The cost to go, V(S, t), from which the policy is read."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.progress import report
from ...timing.markov.sweeps import depths
from .dynamics import Dynamics
from .stepping import Point, between, integrate, step

Array = np.ndarray
States = Array | slice

MOST_BYTES = 250_000_000  # of the points that are kept
_ALL = slice(None)
_FEWEST_SPELLS = 256
_HUGE_JUMP = 1_000
_LEAN = 1_000  # tolerances
_NEWTON_SLACK = 30  # with work / x, a round that changes V by this many tolerances leaves an error far below one


class Spell(NamedTuple):
    """A stretch of time so short, or so quiet, that the resources of its `middle` serve for all of it."""

    start: float
    middle: float
    end: float


class Values(ABC):
    """From the `horizon` on, V is `late` and does not depend on the time."""

    horizon: float
    late: Array

    def at(self, time: float, states: States = _ALL) -> Array:
        return self.late[states] if time >= self.horizon else self.early(time, states)

    @abstractmethod
    def early(self, time: float, states: States = _ALL) -> Array:
        """V up to the horizon."""

    @abstractmethod
    def breaks(self) -> Array:
        """The times from 0 to the horizon at which a spell ends."""

    def spells(self) -> Iterator[Spell]:
        for start, end in pairwise(np.unique(self.breaks()).tolist()):
            yield Spell(start, (start + end) / 2, end)
        yield Spell(self.horizon, self.horizon, np.inf)


class SteadyValues(Values):
    """V does not depend on the time, though a `first` one may hold until the horizon."""

    def __init__(self, late: Array, first: Array | None = None, horizon: float = 0.0) -> None:
        self.late = late
        self.horizon = horizon
        self._first = late if first is None else first

    def early(self, time: float, states: States = _ALL) -> Array:
        return self._first[states]

    def breaks(self) -> Array:
        return np.array([0.0, self.horizon])


class TimedValues(Values):
    """V integrated back from the due date. Its points are timed by the time left.

    Of a large chain only every `stride`-th point is kept, and those between are worked out again when asked for.
    """

    def __init__(self, dynamics: Dynamics, late: Array, floor: float, tolerance: float) -> None:
        """Errors are measured against V plus `floor`."""
        project = dynamics.project
        self.late = late
        self.horizon = project.due_date or 0.0
        self._dynamics = dynamics
        self._floor = floor
        self._precision = tolerance if len(dynamics.controls.menu) else _NEWTON_SLACK * tolerance
        self._lean = _lean(dynamics, tolerance)
        self._times: list[float] = []
        self._kept: list[Point] = []
        self._stride = 1
        self._recent: dict[int, list[Point]] = {}

        slope = np.full(len(late), -dynamics.prices.lateness)  # the lateness cost drops out of the price
        slope[-1] = 0.0
        start = Point(0.0, late, slope)
        first_step = min(dynamics.first_step(tolerance), self.horizon * tolerance**0.25 * 4)
        for point in integrate(self._stage, start, self.horizon, first_step, self.relative, tolerance):
            report("Working back from the due date", point.time / self.horizon)
            self._keep(point)
        self.at_start = point.value

    @property
    def steps(self) -> int:
        return len(self._times) - 1

    def relative(self, error: Array, value: Array) -> float:
        """The root mean square of the relative error."""
        shares = error / (np.abs(value) + self._floor)
        return float(np.sqrt(shares @ shares / len(shares)))

    def early(self, time: float, states: States = _ALL) -> Array:
        time_left = max(self.horizon - time, 0.0)
        index = min(bisect_right(self._times, time_left), self.steps) - 1
        stretch, place = divmod(index, self._stride)
        points = self._stretch(stretch)
        value = between(points[place], points[place + 1], time_left, states)
        return value if self._lean is None else value * self._lean[states]

    def breaks(self) -> Array:
        per_step = math.ceil(_FEWEST_SPELLS / self.steps)
        places = np.linspace(0, self.steps, per_step * self.steps + 1)
        return self.horizon - np.interp(places, np.arange(self.steps + 1), self._times)

    def _stage(self, _: float, inertia: float, known: Array, guess: Array) -> None:
        price = float(self._dynamics.prices.time)
        self._dynamics.cost_to_go(price, inertia, known, guess, self._precision)

    def _keep(self, point: Point) -> None:
        if len(self._times) % self._stride == 0 or point.time == self.horizon:
            self._kept.append(point)
        self._times.append(point.time)
        is_full = 2 * point.value.nbytes * len(self._kept) > MOST_BYTES and len(self._kept) > 2 * self._stride
        if is_full and point.time < self.horizon:
            self._kept = self._kept[::2]
            self._stride *= 2

    def _stretch(self, stretch: int) -> list[Point]:
        """All the points from one that was kept to the next. The last two such stretches are remembered."""
        recent = self._recent
        if stretch in recent:
            return recent[stretch]
        points = [self._kept[stretch]]
        for time in self._times[stretch * self._stride : (stretch + 1) * self._stride + 1][1:-1]:
            report("Working back from the due date")
            points.append(step(self._stage, points[-1], time)[0])
        points.append(self._kept[stretch + 1])
        self._recent = dict([*list(recent.items())[-1:], (stretch, points)])  # replaced whole, as threads may share it
        return points


def _lean(dynamics: Dynamics, tolerance: float) -> Array | None:
    """Factors on V that raise every gain by more than its error, if an activity can be crashed to almost no time.

    Wherever that pays, the gain is only a hair above the price, and the policy would flicker with the error.
    """
    if dynamics.controls.greatest_jump < _HUGE_JUMP:
        return None
    finished = depths(dynamics.chain.first, dynamics.chain.target)
    return 1 + _LEAN * tolerance * (finished[-1] - finished)

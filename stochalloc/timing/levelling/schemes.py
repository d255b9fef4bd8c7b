"""The two schedule generation schemes, each of which turns a priority list into start times.

See Kolisch, "Serial and parallel resource-constrained project scheduling methods revisited: Theory and computation".
"""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.progress import report
from .problem import Problem


class Step(NamedTuple):
    """At `time`, those `started` begin, and those `waiting` are ready but do not."""

    time: float
    started: tuple[int, ...]
    waiting: tuple[int, ...]


class Generated(NamedTuple):
    starts: np.ndarray
    steps: list[Step]


class _Links:
    """Which activities have all their predecessors placed, and how early their links then let them start."""

    def __init__(self, problem: Problem) -> None:
        self.released = problem.earliest.copy()
        self._leaving = problem.leaving
        self._unplaced = problem.links_into()
        self.first = np.flatnonzero(self._unplaced == 0).tolist()

    def place(self, activity: int, start: float) -> list[int]:
        """Returns those whose last predecessor it was."""
        freed = []
        for _, target, distance in self._leaving[activity]:
            self.released[target] = max(self.released[target], start + distance)
            self._unplaced[target] -= 1
            if not self._unplaced[target]:
                freed.append(target)
        return freed


def parallel(problem: Problem, order: Sequence[int]) -> Generated:
    """Move through time. At each event go down the list, and start whatever is ready and fits.

    What needs nothing starts as soon as its links allow.
    """
    rank = np.argsort(order)
    links = _Links(problem)
    starts = np.empty(len(order))
    free = problem.capacities.copy()
    releases = sorted((links.released[activity], activity) for activity in links.first)
    finishes: list[tuple[float, int]] = []
    ready: list[int] = []
    steps = []
    now = 0.0
    while releases or ready:
        report("Levelling")
        now = max(now, min(events[0][0] for events in (releases, finishes) if events))
        while finishes and finishes[0][0] <= now + problem.rounding:
            free += problem.needs[heapq.heappop(finishes)[1]]
        started = []
        while True:
            while releases and releases[0][0] <= now + problem.rounding:
                ready.append(heapq.heappop(releases)[1])
            ready.sort(key=lambda activity: (problem.holds[activity], rank[activity]))
            fitting = np.flatnonzero((problem.needs[ready] <= free).all(axis=1))
            if not len(fitting):
                break
            started.append(activity := ready.pop(fitting[0]))
            starts[activity] = max(now * problem.holds[activity], links.released[activity])
            free -= problem.needs[activity]
            heapq.heappush(finishes, (starts[activity] + problem.durations[activity], activity))
            for successor in links.place(activity, starts[activity]):
                heapq.heappush(releases, (links.released[successor], successor))
        if started or ready:
            steps.append(Step(float(now), tuple(started), tuple(ready)))
    return Generated(starts, steps)


def serial(problem: Problem, order: Sequence[int]) -> Generated:
    """Take the first on the list whose predecessors are placed, and place it as early as it fits."""
    rank = np.argsort(order)
    links = _Links(problem)
    starts = np.empty(len(order))
    profile = _Profile(problem)
    eligible = sorted(rank[links.first].tolist())
    steps = []
    while eligible:
        report("Levelling")
        activity = order[heapq.heappop(eligible)]
        starts[activity] = profile.book(activity, links.released[activity])
        steps.append(Step(float(starts[activity]), (activity,), tuple(order[own] for own in sorted(eligible))))
        for successor in links.place(activity, starts[activity]):
            heapq.heappush(eligible, rank[successor])
    return Generated(starts, steps)


class _Profile:
    """What is free of each resource, from each of `times` to the next."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._times = np.zeros(1)
        self._free = problem.capacities[None].copy()

    def book(self, activity: int, released: float) -> float:
        """Its start, which is the first with room for its whole duration."""
        problem = self._problem
        if not problem.holds[activity]:
            return released
        need = problem.needs[activity]
        duration = problem.durations[activity]
        start = released
        for full in np.flatnonzero((self._free < need).any(axis=1)):
            if self._times[full] >= start + duration - problem.rounding:
                break
            start = max(start, self._times[full + 1])
        first = self._cut(start)
        last = self._cut(start + duration)
        self._free[first:last] -= need
        return start

    def _cut(self, time: float) -> int:
        """The position of a time, which is added unless it is there already."""
        place = int(np.searchsorted(self._times, time - self._problem.rounding))
        if place == len(self._times) or self._times[place] > time + self._problem.rounding:
            self._times = np.insert(self._times, place, time)
            self._free = np.insert(self._free, place, self._free[place - 1], axis=0)
        return place


SCHEMES = {"parallel": parallel, "serial": serial}

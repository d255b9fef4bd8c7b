"""The paths of a network, longest first, and the critical ones among them.

A path begins with an activity at its earliest time, follows links, and ends with an activity's finish. With plain
links these are the usual paths from a first activity to a last one.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np

from ...model.precedence import LinkRecord, Precedence
from ...model.values import TOLERANCE

Path = tuple[int, ...]  # positions of activities


class _Way(NamedTuple):
    """How a path goes on from an activity, and the longest that the rest can then be. No link means that it ends."""

    rest: float
    link: LinkRecord | None


class Spread(NamedTuple):
    variance: float
    path: Path


class Paths:
    """The forward and the backward pass for some durations, and the paths that follow from them.

    On several calendars, `durations` are the times that the activities span, and lags take in the calendars' waits.
    """

    def __init__(self, precedence: Precedence, durations: np.ndarray) -> None:
        precedence, durations = precedence.straightened(durations)
        self.precedence = precedence
        self.durations = durations.tolist()
        self.early = precedence.early_starts(durations)
        self.length = float((self.early + durations).max())
        self.late = precedence.late_starts(durations, self.length)
        self.rounding = TOLERANCE * self.length
        self.leaving: list[list[LinkRecord]] = [[] for _ in self.durations]
        for link in precedence.records:
            self.leaving[link.source].append(link)

    def room(self, link: LinkRecord) -> float:
        """How far the link's source may slip before its target must."""
        return self.early[link.target] - self.early[link.source] - link.distance(self.durations)

    def length_of(self, path: Path, durations: Any) -> Any:
        """A path's length under other durations, which may be arrays over simulated runs."""
        length = self.precedence.earliest[path[0]] + durations[path[-1]]
        for source, target in pairwise(path):
            distances = [link.distance(durations) for link in self.leaving[source] if link.target == target]
            length = length + np.max(distances, axis=0)
        return length

    def longest_first(self) -> Iterator[Path]:
        """Every path, one at a time. Each is followed to its end, and the turnings that it passes wait their turn."""
        tickets = count()
        waiting: list[tuple[float, int, Any, int | None]] = []

        def keep(length: float, trail: Any, activity: int | None) -> None:
            heapq.heappush(waiting, (-length, next(tickets), trail, activity))

        for first in self._beginnings():
            keep(self.precedence.earliest[first] + self.length - self.late[first], None, first)
        while waiting:
            minus_length, _, trail, activity = heapq.heappop(waiting)
            while activity is not None:
                trail = (activity, trail)
                best, *others = self._ways_on(activity)
                for other in others:
                    keep(other.rest - best.rest - minus_length, trail, other.link and other.link.target)
                activity = best.link and best.link.target
            yield _unrolled(trail)

    def count_critical(self) -> int:
        """How many paths are as long as the project, without listing them."""
        counts = dict.fromkeys(self._critical_beginnings(), 1)
        total = 0
        for activity in self.precedence.order:
            if activity not in counts:
                continue
            for target in {link.target for link in self._critical_links(activity)}:
                counts[target] = counts.get(target, 0) + counts[activity]
            if self._ends_the_project(activity):
                total += counts[activity]
        return total

    def most_variable(self, variances: Sequence[float]) -> Spread:
        """The critical path of greatest variance. An activity counts for as much of it as the path crosses."""
        # For each activity, and each end at which a path may enter it (0 or 1): the best variance and trail so far.
        best: dict[int, dict[float, tuple[float, Any]]] = {a: {0.0: (0.0, None)} for a in self._critical_beginnings()}

        def leaving_at(activity: int, exit: float) -> tuple[float, Any]:
            options = [
                (variance + (exit - entry) ** 2 * variances[activity], (activity, trail))
                for entry, (variance, trail) in best[activity].items()
            ]
            return max(options, key=_first)

        endings = []
        for activity in self.precedence.order:
            if activity not in best:
                continue
            for link in self._critical_links(activity):
                entries = best.setdefault(link.target, {})
                known = entries.get(link.of_target, (-1.0, None))
                entries[link.of_target] = max(known, leaving_at(activity, link.of_source), key=_first)
            if self._ends_the_project(activity):
                endings.append(leaving_at(activity, 1.0))
        variance, trail = max(endings, key=_first)
        return Spread(float(variance), _unrolled(trail))

    def _beginnings(self) -> Iterator[int]:
        """The activities that no predecessor is bound to hold back."""
        for activity in self.precedence.order:
            links = self.precedence.entering[activity]
            is_held = any(not link.of_target and link.of_source >= 0 and link.lag >= 0 for link in links)
            if self.precedence.earliest[activity] or not is_held:
                yield activity

    def _may_end(self, activity: int) -> bool:
        """Whether no successor is bound to outlast it."""
        return not any(link.of_source >= 1 and link.lag >= 0 for link in self.leaving[activity])

    def _ways_on(self, activity: int) -> list[_Way]:
        """The longest first. Of two links to one activity, only the longer counts."""
        ways = [
            _Way(link.distance(self.durations) + self.length - self.late[link.target], link)
            for link in self.leaving[activity]
        ]
        if self._may_end(activity):
            ways.append(_Way(self.durations[activity], None))
        by_target: dict[int | None, _Way] = {}
        for way in sorted(ways, key=lambda way: -way.rest):
            by_target.setdefault(way.link and way.link.target, way)
        return list(by_target.values())

    def _critical_beginnings(self) -> list[int]:
        return [a for a in self._beginnings() if self.late[a] - self.precedence.earliest[a] <= self.rounding]

    def _critical_links(self, activity: int) -> list[LinkRecord]:
        return [
            link
            for link in self.leaving[activity]
            if self.room(link) <= self.rounding and self.late[link.target] - self.early[link.target] <= self.rounding
        ]

    def _ends_the_project(self, activity: int) -> bool:
        finish = self.early[activity] + self.durations[activity]
        return self._may_end(activity) and self.length - finish <= self.rounding


def _first(pair: tuple[float, Any]) -> float:
    return pair[0]


def _unrolled(trail: Any) -> Path:
    """A trail is (last activity, the trail before it), so that paths share their beginnings."""
    path = []
    while trail is not None:
        activity, trail = trail
        path.append(activity)
    return tuple(reversed(path))

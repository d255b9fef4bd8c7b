"""The parallel scheme, compiled, for many runs. It needs no knowledge of the future, so it is a policy.

Here an activity is known by its place on the priority list. A plain link is followed when its source finishes, and any
other when its source starts. An event is the finish of activity a, or the *release* of a, which is written ~a.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy import uint64  # as an index, it spares a kernel the test for a negative one

from ...model.kinds import Model
from ..compiled import inner_kernel, kernel, remembered
from ..simulation.passes import TIE
from .packing import Packed, fits, packed, take

Array = np.ndarray

NOBODY = -1


class Listed(NamedTuple):
    """A project in the order of a list. The links from a are `first[2a]` to `first[2a + 2]`, the plain ones first."""

    first: Array
    targets: Array
    terms: Array  # of each link: its multiples of the source's and the target's durations, and its lag
    links_into: Array
    earliest: Array
    holds: Array


@remembered
def _links(model: Model) -> Array:
    rows = [(k.source, k.target, k.of_source, k.of_target, k.lag) for k in model.precedence.records]
    return np.array(rows, float).reshape(-1, 5)


def listed(model: Model, order: Sequence[int]) -> tuple[Listed, Packed]:
    assert model.shared is not None
    rank = np.argsort(order)
    links = _links(model)
    sources, targets = rank[links[:, :2].astype(int).T]
    is_plain = (links[:, 2:] == (1, 0, 0)).all(axis=1)
    groups = 2 * sources + ~is_plain
    by_group = np.argsort(groups, kind="stable")
    first = np.searchsorted(groups[by_group], np.arange(2 * len(rank) + 1))
    links_into = np.bincount(targets, minlength=len(rank))
    own = np.array(order)
    project = Listed(
        first,
        targets[by_group],
        links[by_group, 2:].copy(),
        links_into,
        model.precedence.earliest[own],
        model.shared.holds[own],
    )
    return project, packed(model.shared, own)


@kernel
def simulate(project: Listed, resources: Packed, durations: Array, starts: Array, causes: Array) -> Array:
    """Each row is a run. An activity's cause is the one whose link, or whose finish with a resource, let it start."""
    first, targets, terms, links_into, earliest, holds = project
    needs, all_free, guards = resources
    runs, size = durations.shape
    ends = np.empty(runs)
    times = np.empty(size + 1)  # of the events to come, the next one last
    events = np.empty(size + 1, np.int64)
    ready = np.empty(size, np.int64)  # in order of priority
    unplaced = np.empty(size, np.int64)
    free = np.empty_like(all_free)
    openers: Array = np.flatnonzero(links_into == 0)
    for run in range(runs):
        duration, start, cause = durations[run], starts[run], causes[run]
        for a in range(size):
            start[a] = earliest[a]  # until it starts, its release
            cause[a] = NOBODY
            unplaced[a] = links_into[a]
        for word in range(len(free)):
            free[word] = all_free[word]
        pending = waiting = 0
        for a in openers:
            pending = _add_event(times, events, pending, start[a], ~a)
        now = 0.0
        giver = NOBODY
        while pending:
            now = max(now, times[pending - 1])
            until = now * (1 + TIE / 8)
            while pending and times[pending - 1] <= until:
                pending -= 1
                time, a = times[pending], events[pending]
                if a < 0 and holds[~a]:
                    waiting = _add_ready(ready, waiting, ~a)
                    continue
                if a < 0:
                    pending = _start(
                        first, targets, terms, ~a, duration, start, cause, unplaced, times, events, pending
                    )
                    continue
                take(needs, a, free, -1)
                giver = a if holds[a] else giver
                for link in range(first[2 * a], first[2 * a + 1]):
                    b = targets[link]
                    if not _release(a, b, time, start, cause, unplaced):
                        continue
                    if holds[b] and start[b] <= until:
                        waiting = _add_ready(ready, waiting, b)
                    else:
                        pending = _add_event(times, events, pending, start[b], ~b)
            place = _first_fitting(needs, free, guards, ready, 0, waiting)
            while place < waiting:
                a = ready[place]
                waiting -= 1
                for later in range(place, waiting):
                    ready[uint64(later)] = ready[uint64(later + 1)]
                take(needs, a, free, 1)
                if start[a] < now:
                    start[a], cause[a] = now, giver
                pending = _start(first, targets, terms, a, duration, start, cause, unplaced, times, events, pending)
                if times[pending - 1] <= until:  # an event at this very moment may bear on who goes next
                    break
                place = _first_fitting(needs, free, guards, ready, place, waiting)
        end = 0.0
        for a in range(size):
            end = max(end, start[a] + duration[a])
        ends[run] = end
    return ends


@inner_kernel
def _first_fitting(needs: Array, free: Array, guards: Array, ready: Array, place: int, waiting: int) -> int:
    """From this place on. Most fail on the first word, which is kept at hand."""
    left, guard = free[0], guards[0]
    while place < waiting:
        a = uint64(ready[uint64(place)])
        if (left - needs[a, 0]) & guard == guard and fits(needs, a, free, guards):
            break
        place += 1
    return place


@inner_kernel
def _start(
    first: Array,
    targets: Array,
    terms: Array,
    a: int,
    duration: Array,
    start: Array,
    cause: Array,
    unplaced: Array,
    times: Array,
    events: Array,
    pending: int,
) -> int:
    for link in range(first[2 * a + 1], first[2 * a + 2]):
        b = targets[link]
        allowed = start[a] + terms[link, 0] * duration[a] - terms[link, 1] * duration[b] + terms[link, 2]
        if _release(a, b, allowed, start, cause, unplaced):
            pending = _add_event(times, events, pending, start[b], ~b)
    return _add_event(times, events, pending, start[a] + duration[a], a)


@inner_kernel
def _release(a: int, b: int, allowed: float, start: Array, cause: Array, unplaced: Array) -> bool:
    """Follow a link from a to b, and say whether it was the last into b."""
    if allowed >= start[b]:
        start[b], cause[b] = allowed, a
    unplaced[b] -= 1
    return unplaced[b] == 0


@inner_kernel
def _add_event(times: Array, events: Array, pending: int, time: float, event: int) -> int:
    place = pending
    while place and times[uint64(place - 1)] < time:
        times[uint64(place)], events[uint64(place)] = times[uint64(place - 1)], events[uint64(place - 1)]
        place -= 1
    times[place], events[place] = time, event
    return pending + 1


@inner_kernel
def _add_ready(ready: Array, waiting: int, a: int) -> int:
    place = waiting
    while place and ready[uint64(place - 1)] > a:
        ready[uint64(place)] = ready[uint64(place - 1)]
        place -= 1
    ready[place] = a
    return waiting + 1

"""The forward and the backward pass, over a block of runs at once.

In run r, activity a takes D[a] = scales[a] * draws[a, r]. A link (see `model.precedence`) says that

    start[target] >= finish[source] + by_source D[source] + by_target D[target] + lag

where both multipliers are zero for finish-to-start. The backward pass follows the links that are *tight*, where this
is an equality, back from the activities that end last. It skips any activity that is critical in no run of the block,
which in a large project is most of them. Double precision lets ties and due dates be judged as they are on paper.

Whoever needs only the completion times and their slopes is served sooner by `paths`.
"""

import numpy as np

from ...model.precedence import Precedence
from ...model.values import TOLERANCE
from ..compiled import aligned, inner_kernel, kernel, remembered, summing_kernel

Array = np.ndarray

ROUNDING = 1e-13  # the share of the project's length that double precision may lose along a path
TIE = TOLERANCE / 2  # the share by which two times may differ and be equal, as 0.1 + 0.2 and 0.3 are
_STEP = np.dtype([("activity", np.int64), ("first", np.int64), ("stop", np.int64), ("earliest", float)])
_LINK = np.dtype([("source", np.int64), ("by_source", float), ("by_target", float), ("lag", float)])


class Passes:
    """Holds the finish of every activity in the latest forward pass, so one object serves one thread."""

    def __init__(self, precedence: Precedence, width: int, *, with_starts: bool = False) -> None:
        self._steps, self._links, self._closers = as_arrays(precedence)
        self.finishes = aligned(len(precedence.order), width)
        self.starts = aligned(len(precedence.order) if with_starts else 0, width)
        self._is_critical = aligned(len(precedence.order), width)  # 0 or 1

    def forward(self, draws: Array, scales: Array) -> Array:
        """The completion time of each run. The backward pass refers to the latest such call."""
        self._state = draws, scales, self.finishes
        self._ends = _forward(self._steps, self._links, self._closers, *self._state, self.starts)
        return self._ends

    def critical_counts(self, tie: float) -> Array:
        """In how many runs each activity lies on a longest path. Times within `tie` times T of each other are equal."""
        reached = _mark_last(self._closers, self.finishes, self._ends, tie, self._is_critical)
        return _backward(self._steps, self._links, *self._state, tie * self._ends, reached, self._is_critical)


@remembered
def as_arrays(precedence: Precedence) -> tuple[Array, Array, Array]:
    """The activities in order, each with its stretch of the links; the links; and the *closers*.

    Those are the activities that no successor is bound to outlast. Only they need be looked at for the project's end.
    """
    steps = []
    links: list[tuple] = []
    for activity in precedence.order:
        first = len(links)
        for link in precedence.entering[activity]:
            links.append((link.source, link.of_source - 1, -link.of_target, link.lag))
        steps.append((activity, first, len(links), precedence.earliest[activity]))
    records = np.array(links, _LINK)
    outlasted = records["source"][(records["by_source"] >= 0) & (records["lag"] >= 0)]
    return np.array(steps, _STEP), records, np.setdiff1d(precedence.order, outlasted)


@kernel
def _forward(
    steps: Array, links: Array, closers: Array, draws: Array, scales: Array, finish: Array, starts: Array
) -> Array:
    runs = range(draws.shape[1])
    start = np.empty(draws.shape[1])
    for step in steps:
        a = step["activity"]
        earliest = step["earliest"]
        for run in runs:
            start[run] = earliest
        for k in range(step["first"], step["stop"]):
            source = links[k]["source"]
            lag = links[k]["lag"]
            by_source = links[k]["by_source"] * scales[source]
            by_target = links[k]["by_target"] * scales[a]
            if by_source == 0 and by_target == 0:
                for run in runs:
                    start[run] = later(start[run], finish[source, run] + lag)
            else:
                for run in runs:
                    wait = lag + by_source * draws[source, run] + by_target * draws[a, run]
                    start[run] = later(start[run], finish[source, run] + wait)
        scale = scales[a]
        for run in runs:
            finish[a, run] = start[run] + scale * draws[a, run]
        if len(starts):
            for run in runs:
                starts[a, run] = start[run]
    ends = np.zeros(draws.shape[1])
    for a in closers:
        for run in runs:
            ends[run] = later(ends[run], finish[a, run])
    return ends


@kernel
def _backward(
    steps: Array,
    links: Array,
    draws: Array,
    scales: Array,
    finish: Array,
    margins: Array,
    reached: Array,
    is_critical: Array,
) -> Array:
    """Pass being critical back along every tight link, and count it at each activity."""
    runs = range(len(margins))
    counts = np.zeros(len(steps))
    start = np.empty(len(margins))
    tight = np.empty(len(margins))
    for step in steps[::-1]:
        a = step["activity"]
        if not reached[a]:
            continue
        counts[a] = _sum(is_critical[a])
        scale = scales[a]
        for run in runs:
            start[run] = finish[a, run] - scale * draws[a, run] - margins[run]
        for k in range(step["first"], step["stop"]):
            source = links[k]["source"]
            if _follow(links[k], a, draws, scales, finish, start, is_critical, tight):
                _reach(source, reached, is_critical)
                for run in runs:
                    is_critical[source, run] = later(is_critical[source, run], tight[run])
    return counts


@kernel
def _mark_last(closers: Array, finish: Array, ends: Array, tie: float, is_critical: Array) -> Array:
    """Which activities end last in some run. They are critical in those runs; rows not yet reached hold anything."""
    reached = np.zeros(len(finish), np.bool_)
    for a in closers:
        for run in range(len(ends)):
            is_critical[a, run] = finish[a, run] >= ends[run] * (1 - tie)
        reached[a] = _sum(is_critical[a]) > 0
    return reached


@inner_kernel
def _follow(
    link: np.void, a: int, draws: Array, scales: Array, finish: Array, start: Array, is_critical: Array, tight: Array
) -> bool:
    """Mark in `tight` the runs in which a is critical and this link holds it back. Says whether there is any."""
    source = link["source"]
    lag = link["lag"]
    by_source = link["by_source"] * scales[source]
    by_target = link["by_target"] * scales[a]
    found = 0
    if by_source == 0 and by_target == 0:
        for run in range(len(start)):
            tight[run] = is_critical[a, run] * (finish[source, run] + lag >= start[run])
            found += tight[run] != 0
    else:
        for run in range(len(start)):
            wait = lag + by_source * draws[source, run] + by_target * draws[a, run]
            tight[run] = is_critical[a, run] * (finish[source, run] + wait >= start[run])
            found += tight[run] != 0
    return found > 0


@inner_kernel
def _reach(a: int, reached: Array, is_critical: Array) -> None:
    if not reached[a]:
        reached[a] = True
        for run in range(is_critical.shape[1]):
            is_critical[a, run] = 0.0


@kernel
def later(first: float, second: float) -> float:
    """Adding zero keeps the compiler from storing only where the value changes, which is several times slower."""
    return (first if first > second else second) + 0.0


@summing_kernel
def _sum(values: Array) -> float:
    total = 0.0
    for k in range(len(values)):
        total += values[k]
    return total

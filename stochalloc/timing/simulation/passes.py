"""The forward and the backward pass, over a block of runs at once.

In run r, activity a takes D[a] = scales[a] * draws[a, r]. A link (see `model.precedence`) says that

    start[target] >= finish[source] + by_source D[source] + by_target D[target] + lag

where both multipliers are zero for finish-to-start. The backward pass follows the links that are *tight*, where this
is an equality, back from the activities that end last. It skips any activity that is critical in no run of the block,
which in a large project is most of them. Double precision lets ties and due dates be judged as they are on paper.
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
        self._steps, self._links, self._closers = _as_arrays(precedence)
        self.finishes = aligned(len(precedence.order), width)
        self.starts = aligned(len(precedence.order) if with_starts else 0, width)
        self._flows = aligned(len(precedence.order), width)

    def forward(self, draws: Array, scales: Array) -> Array:
        """The completion time of each run. The backward passes refer to the latest such call."""
        self._state = draws, scales, self.finishes
        self._ends = _forward(self._steps, self._links, self._closers, *self._state, self.starts)
        return self._ends

    def critical_counts(self, tie: float) -> Array:
        """In how many runs each activity lies on a longest path. Times within `tie` times T of each other are equal."""
        reached = self._mark_last(tie)
        return self._backward(reached, tie, self._flows, is_counting=True)  # a flow of 0 or 1 is its own square

    def gradient(self, weights: Array, units: Array) -> Array:
        """For each activity, the sum over the runs of weight * dT/dD * unit. At a tie, it is a subgradient."""
        reached = self._mark_last(ROUNDING)
        _share(weights, np.flatnonzero(reached), self._flows)
        return self._backward(reached, ROUNDING, units, is_counting=False)

    def _mark_last(self, tie: float) -> Array:
        return _mark_last(self._closers, self.finishes, self._ends, tie, self._flows)

    def _backward(self, reached: Array, tie: float, units: Array, is_counting: bool) -> Array:
        margins = tie * self._ends
        return _backward(self._steps, self._links, *self._state, margins, reached, self._flows, units, is_counting)


@remembered
def _as_arrays(precedence: Precedence) -> tuple[Array, Array, Array]:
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
    flow: Array,
    units: Array,
    is_counting: bool,
) -> Array:
    """Let each run's flow run back along the tight links, and sum flow * unit at each activity.

    In counting, the flow is 1 for critical, and is copied to every tight link. Otherwise it is the run's weight times
    dT/d(finish), and leaves by the first tight link.
    """
    runs = range(len(margins))
    sums = np.zeros(len(steps))
    start = np.empty(len(margins))
    tight = np.empty(len(margins))
    for step in steps[::-1]:
        a = step["activity"]
        if not reached[a]:
            continue
        sums[a] += _dot(flow[a], units[a])
        scale = scales[a]
        for run in runs:
            start[run] = finish[a, run] - scale * draws[a, run] - margins[run]
        for k in range(step["first"], step["stop"]):
            link = links[k]
            source = link["source"]
            if not _follow(link, a, draws, scales, finish, start, flow, tight):
                continue
            _reach(source, reached, flow)
            if is_counting:
                for run in runs:
                    flow[source, run] = later(flow[source, run], tight[run])
                continue
            for run in runs:
                flow[a, run] -= tight[run]
            for run in runs:
                flow[source, run] += tight[run]
            if link["by_source"] != 0 or link["by_target"] != 0:
                sums[source] += link["by_source"] * _dot(tight, units[source])
                sums[a] += link["by_target"] * _dot(tight, units[a])
    return sums


@kernel
def _mark_last(closers: Array, finish: Array, ends: Array, tie: float, flow: Array) -> Array:
    """Which activities end last in some run. Their flow is 1 in those runs; rows not yet reached hold anything."""
    reached = np.zeros(len(finish), np.bool_)
    for a in closers:
        for run in range(len(ends)):
            flow[a, run] = finish[a, run] >= ends[run] * (1 - tie)
        reached[a] = _dot(flow[a], flow[a]) > 0
    return reached


@kernel
def _share(weights: Array, last: Array, flow: Array) -> None:
    """Divide each run's weight among the activities that end last in it."""
    tied = np.zeros(len(weights))
    for a in last:
        for run in range(len(weights)):
            tied[run] += flow[a, run]
    shares = np.empty(len(weights))
    for run in range(len(weights)):
        shares[run] = weights[run] / tied[run]
    for a in last:
        for run in range(len(weights)):
            flow[a, run] *= shares[run]


@inner_kernel
def _follow(
    link: np.void, a: int, draws: Array, scales: Array, finish: Array, start: Array, flow: Array, tight: Array
) -> bool:
    """Copy the flow of a into `tight` for the runs in which this link holds a back. Says whether there is any."""
    source = link["source"]
    lag = link["lag"]
    by_source = link["by_source"] * scales[source]
    by_target = link["by_target"] * scales[a]
    found = 0
    if by_source == 0 and by_target == 0:
        for run in range(len(start)):
            tight[run] = flow[a, run] * (finish[source, run] + lag >= start[run])
            found += tight[run] != 0
    else:
        for run in range(len(start)):
            wait = lag + by_source * draws[source, run] + by_target * draws[a, run]
            tight[run] = flow[a, run] * (finish[source, run] + wait >= start[run])
            found += tight[run] != 0
    return found > 0


@inner_kernel
def _reach(a: int, reached: Array, flow: Array) -> None:
    if not reached[a]:
        reached[a] = True
        for run in range(flow.shape[1]):
            flow[a, run] = 0.0


@kernel
def later(first: float, second: float) -> float:
    """Adding zero keeps the compiler from storing only where the value changes, which is several times slower."""
    return (first if first > second else second) + 0.0


@summing_kernel
def _dot(first: Array, second: Array) -> float:
    total = 0.0
    for k in range(len(first)):
        total += first[k] * second[k]
    return total

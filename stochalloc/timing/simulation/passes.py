"""The forward and the backward pass, over a block of runs at once.

In run r, activity a takes D[a] = scales[a] * draws[a, r]. In terms of finishes, a link (see `model.precedence`) is

    finish[target] >= finish[source] + (of_source - 1) D[source] + (1 - of_target) D[target] + lag

The backward pass follows the links that are *tight*, where this is an equality, back from the activities that end last.
It skips any activity that is critical in no run of the block, which in a large project is most of them.
All of it is in double precision, so that ties and due dates are judged as they would be on paper.
"""

import numpy as np

from ...model.precedence import Precedence
from ..compiled import kernel, summing_kernel

Array = np.ndarray

TIE = 1e-13  # two times are equal if they differ by less than this share of the project's length
_STEP = np.dtype([("activity", np.uint32), ("first", np.uint32), ("stop", np.uint32), ("earliest", float)], align=True)
_LINK = np.dtype([("source", np.uint64), ("by_source", float), ("by_target", float), ("lag", float)])


class Passes:
    """Holds the finish of every activity in the latest forward pass, so one object serves one thread."""

    def __init__(self, precedence: Precedence, width: int) -> None:
        steps = []
        links: list[tuple] = []
        for activity in precedence.order:
            first = len(links)
            for link in precedence.entering[activity]:
                links.append((link.source, link.of_source - 1, -link.of_target, link.lag))
            steps.append((activity, first, len(links), precedence.earliest[activity]))
        self._network = np.array(steps, _STEP), np.array(links, _LINK)
        self.finishes = np.empty((len(steps), width))
        self._flows = np.empty((len(steps), width))

    def forward(self, draws: Array, scales: Array) -> Array:
        """The completion time of each run. The backward passes refer to the latest such call."""
        self._state = draws, scales, self.finishes, np.empty(draws.shape[1])
        _forward(*self._network, *self._state)
        return self._state[-1]

    def critical_counts(self) -> Array:
        """In how many runs each activity lies on a longest path. Tied paths all count."""
        counts = np.zeros(len(self.finishes))
        _count_critical(*self._network, *self._state, self._flows, counts)
        return counts

    def gradient(self, weights: Array, units: Array) -> Array:
        """For each activity, the sum over the runs of weight * dT/dD * unit. At a tie, it is a subgradient."""
        sums = np.zeros(len(self.finishes))
        _differentiate(*self._network, *self._state, self._flows, weights, units, sums)
        return sums


@kernel
def _forward(steps: Array, links: Array, draws: Array, scales: Array, finish: Array, ends: Array) -> None:
    runs = range(len(ends))
    start = np.empty(len(ends))
    ends[:] = 0.0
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
                    start[run] = _later(start[run], finish[source, run] + lag)
            else:
                for run in runs:
                    wait = lag + by_source * draws[source, run] + by_target * draws[a, run]
                    start[run] = _later(start[run], finish[source, run] + wait)
        scale = scales[a]
        for run in runs:
            finish[a, run] = start[run] + scale * draws[a, run]
            ends[run] = _later(ends[run], finish[a, run])


@kernel
def _count_critical(
    steps: Array, links: Array, draws: Array, scales: Array, finish: Array, ends: Array, flow: Array, counts: Array
) -> None:
    """`flow[a, run]` becomes 1 where a is critical, and 0 where it is not."""
    runs = range(len(ends))
    reached = _mark_last(finish, ends, flow)
    tight = np.empty(len(ends))
    for step in steps[::-1]:
        a = step["activity"]
        if not reached[a]:
            continue
        counts[a] = _dot(flow[a], flow[a])
        for k in range(step["first"], step["stop"]):
            _find_tight(links[k], a, draws, scales, finish, ends, tight)
            if _dot(tight, flow[a]) == 0:
                continue
            source = links[k]["source"]
            _reach(source, reached, flow)
            for run in runs:
                flow[source, run] = _later(flow[source, run], tight[run] * flow[a, run])


@kernel
def _differentiate(
    steps: Array,
    links: Array,
    draws: Array,
    scales: Array,
    finish: Array,
    ends: Array,
    flow: Array,
    weights: Array,
    units: Array,
    sums: Array,
) -> None:
    """`flow[a, run]` becomes the run's weight times the derivative of T by the finish of a."""
    runs = range(len(ends))
    reached = _mark_last(finish, ends, flow)
    _share_among_last(weights, reached, flow)
    tight = np.empty(len(ends))
    left = np.empty(len(ends))
    for step in steps[::-1]:
        a = step["activity"]
        if not reached[a]:
            continue
        sums[a] += _dot(flow[a], units[a])
        for run in runs:
            left[run] = flow[a, run]
        for k in range(step["first"], step["stop"]):
            link = links[k]
            _find_tight(link, a, draws, scales, finish, ends, tight)
            for run in runs:
                tight[run] *= left[run]
                left[run] -= tight[run]
            if _is_zero(tight):
                continue
            source = link["source"]
            _reach(source, reached, flow)
            for run in runs:
                flow[source, run] += tight[run]
            if link["by_source"] != 0 or link["by_target"] != 0:
                sums[source] += link["by_source"] * _dot(tight, units[source])
                sums[a] += link["by_target"] * _dot(tight, units[a])


@kernel
def _mark_last(finish: Array, ends: Array, flow: Array) -> Array:
    """Which activities end last in some run. Their flow is set to 1 in those runs; other rows are left unset."""
    reached = np.zeros(len(finish), np.bool_)
    for a in range(len(finish)):
        last = 0
        for run in range(len(ends)):
            last += finish[a, run] >= ends[run] * (1 - TIE)
        if last:
            reached[a] = True
            for run in range(len(ends)):
                flow[a, run] = finish[a, run] >= ends[run] * (1 - TIE)
    return reached


@kernel
def _share_among_last(weights: Array, reached: Array, flow: Array) -> None:
    tied = np.zeros(len(weights))
    for a in range(len(reached)):
        if reached[a]:
            for run in range(len(weights)):
                tied[run] += flow[a, run]
    for run in range(len(weights)):
        tied[run] = weights[run] / tied[run]
    for a in range(len(reached)):
        if reached[a]:
            for run in range(len(weights)):
                flow[a, run] *= tied[run]


@kernel
def _find_tight(link: np.void, a: int, draws: Array, scales: Array, finish: Array, ends: Array, tight: Array) -> None:
    """1 for the runs in which this link into a has no slack, and 0 for the others."""
    source = link["source"]
    lag = link["lag"]
    by_source = link["by_source"] * scales[source]
    by_target = (link["by_target"] + 1) * scales[a]
    if by_source == 0:
        for run in range(len(ends)):
            allowed = finish[source, run] + lag + by_target * draws[a, run]
            tight[run] = 1.0 if allowed >= finish[a, run] - TIE * ends[run] else 0.0
    else:
        for run in range(len(ends)):
            allowed = finish[source, run] + lag + by_target * draws[a, run] + by_source * draws[source, run]
            tight[run] = 1.0 if allowed >= finish[a, run] - TIE * ends[run] else 0.0


@kernel
def _reach(a: int, reached: Array, flow: Array) -> None:
    if not reached[a]:
        reached[a] = True
        for run in range(flow.shape[1]):
            flow[a, run] = 0.0


@kernel
def _later(first: float, second: float) -> float:
    """Unlike `max`, this compiles to one vector instruction."""
    return first if first > second else second


@kernel
def _is_zero(values: Array) -> bool:
    found = 0
    for k in range(len(values)):
        found += values[k] != 0
    return found == 0


@summing_kernel
def _dot(first: Array, second: Array) -> float:
    total = 0.0
    for k in range(len(first)):
        total += first[k] * second[k]
    return total

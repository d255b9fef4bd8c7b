"""Variable elimination for networks with discrete durations, measured in whole ticks.

Activities are taken one at a time. All that matters about those already taken is when they let the others start, so a
*state* is one ready time for each *group* of waiting activities that have the same predecessors. Outcomes that lead to
the same state merge, and no path is ever listed. The number of states depends on the order, which is chosen with care.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ...model.caching import forgettable
from ...model.errors import TooLargeError
from ...model.network import Network
from ...model.progress import report

Ready = dict[int, np.ndarray]  # for each group, its ready time in each row

END = -1  # the group that waits for the last activities
_MOST_CELLS = 60_000_000  # in one step: rows times groups
_LONGEST_ORDERED = 200  # activities; a larger network is taken in the order given


class Frontier:
    """The states between the activities taken and the rest. A group is named after its first activity."""

    def __init__(self, network: Network, durations: Sequence[np.ndarray], max_states: int) -> None:
        self.network = network
        self.durations = durations
        self.max_states = max_states
        self.order = narrow_order(network)
        named: dict[tuple[int, ...], int] = {}
        self.group = [named.setdefault(before, activity) for activity, before in enumerate(network.predecessors)]
        self._last_member = {self.group[activity]: activity for activity in self.order}
        self.feeds = [{self.group[other] for other in after} or {END} for after in network.successors]
        """For each activity, the groups that wait for it."""
        self.ready: Ready = {}
        self.size = 1

    def tails(self, lengths: Sequence[int]) -> dict[int, int]:
        """For each group, the longest path from its start to the end, if the activities have these lengths."""
        longest = {END: 0}
        for group, length in zip(self.group, self.network.remaining(lengths)):
            longest[group] = max(longest.get(group, 0), length)
        return longest

    def cells(self, activity: int) -> int:
        """How many ready times taking `activity` makes: a measure of both its time and its memory."""
        groups = len(self.ready.keys() | self.feeds[activity])
        return self.size * len(self.durations[activity]) * groups

    def finish(self, activity: int) -> np.ndarray:
        """When `activity` ends, with a row for each present state and each of its durations."""
        start = self.ready.get(self.group[activity], np.zeros(self.size, np.int64))
        return np.add.outer(start, self.durations[activity]).ravel()

    def take(self, activity: int) -> Ready:
        """The ready times after `activity`, in the same rows."""
        report("Working through the network")
        if self.cells(activity) > _MOST_CELLS:
            raise too_many(self.size)
        outcomes = len(self.durations[activity])
        still_waiting = [group for group in self.ready if self._last_member.get(group) != activity]
        ready = {group: self.ready[group].repeat(outcomes) for group in still_waiting}
        finish = self.finish(activity)
        for group in self.feeds[activity]:
            ready[group] = np.maximum(ready[group], finish) if group in ready else finish
        return ready

    def merge(self, ready: Ready) -> np.ndarray:
        """Make the distinct rows the new states, and return each row's state."""
        _, rows, states = np.unique(_row_keys(list(ready.values())), return_index=True, return_inverse=True)
        if len(rows) > self.max_states:
            raise too_many(self.max_states)
        self.ready = {group: times[rows] for group, times in ready.items()}
        self.size = len(rows)
        return states


def too_many(limit: int) -> TooLargeError:
    return TooLargeError(
        f"The exact distribution needs more than {limit:,} states, because many paths cross. Use the simulation engine."
    )


def _row_keys(columns: list[np.ndarray]) -> np.ndarray:
    """One whole number for each row, equal where the rows are. Each column is a digit; ranks keep the number small."""
    if len(columns) == 1 or len(columns[0]) <= 1:
        return columns[0]
    keys = np.zeros(len(columns[0]), np.int64)
    span = 1
    for column in columns:
        digits = column - column.min()
        base = int(digits.max()) + 1
        if base > 2**31:
            digits = _ranks(digits)
            base = len(keys)
        if span * base > 2**62:
            keys = _ranks(keys)
            span = len(keys)
        keys = keys * base + digits
        span *= base
    return keys


def _ranks(values: np.ndarray) -> np.ndarray:
    return np.unique(values, return_inverse=True)[1]


@forgettable
@lru_cache(maxsize=64)
def narrow_order(network: Network) -> tuple[int, ...]:
    """A precedence order that keeps few distinct ready times open at once, by beam search.

    A set of activities is a whole number with one bit for each. The beam maps sets taken to (cost, order).
    """
    if len(network) > _LONGEST_ORDERED:
        return network.order
    needs = [sum(1 << other for other in before) for before in network.predecessors]
    width = min(60, 100_000 // len(needs) ** 2)
    beam: dict[int, tuple[float, tuple[int, ...]]] = {0: (0.0, ())}
    for _ in needs:
        report("Ordering the activities")
        wider: dict[int, tuple[float, tuple[int, ...]]] = {}
        for taken, (cost, order) in beam.items():
            waiting = [activity for activity in range(len(needs)) if not taken >> activity & 1]
            for activity in waiting:
                now = taken | 1 << activity
                if needs[activity] & ~taken or now in wider:  # the beam is cheapest first
                    continue
                opened = {needs[other] & now for other in waiting if other != activity} - {0}
                wider[now] = cost + 5.0 ** len(opened), (*order, activity)
        cheapest_first = sorted(wider, key=lambda taken: wider[taken][0])
        beam = {taken: wider[taken] for taken in cheapest_first[:width]}
    [(_, order)] = beam.values()
    return order

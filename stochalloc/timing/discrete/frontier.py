"""Variable elimination for networks with discrete durations, measured in whole ticks.

Activities are taken one at a time. All that matters about those already taken is when they let the others start, so a
*state* is one ready time for each group of waiting activities that have the same predecessors. Outcomes that lead to
the same state merge, and no path is ever listed. The number of states depends on the order, which is chosen with care.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached

from ...model.errors import TooLargeError
from ...model.network import Network
from ...model.progress import report

END = -1  # the group that waits for the last activities
_MOST_TAILS = 20_000
_MOST_CELLS = 60_000_000  # in one layer: rows times columns


@dataclass(frozen=True)
class Layer:
    """Taking `activity` with its o-th duration leads from state s to state `onward[s, o]` of the next layer.

    The next layer has `size` states; the number `size` itself stands for "already too late".
    """

    activity: int
    onward: np.ndarray
    size: int


def distribution(
    network: Network, durations: Sequence[np.ndarray], chances: Sequence[np.ndarray], max_states: int
) -> tuple[np.ndarray, np.ndarray]:
    """The values that the longest path can take, and their probabilities."""
    frontier = _Frontier(network, durations, max_states)
    mass: np.ndarray = np.ones(1)
    shortest, longest = (frontier.by_group(network.remaining([f(d) for d in durations])) for f in (np.min, np.max))
    for activity in frontier.order:
        ready = frontier.take(activity)
        # The project cannot end before `earliest`, so a group that must be done by then may as well start later.
        earliest = np.max([times + shortest[group] for group, times in ready.items()], axis=0)
        onward = frontier.merge({group: np.maximum(times, earliest - longest[group]) for group, times in ready.items()})
        mass = np.bincount(onward, np.outer(mass, chances[activity]).ravel())
    return frontier.ready[END], mass


def _bytes(found: list[Layer]) -> int:
    return sum(layer.onward.nbytes + 10_000 for layer in found)


@cached(
    LRUCache(100_000_000, getsizeof=_bytes),
    key=lambda network, durations, *limits: (network, *(ticks.tobytes() for ticks in durations), *limits),
    lock=Lock(),
)
def layers(network: Network, durations: Sequence[np.ndarray], due: int, max_states: int) -> list[Layer]:
    """The question "is it over by `due`?" as a layered graph, for every duration that any level can give.

    It does not depend on the budget, so it is kept for the next solve.
    """
    return list(_layers(network, durations, due, max_states))


def _layers(network: Network, durations: Sequence[np.ndarray], due: int, max_states: int) -> Iterator[Layer]:
    frontier = _Frontier(network, durations, max_states)
    shortest = frontier.by_group(network.remaining([d.min() for d in durations]))
    deadlines = {group: due - tails[::-1] for group, tails in _tails(frontier, durations, shortest, due).items()}
    total = 0
    for activity in frontier.order:
        ready = frontier.take(activity)
        alive = np.all([times + shortest[group] <= due for group, times in ready.items()], axis=0)
        ready = {group: times[alive] for group, times in ready.items()}
        for group in ready.keys() & deadlines.keys():  # only which deadlines a ready time meets can matter
            ready[group] = deadlines[group][np.searchsorted(deadlines[group], ready[group])]
        numbers = frontier.merge(ready)
        onward = np.full(len(alive), frontier.size, np.uint32)
        onward[alive] = numbers
        frontier.check(total := total + frontier.size)
        yield Layer(activity, onward.reshape(-1, len(durations[activity])), frontier.size)


class _Frontier:
    def __init__(self, network: Network, durations: Sequence[np.ndarray], max_states: int) -> None:
        self.network, self.order, self._durations, self._max_states = network, _order(network), durations, max_states
        named: dict[tuple[int, ...], int] = {}
        self.group = [named.setdefault(before, activity) for activity, before in enumerate(network.predecessors)]
        self._last = {self.group[activity]: activity for activity in self.order}
        self.ready: dict[int, np.ndarray] = {}
        self.size = 1

    def feeds(self, activity: int) -> set[int]:
        return {self.group[after] for after in self.network.successors[activity]} or {END}

    def by_group(self, lengths: Sequence[int]) -> dict[int, int]:
        largest = {END: 0}
        for group, length in zip(self.group, lengths):
            largest[group] = max(largest.get(group, 0), length)
        return largest

    def take(self, activity: int) -> dict[int, np.ndarray]:
        """The ready times after `activity`, with a row for each present state and each of its durations."""
        report("Working through the network")
        durations, own, feeds = self._durations[activity], self.group[activity], self.feeds(activity)
        if self.size * len(durations) * (len(self.ready) + len(feeds)) > _MOST_CELLS:
            raise _too_many(self.size)
        finish = np.add.outer(self.ready.get(own, np.zeros(self.size, np.int64)), durations).ravel()
        ready = {g: np.repeat(t, len(durations)) for g, t in self.ready.items() if self._last.get(g) != activity}
        return ready | {group: np.maximum(ready.get(group, 0), finish) for group in feeds}

    def merge(self, ready: dict[int, np.ndarray]) -> np.ndarray:
        """Make the distinct rows the new states, and return each row's state."""
        key, span = np.zeros(len(next(iter(ready.values()))), np.int64), 1
        for times in ready.values() if len(key) else ():
            code = times - times.min()
            if code.max() >= 2**31:
                code = np.unique(code, return_inverse=True)[1]
            if span >= 2**31:
                key, span = np.unique(key, return_inverse=True)[1], len(key)
            key, span = key * (code.max() + 1) + code, span * (int(code.max()) + 1)
        _, rows, numbers = np.unique(key, return_index=True, return_inverse=True)
        self.ready, self.size = {group: times[rows] for group, times in ready.items()}, len(rows)
        self.check(self.size)
        return numbers

    def check(self, states: int) -> None:
        if states > self._max_states:
            raise _too_many(self._max_states)


def _too_many(limit: int) -> TooLargeError:
    return TooLargeError(
        f"The exact distribution needs more than {limit:,} states, because many paths cross. Use the simulation engine."
    )


def _tails(
    frontier: _Frontier, durations: Sequence[np.ndarray], shortest: dict[int, int], due: int
) -> dict[int, np.ndarray]:
    """For each group, the lengths up to `due` that the rest of the project can take; none if there are very many."""
    tails: dict[int, np.ndarray] = {END: np.zeros(1, np.int64)}
    unknown: set[int] = set()
    for activity in reversed(frontier.network.order):
        own, feeds = frontier.group[activity], frontier.feeds(activity)
        if unknown & feeds or sum(len(tails[group]) for group in feeds) * len(durations[activity]) > _MOST_TAILS:
            unknown.add(own)
            continue
        lengths = np.add.outer(np.concatenate([tails[group] for group in feeds]), durations[activity]).ravel()
        lengths = np.union1d(tails.get(own, lengths), lengths)
        tails[own] = lengths[(lengths >= shortest[own]) & (lengths <= due)]
    return {group: lengths for group, lengths in tails.items() if group not in unknown}


@lru_cache(maxsize=64)
def _order(network: Network) -> tuple[int, ...]:
    """A precedence order that keeps few distinct ready times open at once, by beam search over sets taken."""
    if len(network) > 200:
        return network.order
    needs = [sum(1 << other for other in before) for before in network.predecessors]
    beam: dict[int, tuple[float, tuple[int, ...]]] = {0: (0.0, ())}
    for _ in needs:
        wider: dict[int, tuple[float, tuple[int, ...]]] = {}
        for taken, (cost, order) in beam.items():
            waiting = [activity for activity in range(len(needs)) if not taken >> activity & 1]
            for activity in (a for a in waiting if needs[a] & taken == needs[a]):
                now = taken | 1 << activity
                if now not in wider:  # the beam is cheapest first
                    opened = {needs[other] & now for other in waiting if other != activity} - {0}
                    wider[now] = cost + 5.0 ** len(opened), (*order, activity)
        beam = dict(sorted(wider.items(), key=lambda item: item[1][0])[: min(60, 100_000 // len(needs) ** 2)])
    return next(iter(beam.values()))[1]

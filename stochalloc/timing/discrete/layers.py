"""The question "is it over by the due date?" as a layered graph of states, for every duration that a level can give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached

from ...model.caching import forgettable
from ...model.network import Network
from .frontier import END, Frontier, too_many

_MOST_TAILS = 20_000
_CELLS_PER_STATE = 100  # the work allowed in all, for each state that is allowed


@dataclass(frozen=True)
class Layer:
    """Taking `activity` with its o-th duration leads from state s to state `onward[s, o]` of the next layer.

    The next layer has `size` states; the number `size` itself stands for "already too late".
    """

    activity: int
    onward: np.ndarray
    size: int


def _bytes(found: list[Layer]) -> int:
    return sum(layer.onward.nbytes + 10_000 for layer in found)


def key_of(network: Network, durations: Sequence[np.ndarray], *limits: int) -> tuple:
    return network, *(ticks.tobytes() for ticks in durations), *limits


@forgettable
@cached(LRUCache(100_000_000, getsizeof=_bytes), key=key_of, lock=Lock())
def layers(network: Network, durations: Sequence[np.ndarray], due: int, max_states: int) -> list[Layer]:
    """One layer for each activity. They do not depend on the budget, so they are kept for the next solve."""
    frontier = Frontier(network, durations, max_states)
    shortest = frontier.tails([int(own.min()) for own in durations])
    deadlines = {group: due - tails[::-1] for group, tails in _possible_tails(frontier, shortest, due).items()}
    found = []
    for activity, ready in walk(frontier, max_states):
        alive = np.all([times + shortest[group] <= due for group, times in ready.items()], axis=0)
        ready = {group: times[alive] for group, times in ready.items()}
        for group in ready.keys() & deadlines.keys():  # only which deadlines a ready time meets can matter
            ready[group] = deadlines[group][deadlines[group].searchsorted(ready[group])]
        merged = frontier.merge(ready)
        onward = np.full(len(alive), frontier.size, np.uint32)
        onward[alive] = merged
        found.append(Layer(activity, onward.reshape(-1, len(durations[activity])), frontier.size))
    return found


def walk(frontier: Frontier, max_states: int) -> Iterator[tuple[int, dict[int, np.ndarray]]]:
    """Each activity with the ready times after it, which the caller merges. It stops at too many states."""
    states = cells = 0
    for activity in frontier.order:
        cells += frontier.cells(activity)
        if states > max_states or cells > _CELLS_PER_STATE * max_states:
            raise too_many(min(states, max_states))
        yield activity, frontier.take(activity)
        states += frontier.size


def _possible_tails(frontier: Frontier, shortest: dict[int, int], due: int) -> dict[int, np.ndarray]:
    """For each group, the lengths up to `due` that the rest of the project can take; none if there are very many."""
    tails: dict[int, np.ndarray] = {END: np.zeros(1, np.int64)}
    unknown: set[int] = set()
    for activity in reversed(frontier.network.order):
        own = frontier.group[activity]
        feeds = frontier.feeds[activity]
        durations = frontier.durations[activity]
        if unknown & feeds or sum(len(tails[group]) for group in feeds) * len(durations) > _MOST_TAILS:
            unknown.add(own)
            continue
        lengths = np.add.outer(np.concatenate([tails[group] for group in feeds]), durations).ravel()
        lengths = np.union1d(tails.get(own, lengths), lengths)
        tails[own] = lengths[(lengths >= shortest[own]) & (lengths <= due)]
    return {group: lengths for group, lengths in tails.items() if group not in unknown}

"""The completion time itself as a layered graph of states, for every duration that a level can give."""

from collections.abc import Sequence
from threading import Lock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from ...model.caching import forgettable
from ...model.network import Network
from .frontier import END, Frontier
from .layers import Layer, key_of, walk


class Endings(NamedTuple):
    """Each state of the last layer is a completion time, in ticks."""

    layers: list[Layer]
    times: np.ndarray


@forgettable
@cached(LRUCache(8), key=key_of, lock=Lock())
def endings(network: Network, durations: Sequence[np.ndarray], max_states: int) -> Endings:
    """They depend on no setting, so they are kept for the next solve."""
    frontier = Frontier(network, durations, max_states)
    shortest = frontier.tails([int(own.min()) for own in durations])
    longest = frontier.tails([int(own.max()) for own in durations])
    found = []
    for activity, ready in walk(frontier, max_states):
        # A group that is surely done before the project can end may as well start later, which lets states merge.
        earliest = np.max([times + shortest[group] for group, times in ready.items()], axis=0)
        onward = frontier.merge({group: np.maximum(times, earliest - longest[group]) for group, times in ready.items()})
        found.append(Layer(activity, onward.astype(np.uint32).reshape(-1, len(durations[activity])), frontier.size))
    return Endings(found, frontier.ready[END])

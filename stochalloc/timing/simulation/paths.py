"""The completion time of each run, and its slope by every duration, from one longest path.

The forward pass is that of `passes`, for 32 runs at a time. For each link it also notes, in the bits of one word, the
runs in which the link was the latest so far. Walking back from the end along the last such link gives a longest path of
all 32 runs by a few operations on words, and T is the sum of the durations along it. At a tie one path is taken, and
its slopes are a subgradient.
"""

import numpy as np

from ...model.precedence import Precedence
from ..compiled import aligned, inner_kernel, kernel
from ..lanes import WIDE, at_least, larger, load_wide, only, spread_wide, store, total
from .passes import as_arrays

Array = np.ndarray


class Paths:
    """For blocks of `width` runs, a power of two. It holds the latest forward pass, so one object serves one thread."""

    def __init__(self, precedence: Precedence, width: int) -> None:
        self._network = steps, links, closers = as_arrays(precedence)
        self._width = width
        words = max(width // WIDE, 1)
        self._finishes = aligned(len(steps), WIDE)
        self._leads = np.empty((len(links) + len(closers), words), np.uint32)

    def times(self, draws: Array, scales: Array) -> Array:
        """The completion time of each run, where activity a takes scales[a] * draws[a]."""
        return _forward(*self._network, self._padded(draws), scales, self._finishes, self._leads[:0])[: self._width]

    def forward(self, draws: Array, scales: Array) -> Array:
        """The same times, and the paths are noted for `gradient`."""
        return _forward(*self._network, self._padded(draws), scales, self._finishes, self._leads)[: self._width]

    def gradient(self, weights: Array, units: Array) -> Array:
        """For each activity, the sum over the runs of weight * dT/d(duration) * unit."""
        return _backward(*self._network, self._leads, self._padded(weights), self._padded(units))

    def _padded(self, values: Array) -> Array:
        """With zeros for the runs that a narrow block lacks."""
        if self._width >= WIDE:
            return np.ascontiguousarray(values, float)
        padded = np.zeros((*values.shape[:-1], WIDE))
        padded[..., : self._width] = values
        return padded


@kernel
def _forward(
    steps: Array, links: Array, closers: Array, draws: Array, scales: Array, finishes: Array, leads: Array
) -> Array:
    """`leads` has a row for each link and then for each closer, and a word for every 32 runs; or it has no rows."""
    words = leads.shape[1]
    ends = np.empty(draws.shape[1])
    for word in range(words):
        for step in steps:
            a = step["activity"]
            duration = spread_wide(scales[a]) * load_wide(draws, a * words + word)
            start = spread_wide(step["earliest"])
            for k in range(step["stop"] - 1, step["first"] - 1, -1):
                link = links[k]
                source = link["source"]
                ready = load_wide(finishes, source) + spread_wide(link["lag"])
                if link["by_source"] != 0 or link["by_target"] != 0:
                    of_source = spread_wide(link["by_source"] * scales[source])
                    ready = ready + of_source * load_wide(draws, source * words + word)
                    ready = ready + spread_wide(link["by_target"]) * duration
                if len(leads):
                    leads[k, word] = at_least(ready, start)
                start = larger(ready, start)
            store(finishes, a, start + duration)
        end = spread_wide(0.0)
        for k in range(len(closers) - 1, -1, -1):
            finish = load_wide(finishes, closers[k])
            if len(leads):
                leads[len(links) + k, word] = at_least(finish, end)
            end = larger(finish, end)
        store(ends, word, end)
    return ends


@kernel
def _backward(steps: Array, links: Array, closers: Array, leads: Array, weights: Array, units: Array) -> Array:
    """The bits of `on_path[a]` are the runs whose path has reached activity a, and has not yet left it."""
    sums = np.zeros(len(steps))
    on_path = np.zeros((len(steps), leads.shape[1]), np.uint32)
    taken = np.empty(leads.shape[1], np.uint32)
    at_end = np.full(leads.shape[1], 0xFFFFFFFF, np.uint32)
    for k in range(len(closers)):
        _move(at_end, leads[len(links) + k], on_path[closers[k]], taken)
    for step in steps[::-1]:
        a = step["activity"]
        if not _has_any(on_path[a]):
            continue
        sums[a] += _sum_over(on_path[a], weights, units[a])
        for k in range(step["first"], step["stop"]):
            link = links[k]
            source = link["source"]
            _move(on_path[a], leads[k], on_path[source], taken)
            if link["by_source"] != 0 or link["by_target"] != 0:
                sums[source] += link["by_source"] * _sum_over(taken, weights, units[source])
                sums[a] += link["by_target"] * _sum_over(taken, weights, units[a])
    return sums


@inner_kernel
def _move(here: Array, leads: Array, there: Array, taken: Array) -> None:
    """Move the runs in which a link leads from here to there, and note them in `taken`."""
    for word in range(len(here)):
        taken[word] = here[word] & leads[word]
        here[word] ^= taken[word]
        there[word] |= taken[word]


@inner_kernel
def _has_any(runs: Array) -> bool:
    found = np.uint32(0)
    for word in range(len(runs)):
        found |= runs[word]
    return found != 0


@inner_kernel
def _sum_over(runs: Array, weights: Array, units: Array) -> float:
    sums = spread_wide(0.0)
    for word in range(len(runs)):
        sums = sums + only(runs[word], load_wide(weights, word)) * load_wide(units, word)
    return total(sums)

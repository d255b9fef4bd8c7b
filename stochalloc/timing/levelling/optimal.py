"""The policy with the least mean completion time, for exponential durations.

A state is (F, O): what has finished, and what is running. At the start and at each finish, any ready set that fits may
begin, and waiting is allowed. With rates r:

    W(F, O) = (1 + sum over a in O of r[a] V(F + a, O - a)) / (sum over a in O of r[a])
    V(F, O) = min(W(F, O), min over ready a that fit of V(F, O + a))

The sets F are the states of the chain without capacities, whose transitions list what is ready. Each has a table over
the subsets of those, in which O is a number with one bit for each. Only two layers of V are kept at a time.

See Creemers, "Minimizing the expected makespan of a project with stochastic activity durations under resource
constraints".
"""

import numpy as np

from ...model.errors import TooLargeError
from ...model.progress import report
from ..compiled import inner_kernel, kernel
from ..markov.chain import Chain
from ..markov.sweeps import depths
from .packing import Packed, fits, take

Array = np.ndarray

WAIT = 0  # as a decision; any other is one more than the place, among the ready, of an activity to start
_CELLS_PER_STATE = 100  # of the tables, for each state that is allowed; most are never visited
_MOST_CELLS = 400_000_000  # at a byte each
_MOST_IN_A_LAYER = 30_000_000  # at eight bytes each
_WIDEST = 32
_TIE = 1e-12  # by which waiting must be better


class Decisions:
    """What to start in every state, and the least `mean`."""

    def __init__(self, chain: Chain, rates: Array, resources: Packed, max_states: int) -> None:
        self.chain = chain
        sizes = 1 << np.diff(chain.first).astype(np.int64)
        depth = depths(chain.first, chain.target)
        most = min(_CELLS_PER_STATE * max_states, _MOST_CELLS)
        if sizes.sum() > most or np.bincount(depth, sizes).max() > _MOST_IN_A_LAYER:
            raise TooLargeError(
                "The best policy has too many states, because many activities can be ready at once. "
                "Use the simulation engine or a rule, or raise the limit on states."
            )
        self.offsets = np.cumsum(sizes) - sizes
        self.table = np.zeros(sizes.sum(), np.uint8)

        places = np.zeros(chain.states, np.int64)  # of each state's values, within its layer
        later = np.zeros(1)
        layers = np.split(np.argsort(depth, kind="stable"), np.cumsum(np.bincount(depth))[:-1])
        for done, states in enumerate(reversed(layers[:-1])):
            report("Working out the best policy", done / len(layers))
            places[states] = np.cumsum(sizes[states]) - sizes[states]
            values = np.full(sizes[states].sum(), np.inf)
            _sweep(chain.arrays, rates, resources, states, places, later, values, self.offsets, self.table)
            later = values
        self.mean = float(later[0])

    def completed(self, states: Array, running: Array) -> Array:
        """What runs once the policy has started all that it wants to. Those sets have a bit for each step."""
        return _completed(self.chain.first, self.chain.step, self.offsets, self.table, states, running)


@kernel
def _sweep(
    chain: tuple[Array, Array, Array],
    rates: Array,
    resources: Packed,
    states: Array,
    places: Array,
    later: Array,
    values: Array,
    offsets: Array,
    table: Array,
) -> None:
    """The sets O that fit are visited depth first, each after all that hold it, and offers its V to those below."""
    first, target, step = chain
    needs, all_free, guards = resources
    bits = np.zeros((_WIDEST, _WIDEST), np.int64)  # of the j-th ready activity, once the i-th has finished
    onward = np.zeros((_WIDEST + 1, _WIDEST), np.int64)  # by size of O: where V(F + a, O - a) is, for each a in it
    chosen = np.zeros(_WIDEST + 1, np.int64)
    ready = np.zeros(_WIDEST, np.int64)
    rate = np.zeros(_WIDEST)
    free = all_free.copy()
    for state in states:
        low = np.int64(first[state])
        count = np.int64(first[state + 1]) - low
        for i in range(count):
            ready[i] = step[low + i]
            rate[i] = rates[ready[i]]
        for i in range(count):
            _find_bits(ready, count, i, step, np.int64(first[target[low + i]]), bits)
        base, offset = places[state], offsets[state]
        size = 0
        running = np.int64(0)
        candidate = count - 1
        while True:
            while candidate >= 0 and not fits(needs, ready[candidate], free, guards):
                candidate -= 1
            if candidate >= 0:
                place = places[target[low + candidate]]
                for k in range(size):
                    onward[size + 1, k] = onward[size, k] + bits[chosen[k], candidate]
                    place += bits[candidate, chosen[k]]
                onward[size + 1, size] = place
                chosen[size] = candidate
                size += 1
                running |= 1 << candidate
                take(needs, ready[candidate], free, 1)
                candidate -= 1
                continue
            if size == 0:
                break
            total, out = 1.0, 0.0
            for k in range(size):
                total += rate[chosen[k]] * later[onward[size, k]]
                out += rate[chosen[k]]
            value = values[base + running]
            if total < value * out * (1 - _TIE):
                value = total / out
                values[base + running], table[offset + running] = value, WAIT
            for k in range(size):
                fewer = running ^ 1 << chosen[k]
                if value < values[base + fewer]:
                    values[base + fewer], table[offset + fewer] = value, chosen[k] + 1
            size -= 1
            running ^= 1 << chosen[size]
            take(needs, ready[chosen[size]], free, -1)
            candidate = chosen[size] - 1


@inner_kernel
def _find_bits(ready: Array, count: int, i: int, step: Array, low: int, bits: Array) -> None:
    """Both lists of ready steps are in order, and the later one has all of the earlier but the i-th."""
    place = 0
    for j in range(count):
        if j != i:
            while step[low + place] != ready[j]:
                place += 1
            bits[i, j] = 1 << place


@kernel
def _completed(first: Array, step: Array, offsets: Array, table: Array, states: Array, running: Array) -> Array:
    completed = running.copy()
    for row in range(len(states)):
        ready = step[first[states[row]] : first[states[row] + 1]].astype(np.int64)
        own = np.int64(0)
        for place in range(len(ready)):
            own |= (running[row] >> ready[place] & 1) << place
        while table[offsets[states[row]] + own] != WAIT:
            started = np.int64(table[offsets[states[row]] + own]) - 1
            own |= 1 << started
            completed[row] |= 1 << ready[started]
    return completed

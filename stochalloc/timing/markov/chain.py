"""The Markov chain of a network (Kulkarni and Adlakha, "Markov and Markov-Regenerative PERT Networks").

Each activity is one or more exponential *steps* in series, and a state is the set of finished steps. The structure does
not depend on the rates, so it is built once for each network.

States are listed in lexicographic order, so every transition goes forward. Finishing a given step also preserves that
order: the k-th state in which it is running leads to the k-th state in which it could have been the last to finish.
One queue for each step therefore finds every target, with no hashing and no stored sets.
"""

from dataclasses import dataclass
from threading import Condition

import numpy as np
from cachetools import LRUCache, cached

from ...model.caching import forgettable
from ...model.errors import TooLargeError
from ...model.network import Network
from ...model.progress import report
from ..compiled import flatten, kernel

MOST_STATES = 100_000_000  # so that transitions can be numbered in 32 bits
_WIDEST = 32  # so many steps running at once mean over 2**32 states
_CACHE_BYTES = 600_000_000
_CACHE: LRUCache = LRUCache(_CACHE_BYTES, getsizeof=lambda built: min(built.nbytes, _CACHE_BYTES))
_GUARD = Condition()


@dataclass(frozen=True, eq=False)
class Chain:
    """State s has the transitions first[s] to first[s + 1]; transition e finishes step[e] and leads to target[e].

    State 0 is the start and the last state absorbs. `owner` gives each step's activity.
    """

    first: np.ndarray
    target: np.ndarray
    step: np.ndarray
    owner: np.ndarray
    steps: Network

    @property
    def states(self) -> int:
        return len(self.first) - 1

    @property
    def arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return self.first, self.target, self.step

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self.arrays) + 1000 * len(self.owner)

    def sources(self) -> np.ndarray:
        """The state that each transition leaves."""
        return np.repeat(np.arange(self.states), np.diff(self.first))


def chain(network: Network, phases: tuple[int, ...], max_states: int) -> Chain:
    """The chain of a network whose activities have these numbers of phases (none for a milestone)."""
    limit = min(max_states, MOST_STATES)
    with _GUARD:
        found = _CACHE.get((network, phases))
    if found is None:
        if sum(phases) >= limit or (size := _count(network, phases, limit))[0] > limit:
            raise _too_many(limit)
        return _build(network, phases, size)
    if found.states > limit:
        raise _too_many(limit)
    return found


def _too_many(limit: int) -> TooLargeError:
    return TooLargeError(
        f"The Markov chain has more than {limit:,} states, because many activities can run side by side. "
        "Use the simulation engine, or raise the limit on states."
    )


def _count(network: Network, phases: tuple[int, ...], limit: int) -> tuple[int, int]:
    """States and transitions, counted without storing them; it stops just past the limit."""
    report("Counting the states")
    steps, _ = steps_of(network, phases)
    nothing = np.empty(0, np.uint32)
    links = *flatten(steps.predecessors), *flatten(steps.successors)
    return _walk(*links, limit, nothing, nothing, np.empty(0, _step_type(steps)))


@forgettable
@cached(_CACHE, key=lambda network, phases, _: (network, phases), condition=_GUARD)
def _build(network: Network, phases: tuple[int, ...], size: tuple[int, int]) -> Chain:
    report("Building the Markov chain")
    steps, owner = steps_of(network, phases)
    states, transitions = size
    first, target = np.empty(states + 1, np.uint32), np.empty(transitions + len(steps), np.uint32)
    step: np.ndarray = np.empty(transitions, _step_type(steps))
    _walk(*flatten(steps.predecessors), *flatten(steps.successors), states, first, target, step)
    return Chain(first, target[:transitions], step, owner, steps)


def _step_type(steps: Network) -> type:
    return np.uint16 if len(steps) <= 2**16 else np.uint32


def steps_of(network: Network, phases: tuple[int, ...]) -> tuple[Network, np.ndarray]:
    """The network of steps, numbered in precedence order, and the activity of each."""
    real = [activity for activity in network.order if phases[activity]]
    last = np.cumsum([phases[activity] for activity in real], dtype=int) - 1
    predecessors: list[tuple[int, ...]] = []
    for position, before in enumerate(network.among(real).predecessors):
        predecessors.append(tuple(int(last[other]) for other in before))
        predecessors.extend((step,) for step in range(len(predecessors) - 1, last[position]))
    return Network(tuple(predecessors)), np.repeat(np.array(real, dtype=int), np.diff(last, prepend=-1))


@kernel
def _walk(
    before_at: np.ndarray,
    before: np.ndarray,
    after_at: np.ndarray,
    after: np.ndarray,
    limit: int,
    first: np.ndarray,
    target: np.ndarray,
    step: np.ndarray,
) -> tuple[int, int]:
    """Visit every state depth first. Fills the last three arrays if they have room, and otherwise only counts.

    Each depth keeps its running steps (in order) and its latest steps (finished, with no finished successor).
    A step's queue is threaded through `target`, from a head cell beyond the last transition.
    """
    n, heads, fill = len(before_at) - 1, len(step), len(first) > 0
    waiting = (before_at[1:] - before_at[:-1]).astype(np.int32)
    followers = np.zeros(n, np.int32)
    running, latest = np.empty((n + 2) * _WIDEST + n, np.uint32), np.empty((n + 2) * _WIDEST, np.uint32)
    running_at, latest_at, cursor = np.zeros(n + 2, np.int64), np.zeros(n + 2, np.int64), np.zeros(n + 1, np.int64)
    finished = np.full(n + 1, -1, np.int64)
    tail = np.arange(heads, heads + n).astype(np.uint32)
    for a in range(n):
        if waiting[a] == 0:
            running[running_at[1]] = a
            running_at[1] += 1
    depth = states = transitions = 0
    while True:
        low, high = running_at[depth], running_at[depth + 1]
        if high - low >= _WIDEST or states >= limit:
            return limit + 1, 0
        if fill:
            for i in range(latest_at[depth], latest_at[depth + 1]):  # take the transitions that arrive here
                a = latest[np.uint64(i)]
                head = np.uint32(heads + a)
                edge = target[head]
                target[head], target[edge] = target[edge], states
                tail[a] = head if tail[a] == edge else tail[a]
            for i in range(low, high):  # queue those that leave
                a, edge = running[np.uint64(i)], np.uint32(transitions + i - low)
                step[edge], target[tail[a]], tail[a] = a, edge, edge
            first[states], first[states + 1] = transitions, transitions + high - low
        states += 1
        transitions += high - low

        # The next state adds the highest running step not yet tried, at the deepest level that has one.
        cursor[depth] = high - 1
        while cursor[depth] < running_at[depth] or running[cursor[depth]] < finished[depth]:
            if depth == 0:
                return states, transitions
            a = finished[depth]
            for i in range(after_at[a], after_at[a + 1]):
                waiting[after[i]] += 1
            if fill:
                for i in range(before_at[a], before_at[a + 1]):
                    followers[before[i]] -= 1
            depth -= 1
        chosen = cursor[depth]
        a = running[chosen]
        cursor[depth] -= 1
        low, high = running_at[depth], running_at[depth + 1]
        end = high + high - low - 1
        for i in range(low, high - 1):
            running[np.uint64(high + i - low)] = running[np.uint64(i + (i >= chosen))]
        for i in range(after_at[a], after_at[a + 1]):
            released = after[i]
            waiting[released] -= 1
            if waiting[released] == 0:
                place = end
                while place > high and running[place - 1] > released:
                    running[place] = running[place - 1]
                    place -= 1
                running[place] = released
                end += 1
        running_at[depth + 2] = end
        if fill:
            for i in range(before_at[a], before_at[a + 1]):
                followers[before[i]] += 1
            end = latest_at[depth + 1]
            for i in range(latest_at[depth], latest_at[depth + 1]):
                kept = latest[np.uint64(i)]
                latest[np.uint64(end)] = kept
                end += followers[kept] == 0
            latest[end] = a
            latest_at[depth + 2] = end + 1
        depth += 1
        finished[depth] = a

"""The Markov chain of a policy: the states (finished, running) that it can reach with exponential durations.

Each activity that is not a milestone is one step, and a set of steps is a whole number with one bit for each.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...model.caching import cached_property
from ...model.errors import MethodError, TooLargeError, brief
from ...model.kinds import Model
from ...model.laws import Erlang
from ...model.progress import report
from ..markov.chain import Chain, steps_of
from ..markov.phase_type import PhaseType
from ..markov.states import MarkovChain
from .packing import packed

Array = np.ndarray
Decide = Callable[[Array, Array], Array]  # from what has finished and what is running, to what runs next

_MOST_STEPS = 63
_SIMULATE = "Use the simulation engine."


class Steps:
    """The activities of a levelled project with exponential durations, in precedence order."""

    def __init__(self, model: Model, x: Array) -> None:
        assert model.shared is not None
        if model.extras:
            raise MethodError(
                f"The exact engine cannot handle this project's {' and '.join(model.extras)}. {_SIMULATE}"
            )
        laws = model.shapes_at(x)
        for name, law in zip(model.ids, laws):
            if law.mean() and not (isinstance(law, Erlang) and law.phases == 1):
                raise MethodError(
                    f"With capacities the exact engine needs exponential durations, but activity {brief(name)} has "
                    f"{law}. {_SIMULATE}"
                )
        self.phases = tuple(int(law.mean() > 0) for law in laws)
        if sum(self.phases) > _MOST_STEPS:
            raise TooLargeError(f"With capacities the exact engine takes at most {_MOST_STEPS} activities. {_SIMULATE}")
        self.network, self.owner = steps_of(model.network, self.phases)
        self.before = [sum(1 << other for other in own) for own in self.network.predecessors]
        self.resources = packed(model.shared, self.owner)

    def by_list(self, order: Sequence[int]) -> Decide:
        """Go down the list, and start whatever is ready and fits."""
        steps = np.argsort(np.argsort(order)[self.owner]).tolist()

        def decide(finished: Array, running: Array) -> Array:
            free = self.free(running)
            running = running.copy()
            for step in steps:
                starts = self.can_start(step, finished, running, free)
                running[starts] |= 1 << step
                free[starts] -= self.resources.needs[step]
            return running

        return decide

    def free(self, running: Array) -> Array:
        free = np.tile(self.resources.free, (len(running), 1))
        for step, need in enumerate(self.resources.needs):
            free[running >> step & 1 == 1] -= need
        return free

    def is_ready(self, step: int, finished: Array, running: Array) -> Array:
        return ((finished | running) >> step & 1 == 0) & (finished & self.before[step] == self.before[step])

    def can_start(self, step: int, finished: Array, running: Array, free: Array) -> Array:
        guards = self.resources.guards
        fits = ((free - self.resources.needs[step]) & guards == guards).all(axis=1)
        return self.is_ready(step, finished, running) & fits


class Reached(NamedTuple):
    chain: Chain
    finished: Array  # in each state
    running: Array


def reached(steps: Steps, decide: Decide, max_states: int) -> Reached:
    """Layer by layer, so that every transition goes forward."""
    finished = [np.zeros(1, np.int64)]
    running = [decide(finished[0], finished[0])]
    sources, endings, targets = [], [], []
    states = 1
    for done in range(len(steps.owner)):
        report("Building the Markov chain", done / len(steps.owner))
        source, step = np.nonzero(running[-1][:, None] >> np.arange(len(steps.owner)) & 1)
        now_finished, still_running, arrival = _distinct(
            finished[-1][source] | 1 << step, running[-1][source] ^ 1 << step
        )
        now_finished, now_running, state = _distinct(now_finished, decide(now_finished, still_running))
        sources.append(source + states - len(finished[-1]))
        endings.append(step.astype(np.uint16))
        targets.append((state[arrival] + states).astype(np.uint32))
        finished.append(now_finished)
        running.append(now_running)
        states += len(now_finished)
        if states > max_states:
            raise TooLargeError(
                f"The policy's Markov chain has more than {max_states:,} states. Use the simulation engine, or raise "
                "the limit on states."
            )
    first = np.searchsorted(np.concatenate(sources), np.arange(states + 1)).astype(np.uint32)
    chain = Chain(first, np.concatenate(targets), np.concatenate(endings), steps.owner, steps.network)
    return Reached(chain, np.concatenate(finished), np.concatenate(running))


def _distinct(finished: Array, running: Array) -> tuple[Array, Array, Array]:
    """The distinct pairs, and the number of each given one among them."""
    order = np.lexsort((running, finished))
    is_new = np.append(True, (np.diff(finished[order]) != 0) | (np.diff(running[order]) != 0))
    numbers = np.empty(len(order), np.int64)
    numbers[order] = np.cumsum(is_new) - 1
    return finished[order[is_new]], running[order[is_new]], numbers


class PolicyChain(MarkovChain):
    """`(1, 3 | 2, 4!)` means that 1 and 3 are running while 2 and 4 wait, and that 4 would fit but is held back."""

    def __init__(self, ids: Sequence[str], law: PhaseType, steps: Steps, states: Reached) -> None:
        super().__init__(ids, law)
        self._steps = steps
        self._finished_sets = states.finished[self._stored]
        self._running_sets = states.running[self._stored]

    def waiting(self, state: int) -> tuple[str, ...]:
        return self._activities(self._waiting(state))

    def held_back(self, state: int) -> tuple[str, ...]:
        return self._activities(step for step in self._waiting(state) if self._could_start(step, [state])[0])

    @cached_property
    def is_idle(self) -> Array:
        """For the package's own use: for each state, whether anything is held back."""
        sets = self._finished_sets, self._running_sets, self._steps.free(self._running_sets)
        return np.any([self._steps.can_start(step, *sets) for step in range(len(self._steps.owner))], axis=0)

    def label(self, state: int, names: Sequence[str] | None = None) -> str:
        def named(steps: list[int]) -> str:
            ordered = sorted(steps, key=self._steps.owner.__getitem__)
            return ", ".join(
                self._step_name(s, names or self._ids) + "!" * int(self._could_start(s, [state])[0]) for s in ordered
            )

        waiting = named(self._waiting(state))
        return f"({named(self._running(state)) or '∅, ∅'}{waiting and ' | '}{waiting})"

    def _waiting(self, state: int) -> list[int]:
        self._edges(state)
        sets = self._finished_sets[state], self._running_sets[state]
        return [step for step in range(len(self._steps.owner)) if self._steps.is_ready(step, *sets)]

    def _could_start(self, step: int, states: list[int]) -> Array:
        running = self._running_sets[states]
        return self._steps.can_start(step, self._finished_sets[states], running, self._steps.free(running))

    def _unfinished(self, state: int) -> set[int]:
        self._edges(state)
        return {step for step in range(len(self._steps.owner)) if not self._finished_sets[state] >> step & 1}

"""Policies: what to start, given only what has happened so far."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...model.caching import cached_property
from ...model.errors import MethodError, ProjectError, brief, located
from ...model.kinds import Model
from ...model.values import ids
from ..compiled import kernel
from ..markov.chain import chain
from ..simulation.calendars import passes_for, paths_for
from .chain import Reached, Steps, reached
from .optimal import Decisions
from .passes import ChainPasses, ListPasses

Array = np.ndarray


class LevellingPolicy(ABC):
    """Call it with what has finished and what is running, to learn what it starts.

    Attributes
    ----------
    name : str
        What kind of policy it is.
    order : tuple of str or None
        Its priority list, if it has one.
    """

    order: tuple[str, ...] | None = None

    def __init__(self, model: Model, name: str) -> None:
        self.name = name
        self._model = model

    def __call__(self, finished: Iterable[str] = (), running: Iterable[str] = ()) -> tuple[str, ...]:
        """The activities to start now. Milestones pass by themselves."""
        model = self._model
        assert model.shared is not None
        if not model.precedence.is_plain:
            raise MethodError("With link types, lags or set starts, what is ready also depends on the time.")
        done, busy = self._positions(finished), self._positions(running)
        for activity in model.network.order:
            if model.activities[activity].is_milestone and done.issuperset(model.network.predecessors[activity]):
                done.add(activity)
        for activity in done | busy:
            if activity in done & busy or not done.issuperset(model.network.predecessors[activity]):
                raise ProjectError(f"Activity {brief(model.ids[activity])} cannot have got so far, given the others.")
        if (model.shared.needs[list(busy)].sum(axis=0) > model.shared.capacities).any():
            raise ProjectError("Those activities cannot all run at once within the capacities.")
        return tuple(model.ids[activity] for activity in sorted(self._starts(done, busy)))

    def __repr__(self) -> str:
        return f"<Policy: {self.name}>"

    @abstractmethod
    def passes(self, width: int) -> Any:
        """For the package's own use: its runs, with every start and finish."""

    def paths(self, width: int) -> Any:
        """For the package's own use: its runs, for their completion times."""
        return self.passes(width)

    @abstractmethod
    def _starts(self, finished: set[int], running: set[int]) -> Iterable[int]: ...

    def _positions(self, names: Iterable[str]) -> set[int]:
        with located(place="The activities"):
            for name in (listed := ids(names)):
                if name not in self._model.position:
                    raise ProjectError(f"there is no {brief(name)}.")
        return {self._model.position[name] for name in listed}


def _ready(model: Model, finished: set[int], running: set[int]) -> set[int]:
    before = model.network.predecessors
    return {a for a in range(len(before)) if finished.issuperset(before[a])} - finished - running


class ListPolicy(LevellingPolicy):
    """The parallel scheme."""

    def __init__(self, model: Model, name: str, order: Sequence[int]) -> None:
        super().__init__(model, name)
        self.order = tuple(model.ids[activity] for activity in order)
        self.positions = order

    def passes(self, width: int) -> ListPasses:
        return ListPasses(self._model, self.positions)

    def _starts(self, finished: set[int], running: set[int]) -> Iterable[int]:
        shared = self._model.shared
        assert shared is not None
        ready = _ready(self._model, finished, running)
        free = shared.capacities - shared.needs[list(running)].sum(axis=0)
        for activity in self.positions:
            if activity in ready and (shared.needs[activity] <= free).all():
                free -= shared.needs[activity]
                yield activity


class FixedOrder(LevellingPolicy):
    """Each starts as soon as its links and hand-overs allow. `ordered` is the model that has those as links."""

    def __init__(self, model: Model, name: str, ordered: Model) -> None:
        super().__init__(model, name)
        self._ordered = ordered

    def passes(self, width: int) -> Any:
        return passes_for(self._ordered.precedence, width, with_starts=True)

    def paths(self, width: int) -> Any:
        return paths_for(self._ordered.precedence, width)

    def _starts(self, finished: set[int], running: set[int]) -> Iterable[int]:
        return _ready(self._ordered, finished, running)


class OptimalPolicy(LevellingPolicy):
    """For exponential durations. It may leave a resource idle, to keep it for what will soon be ready."""

    def __init__(self, model: Model, x: Array, steps: Steps, max_states: int) -> None:
        super().__init__(model, "the optimal policy")
        self._steps = steps
        self._max_states = max_states
        means = model.mean_durations(x)[steps.owner]
        rates = 1 / np.maximum(means, max(means.max() * 1e-15, 1e-30))
        self.decisions = Decisions(chain(model.network, steps.phases, max_states), rates, steps.resources, max_states)
        sets = _finished_sets(*self.decisions.chain.arrays)
        self._states = np.argsort(sets)
        self._sets = sets[self._states]

    @cached_property
    def reached(self) -> Reached:
        return reached(self._steps, self.decide, self._max_states)

    def decide(self, finished: Array, running: Array) -> Array:
        return self.decisions.completed(self._states[np.searchsorted(self._sets, finished)], running)

    def passes(self, width: int) -> ChainPasses:
        return ChainPasses(self._model, self.reached.chain)

    def _starts(self, finished: set[int], running: set[int]) -> Iterable[int]:
        owner = self._steps.owner.tolist()
        done, busy = (np.array([sum(1 << s for s, a in enumerate(owner) if a in own)]) for own in (finished, running))
        started = int((self.decide(done, busy) ^ busy)[0])
        return [activity for step, activity in enumerate(owner) if started >> step & 1]


@kernel
def _finished_sets(first: Array, target: Array, step: Array) -> Array:
    sets = np.zeros(len(first) - 1, np.int64)
    for state in range(len(sets)):
        for edge in range(first[state], first[state + 1]):
            sets[target[edge]] = sets[state] | 1 << np.int64(step[edge])
    return sets

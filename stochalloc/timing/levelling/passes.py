"""A policy's runs, in the form that the simulation takes: the same as `simulation.passes` and `simulation.paths`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from ...model.kinds import Model
from ..compiled import kernel
from ..markov.chain import Chain
from .events import NOBODY, listed, simulate

Array = np.ndarray


class PolicyPasses(ABC):
    """It holds the latest block of runs, with a row for each run and a column for each activity in its own `order`."""

    def __init__(self, order: Sequence[int] | Array) -> None:
        self._order = np.array(order)
        self._place = np.argsort(order)

    def forward(self, draws: Array, scales: Array) -> Array:
        """The completion time of each run."""
        self._durations = np.ascontiguousarray((draws[self._order] * scales[self._order, None]).T)
        self._starts = np.empty(self._durations.shape)
        self._causes = np.empty(self._durations.shape, np.int64)
        return self._run()

    times = forward

    @property
    def starts(self) -> Array:
        return self._starts.T[self._place]

    @property
    def finishes(self) -> Array:
        return (self._starts + self._durations).T[self._place]

    @property
    def is_critical(self) -> Array:
        """On the chain of links and waits that leads to the end."""
        return _critical(self._starts + self._durations, self._causes).T[self._place]

    def critical_counts(self, tie: float) -> Array:
        return self.is_critical.sum(axis=1)

    def gradient(self, weights: Array, units: Array) -> Array:
        """For as long as nobody changes places, which is enough to rank the activities by."""
        return (self.is_critical * units) @ weights

    @abstractmethod
    def _run(self) -> Array: ...


class ListPasses(PolicyPasses):
    def __init__(self, model: Model, order: Sequence[int]) -> None:
        super().__init__(order)
        self._project = listed(model, order)

    def _run(self) -> Array:
        return simulate(*self._project, self._durations, self._starts, self._causes)


class ChainPasses(PolicyPasses):
    """Follows a policy's chain, with whatever durations it is given."""

    def __init__(self, model: Model, chain: Chain) -> None:
        super().__init__(np.arange(len(model.ids)))
        self._chain = chain
        self._network = model.network
        with_steps = set(chain.owner.tolist())
        self._milestones = [a for a in model.network.order if a not in with_steps]  # which the chain passes over

    def _run(self) -> Array:
        ends = _follow(self._chain.arrays, self._chain.owner, self._durations, self._starts, self._causes)
        for a in self._milestones:
            before = list(self._network.predecessors[a])
            self._starts[:, a] = (self._starts[:, before] + self._durations[:, before]).max(axis=1, initial=0)
        return ends

    @property
    def is_critical(self) -> Array:
        """A milestone is, when a critical activity starts from it or the project ends with it."""
        found = super().is_critical
        starts, ends = self.starts, self.finishes.max(axis=0)
        for a in reversed(self._milestones):
            after = list(self._network.successors[a])
            found[a] = (found[after] & (starts[after] == starts[a])).any(axis=0) if after else starts[a] == ends
        return found


@kernel
def _follow(chain: tuple[Array, Array, Array], owner: Array, durations: Array, starts: Array, causes: Array) -> Array:
    first, target, step = chain
    ends = np.zeros(len(durations))
    starts[:] = np.nan
    causes[:] = NOBODY
    for run in range(len(durations)):
        state = np.int64(0)
        last = NOBODY
        while state < len(first) - 2:
            soonest, way = np.inf, 0
            for edge in range(np.int64(first[state]), np.int64(first[state + 1])):
                a = owner[step[edge]]
                if np.isnan(starts[run, a]):
                    starts[run, a], causes[run, a] = ends[run], last
                if starts[run, a] + durations[run, a] < soonest:
                    soonest, way = starts[run, a] + durations[run, a], edge
            ends[run], last, state = soonest, owner[step[way]], np.int64(target[way])
    return ends


@kernel
def _critical(finishes: Array, causes: Array) -> Array:
    found = np.zeros(finishes.shape, np.bool_)
    for run in range(len(finishes)):
        end = finishes[run].max()
        for last in range(finishes.shape[1]):
            a = last if finishes[run, last] == end else NOBODY
            while a != NOBODY and not found[run, a]:
                found[run, a] = True
                a = causes[run, a]
    return found

"""The Markov chain as a reader meets it: named states, the generator matrix, and where the probability is at time t."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse
from scipy.linalg import expm
from scipy.sparse.linalg import expm_multiply

from ...model.caching import cached_property
from ...model.display import Displayed, Summary
from ...model.errors import ProjectError, TooLargeError, located
from ...model.progress import report
from ...model.values import number
from . import sweeps
from .phase_type import PhaseType

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_MOST_TABULATED = 2_000
_MOST_NODES = 200_000
_MOST_DENSE = 150
_MOST_WORK = 2e9  # transitions visited in following a large chain through time


class MarkovChain(Displayed):
    """States are numbered from 0 by how much is finished, so the generator is upper triangular and the last absorbs.

    A state is named as in the papers: `(2*, 3)` means that 3 is active and 2 is dormant, that is, finished but with a
    successor still waiting (or, having none, while the project runs). A subscript is the phase of an Erlang activity.

    Examples
    --------
    >>> import stochalloc as sa
    >>> len(sa.completion_time(sa.example("three_activities")).chain)
    6
    """

    def __init__(self, ids: Sequence[str], law: PhaseType) -> None:
        self._ids = ids
        self._law = law
        self._chain = law.chain
        depths = sweeps.depths(law.chain.first, law.chain.target)
        self._stored = np.lexsort((-np.arange(len(depths)), depths))  # where each state is in the chain's arrays
        self.numbers = np.argsort(self._stored)
        """For the package's own use: the number of each state of those arrays."""
        self.depths = depths[self._stored]

    def __len__(self) -> int:
        return self._chain.states

    def active(self, state: int) -> tuple[str, ...]:
        """The activities that are running in a state.

        Parameters
        ----------
        state : int

        Examples
        --------
        >>> import stochalloc as sa
        >>> chain = sa.completion_time(sa.example("three_activities")).chain
        >>> chain.active(0)
        ('1', '3')
        """
        return self._activities(self._running(state))

    def waiting(self, state: int) -> tuple[str, ...]:
        """The activities that are ready, but wait for a shared resource.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.completion_time(sa.example("three_activities")).chain.waiting(0)
        ()
        """
        self._edges(state)
        return ()

    def held_back(self, state: int) -> tuple[str, ...]:
        """Those of them that would fit, so that the best policy leaves a resource idle on purpose.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.completion_time(sa.example("three_activities")).chain.held_back(0)
        ()
        """
        return self.waiting(state)

    def dormant(self, state: int) -> tuple[str, ...]:
        """The activities that are finished and still hold the project's place.

        Parameters
        ----------
        state : int

        Examples
        --------
        >>> import stochalloc as sa
        >>> chain = sa.completion_time(sa.example("three_activities")).chain
        >>> chain.dormant(3)
        ('2',)
        """
        return self._activities(self._dormant(state))

    def finished(self, state: int) -> tuple[str, ...]:
        """Every activity that is over, milestones aside.

        Parameters
        ----------
        state : int

        Examples
        --------
        >>> import stochalloc as sa
        >>> chain = sa.completion_time(sa.example("three_activities")).chain
        >>> chain.finished(5)
        ('1', '2', '3')
        """
        unfinished = self._activities(self._unfinished(state))
        return tuple(name for name in self._activities(range(len(self._chain.owner))) if name not in unfinished)

    def label(self, state: int, names: Sequence[str] | None = None) -> str:
        """The state's name.

        Parameters
        ----------
        state : int
        names : sequence of str, optional
            What to call the activities, in place of their ids.

        Examples
        --------
        >>> import stochalloc as sa
        >>> chain = sa.completion_time(sa.example("three_activities")).chain
        >>> chain.label(0)
        '(1, 3)'
        """
        marks = dict.fromkeys(self._running(state), "") | dict.fromkeys(self._dormant(state), "*")
        steps = sorted(marks, key=lambda step: self._chain.owner[step])
        listed = ", ".join(self._step_name(step, names or self._ids) + marks[step] for step in steps)
        return f"({listed or '∅, ∅'})"

    def states(self) -> pd.DataFrame:
        """One row for each state: its name, the chance of passing through it, and the mean time left from it.

        Examples
        --------
        >>> import stochalloc as sa
        >>> chain = sa.completion_time(sa.example("three_activities")).chain
        >>> round(float(chain.states().mean_time_left[0]), 2)
        21.22
        """
        return pd.DataFrame(
            {
                "state": self._labels,
                "finished_phases": self.depths,
                "visit_probability": self.visits,
                "mean_time_left": self.time_left,
            }
        )

    def generator(self) -> pd.DataFrame:
        """The matrix Q of transition rates.

        Returns
        -------
        DataFrame
            With the states' names on both sides.

        Examples
        --------
        >>> import stochalloc as sa
        >>> chain = sa.completion_time(sa.example("three_activities")).chain
        >>> chain.generator().shape
        (6, 6)
        """
        labels = self._labels
        return pd.DataFrame(self.matrix.toarray(), index=labels, columns=labels)

    def probabilities(self, t: float) -> np.ndarray:
        """The probability of being in each state at time t.

        Parameters
        ----------
        t : float

        Examples
        --------
        >>> import stochalloc as sa
        >>> chain = sa.completion_time(sa.example("three_activities")).chain
        >>> round(float(chain.probabilities(8)[-1]), 3)
        0.13
        """
        with located(place="The time"):
            t = number(t)
        if len(self) <= _MOST_DENSE:
            return np.clip(expm(self.matrix.toarray() * t)[0], 0, 1)
        t = min(t, self._law.horizon)
        fastest = -self.matrix.diagonal().min()
        if t * fastest * max(len(self._chain.step), 10_000) > _MOST_WORK:
            raise TooLargeError(f"Following {len(self):,} states up to time {t:g} would take too long.")
        where = np.eye(1, len(self))[0]
        stages = int(t * fastest // 100) + 1
        for stage in range(stages):
            report("Following the chain through time", stage / stages)
            where = expm_multiply(self.matrix.T * (t / stages), where)
        return np.clip(where, 0, 1)

    def to_networkx(self) -> nx.DiGraph:
        """The chain as a graph, whose nodes are the states' numbers.

        Returns
        -------
        DiGraph
            A node has `label`, `finished_phases`, `visit_probability` and `mean_time_left`. An edge has the `activity`
            whose phase ends, its `rate`, and the `probability` that it is the way out of its state.

        Examples
        --------
        >>> import stochalloc as sa
        >>> chain = sa.completion_time(sa.example("three_activities")).chain
        >>> graph = chain.to_networkx()
        >>> graph.nodes[0]["label"], graph.edges[0, 1]["rate"]
        ('(1, 3)', 0.2)
        """
        if len(self) > _MOST_NODES:
            raise TooLargeError(f"A graph of {len(self):,} states is too large; the limit is {_MOST_NODES:,}.")
        graph = nx.DiGraph()
        for state in range(len(self)):
            report("Naming the states", state / len(self))
            graph.add_node(
                state,
                label=self.label(state),
                finished_phases=int(self.depths[state]),
                visit_probability=float(self.visits[state]),
                mean_time_left=float(self.time_left[state]),
            )
        for state in range(len(self)):
            moves = self.moves(state)
            total = sum(rate for _, _, rate in moves)
            for target, activity, rate in moves:
                graph.add_edge(state, target, activity=self._ids[activity], rate=rate, probability=rate / total)
        return graph

    @cached_property
    def visits(self) -> np.ndarray:
        """For the package's own use: the chance of passing through each state."""
        return self._law.visits()[self._stored]

    @cached_property
    def time_left(self) -> np.ndarray:
        """For the package's own use: the mean time from each state to the end."""
        return self._law.time_left[self._stored]

    @cached_property
    def _labels(self) -> list[str]:
        if len(self) > _MOST_TABULATED:
            raise TooLargeError(f"A table of {len(self):,} states is too large; the limit is {_MOST_TABULATED:,}.")
        return [self.label(state) for state in range(len(self))]

    @cached_property
    def matrix(self) -> Any:
        """For the package's own use: the generator, as a sparse array."""
        ends = self.numbers[self._chain.sources()], self.numbers[self._chain.target]
        rates = sparse.csr_array((self._law.rates[self._chain.step], ends), shape=(len(self), len(self)))
        return rates - sparse.diags_array(rates.sum(axis=1))

    def moves(self, state: int) -> list[tuple[int, int, float]]:
        """For the package's own use: (next state, position of the activity, rate) for each way out."""
        chain = self._chain
        edges = self._edges(state)
        steps = chain.step[edges]
        targets = self.numbers[chain.target[edges]]
        return list(zip(targets.tolist(), chain.owner[steps].tolist(), self._law.rates[steps].tolist()))

    def _edges(self, state: int) -> slice:
        if not isinstance(state, int | np.integer) or not 0 <= state < len(self):
            raise ProjectError(f"States are numbered from 0 to {len(self) - 1}; there is no state {state!r}.")
        stored = self._stored[state]
        return slice(self._chain.first[stored], self._chain.first[stored + 1])

    def _running(self, state: int) -> list[int]:
        return self._chain.step[self._edges(state)].tolist()

    def _unfinished(self, state: int) -> set[int]:
        found = set(self._running(state))
        for step, after in enumerate(self._chain.steps.successors):  # which are numbered in precedence order
            if step in found:
                found.update(after)
        return found

    def _dormant(self, state: int) -> list[int]:
        unfinished = self._unfinished(state)
        if not unfinished:
            return []
        waiting = unfinished.difference(self._running(state))
        return [
            step
            for step, after in enumerate(self._chain.steps.successors)
            if step not in unfinished and (not after or not waiting.isdisjoint(after))
        ]

    def _activities(self, steps: Iterable[int]) -> tuple[str, ...]:
        return tuple(self._ids[index] for index in sorted(set(self._chain.owner[list(steps)].tolist())))

    def _step_name(self, step: int, names: Sequence[str]) -> str:
        return names[self._chain.owner[step]] + self._subscripts[step]

    @cached_property
    def _subscripts(self) -> list[str]:
        """Each step's phase, if its activity has several."""
        found = []
        for _, steps in groupby(self._chain.owner.tolist()):
            phases = len(list(steps))
            found += [str(phase).translate(_SUBSCRIPTS) for phase in range(1, phases + 1)] if phases > 1 else [""]
        return found

    def _summary(self) -> Summary:
        title = f"Markov chain with {len(self):,} states and {len(self._chain.step):,} transitions"
        if len(self) > _MOST_TABULATED:
            return Summary(title)
        table = self.states()
        return Summary(title, header=list(table.columns), rows=table.values.tolist())

"""Branch and bound over the arcs of an alternative network.

Levels are fixed in precedence order, carrying forward when the project reaches each node. The best adaptive policy from
there on bounds what any fixed continuation can achieve. A fixed plan must fund its dearest path, so the resource left
at a node is the least over the ways of reaching it. No path is ever listed.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...model.progress import report
from .choices import Levels
from .curves import Curves, worth
from .recursion import Recursion

_THRIFT = 1e-8  # what a level's position counts against it, so that the cheapest of equals is tried first


class _Arrival(NamedTuple):
    """At a node: what is left of each limit, the chance of being there by each time, and the most that can follow."""

    left: int
    second_left: int
    curve: Curves
    bound: float


class _Node(NamedTuple):
    """The levels of the first arcs, and the arrivals at the nodes that they lead to."""

    bound: float
    levels: tuple[int, ...]
    arrivals: dict[str, _Arrival]


class ArcSearch:
    """The plans that may end by point `due` of the lattice with a chance above `to_beat`, which the caller raises."""

    def __init__(self, recursion: Recursion, due: int) -> None:
        self.to_beat = -1.0
        self.nodes = 0
        self.blurred = False
        self._recursion = recursion
        self._choices = recursion.choices
        self._due = due
        self._arcs = [arc for arcs in self._choices.branching.leaving.values() for arc in arcs]
        self._if_taken = lru_cache(maxsize=256)(self._value_of_branch)
        start = Curves.certain(recursion.lattice, recursion.slack)
        bound = worth(start, recursion.root, due)
        source = self._choices.branching.source
        self._stack = [
            _Node(bound, (), {source: _Arrival(self._choices.total, self._choices.second_total, start, bound)})
        ]

    @property
    def open_bound(self) -> float:
        """The most that a plan which has not been looked at can achieve; -1 if none is left that could matter."""
        return max((node.bound for node in self._stack if node.bound > self.to_beat), default=-1.0)

    def plans(self) -> Iterator[tuple[Levels, float]]:
        """Each with its chance, depth first. A node stays on the stack until it is done, in case time runs out."""
        while self._stack:
            node = self._stack[-1]
            children = []
            if node.bound > self.to_beat:
                if len(node.levels) == len(self._arcs):
                    yield dict(zip(self._arcs, node.levels)), node.bound
                else:
                    children = self._branch(node)
            self._stack[-1:] = children

    def _branch(self, node: _Node) -> list[_Node]:
        """A child for each level of the next arc that leaves enough for every path. The best comes last."""
        report("Searching the levels")
        self.nodes += 1
        choices = self._choices
        arc = self._arcs[len(node.levels)]
        start = choices.start(arc)
        end = choices.end(arc)

        others = dict(node.arrivals)
        here = others.pop(start)
        earlier = others.pop(end, None)
        if arc != choices.branching.leaving[start][-1]:
            others[start] = here._replace(
                bound=here.bound - worth(here.curve, self._if_taken(arc, here.left), self._due)
            )
        elsewhere = sum(arrival.bound for arrival in others.values())

        taking = here.curve.scaled(choices.probabilities[arc])
        delayed = taking.delayed([option.law for option in choices.options[arc]])
        children = []
        for level, option in enumerate(choices.options[arc]):
            left = here.left - option.need
            second_left = here.second_left - option.second_need
            if earlier:
                left = min(left, earlier.left)
                second_left = min(second_left, earlier.second_left)
            row = int(choices.row(end, left))
            if row < 0:
                break
            curve = next(delayed)
            if second_left < choices.second_reserves[end]:
                continue
            if earlier:
                curve = Curves.total([curve, earlier.curve])
            self.blurred |= curve.blurred
            arrival = _Arrival(
                left, second_left, curve, worth(curve, self._recursion.values[end].rows([row]), self._due)
            )
            children.append(_Node(elsewhere + arrival.bound, (*node.levels, level), others | {end: arrival}))
        return sorted(children, key=lambda child: child.bound - _THRIFT * child.levels[-1])

    def _value_of_branch(self, arc: int, left: int) -> Curves:
        return self._recursion.best(arc, np.array([left])).scaled(self._choices.probabilities[arc])

"""Branch and bound over the levels of one subnetwork.

The subnetwork becomes a layered graph of states (see `timing.discrete.layers`). Fixing levels layer by layer carries a
distribution over those states. What the rest can still achieve is at most what a planner who *saw* each state before
choosing could achieve, and one backward recursion tabulates that. The bound assumes nothing about how resource acts.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from ...model.progress import report
from ...timing.compiled import kernel
from ...timing.discrete.layers import layers
from ..request import Request
from .instance import MOST_TIES, TIE, Part
from .parallel import Option

_MOST_BOUNDS = 40_000_000  # entries in the table of bounds; its resource axis is coarsened to fit
_MOST_CELLS = 500  # along that axis


class _Node(NamedTuple):
    """The levels of the first layers, and the distribution over the states that they lead to."""

    bound: float
    levels: tuple[int, ...]
    spare: int
    mass: np.ndarray


class SearchTree:
    """Resource is counted above each activity's lowest level. The bounds count it in cells, rounded down."""

    def __init__(self, part: Part, due: int, budget: int, max_states: int) -> None:
        self.nodes = 0
        self._part = part
        self._layers = layers(part.network, part.durations, due, 4 * max_states)
        needs = [np.array(part.needs[layer.activity]) for layer in self._layers]
        self._extra = [own - own[0] for own in needs]
        self._cell = self._cell_size(budget - part.least)
        self._bounds = self._tabulate(budget - part.least)

    def best(self, request: Request, budget: int) -> tuple[list[Option], float]:
        """The best plans within `budget`, and a ceiling that is their probability unless time runs out."""
        plans: list[Option] = []
        best = -1.0
        stack = [_Node(1.0, (), budget - self._part.least, np.array([1.0, 0.0]))]
        while stack:
            if plans and request.out_of_time:
                break
            node = stack.pop()
            is_better = node.bound > best * (1 + TIE)
            is_wanted_tie = node.bound >= best * (1 - TIE) and best > 0 and len(plans) <= MOST_TIES
            if not is_better and not is_wanted_tie:
                continue
            if len(node.levels) < len(self._layers):
                stack += self._branch(node, best * (1 - TIE))
                continue
            if is_better:
                best = node.bound
                plans = []
            plans.append(self._option(node, budget))
        return plans, max([best, *(node.bound for node in stack)])

    def _branch(self, node: _Node, worthwhile: float) -> list[_Node]:
        """A child for each affordable level of the next layer whose bound is at least `worthwhile`.

        The best, and then the cheapest, comes last.
        """
        if self.nodes % 64 == 0:
            report("Searching the levels")
        self.nodes += 1
        depth = len(node.levels)
        layer = self._layers[depth]
        extra = self._extra[depth]
        chances = self._part.chances[layer.activity]
        masses, bounds = _children(node.mass, layer.onward, chances, extra, node.spare, self._cell, self._bounds[depth])
        children = [
            _Node(bound, (*node.levels, level), node.spare - int(extra[level]), masses[level])
            for level, bound in enumerate(bounds.tolist())
            if bound >= worthwhile
        ]
        if len(children) > 1:
            children.reverse()
            children.sort(key=lambda child: round(child.bound / (node.bound or 1), 12))
        return children

    def _option(self, leaf: _Node, budget: int) -> Option:
        by_activity = {layer.activity: level for layer, level in zip(self._layers, leaf.levels)}
        return Option(budget - leaf.spare, leaf.bound, tuple(by_activity[a] for a in range(len(by_activity))))

    def _cell_size(self, spare: int) -> int:
        states = sum(layer.size + 1 for layer in self._layers)
        cells = max(min(_MOST_BOUNDS // states, _MOST_CELLS), 1)
        unit = int(np.gcd.reduce(np.concatenate(self._extra))) or 1
        return unit * (spare // unit // cells + 1)

    def _tabulate(self, spare: int) -> list[np.ndarray]:
        """After each layer, the bound by cells of spare resource and by state."""
        on_time = np.append(np.ones(self._layers[-1].size), 0.0)
        bounds = [on_time[None]]
        for depth in reversed(range(1, len(self._layers))):
            report("Bounding what each choice can achieve")
            layer = self._layers[depth]
            cells = self._extra[depth] // self._cell
            width = min(len(bounds[-1]) + cells[-1], spare // self._cell + 1)
            bounds.append(_foresight(layer.onward, self._part.chances[layer.activity], cells, bounds[-1], width))
        return bounds[::-1]


@cache
def load_kernels() -> None:
    """Compile the kernels, or read them from the cache. That is no reason for a search to give up."""
    onward = np.zeros((1, 1), np.uint32)
    ones = np.ones((1, 1))
    free = np.zeros(1, np.int64)
    _foresight(onward, ones, free, ones, 1)
    _children(ones[0], onward, ones, free, 0, 1, ones)


@kernel
def _foresight(onward: np.ndarray, chances: np.ndarray, cells: np.ndarray, after: np.ndarray, width: int) -> np.ndarray:
    """bounds[resource, state] before a layer, from those after it. The last state is "too late"."""
    bounds = np.zeros((width, len(onward) + 1))
    for spare in range(width):
        for level in range(len(cells)):
            if cells[level] > spare:
                break
            later = after[min(spare - cells[level], len(after) - 1)]
            for state in range(len(onward)):
                value = 0.0
                for outcome in range(onward.shape[1]):
                    value += chances[level, outcome] * later[onward[state, outcome]]
                bounds[spare, state] = max(bounds[spare, state], value)
    return bounds


@kernel
def _children(
    mass: np.ndarray,
    onward: np.ndarray,
    chances: np.ndarray,
    extra: np.ndarray,
    spare: int,
    cell: int,
    after: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """For each affordable level, the distribution over the next states and its bound."""
    levels = np.count_nonzero(extra <= spare)
    masses = np.zeros((levels, after.shape[1]))
    bounds = np.zeros(levels)
    for state in range(len(onward)):
        if mass[state] > 0:
            for outcome in range(onward.shape[1]):
                for level in range(levels):
                    masses[level, onward[state, outcome]] += mass[state] * chances[level, outcome]
    for level in range(levels):
        later = after[min((spare - extra[level]) // cell, len(after) - 1)]
        for state in range(len(later)):
            bounds[level] += masses[level, state] * later[state]
    return masses, bounds

"""Where the nodes of a left-to-right diagram go."""

import random
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, pairwise

import numpy as np
from scipy.optimize import isotonic_regression

from ...model.caching import forgettable
from ...model.network import Network

Links = dict[int, list[int]]

_MOST_BENDS = 1500
_MOST_SHUFFLED = 80  # nodes and bends
_MOST_STRAIGHTENED = 400
_SWEEPS = 6
_TRIALS = 12


@dataclass(frozen=True)
class Layout:
    """Positions in the unit square. Each link's route bends once in every column that it crosses."""

    places: np.ndarray
    routes: dict[tuple[int, int], np.ndarray]
    columns: int
    rows: int


@forgettable
@lru_cache(maxsize=16)
def layered(network: Network, depths: tuple[int, ...] | None = None) -> Layout:
    """Columns by depth, each ordered by the mean height of its neighbours so that few links cross."""
    column = list(depths or [depth - 1 for depth in network.earliest_finish([1] * len(network))])
    links = [(a, b) for b, before in enumerate(network.predecessors) for a in before]
    bend = sum(column[b] - column[a] - 1 for a, b in links) <= _MOST_BENDS
    chains = {}
    left: Links = defaultdict(list)
    right: Links = defaultdict(list)
    for a, b in links:
        crossed = range(column[a] + 1, column[b]) if bend else range(0)
        chains[a, b] = nodes = [a, *range(len(column), len(column) + len(crossed)), b]
        column.extend(crossed)
        for first, second in pairwise(nodes):
            right[first].append(second)
            left[second].append(first)
    stacks: list[list[int]] = [[] for _ in range(max(column) + 1)]
    for node, depth in enumerate(column):
        stacks[depth].append(node)
    room = [1.0] * len(network) + [0.45] * (len(column) - len(network))
    rows = max(sum(room[node] for node in stack) for stack in stacks)
    height = _least_tangled(stacks, left, right, room)
    if depths is None and len(column) <= _MOST_STRAIGHTENED:
        _straighten(stacks, left, right, room, height, rows)
    places = np.column_stack([(np.array(column) + 0.5) / len(stacks), 0.5 - np.array(height) / rows])
    routes = {link: places[nodes] for link, nodes in chains.items()}
    return Layout(places[: len(network)], routes, len(stacks), int(np.ceil(rows)))


def _least_tangled(stacks: list[list[int]], left: Links, right: Links, room: list[float]) -> list[float]:
    """A small diagram is also tried from shuffled orders."""
    if len(room) > _MOST_SHUFFLED:
        return _untangled(stacks, left, right, room)
    shuffler = random.Random(0)
    shuffled = [[shuffler.sample(stack, len(stack)) for stack in stacks] for _ in range(_TRIALS)]
    heights = [_untangled(trial, left, right, room) for trial in [stacks, *shuffled]]
    return min(heights, key=lambda height: _crossings(stacks, right, height))


def _untangled(stacks: list[list[int]], left: Links, right: Links, room: list[float]) -> list[float]:
    """Each node's height, with every column centred."""
    height = [0.0] * len(room)
    for sweep in range(_SWEEPS + 1):
        neighbours = right if sweep % 2 else left
        for stack in stacks[:: -1 if sweep % 2 else 1]:
            stack.sort(key=lambda node: _mean_height(neighbours[node] or [node], height))
            edge = -sum(room[node] for node in stack) / 2
            for node in stack:
                height[node] = edge + room[node] / 2
                edge += room[node]
    return height


def _mean_height(nodes: list[int], height: list[float]) -> float:
    return sum(map(height.__getitem__, nodes)) / len(nodes)


def _crossings(stacks: list[list[int]], right: Links, height: list[float]) -> int:
    columns = ([(height[a], height[b]) for a in stack for b in right[a]] for stack in stacks)
    return sum((a - c) * (b - d) < 0 for links in columns for (a, b), (c, d) in combinations(links, 2))


def _straighten(
    stacks: list[list[int]], left: Links, right: Links, room: list[float], height: list[float], rows: float
) -> None:
    """Pull each node level with its neighbours, keeping the order and spacing of its column."""
    for stack in (stacks + stacks[::-1]) * 4:
        stack.sort(key=height.__getitem__)
        sizes = np.array([room[node] for node in stack])
        offsets = sizes.cumsum() - sizes / 2
        wanted = [_mean_height(left[node] + right[node] or [node], height) for node in stack]
        tops = np.clip(isotonic_regression(wanted - offsets).x, -rows / 2, rows / 2 - sizes.sum())
        for node, place in zip(stack, tops + offsets):
            height[node] = float(place)

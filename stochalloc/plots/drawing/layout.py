"""Where the nodes and labels of a left-to-right diagram go."""

import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, pairwise, product
from typing import Any

import numpy as np
from scipy.optimize import isotonic_regression

from ...model.network import Network
from .marks import Mark, Size, mark

Links = dict[int, list[int]]
Box = tuple[float, float, float, float]  # centre x, centre y, width, height, in pixels

_MOST_BENDS = 1500
_SWEEPS = 6
_TRIALS = 12


@dataclass(frozen=True)
class Layout:
    """Positions in the unit square. Each link's route bends once in every column that it crosses."""

    places: np.ndarray
    routes: dict[tuple[int, int], np.ndarray]
    columns: int
    rows: int


@lru_cache(maxsize=16)
def layered(network: Network, depths: tuple[int, ...] | None = None) -> Layout:
    """Columns by depth, each ordered by the mean height of its neighbours so that few links cross."""
    column = list(depths or [depth - 1 for depth in network.earliest_finish([1] * len(network))])
    links = [(a, b) for b, before in enumerate(network.predecessors) for a in before]
    bend = sum(column[b] - column[a] - 1 for a, b in links) <= _MOST_BENDS
    chains, left, right = {}, defaultdict(list), defaultdict(list)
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
    rows, shuffler = max(sum(room[node] for node in stack) for stack in stacks), random.Random(0)
    trials = [stacks] + [[shuffler.sample(s, len(s)) for s in stacks] for _ in range(_TRIALS * (len(column) <= 80))]
    height = min((_untangled(trial, left, right, room) for trial in trials), key=lambda h: _crossings(stacks, right, h))
    if depths is None and len(column) <= 400:
        _straighten(stacks, left, right, room, height, rows)
    places = np.column_stack([(np.array(column) + 0.5) / len(stacks), 0.5 - np.array(height) / rows])
    routes = {link: places[nodes] for link, nodes in chains.items()}
    return Layout(places[: len(network)], routes, len(stacks), int(np.ceil(rows)))


def _untangled(stacks: list[list[int]], left: Links, right: Links, room: list[float]) -> list[float]:
    """Each node's height, with every column centred."""
    height = [0.0] * len(room)
    for sweep in range(_SWEEPS + 1):
        neighbours = right if sweep % 2 else left
        for stack in stacks[:: -1 if sweep % 2 else 1]:
            stack.sort(key=lambda node: _mean_height(neighbours[node] or [node], height))
            edge = -sum(room[node] for node in stack) / 2
            for node in stack:
                height[node], edge = edge + room[node] / 2, edge + room[node]
    return height


def _mean_height(nodes: list[int], height: list[float]) -> float:
    return sum(map(height.__getitem__, nodes)) / len(nodes)


def _crossings(stacks: list[list[int]], right: Links, height: list[float]) -> int:
    if len(height) > 80:
        return 0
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


def arrowheads(
    routes: list[np.ndarray],
    size: Size,
    clearances: Sequence[Any],
    colors: list[str] | str = "muted",
    head: int = 8,
    zoom: float = 1,
) -> Mark:
    """A head on each route, where it meets the box (width, height) around its last point, at that `zoom`."""
    ends = np.array([route[-2:] for route in routes]).reshape(-1, 2, 2)
    start, run = ends[:, 0], ends[:, 1] - ends[:, 0]
    pixels = run * size * zoom
    with np.errstate(divide="ignore"):
        inside = (np.reshape(clearances, (-1, 2)) / 2 + 1) / np.abs(pixels)
    back = inside.min(axis=1) + 0.6 * head / np.hypot(*pixels.T)
    x, y = (start + run * np.maximum(1 - back, 0.5)[:, None]).T
    angle = np.arctan2(pixels[:, 1], pixels[:, 0]) - np.pi / 2
    return mark(
        "scatter", x=x, y=y, angle=angle, marker="triangle", size=head, fill_color=colors, line_color=None, zoom=zoom
    )


def lines(routes: list[np.ndarray]) -> dict[str, list[list[float]]]:
    """Routes as the data of a multi_line mark."""
    return {"xs": [route[:, 0].tolist() for route in routes], "ys": [route[:, 1].tolist() for route in routes]}


def free_spot(route: np.ndarray, width: float, size: Size, taken: list[Box]) -> np.ndarray | None:
    """Take a point on or beside a straight route where a label overlaps nothing, if there is one."""
    level = abs(route[-1, 1] - route[0, 1]) * size[1] < 25
    for lift, share in product((0, 9, -9, 17, -17) if level else (0,), (0.47, 0.38, 0.58, 0.3, 0.66, 0.24)):
        spot = route[0] + share * (route[-1] - route[0]) + (0, lift / size[1])
        x, y = spot * size
        if all(abs(x - bx) * 2 >= width + w or abs(y - by) * 2 >= 13 + h for bx, by, w, h in taken):
            taken.append((x, y, width, 13))
            return spot
    return None

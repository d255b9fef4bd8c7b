"""`equations.cost_to_go` again, several times faster, for a large project in which every activity takes work / x.

States with equally many finished phases do not lead to each other. A *tile* is eight such states that also have
equally many ways out, so the processor can solve their equations side by side. A short tile repeats its last state.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...timing.compiled import aligned, kernel, remembered
from ...timing.lanes import WIDTH, any_above, clip, gather, load, spread, store
from ...timing.markov.chain import Chain
from ...timing.markov.sweeps import depths
from .controls import Controls
from .equations import MOST_ROUNDS, WIDEST

Array = np.ndarray


class Tiles(NamedTuple):
    """Tile t has the states `states[t]`, and the rows `first[t]` to `first[t + 1]` of `target`, `step` and `simple`.

    Each row is one way out of each of its states. `simple` has the first three entries of `Controls.simple` for each.
    """

    states: Array
    first: Array
    target: Array
    step: Array
    simple: Array


class Reordered(NamedTuple):
    """A chain whose states are sorted by their finished phases and their ways out, with the former place of each."""

    chain: Chain
    order: Array


@remembered
def reordered(chain: Chain) -> Reordered:
    """In this order the states of a tile, and those that they lead to, lie close together in memory."""
    order = np.argsort(_kinds(chain), kind="stable")
    ways = np.diff(chain.first)[order]
    first = np.append(0, ways.cumsum(dtype=int))
    moves = np.arange(first[-1]) + np.repeat(chain.first[order] - first[:-1], ways)
    target = np.argsort(order).astype(np.uint32)[chain.target[moves]]
    return Reordered(replace(chain, first=first.astype(np.uint32), target=target, step=chain.step[moves]), order)


def tiles(chain: Chain, controls: Controls) -> Tiles:
    """Of a reordered chain."""
    layout = _layout(chain)
    simple = aligned(len(layout.step), 3, WIDTH)
    _fill(controls.simple, layout.step, simple)
    return layout._replace(simple=simple)


@remembered
def _layout(chain: Chain) -> Tiles:
    kinds = _kinds(chain)[:-1]  # the absorbing state needs no tile
    starts = np.flatnonzero((np.arange(len(kinds)) - np.searchsorted(kinds, kinds)) % WIDTH == 0)
    lasts = np.append(starts[1:], len(kinds)) - 1
    states = np.minimum(starts[:, None] + np.arange(WIDTH), lasts[:, None]).astype(np.uint32)
    ways = np.diff(chain.first)[starts]
    first = np.append(0, ways.cumsum(dtype=int))
    way = np.arange(first[-1]) - np.repeat(first[:-1], ways)
    moves = np.repeat(chain.first[states], ways, axis=0) + way[:, None]
    return Tiles(states, first, chain.target[moves], chain.step[moves], np.empty(0))


def _kinds(chain: Chain) -> Array:
    return depths(chain.first, chain.target).astype(int) * WIDEST + np.diff(chain.first)


@kernel
def _fill(by_step: Array, step: Array, simple: Array) -> None:
    for row in range(len(step)):
        for entry in range(3):
            for lane in range(WIDTH):
                simple[row, entry, lane] = by_step[step[row, lane], entry]


@kernel
def cost_to_go(tiles: Tiles, price: float, inertia: float, known: Array, value: Array, precision: float) -> None:
    """As in `equations`, but the states of a tile take Newton's rounds together."""
    states, first, target, _, simple = tiles
    onwards = np.empty(WIDEST * WIDTH)
    solved = np.empty(WIDTH)
    value[-1] = 0.0
    for tile in range(len(states) - 1, -1, -1):
        for row in range(first[tile], first[tile + 1]):
            store(onwards, row - first[tile], gather(value, target, row))
        base = spread(price) + spread(inertia) * gather(known, states, tile)
        here = gather(value, states, tile)
        for _ in range(MOST_ROUNDS):
            paid = base
            leaving = spread(inertia)
            for row in range(first[tile], first[tile + 1]):
                onward = load(onwards, row - first[tile])
                speed = load(simple, 3 * row)
                x = clip(spread(0.5) * speed * (here - onward), load(simple, 3 * row + 1), load(simple, 3 * row + 2))
                paid = paid + x * (x + speed * onward)
                leaving = leaving + speed * x
            change = paid / leaving - here
            here = paid / leaving
            if not any_above(change * change, spread(precision * precision) * here * here):
                break
        store(solved, 0, here)
        for lane in range(WIDTH):
            value[states[tile, lane]] = solved[lane]

"""Bounds for the search over priced levels: what a planner who saw each state before choosing could achieve.

    B(state, resource left, money left) = min over levels of (charge + E[B(next state, what is then left)])

Amounts are counted in cells and rounded down, which can only make a bound more hopeful.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....model.progress import report
from ....timing.compiled import kernel
from ....timing.discrete.layers import Layer

Array = np.ndarray

NO_WAY = 1e300


class Axis(NamedTuple):
    """A limit as a table sees it. `extra[layer][level]` is what a level uses above its activity's least, in ticks."""

    extra: list[Array]
    cell: int
    width: int

    @classmethod
    def of(cls, extra: list[Array], spare: int, most_cells: int) -> "Axis":
        unit = int(np.gcd.reduce(np.concatenate(extra))) or 1
        cell = unit * (spare // unit // max(most_cells, 1) + 1)
        return cls(extra, cell, spare // cell + 1)


def tabulated(
    layers: Sequence[Layer], chances: Sequence[Array], charges: Sequence[Array], axes: tuple[Axis, Axis], at_end: Array
) -> list[Array]:
    """After each layer, the bound by cells of resource, by cells of money and by state."""
    resource, money = axes
    tables = [np.tile(at_end, (resource.width, money.width, 1))]
    for depth in reversed(range(1, len(layers))):
        report("Bounding what each choice can achieve")
        cells = np.column_stack([axis.extra[depth] // axis.cell for axis in axes])
        tables.append(_before(layers[depth].onward, chances[depth], charges[depth], cells, tables[-1]))
    return tables[::-1]


@kernel
def _before(onward: Array, chances: Array, charges: Array, cells: Array, after: Array) -> Array:
    """The last state is "too late". `NO_WAY` stands where no level can be paid for."""
    states = len(onward)
    bounds = np.full((after.shape[0], after.shape[1], states + 1), NO_WAY)
    for resource in range(after.shape[0]):
        for money in range(after.shape[1]):
            best = bounds[resource, money]
            for level in range(len(cells)):
                if cells[level, 0] > resource or cells[level, 1] > money:
                    continue
                later = after[resource - cells[level, 0], money - cells[level, 1]]
                if later[0] == NO_WAY:
                    continue
                best[states] = min(best[states], charges[level] + later[-1])
                for state in range(states):
                    value = charges[level]
                    for outcome in range(onward.shape[1]):
                        value += chances[level, outcome] * later[onward[state, outcome]]
                    best[state] = min(best[state], value)
    return bounds


@kernel
def carried(mass: Array, onward: Array, chances: Array, size: int) -> Array:
    """For each level, the distribution over the states of the next layer."""
    masses = np.zeros((len(chances), size + 1))
    masses[:, size] = mass[-1]
    for state in range(len(onward)):
        for outcome in range(onward.shape[1]):
            for level in range(len(chances)):
                masses[level, onward[state, outcome]] += mass[state] * chances[level, outcome]
    return masses

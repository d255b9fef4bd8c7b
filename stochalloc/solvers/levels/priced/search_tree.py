"""Branch and bound over priced levels with discrete durations.

Levels are fixed layer by layer, which carries a distribution over the states of `timing.discrete`. A node's bound is
the mean of a table from `bounds` under that distribution. Under a deadline, a second table says how much more money it
takes at the least to reach the confidence.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....model.linear_objective import COST, MEAN, ONE, SCORE, TARDINESS, LinearObjective, confidence_of
from ....model.progress import report
from ....model.values import TOLERANCE
from ....timing.discrete.endings import endings
from ....timing.discrete.layers import layers
from ...budget import both_budgets
from ..instance import TIE, Instance
from .bounds import NO_WAY, Axis, carried, tabulated

Array = np.ndarray

_MOST_ENTRIES = 2_000_000  # of a table, unless it has only one cell
_MOST_RESOURCE_CELLS = 32
_MOST_MONEY_CELLS = 400
_MOST_STATES = 300_000  # with more, a search would seldom end


class Found(NamedTuple):
    """The best levels, if any keep to the limits. No plan's value is below `bound`."""

    levels: list[int] | None
    value: float
    bound: float
    nodes: int


class _Node(NamedTuple):
    bound: float
    levels: tuple[int, ...]
    resource: int  # what is left, in ticks, once every later activity has its least
    money: int
    spent: float
    mass: Array


class PricedTree:
    """It minimises. A chance of being on time counts as its negative."""

    def __init__(self, instance: Instance, objective: LinearObjective) -> None:
        self._request = instance.request
        self._objective = objective
        self._confidence = confidence_of(objective)
        part = instance.part(list(instance.model.network.order))
        most_states = min(self._request.engine.max_states, _MOST_STATES)
        if objective.uses(MEAN) or objective.uses(TARDINESS):
            self._layers, ticks = endings(part.network, part.durations, most_states)
        else:  # only whether it is on time matters, which takes fewer states
            self._layers = layers(part.network, part.durations, instance.due, most_states)
            ticks = np.zeros(self._layers[-1].size, np.int64)
        self._is_on_time = np.append(ticks <= instance.due, False)
        self._times = instance.clock.amount(np.append(ticks, 0))
        self._activities = [part.activities[layer.activity] for layer in self._layers]
        self._chances = [part.chances[layer.activity] for layer in self._layers]
        self._costs = [np.array(instance.model.costs[activity]) for activity in self._activities]
        self._budgets = both_budgets(instance.project)
        self._tabulate()

    def best(self) -> Found:
        resource, money = (budget.total - budget.least for budget in self._budgets)
        stack = [_Node(-np.inf, (), resource, money, 0.0, np.array([1.0, 0.0]))]
        best = None
        to_beat = NO_WAY / 2
        nodes = 0
        while stack and not self._request.out_of_time:
            node = stack.pop()
            if node.bound >= to_beat:
                continue
            if len(node.levels) == len(self._layers):
                best = node
                to_beat = node.bound - TIE * abs(node.bound)
                continue
            if nodes % 64 == 0:
                report("Searching the levels")
            nodes += 1
            stack += self._children(node)
        value = best.bound if best else np.inf
        bound = min([value, *(node.bound for node in stack if node.bound < to_beat)])
        levels = best and [level for _, level in sorted(zip(self._activities, best.levels))]
        return Found(levels, value, bound, nodes)

    def _children(self, node: _Node) -> list[_Node]:
        """One for each level of the next layer that can be paid for. The best, and then the cheapest, comes last."""
        depth = len(node.levels)
        layer = self._layers[depth]
        children = []
        for level, mass in enumerate(carried(node.mass, layer.onward, self._chances[depth], layer.size)):
            resource = node.resource - int(self._extra[0][depth][level])
            money = node.money - int(self._extra[1][depth][level])
            if resource >= 0 and money >= 0:
                child = _Node(0, (*node.levels, level), resource, money, node.spent + self._costs[depth][level], mass)
                children.append(child._replace(bound=self._bound(child, depth)))
        return sorted(children, key=lambda child: (float(f"{child.bound:.12g}"), child.spent), reverse=True)

    def _bound(self, node: _Node, depth: int) -> float:
        resource, money = self._cells(self._axes, node)
        bound = max(
            line[COST] * node.spent + tables[depth][resource, money] @ node.mass for line, tables in self._values
        )
        if not self._confidence:
            return bound
        resource, money = self._cells(self._chance_axes, node)
        chances = -self._chance[depth][resource, : money + 1] @ node.mass
        enough = np.flatnonzero(chances >= self._confidence * (1 - TOLERANCE))
        if not len(enough):
            return np.inf
        more = self._budgets[1].ticks.amount(int(enough[0]) * self._chance_axes[1].cell)
        least_cost = node.spent + self._least_onward[depth] + more
        of_time = self._time_cost[depth][self._cells(self._axes, node)] @ node.mass
        return max(bound, self._objective.base[COST] * least_cost + of_time)

    def _cells(self, axes: Sequence[Axis], node: _Node) -> tuple[int, int]:
        return node.resource // axes[0].cell, node.money // axes[1].cell

    def _tabulate(self) -> None:
        """With an excess, the objective is the larger of two lines, and each has its table."""
        objective = self._objective
        needs = [[np.array(budget.needs[activity]) for activity in self._activities] for budget in self._budgets]
        self._extra = [[own - own.min() for own in each] for each in needs]
        self._axes = self._axes_for(with_money=self._budgets[1].can_bind)
        lines = [objective.base] if objective.excess is None else [objective.base, objective.base + objective.excess]
        self._values = [(line, self._table(self._axes, line[COST], self._at_end(line))) for line in lines]
        if self._confidence:
            self._chance_axes = self._axes_for(with_money=True)
            self._chance = self._table(self._chance_axes, 0, -1.0 * self._is_on_time)
            self._time_cost = self._table(self._axes, 0, self._at_end(objective.base))
            self._least_onward = np.cumsum([0, *(own.min() for own in self._costs[:0:-1])])[::-1]

    def _table(self, axes: tuple[Axis, Axis], of_cost: float, at_end: Array) -> list[Array]:
        return tabulated(self._layers, self._chances, [of_cost * own for own in self._costs], axes, at_end)

    def _at_end(self, line: Array) -> Array:
        """What each completion time adds to a line."""
        lateness = np.where(self._is_on_time, 0, self._times - self._objective.due_date)
        return line[MEAN] * self._times + line[TARDINESS] * lateness - line[SCORE] * self._is_on_time + line[ONE]

    def _axes_for(self, with_money: bool) -> tuple[Axis, Axis]:
        """A limit that does not matter gets a single cell."""
        cells = _MOST_ENTRIES // sum(layer.size + 1 for layer in self._layers)
        spare = [budget.total - budget.least for budget in self._budgets]
        for_resource = min(int(cells**0.5) if with_money else cells, _MOST_RESOURCE_CELLS)
        resource = Axis.of(self._extra[0], spare[0], for_resource if self._budgets[0].can_bind else 1)
        for_money = min(cells // resource.width, _MOST_MONEY_CELLS)
        return resource, Axis.of(self._extra[1], spare[1], for_money if with_money else 1)

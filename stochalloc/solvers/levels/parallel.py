"""The parallel recursion (equations 2 and 3): sharing the resource between independent subnetworks.

    W_j(R) = max over s of F_j(s) W_(j+1)(R - s)

Each W_j is a staircase, and is kept as its steps.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ...model.progress import report
from ..plan import Plan
from .instance import MOST_TIES, TIE, Instance, Part
from .trace import Subnetwork, Table

_MOST_CELLS = 20_000  # of a table that is kept


class Option(NamedTuple):
    """One way to run a subnetwork: the resource it uses, its on-time probability and each activity's level."""

    used: int
    chance: float
    levels: tuple[int, ...] = ()


def staircase(options: Sequence[Option]) -> list[Option]:
    """The options that beat every cheaper one."""
    steps: list[Option] = []
    for option in sorted(options, key=lambda o: (o.used, -o.chance)):
        if not steps or option.chance > steps[-1].chance * (1 + TIE):
            steps.append(option)
    return steps


class Sharing:
    """`options` holds each subnetwork's choices, among them its cheapest."""

    def __init__(self, options: Sequence[Sequence[Option]], total: int) -> None:
        self.options, self.total = [sorted(set(choices)) for choices in options], total
        self._stages = [[Option(0, 1.0)]]
        for choices in reversed(self.options):
            report("Sharing the resource between subnetworks")
            pairs = ((a, b) for a in staircase(choices) for b in self._stages[0] if a.used + b.used <= total)
            self._stages.insert(0, staircase([Option(a.used + b.used, a.chance * b.chance) for a, b in pairs]))
        self.best = self._stages[0][-1].chance

    def value(self, stage: int, resource: int) -> float:
        """W at a stage, or NaN if the resource does not cover the rest."""
        steps = self._stages[stage]
        position = bisect_right(steps, resource, key=lambda step: step.used)
        return steps[position - 1].chance if position else np.nan

    def optima(self) -> Iterator[list[Option]]:
        """Each best way to share, starting with one that uses the least resource."""
        cheapest = next(self._within(self._stages[0][-1].used))
        yield cheapest
        if self.best > 0:
            yield from (other for other in self._within(self.total) if other != cheapest)

    def _within(self, total: int) -> Iterator[list[Option]]:
        stack: list[tuple[list[Option], int, float]] = [([], total, 1.0)]
        while stack:
            chosen, left, chance = stack.pop()
            if (stage := len(chosen)) == len(self.options):
                yield chosen
                continue
            for option in reversed(self.options[stage]):
                if chance * option.chance * self.value(stage + 1, left - option.used) >= self.best * (1 - 2 * TIE):
                    stack.append(([*chosen, option], left - option.used, chance * option.chance))

    def tables(self, instance: Instance) -> tuple[Table, ...]:
        """For each stage, the value of every share at every amount that may be left by then."""
        tables, amounts, amount = [], [self.total], instance.budget.ticks.amount
        for stage, (part, choices) in enumerate(zip(instance.parts, self.options)):
            steps = staircase(choices)
            if len(amounts) * len(steps) > _MOST_CELLS:
                break
            values = np.array([[o.chance * self.value(stage + 1, left - o.used) for o in steps] for left in amounts])
            names = "resource left", "resource given"
            shares = np.array([option.used for option in steps])
            title = f"Subnetwork {', '.join(part.ids)}"
            tables.append(Table.of(title, names, amount(np.array(amounts)), amount(shares), values))
            amounts = np.unique(np.subtract.outer(amounts, shares)[~np.isnan(values)]).tolist()
        return tuple(tables)


def best_found(instance: Instance, parts: Sequence[Part], sharing: Sharing, message: str, **fields: Any) -> Plan:
    """The best fixed plan and its ties."""
    plans = [
        instance.budget.amounts({a: level for p, o in zip(parts, chosen) for a, level in zip(p.activities, o.levels)})
        for chosen in islice(sharing.optima(), MOST_TIES + 1)
    ]
    if sharing.best == 0 and fields.get("converged", True):
        message = "No allocation within the total resource can meet the due date."
    return instance.request.answer(plans[0], min(sharing.best, 1.0), message, ties=tuple(plans[1:]), **fields)


def described(instance: Instance, part: Part, options: Sequence[Option], **fields: tuple) -> Subnetwork:
    """A subnetwork's entry in a trace."""
    amount = instance.budget.ticks.amount
    best = tuple(
        (amount(o.used), o.chance, tuple(amount(needs[level]) for needs, level in zip(part.needs, o.levels)))
        for o in staircase(options)
    )
    return Subnetwork(part.ids, best=best, **fields)

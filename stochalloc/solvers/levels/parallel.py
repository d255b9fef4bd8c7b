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
from .instance import MOST_TIES, NO_PLAN_IN_TIME, TIE, Instance, Part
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
    for option in sorted(options, key=lambda option: (option.used, -option.chance)):
        if not steps or option.chance > steps[-1].chance * (1 + TIE):
            steps.append(option)
    return steps


class Sharing:
    """`options` holds each subnetwork's choices, among them its cheapest. `best` is W_1(total)."""

    def __init__(self, options: Sequence[Sequence[Option]], total: int) -> None:
        self.options = [sorted(set(choices)) for choices in options]
        self.total = total
        self._stages = [[Option(0, 1.0)]]
        for choices in reversed(self.options):
            report("Sharing the resource between subnetworks")
            together = [
                Option(own.used + rest.used, own.chance * rest.chance)
                for own in staircase(choices)
                for rest in self._stages[0]
                if own.used + rest.used <= total
            ]
            self._stages.insert(0, staircase(together))
        self.best = self._stages[0][-1].chance

    def value(self, stage: int, resource: int) -> float:
        """W at a stage, or NaN if the resource does not cover the rest."""
        steps = self._stages[stage]
        position = bisect_right(steps, resource, key=lambda step: step.used)
        return steps[position - 1].chance if position else np.nan

    def optima(self) -> Iterator[list[Option]]:
        """Each best way to share, starting with one that uses the least resource."""
        cheapest = next(self._optima_within(self._stages[0][-1].used))
        yield cheapest
        if self.best > 0:
            yield from (other for other in self._optima_within(self.total) if other != cheapest)

    def _optima_within(self, total: int) -> Iterator[list[Option]]:
        stack: list[tuple[list[Option], int, float]] = [([], total, 1.0)]
        while stack:
            chosen, left, chance = stack.pop()
            stage = len(chosen)
            if stage == len(self.options):
                yield chosen
                continue
            for option in reversed(self.options[stage]):
                attainable = chance * option.chance * self.value(stage + 1, left - option.used)
                if attainable >= self.best * (1 - 2 * TIE):
                    stack.append(([*chosen, option], left - option.used, chance * option.chance))

    def tables(self, instance: Instance) -> tuple[Table, ...]:
        """For each stage, the value of every share at every amount that may be left by then."""
        amount = instance.budget.ticks.amount
        tables = []
        lefts = np.array([self.total])
        for stage, (part, choices) in enumerate(zip(instance.parts, self.options)):
            steps = staircase(choices)
            if len(lefts) * len(steps) > _MOST_CELLS:
                break
            shares = np.array([step.used for step in steps])
            values = np.array(
                [[step.chance * self.value(stage + 1, left - step.used) for step in steps] for left in lefts.tolist()]
            )
            title = f"Subnetwork {', '.join(part.ids)}"
            tables.append(Table.of(title, ("resource left", "resource given"), amount(lefts), amount(shares), values))
            lefts = np.unique(np.subtract.outer(lefts, shares)[~np.isnan(values)])
        return tuple(tables)


def best_found(instance: Instance, parts: Sequence[Part], sharing: Sharing, message: str, **fields: Any) -> Plan:
    """The best fixed plan and its ties."""
    plans = []
    for chosen in islice(sharing.optima(), MOST_TIES + 1):
        levels: dict[int, int] = {}
        for part, option in zip(parts, chosen):
            levels.update(zip(part.activities, option.levels))
        plans.append(instance.budget.amounts(levels))
    if sharing.best == 0 and fields["converged"]:
        message = NO_PLAN_IN_TIME
    return instance.request.answer(plans[0], min(sharing.best, 1.0), message, ties=tuple(plans[1:]), **fields)


def described(instance: Instance, part: Part, options: Sequence[Option], **fields: tuple) -> Subnetwork:
    """A subnetwork's entry in a trace."""
    budget = instance.budget
    best = []
    for step in staircase(options):
        amounts = tuple(budget.resources[activity][level] for activity, level in zip(part.activities, step.levels))
        best.append((budget.ticks.amount(step.used), step.chance, amounts))
    return Subnetwork(part.ids, best=tuple(best), **fields)

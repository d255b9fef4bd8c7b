"""The parallel recursion (equations 2 and 3): sharing the resource between independent subnetworks.

    W_j(R) = max over s of F_j(s) W_(j+1)(R - s)

Each W_j is a staircase, and is kept as its steps.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ...model.progress import report
from ..budget import NO_PLAN_IN_TIME
from ..plan import Plan
from .instance import MOST_TIES, TIE, Instance, Part
from .trace import Subnetwork, Table

_MOST_CELLS = 20_000  # of a table that is kept


class Option(NamedTuple):
    """One way to run a subnetwork: the resource it uses, its on-time probability and each activity's level."""

    used: int
    chance: float
    levels: tuple[int, ...] = ()


class _Steps(NamedTuple):
    """Options or the steps of a staircase, as arrays."""

    used: np.ndarray
    chance: np.ndarray


def staircase(options: Sequence[Option]) -> list[Option]:
    """The options that beat every cheaper one."""
    return [options[k] for k in _rising(*_arrays(options))]


def _arrays(options: Sequence[Option]) -> _Steps:
    return _Steps(np.array([own.used for own in options], np.int64), np.array([own.chance for own in options], float))


def _steps(used: np.ndarray, chance: np.ndarray) -> _Steps:
    rising = _rising(used, chance)
    return _Steps(used[rising], chance[rising])


def _rising(used: np.ndarray, chance: np.ndarray) -> list[int]:
    """The positions of the steps of the staircase."""
    order = np.lexsort((-chance, used))
    best_before = np.maximum.accumulate(np.append(-1.0, chance[order]))[:-1]
    records = order[chance[order] > best_before]
    steps = []
    to_beat = -1.0
    for position, record in zip(records.tolist(), chance[records].tolist()):
        if record > to_beat:
            steps.append(position)
            to_beat = record * (1 + TIE)
    return steps


class Sharing:
    """`options` holds each subnetwork's choices, among them its cheapest. `best` is W_1(total)."""

    def __init__(self, options: Sequence[Sequence[Option]], total: int) -> None:
        self.options = [sorted(set(choices)) for choices in options]
        self.total = total
        self._arrays = [_arrays(choices) for choices in self.options]
        self._stages = [_arrays([Option(0, 1.0)])]
        reserve = sum(choices[0].used for choices in self.options)  # for the subnetworks still to come
        for choices in reversed(self._arrays):
            report("Sharing the resource between subnetworks")
            own = _steps(*choices)
            rest = self._stages[0]
            used = np.add.outer(own.used, rest.used)
            chance = np.outer(own.chance, rest.chance)
            reserve -= int(own.used[0])
            fits = used <= total - reserve
            self._stages.insert(0, _steps(used[fits], chance[fits]))
        self.best = float(self._stages[0].chance[-1])

    def value(self, stage: int, resource: np.ndarray) -> np.ndarray:
        """W at a stage, or NaN where the resource does not cover the rest."""
        steps = self._stages[stage]
        position = np.searchsorted(steps.used, resource, side="right")
        return np.where(position > 0, steps.chance[position - 1], np.nan)

    def optima(self) -> Iterator[list[Option]]:
        """Each best way to share, starting with one that uses the least resource."""
        cheapest = next(self._optima_within(int(self._stages[0].used[-1])))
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
            own = self._arrays[stage]
            attainable = chance * own.chance * self.value(stage + 1, left - own.used)
            for k in np.flatnonzero(attainable >= self.best * (1 - 2 * TIE))[::-1]:
                option = self.options[stage][k]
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
            shares, chances = _arrays(steps)
            values = chances * self.value(stage + 1, np.subtract.outer(lefts, shares))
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

"""An alternative network in the form that its methods work on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...model.caching import cached_property
from ...model.errors import TooLargeError
from ...model.kinds import AlternativeModel
from ...model.kinds.branching import Branching
from ...model.laws import Law
from ...model.progress import report
from ...model.project import Project
from ..budget import Budget

Levels = dict[int, int]  # the position of each arc's option

_MOST_AMOUNTS = 20_000


class Option(NamedTuple):
    """A level: what it needs of the limit in ticks, the law of its duration, and its place among the arc's levels."""

    need: int
    law: Law
    position: int
    second_need: int = 0


@dataclass(frozen=True)
class Choices:
    """What can be chosen on each arc, from the least need up, and how much each arc counts.

    The recursion knows only the `total` of one limit. The search for a fixed plan keeps to a `second_total` too.
    """

    branching: Branching
    options: list[list[Option]]
    probabilities: list[float]
    total: int
    due_date: float
    second_total: int = 0

    @classmethod
    def of(cls, project: Project, budget: Budget, second: Budget | None = None) -> "Choices":
        model = AlternativeModel.of(project)
        options = []
        for arc, levels in enumerate(model.levels):
            own = [
                Option(budget.needs[arc][k], level.duration, k, second.needs[arc][k] if second else 0)
                for k, level in enumerate(levels)
            ]
            options.append(sorted(own, key=lambda option: option.need))
        branching = model.branching
        second_total = second.total if second else 0
        return cls(branching, options, branching.probabilities, budget.total, project.due_date or 0, second_total)

    @cached_property
    def second_reserves(self) -> dict[str, int]:
        """How much of the second limit must be left at each node, for every path onward."""
        return self.dearest_onward([min(option.second_need for option in own) for own in self.options])

    def keeps_second_limit(self, levels: Levels) -> bool:
        needs = [own[levels[arc]].second_need for arc, own in enumerate(self.options)]
        return self.dearest_onward(needs)[self.branching.source] <= self.second_total

    def start(self, arc: int) -> str:
        return self.branching.arcs[arc][0]

    def end(self, arc: int) -> str:
        return self.branching.arcs[arc][1]

    @cached_property
    def laws(self) -> set[Law]:
        return {option.law for own in self.options for option in own}

    @cached_property
    def resources(self) -> dict[str, np.ndarray]:
        """The amounts that can be left at each node: from enough for every path onward, to all that could be used."""
        least = self.dearest_onward([own[0].need for own in self.options])
        most = self.dearest_onward([own[-1].need for own in self.options])
        found = {node: np.array([need]) for node, need in least.items()}
        found[self.branching.source] = np.array([self.total])
        for node, arcs in self.branching.leaving.items():
            report("Finding the amounts that can be left")
            for arc in arcs:
                end = self.end(arc)
                left = np.subtract.outer(found[node], [option.need for option in self.options[arc]])
                useful = np.minimum(left[left >= least[end]], most[end])
                found[end] = np.union1d(found[end], useful)
                if len(found[end]) > _MOST_AMOUNTS:
                    raise too_many_amounts()
        return found

    def row(self, node: str, left: np.ndarray | int) -> np.ndarray:
        """Which of those amounts applies with `left`; -1 if it is not enough."""
        return np.searchsorted(self.resources[node], left, side="right") - 1

    def dearest_onward(self, prices: list[int]) -> dict[str, int]:
        """From each node, the largest sum of the arcs' prices along a path."""
        onward: dict[str, int] = {}
        for node, arcs in reversed(self.branching.leaving.items()):
            onward[node] = max((prices[arc] + onward[self.end(arc)] for arc in arcs), default=0)
        return onward

    def along(self, path: tuple[int, ...], fixed: Mapping[int, int]) -> "Choices":
        """The problem in which only `path` counts, `fixed` levels stay, and every other arc has its lowest level."""
        options = []
        for arc, own in enumerate(self.options):
            is_free = arc in path and arc not in fixed
            options.append(own if is_free else [own[fixed.get(arc, 0)]])
        return replace(self, options=options, probabilities=[float(arc in path) for arc in range(len(options))])


def too_many_amounts() -> TooLargeError:
    return TooLargeError(
        "Too many different amounts of resource can be left along the way. Round the resource levels to fewer digits."
    )

"""The limits on a choice of levels, in whole ticks, so that each is met or missed exactly."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..model.errors import InfeasibleError, MethodError
from ..model.kinds import LevelsModel
from ..model.objectives import objective_of
from ..model.project import Project
from ..model.ticks import Ticks

NO_PLAN_IN_TIME = "No allocation within the total resource can meet the due date."


class Budget:
    """Of resource or, with the `limit` "budget", of money.

    `needs[a][l]` is what activity a uses at its l-th level. `total` lies between the `least` and `most` of use.
    """

    def __init__(self, project: Project, limit: str = "total_resource") -> None:
        self._model = LevelsModel.of(project)
        self.resources = [[level.resource for level in own] for own in self._model.levels]
        amounts = self._model.costs if limit == "budget" else self.resources
        self.ticks = Ticks((amount for own in amounts for amount in own), len(amounts))
        self.needs: list[list[int]] = [self.ticks.of(own).tolist() for own in amounts]
        self.least = self.used([own.index(min(own)) for own in self.needs])
        self.most = self.used([own.index(max(own)) for own in self.needs])
        given = getattr(project, limit)
        self.total = self.most if given is None else max(min(self.ticks.within(given), self.most), self.least)

    @property
    def can_bind(self) -> bool:
        return self.total < self.most

    def used(self, levels: Sequence[int]) -> int:
        """What these levels count against the total: their sum or, with branches, the dearest path."""
        needs = [own[level] for own, level in zip(self.needs, levels)]
        if self._model.has_branches:
            return max(self._model.network.earliest_finish(needs))
        return sum(needs)

    def excess(self, levels: Sequence[int]) -> float:
        """How far these levels are over the total, as a share of it."""
        return max(self.used(levels) - self.total, 0) / (self.total or 1)

    def amounts(self, choices: Mapping[int, int]) -> np.ndarray:
        """The allocation with these levels, by position, and the lowest level everywhere else."""
        return np.array([own[choices.get(activity, 0)] for activity, own in enumerate(self.resources)])


def both_budgets(project: Project) -> tuple[Budget, Budget]:
    return Budget(project), Budget(project, "budget")


def beyond_the_papers(project: Project) -> dict[str, str | None]:
    """The changes that would leave only the papers' problem: the best chance within the total resource."""
    changes: dict[str, str | None] = {}
    if not objective_of(project).is_chance:
        changes["objective"] = "on-time"
    if project.budget is not None and Budget(project, "budget").can_bind:
        changes["budget"] = None
    return changes


def check_papers_problem(project: Project, method: str) -> None:
    if remedy := beyond_the_papers(project):
        lacks = " or ".join({"objective": "take another objective", "budget": "keep to a budget"}[n] for n in remedy)
        error = MethodError(
            f"The {method} method finds the best chance within the total resource, and cannot {lacks}. "
            "The default method can."
        )
        error.remedy = remedy
        raise error


def no_plan_within_both(project: Project, is_proven: bool = True) -> InfeasibleError:
    lead = "No plan keeps" if is_proven else "The search found no plan that keeps"
    limits = f"the total resource of {project.total_resource:g} and the budget of {project.budget:g}"
    error = InfeasibleError(f"{lead} to both {limits}. Raise either.")
    error.field = "budget"
    error.remedy = {"budget": None}
    return error

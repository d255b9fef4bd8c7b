"""The resource levels of a project in whole ticks, so that a budget is met or missed exactly."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..model.kinds import AlternativeModel, LevelsModel
from ..model.project import Project
from ..model.ticks import Ticks

NO_PLAN_IN_TIME = "No allocation within the total resource can meet the due date."


class Budget:
    """`needs[a][l]` is what activity a uses at its l-th level. `total` lies between the `least` and `most` of use."""

    def __init__(self, project: Project) -> None:
        self._model = LevelsModel.of(project)
        self.resources = [[level.resource for level in own] for own in self._model.levels]
        self.ticks = Ticks((amount for own in self.resources for amount in own), len(self.resources))
        self.needs: list[list[int]] = [self.ticks.of(own).tolist() for own in self.resources]
        self.least = self.used([0] * len(self.needs))
        self.most = self.used([-1] * len(self.needs))
        limit = self.most if project.total_resource is None else self.ticks.within(project.total_resource)
        self.total = max(min(limit, self.most), self.least)

    def used(self, levels: Sequence[int]) -> int:
        """What these levels count against the total: their sum or, with branches, the dearest path."""
        needs = [own[level] for own, level in zip(self.needs, levels)]
        if isinstance(self._model, AlternativeModel):
            return max(self._model.network.earliest_finish(needs))
        return sum(needs)

    def amounts(self, choices: Mapping[int, int]) -> np.ndarray:
        """The allocation with these levels, by position, and the lowest level everywhere else."""
        return np.array([own[choices.get(activity, 0)] for activity, own in enumerate(self.resources)])

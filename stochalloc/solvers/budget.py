"""The resource levels of a project in whole ticks, so that a budget is met or missed exactly."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..model.project import Project
from ..model.values import Ticks


class Budget:
    """`needs[a][l]` is what activity a uses at its l-th level, and `total` is never more than could be used."""

    def __init__(self, project: Project) -> None:
        self._activities = project.activities
        self.ticks = Ticks((level.resource for a in project.activities for level in a.levels), len(project.ids))
        self.needs = [self.ticks.of(level.resource for level in a.levels).tolist() for a in project.activities]
        least, most = (self._used(project, [needs[end] for needs in self.needs]) for end in (0, -1))
        limit = most if project.total_resource is None else self.ticks.within(project.total_resource)
        self.total = max(min(limit, most), least)

    def amounts(self, choices: Mapping[int, int]) -> np.ndarray:
        """The allocation with these levels, by position, and the lowest level everywhere else."""
        return np.array([a.levels[choices.get(index, 0)].resource for index, a in enumerate(self._activities)])

    @staticmethod
    def _used(project: Project, needs: Sequence[int]) -> int:
        return max(project.model.network.earliest_finish(needs)) if project.kind == "alternative" else sum(needs)

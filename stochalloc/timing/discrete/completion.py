"""The exact completion time of a network whose durations are discrete."""

from typing import cast

import numpy as np

from ...model.kinds import LevelsModel
from ...model.laws import Discrete
from ...model.network import Network
from ...model.project import Project
from ...model.ticks import Ticks
from ...model.values import stretched
from ..steps import StepTime, step_cdf
from .longest import Distribution, LongestPath, allowed_cells


class DiscreteTime(StepTime):
    """Parts that share no path are independent, so their CDFs multiply."""

    def __init__(self, project: Project, x: np.ndarray, max_states: int) -> None:
        super().__init__(project, x)
        model = LevelsModel.of(project)
        laws = cast(list[Discrete], model.laws(x))
        ticks = Ticks((t for law in laws for t in law.durations), len(laws))
        self._size = len(laws)
        self._members = model.network.components(_deciding(model.network, laws))
        self._parts: list[LongestPath] = []
        self._ends: list[Distribution] = []
        cells_left = allowed_cells(max_states)
        for members in self._members:
            durations = [ticks.of(laws[a].durations) for a in members]
            chances = [laws[a].probabilities for a in members]
            self._parts.append(LongestPath(model.network.among(members), durations, chances, max_states))
            self._ends.append(self._parts[-1].distribution(cells_left))
            cells_left -= self._ends[-1].cells
        values = np.unique(np.concatenate([[0], *(end.values for end in self._ends)]))
        masses = np.diff(_all_ended(self._ends, values), prepend=0)
        self._values = ticks.amount(values[masses > 0])
        self._chances = masses[masses > 0]

    def _criticality(self) -> np.ndarray:
        found = np.ones(self._size)
        for index, (members, part) in enumerate(zip(self._members, self._parts)):
            others = self._ends[:index] + self._ends[index + 1 :]
            found[members] = part.criticality(_all_ended(others, stretched(self._ends[index].values)))
        return found


def _all_ended(ends: list[Distribution], at: np.ndarray) -> np.ndarray:
    """The probability that all of these independent parts are over at each time."""
    chance = np.ones(len(at))
    for end in ends:
        chance *= step_cdf(end.values, end.chances, at)
    return chance


def _deciding(network: Network, laws: list[Discrete]) -> list[int]:
    """All activities but the milestones on every path, which are always critical and would only tie parts together."""
    paths_to = [0] * len(laws)
    for a in network.order:
        paths_to[a] = sum(paths_to[before] for before in network.predecessors[a]) or 1
    paths_from = [0] * len(laws)
    for a in reversed(network.order):
        paths_from[a] = sum(paths_from[after] for after in network.successors[a]) or 1
    paths = network.count_paths()
    return [a for a, law in enumerate(laws) if law.durations.any() or paths_to[a] * paths_from[a] < paths]

"""The exact completion time of a network whose durations are discrete."""

from typing import cast

import numpy as np

from ...model.kinds import LevelsModel
from ...model.laws import Discrete
from ...model.network import Network
from ...model.project import Project
from ...model.ticks import Ticks
from ...model.values import TOLERANCE, stretched
from ..completion import CompletionTime
from .longest import Distribution, LongestPath, allowed_cells

_ROUNDING = 1e-13  # relative, in a sum of probabilities


class DiscreteTime(CompletionTime):
    """`pdf` gives the probability of each value. Parts that share no path are independent, so their CDFs multiply."""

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

    def mean(self) -> float:
        return self._moment(1)

    def var(self) -> float:
        return float((self._values - self.mean()) ** 2 @ self._chances)

    def _moment(self, order: int) -> float:
        return float(self._values**order @ self._chances)

    def _cdf(self, times: np.ndarray) -> np.ndarray:
        return step_cdf(self._values, self._chances, stretched(times))

    def _pdf(self, times: np.ndarray) -> np.ndarray:
        first = np.searchsorted(self._values, times * (1 - TOLERANCE))
        last = np.searchsorted(self._values, stretched(times), side="right")
        return np.array([self._chances[start:stop].sum() for start, stop in zip(first, last)])

    def _ppf(self, chances: np.ndarray) -> np.ndarray:
        return self._values[np.searchsorted(self._chances.cumsum()[:-1], chances * (1 - _ROUNDING))]

    def _tardiness(self, due_date: float) -> float:
        late = self._values > stretched(due_date)
        return float((self._values[late] - due_date) @ self._chances[late])

    def _criticality(self) -> np.ndarray:
        found = np.ones(self._size)
        for index, (members, part) in enumerate(zip(self._members, self._parts)):
            others = self._ends[:index] + self._ends[index + 1 :]
            found[members] = part.criticality(_all_ended(others, stretched(self._ends[index].values)))
        return found

    def reach(self) -> float:
        return float(self._ppf(np.array([0.9999]))[0])

    def outline(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if len(self._values) > 2 * len(times):
            return super().outline(times)
        corners = np.concatenate([[0], np.repeat(self._values, 2), [max(times[-1], self._values[-1])]])
        return corners, np.repeat(np.concatenate([[0], self._chances.cumsum()]), 2)


def step_cdf(values: np.ndarray, chances: np.ndarray, at: np.ndarray) -> np.ndarray:
    """P(X <= at) for increasing `values`."""
    steps = np.concatenate([[0], np.minimum(chances.cumsum()[:-1], 1), [1]])
    return steps[np.searchsorted(values, at, side="right")]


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

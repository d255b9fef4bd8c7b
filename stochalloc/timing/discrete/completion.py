"""The exact completion time of a network whose durations are discrete."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from ...model.kinds import LevelsModel
from ...model.laws import Discrete
from ...model.progress import stage
from ...model.project import Project
from ...model.values import Ticks
from ..completion import CompletionTime
from . import frontier

SLACK = 1 + 1e-13  # so that a time given as a float meets the value that it stands for


class DiscreteTime(CompletionTime):
    """`pdf` gives the probability of each value."""

    def __init__(self, project: Project, x: np.ndarray, max_states: int) -> None:
        super().__init__(project, x)
        self._laws = cast(list[Discrete], LevelsModel.of(project).laws(x))
        self._max_states = max_states
        self._ticks = Ticks((t for law in self._laws for t in law.durations), 2 * len(x))
        self._durations = [self._ticks.of(law.durations) for law in self._laws]
        values, self._chances = self._longest(self._durations)
        self._values = self._ticks.amount(values)

    def _longest(self, durations: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """Parts that share no path are independent, so their CDFs multiply."""
        network, parts = self._project.model.network, []
        for part in network.components([a for a, ticks in enumerate(durations) if ticks.any()]):
            chances = [self._laws[a].probabilities for a in part]
            parts.append(
                frontier.distribution(network.among(part), [durations[a] for a in part], chances, self._max_states)
            )
        values = np.unique(np.concatenate([[0], *(values for values, _ in parts)]))
        cdf = np.prod([np.ones(len(values)), *(step_cdf(*part, values) for part in parts)], axis=0)
        chances = np.diff(cdf, prepend=0)
        return values[chances > 0], chances[chances > 0]

    def mean(self) -> float:
        return self._moment(1)

    def var(self) -> float:
        return float((self._values - self.mean()) ** 2 @ self._chances)

    def _moment(self, order: int) -> float:
        return float(self._values**order @ self._chances)

    def _cdf(self, times: np.ndarray) -> np.ndarray:
        return step_cdf(self._values, self._chances, times * SLACK)

    def _pdf(self, times: np.ndarray) -> np.ndarray:
        nearest = np.minimum(np.searchsorted(self._values, times / SLACK), len(self._values) - 1)
        return self._chances[nearest] * np.isclose(self._values[nearest], times, rtol=1e-12, atol=0)

    def _ppf(self, chances: np.ndarray) -> np.ndarray:
        return self._values[np.searchsorted(self._chances.cumsum()[:-1], chances / SLACK)]

    def _tardiness(self, due_date: float) -> float:
        return float(np.maximum(self._values - due_date, 0) @ self._chances)

    def _criticality(self) -> np.ndarray:
        """Lengthen one activity by half a tick: it was on a longest path exactly when the project ends on a half."""
        found = np.empty(len(self._x))
        for activity in range(len(found)):
            with stage("Finding each activity's criticality", activity / len(found)):
                values, chances = self._longest(
                    [2 * ticks + (a == activity) for a, ticks in enumerate(self._durations)]
                )
            found[activity] = chances[values % 2 == 1].sum()
        return found

    def _reach(self) -> float:
        return float(self._ppf(np.array([0.9999]))[0])

    def _outline(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if len(self._values) > 2 * len(times):
            return super()._outline(times)
        corners = np.concatenate([[0], np.repeat(self._values, 2), [max(times[-1], self._values[-1])]])
        return corners, np.repeat(np.concatenate([[0], self._chances.cumsum()]), 2)


def step_cdf(values: np.ndarray, chances: np.ndarray, at: np.ndarray) -> np.ndarray:
    """P(X <= at) for increasing `values`."""
    steps = np.concatenate([[0], np.minimum(chances.cumsum()[:-1], 1), [1]])
    return steps[np.searchsorted(values, at, side="right")]

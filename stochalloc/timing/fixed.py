"""The completion time of a project whose durations are all constant: one pass of the critical path method."""

import numpy as np

from ..model.kinds import Model
from ..model.project import Project
from .completion import CompletionTime
from .simulation.calendars import passes_for
from .simulation.passes import TIE
from .simulation.paths import Paths


def is_fixed(model: Model, x: np.ndarray) -> bool:
    """Whether nothing is left to chance. A plain network of milestones is left to the Markov chain, of one state."""
    laws = model.shapes_at(x)
    if any(law.var() for law in laws) or any(risk.probability for risk in model.risks):
        return False
    return bool(model.extras) or any(law.mean() for law in laws)


class FixedTime(CompletionTime):
    """All the probability lies at one time. Tied paths are all critical, and at a tie a gradient is a subgradient."""

    def __init__(self, project: Project, x: np.ndarray) -> None:
        super().__init__(project, x)
        self._units = np.ones((len(x), 1))
        self._passes = passes_for(project.model.precedence, width=1)
        self._length = float(self._passes.forward(self._units, project.model.mean_durations(x))[0])

    def mean(self) -> float:
        return self._length

    def var(self) -> float:
        return 0.0

    def _moment(self, order: int) -> float:
        return float(np.power(self._length, order))

    def _cdf(self, times: np.ndarray) -> np.ndarray:
        return (times >= self._length * (1 - TIE)).astype(float)

    def _pdf(self, times: np.ndarray) -> np.ndarray:
        return self._cdf(times) * (times <= self._length * (1 + TIE))

    def _ppf(self, chances: np.ndarray) -> np.ndarray:
        return np.full(len(chances), self._length)

    def _tardiness(self, due_date: float) -> float:
        return 0.0 if self.cdf(due_date) else self._length - due_date

    def _criticality(self) -> np.ndarray:
        return self._passes.critical_counts(TIE)

    def _gradient(self, due_date: float | None) -> np.ndarray:
        counts = due_date is None or not self.cdf(due_date)
        paths = Paths(self.project.model.precedence, width=1)
        paths.forward(self._units, self.project.model.mean_durations(self.x))
        return paths.gradient(np.array([float(counts)]), self._units)

    def reach(self) -> float:
        return 1.1 * self._length

    def outline(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.array([0, self._length, self._length, max(times[-1], self._length)]), np.array([0.0, 0, 1, 1])

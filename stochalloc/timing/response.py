"""What a solver of continuous projects asks of an engine: how the completion time responds to the mean durations.

The *excess* E[max(0, T - threshold)] is the mean at threshold zero and the tardiness at the due date. It is convex in
the mean durations, since T is a maximum of sums. The chance of being late and the variance are not.
"""

from typing import Protocol

import numpy as np

from ..model.project import Project
from .markov.chain import Chain
from .markov.phase_type import PhaseType
from .simulation import sampling


class Response(Protocol):
    exact: bool

    def excess(self, means: np.ndarray, threshold: float) -> float: ...

    def excess_with_gradient(self, means: np.ndarray, threshold: float) -> tuple[float, np.ndarray]: ...

    def late_with_gradient(self, means: np.ndarray, due_date: float) -> tuple[float, np.ndarray]: ...

    def variance_with_gradient(self, means: np.ndarray) -> tuple[float, np.ndarray]: ...


class MarkovResponse:
    exact = True

    def __init__(self, chain: Chain) -> None:
        self.chain = chain

    def excess(self, means: np.ndarray, threshold: float) -> float:
        return PhaseType(self.chain, means).tardiness(threshold)

    def excess_with_gradient(self, means: np.ndarray, threshold: float) -> tuple[float, np.ndarray]:
        return PhaseType(self.chain, means).tardiness_with_gradient(threshold)

    def late_with_gradient(self, means: np.ndarray, due_date: float) -> tuple[float, np.ndarray]:
        return PhaseType(self.chain, means).late_with_gradient(due_date)

    def variance_with_gradient(self, means: np.ndarray) -> tuple[float, np.ndarray]:
        law = PhaseType(self.chain, means)
        return law.variance, law.variance_gradient()


class SampleResponse:
    """An average over fixed samples. They are not those that `SimulatedTime` draws to judge the resulting plan."""

    exact = False

    def __init__(self, project: Project, samples: int, seed: int) -> None:
        laws, _ = project.model.forms(project.model.vector(None))
        self._draws = sampling.draw(laws, np.hstack(list(sampling.replicates(project, samples, [seed, 1]))))
        self._draws /= np.array([law.mean() or 1.0 for law in laws])[:, None]
        self._paths = sampling.Paths(project.model.network)

    def times(self, means: np.ndarray) -> np.ndarray:
        return self._paths.longest(self._draws, means)

    def excess(self, means: np.ndarray, threshold: float) -> float:
        return float(np.maximum(self.times(means) - threshold, 0).mean())

    def excess_with_gradient(self, means: np.ndarray, threshold: float) -> tuple[float, np.ndarray]:
        total, gradient = self._paths.excess(self._draws, means, threshold)
        return total / self._draws.shape[1], gradient / self._draws.shape[1]

    def late_with_gradient(self, means: np.ndarray, due_date: float) -> tuple[float, np.ndarray]:
        """A sample's share of late runs is a staircase, so this is the slope of the excess around the due date."""
        half = 0.01 * due_date or 1e-9
        (early, by_early), (late, by_late) = (self.excess_with_gradient(means, due_date + h) for h in (-half, half))
        return (early - late) / (2 * half), (by_early - by_late) / (2 * half)

    def variance_with_gradient(self, means: np.ndarray) -> tuple[float, np.ndarray]:
        mean, by_mean = self.excess_with_gradient(means, 0.0)
        squares, by_squares = self._paths.excess(self._draws, means, 0.0, squared=True)
        size = self._draws.shape[1]
        return squares / size - mean**2, by_squares / size - 2 * mean * by_mean

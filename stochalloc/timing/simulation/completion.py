"""The completion time of any project, estimated from samples."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ...model.kinds import AlternativeModel
from ...model.laws import Discrete
from ...model.project import Project
from ..completion import CompletionTime
from . import sampling

_SLACK = 1 + 1e-12  # so that 0.1 + 0.2 meets 0.3


class SimulatedTime(CompletionTime):
    """The empirical distribution of seeded quasi-random samples. The density is a kernel estimate."""

    engine = "simulation"

    def __init__(self, project: Project, x: np.ndarray, samples: int, seed: int) -> None:
        super().__init__(project, x)
        self._samples, self._seed = samples, seed
        self._laws, self._factors = project.model.forms(x)
        self._paths = sampling.Paths(project.model.network)

    def _draws(self) -> Iterator[np.ndarray]:
        """The same durations at every call: drawing them again is cheaper than keeping them."""
        rng = np.random.default_rng([self._seed, 2])
        for uniforms in sampling.replicates(self._project, self._samples, [self._seed, 0]):
            draws = sampling.draw(self._laws, uniforms)
            if self._project.kind == "alternative":
                draws *= sampling.taken(self._project, draws.shape[1], rng)
            yield draws

    @cached_property
    def _times(self) -> np.ndarray:
        """One row for each replicate."""
        return np.array([self._paths.longest(draws, self._factors) for draws in self._draws()])

    @cached_property
    def _sorted(self) -> np.ndarray:
        return np.sort(self._times, axis=None)

    def mean(self) -> float:
        return float(self._times.mean())

    def var(self) -> float:
        return float(self._times.var())

    def _moment(self, order: int) -> float:
        return float((self._times**order).mean())

    def _cdf(self, times: np.ndarray) -> np.ndarray:
        return np.searchsorted(self._sorted, times * _SLACK, side="right") / self._times.size

    def _pdf(self, times: np.ndarray) -> np.ndarray:
        if all(isinstance(law, Discrete) for law in self._laws):
            return self._cdf(times) - np.searchsorted(self._sorted, times / _SLACK) / self._times.size
        density, edges = np.histogram(self._sorted, bins=1024, density=True)
        bandwidth = 0.9 * self.std() * self._times.size**-0.2
        smooth = gaussian_filter1d(density, max(bandwidth / (edges[1] - edges[0]), 0.1))
        inside = (times >= edges[0]) & (times <= edges[-1])
        return np.interp(times, (edges[1:] + edges[:-1]) / 2, smooth) * inside

    def _ppf(self, chances: np.ndarray) -> np.ndarray:
        return np.quantile(self._sorted, chances, method="inverted_cdf")

    def _tardiness(self, due_date: float) -> float:
        return float(np.maximum(self._times - due_date, 0).mean())

    def _criticality(self) -> np.ndarray:
        if self._project.kind == "alternative":
            return AlternativeModel.of(self._project).branching.chances_of_running()
        counts = [self._paths.critical_counts(draws, self._factors) for draws in self._draws()]
        return np.sum(counts, axis=0) / self._times.size

    def _gradient(self, due_date: float | None) -> np.ndarray:
        sums = [self._paths.excess(draws, self._factors, due_date or 0.0)[1] for draws in self._draws()]
        return np.sum(sums, axis=0) / self._times.size / [law.mean() or 1.0 for law in self._laws]

    def _standard_error(self, of: str, at: float) -> float:
        values = self._times <= at * _SLACK if of == "cdf" else np.maximum(self._times - at, 0)
        return float(values.mean(axis=1).std(ddof=1) / np.sqrt(len(values)))

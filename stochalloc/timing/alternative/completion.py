"""The completion time of an alternative network under a fixed plan. It works on nodes, so it never lists paths."""

import math
from collections import defaultdict
from collections.abc import Collection
from itertools import pairwise

import numpy as np
from scipy.integrate import quad

from ...model.kinds import AlternativeModel, LevelsModel
from ...model.laws import Discrete, Law
from ...model.project import Project
from ..completion import CompletionTime, bisect
from .mixture import ACCURACY, Lattice, Mixture, converged

_DRAWING_ACCURACY = 1e-4


class AlternativeTime(CompletionTime):
    """Accurate to 1e-6. The criticality of an activity is the probability that it is run at all."""

    def __init__(self, project: Project, x: np.ndarray) -> None:
        super().__init__(project, x)
        self._laws: list[Law] = LevelsModel.of(project).laws(x)
        self._branching = AlternativeModel.of(project).branching
        self._error = 0.0  # beyond the usual accuracy, in any result so far
        self._latest = max(project.model.network.earliest_finish([float(law.ppf(1 - 1e-13)) for law in self._laws]))

    def mean(self) -> float:
        return self._moment(1)

    def var(self) -> float:
        return max(self._moment(2) - self.mean() ** 2, 0.0)

    def arrived(self, sinks: Collection[str], times: np.ndarray, accuracy: float = ACCURACY) -> np.ndarray:
        """The probability of having ended at one of `sinks` by each time."""
        values, times = np.zeros(len(times)), np.minimum(times, self._latest)
        pending = times >= 0
        while pending.any():  # early times get a lattice of their own
            group = pending & (times >= times[pending].max() / (16 if accuracy <= ACCURACY else np.inf))
            values[group] = self._mixture(sinks, times[group], accuracy).cdf(times[group])
            pending &= ~group
        return values

    def _mixture(self, sinks: Collection[str], times: np.ndarray, accuracy: float = ACCURACY) -> Mixture:
        branching = self._branching

        def build(lattice: Lattice) -> Mixture:
            arriving = defaultdict(list, {branching.source: [Mixture.at_zero(lattice)]})
            for node, arcs in branching.leaving.items():
                if not arcs:
                    continue
                here = Mixture.join(arriving.pop(node))
                for arc in arcs:
                    arriving[branching.arcs[arc][1]].append(here.then(self._laws[arc], branching.probabilities[arc]))
            return Mixture.join([part for sink in sinks for part in arriving[sink]])

        mixture = converged(build, times, accuracy)
        self._error = max(self._error, mixture.error)
        return mixture

    def _moment(self, order: int) -> float:
        """Backwards from the sinks, by the binomial theorem."""
        branching, powers = self._branching, range(order + 1)
        rest = {sink: np.eye(order + 1)[0] for sink in branching.sinks}
        for node, arcs in reversed(branching.leaving.items()):
            for arc in arcs:
                own, later = [_raw_moment(self._laws[arc], k) for k in powers], rest[branching.arcs[arc][1]]
                both = [sum(math.comb(n, k) * own[k] * later[n - k] for k in range(n + 1)) for n in powers]
                rest[node] = rest.get(node, 0) + branching.probabilities[arc] * np.array(both)
        return float(rest[branching.source][order])

    def _cdf(self, times: np.ndarray) -> np.ndarray:
        return np.where(times >= self._latest, 1.0, self.arrived(self._branching.sinks, times))

    def _pdf(self, times: np.ndarray) -> np.ndarray:
        if all(isinstance(law, Discrete) for law in self._laws):
            return self._cdf(times) - self._cdf(times * (1 - 1e-11) - 1e-300)
        half, times = 1e-4 * self.std(), np.clip(times, -1, 2 * self._latest)
        mixture = self._mixture(self._branching.sinks, np.clip(times + half, half, self._latest))
        return (mixture.continuous_cdf(times + half) - mixture.continuous_cdf(times - half)) / (2 * half)

    def _ppf(self, chances: np.ndarray) -> np.ndarray:
        sinks, end = self._branching.sinks, min(self._reach(), self._latest)
        highest = chances[chances < 1].max(initial=0)
        while end < self._latest and self.arrived(sinks, np.array([end]))[0] < highest + 1e-9:
            end = min(2 * end, self._latest)
        cdf = self._mixture(sinks, np.linspace(0, end, 33), 10 * ACCURACY).cdf
        times = bisect(cdf, np.maximum(chances - 1e-13, 1e-12), 0.0, end)
        last = max(self._project.model.network.earliest_finish([float(law.ppf(1)) for law in self._laws]))
        return np.where(chances < 1, times, last)

    def _tardiness(self, due_date: float) -> float:
        if due_date >= self._latest:
            return 0.0
        shortfall = self._mixture(self._branching.sinks, np.linspace(0, due_date, 9)).shortfall(due_date)
        return max(self.mean() - due_date + shortfall, 0.0)

    def _criticality(self) -> np.ndarray:
        return self._branching.chances_of_running()

    def _outline(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return times, self.arrived(self._branching.sinks, times, _DRAWING_ACCURACY)


def _raw_moment(law: Law, order: int) -> float:
    if order <= 2:
        return (1.0, law.mean(), law.var() + law.mean() ** 2)[order]
    if isinstance(law, Discrete):
        return float(law.durations**order @ law.probabilities)
    ends = law.ppf(np.array([0, 0.5, 1 - 1e-3, 1 - 1e-8, 1 - 1e-15]))
    pieces = (quad(lambda t: order * t ** (order - 1) * (1 - law.cdf(t)), a, b)[0] for a, b in pairwise(ends))
    return float(ends[0] ** order + sum(pieces))

"""The completion time of an alternative network under a fixed plan.

It works on nodes, so there may be any number of paths. Only where one lattice cannot serve durations of very different
scales does it take the paths one by one, each on a lattice of its own.
"""

import math
from collections import defaultdict
from collections.abc import Collection
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.integrate import quad

from ...model.kinds import AlternativeModel
from ...model.laws import Discrete, Law
from ...model.project import Project
from ...model.values import TOLERANCE, meets
from ..completion import CompletionTime, bisect
from .lattice import Lattice
from .mixture import ACCURACY, FINEST, Mixture, converged
from .sums import ALMOST_SURE, Figure, Reading, read, read_path, warn_if_rough

_DRAWING_ACCURACY = 1e-4
_FEW_PATHS = 200
_FINEST_SHARED = 2**16  # cells, past which a few paths are quicker to take one by one
_QUANTILE_ACCURACY = 1e-6  # relative


class AlternativeTime(CompletionTime):
    """Accurate to 1e-6. The criticality of an activity is the probability that it is run at all."""

    def __init__(self, project: Project, x: np.ndarray) -> None:
        super().__init__(project, x)
        model = AlternativeModel.of(project)
        self._network = model.network
        self._branching = model.branching
        self.laws: list[Law] = model.laws(x)
        self.excess_error = 0.0
        """By how much any probability so far may be off, beyond the usual accuracy."""
        self._latest = self._extreme(ALMOST_SURE)

    def mean(self) -> float:
        return self._means_onward()[self._branching.source]

    def var(self) -> float:
        """By the law of total variance, which loses no digits when the spread is small beside the mean."""
        branching = self._branching
        means = self._means_onward()
        variances = dict.fromkeys(branching.leaving, 0.0)
        for node, arcs in reversed(branching.leaving.items()):
            for arc in arcs:
                law = self.laws[arc]
                end = self._end(arc)
                between = (law.mean() + means[end] - means[node]) ** 2
                variances[node] += branching.probabilities[arc] * (law.var() + variances[end] + between)
        return variances[branching.source]

    def arrived(self, sinks: Collection[str], times: np.ndarray, accuracy: float = ACCURACY) -> np.ndarray:
        """The probability of having ended at one of `sinks` by each time."""
        return np.minimum(self._read(Mixture.cdf, sinks, times, accuracy), 1.0)

    def _read(
        self, figure: Figure, sinks: Collection[str], times: np.ndarray, accuracy: float = ACCURACY
    ) -> np.ndarray:
        has_few_paths = self._network.count_paths() <= _FEW_PATHS
        finest = _FINEST_SHARED if has_few_paths else FINEST
        reading = read(partial(self._mixture, sinks), figure, times, self._latest, accuracy, finest)
        if reading.error and has_few_paths:
            reading = self._read_by_path(figure, sinks, times, accuracy)
        warn_if_rough(reading.error, accuracy)
        self.excess_error = max(self.excess_error, reading.error)
        return reading.values

    def _read_by_path(self, figure: Figure, sinks: Collection[str], times: np.ndarray, accuracy: float) -> Reading:
        values = np.zeros(len(times))
        error = 0.0
        for path in self._network.paths():
            chance = math.prod(self._branching.probabilities[arc] for arc in path)
            if chance > 0 and self._end(path[-1]) in sinks:
                own = read_path([self.laws[arc] for arc in path], figure, times, accuracy)
                values += chance * own.values
                error += chance * own.error
        return Reading(values, error)

    def _mixture(self, sinks: Collection[str], lattice: Lattice) -> Mixture:
        branching = self._branching
        arriving = defaultdict(list, {branching.source: [Mixture.at_zero(lattice)]})
        for node, arcs in branching.leaving.items():
            if not arcs:
                continue
            here = Mixture.join(arriving.pop(node))
            for arc in arcs:
                arriving[self._end(arc)].append(here.then(self.laws[arc], branching.probabilities[arc]))
        return Mixture.join([part for sink in sinks for part in arriving[sink]])

    def _end(self, arc: int) -> str:
        return self._branching.arcs[arc][1]

    def _extreme(self, quantile: float) -> float:
        """With every duration at a quantile: the shortest path that can happen if that is 0, or else the longest."""
        branching = self._branching
        pick = min if quantile == 0 else max
        onward: dict[str, float] = {}
        for node, arcs in reversed(branching.leaving.items()):
            possible = [arc for arc in arcs if branching.probabilities[arc] > 0]
            lengths = [float(self.laws[arc].ppf(quantile)) + onward[self._end(arc)] for arc in possible]
            onward[node] = pick(lengths, default=0.0)
        return onward[branching.source]

    def _means_onward(self) -> dict[str, float]:
        """The mean time from each node to the end."""
        branching = self._branching
        means = dict.fromkeys(branching.leaving, 0.0)
        for node, arcs in reversed(branching.leaving.items()):
            for arc in arcs:
                means[node] += branching.probabilities[arc] * (self.laws[arc].mean() + means[self._end(arc)])
        return means

    def _moment(self, order: int) -> float:
        """Backwards from the sinks, by the binomial theorem."""
        branching = self._branching
        powers = range(order + 1)
        onward = {sink: np.eye(order + 1)[0] for sink in branching.sinks}
        for node, arcs in reversed(branching.leaving.items()):
            for arc in arcs:
                own = [_raw_moment(self.laws[arc], k) for k in powers]
                later = onward[self._end(arc)]
                both = [sum(math.comb(n, k) * own[k] * later[n - k] for k in range(n + 1)) for n in powers]
                onward[node] = onward.get(node, 0) + branching.probabilities[arc] * np.array(both)
        return float(onward[branching.source][order])

    def _cdf(self, times: np.ndarray) -> np.ndarray:
        return np.where(times >= self._latest, 1.0, self.arrived(self._branching.sinks, times))

    def _pdf(self, times: np.ndarray) -> np.ndarray:
        if all(isinstance(law, Discrete) for law in self.laws):
            times = np.clip(times, -1, 2 * self._latest + 1)
            return self._cdf(times) - self._cdf(times * (1 - 2 * TOLERANCE) - 1e-300)
        return self._read(Mixture.density, self._branching.sinks, times)

    def _ppf(self, chances: np.ndarray) -> np.ndarray:
        """One lattice gives a guess at every quantile. Those that the CDF does not confirm are searched for on it."""
        times = np.where(chances < 1, self._extreme(0), self._extreme(1))
        inner = (chances > 0) & (chances < 1)
        if not inner.any() or self._latest == 0:
            return times
        wanted = chances[inner] * (1 - 1e-13)
        end = min(self.mean() + self.std() / math.sqrt(1 - wanted.max()), self._latest)  # Cantelli's inequality
        build = partial(self._mixture, self._branching.sinks)
        overall = converged(build, np.linspace(0, end, 33), ACCURACY, _FINEST_SHARED)
        found = bisect(overall.cdf, wanted, 0.0, end)

        around = self._cdf(np.outer([1 - _QUANTILE_ACCURACY, 1 + _QUANTILE_ACCURACY], found).ravel()).reshape(2, -1)
        slack = 2 * ACCURACY
        wrong = (around[0] > wanted + slack) | (around[1] < wanted - slack)
        wrong |= (around[1] - around[0] > 50 * slack) & ~_is_atom(found, overall.atoms.values)  # too steep to tell
        if wrong.any():
            top = math.log(end)
            found[wrong] = np.exp(bisect(lambda logs: self._cdf(np.exp(logs)), wanted[wrong], top - 70, top))
        times[inner] = _snapped(found, overall.atoms.values, end)
        return times

    def _tardiness(self, due_date: float) -> float:
        if meets(self._latest, due_date):
            return 0.0
        on_the_way = np.linspace(due_date / 8, due_date, 8)  # an integral of the CDF needs it to be right all along
        shortfall = self._read(Mixture.shortfall, self._branching.sinks, on_the_way)[-1]
        return max(self.mean() - due_date + float(shortfall), 0.0)

    def _criticality(self) -> np.ndarray:
        return self._branching.chances_of_running()

    def outline(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return times, self.arrived(self._branching.sinks, times, _DRAWING_ACCURACY)


def _snapped(times: np.ndarray, atoms: np.ndarray, scale: float) -> np.ndarray:
    """The CDF jumps a hair before each atom, since a limit is met to within rounding. The quantile is the atom."""
    following = np.append(atoms, np.inf)[np.searchsorted(atoms, times * (1 - TOLERANCE) - 1e-15 * scale)]
    return np.where(following <= times * (1 + 2 * TOLERANCE), following, times)


def _is_atom(times: np.ndarray, atoms: np.ndarray) -> np.ndarray:
    return np.isin(_snapped(times, atoms, 0.0), atoms)


def _raw_moment(law: Law, order: int) -> float:
    if order <= 2:
        return (1.0, law.mean(), law.var() + law.mean() ** 2)[order]
    if isinstance(law, Discrete):
        return float(law.durations**order @ law.probabilities)

    def integrand(t: float) -> float:
        return order * t ** (order - 1) * (1 - law.cdf(t))

    ends = law.ppf(np.array([0, 0.5, 1 - 1e-3, 1 - 1e-8, 1 - 1e-15]))
    negligible = 1e-8 * law.mean() ** order
    pieces = [quad(integrand, start, stop, epsabs=negligible)[0] for start, stop in pairwise(ends)]
    return float(ends[0] ** order + sum(pieces))

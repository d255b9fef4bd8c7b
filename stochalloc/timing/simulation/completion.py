"""The completion time of any project, estimated from simulated runs."""

from typing import Any, NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ...model.caching import cached_property
from ...model.kinds import AlternativeModel
from ...model.laws import Discrete
from ...model.project import Project
from ..completion import CompletionTime
from . import errors
from .passes import ROUNDING, TIE
from .sampler import Sampler
from .strata import Weighed, weights_of
from .uniforms import REPLICATES

Array = np.ndarray

_SOON_DRAWN = 2**22  # durations, which take a few milliseconds


class _Record(NamedTuple):
    """What is kept of the runs, with a row for each replicate."""

    times: Array
    critical: Array  # the share of its runs in which each activity is critical


class SimulatedTime(CompletionTime):
    """The empirical distribution of seeded quasi-random runs. The density is a kernel estimate."""

    engine = "simulation"

    def __init__(self, project: Project, x: Array, samples: int, seed: int, policy: Any = None) -> None:
        super().__init__(project, x)
        self.policy = policy
        self._laws, self._factors = project.model.forms(x)
        self._means = project.model.mean_durations(x)
        self._samples = samples
        self._seed = seed

    @cached_property
    def _sampler(self) -> Sampler:
        return Sampler(self.project.model, self._laws, self._samples, self.policy)

    @cached_property
    def _record(self) -> _Record:
        passes = self._sampler.passes()
        times = []
        counts = np.zeros((REPLICATES, len(self.x)))
        for block in self._sampler.blocks(self._seed):
            times.append(passes.forward(*block.strikes.durations(block.units, self._means)))
            counts[block.replicate] += passes.critical_counts(self._tie)
        return _Record(np.concatenate(times).reshape(REPLICATES, -1), counts / self._sampler.runs)

    @cached_property
    def _times(self) -> Array:
        """Where it would take long to draw the runs again, criticality is counted at once, in case it is asked for."""
        if self._sampler.size * len(self.x) > _SOON_DRAWN:
            return self._record.times
        return self._sampler.times(self._sampler.blocks(self._seed), self._means).reshape(REPLICATES, -1)

    def adopt(self, times: Array) -> None:
        """Take the completion times of these very runs from someone who has made them, and spare making them again."""
        vars(self)["_times"] = times

    def _sampling(self) -> tuple[int, int]:
        return self._samples, self._seed

    @cached_property
    def _sorted(self) -> Array:
        return np.sort(self._times, axis=None)

    @cached_property
    def _weighed(self) -> Weighed | None:
        """With risks, chances and percentiles weigh the runs."""
        return Weighed(self._times, weights_of(self._sampler, self._seed)) if self._sampler.register.risks else None

    @cached_property
    def _spreads(self) -> Array:
        """The standard deviations of the durations that vary."""
        spreads = self._sampler.quantiles.deviations * self._factors
        return spreads[spreads > 0]

    @cached_property
    def _tie(self) -> float:
        """The share by which equal times may differ: the usual tolerance, unless it would blur a small spread."""
        longest = self._means.sum() + self.project.model.precedence.earliest.max()
        if not (self._spreads.size and longest):
            return TIE
        return float(np.clip(1e-5 * self._spreads.min() / longest, ROUNDING, TIE))

    @property
    def _is_certain(self) -> bool:
        is_branching = isinstance(self.project.model, AlternativeModel)
        return not (self._spreads.size or self._sampler.register.risks or is_branching)

    def mean(self) -> float:
        return float(self._sorted[0] if self._is_certain else self._times.mean())

    def var(self) -> float:
        return float((self._times - self._times[0, 0]).var())  # the shift makes it zero when all runs agree

    def _moment(self, order: int) -> float:
        return float((self._times**order).mean())

    def _cdf(self, times: Array) -> Array:
        return self._ended_by(times * (1 + self._tie))

    def _ended_by(self, times: Array) -> Array:
        if self._weighed:
            return self._weighed.cdf(times)
        return np.searchsorted(self._sorted, times, side="right") / self._times.size

    def _pdf(self, times: Array) -> Array:
        laws = [*self._laws, *(risk.size for risk in self._sampler.register.risks)]
        if all(isinstance(law, Discrete) for law in laws) or self.std() <= ROUNDING * self.mean():
            return self._cdf(times) - self._ended_by(np.nextafter(times / (1 + self._tie), -np.inf))
        return _smoothed_density(self._sorted, times)

    def _ppf(self, chances: Array) -> Array:
        return self._weighed.ppf(chances) if self._weighed else errors.percentile(self._sorted, chances)

    def _tardiness(self, due_date: float) -> float:
        return float(((self._times - due_date) * self._is_late(self._times, due_date)).mean()) + 0.0

    def _is_late(self, times: Array, due_date: float) -> Array:
        return times > due_date * (1 + self._tie)

    def _criticality(self) -> Array:
        model = self.project.model
        if isinstance(model, AlternativeModel):
            return model.branching.chances_of_running()
        return self._record.critical.mean(axis=0)

    def _criticality_errors(self) -> Array:
        if self._is_certain or isinstance(self.project.model, AlternativeModel):
            return np.zeros(len(self.x))
        return errors.of_chance(self._record.critical, self._times.size)

    def _gradient(self, due_date: float | None) -> Array:
        paths = self._sampler.paths()
        sums = np.zeros(len(self.x))
        for block in self._sampler.blocks(self._seed):
            units = block.strikes.stretched(block.units)
            times = paths.forward(*block.strikes.delayed(units, self._means))
            weights = np.ones(len(times)) if due_date is None else self._is_late(times, due_date).astype(float)
            sums += paths.gradient(weights, units)
        return sums / self._sampler.size

    def _standard_error(self, of: str, at: float) -> float:
        if self._is_certain:
            return 0.0
        if of == "ppf":
            return self._weighed.percentile_error(at) if self._weighed else errors.of_percentile(self._times, at)
        if of == "cdf" and self._weighed:
            return float(errors.of_chance(self._weighed.shares(at * (1 + self._tie)), self._times.size))
        if of == "cdf":
            return float(errors.of_chance(self._is_late(self._times, at).mean(axis=1), self._times.size))
        seen = errors.spread(self._times.mean(axis=1)) if of == "mean" else errors.of_lateness(self._times, at)
        return float(np.hypot(seen, self._unseen))

    @cached_property
    def _unseen(self) -> float:
        return errors.together(np.concatenate(errors.tails(self._sampler, self._means, self.mean())))


def _smoothed_density(ordered: Array, times: Array) -> Array:
    """A Gaussian kernel estimate with Silverman's bandwidth, on bins that a far tail cannot make coarse."""
    lower, upper = np.quantile(ordered, [0.25, 0.75])
    width = min(ordered.std(), (upper - lower) / 1.34 or np.inf)
    bandwidth = 0.9 * width * len(ordered) ** -0.2
    bins = int(np.clip(4 * np.ptp(ordered) / bandwidth, 1024, 2**18))
    density, edges = np.histogram(ordered - ordered[0], bins, density=True)
    smooth = gaussian_filter1d(density, max(bandwidth / edges[1], 0.1))
    inside = (times >= ordered[0]) & (times <= ordered[-1])
    return np.interp(times - ordered[0], (edges[1:] + edges[:-1]) / 2, smooth) * inside

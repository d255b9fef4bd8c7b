"""The sum of the durations along one path, and figures that are read from a mixture."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial, reduce
from typing import NamedTuple

import numpy as np

from ...model.caching import forgettable
from ...model.laws import Discrete, Law
from .lattice import Continuous, Lattice
from .mixture import ACCURACY, FINEST, Mixture, converged

Figure = Callable[[Mixture, np.ndarray], np.ndarray]  # Mixture.cdf, Mixture.density or Mixture.shortfall

ALMOST_SURE = 1 - 1e-13
_RANGE = 16  # the greatest ratio of two times that share a lattice


class Reading(NamedTuple):
    """A figure at some times, and by how much the CDF there may be off beyond the accuracy that was asked for."""

    values: np.ndarray
    error: float


def read(
    build: Callable[[Lattice], Mixture],
    figure: Figure,
    times: np.ndarray,
    latest: float,
    accuracy: float = ACCURACY,
    finest: int = FINEST,
) -> Reading:
    """A figure of a distribution that lies between 0 and `latest`. Early times get a lattice of their own."""
    inside = np.minimum(times, latest)
    values = np.zeros(len(times))
    error = 0.0
    pending = times >= 0
    while pending.any():
        group = pending & (inside >= inside[pending].max() / _RANGE)
        mixture = converged(build, inside[group], accuracy, finest)
        values[group] = figure(mixture, np.minimum(times[group], 1e300))
        error = max(error, mixture.error)
        pending &= ~group
    return Reading(values, error)


def read_path(laws: Sequence[Law], figure: Figure, times: np.ndarray, accuracy: float = ACCURACY) -> Reading:
    """A figure of the sum of independent durations. The lattice covers only what is uncertain about them."""
    ordered = sorted(laws, key=lambda law: not isinstance(law, Discrete))
    latest = sum(map(_latest, laws))
    if isinstance(ordered[-1], Discrete):
        return read(partial(_summed, ordered), figure, times, latest, accuracy)
    earliest = sum(map(_earliest, laws))
    excesses = [_excess(law) for law in ordered]
    return read(partial(_summed, excesses), figure, times - earliest, latest - earliest, accuracy)


def convolution(laws: Sequence[Law], times: np.ndarray, accuracy: float = ACCURACY) -> np.ndarray:
    """The CDF of a sum: one fast Fourier transform for each activity, so that its work grows only with the length."""
    reading = read_path(laws, Mixture.cdf, times, accuracy)
    warn_if_rough(reading.error, accuracy)
    return np.where(times >= sum(map(_latest, laws)), 1.0, reading.values)


def warn_if_rough(error: float, accuracy: float) -> None:
    if error > 50 * accuracy:
        warnings.warn(
            f"These durations differ so much in scale that probabilities may be off by {error:.1g}. "
            "The simulation engine has no such limit.",
            RuntimeWarning,
            stacklevel=3,
        )


@forgettable
@lru_cache(maxsize=4096)
def _earliest(law: Law) -> float:
    return float(law.ppf(0))


@forgettable
@lru_cache(maxsize=4096)
def _latest(law: Law) -> float:
    return float(law.ppf(ALMOST_SURE))


def _summed(laws: Sequence[Continuous], lattice: Lattice) -> Mixture:
    return reduce(Mixture.then, laws, Mixture.at_zero(lattice))


def _excess(law: Law) -> Continuous:
    """The law of a duration less the least that it can be."""
    least = _earliest(law)
    if least == 0:
        return law
    if isinstance(law, Discrete):
        return Discrete(tuple((duration - least, chance) for duration, chance in law.outcomes))
    return _Excess(law, least)


@dataclass(frozen=True)
class _Excess:
    law: Law
    least: float

    def cdf(self, t: np.ndarray) -> np.ndarray:
        return self.law.cdf(t + self.least)

    def ppf(self, q: float) -> float:
        return self.law.ppf(q) - self.least

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        return self.law.shortfall(t + self.least)

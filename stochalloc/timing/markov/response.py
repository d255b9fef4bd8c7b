"""The exact response of a Markov chain to the mean durations."""

import math
from threading import Lock
from weakref import ref

import numpy as np
from cachetools import LRUCache, cached
from scipy.special import ndtri

from ...model.caching import forgettable
from ..response import Measure
from .chain import Chain
from .inversion import Series
from .phase_type import PhaseType
from .tails import tail

_ROUNDING = 1e-13  # relative, of a sweep
_INVERSION_ERROR = 2e-11  # of a probability; of a tardiness, times the due date
_TAIL_ERROR = 1e-8  # relative
_TAIL = 1e-3  # smaller probabilities are recomputed to relative accuracy
_SUREST = 37.0  # the score of a probability of 1e-300
_NEAR = 1.2  # due dates within this factor can share their work


class MarkovResponse:
    exact = True

    def __init__(self, chain: Chain) -> None:
        self.chain = chain

    def at(self, means: np.ndarray) -> "MarkovOutcome":
        return MarkovOutcome(PhaseType(self.chain, means))

    def excess(self, means: np.ndarray, threshold: float) -> float:
        law = PhaseType(self.chain, means)
        is_worth_keeping = not law.is_cheap and 0.5 * law.mean < threshold < 2 * law.mean
        value = _recalled_tardiness(law, threshold) if is_worth_keeping else law.tardiness(threshold)
        if threshold > law.mean and value < 1e-7 * threshold:
            return tail(law, threshold, integrals=2)[0]
        return value


def _recalled_tardiness(law: PhaseType, due_date: float) -> float:
    """The papers' searches try much the same plans while the due date is dragged."""
    series = _earliness(law, math.ceil(math.log(due_date, _NEAR)))
    return max(law.mean - due_date + float(series(np.array([due_date]))[0]), 0.0)


@forgettable
@cached(LRUCache(1024), key=lambda law, power: (ref(law.chain), law.means.tobytes(), power), lock=Lock())
def _earliness(law: PhaseType, power: int) -> Series:
    return law.earliness_between(_NEAR ** (power - 1), _NEAR**power)


class MarkovOutcome:
    def __init__(self, law: PhaseType) -> None:
        self._law = law

    def mean(self) -> Measure:
        return Measure(self._law.mean, self._law.mean_gradient(), _ROUNDING * self._law.mean)

    def tardiness(self, due_date: float, tolerance: float) -> Measure:
        """Accurate to `tolerance`, or else relative to its own size: a huge price magnifies a tiny tardiness."""
        law = self._law
        value, gradient = law.tardiness_with_gradient(due_date)
        error = _INVERSION_ERROR * due_date + _ROUNDING * law.mean
        if error <= max(tolerance, _TAIL_ERROR * value) or due_date <= law.mean:
            return Measure(value, gradient, error)
        value, gradient = tail(law, due_date, integrals=2, with_gradient=True)
        return Measure(value, np.maximum(gradient, 0), _TAIL_ERROR * value)

    def score(self, due_date: float) -> Measure:
        law = self._law
        late, by_mean = law.late_with_gradient(due_date)
        is_early = late < 0.5
        chance = min(late, 1 - late)  # of the less likely side
        error = _INVERSION_ERROR
        if chance < _TAIL and is_early == (due_date > law.mean):
            chance, gradient = tail(law, due_date, with_gradient=True)
            by_mean = gradient if is_early else -gradient
            error = _TAIL_ERROR * chance
        if chance < 1e-300:
            return self._beyond_floats(is_early)
        score = ndtri(chance) if is_early else -ndtri(chance)
        density = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
        return Measure(float(score), np.maximum(by_mean, 0) / density, float(error / density))

    def variance(self) -> Measure:
        return Measure(self._law.variance, self._law.variance_gradient())

    def _beyond_floats(self, is_early: bool) -> Measure:
        """The chance is 0 or 1 to the last digit. A shorter project is still the safer one."""
        law = self._law
        return Measure(-_SUREST if is_early else _SUREST, law.mean_gradient() / (law.mean or 1.0))

"""The lognormal law, for durations with a long tail."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from ..caching import cached_property
from ..values import rounded
from .base import Law


@dataclass(frozen=True, repr=False)
class Lognormal(Law):
    """Given by the mean and standard deviation of the duration itself, not of its logarithm."""

    _word = "lognormal"
    average: float
    sd: float

    def __post_init__(self) -> None:
        self._check("average", "sd", positive=True)

    def standard(self) -> Law:
        return Lognormal(1.0, rounded(self.sd / self.average, 12))

    def mean(self) -> float:
        return self.average

    def var(self) -> float:
        return self.sd**2

    def cdf(self, t: Any) -> Any:
        return scipy.special.ndtr(self._score(t))

    def ppf(self, q: Any) -> Any:
        return self.average * np.exp(self._sigma * (scipy.special.ndtri(q) - self._sigma / 2))

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        return t * self.cdf(t) - self.average * scipy.special.ndtr(self._score(t) - self._sigma)

    def _score(self, t: Any) -> Any:
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(t, 0) / self.average) / self._sigma + self._sigma / 2

    @cached_property
    def _sigma(self) -> float:
        return math.sqrt(math.log1p((self.sd / self.average) ** 2))

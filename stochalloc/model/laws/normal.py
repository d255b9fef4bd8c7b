"""The normal law of the textbooks, less its negative durations."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from ..errors import FormulaError
from ..values import rounded
from .base import Law


@dataclass(frozen=True, repr=False)
class Normal(Law):
    """It is cut off at zero and, so that its mean stays as written, at twice the mean. That narrows a wide one."""

    _word = "normal"
    average: float
    sd: float

    def __post_init__(self) -> None:
        self._check("average", "sd", positive=True)
        if self.sd > self.average:
            raise FormulaError(f"{self} would often be negative. The second number is the deviation; try lognormal.")

    def standard(self) -> Law:
        return Normal(1.0, rounded(self.sd / self.average, 12))

    def mean(self) -> float:
        return self.average

    def var(self) -> float:
        return float(self.sd**2 * (1 - 2 * self._reach * _density(self._reach) / self._share_kept))

    def cdf(self, t: Any) -> Any:
        return np.clip((scipy.special.ndtr(self._score(t)) - self.share_cut) / self._share_kept, 0, 1)

    def ppf(self, q: Any) -> Any:
        score = scipy.special.ndtri(self.share_cut + self._share_kept * np.asarray(q))
        return np.clip(self.average + self.sd * score, 0, 2 * self.average)

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        inside = np.clip(self._score(t), -self._reach, self._reach)
        spread = (_density(inside) - _density(self._reach)) / self._share_kept
        return (t - self.average) * self.cdf(t) + self.sd * spread

    @property
    def share_cut(self) -> float:
        """The probability that the whole normal law has below zero."""
        return float(scipy.special.ndtr(-self._reach))

    @property
    def _share_kept(self) -> float:
        return 1 - 2 * self.share_cut

    @property
    def _reach(self) -> float:
        """To either end, in deviations."""
        return self.average / self.sd

    def _score(self, t: Any) -> Any:
        return (np.asarray(t) - self.average) / self.sd


def _density(score: Any) -> Any:
    return np.exp(-np.square(score) / 2) / math.sqrt(2 * math.pi)

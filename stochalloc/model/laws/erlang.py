"""Exponential phases in series: the laws that make a project a Markov chain."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from .. import limits
from ..errors import located
from ..values import count, number, written
from .base import Law


@dataclass(frozen=True, repr=False)
class Erlang(Law):
    """Exponential phases in series; one phase is the exponential law."""

    _word = "erlang"
    average: float
    phases: int = 1

    def __post_init__(self) -> None:
        with located(place="the mean"):
            object.__setattr__(self, "average", number(self.average, positive=True))
        with located(place="the phases"):
            object.__setattr__(self, "phases", count(self.phases, limits.PHASES))

    def __str__(self) -> str:
        return f"exponential({written(self.average)})" if self.phases == 1 else super().__str__()

    def standard(self) -> Law:
        return Erlang(1.0, self.phases)

    def mean(self) -> float:
        return self.average

    def var(self) -> float:
        return self.average**2 / self.phases

    def cdf(self, t: Any) -> Any:
        scaled = np.maximum(t, 0) * (self.phases / self.average)
        return -np.expm1(-scaled) if self.phases == 1 else scipy.special.gammainc(self.phases, scaled)

    def ppf(self, q: Any) -> Any:
        if self.phases > 1:
            return scipy.special.gammaincinv(self.phases, q) * (self.average / self.phases)
        with np.errstate(divide="ignore"):
            return np.log(1 - np.asarray(q)) * -self.average

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        if self.phases == 1:
            return np.maximum(t, 0) - self.average * self.cdf(t)
        scaled = np.maximum(t, 0) * (self.phases / self.average)
        return t * self.cdf(t) - self.average * scipy.special.gammainc(self.phases + 1, scaled)


class OneNumber(Erlang):
    """A duration that was given as one number. It is an exponential mean, unless an `uncertainty` says otherwise."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Erlang) and other.phases == 1 and other.average == self.average

    __hash__ = Erlang.__hash__

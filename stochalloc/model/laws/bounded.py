"""Laws between a least and a greatest duration, as estimates give them."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from ..caching import cached_property
from .base import Law


class _Bounded(Law):
    """A law on [low, high], described by its form on [0, 1]."""

    low: float
    high: float

    def _unit(self, t: Any) -> Any:
        return np.clip((np.asarray(t) - self.low) / (self.high - self.low), 0, 1)

    def _stretch(self, unit: Any) -> Any:
        return self.low + (self.high - self.low) * unit


@dataclass(frozen=True, repr=False)
class Uniform(_Bounded):
    _word = "uniform"
    low: float
    high: float

    def __post_init__(self) -> None:
        self._check_order("low", "high")

    def standard(self) -> Law:
        return Uniform(0.0, 1.0)

    def mean(self) -> float:
        return self._stretch(0.5)

    def var(self) -> float:
        return (self.high - self.low) ** 2 / 12

    def cdf(self, t: Any) -> Any:
        return self._unit(t)

    def ppf(self, q: Any) -> Any:
        return self._stretch(np.asarray(q))

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        return (self.high - self.low) * self._unit(t) ** 2 / 2 + np.maximum(t - self.high, 0)


@dataclass(frozen=True, repr=False)
class Triangular(_Bounded):
    _word = "triangular"
    low: float
    mode: float
    high: float

    def __post_init__(self) -> None:
        self._check_order("low", "mode", "high")

    def mean(self) -> float:
        return (self.low + self.mode + self.high) / 3

    def var(self) -> float:
        return (self.high - self.low) ** 2 * (1 - self.peak + self.peak**2) / 18

    def cdf(self, t: Any) -> Any:
        u, peak = self._unit(t), self.peak
        return np.where(u < peak, u**2 / peak, 1 - (1 - u) ** 2 / (1 - peak))[()]

    def ppf(self, q: Any) -> Any:
        q, peak = np.asarray(q), self.peak
        return self._stretch(np.where(q < peak, np.sqrt(q * peak), 1 - np.sqrt((1 - q) * (1 - peak))))

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        u, peak = self._unit(t), self.peak
        unit = np.where(u < peak, u**3 / (3 * peak), u - (1 + peak) / 3 + (1 - u) ** 3 / (3 * (1 - peak)))
        return (self.high - self.low) * unit + np.maximum(t - self.high, 0)

    @cached_property
    def peak(self) -> float:
        """Where the mode lies, from 0 at `low` to 1 at `high`."""
        return float(np.clip(self._unit(self.mode), 1e-15, 1 - 1e-15))


class BetaShaped(_Bounded):
    @property
    @abstractmethod
    def _shapes(self) -> tuple[float, float]: ...

    def mean(self) -> float:
        a, b = self._shapes
        return self._stretch(a / (a + b))

    def var(self) -> float:
        a, b = self._shapes
        return (self.high - self.low) ** 2 * a * b / ((a + b) ** 2 * (a + b + 1))

    def cdf(self, t: Any) -> Any:
        return scipy.special.betainc(*self._shapes, self._unit(t))

    def ppf(self, q: Any) -> Any:
        return self._stretch(scipy.special.betaincinv(*self._shapes, q))

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        a, b = self._shapes
        return (t - self.low) * self.cdf(t) - (self.mean() - self.low) * scipy.special.betainc(a + 1, b, self._unit(t))


@dataclass(frozen=True, repr=False)
class Beta(BetaShaped):
    _word = "beta"
    a: float
    b: float
    low: float
    high: float

    def __post_init__(self) -> None:
        self._check("a", "b", positive=True)
        self._check_order("low", "high")

    def standard(self) -> Law:
        return Beta(self.a, self.b, 0.0, 1.0)

    @property
    def _shapes(self) -> tuple[float, float]:
        return self.a, self.b


@dataclass(frozen=True, repr=False)
class Pert(BetaShaped):
    """The beta law whose mean is (low + 4 mode + high) / 6."""

    _word = "pert"
    low: float
    mode: float
    high: float

    def __post_init__(self) -> None:
        self._check_order("low", "mode", "high")

    @property
    def peak(self) -> float:
        """Where the mode lies, from 0 at `low` to 1 at `high`."""
        return (self.mode - self.low) / (self.high - self.low)

    @property
    def _shapes(self) -> tuple[float, float]:
        return 1 + 4 * self.peak, 5 - 4 * self.peak

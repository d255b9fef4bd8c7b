"""Duration laws: the probability distribution of one activity's duration or work content."""

import math
from abc import ABC, abstractmethod
from dataclasses import astuple, dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy import special

from . import limits
from .errors import FormulaError, located
from .values import ROUNDING, count, number, rounded, written

_SHAPES = ("phases", "a", "b")  # the parameters that are not times


class Law(ABC):
    """The distribution of a duration. Make one with `stochalloc.law`; `str(law)` is its written form.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.law("pert(2, 5, 14)").mean()
    6.0
    """

    _word: ClassVar[str]

    @abstractmethod
    def mean(self) -> float:
        """The expected duration.

        Returns
        -------
        float

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.law("uniform(2, 6)").mean()
        4.0
        """

    @abstractmethod
    def var(self) -> float:
        """The variance.

        Returns
        -------
        float

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.law("exponential(3)").var()
        9.0
        """

    @abstractmethod
    def cdf(self, t: Any) -> Any:
        """P(duration <= t).

        Parameters
        ----------
        t : float or array
            Times.

        Returns
        -------
        float or array

        Examples
        --------
        >>> import stochalloc as sa
        >>> float(sa.law("uniform(2, 6)").cdf(3))
        0.25
        """

    @abstractmethod
    def ppf(self, q: Any) -> Any:
        """The q-quantile; 0 and 1 give the ends of the support.

        Parameters
        ----------
        q : float or array
            Probabilities.

        Returns
        -------
        float or array

        Examples
        --------
        >>> import stochalloc as sa
        >>> float(sa.law("uniform(2, 6)").ppf(0.25))
        3.0
        """

    @abstractmethod
    def shortfall(self, t: np.ndarray) -> np.ndarray:
        """E[max(0, t - duration)], the integral of the CDF, at increasing times.

        Parameters
        ----------
        t : array
            Times, in increasing order.

        Returns
        -------
        array

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.law("uniform(2, 6)").shortfall(np.array([4, 7])).tolist()
        [0.5, 3.0]
        """

    def scaled(self, factor: float) -> "Law":
        """The law of `factor` times the duration.

        Parameters
        ----------
        factor : float
            Above zero.

        Returns
        -------
        Law

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.law("uniform(2, 6)").scaled(2)
        law('uniform(4, 12)')
        """
        times = {f.name: rounded(factor * getattr(self, f.name), 12) for f in fields(self) if f.name not in _SHAPES}  # type: ignore[arg-type]
        return replace(self, **times)  # type: ignore[type-var]

    def standard(self) -> "Law":
        """One law to stand for all that differ from this one only by a shift and a scale.

        Returns
        -------
        Law

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.law("uniform(2, 6)").standard()
        law('uniform(0, 1)')
        """
        return self

    def rvs(self, size: int = 1, rng: int | np.random.Generator | None = None) -> np.ndarray:
        """Random durations.

        Parameters
        ----------
        size : int
            How many.
        rng : int, Generator or None
            Their seed.

        Returns
        -------
        array

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.law("constant(3)").rvs(2).tolist()
        [3.0, 3.0]
        """
        return self.ppf(np.random.default_rng(rng).random(size))

    def __str__(self) -> str:
        return f"{self._word}({', '.join(map(written, astuple(self)))})"  # type: ignore[call-overload]

    def __repr__(self) -> str:
        return f"law({str(self)!r})"

    def _check(self, *names: str, positive: bool = False) -> None:
        for name in names:
            with located(place=f"the {name} of the {self._word} law"):
                object.__setattr__(self, name, number(getattr(self, name), positive=positive))

    def _check_order(self, *names: str) -> None:
        self._check(*names)
        values = [getattr(self, name) for name in names]
        if values != sorted(values) or values[0] == values[-1]:
            raise FormulaError(f"{self} needs {' <= '.join(names)}.")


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
        return -np.expm1(-scaled) if self.phases == 1 else special.gammainc(self.phases, scaled)

    def ppf(self, q: Any) -> Any:
        if self.phases > 1:
            return special.gammaincinv(self.phases, q) * (self.average / self.phases)
        with np.errstate(divide="ignore"):
            return np.log(1 - np.asarray(q)) * -self.average

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        if self.phases == 1:
            return np.maximum(t, 0) - self.average * self.cdf(t)
        scaled = np.maximum(t, 0) * (self.phases / self.average)
        return t * self.cdf(t) - self.average * special.gammainc(self.phases + 1, scaled)


class OneNumber(Erlang):
    """A duration that was given as one number. It is an exponential mean, unless an `uncertainty` says otherwise."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Erlang) and other.phases == 1 and other.average == self.average

    __hash__ = Erlang.__hash__


@dataclass(frozen=True, repr=False)
class Discrete(Law):
    """A few possible durations, as (duration, probability) pairs; a single pair is a constant."""

    _word = "discrete"
    outcomes: tuple[tuple[float, float], ...]

    def __post_init__(self) -> None:
        if not 0 < len(self.outcomes) <= limits.OUTCOMES:
            raise FormulaError(f"a discrete law needs from 1 to {limits.OUTCOMES:,} outcomes.")
        merged: dict[float, float] = {}
        for duration, probability in self.outcomes:
            with located(place="a duration"):
                duration = number(duration)
            with located(place=f"the probability of {duration:g}"):
                merged[duration] = merged.get(duration, 0.0) + number(probability)
        if abs((total := sum(merged.values())) - 1) > ROUNDING:
            raise FormulaError(f"the probabilities sum to {total:.6g}, not to 1.")
        kept = sorted(pair for pair in merged.items() if pair[1])
        object.__setattr__(self, "outcomes", tuple(kept) if len(kept) > 1 else ((kept[0][0], 1.0),))

    def __str__(self) -> str:
        if len(self.outcomes) == 1:
            return f"constant({written(self.outcomes[0][0])})"
        return f"discrete({', '.join(f'{written(t)}: {written(p)}' for t, p in self.outcomes)})"

    @cached_property
    def durations(self) -> np.ndarray:
        return np.array([duration for duration, _ in self.outcomes])

    @cached_property
    def probabilities(self) -> np.ndarray:
        """Scaled to sum to one, since those written may be rounded."""
        given = [probability for _, probability in self.outcomes]
        return np.array(given) / math.fsum(given)

    def mean(self) -> float:
        return float(self.durations @ self.probabilities)

    def var(self) -> float:
        return float((self.durations - self.mean()) ** 2 @ self.probabilities)

    def cdf(self, t: Any) -> Any:
        steps = np.concatenate([[0], self.probabilities.cumsum()[:-1], [1]])
        return steps[np.searchsorted(self.durations * (1 - 1e-13), t, side="right")]

    def ppf(self, q: Any) -> Any:
        return self.durations[np.searchsorted(self.probabilities.cumsum()[:-1], q)]

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        return np.maximum(t[:, None] - self.durations, 0) @ self.probabilities

    def scaled(self, factor: float) -> Law:
        return Discrete(tuple((rounded(factor * duration, 12), chance) for duration, chance in self.outcomes))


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
        return special.betainc(*self._shapes, self._unit(t))

    def ppf(self, q: Any) -> Any:
        return self._stretch(special.betaincinv(*self._shapes, q))

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        a, b = self._shapes
        return (t - self.low) * self.cdf(t) - (self.mean() - self.low) * special.betainc(a + 1, b, self._unit(t))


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
        return special.ndtr(self._score(t))

    def ppf(self, q: Any) -> Any:
        return self.average * np.exp(self._sigma * (special.ndtri(q) - self._sigma / 2))

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        return t * self.cdf(t) - self.average * special.ndtr(self._score(t) - self._sigma)

    def _score(self, t: Any) -> Any:
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(t, 0) / self.average) / self._sigma + self._sigma / 2

    @cached_property
    def _sigma(self) -> float:
        return math.sqrt(math.log1p((self.sd / self.average) ** 2))


@dataclass(frozen=True, repr=False)
class SciPyLaw(Law):
    """A frozen continuous scipy.stats distribution that has no written form, and so cannot be saved."""

    frozen: Any

    def scaled(self, factor: float) -> Law:
        names = [*(self.frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
        given = {"loc": 0, "scale": 1} | dict(zip(names, self.frozen.args)) | self.frozen.kwds
        return SciPyLaw(self.frozen.dist(**given | {name: factor * given[name] for name in ("loc", "scale")}))

    def __str__(self) -> str:
        arguments = [*map(str, self.frozen.args), *(f"{key}={value}" for key, value in self.frozen.kwds.items())]
        return f"scipy.stats.{self.frozen.dist.name}({', '.join(arguments)})"

    def mean(self) -> float:
        return float(self.frozen.mean())

    def var(self) -> float:
        return float(self.frozen.var())

    def cdf(self, t: Any) -> Any:
        return self.frozen.cdf(t)

    def ppf(self, q: Any) -> Any:
        return self.frozen.ppf(q)

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        edges = np.concatenate([[0], np.maximum(t, 0)])
        nodes, weights = special.roots_sh_legendre(4)
        widths = np.diff(edges)
        return np.cumsum(widths * (self.cdf(edges[:-1, None] + widths[:, None] * nodes) @ weights))

"""What every duration law can do."""

from abc import ABC, abstractmethod
from dataclasses import astuple, fields, replace
from typing import Any, ClassVar

import numpy as np

from ..errors import FormulaError, located
from ..values import number, random_source, rounded, written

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

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.law("uniform(2, 6)").mean()
        4.0
        """

    @abstractmethod
    def var(self) -> float:
        """The variance.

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

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.law("uniform(2, 6)").scaled(2)
        law('uniform(4, 12)')
        """
        names = [field.name for field in fields(self) if field.name not in _SHAPES]  # type: ignore[arg-type]
        times = {name: rounded(factor * getattr(self, name), 12) for name in names}
        return replace(self, **times)  # type: ignore[type-var]

    def standard(self) -> "Law":
        """One law to stand for all that differ from this one only by a shift and a scale.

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

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.law("constant(3)").rvs(2).tolist()
        [3.0, 3.0]
        """
        return self.ppf(random_source(rng).random(size))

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

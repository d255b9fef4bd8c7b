"""Exact arithmetic on amounts that are given as floats: as simple fractions, or as whole numbers of one unit."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from .caching import forgettable
from .values import stretched

_NOISE = 2e-11  # relative: what writing two numbers with twelve digits can do to their ratio
_COARSE = 100_000  # steps in the largest value; any number at all is within the noise of a much finer fraction


@forgettable
@lru_cache(maxsize=4096)
def exact(value: float) -> Fraction:
    """The simple fraction that a float stands for, so that 0.1 + 0.2 equals 0.3 and three thirds make one."""
    simple = Fraction(value).limit_denominator(10_000)
    return simple if math.isclose(simple, value, rel_tol=1e-14) else Fraction(f"{value:.15g}")


def common_unit(values: Iterable[float], noise: float = _NOISE) -> Fraction:
    """The largest step of which every value is a whole multiple, but for relative errors of up to `noise`.

    So 3, 4 and 5 keep a coarse unit when all are divided by 1.0837 and written with twelve digits.
    """
    sizes = sorted(set(values) - {0})
    fractions = [exact(size) for size in sizes]
    top = math.gcd(*(fraction.numerator for fraction in fractions))
    unit = Fraction(top or 1, math.lcm(*(fraction.denominator for fraction in fractions)))
    if not sizes or fractions[-1] / unit <= _COARSE:
        return unit
    steps = 1  # in the smallest value
    for size in sizes:
        multiple = Fraction(size) / Fraction(sizes[0]) * steps
        simple = multiple.limit_denominator(max(int(_COARSE / multiple), 1))
        if multiple > _COARSE or not math.isclose(simple, multiple, rel_tol=noise):
            return unit
        steps *= simple.denominator
    return fractions[0] / steps


class Ticks:
    """Amounts as whole numbers of one small unit, so that sums and comparisons are exact.

    If the amounts share no unit that keeps a sum of `terms` of them within 64 bits, they are rounded to one that does.
    """

    def __init__(self, values: Iterable[float], terms: int) -> None:
        values = set(values)
        finest = exact(max(values, default=0)) * max(terms, 1) / 2**60
        self.unit = max(common_unit(values), finest)
        self._rounding = terms // 2 if self.unit == finest else 0  # the most that it adds to a sum

    def of(self, values: Iterable[float]) -> np.ndarray:
        """The nearest whole number of ticks to each value."""
        top, bottom = self.unit.as_integer_ratio()  # whole-number arithmetic is several times quicker than Fraction's
        ratios = (exact(value).as_integer_ratio() for value in values)
        return np.array([(2 * p * bottom + q * top) // (2 * q * top) for p, q in ratios], dtype=np.int64)

    def within(self, limit: float, rounds_up: bool = True) -> int:
        """The most ticks that meet `limit`, in the sense of `meets`."""
        ticks = math.floor(Fraction(stretched(limit)) / self.unit)
        return min(ticks + self._rounding * rounds_up, 2**61)

    def amount(self, ticks: Any) -> Any:
        """What a number of ticks, or an array of them, stands for."""
        return ticks * float(self.unit.numerator) / float(self.unit.denominator)

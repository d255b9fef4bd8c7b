"""Checks and conversions for single values."""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NoReturn, TypeVar

import numpy as np

from . import limits
from .errors import ProjectError, StochallocError, brief, suggestion

K = TypeVar("K")
V = TypeVar("V")
Seed = int | np.random.Generator | None

ROUNDING = 0.005  # how far probabilities may sum from one: three times 0.333 passes
TOLERANCE = 1e-9  # relative: a limit that is met to within this much is met
_SMALLEST = 1 / limits.MAGNITUDE


class FrozenDict(dict[K, V]):
    """A dict that cannot be changed. Unlike a mapping proxy, it pickles and converts to JSON."""

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("Results cannot be changed; make a copy with dict(...).")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


def number(value: object, *, positive: bool = False, signed: bool = False) -> float:
    """`value` as a finite float; not negative unless `signed`."""
    if type(value) is float and _SMALLEST <= value <= limits.MAGNITUDE:  # nearly all are
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ProjectError(f"expected a number, not {brief(value)}.")
    if value != value:
        raise ProjectError("expected a number, not NaN.")
    if not -limits.MAGNITUDE <= value <= limits.MAGNITUDE:  # type: ignore[operator]
        raise ProjectError(f"{brief(value)} is too large; numbers must be finite and within {limits.MAGNITUDE:g}.")
    result = float(value) + 0.0
    if result < 0 and not signed:
        raise ProjectError(f"must not be negative, but is {result:g}.")
    if 0 < abs(result) < _SMALLEST:
        raise ProjectError(f"{result:g} is too small; the least number above zero is {_SMALLEST:g}.")
    if positive and result == 0:
        raise ProjectError("must be greater than zero.")
    return result


def count(value: object, most: int, least: int = 1) -> int:
    """`value` as a whole number within a range."""
    result = number(value)
    if result != int(result) or not least <= result <= most:
        raise ProjectError(f"must be a whole number from {least} to {most:,}, not {result:g}.")
    return int(result)


def text(value: object) -> str:
    """`value` as a string that can be written to any file."""
    if not isinstance(value, str):
        raise ProjectError(f"expected text, not {brief(value)}.")
    return value.encode(errors="replace").decode()


def label(value: object) -> str:
    """An id or node name: text that is not blank, or a whole number."""
    is_whole = not isinstance(value, (str, bool)) and isinstance(value, Integral)
    result = str(value) if is_whole else text(value)
    if not result.strip():
        raise ProjectError("must not be blank.")
    return result


def items(values: object, expected: str = "a list") -> Iterable[Any]:
    """`values`, if it is a list or the like. Text and mappings can be looped over too, but are not meant."""
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise ProjectError(f"expected {expected}, not {brief(values)}.")
    return values


def ids(values: object) -> tuple[str, ...]:
    """A list of ids, without repeats."""
    return tuple(dict.fromkeys(map(label, items(values, "a list of ids"))))


def meets(amount: Any, limit: Any) -> Any:
    """Whether an amount is within a limit, but for rounding. Either may be an array."""
    return amount <= stretched(limit)


def stretched(limit: Any) -> Any:
    """The largest amount that meets a limit."""
    return limit + TOLERANCE * abs(limit)


def choice(value: object, options: Collection[str], error: type[StochallocError] = ProjectError) -> str:
    """`value`, if it is one of the options."""
    if not isinstance(value, str) or value not in options:
        raise error(f"{brief(value)} is not one of {', '.join(options)}.{suggestion(value, options)}")
    return value


def written(value: float) -> str:
    """The shortest text that reads back as exactly `value`: 2, 0.25 or 1/3."""
    decimal = repr(float(value)).removesuffix(".0")
    simple = Fraction(value).limit_denominator(1_000)
    return str(simple) if float(simple) == value and len(decimal) > 10 else decimal


def name_of(function: Any) -> str:
    """What to call a user's function. A partial one goes by the name of the whole."""
    name = getattr(getattr(function, "func", function), "__name__", type(function).__name__)
    return name.strip("<>")


def counted(number: int, one: str, many: str = "") -> str:
    """Such as "1 risk" or "2,000 risks"."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def rounded(value: float, digits: int = 2) -> float:
    """`value` to a few significant digits."""
    return float(f"{value:.{digits}g}")


def random_source(rng: Any) -> np.random.Generator:
    """A generator from a user's seed."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ProjectError(f"A seed is a whole number from 0 up, or a generator; not {brief(rng)}.") from None

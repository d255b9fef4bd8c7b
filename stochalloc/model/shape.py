"""What a formula does over a whole range of x: its least value, its direction and whether it is convex.

Sampling could miss a narrow dip or a pole, and a solver's `gap` is a proof only if the curves really are convex. So
the range is cut into cells and the value, slope and curvature are enclosed on each by interval arithmetic.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from . import limits
from .caching import forgettable
from .errors import FormulaError, brief
from .formula import Formula, Instruction

Interval = np.ndarray  # shape (2, cells): the low and the high ends
Jet = tuple[Interval, Interval, Interval]  # value, slope, curvature

_CELLS = 128
_ZOOMS = 7


@dataclass(frozen=True)
class Shape:
    """Each flag is true only when it is proven."""

    least: float
    least_at: float
    rising: bool
    falling: bool
    convex: bool
    straight: bool


@forgettable
@lru_cache(maxsize=4096)
def shape(formula: Formula, lower: float, upper: float) -> Shape:
    """Survey `formula` between the bounds; raise FormulaError if it is undefined or unbounded there."""
    edges = np.linspace(lower, upper, _CELLS + 1)
    _, slope, curvature = _enclose(formula, edges)
    least, least_at = np.inf, lower
    for _ in range(_ZOOMS):
        values = formula(edges)
        if not (usable := np.abs(values) <= limits.MAGNITUDE).all():
            raise FormulaError(f"{brief(formula.text)} is undefined or too large at x = {edges[~usable][0]:.6g}.")
        if values.min() < least:
            least, least_at = values.min(), edges[values.argmin()]
        low, high = _enclose(formula, edges)[0]
        doubt = np.where(np.isfinite(low) & np.isfinite(high), low, -np.inf)
        if doubt.min() >= 0:
            break
        worst = doubt.argmin()
        edges = np.linspace(edges[worst], edges[worst + 1], _CELLS + 1)
    if doubt.min() == -np.inf:
        raise FormulaError(f"{brief(formula.text)} is undefined or too large near x = {edges[0]:.6g}.")
    return Shape(
        least=float(least),
        least_at=float(least_at),
        rising=bool((slope[0] >= 0).all()),
        falling=bool((slope[1] <= 0).all()),
        convex=bool((curvature[0] >= 0).all()),
        straight=bool((curvature == 0).all()),
    )


def _enclose(formula: Formula, edges: np.ndarray) -> Jet:
    x = np.stack([edges[:-1], edges[1:]])
    jets: list[Jet] = []
    with np.errstate(all="ignore"):
        for step in formula.tape:
            jets.append(_apply(step, jets, x))
    return jets[-1]


def _apply(step: Instruction, jets: list[Jet], x: Interval) -> Jet:
    zero = np.zeros_like(x)
    if step.kind == "constant":
        return zero + step.value, zero, zero
    if step.kind == "x":
        return x, zero + 1, zero
    (a, da, dda), (b, db, ddb) = jets[step.a], jets[step.b]
    match step.kind:
        case "add":
            return a + b, da + db, dda + ddb
        case "multiply":
            return _times(a, b), _times(a, db) + _times(da, b), _times(a, ddb) + 2 * _times(da, db) + _times(dda, b)
        case "max":
            pick = partial(_larger, a[0] > b[1], b[0] > a[1])
            return np.maximum(a, b), pick(da, db, np.maximum), pick(dda, ddb, lambda *_: zero[0] + np.inf)
        case "exp":
            value = first = second = np.exp(a)
        case "log":
            value, first, second = np.log(a), _power(a, -1), _power(a, -2, -1)
        case _:
            p = step.value
            value, first, second = _power(a, p), _power(a, p - 1, p), _power(a, p - 2, p * (p - 1))
    return value, _times(first, da), _times(second, _power(da, 2)) + _times(first, dda)


def _larger(a_wins: np.ndarray, b_wins: np.ndarray, a: Interval, b: Interval, top: Callable) -> Interval:
    """A derivative of max(a, b). Where either may win, it lies between theirs; a kink only adds curvature."""
    either = np.stack([np.minimum(a[0], b[0]), top(a[1], b[1])])
    return np.where(a_wins, a, np.where(b_wins, b, either))


def _times(a: Interval, b: Interval) -> Interval:
    products = np.where((a[:, None] == 0) | (b[None] == 0), 0.0, a[:, None] * b[None])
    return np.stack([products.min(axis=(0, 1)), products.max(axis=(0, 1))])


def _power(a: Interval, exponent: float, factor: float = 1.0) -> Interval:
    """factor * a**exponent, which is monotone on either side of zero."""
    if factor == 0:
        return np.zeros_like(a)
    straddles = (a[0] < 0) & (a[1] > 0)
    ends = factor * np.stack([*a, np.where(straddles, -0.0, a[0]), np.where(straddles, 0.0, a[1])]) ** exponent
    return np.stack([ends.min(axis=0), ends.max(axis=0)])

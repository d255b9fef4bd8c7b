"""From what a user writes (text, a number or a SciPy distribution) to a duration law."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from . import limits
from .errors import FormulaError, brief, suggestion
from .formula import constant
from .laws import Beta, Discrete, Erlang, Law, Lognormal, Normal, OneNumber, Pert, SciPyLaw, Triangular, Uniform
from .values import number, rounded

_FAMILIES: dict[str, tuple[Callable[..., Law], str]] = {
    "exponential": (Erlang, "mean"),
    "erlang": (Erlang, "mean, phases"),
    "constant": (lambda c: _constant(c), "c"),
    "uniform": (Uniform, "low, high"),
    "triangular": (Triangular, "low, mode, high"),
    "pert": (Pert, "low, mode, high"),
    "beta": (Beta, "a, b, low, high"),
    "lognormal": (Lognormal, "mean, sd"),
    "normal": (lambda mean, sd: Normal(mean, sd) if sd else _constant(mean), "mean, sd"),
}
EXPONENTIAL = Erlang(1.0)
FIXED = Discrete(((1.0, 1.0),))

_CALL = re.compile(r"([A-Za-z_]{1,30})\s*\((.*)\)", re.DOTALL)
_PERCENT = r"([-+]?[0-9]{1,6}(?:\.[0-9]{1,9})?) ?"
_EITHER_WAY = re.compile(rf"(?:±|\+/?-) ?{_PERCENT}%")
_FROM_TO = re.compile(rf"{_PERCENT}%? ?(?:to|\.\.|[-–/;,]|(?=\+)) ?{_PERCENT}%")


def law(source: Any) -> Law:
    """A duration law from its written form, a number or a frozen scipy.stats distribution.

    Parameters
    ----------
    source : str, float, Law or frozen distribution
        One of exponential(mean), erlang(mean, phases), constant(c), uniform(low, high), triangular(low, mode, high),
        pert(low, mode, high), beta(a, b, low, high), lognormal(mean, sd), normal(mean, sd) and
        discrete(1: 1/3, 2: 2/3). A normal law is cut off at zero and at twice its mean. A bare number is the mean of
        an exponential law, unless a project's `uncertainty` says otherwise; 0 is a milestone.

    Returns
    -------
    Law
        With `mean`, `var`, `cdf`, `ppf` and `rvs`.

    Examples
    --------
    >>> law("pert(1, 2, 9)").mean()
    3.0
    >>> law(5)
    law('exponential(5)')
    """
    if isinstance(source, Law):
        return source
    if isinstance(source, str):
        return _parse(source.strip())
    if hasattr(source, "ppf") and hasattr(source, "support"):
        return _from_scipy(source)
    mean = number(source)
    return OneNumber(mean) if mean else _constant(0)


def law_or_constant(source: Any) -> Law:
    """A law, in a place where a bare number is certain."""
    found = law(source)
    return _constant(found.mean()) if isinstance(found, OneNumber) else found


def factor_law(source: Any) -> Law:
    """The law of an `uncertainty`: the factor on a duration that is given as one number."""
    if source is None or (isinstance(source, str) and source.strip().lower() == "none"):
        return FIXED
    if isinstance(source, str) and "%" in source:
        return _percentage_range(source.strip().replace("−", "-"))
    found = law(source)
    if isinstance(found, OneNumber) or found.mean() == 0:
        raise FormulaError(
            f"{brief(source)} is not the law of a factor. Give none, or a law such as erlang(1, 4) or "
            "triangular(0.9, 1, 1.5)."
        )
    return found


def written_factor(factor: Law) -> str:
    """The text that `factor_law` reads back."""
    return "none" if factor == FIXED else str(factor)


def _percentage_range(text: str) -> Law:
    """A triangular factor that peaks at 1, from "±20%", "-10% to +25%" or "90% to 125%"."""
    if found := _EITHER_WAY.fullmatch(text):
        low, high = 100 - float(found[1]), 100 + float(found[1])
    elif found := _FROM_TO.fullmatch(text):
        is_change = found[1][0] in "+-" or found[2][0] in "+-" or float(found[1]) == 0
        origin = 100 if is_change else 0
        low, high = origin + float(found[1]), origin + float(found[2])
    else:
        raise FormulaError(f"{brief(text)} is not a range. Write it as ±20%, -10% to +25%, or 90% to 125%.")
    if not 0 <= low <= 100 <= high:
        raise FormulaError(f"the range {brief(text)} must hold the duration itself, as -10% to +25% does.")
    return Triangular(rounded(low / 100, 14), 1.0, rounded(high / 100, 14)) if low < high else FIXED


def _constant(value: float) -> Law:
    return Discrete(((value, 1.0),))


def _parse(text: str) -> Law:
    if not (call := _CALL.fullmatch(text)):
        try:
            return law(constant(text))
        except FormulaError:
            raise FormulaError(f"{brief(text)} is neither a number nor a law such as uniform(1, 4).") from None
    word = call[1].lower()
    parts = call[2].split(",", limits.OUTCOMES)
    if word == "discrete":
        pairs = [part.split(":") for part in parts]
        if any(len(pair) != 2 for pair in pairs):
            raise FormulaError(
                f"write {brief(text)} as up to {limits.OUTCOMES:,} duration: probability pairs, "
                "as in discrete(1: 1/3, 2: 2/3)."
            )
        return Discrete(tuple((constant(duration), constant(probability)) for duration, probability in pairs))
    if word not in _FAMILIES:
        known = [*_FAMILIES, "discrete"]
        raise FormulaError(f"{word!r} is not a duration law; use {', '.join(known)}.{suggestion(word, known)}")
    _, signature = _FAMILIES[word]
    if len(parts) != signature.count(",") + 1 or not call[2].strip():
        raise FormulaError(f"write {brief(text)} as {word}({signature}).")
    return named_law(word, [constant(part) for part in parts])


def named_law(word: str, values: list[float]) -> Law:
    """The law that would be written as word(values). One without any spread is a constant."""
    make, _ = _FAMILIES[word]
    if word in ("exponential", "uniform", "triangular", "pert") and set(values) == {0}:
        return _constant(0)
    if word in ("uniform", "triangular", "pert") and len(set(values)) == 1:
        return _constant(values[0])
    return make(*values)


def _from_scipy(frozen: Any) -> Law:
    """The named law that equals a SciPy distribution, if any, so that it can be saved and solved exactly."""
    try:
        low, high = map(float, frozen.support())
        mean, variance = float(frozen.mean()), float(frozen.var())
    except TypeError:
        raise FormulaError("freeze the SciPy distribution by giving its parameters, as in expon(scale=2).") from None
    if not (low >= 0 and math.isfinite(mean) and math.isfinite(variance)):
        raise FormulaError("a duration law must not take negative values, and needs a finite mean and variance.")
    family = getattr(frozen, "dist", frozen)
    if hasattr(family, "xk"):
        return Discrete(tuple(zip(family.xk + (low - family.xk.min()), family.pk)))
    if hasattr(frozen, "pmf"):
        outcomes = np.arange(low, min(high, frozen.ppf(1 - 1e-14), low + limits.OUTCOMES) + 1)
        return Discrete(tuple((t, p) for t, p in zip(outcomes, frozen.pmf(outcomes)) if p > 1e-15))
    shapes = [*frozen.args, *(frozen.kwds[name] for name in "abc" if name in frozen.kwds)]
    match family.name:
        case "expon" if low == 0:
            return Erlang(mean)
        case "gamma" | "erlang" if low == 0 and float(shapes[0]).is_integer():
            return Erlang(mean, shapes[0])
        case "uniform":
            return Uniform(low, high)
        case "triang":
            return Triangular(low, low + shapes[0] * (high - low), high)
        case "beta":
            return Beta(shapes[0], shapes[1], low, high)
        case "lognorm" if low == 0:
            return Lognormal(mean, math.sqrt(variance))
    return SciPyLaw(frozen)

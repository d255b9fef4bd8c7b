"""Numbers and settings as a reader sees them."""

from collections.abc import Iterable
from typing import Any

from .calendar import in_words


def figure(value: float, digits: int = 4) -> str:
    """A number for a reader: a few significant digits, and an exponent only for the extremes."""
    if value != 0 and not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits if abs(value) > 1 else 2}g}"
    return f"{value:,.0f}" if abs(value) >= 10**digits - 0.5 else f"{value + 0.0:.{digits}g}"


def percent(chance: float, decimals: int = 1) -> str:
    """A probability that never rounds to certainty or to impossibility."""
    least = 10.0 ** -(decimals + 2)
    if 1e-9 < chance < least / 2:
        return f"<{least:.{decimals}%}"
    return f">{1 - least:.{decimals}%}" if 1e-9 < 1 - chance < least / 2 else f"{chance:.{decimals}%}"


def marked(words: object, name: str, assumed: Iterable[str]) -> Any:
    """A setting's value or label as it is shown, which says so if the setting is assumed."""
    if words is None or name not in assumed:
        return words
    return f"{words:.6g} (assumed)" if isinstance(words, float) else f"{words} (assumed)"


def due_in_words(project: Any) -> str:
    return str(marked(in_words(project.due_date or 0, project.calendar), "due_date", project.assumed))

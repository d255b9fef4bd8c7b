"""Colours and wording shared by every picture.

A mark names a colour by its role, such as "accent", and the theme gives it a value. The hues are Okabe and Ito's and
Paul Tol's, which stay distinct under the common kinds of colour blindness.
"""

from functools import cache
from unicodedata import east_asian_width

import numpy as np

from ...model.wording import figure

LIGHT = {
    "ink": "#1f2933",
    "muted": "#66707c",
    "faint": "#b9c0c9",
    "grid": "#eceff3",
    "paper": "#ffffff",
    "accent": "#0072b2",
    "warning": "#c65300",
    "good": "#00845f",
}
DARK = {
    "ink": "#e8ebef",
    "muted": "#a3acb7",
    "faint": "#5b636d",
    "grid": "#2a2e34",
    "paper": "#121212",
    "accent": "#56b4e9",
    "warning": "#f28e4b",
    "good": "#3cc6a0",
}
FONT = "Roboto, Helvetica, Arial, sans-serif"
CHARACTER = 6.1  # pixels that a character of an 11px label takes, with a little to spare

_DASHES = ("solid", "dashed", "dotted", "dashdot", "dotdash")
_MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle")
_SERIES = ("muted", "good", "ink", "#cc79a7", "#999933")
_HUES = ("#3b8fd1", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#88ccee", "#999933", "#aa4499", "#44aa99", "#8f8fd9")


class Scenario(str):
    """The name of a scenario that has the same `position` among the colours in every picture."""

    position: int

    @classmethod
    def at(cls, position: int, name: str) -> "Scenario":
        scenario = cls(name)
        scenario.position = position
        return scenario


def series(position: int, name: str = "") -> tuple[str, str]:
    """The colour and the dash of a scenario that is drawn beside the present one, which is "accent" and solid."""
    position = name.position if isinstance(name, Scenario) else position
    return _SERIES[position % len(_SERIES)], _DASHES[1 + position % (len(_DASHES) - 1)]


def hue(position: int) -> str:
    """The colour of the activity, or other series, at this position."""
    return _HUES[position % len(_HUES)]


def dash_of(position: int) -> str:
    """The dash of the line at this position, which tells it apart without colour."""
    return _DASHES[position % len(_DASHES)]


def marker_of(position: int) -> str:
    """The same for points."""
    return _MARKERS[position % len(_MARKERS)]


def text_width(text: str) -> float:
    """Pixels that the longest line of a label takes at 11px, in the widest of the usual fonts."""
    return max(sum(map(_character_width, line)) for line in text.split("\n"))


@cache
def _character_width(character: str) -> float:
    if character in " iljtfrI.,:;'|!()*-/":
        return 4.0
    if character in "mwMW%…" or east_asian_width(character) in "WF":
        return 11.0
    return 7.6 if character.isupper() else 6.9


def inert(text: str) -> str:
    """Text that Bokeh will not take for TeX."""
    return text.replace("$", "$\u200b").replace("\\", "\\\u200b")


def plus_or_minus(error: float) -> str:
    """A standard error for a reader, to whom the digits of a tiny one say nothing."""
    return f"± {figure(error, 2)}" if error >= 0.001 else "± under 0.001"


def padded(*values: object, share: float = 0.06) -> tuple[float, float]:
    """A range that holds all the values with a margin."""
    everything = np.concatenate([np.ravel(np.asarray(group, dtype=float)) for group in values])
    everything = everything[np.isfinite(everything)]
    low, high = (everything.min(), everything.max()) if len(everything) else (0, 1)
    margin = (high - low) * share if high - low > 1e-9 * abs(high) else abs(high) * 0.05 or 0.5
    return float(low - margin), float(high + margin)

"""What a picture is made of, as plain data: marks and axes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np

from ...model.calendar import Calendar

Span = tuple[float, float]
Size = tuple[int, int]
SIZE: Size = (760, 360)  # of the drawing area, in pixels, when a picture stands alone


@dataclass(frozen=True)
class Mark:
    """One Bokeh glyph. Properties given as lists or arrays are its data, and the rest its style."""

    glyph: str
    data: dict[str, Any]
    style: dict[str, Any]
    legend: str = ""
    hover: tuple[tuple[str, str], ...] = ()
    zoom: float = 1.0
    until: float | None = None
    listed: Mapping[str, list[Any]] = field(default_factory=dict)  # further columns for its table, which need no hover

    def __len__(self) -> int:
        return len(next(iter(self.data.values()), ()))

    @property
    def tips(self) -> dict[str, str]:
        """The column behind each line of the hover."""
        return {label: text[1:].split("{")[0] for label, text in self.hover}


def mark(glyph: str, /, **properties: Any) -> Mark:
    """A mark with Bokeh's own properties, and these.

    `legend` names it; `hover` maps labels to values; `key` holds what a click on each item reports; and it shows
    only from when the picture is enlarged `zoom` times, `until` it is enlarged that many.
    """
    legend = properties.pop("legend", "")
    hover = properties.pop("hover", {})
    zoom = float(properties.pop("zoom", 1))
    until = properties.pop("until", None)
    data = {name: value for name, value in properties.items() if isinstance(value, list | np.ndarray)}
    style = {name: value for name, value in properties.items() if name not in data}
    tips = []
    for index, (label, values) in enumerate(hover.items()):
        column = next((name for name in ("x", "y") if data.get(name) is values), f"tip{index}")
        data[column] = values
        numeric = isinstance(values, np.ndarray) and values.dtype.kind == "f"
        tips.append((label, f"@{column}" + ("{%.5g}" if numeric else "")))
    return Mark(glyph, data, style, legend, tuple(tips), zoom, until)


def rule(x: float, legend: str, color: str = "warning", dash: str = "dashed") -> Mark:
    """A vertical line across the picture."""
    return mark("vspan", x=[x], line_color=color, line_dash=dash, line_width=1.5, legend=legend)


def labels(points: Any, text: Any, **style: Any) -> Mark:
    """Text, centred on its points unless the style says otherwise."""
    defaults = {"text_font_size": "11px", "text_color": "ink", "text_align": "center", "text_baseline": "middle"}
    x, y = np.reshape(list(points), (-1, 2)).T
    return mark("text", x=x, y=y, text=list(text), **(defaults | style))


@dataclass(frozen=True)
class Axis:
    """An axis without a label is hidden. `ticks` replaces numbers by names; `firm` ends are never held or widened.

    With a `calendar`, places are still in working days, but the ticks are written as dates.
    """

    label: str
    span: Span
    ticks: Mapping[float, str] | None = None
    percent: bool = False
    whole: bool = False
    firm: bool = False
    calendar: Calendar | None = None

    @property
    def quantity(self) -> str:
        """What the numbers along it are."""
        return "Working day" if self.calendar else self.label.strip()


HIDDEN = Axis("", (0, 1), firm=True)


@dataclass(frozen=True, eq=False, repr=False)
class Drawing:
    """Marks by name, in the order in which they are painted, with a title and one sentence on what to see."""

    title: str
    caption: str
    x: Axis = HIDDEN
    y: Axis = HIDDEN
    marks: Mapping[str, Mark] = field(default_factory=dict)

    def heading(self) -> str:
        return f"<h3>{escape(self.title)}</h3><p>{escape(self.caption)}</p>"

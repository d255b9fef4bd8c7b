"""What a picture is made of, as plain data: marks and axes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np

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


def mark(glyph: str, /, **properties: Any) -> Mark:
    """Beside Bokeh's own: `legend`; `hover`, from each label to its values; and `key`, which a click reports."""
    legend, hover = properties.pop("legend", ""), properties.pop("hover", {})
    data = {name: value for name, value in properties.items() if isinstance(value, list | np.ndarray)}
    style = {name: value for name, value in properties.items() if name not in data}
    tips = []
    for index, (label, values) in enumerate(hover.items()):
        data[f"tip{index}"] = values
        numeric = isinstance(values, np.ndarray) and values.dtype.kind == "f"
        tips.append((label, f"@tip{index}" + ("{%.5g}" if numeric else "")))
    return Mark(glyph, data, style, legend, tuple(tips))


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
    """An axis without a label is hidden. `ticks` replaces numbers by names; `firm` ends are never held or widened."""

    label: str
    span: tuple[float, float]
    ticks: Mapping[float, str] | None = None
    percent: bool = False
    whole: bool = False
    firm: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Drawing:
    """Marks by name, in the order in which they are painted, with a title and one sentence on what to see."""

    title: str
    caption: str
    _x: Axis
    _y: Axis
    _marks: Mapping[str, Mark] = field(default_factory=dict)

    def _heading(self) -> str:
        return f"<h3>{escape(self.title)}</h3><p>{escape(self.caption)}</p>"

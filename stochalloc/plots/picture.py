"""A picture as plain data: marks, axes and a caption. Each is defined once, and drawn by Bokeh or by HoloViews."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from ..files import disk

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
class Picture:
    """A plot and one sentence on what to see in it. It shows itself in a notebook or a Panel layout, offline."""

    title: str
    caption: str
    _x: Axis
    _y: Axis
    _marks: Mapping[str, Mark] = field(default_factory=dict)

    def to_bokeh(self, *, dark: bool = False) -> Any:
        """A new Bokeh figure."""
        from .canvas import Canvas

        canvas = Canvas(dark=dark, height=SIZE[1] + 70, max_width=SIZE[0] + 70, sizing_mode="stretch_width")
        canvas.show(self)
        return canvas.figure

    def to_holoviews(self) -> Any:
        """A HoloViews overlay, to combine with others by * and +."""
        from .overlay import overlay

        return overlay(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a web page that opens offline."""
        from .page import page

        disk.write(Path(path), page(self.title, [self]).encode())

    def __repr__(self) -> str:
        return f"<Picture: {self.title}. {self.caption}>"

    def __panel__(self) -> Any:
        import panel as pn

        return pn.Column(pn.pane.HTML(self._heading(), disable_math=True), self.to_bokeh(), width=SIZE[0] + 90)

    def _repr_html_(self) -> str:
        from .page import page

        style = f"width:100%;height:{SIZE[1] + 170}px;border:0"
        return f'<div><iframe srcdoc="{escape(page("", [self]))}" style="{style}"></iframe></div>'

    def _heading(self) -> str:
        return f"<h3>{escape(self.title)}</h3><p>{escape(self.caption)}</p>"

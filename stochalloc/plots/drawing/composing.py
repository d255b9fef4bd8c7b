"""Pictures overlaid with *, or laid out with +, as HoloViews objects."""

import sys
from dataclasses import replace
from typing import Any

import holoviews as hv

from .marks import Drawing
from .overlay import overlay
from .style import inert, series


def _add_or_give_way(self: Any, other: Any) -> Any:
    """An overlay's own + fails on what it does not know, and so a picture on its right would never be asked."""
    return NotImplemented if isinstance(other, Drawing) else hv.core.layout.Layoutable.__add__(self, other)


hv.Overlay.__add__ = _add_or_give_way


def overlaid(first: Any, second: Any) -> Any:
    """The first picture names the axes, even where a bare element comes before it."""
    if not _can_compose(first, second):
        return NotImplemented
    below = _as_holoviews(first)
    above = _as_holoviews(_told_apart(second, below) if isinstance(second, Drawing) else second)
    kept = hv.Store.lookup_options("bokeh", below if isinstance(first, Drawing) else above, "plot").kwargs
    return (below * above).opts({"Overlay": kept}, backend="bokeh")


def beside(first: Any, second: Any) -> Any:
    if not _can_compose(first, second):
        return NotImplemented
    return _as_holoviews(first) + _as_holoviews(second)


def _told_apart(picture: Drawing, below: Any) -> Drawing:
    """What is in the legend already gets a number, and another colour."""
    labels = below.traverse(lambda element: element.label, [hv.Element])
    marks = dict(picture.marks)
    for name, mark in picture.marks.items():
        earlier = sum(label.partition(" (")[0] == inert(mark.legend) for label in labels) if mark.legend else 0
        if earlier:
            color = series(earlier)[0]
            style = {key: color if value == "accent" else value for key, value in mark.style.items()}
            marks[name] = replace(mark, legend=f"{mark.legend} ({earlier + 1})", style=style)
    return replace(picture, marks=marks)


def _can_compose(*parts: Any) -> bool:
    return all(isinstance(part, Drawing | hv.core.Dimensioned) for part in parts)


def _as_holoviews(part: Any) -> Any:
    _load_extension()
    return overlay(part) if isinstance(part, Drawing) else part


def _load_extension() -> None:
    """In a notebook, so that the result shows itself as a picture does. It is inline, and so works offline."""
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    if hasattr(shell, "kernel") and not hv.extension._loaded:
        hv.extension("bokeh", inline=True, logo=False)

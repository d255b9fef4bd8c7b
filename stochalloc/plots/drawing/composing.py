"""Pictures overlaid with *, or laid out with +, as HoloViews objects."""

import sys
from typing import Any

import holoviews as hv

from .marks import Drawing
from .overlay import overlay


def overlaid(first: Any, second: Any) -> Any:
    """The first picture names the axes, even where a bare element comes before it."""
    if not _can_compose(first, second):
        return NotImplemented
    picture = first if isinstance(first, Drawing) else second
    both = _as_holoviews(first) * _as_holoviews(second)
    kept = hv.Store.lookup_options("bokeh", overlay(picture), "plot").kwargs
    return both.opts({"Overlay": kept}, backend="bokeh")


def beside(first: Any, second: Any) -> Any:
    if not _can_compose(first, second):
        return NotImplemented
    return _as_holoviews(first) + _as_holoviews(second)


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

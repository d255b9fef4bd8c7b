"""The value of a cell as HTML."""

import sys
from html import escape
from pprint import pformat
from typing import Any

import panel as pn
from bokeh.core.validation import silence
from bokeh.core.validation.warnings import FIXED_SIZING_MODE

from ..plots.drawing.page import interactive
from ..plots.drawing.picture import Picture
from ..plots.sliders import embedded
from ..ui import Explorer
from ..ui.runtime.screen import Screen

_SIDEWAYS = '<p class="narrow">Swipe sideways for the rest of this plot.</p>'
_NEEDS_PYTHON = (
    '<p class="panel">The dashboard appears here when the notebook is run. It needs Python; '
    'the <a href="index.html">first page</a> has its four plots with sliders.</p>'
)


def shown(value: Any, spare_name: str) -> tuple[str, dict[str, str]]:
    """Its HTML, and any page that this puts in a frame, under the spare name."""
    if value is None:
        return "", {}
    if isinstance(value, Picture):
        return interactive(value), {}
    if isinstance(value, Explorer) or (isinstance(value, pn.Column) and value.select(Screen)):
        return _NEEDS_PYTHON, {}
    if _is_holoviews(value):
        silence(FIXED_SIZING_MODE)  # which Bokeh says of any HoloViews plot that is sized by its frame
        value = pn.panel(value, widget_location="bottom")
    if isinstance(value, pn.viewable.Viewable):
        frame = f'<iframe src="{spare_name}" title="A plot" loading="lazy"></iframe>{_SIDEWAYS}'
        return frame, {spare_name: embedded(value, "A plot")}
    if hasattr(value, "_repr_html_"):
        return value._repr_html_(), {}
    return printed(pformat(value, width=100, sort_dicts=False)), {}


def printed(text: str) -> str:
    return f"<pre>{escape(text.rstrip())}</pre>" if text else ""


def _is_holoviews(value: Any) -> bool:
    holoviews = sys.modules.get("holoviews")
    return holoviews is not None and isinstance(value, holoviews.core.Dimensioned)

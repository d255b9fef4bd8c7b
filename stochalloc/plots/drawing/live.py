"""A canvas whose Bokeh models are built by the browser.

Making, walking and serialising models in Python was most of the cost of opening a page. Here the server only sends
the blueprint.
"""

import json
from base64 import b64encode
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
import param
from panel.custom import JSComponent

from .blueprint import Blueprint, mark_name, script
from .canvas import Showing
from .marks import Size

_LEAST = 60  # pixels: a smaller drawing area belongs to a plot that is hidden or not yet laid out


class LiveCanvas(Showing):
    """Put its `pane` in a Panel layout; `layout` is passed on to it.

    `on_resize` is called with the drawing area in pixels, at first and whenever that changes.
    """

    def __init__(
        self,
        dark: bool = False,
        on_click: Callable[[Any], None] | None = None,
        on_resize: Callable[[Size], None] | None = None,
        **layout: Any,
    ) -> None:
        super().__init__(dark, on_click)
        self._on_resize = on_resize
        self.pane = PlotPane(self._heard, **({"sizing_mode": "stretch_both", "margin": 0} | layout))

    def _build(self, plan: Blueprint) -> None:
        for model in plan.values():
            if "data" in model:
                model["data"] = {name: _packed(values) for name, values in model["data"].items()}
        self.pane.blueprint = json.dumps(plan, separators=(",", ":"), default=_plain)

    def _heard(self, message: dict[str, Any]) -> None:
        if "clicked" in message:
            self.click(mark_name(str(message["clicked"])), int(message["index"]))
        elif self._on_resize and min(message["size"]) > _LEAST:
            width, height = message["size"]
            self._on_resize((int(width), int(height)))


class PlotPane(JSComponent):
    blueprint = param.String()

    _esm = f"function reveal(plot) {{{script('reveal')}}}\n{script('live')}"

    def __init__(self, listener: Callable[[dict[str, Any]], None], **layout: Any) -> None:
        super().__init__(**layout)
        self._listener = listener

    def _handle_msg(self, message: dict[str, Any]) -> None:
        self._listener(message)


def _packed(values: Any) -> Any:
    """A column of numbers as bytes, which is quick, and keeps the NaN that JSON has no word for."""
    if len(values) and isinstance(values[0], list | np.ndarray):
        return [_packed(part) for part in values]
    is_numeric = isinstance(values, np.ndarray) and values.dtype.kind in "fiu"
    if is_numeric or all(isinstance(value, Real) for value in values):
        return {"floats": b64encode(np.asarray(values, "<f8").tobytes()).decode()}
    return [None if value != value else value for value in values]


def _plain(value: np.generic | np.ndarray) -> Any:
    return value.tolist()

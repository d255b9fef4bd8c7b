"""A plot that shows one picture after another by changing its models, never by rebuilding itself."""

from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from bokeh import models
from bokeh.plotting import figure

from .blueprint import Blueprint, Look, blueprint, mark_name, script
from .marks import SIZE, Axis, Drawing, Span
from .style import DARK, LIGHT

LARGE = 1.6  # times the usual type, for the back of a lecture room
_BLANK = Drawing("", "", Axis("", (0, 1)), Axis("", (0, 1)))


def standalone(picture: Drawing, dark: bool = False) -> Any:
    """A figure of its own for one picture."""
    canvas = Canvas(dark, height=SIZE[1] + 70, max_width=SIZE[0] + 90, sizing_mode="stretch_width")
    canvas.show(picture)
    return canvas.figure


class Showing:
    """What is on show and how. `on_click` is called with the `key` of the item that was clicked."""

    def __init__(self, dark: bool, on_click: Callable[[Any], None] | None) -> None:
        self.picture = _BLANK
        self._look = Look(DARK if dark else LIGHT)
        self._on_click = on_click
        self._spans: list[Span] = [(0, 1), (0, 1)]

    @property
    def scale(self) -> float:
        """How much larger than usual the type is. Divide the `size` that a picture is given by this."""
        return self._look.scale

    def show(self, picture: Drawing, hold: bool = False) -> None:
        """With `hold`, an axis that still measures the same thing stays put until `settle`."""
        for side, (old, new) in enumerate(((self.picture.x, picture.x), (self.picture.y, picture.y))):
            if new.firm or (old.label, old.ticks) != (new.label, new.ticks):
                self._spans[side] = new.span
            elif not hold:
                self._spans[side] = _followed(self._spans[side], new.span)
        self.picture = picture
        self._redraw()

    def settle(self) -> None:
        """Let held axes follow the picture, if it has left them or become too small in them."""
        spans = [_followed(held, axis.span) for held, axis in zip(self._spans, (self.picture.x, self.picture.y))]
        if spans != self._spans:
            self._spans = spans
            self._redraw()

    def set_theme(self, dark: bool) -> None:
        self._look = self._look._replace(palette=DARK if dark else LIGHT)
        self._redraw()

    def set_large(self, large: bool) -> None:
        """Large type and heavy lines, for a full screen."""
        self._look = self._look._replace(scale=LARGE if large else 1.0)
        self._redraw()

    def click(self, name: str, index: int) -> None:
        """Report a click on one item of a mark, unless another picture has come since."""
        mark = self.picture.marks.get(name)
        if self._on_click and mark is not None and 0 <= index < len(mark.data.get("key", ())):
            self._on_click(mark.data["key"][index])

    def _redraw(self) -> None:
        self._build(blueprint(self.picture, self._spans, self._look, clickable=self._on_click is not None))

    @abstractmethod
    def _build(self, plan: Blueprint) -> None: ...


def _followed(held: Span, wanted: Span) -> Span:
    low, high = wanted
    slack = 0.03 * (high - low)
    is_inside = held[0] <= low + slack and high - slack <= held[1]
    is_large_enough = high - low >= 0.7 * (held[1] - held[0])
    return held if is_inside and is_large_enough else wanted


class Canvas(Showing):
    """Its `figure` is made of Bokeh models in Python. `LiveCanvas` costs a server far less."""

    def __init__(self, dark: bool = False, on_click: Callable[[Any], None] | None = None, **layout: Any) -> None:
        super().__init__(dark, on_click)
        self.figure = figure(tools=[], x_axis_type=None, y_axis_type=None, **layout)
        self.figure.scatter([], [], visible=False)  # Bokeh warns of a figure with no glyph at all
        self._blank = list(self.figure.renderers)
        self._plan: Blueprint = {}
        self._models: dict[str, Any] = {"plot": self.figure}

    def _build(self, plan: Blueprint) -> None:
        for key, properties in plan.items():
            before = self._plan.get(key, {})
            changes = {
                name: self._resolved(value)
                for name, value in properties.items()
                if name != "type" and (name not in before or not _same(value, before[name]))
            }
            if key in self._models:
                self._models[key].update(**changes)
            else:
                self._models[key] = self._made(key, properties["type"], changes)
        if not self._plan:
            reveal = models.CustomJS(args={"plot": self.figure}, code=script("reveal"))
            self.figure.x_range.js_on_change("end", reveal)
            self.figure.x_range.js_on_change("start", reveal)
        self.figure.renderers = self.figure.renderers or self._blank
        self._models = {key: self._models[key] for key in plan}
        self._plan = plan

    def _made(self, key: str, kind: str, properties: dict[str, Any]) -> Any:
        # Not syncable, or a notebook would echo each change of colour back in a form that Bokeh rejects.
        model = getattr(models, kind)(syncable=False, **properties)
        if "clickable" in model.tags:
            model.selected.on_change("indices", partial(self._selected, key))
        return model

    def _selected(self, key: str, _name: str, _old: list[int], indices: list[int]) -> None:
        if indices and key in self._models:
            self._models[key].selected.indices = []
            self.click(mark_name(key), indices[0])

    def _resolved(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self._resolved(item) for item in value]
        return self._models[value["ref"]] if isinstance(value, dict) and "ref" in value else value


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_same(a[name], b[name]) for name in a)
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.array_equal(a, b)
    return a == b

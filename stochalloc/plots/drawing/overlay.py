"""A picture as a HoloViews overlay."""

from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the backend without printing its logo
import numpy as np

from .marks import SIZE, Drawing, Mark
from .style import LIGHT, inert

_ELEMENTS = {  # glyph: (element, its key dimensions)
    "line": (hv.Curve, ["x"]),
    "scatter": (hv.Points, ["x", "y"]),
    "text": (hv.Labels, ["x", "y"]),
    "quad": (hv.Rectangles, ["left", "bottom", "right", "top"]),
    "segment": (hv.Segments, ["x0", "y0", "x1", "y1"]),
    "vspan": (hv.VLines, ["x"]),
}
_PLACES = {"y", "text", "key"}


def overlay(picture: Drawing) -> Any:
    options = {"title": inert(picture.title), "width": SIZE[0], "height": SIZE[1] + 70, "legend_position": "right"}
    for side, axis in (("x", picture.x), ("y", picture.y)):
        options |= {f"{side}label": inert(axis.label), f"{side}lim": axis.span}
        if not axis.label:
            options[f"{side}axis"] = None
        elif axis.ticks:
            options[f"{side}ticks"] = [(tick, inert(name)) for tick, name in axis.ticks.items()]
    elements = [_element(mark) for mark in picture.marks.values() if len(next(iter(mark.data.values())))]
    return hv.Overlay(elements).opts(backend="bokeh", **options)


def _element(mark: Mark) -> Any:
    data, label = dict(mark.data), inert(mark.legend)
    style = {name: LIGHT.get(value, value) if name.endswith("color") else value for name, value in mark.style.items()}
    if "angle" in data:
        data["angle"] = np.degrees(data["angle"])
    if mark.glyph == "multi_line":
        paths = [np.column_stack(path) for path in zip(data["xs"], data["ys"])]
        return hv.Path(paths, label=label).opts(color=style.get("line_color", LIGHT["muted"]), backend="bokeh")
    kind, keys = _ELEMENTS[mark.glyph]
    others = [name for name in data if name not in keys]
    style |= {name: name for name in others if name not in _PLACES and not name.startswith("tip")}
    known = hv.Store.options(backend="bokeh")[kind.__name__].groups["style"].allowed_keywords
    style = {name: value for name, value in style.items() if name in known}
    return kind(data, keys, others, label=label).opts(backend="bokeh", **style)

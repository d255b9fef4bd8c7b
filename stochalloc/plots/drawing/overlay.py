"""A picture as a HoloViews overlay: an element for each mark, with dimensions named after its axes and hover."""

from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the backend without printing its logo
import numpy as np
from bokeh import models

from .blueprint import formatter
from .marks import SIZE, Axis, Drawing, Mark
from .style import LIGHT, inert

_ELEMENTS = {  # glyph: (element, its columns that are key dimensions, those that are its first values)
    "line": (hv.Curve, ["x"], ["y"]),
    "scatter": (hv.Scatter, ["x"], ["y"]),
    "text": (hv.Labels, ["x", "y"], ["text"]),
    "quad": (hv.Rectangles, ["left", "bottom", "right", "top"], []),
    "segment": (hv.Segments, ["x0", "y0", "x1", "y1"], []),
    "multi_line": (hv.Path, ["xs", "ys"], []),
    "vspan": (hv.VLines, ["x"], []),
    "hspan": (hv.HLines, ["y"], []),
}


def overlay(picture: Drawing) -> Any:
    axes = _dimension(picture.x, "Across"), _dimension(picture.y, "Up")
    frame = _frame(picture)
    marks = {name: mark for name, mark in picture.marks.items() if mark.zoom <= 1 and len(mark)}
    elements = [_element(name, mark, axes).opts(backend="bokeh", **frame) for name, mark in marks.items()]
    title = inert(picture.title).replace("{", "{{").replace("}", "}}") + " {dimensions}"
    return hv.Overlay(elements).opts(backend="bokeh", title=title, legend_position="right", **frame)


def _dimension(axis: Axis, if_hidden: str) -> hv.Dimension:
    name = axis.quantity or if_hidden
    return hv.Dimension(name, label=inert(axis.label.strip() or name), range=tuple(map(float, axis.span)))


def _frame(picture: Drawing) -> dict[str, Any]:
    """Each element carries these too, so that it keeps them when it is taken out or combined with others."""
    options: dict[str, Any] = {"width": SIZE[0], "height": SIZE[1] + 70}
    if not picture.y.label:  # a diagram's boxes were fitted to its drawing area
        options = {"frame_width": SIZE[0], "frame_height": SIZE[1]}
    for side, axis in (("x", picture.x), ("y", picture.y)):
        options[f"{side}label"] = inert(axis.label.strip())
        if not axis.label:
            options[f"{side}axis"] = None
        elif axis.ticks:
            options[f"{side}ticks"] = [(tick, inert(name)) for tick, name in axis.ticks.items()]
        elif axis.percent or axis.calendar:
            options[f"{side}ticks"] = 4 if axis.calendar else None
            properties = formatter(axis)
            options[f"{side}formatter"] = getattr(models, properties.pop("type"))(**properties)
    return options


def _element(name: str, mark: Mark, axes: tuple[hv.Dimension, hv.Dimension]) -> Any:
    kind, keys, firsts = _ELEMENTS[mark.glyph]
    dimensions = _dimensions(mark, [*keys, *firsts], axes)
    columns = {dimension.name: _values(column, mark.data[column]) for column, dimension in dimensions.items()}
    data: Any = columns
    if mark.glyph == "multi_line":
        data = [dict(zip(columns, path)) for path in zip(*columns.values())]
    key_dimensions = [dimensions[column] for column in keys]
    value_dimensions = [dimension for column, dimension in dimensions.items() if column not in keys]
    element = kind(data, key_dimensions, value_dimensions, label=inert(mark.legend or name.capitalize()))

    style = {setting: _values(setting, value) for setting, value in mark.style.items()}
    style |= {column: hv.dim(dimension.name) for column, dimension in dimensions.items() if dimension.name == column}
    known = hv.Store.options(backend="bokeh")[kind.__name__].groups["style"].allowed_keywords
    options = {setting: value for setting, value in style.items() if setting in known}
    if mark.glyph in ("line", "multi_line") and "line_color" in options:
        options["color"] = options.pop("line_color")
    if mark.hover:
        tips = [(label, f"@{{{dimensions[column].name}}}") for label, column in mark.tips.items()]
        options |= {"tools": ["hover"], "hover_tooltips": tips}
    return element.opts(backend="bokeh", show_legend=bool(mark.legend), **options)


def _dimensions(mark: Mark, places: list[str], axes: tuple[hv.Dimension, hv.Dimension]) -> dict[str, hv.Dimension]:
    """By column: the places, which follow the axes; then the lines of the hover; then styles that vary."""
    found: dict[str, hv.Dimension] = {}

    def add(column: str, dimension: hv.Dimension) -> None:
        while any(dimension.name == other.name or dimension.label == other.label for other in found.values()):
            suffix = ", to" if column in places else ", value"
            dimension = dimension.clone(dimension.name + suffix, label=dimension.label + suffix)
        found[column] = dimension

    for column in places:
        is_across = column.startswith(("x", "left", "right"))
        add(column, hv.Dimension("Text") if column == "text" else axes[0 if is_across else 1])
    for label, column in mark.tips.items():
        if column not in found:
            add(column, hv.Dimension(label))
    for column in mark.data:
        if column not in found and column != "key":
            add(column, hv.Dimension(column))
    return found


def _values(name: str, values: Any) -> Any:
    if name == "angle":
        return np.degrees(values)
    if not name.endswith("color"):
        return values
    return [LIGHT.get(color, color) for color in values] if isinstance(values, list) else LIGHT.get(values, values)

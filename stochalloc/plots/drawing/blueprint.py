"""The Bokeh models of a picture, written down as plain data so that either Python or the browser can build them.

A blueprint maps keys to the properties of models, with the class under "type". A model comes after those that it
refers to, which it does by {"ref": key}. Between two blueprints, a key that stays is the same model.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np

from .marks import Axis, Drawing, Mark, Span
from .style import FONT, inert, text_width
from .table import columns_of

Blueprint = dict[str, dict[str, Any]]

_GLYPHS = {
    "line": "Line",
    "multi_line": "MultiLine",
    "quad": "Quad",
    "scatter": "Scatter",
    "segment": "Segment",
    "text": "Text",
    "hspan": "HSpan",
    "vspan": "VSpan",
}
_IN_PIXELS = ("size", "line_width", "x_offset", "y_offset", "border_radius", "padding")
_DATE = 100  # pixels for a date on an axis
_KEY = 28  # pixels for a legend's sample and the gap after its label


class Look(NamedTuple):
    """The colour of each role, how much larger than usual type and lines are, and the width at the usual size."""

    palette: dict[str, str]
    scale: float = 1.0
    width: float = 540

    def pixels(self, size: float) -> str:
        return f"{size * self.scale:.3g}px"


def blueprint(picture: Drawing, spans: Sequence[Span], look: Look, clickable: bool) -> Blueprint:
    """The whole plot, which comes last, under the key "plot"."""
    models: Blueprint = {}
    for side, axis, span in zip("xy", (picture.x, picture.y), spans):
        models |= _axis(side, axis, span, look, int(_frame_width(picture, look) // _DATE) if side == "x" else 4)
    for name, mark in picture.marks.items():
        models |= _layer(name, mark, picture, look, clickable)
    models["legend"] = _legend(_all(models, "LegendItem"), _legend_rows(picture, look), look)
    models |= _gestures(_all(models, "HoverTool", "TapTool"))
    models["plot"] = {
        "type": "Figure",
        "x_range": _ref("x range"),
        "y_range": _ref("y range"),
        "renderers": _all(models, "GlyphRenderer"),
        "below": [_ref("x axis")],
        "left": [_ref("y axis")],
        "above": [_ref("legend")],
        "center": _all(models, "Grid"),
        "toolbar": _ref("toolbar"),
        "toolbar_location": None,
        "title": None,
        "min_border": 4,
        "min_border_right": round(14 * look.scale),
        "background_fill_alpha": 0,
        "border_fill_alpha": 0,
        "outline_line_color": None,
    }
    return models


def mark_name(key: str) -> str:
    """The name of the mark that the model with this key belongs to."""
    return key.rpartition("/")[0]


@cache
def script(name: str) -> str:
    return (Path(__file__).parent / "scripts" / f"{name}.js").read_text(encoding="utf-8")


def function(name: str, parameters: str) -> str:
    """A script as a JavaScript function of that name."""
    kind = "async function" if "await " in script(name) else "function"
    return f"{kind} {name}({parameters}) {{\n{script(name)}}}\n"


def formatter(axis: Axis) -> dict[str, Any]:
    """The model that writes an axis's ticks."""
    if axis.ticks is not None:
        names = {"places": [float(place) for place in axis.ticks], "names": list(axis.ticks.values())}
        return {"type": "CustomJSTickFormatter", "args": names, "code": 'return names[places.indexOf(tick)] ?? ""'}
    if axis.calendar is not None:
        week, special = axis.calendar.day_lengths()
        days = {"start": axis.calendar.start.isoformat(), "week": week, "special": [[str(d), n] for d, n in special]}
        return {"type": "CustomJSTickFormatter", "args": days, "code": script("dates")}
    if axis.percent:
        return {"type": "NumeralTickFormatter", "format": "0.[00]%"}
    return {"type": "BasicTickFormatter", "power_limit_high": 9}


def _ref(key: str) -> dict[str, str]:
    return {"ref": key}


def _all(models: Blueprint, *types: str) -> list[dict[str, str]]:
    return [_ref(key) for key, model in models.items() if model["type"] in types]


def _axis(side: str, axis: Axis, span: Span, look: Look, dates: int) -> Blueprint:
    start, end = map(float, span)
    ticker = _ticker(axis, dates)
    writer = formatter(axis)
    ticker_key = f"{side} {ticker['type']}"
    writer_key = f"{side} {writer['type']}"
    # The bounds come first, since Bokeh clips the ends to them.
    home = {"bounds": sorted([start, end]), "start": start, "end": end, "reset_start": start, "reset_end": end}
    drawn = {
        "type": "LinearAxis",
        "visible": bool(axis.label),
        "ticker": _ref(ticker_key),
        "formatter": _ref(writer_key),
        "major_label_policy": _ref(f"{side} policy"),
        "axis_label": inert(axis.label.strip()) or None,
        "axis_label_standoff": 3,
        "axis_label_text_font_style": "normal",
        "axis_line_color": look.palette["faint"],
        "major_tick_line_color": look.palette["faint"],
        "major_tick_in": 0,
        "minor_tick_line_color": None,
        **_text("axis_label", 12, "muted", look),
        **_text("major_label", 11, "muted", look),
    }
    grid = {
        "type": "Grid",
        "dimension": "xy".index(side),
        "ticker": _ref(ticker_key),
        "visible": bool(axis.label) and axis.ticks is None,
        "grid_line_color": look.palette["grid"],
    }
    return {
        f"{side} range": {"type": "Range1d", **home},
        ticker_key: ticker,
        writer_key: writer,
        f"{side} policy": {"type": "NoOverlap", "min_distance": 8} if side == "x" else {"type": "AllLabels"},
        f"{side} axis": drawn,
        f"{side} grid": grid,
    }


def _ticker(axis: Axis, dates: int) -> dict[str, Any]:
    """`dates` is how many of those there is room for."""
    if axis.ticks is not None:
        return {"type": "FixedTicker", "ticks": [float(place) for place in axis.ticks]}
    is_dated = axis.calendar is not None
    return {
        "type": "BasicTicker",
        "min_interval": float(axis.whole or is_dated),
        "desired_num_ticks": min(max(dates, 3), 10) if is_dated else 6,
    }


def _text(part: str, size: float, role: str, look: Look) -> dict[str, str]:
    return {
        f"{part}_text_font": FONT,
        f"{part}_text_font_size": look.pixels(size),
        f"{part}_text_color": look.palette[role],
    }


def _layer(name: str, mark: Mark, picture: Drawing, look: Look, clickable: bool) -> Blueprint:
    """The models behind one mark. They are kept for as long as the mark has the same form."""
    form = crc32(repr((mark.glyph, *mark.style, *mark.data)).encode())
    source, glyph, renderer = (f"{name}/{form} {part}" for part in ("source", "glyph", "renderer"))
    data = {column: _styled(column, values, look) for column, values in mark.data.items() if column != "key"}
    style = {column: {"field": column} for column in data if not column.startswith("tip")}
    style |= {setting: _styled(setting, value, look) for setting, value in mark.style.items()}
    if mark.glyph == "text":
        style["text_font"] = {"value": FONT}
    is_clickable = clickable and "key" in mark.data
    models: Blueprint = {
        source: {"type": "ColumnDataSource", "data": data, "tags": ["clickable"] * is_clickable},
        glyph: {"type": _GLYPHS[mark.glyph], **style},
        renderer: {
            "type": "GlyphRenderer",
            "data_source": _ref(source),
            "glyph": _ref(glyph),
            "selection_glyph": None,
            "nonselection_glyph": None,
            "name": mark.legend or name,
            "visible": mark.zoom <= 1,
            "tags": [
                {"zoom": mark.zoom, "until": mark.until, "columns": list(map(list, columns_of(mark, picture).items()))}
            ],
        },
    }
    own = {"renderers": [_ref(renderer)]}
    if mark.legend and len(mark):
        models[f"{name}/{form} legend"] = {"type": "LegendItem", "label": {"value": inert(mark.legend)}, **own}
    if mark.hover:
        formats = {value.split("{")[0]: "printf" for _, value in mark.hover if "{" in value}
        tips = {"tooltips": list(mark.hover), "formatters": formats}
        models[f"{name}/{form} hover"] = {"type": "HoverTool", "visible": False, **tips, **own}
    if is_clickable:
        models[f"{name}/{form} tap"] = {"type": "TapTool", "visible": False, "mode": "replace", **own}
    return models


def _styled(name: str, value: Any, look: Look) -> Any:
    """A property in this look: a role becomes a colour, and pixels grow with the type."""
    if name.endswith("color"):
        if isinstance(value, list):
            return [look.palette.get(color, color) for color in value]
        return look.palette.get(value, value) if isinstance(value, str) else value
    if look.scale == 1:
        return value
    if name == "text_font_size" and isinstance(value, str):
        return look.pixels(float(value.removesuffix("px")))
    if name not in _IN_PIXELS:
        return value
    if isinstance(value, list | np.ndarray):
        return np.asarray(value) * look.scale
    return round(value * look.scale)


def _frame_width(picture: Drawing, look: Look) -> float:
    return look.width - 45 - 0.9 * max(map(text_width, (picture.y.ticks or {}).values()), default=20)


def _legend_rows(picture: Drawing, look: Look) -> int:
    """The legend begins where the frame does, to the right of the names on the upright axis."""
    widths = [0.9 * text_width(mark.legend) + _KEY for mark in picture.marks.values() if mark.legend and len(mark)]
    room = _frame_width(picture, look)
    if sum(widths) <= room:
        return 1
    columns = max(int(room // max(widths)), 1)
    return -(-len(widths) // columns)


def _legend(items: list[dict[str, str]], rows: int, look: Look) -> dict[str, Any]:
    is_crowded = len(items) > 4
    return {
        "type": "Legend",
        "items": items,
        "orientation": "horizontal",
        "nrows": rows,
        "location": "top_left",
        "padding": 2,
        "margin": 2,
        "spacing": 6 if is_crowded else 12,
        "label_standoff": 2 if is_crowded else 5,
        "label_height": 14 if rows == 1 else 10,
        "glyph_width": round((17 if is_crowded else 20) * look.scale),
        "glyph_height": round((20 if rows == 1 else 12) * look.scale),
        "background_fill_alpha": 0,
        "border_line_alpha": 0,
        **_text("label", 11, "ink", look),
    }


def _gestures(pointers: list[dict[str, str]]) -> Blueprint:
    """Drag to pan once zoomed in. The wheel zooms only with Ctrl, so that the page still scrolls."""
    tools = [_ref("pan"), _ref("wheel"), *pointers]
    return {
        "pan": {"type": "PanTool", "visible": False},
        "wheel": {"type": "WheelZoomTool", "visible": False, "modifiers": {"ctrl": True}, "maintain_focus": False},
        "toolbar": {"type": "Toolbar", "tools": tools, "active_scroll": _ref("wheel"), "logo": None},
    }

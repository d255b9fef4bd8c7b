"""A Bokeh figure that shows one picture after another by changing data, never by rebuilding itself."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh import models
from bokeh.plotting import figure

from .marks import SIZE, Axis, Drawing, Mark
from .style import DARK, FONT, LIGHT

_GLYPHS = {
    "line": models.Line,
    "multi_line": models.MultiLine,
    "quad": models.Quad,
    "scatter": models.Scatter,
    "segment": models.Segment,
    "text": models.Text,
    "vspan": models.VSpan,
}
# In a notebook, Material widgets restyle every legend near them, and would make these too wide for their plots.
_LEGEND_CSS = ":host { border: none !important; } .bk-label { font-size: 11px !important; }"
_ROOMY = {"spacing": 12, "glyph_width": 20, "label_standoff": 5}
_CROWDED = {"spacing": 3, "glyph_width": 17, "label_standoff": 2}


def inert(text: str) -> str:
    """Text that Bokeh will not take for TeX."""
    return text.replace("$", "$\u200b").replace("\\", "\\\u200b")


def standalone(picture: Drawing, dark: bool = False) -> Any:
    """A figure of its own for one picture."""
    canvas = Canvas(dark, height=SIZE[1] + 70, max_width=SIZE[0] + 70, sizing_mode="stretch_width")
    canvas.show(picture)
    return canvas.figure


class Canvas:
    """`on_click` is called with the `key` of the item that was clicked."""

    def __init__(self, dark: bool = False, on_click: Callable[[Any], None] | None = None, **layout: Any) -> None:
        ranges = {"x_range": models.Range1d(0, 1), "y_range": models.Range1d(0, 1)}
        self.figure = figure(tools=[], toolbar_location=None, min_border=4, min_border_right=14, **ranges, **layout)
        self.figure.update(background_fill_alpha=0, border_fill_alpha=0, outline_line_color=None)
        self.figure.scatter([], [], visible=False)  # Bokeh warns of a figure with no glyph at all
        self._palette, self._on_click = DARK if dark else LIGHT, on_click
        self._layers: dict[str, _Layer] = {}
        self._roles: list[tuple[Any, str, str]] = []
        self._axes: list[Axis | None] = [None, None]
        self._legend = models.Legend(orientation="horizontal", location="top_left", padding=2, margin=2)
        self._legend.update(background_fill_alpha=0, border_line_alpha=0, glyph_height=20, label_height=14)
        self._style(self._legend, label_text_color="ink", label_text_font_size="11px", label_text_font=FONT)
        self._legend.stylesheets = [_LEGEND_CSS]
        self.figure.add_layout(self._legend, "above")
        for axis in self.figure.axis:
            axis.visible = False
            self._style(axis, axis_line_color="faint", major_tick_line_color="faint", minor_tick_line_color=None)
            self._style(axis, axis_label_text_color="muted", axis_label_text_font_size="12px", axis_label_standoff=3)
            self._style(axis, major_label_text_color="muted", major_label_text_font_size="11px", major_tick_in=0)
            self._style(
                axis, axis_label_text_font_style="normal", axis_label_text_font=FONT, major_label_text_font=FONT
            )
        for grid in self.figure.grid:
            self._style(grid, grid_line_color="grid", visible=False)

    def show(self, picture: Drawing, hold: bool = False) -> None:
        """With `hold`, an axis that still measures the same thing stays put until `settle`."""
        for name, mark in picture._marks.items():
            if name not in self._layers or not self._layers[name].fits(mark):
                self._add(name, mark)
        for name, layer in self._layers.items():
            layer.show(picture._marks.get(name))
        shown = [self._layers[name] for name in picture._marks]
        renderers = [layer.renderer for layer in shown]
        if [renderer for renderer in self.figure.renderers if renderer in renderers] != renderers:
            self.figure.renderers = renderers + [r for r in self.figure.renderers if r not in renderers]
        if (items := [layer.item for layer in shown if layer.mark.legend]) != self._legend.items:
            self._legend.items = items
        self._legend.update(**(_CROWDED if len(items) > 4 else _ROOMY))
        for side, axis in enumerate((picture._x, picture._y)):
            before, self._axes[side] = self._axes[side], axis
            if before is None or (before.label, before.ticks) != (axis.label, axis.ticks):
                self._dress(side, axis)
                self._fit(side, force=True)
            elif axis.firm or not hold:
                self._fit(side, force=axis.firm)

    def settle(self) -> None:
        """Let held axes follow the picture, if it has left them or become too small in them."""
        for side in (0, 1):
            self._fit(side, force=False)

    def set_theme(self, dark: bool) -> None:
        self._palette = DARK if dark else LIGHT
        for model, name, role in self._roles:
            setattr(model, name, self._palette[role])

    def _fit(self, side: int, force: bool) -> None:
        if (axis := self._axes[side]) is None:
            return
        (low, high), span = axis.span, (self.figure.x_range, self.figure.y_range)[side]
        slack = 0.03 * (high - low)
        if force or low + slack < span.start or high - slack > span.end or high - low < 0.7 * (span.end - span.start):
            span.update(start=low, end=high)

    def _dress(self, side: int, axis: Axis) -> None:
        drawn, grid = (self.figure.xaxis, self.figure.yaxis)[side][0], (self.figure.xgrid, self.figure.ygrid)[side][0]
        if axis.ticks is None:
            ticker = models.BasicTicker(min_interval=float(axis.whole))
        else:
            ticker = models.FixedTicker(ticks=list(axis.ticks))
        drawn.update(visible=bool(axis.label), axis_label=inert(axis.label.strip()) or None, ticker=ticker)
        drawn.formatter = models.NumeralTickFormatter(format="0.[00]%") if axis.percent else models.BasicTickFormatter()
        drawn.major_label_overrides = {tick: inert(name) for tick, name in (axis.ticks or {}).items()}
        grid.visible = bool(axis.label) and axis.ticks is None

    def _add(self, name: str, mark: Mark) -> None:
        if old := self._layers.get(name):
            self._remove(old)
        source = models.ColumnDataSource(mark.data)
        columns = {key: key for key in mark.data if key != "key" and not key.startswith("tip")}
        glyph = _GLYPHS[mark.glyph](**columns)
        self._style(glyph, **mark.style, **({"text_font": {"value": FONT}} if mark.glyph == "text" else {}))
        renderer = models.GlyphRenderer(data_source=source, glyph=glyph, selection_glyph=None, nonselection_glyph=None)
        layer = self._layers[name] = _Layer(mark, renderer)
        if mark.hover:
            formatters = {value.split("{")[0]: "printf" for _, value in mark.hover if "{" in value}
            layer.tools.append(models.HoverTool(renderers=[renderer], tooltips=list(mark.hover), formatters=formatters))
        if "key" in mark.data and self._on_click:
            layer.tools.append(models.TapTool(renderers=[renderer], mode="replace"))
            source.selected.on_change("indices", lambda _name, _old, new: self._clicked(source, new))
        if layer.tools:
            self.figure.add_tools(*layer.tools)

    def _remove(self, layer: "_Layer") -> None:
        self.figure.renderers = [renderer for renderer in self.figure.renderers if renderer is not layer.renderer]
        self.figure.tools = [tool for tool in self.figure.tools if tool not in layer.tools]
        self._roles = [entry for entry in self._roles if entry[0] is not layer.renderer.glyph]

    def _clicked(self, source: Any, indices: list[int]) -> None:
        if self._on_click and indices and indices[0] < len(source.data["key"]):
            key = source.data["key"][indices[0]]
            source.selected.indices = []
            self._on_click(key)

    def _style(self, model: Any, **properties: Any) -> None:
        model.syncable = False  # a notebook would echo each change of colour back, in a form that Bokeh rejects
        for name, value in properties.items():
            if name.endswith("color") and value in self._palette:
                self._roles.append((model, name, value))
                value = self._palette[value]
            setattr(model, name, value)


class _Layer:
    """The Bokeh models behind one mark."""

    def __init__(self, mark: Mark, renderer: Any) -> None:
        self.mark, self.renderer = mark, renderer
        self.tools: list[Any] = []
        self.item: Any = None

    def fits(self, mark: Mark) -> bool:
        mine = self.mark
        return (mine.glyph, mine.style, mine.hover, *mine.data) == (mark.glyph, mark.style, mark.hover, *mark.data)

    def show(self, mark: Mark | None) -> None:
        self.renderer.visible = mark is not None
        if mark is None:
            return
        if not all(_same(values, self.mark.data[name]) for name, values in mark.data.items()):
            self.renderer.data_source.data = dict(mark.data)
        if mark.legend:
            self.item = self.item or models.LegendItem(renderers=[self.renderer])
            self.item.label = {"value": inert(mark.legend)}
        self.mark = mark


def _same(a: Any, b: Any) -> bool:
    return np.array_equal(a, b) if isinstance(a, np.ndarray) or isinstance(b, np.ndarray) else a == b

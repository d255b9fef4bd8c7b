"""Each kind of mark in Matplotlib. A mark's sizes are in pixels of a screen, each of which becomes `pixel` points."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import Patch
from matplotlib.transforms import Affine2D, offset_copy

from ..drawing.marks import Mark
from ..drawing.style import LIGHT

_DASHES = {
    "dashed": (6, 6),
    "dotted": (2, 4),
    "dotdash": (2, 4, 6, 4),
    "dashdot": (6, 4, 2, 4),
}  # as Bokeh's, in pixels
_MARKERS = {
    "circle": "o",
    "square": "s",
    "triangle": "^",
    "inverted_triangle": "v",
    "diamond": "d",
    "star": "*",
    "x": "x",
}
_BASELINES = {"middle": "center_baseline", "top": "top", "bottom": "bottom"}
_USUAL = {"line_color": "black", "fill_color": "gray", "text_color": "#444444"}


class Painter:
    """Each method draws a mark of its name, and returns a sample of it for the legend."""

    def __init__(self, axes: Axes, mark: Mark, pixel: float, layer: int) -> None:
        self._axes = axes
        self._mark = mark
        self._pixel = pixel
        self._layer = layer

    def paint(self) -> Artist | None:
        return getattr(self, self._mark.glyph)()

    def line(self) -> Artist:
        return self._lines([np.column_stack([self._numbers("x"), self._numbers("y")])])

    def multi_line(self) -> Artist:
        return self._lines([np.column_stack(path) for path in zip(self._each("xs"), self._each("ys"))])

    def segment(self) -> Artist:
        ends = np.column_stack([self._numbers(name) for name in ("x0", "y0", "x1", "y1")])
        return self._lines(list(ends.reshape(-1, 2, 2)))

    def vspan(self) -> Artist:
        return self._lines([[(x, 0), (x, 1)] for x in self._numbers("x")], transform=self._axes.get_xaxis_transform())

    def hspan(self) -> Artist:
        return self._lines([[(0, y), (1, y)] for y in self._numbers("y")], transform=self._axes.get_yaxis_transform())

    def quad(self) -> Artist:
        left, right, bottom, top = map(self._numbers, ("left", "right", "bottom", "top"))
        return self._polygons(
            list(np.column_stack([left, bottom, right, bottom, right, top, left, top]).reshape(-1, 4, 2))
        )

    def scatter(self) -> Artist:
        shapes = [
            MarkerStyle(_MARKERS[name], transform=Affine2D().rotate(angle))
            for name, angle in zip(self._each("marker", "circle"), self._each("angle", 0.0))
        ]
        sizes = self._numbers("size", 4) * self._pixel
        faces, edges, widths = self._colors("fill"), self._colors("line"), self._widths()
        points = self._axes.scatter(self._numbers("x"), self._numbers("y"), sizes**2, zorder=self._layer)
        points.set_paths([shape.get_path().transformed(shape.get_transform()) for shape in shapes])
        points.set(facecolor=faces, edgecolor=edges, linewidth=widths)
        look = {"markerfacecolor": faces[0], "markeredgecolor": edges[0], "markeredgewidth": widths[0]}
        return Line2D([], [], linestyle="", marker=shapes[0], markersize=min(sizes[0], 12 * self._pixel), **look)

    def text(self) -> None:
        places = zip(self._numbers("x"), self._numbers("y"), self._numbers("x_offset", 0), self._numbers("y_offset", 0))
        looks = zip(self._each("text_font_size", "11px"), self._colors("text"), self._each("text_align", "left"))
        style = self._mark.style
        behind = style.get("background_fill_color")
        box = behind and {"facecolor": LIGHT.get(behind, behind), "edgecolor": "none", "pad": self._pixel}
        for words, (x, y, right, down), (size, color, align) in zip(self._each("text"), places, looks):
            if words and np.isfinite([x, y]).all():
                moved = offset_copy(
                    self._axes.transData, self._axes.figure, right * self._pixel, -down * self._pixel, "points"
                )
                text = self._axes.text(x, y, words, transform=moved, color=color, bbox=box, zorder=self._layer)
                text.set(
                    horizontalalignment=align,
                    verticalalignment="center" if "\n" in words else _BASELINES[style.get("text_baseline", "bottom")],
                )
                text.set(
                    fontsize=float(size.removesuffix("px")) * self._pixel,
                    linespacing=1.15,
                    clip_on=True,
                    in_layout=False,
                )

    def _lines(self, paths: list[Any], **options: Any) -> Artist:
        colors, widths = self._colors("line"), self._widths()
        pattern = _DASHES.get(self._mark.style.get("line_dash", "solid"))
        dashes = (0, [length * self._pixel for length in pattern]) if pattern else "solid"
        cap = "projecting" if self._mark.style.get("line_cap") == "square" else "butt"
        look = {
            "colors": colors[: len(paths)],
            "linewidths": widths[: len(paths)],
            "linestyles": [dashes],
            "capstyle": cap,
        }
        self._axes.add_collection(LineCollection(paths, zorder=self._layer, **look, **options), autolim=False)
        return Line2D([], [], color=colors[0], linewidth=widths[0], linestyle=dashes)

    def _polygons(self, corners: list[Any]) -> Artist:
        faces, edges, widths = self._colors("fill"), self._colors("line"), self._widths()
        look = {
            "facecolors": faces[: len(corners)],
            "edgecolors": edges[: len(corners)],
            "linewidths": widths[: len(corners)],
        }
        self._axes.add_collection(PolyCollection(corners, zorder=self._layer, joinstyle="round", **look), autolim=False)
        return Patch(facecolor=faces[0], edgecolor=edges[0], linewidth=widths[0])

    def _each(self, name: str, default: Any = None) -> list[Any]:
        """A property of every item, whether it is data or style."""
        if name in self._mark.data:
            return list(self._mark.data[name])
        return [self._mark.style.get(name, default)] * len(self._mark)

    def _numbers(self, name: str, default: float | None = None) -> np.ndarray:
        return np.array(self._each(name, default), float)

    def _widths(self) -> np.ndarray:
        return self._numbers("line_width", 1) * self._pixel

    def _colors(self, part: str) -> list[tuple[float, float, float, float]]:
        colors = self._each(f"{part}_color", _USUAL[f"{part}_color"])
        alphas = np.clip(self._numbers(f"{part}_alpha", 1), 0, 1)
        return [
            to_rgba(LIGHT.get(color, color), alpha) if color else (0, 0, 0, 0) for color, alpha in zip(colors, alphas)
        ]

"""The whole figure: its title, legend, axes and marks, as the bytes of a file."""

import io
import re
import textwrap
import warnings
from threading import Lock
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...model.calendar import in_words
from ..drawing.marks import Axis, Drawing
from ..drawing.style import LIGHT, text_width
from .fonts import families_for
from .glyphs import Painter
from .paper import Paper

_SETTINGS = Lock()  # Matplotlib's are shared by all threads
_KEY = 38  # pixels for a legend's sample and the gaps around it
_TICK = 60  # pixels for a number along the bottom; a date takes twice as many
_LEAST_SHARE = 0.15  # of the width, that labels must leave to the data
_NO_DATES = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}  # so that a figure is always the same


class Printed(NamedTuple):
    content: bytes
    faults: list[str]  # a sentence for each thing that could not be drawn


def printed(picture: Drawing, kind: str, paper: Paper) -> Printed:
    """`kind` is "svg", "pdf" or "png"."""
    shown = {name: mark for name, mark in picture.marks.items() if mark.zoom <= 1 and len(mark)}
    families, missing = families_for(_texts(picture))
    buffer = io.BytesIO()
    with _SETTINGS, matplotlib.rc_context(_settings(paper, families)), warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", "Glyph .* missing|Matplotlib currently does not|constrained_layout not applied"
        )
        figure = Figure((paper.width, paper.height), layout="constrained")
        axes = figure.add_subplot()
        samples = [Painter(axes, mark, paper.pixel, 2 + layer).paint() for layer, mark in enumerate(shown.values())]
        named = {mark.legend: sample for mark, sample in zip(shown.values(), samples) if mark.legend and sample}
        _frame(axes, picture, paper)
        _heading(figure, picture.title, named, paper)
        if picture.x.label:
            _widen_for_labels(figure, axes)
        figure.savefig(buffer, format=kind, dpi=paper.dpi, metadata=_NO_DATES[kind] | {"Title": picture.title})
    faults = []
    if missing:
        outcome = "Whoever opens the file needs one" if kind == "svg" else "They are drawn as boxes"
        faults.append(
            f"No font on this machine has the characters {missing[:40]}. {outcome}; install one, such as Noto Sans."
        )
    has_words = [any(own.glyph == "text" and len(own) for own in marks.values()) for marks in (picture.marks, shown)]
    if has_words == [True, False]:
        faults.append("The names have no room at this size, and are left out. Make it larger, or its type smaller.")
    return Printed(buffer.getvalue(), faults)


def _texts(picture: Drawing) -> list[str]:
    texts = [picture.title]
    for axis in (picture.x, picture.y):
        texts += [axis.label, *(axis.ticks or {}).values()]
    for mark in picture.marks.values():
        texts += [mark.legend, *mark.data.get("text", ())]
    return texts


def _settings(paper: Paper, families: list[str]) -> dict[str, Any]:
    """Matplotlib's defaults, whatever the user has set, but for these. Text stays text, and is never a formula."""
    defaults = {name: value for name, value in matplotlib.rcParamsDefault.items() if name != "backend"}
    text = {"font.family": [*families, "sans-serif"], "font.size": paper.type_size, "text.color": LIGHT["ink"]}
    files = {"svg.fonttype": "none", "svg.hashsalt": "stochalloc", "pdf.fonttype": 42}
    margins = dict.fromkeys(
        ["figure.constrained_layout.h_pad", "figure.constrained_layout.w_pad"], 4 * paper.pixel / 72
    )
    return defaults | text | files | margins | {"text.parse_math": False, "lines.scale_dashes": False}


def _frame(axes: Axes, picture: Drawing, paper: Paper) -> None:
    axes.set(xlim=picture.x.span, ylim=picture.y.span, axisbelow=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(color=LIGHT["faint"], labelcolor=LIGHT["ink"], length=4 * paper.pixel, pad=3 * paper.pixel)
    room = paper.area[0] - _left_margin(picture.y)
    sides = (axes.xaxis, picture.x, "bottom", room / _TICK), (axes.yaxis, picture.y, "left", paper.area[1] / 50)
    for drawn, axis, side, most in sides:
        drawn.set_visible(bool(axis.label))
        axes.spines[side].set(visible=bool(axis.label), color=LIGHT["faint"], linewidth=paper.pixel)
        drawn.set_label_text(axis.label.strip())
        if axis.ticks is not None:
            ticks = _thinned(dict(axis.ticks), room) if side == "bottom" else dict(axis.ticks)
            drawn.set_ticks(list(ticks), list(ticks.values()))
            continue
        most /= 2 if axis.calendar and side == "bottom" else 1
        is_whole = axis.whole or axis.calendar is not None
        drawn.set_major_locator(ticker.MaxNLocator(int(np.clip(most, 2, 8)), steps=[1, 2, 5, 10], integer=is_whole))
        drawn.set_major_formatter(ticker.FuncFormatter(lambda value, _, axis=axis: _tick(axis, value)))
        drawn.grid(color=LIGHT["grid"], linewidth=paper.pixel)
    axes.set(xlim=picture.x.span, ylim=picture.y.span)  # which set ticks may have widened


def _widen_for_labels(figure: Figure, axes: Axes) -> None:
    """A label beside a point or a bar would be cut off at the right edge of a narrow figure."""
    left, right = axes.get_xlim()
    texts = [text for text in axes.texts if left < text.get_position()[0] <= right]
    if not texts:
        return
    figure.draw_without_rendering()
    for text in texts:
        x = text.get_position()[0]
        reach = (text.get_window_extent().x1 - axes.transData.transform((x, 0))[0]) / axes.bbox.width
        right = max(right, left + (x - left) / max(0.99 - reach, _LEAST_SHARE))
    axes.set_xlim(left, right)


def _left_margin(axis: Axis) -> float:
    return 25 + max(map(text_width, (axis.ticks or {}).values()), default=70 if axis.calendar else 30)


def _thinned(ticks: dict[float, str], room: float) -> dict[float, str]:
    """Every one that there is room for, at even steps."""
    needed = len(ticks) * (max(map(text_width, ticks.values()), default=0) + 4)
    return dict(list(ticks.items())[:: max(int(np.ceil(needed / max(room, 1))), 1)])


def _tick(axis: Axis, value: float) -> str:
    if axis.calendar:
        return in_words(value, axis.calendar) if 0 <= value < 200_000 else ""
    return re.sub("^-", "−", f"{100 * value:z.6g}%" if axis.percent else f"{value:z.9g}")


def _heading(figure: Figure, title: str, named: dict[str, Any], paper: Paper) -> None:
    if paper.has_title:
        lines = textwrap.fill(title, max(paper.area[0] // 9, 10))
        figure.suptitle(lines, x=0.01, horizontalalignment="left", fontsize=1.15 * paper.type_size, fontweight="bold")
    if named:
        widths = [text_width(name) + _KEY for name in named]
        columns = len(named) if sum(widths) <= paper.area[0] else max(int(paper.area[0] // max(widths)), 1)
        spacing: dict[str, Any] = {"columnspacing": 1, "handletextpad": 0.5, "labelspacing": 0.2, "borderpad": 0}
        legend = figure.legend(
            named.values(), ["name"] * len(named), loc="outside lower center", ncols=columns, frameon=False, **spacing
        )
        for text, name in zip(legend.get_texts(), named):  # Matplotlib would drop one that begins with an underscore
            text.set_text(name)

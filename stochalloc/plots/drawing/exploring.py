"""A sweep as HoloViews objects, with a widget for each setting that is not along the axis."""

from collections.abc import Mapping
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the backend without printing its logo
import pandas as pd

from .names import labels_for
from .style import LIGHT, hue, inert

_MOST_LINES = 8
_BESIDE = ("status", "direct_cost", "expected_cost", "mean", "on_time_probability")  # in the hover
_LOOK = {"backend": "bokeh", "tools": ["hover"], "frame_width": 380, "frame_height": 280, "show_grid": True}


def explorer(table: pd.DataFrame, settings: list[str], figure: str, headings: Mapping[str, str]) -> Any:
    """A figure beside the allocation, both against the first of the settings."""
    words = {name: table[name].map(_word) for name in settings if not _is_numeric(table[name])}
    table = table.assign(**words).drop_duplicates(settings)
    across, *others = (hv.Dimension(name, label=headings[name]) for name in settings)
    if across.name not in words:
        table = table.sort_values(across.name, kind="stable")
    shown = dict.fromkeys(name for name in (figure, *_BESIDE) if name in table)
    values = [hv.Dimension(name, label=_distinct(name, figure, headings)) for name in shown]
    columns = [name for name in table.columns if name.startswith("x[")]
    moves = (table[columns].max() - table[columns].min()).dropna()
    drawn = moves.sort_values(ascending=False, kind="stable").index[:_MOST_LINES]
    title = "Allocation" if len(drawn) == len(columns) else f"The {len(drawn)} of {len(columns):,} that move most"

    def curve(rows: pd.DataFrame) -> Any:
        line = hv.Curve(rows, across, values).opts(color=LIGHT["accent"], title=headings[figure], **_LOOK)
        return line * hv.Scatter(line).opts(color=LIGHT["accent"], size=6, backend="bokeh")

    def allocation(rows: pd.DataFrame) -> Any:
        lines = {}
        for position, label in enumerate(labels_for(tuple(name[2:-1] for name in columns))):
            if columns[position] in drawn:
                line = hv.Curve((rows[across.name], rows[columns[position]]), across, ("x", "Resource x"))
                lines[inert(label)] = line.opts(color=hue(position), **_LOOK)
        return hv.NdOverlay(lines, "Activity", sort=False).opts(legend_position="right", title=title, backend="bokeh")

    makers = [curve, allocation] if len(drawn) else [curve]
    if not others:
        return hv.Layout([make(table) for make in makers])
    groups = list(table.groupby([dimension.name for dimension in others], sort=False))
    return hv.Layout([hv.HoloMap({key: make(rows) for key, rows in groups}, others) for make in makers])


def _is_numeric(values: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(values) and values.notna().all()


def _word(value: Any) -> str:
    return "none" if pd.isna(value) else str(value)


def _distinct(name: str, figure: str, headings: Mapping[str, str]) -> str:
    """HoloViews knows a dimension by its label, and the objective may be one of the other figures."""
    return name if name != figure and headings[name] == headings[figure] else headings[name]

"""Pictures of a sweep: along one setting, over two, and with widgets for any number."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...model.calendar import Calendar, in_words
from ...model.errors import MethodError, located
from ...model.objectives import PAPERS_OBJECTIVE
from ...model.settings import BOUNDS, SETTINGS, SHORTHANDS, setting_label
from ...model.values import choice
from ...model.wording import figure, percent
from ...studies.factors import KINDS, parts_of
from ..drawing.marks import Axis, labels, mark, rule
from ..drawing.names import short
from ..drawing.picture import Picture
from ..drawing.style import dash_of, hue, marker_of, padded
from .checking import checked, require
from .results import in_sentence, table_basis

_CHANCE = "On-time probability"
_HEADINGS = {
    "on_time_probability": _CHANCE,
    "mean": "Mean completion time",
    "expected_cost": "Expected total cost",
    "objective_kind": "Objective kind",
    "rng": "Seed",
}
_TIMES = ("due_date", "goal_mean", "mean")


@checked
def one_way(
    table: pd.DataFrame, x: str | None = None, y: str = "objective", *, by: str | None = None, now: float | None = None
) -> Picture:
    """A figure of a sweep against one setting.

    Parameters
    ----------
    table : DataFrame
        From `sweep`.
    x : str, optional
        The setting; by default the first.
    y : str
        The figure.
    by : str, optional
        Another setting, which gets a line for each of its values.
    now : float, optional
        A value of `x` to mark.

    Examples
    --------
    >>> import stochalloc as sa
    >>> table = sa.sweep(sa.example("three_activities"), due_date=[8, 12, 16], lateness_cost=[1, 3])
    >>> sa.plots.one_way(table, by="lateness_cost").title
    'One-way sweep'
    """
    x = _column(table, x or table.columns[0])
    across = setting_axis(table, x, [] if now is None else [now])
    what = _heading(table, _column(table, y))
    table = table.assign(place_on_axis=_places(table[x]))
    groups = list(table.groupby(table[_column(table, by)].map(_tick), sort=False)) if by else [("", table)]
    is_papers = what == PAPERS_OBJECTIVE and not by and "expected_cost" in table
    marks = {}
    for k, (name, rows) in enumerate(groups):
        xs = rows.place_on_axis.to_numpy(float)
        ys = rows[y].to_numpy(float)
        color = hue(k) if by else "accent"
        hover = {across.label: xs if across.ticks is None else rows[x].map(str).tolist(), what: ys}
        dots = {"marker": marker_of(k), "size": 7, "fill_color": color, "line_color": "paper", "hover": hover}
        marks[f"line {k}"] = mark("line", x=xs, y=ys, line_color=color, line_dash=dash_of(k), line_width=2)
        marks[f"dots {k}"] = mark("scatter", x=xs, y=ys, legend=what if is_papers else name, **dots)
    reach = [table[y]]
    if is_papers:
        true = table.expected_cost.to_numpy(float)
        style = {"line_color": "muted", "line_dash": "dashed", "line_width": 2, "legend": "True expected cost"}
        marks["true"] = mark(
            "line", x=table.place_on_axis.to_numpy(float), y=true, hover={"True expected cost": true}, **style
        )
        reach.append(true)
    if now is not None:
        marks["now"] = rule(now, "Now")
    up = Axis(what, padded(*reach), percent=what == _CHANCE, calendar=_calendar(table, y))
    last_name, last_rows = groups[-1]
    caption = _line_caption(table, last_rows, x, y) + f" (for {last_name})" * bool(by) + "."
    return Picture("One-way sweep" + table_basis(table), caption, across, up, marks)


def _line_caption(table: pd.DataFrame, rows: pd.DataFrame, x: str, y: str) -> str:
    solved = rows.dropna(subset=y)
    if solved.empty:
        return "No point of this sweep could be solved"
    parts = []
    for column in (x, y):
        first, last = (_written(table, column, value) for value in solved[column].iloc[[0, -1]])
        parts.append(f"the {in_sentence(_heading(table, column))} goes from {first} to {last}")
    unsolved = len(rows) - len(solved)
    return f"As {parts[0]}, {parts[1]}" + f"; {unsolved} of {len(rows)} points have no plan" * bool(unsolved)


@checked
def heat_map(table: pd.DataFrame, x: str | None = None, y: str | None = None, value: str = "objective") -> Picture:
    """A figure of a sweep over two settings, with the number in each cell.

    Parameters
    ----------
    table : DataFrame
        From `sweep`.
    x, y : str, optional
        The settings; by default the first two.
    value : str
        The figure.

    Examples
    --------
    >>> import stochalloc as sa
    >>> table = sa.sweep(sa.example("three_activities"), due_date=[8, 12, 16], lateness_cost=[1, 3])
    >>> sa.plots.heat_map(table, value="mean").title
    'Two-way sweep'
    """
    if len(table.columns) < 3:
        raise MethodError("This picture needs the table from a sweep over two settings.")
    x = _column(table, x or table.columns[0])
    y = _column(table, y or table.columns[1])
    if x == y or y == "status" or table[[x, y]].map(str).duplicated().any():
        raise MethodError("A heat map needs a sweep over exactly two different settings.")
    what = _heading(table, _column(table, value))
    values = table[value].to_numpy(float)
    across, up = (pd.factorize(table[name].map(str))[0] for name in (x, y))
    texts = ["–" if np.isnan(each) else _written(table, value, each, digits=3) for each in values]
    hover = {_heading(table, name): [_written(table, name, each) for each in table[name]] for name in (x, y)}
    box = {"left": across - 0.5, "right": across + 0.5, "bottom": up - 0.5, "top": up + 0.5}
    low, high = padded(values, share=0)
    shade = np.nan_to_num(0.06 + 0.6 * (values - low) / (high - low))
    style = {"fill_color": "accent", "fill_alpha": shade, "line_color": "paper"}
    zoom = max((across.max() + 1) * max(map(len, texts)) / 70, (up.max() + 1) / 16, 1)
    marks = {
        "cells": mark("quad", **box, **style, hover=hover | {what: values}),
        "values": labels(zip(across, up), texts, zoom=zoom),
    }
    caption = "No point of this sweep could be solved."
    if not np.isnan(values).all():
        least, most = (_written(table, value, end, digits=3) for end in (np.nanmin(values), np.nanmax(values)))
        caption = f"{what} runs from {least} to {most}, with stronger colour for more"
        caption += "; a dash is infeasible." if np.isnan(values).any() else "."

    def axis(name: str, places: np.ndarray) -> Axis:
        steps = dict(zip(places.astype(float).tolist(), hover[_heading(table, name)]))
        ticks = dict(list(steps.items())[:: len(steps) // 12 + 1])
        return Axis(_heading(table, name), (-0.5, len(steps) - 0.5), ticks, firm=True)

    return Picture("Two-way sweep" + table_basis(table), caption, axis(x, across), axis(y, up), marks)


@checked
def explore(table: pd.DataFrame, x: str | None = None, y: str = "objective") -> Any:
    """A sweep to explore: a figure and the allocation along one setting, with a widget for each other setting.

    Parameters
    ----------
    table : DataFrame
        From `sweep`.
    x : str, optional
        The setting along the axis; by default the one with most values.
    y : str
        The figure.

    Returns
    -------
    holoviews.Layout
        Of two HoloMaps or, if only one setting was swept, two overlays. In a notebook, call
        `holoviews.extension("bokeh")` first.

    Examples
    --------
    >>> import stochalloc as sa
    >>> table = sa.sweep(sa.example("three_activities"), due_date=[8, 12, 16], lateness_cost=[1, 3])
    >>> figure, allocation = sa.plots.explore(table)
    >>> figure.kdims, figure.keys()
    ([Dimension('lateness_cost', label='Lateness cost')], [1, 3])
    """
    from ..drawing.exploring import explorer  # HoloViews is slow to import

    require(table, "sweep", "status", "engine")
    settings = list(table.columns[: table.columns.get_loc("status")])
    if not settings:
        raise MethodError("This needs the table from sweep, with its settings.")
    with located(place="The setting along the axis"):
        x = choice(x or max(settings, key=lambda name: table[name].map(str).nunique()), settings, MethodError)
    headings = {column: _heading(table, column) for column in table.columns}
    return explorer(table, [x, *(name for name in settings if name != x)], _column(table, y), headings)


def _heading(table: pd.DataFrame, column: str) -> str:
    if column == "objective":
        return table.attrs.get("objective_name", "Objective")
    kind, subject = parts_of(column)
    if kind in KINDS:
        return subject if kind == "option" else f"{BOUNDS.get(kind, kind.capitalize())} of {subject}"
    if column in SETTINGS or column in SHORTHANDS:
        return setting_label(column)
    return _HEADINGS.get(column, column if column.startswith("x[") else column.replace("_", " ").capitalize())


def setting_axis(table: pd.DataFrame, column: str, also: Sequence[float]) -> Axis:
    """Values that are not numbers, such as laws and methods, stand one step apart in the order given."""
    label = _heading(table, column)
    if _is_numeric(table[column]):
        span = padded(table[column], also, share=0.03)
        return Axis(label, span, percent=column == "confidence", calendar=_calendar(table, column))
    ticks = dict(zip(_places(table[column]).tolist(), table[column].map(_tick)))
    return Axis(label, (-0.5, len(ticks) - 0.5), ticks, firm=True)


def _is_numeric(values: pd.Series) -> bool:
    """A limit that is swept through None has a NaN there, which is not a number."""
    return all(isinstance(value, Real) and np.isfinite(float(value)) for value in values)


def _places(values: pd.Series) -> np.ndarray:
    return values.to_numpy(float) if _is_numeric(values) else pd.factorize(values.map(str))[0].astype(float)


def _column(table: pd.DataFrame, name: str) -> str:
    with located(place="The column"):
        return choice(name, list(table.columns), MethodError)


def _calendar(table: pd.DataFrame, column: str) -> Calendar | None:
    return Calendar(**table.attrs["calendar"]) if column in _TIMES and "calendar" in table.attrs else None


def _written(table: pd.DataFrame, column: str, value: Any, digits: int = 4) -> str:
    if not isinstance(value, Real) or pd.isna(value):
        return _tick(value)
    if _heading(table, column) in (_CHANCE, setting_label("confidence")):
        return percent(float(value), digits - 3)
    calendar = _calendar(table, column)
    return in_words(float(value), calendar) if calendar else figure(float(value), digits)


def _tick(value: Any) -> str:
    if isinstance(value, tuple):
        return " to ".join(map(_tick, value))
    if pd.isna(value):
        return "none"
    return figure(float(value)) if isinstance(value, Real) else short(str(value), 26)

"""Pictures of sensitivity studies: a tornado, a one-way sweep and a two-way heat map."""

import numpy as np
import pandas as pd

from ...model.errors import MethodError, located
from ...model.values import choice
from ...studies.sensitivity import LABELS
from ..drawing.marks import Axis, labels, mark, rule
from ..drawing.picture import Picture
from ..drawing.style import DASHES, MARKERS, figure, hue, padded, percent, short
from .checking import checked, require
from .results import OBJECTIVES, basis

_MOST_BARS = 12


@checked
def tornado(table: pd.DataFrame) -> Picture:
    """The result of `studies.sensitivity`: a pair of bars for each factor, the largest swing on top."""
    require(table, "studies.sensitivity", "factor", "lowered", "base", "raised")
    what, change = OBJECTIVES.get(table.attrs.get("objective", ""), "Objective"), table.attrs.get("change")
    rows, size = table.head(_MOST_BARS), f" {change:.0%}" if change else ""
    y, base, marks = -np.arange(len(rows), dtype=float), float(rows.base.iloc[0]), {}
    for side, color, lift in (("lowered", "warning", 0.0), ("raised", "accent", -0.36)):
        ends = rows[side].fillna(base).to_numpy()
        box = {
            "left": np.minimum(ends, base),
            "right": np.maximum(ends, base),
            "bottom": y + lift,
            "top": y + lift + 0.36,
        }
        hover = {"Factor": rows.factor.tolist(), what: ends}
        legend = f"{side.capitalize()}{size} ({'lower' if lift else 'upper'} bar)"
        marks[side] = mark("quad", **box, fill_color=color, line_color=None, legend=legend, hover=hover)
    marks["base"] = rule(base, "", "ink", "solid")
    write = percent if what == OBJECTIVES["on-time"] else figure
    top = rows.iloc[0]
    ends = " to ".join("infeasible" if np.isnan(value) else write(value) for value in (top.lowered, top.raised))
    caption = f"{short(top.factor, 30)} matters most: from lowered to raised, the best {what.lower()} goes from {ends}."
    if not top.swing > 1e-9:
        caption = f"No single change{size and ' of'}{size} moves the best {what.lower()} from {write(base)}."
    across = Axis(what, padded(rows.lowered, rows.raised, [base]), percent=write is percent)
    up = Axis(
        "Factor", (0.4 - len(rows), 0.6), {float(row): short(name, 22) for row, name in zip(y, rows.factor)}, firm=True
    )
    return Picture("What matters most" + basis(table.attrs.get("engine", "")), caption, across, up, marks)


@checked
def one_way(
    table: pd.DataFrame, x: str | None = None, y: str = "objective", *, by: str | None = None, now: float | None = None
) -> Picture:
    """A column of a `sweep` against a setting (by default the first), with a line for each value of `by`."""
    x, marks = _column(table, x or table.columns[0]), {}
    across, what = _label(table, x), _label(table, _column(table, y))
    groups = table.groupby(_column(table, by), sort=False) if by else [("", table)]
    for k, (name, rows) in enumerate(groups):
        xs, ys, color = rows[x].to_numpy(float), rows[y].to_numpy(float), hue(k) if by else "accent"
        marks[f"line {k}"] = mark("line", x=xs, y=ys, line_color=color, line_dash=DASHES[k % 5], line_width=2)
        marks[f"dots {k}"] = mark(
            "scatter",
            x=xs,
            y=ys,
            marker=MARKERS[k % 5],
            size=7,
            fill_color=color,
            line_color="paper",
            legend=short(str(name)),
            hover={across: xs, what: ys},
        )
    if now is not None:
        marks["now"] = rule(now, "Now")
    chance, solved = what == OBJECTIVES["on-time"], rows.dropna(subset=y)
    caption = "No point of this sweep could be solved."
    if len(solved):
        first, last, write = solved.iloc[0], solved.iloc[-1], percent if chance else figure
        caption = (
            f"As {across.lower()} goes from {figure(first[x])} to {figure(last[x])}, "
            f"{what.lower()} goes from {write(first[y])} to {write(last[y])}"
        )
        caption += f" (for {short(str(name))})." if by else "."
    up = Axis(what, padded(table[y]), percent=chance)
    return Picture(
        "One-way sweep" + _basis(table),
        caption,
        Axis(across, padded(table[x], [] if now is None else [now], share=0.03)),
        up,
        marks,
    )


@checked
def heat_map(table: pd.DataFrame, x: str | None = None, y: str | None = None, value: str = "objective") -> Picture:
    """A column of a `sweep` over two settings (by default the first two), with the number in each cell."""
    if len(table.columns) < 3:
        raise MethodError("This picture needs the table from a sweep over two settings.")
    x, y = _column(table, x or table.columns[0]), _column(table, y or table.columns[1])
    if x == y or y == "status" or table.duplicated([x, y]).any():
        raise MethodError("A heat map needs a sweep over exactly two different settings.")
    what, values = _label(table, _column(table, value)), table[value].to_numpy(float)
    (across, columns), (up, rows) = pd.factorize(table[x]), pd.factorize(table[y])
    write = (lambda v: percent(v, 0)) if what == OBJECTIVES["on-time"] else lambda v: figure(v, 3)
    texts, (low, high) = ["–" if np.isnan(v) else write(v) for v in values], padded(values, share=0)
    hover = {
        _label(table, x): table[x].map(_tick).tolist(),
        _label(table, y): table[y].map(_tick).tolist(),
        what: texts,
    }
    box = {"left": across - 0.5, "right": across + 0.5, "bottom": up - 0.5, "top": up + 0.5}
    shade = np.nan_to_num(0.06 + 0.6 * (values - low) / (high - low))
    marks = {"cells": mark("quad", **box, fill_color="accent", fill_alpha=shade, line_color="paper", hover=hover)}
    if len(columns) <= 14 and len(rows) <= 16:
        marks["values"] = labels(zip(across, up), texts)
    caption = "No point of this sweep could be solved."
    if not np.isnan(values).all():
        caption = (
            f"{what} runs from {write(np.nanmin(values))} to {write(np.nanmax(values))}, with stronger colour for more"
        )
        caption += "; a dash is infeasible." if np.isnan(values).any() else "."

    def axis(name: str, steps: pd.Index) -> Axis:
        ticks = {float(k): _tick(steps[k]) for k in range(0, len(steps), len(steps) // 12 + 1)}
        return Axis(_label(table, name), (-0.5, len(steps) - 0.5), ticks, firm=True)

    return Picture("Two-way sweep" + _basis(table), caption, axis(x, columns), axis(y, rows), marks)


def _column(table: pd.DataFrame, name: str) -> str:
    with located(place="The column"):
        return choice(name, list(table.columns), MethodError)


def _label(table: pd.DataFrame, column: str) -> str:
    if column == "objective":
        return OBJECTIVES.get(table.attrs.get("objective", ""), "Objective")
    named = LABELS | {"on_time_probability": OBJECTIVES["on-time"], "mean": "Mean completion time"}
    return named.get(column, column if column.startswith("x[") else column.replace("_", " ").capitalize())


def _tick(value: object) -> str:
    return figure(float(value), 3) if isinstance(value, int | float | np.number) else short(str(value))


def _basis(table: pd.DataFrame) -> str:
    return basis("simulation" if "engine" in table and (table.engine == "simulation").any() else "")

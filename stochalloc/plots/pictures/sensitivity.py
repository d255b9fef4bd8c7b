"""The tornado of a sensitivity study."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...model.objectives import PAPERS_OBJECTIVE
from ...model.wording import figure, percent
from ...studies.one_at_a_time import DURATION_OF
from ..drawing.marks import Axis, labels, mark, rule
from ..drawing.names import labels_by_id, short, title
from ..drawing.picture import Picture
from ..drawing.style import padded
from .bars import row_axis
from .checking import checked, require
from .results import basis, in_sentence

_MOST_BARS = 14


@checked
def tornado(table: pd.DataFrame) -> Picture:
    """A pair of bars for each factor, the largest swing on top. The caption counts those that are not shown.

    Parameters
    ----------
    table : DataFrame
        From `studies.sensitivity`.

    Examples
    --------
    >>> import stochalloc as sa
    >>> table = sa.studies.sensitivity(sa.example("three_activities"))
    >>> sa.plots.tornado(table).title
    'What matters most'
    """
    require(table, "studies.sensitivity", "factor", "lowered", "base", "raised", "swing")
    what = table.attrs.get("objective_name", "Objective")
    is_chance = table.attrs.get("is_chance", False)
    size = f" {100 * table.attrs['change']:.3g}%" if "change" in table.attrs else ""
    rows = table.sort_values("swing", ascending=False, kind="stable").head(_MOST_BARS)
    y = -np.arange(len(rows), dtype=float)
    base = float(rows.base.iloc[0])
    marks = {}
    impossible = []
    for side, color, lift, bar in (("lowered", "warning", 0.0, "upper"), ("raised", "accent", -0.36, "lower")):
        values = rows[side].to_numpy(float)
        ends = np.where(np.isnan(values), base, values)
        box = {"left": np.minimum(ends, base), "right": np.maximum(ends, base), "bottom": y + lift}
        hover = {"Factor": _names(rows, 200), what: values}
        legend = f"{side.capitalize()}{size} ({bar} bar)"
        marks[side] = mark(
            "quad", **box, top=y + lift + 0.36, fill_color=color, line_color=None, legend=legend, hover=hover
        )
        impossible += [(base, row + lift + 0.18) for row in y[np.isnan(values)]]
    marks["base"] = rule(base, "", "ink", "solid")
    style = {"text_align": "left", "x_offset": 4, "text_font_size": "9px", "text_color": "muted"}
    marks["impossible"] = labels(impossible, ["no plan"] * len(impossible), **style)

    low, high = padded(rows.lowered, rows.raised, [base])
    across = Axis(what, (low, max(high, base + 0.15 * (high - low) * bool(impossible))), percent=is_chance)
    up = row_axis(_names(rows, 24), "Factor")
    caption = _finding(rows, what, percent if is_chance else figure) + _left_out(table, rows)
    return Picture("What matters most" + basis(table.attrs.get("engine", "")), caption, across, up, marks)


def _names(rows: pd.DataFrame, most: int) -> list[str]:
    label = labels_by_id(rows.attrs.get("ids", ()))
    names = []
    for factor in rows.factor:
        activity = factor.removeprefix(DURATION_OF)
        if factor.startswith(DURATION_OF) and activity in label:
            names.append(DURATION_OF + title(activity, rows.attrs["names"].get(activity, ""), label[activity], most))
        else:
            names.append(short(factor, most + len(DURATION_OF)))
    return names


def _finding(rows: pd.DataFrame, what: str, write: Callable[[float], str]) -> str:
    top = rows.iloc[0]
    best = f"the {'best' if write is percent else 'least'} {in_sentence(what)}"
    if what == PAPERS_OBJECTIVE:
        best = "the least value of the paper's objective"
    true = ""
    if what == PAPERS_OBJECTIVE and rows.attrs.get("expected_cost") is not None:
        true = f" At {write(top.base)}, the true expected cost is {figure(rows.attrs['expected_cost'])}."
    if not top.swing > 1e-9 * abs(top.base):
        return f"No single change that leaves a plan moves {best} from {write(top.base)}.{true}"
    if write(top.lowered) == write(top.raised):
        return f"{_names(rows.head(1), 40)[0]} matters most: either way, {best} becomes {write(top.raised)}.{true}"
    ends = " to ".join("infeasible" if np.isnan(value) else write(value) for value in (top.lowered, top.raised))
    return f"{_names(rows.head(1), 40)[0]} matters most: from lowered to raised, {best} goes from {ends}.{true}"


def _left_out(table: pd.DataFrame, rows: pd.DataFrame) -> str:
    is_duration = table.factor.drop(rows.index).str.startswith(DURATION_OF)
    activities = table.attrs.get("not_listed", 0) + int(is_duration.sum())
    settings = int((~is_duration).sum())
    parts = [f"{activities:,} lesser {'activity' if activities == 1 else 'activities'}"] * bool(activities)
    parts += [f"{settings} {'setting' if settings == 1 else 'settings'}"] * bool(settings)
    return f" Not shown: {' and '.join(parts)}." if parts else ""

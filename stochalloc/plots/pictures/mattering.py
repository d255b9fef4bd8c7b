"""Which activity matters."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...model.wording import figure, percent
from ...studies.mattering.indices import INDICES
from ..drawing.marks import SIZE, Axis, Mark, Size, mark
from ..drawing.names import labels_by_id, short, title
from ..drawing.picture import Picture
from ..drawing.style import padded
from .bars import bars, row_axis, rows_that_fit
from .checking import checked, require


@checked
def importance(table: pd.DataFrame, *, size: Size = SIZE) -> Picture:
    """Each activity's share of the variance of the finish, alone and with the others, beside its criticality.

    Parameters
    ----------
    table : DataFrame
        From `studies.importance`.
    size : (int, int)
        The drawing area in pixels.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.importance(sa.studies.importance(sa.example("house"))).title
    'What the spread comes from (simulated)'
    """
    require(table, "studies.importance", "name", *INDICES)
    real = table[~table.index.isin(table.attrs.get("milestones", ()))]
    real = real if len(real) else table
    shown = real.sort_values(["first_order", "criticality"], ascending=False, kind="stable").head(rows_that_fit(size))
    y = -np.arange(len(shown), dtype=float)
    full = _names(shown, table.index, 200)
    first, total = shown.first_order.to_numpy(), shown.total_effect.to_numpy()
    hover = {"Activity": full} | {name.replace("_", " ").capitalize(): shown[name].to_numpy() for name in INDICES}
    point = {"y": y, "size": 9, "line_color": "ink", "hover": hover}
    marks = {
        "first": bars(-y, 0, first, "accent", hover, legend="First order"),
        "errors": _whiskers(first, shown.first_order_error.to_numpy()),
        "total": mark("scatter", x=total, marker="diamond", fill_color="ink", legend="Total effect", **point),
        "critical": mark("scatter", x=shown.criticality.to_numpy(), fill_color="paper", legend="Criticality", **point),
    }
    caption = "The finish does not depend on any one activity's luck."
    if first[0] > 0:
        caption = f'Knowing how long "{short(full[0], 60)}" takes would remove {percent(first[0], 0)}'
        caption += " of the variance of the finish."
    caption += f" The first {len(shown)} of {len(real):,} are shown." * (len(shown) < len(real))
    across = Axis("Share of the variance, or of the runs", (-0.02, 1.03), percent=True, firm=True)
    up = row_axis(_names(shown, table.index, size[0] // 18))
    return Picture("What the spread comes from (simulated)", caption, across, up, marks)


@checked
def value_of_information(table: pd.DataFrame, *, size: Size = SIZE) -> Picture:
    """What it is worth to learn each activity's work before allocating.

    Parameters
    ----------
    table : DataFrame
        From `studies.value_of_information`.
    size : (int, int)
        The drawing area in pixels.

    Examples
    --------
    >>> import stochalloc as sa
    >>> table = sa.studies.value_of_information(sa.example("three_activities"), activities=1)
    >>> sa.plots.value_of_information(table).title
    'What is worth finding out'
    """
    require(table, "studies.value_of_information", "name", "value", "error")
    shown = table.head(rows_that_fit(size))
    ids = table.attrs.get("ids", table.index)
    is_chance = bool(table.attrs.get("is_chance"))
    values, errors = shown.value.to_numpy(), shown.error.to_numpy()
    full = _names(shown, ids, 200)
    marks = {}
    caption = "No activity's duration is uncertain, so there is nothing to find out."
    if len(shown):
        hover = {"Activity": full, "Value": values, "Its error": errors}
        marks = {"value": bars(range(len(shown)), 0, values, "accent", hover), "errors": _whiskers(values, errors)}
        gain = f"raise the chance by {100 * values[0]:.2g} points" if is_chance else f"save {figure(values[0], 3)}"
        caption = f'Learning the work of "{short(full[0], 60)}" before allocating would {gain}, on average.'
        if values[0] <= 2 * errors[0] or values[0] < 1e-9 * abs(table.attrs.get("base", 0)):
            caption = "Whatever one learnt of one activity, the best plan would be much the same."
    caption += " Lines span ± 2 standard errors." * bool(len(shown))
    caption += f" The first {len(shown)} of {len(table):,} are shown." * (len(shown) < len(table))
    if untried := table.attrs.get("not_listed", 0):
        caption += f" Not tried, and perhaps worth as much: {untried:,} more."
    most = padded(0, values + 2 * errors)[1]
    across = Axis("Chance gained" if is_chance else "Expected cost saved", (0, most), percent=is_chance)
    return Picture("What is worth finding out", caption, across, row_axis(_names(shown, ids, size[0] // 18)), marks)


def _names(rows: pd.DataFrame, ids: Sequence[str], most: int) -> list[str]:
    label = labels_by_id(tuple(ids))
    return [title(id, name, label[id], most) for id, name in rows["name"].items()]


def _whiskers(values: np.ndarray, errors: np.ndarray) -> Mark:
    """Two errors to each side."""
    y = -np.arange(len(values), dtype=float)
    return mark("segment", x0=values - 2 * errors, x1=values + 2 * errors, y0=y, y1=y, line_color="ink", line_width=1.2)

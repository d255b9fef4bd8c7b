"""A Gantt chart with uncertainty bands."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from ...model.errors import MethodError, located
from ...model.project import Project
from ...model.under_way.status import Status
from ...model.values import count
from ...model.wording import percent
from ...studies.percentiles import spans
from ...timing.completion import CompletionTime
from ...timing.engines import Engine
from ...timing.fixed import is_fixed
from ..drawing.dates import due_label, time_axis, time_hover, when
from ..drawing.marks import SIZE, Mark, Size, mark, rule
from ..drawing.names import full_names, short, titles
from ..drawing.outline import Row, deepest, outline_rows
from ..drawing.picture import Picture
from ..drawing.style import hue, padded
from .bars import row_axis
from .checking import checked
from .results import Result, ending

_ROW = 14  # pixels, at the least
_RUNS = 2048
_CRITICAL = 0.1  # the least chance of lying on a longest path that counts as critical


@checked
def gantt(
    result: Result,
    *,
    size: Size = SIZE,
    depth: int | None = None,
    toggled: Collection[str] = (),
    critical: bool = False,
    first: int | None = None,
) -> Picture:
    """Each activity from its median start to its median finish, in a band from an early start to a late finish.

    A summary runs from the first start to the last finish under it, in each simulated run.

    Parameters
    ----------
    result : Plan or CompletionTime
    size : (int, int)
        The drawing area in pixels, which decides how much fits.
    depth : int, optional
        How many levels of the outline are open. By default, as many as fit.
    toggled : collection of str
        Summaries that are the other way, each written as its path: "Works > Roof". A click on one reports this.
    critical : bool
        Whether to keep only activities that are critical in a tenth of the runs or more.
    first : int, optional
        The first row of a window of as many as fit, from 0. Without it or an outline, the longest activities are shown.

    Examples
    --------
    >>> import stochalloc as sa
    >>> time = sa.completion_time(sa.example("library_fit_out"))
    >>> sa.plots.gantt(time, depth=1, critical=True).title
    'Schedule (simulated)'
    """
    time = ending(result)
    project = time.project
    everything = gantt_rows(time, size=size, depth=depth, toggled=toggled, critical=critical)
    rows, which = _window(time, everything, rows_that_fit(size), first)
    groups = [row.members for row in rows] + [list(range(len(project.ids)))]
    table = spans(project.model, time.x, groups, _RUNS, Engine.of().seed, time.policy)
    whole = table.iloc[-1]
    y = -np.arange(len(rows), dtype=float)
    marks = _bars(time, rows, table.iloc[:-1], y)
    if project.due_date is not None:
        marks["due"] = rule(project.due_date, due_label(project))
    if project.model.status:
        marks |= _progress(project.model.status, rows, y)

    is_certain = is_fixed(project.model, time.x)
    if is_certain:
        caption = f"Each activity starts as early as it can, and the project ends at {when(project, whole.finish_p50)}."
    else:
        half, most = (when(project, time.ppf(share)) for share in (0.5, 0.9))
        caption = (
            f"Bars are medians and bands run from P10 to P90: half of all runs end by {half}, nine in ten by {most}."
        )
    if critical:
        how = (
            "critical activities" if is_certain else f"activities that are critical in {percent(_CRITICAL, 0)} of runs"
        )
        caption += f" Only {how} are included." if rows else f" There are no {how}."
    names = _names(project, rows, 36 if size[0] >= 600 else 22)
    up = row_axis(names, "Activity")
    span = (0.0, 1.05 * max(whole.finish_p90, project.due_date or 0) or 1)
    if first is not None and len(rows) < len(everything):  # a window's bars would be lost in the whole project
        span = padded(table.start_p10[:-1], table.finish_p90[:-1], share=0.04)
    across = time_axis(project, span)
    return Picture("Schedule" + " (simulated)" * (not is_certain), caption + which, across, up, marks)


def rows_that_fit(size: Size) -> int:
    return max(size[1] // _ROW, 2)


def gantt_rows(
    result: Result,
    *,
    size: Size = SIZE,
    depth: int | None = None,
    toggled: Collection[str] = (),
    critical: bool = False,
) -> list[Row]:
    """Every row of the chart, for a control that scrolls through them. Nothing is simulated unless `critical`."""
    time = ending(result)
    project = time.project
    if project.model.has_branches:
        raise MethodError("An alternative network has no single schedule; use path_analysis.")
    shown = [
        a for a, it in enumerate(project.model.activities) if it.name or it.started is not None or not it.is_milestone
    ]
    shown = shown or list(range(len(project.ids)))
    if critical:
        chances = list(time.criticality().values())
        shown = [a for a in shown if chances[a] >= _CRITICAL]
    if not deepest(project):
        starts = _planned_starts(time)
        shown.sort(key=starts.__getitem__)
    if depth is None:
        fitting = (
            d for d in range(deepest(project), 0, -1) if len(outline_rows(project, shown, d)) <= rows_that_fit(size)
        )
        depth = next(fitting, 0)
    with located(place="The depth"):
        return outline_rows(project, shown, count(depth, 10**6, least=0), toggled)


def _planned_starts(time: CompletionTime) -> list[float]:
    model = time.project.model
    early = model.precedence.early_starts(model.mean_durations(time.x))
    return [start if a.started is None else a.started for a, start in zip(model.activities, early.tolist())]


def _window(time: CompletionTime, rows: list[Row], room: int, first: int | None) -> tuple[list[Row], str]:
    """The rows to draw, and a sentence if they are not all."""
    if first is not None:
        with located(place="The first row"):
            first = min(count(first, 10**9, least=0), max(len(rows) - room, 0))
    if len(rows) <= room:
        return rows, ""
    if first is not None or any(row.path for row in rows):
        first = first or 0
        return rows[first : first + room], f" Rows {first + 1:,} to {first + room:,} of {len(rows):,}."
    model = time.project.model
    means = model.mean_durations(time.x)
    finishes = model.precedence.early_finishes(means)
    last = max(rows, key=lambda row: finishes[row.members[0]])
    longest = sorted(range(len(rows)), key=lambda k: (rows[k] is not last, -means[rows[k].members[0]]))[:room]
    return [rows[k] for k in sorted(longest)], f" Of {len(rows):,} activities, the {room - 1} longest and the last."


def _names(project: Project, rows: list[Row], most: int) -> list[str]:
    names = titles(project, most)
    return [
        f"{short(row.path[-1], most - 2)} {'▸▾'[row.is_open]}" if row.path else names[row.members[0]] for row in rows
    ]


def _bars(time: CompletionTime, rows: list[Row], table: pd.DataFrame, y: np.ndarray) -> dict[str, Mark]:
    project = time.project
    column = {name: table[name].to_numpy() for name in table}
    colors = ["muted" if row.path else hue(row.members[0]) for row in rows]
    names = full_names(project)
    chances = np.array(list(time.criticality().values()))
    hover: dict[str, Any] = {
        "Activity": [f"{row.key} ({len(row.members):,})" if row.path else names[row.members[0]] for row in rows],
        **time_hover(project, column["start_p50"], "Median start", starts=True),
        **time_hover(project, column["finish_p50"], "Median finish"),
        **time_hover(project, column["finish_p90"], "Finish, P90"),
        "Criticality": np.array([np.nan if row.path else chances[row.members[0]] for row in rows]),
    }
    half = np.array([0.1 if row.is_open else 0.22 for row in rows])
    bands = {
        "left": column["start_p10"],
        "right": column["finish_p90"],
        "bottom": y - half - 0.14,
        "top": y + half + 0.14,
    }
    bars = {"left": column["start_p50"], "right": column["finish_p50"], "bottom": y - half, "top": y + half}
    instants = np.flatnonzero(bars["left"] == bars["right"])
    keys = [row.key for row in rows]
    return {
        "bands": mark("quad", **bands, fill_color=colors, fill_alpha=0.25, line_color=None, hover=hover, key=keys),
        "bars": mark("quad", **bars, fill_color=colors, line_color=colors),
        "milestones": mark(
            "scatter",
            x=bars["left"][instants],
            y=y[instants],
            marker="diamond",
            size=11,
            fill_color=[colors[k] for k in instants],
            line_color="paper",
        ),
    }


def _progress(status: Status, rows: list[Row], y: np.ndarray) -> dict[str, Mark]:
    """A stripe along the time that each activity has been worked on, and the status date."""
    begun = [k for k, row in enumerate(rows) if not row.path and not np.isnan(status.starts[row.members[0]])]
    activities = [rows[k].members[0] for k in begun]
    stripes = {
        "left": status.starts[activities],
        "right": np.fmin(status.finishes[activities], status.time),
        "bottom": y[begun] - 0.08,
        "top": y[begun] + 0.08,
    }
    return {
        "done": mark("quad", **stripes, fill_color="ink", line_color=None, legend="Done"),
        "today": rule(status.time, "Status date", "ink", "dotted"),
    }

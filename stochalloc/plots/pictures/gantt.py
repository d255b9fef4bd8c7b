"""A Gantt chart with uncertainty bands."""

import numpy as np

from ...studies.schedule import schedule
from ..drawing.marks import SIZE, Axis, Size, mark, rule
from ..drawing.picture import Picture
from ..drawing.style import figure, hue, titles
from .checking import checked
from .results import Result, ending


@checked
def gantt(result: Result, *, size: Size = SIZE) -> Picture:
    """Each activity from its median start to its median finish, inside a band from an early start to a late finish."""
    time = ending(result)
    project, table = time.project, schedule(time.project, time.allocation, samples=2048)
    real = [a for a, activity in enumerate(project.activities) if not activity.is_milestone] or [0]
    lengths = (table.finish_p50 - table.start_p50).to_numpy(copy=True)
    lengths[max(real, key=lambda a: table.finish_p90.iloc[a])] = np.inf  # the end of the project is always shown
    rows = sorted(
        sorted(real, key=lambda a: -lengths[a])[: max(size[1] // 12, 1)], key=lambda a: table.start_p50.iloc[a]
    )
    table, y, names = table.iloc[rows], -np.arange(len(rows), dtype=float), titles(project, 18)
    column, colors = {name: table[name].to_numpy() for name in table}, [hue(a) for a in rows]
    hover = {
        "Activity": [names[a] for a in rows],
        "Median start": column["start_p50"],
        "Median finish": column["finish_p50"],
        "Finish, P90": column["finish_p90"],
    }
    marks = {
        "bands": mark(
            "quad",
            left=column["start_p10"],
            right=column["finish_p90"],
            bottom=y - 0.36,
            top=y + 0.36,
            fill_color=colors,
            fill_alpha=0.25,
            line_color=None,
            hover=hover,
        ),
        "bars": mark(
            "quad",
            left=column["start_p50"],
            right=column["finish_p50"],
            bottom=y - 0.22,
            top=y + 0.22,
            fill_color=colors,
            line_color=None,
        ),
    }
    if project.due_date is not None:
        marks["due"] = rule(project.due_date, "Due date")
    last = int(column["finish_p90"].argmax())
    some = f" (the {len(rows) - 1} longest, and the last)" if len(rows) < len(real) else ""
    caption = (
        f"Bars{some} are medians and bands run from P10 to P90: activity {names[rows[last]]} typically ends at "
        f"{figure(column['finish_p50'][last], 3)}, but one run in ten passes {figure(column['finish_p90'][last], 3)}."
    )
    up = Axis("Activity", (0.4 - len(rows), 0.6), {float(row): names[a] for row, a in zip(y, rows)}, firm=True)
    end = 1.05 * max(column["finish_p90"].max(), project.due_date or 0) or 1
    return Picture("Schedule (simulated)", caption, Axis("Time", (0, end)), up, marks)

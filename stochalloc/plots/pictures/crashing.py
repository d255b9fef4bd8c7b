"""Textbook crashing: what each length of the project costs."""

import numpy as np

from ...model.wording import figure
from ...studies.classic.crashing import TimeCostCurve
from ..drawing.dates import due_label, time_axis, time_hover, when
from ..drawing.marks import Axis, mark, rule
from ..drawing.names import short, titles
from ..drawing.picture import Picture
from ..drawing.style import padded
from .checking import checked
from .results import star


@checked
def time_cost_curve(curve: TimeCostCurve, *, total: bool = False) -> Picture:
    """The least cost of every length, with a point at each breakpoint.

    Parameters
    ----------
    curve : TimeCostCurve
        From `stochalloc.time_cost_curve`.
    total : bool
        Add the indirect cost, which makes the curve a U, and mark its lowest point.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.time_cost_curve(sa.time_cost_curve(sa.example("crashing")), total=True).title
    'Total cost'
    """
    project = curve.project
    table = curve.to_frame()
    lengths = table.length.to_numpy()
    name = "Total cost" if total else "Direct cost"
    costs = (table.total_cost if total else table.direct_cost).to_numpy()
    hover = time_hover(project, lengths) | {
        name: costs,
        "Crashed": [short(text, 120) for text in curve.steps(titles(project))],
    }
    marks = {
        "curve": mark("line", x=lengths, y=costs, line_color="accent", line_width=2.5),
        "points": mark(
            "scatter",
            x=lengths,
            y=costs,
            size=8 if len(lengths) < 40 else 4,
            fill_color="accent",
            line_color="paper",
            legend="Breakpoints" if curve.exact else "Points on the curve",
            hover=hover,
        ),
    }
    span = padded(lengths)
    if project.due_date is not None and span[0] <= project.due_date <= span[1]:
        marks["due"] = rule(project.due_date, due_label(project))
    if total:
        best = int(costs.argmin())
        marks["best"] = star(lengths[best], costs[best], "Length", name, "Cheapest")
    caption = _total_caption(curve, lengths, costs) if total else _direct_caption(curve, lengths, costs)
    title = "Total cost" if total else "Time-cost curve"
    return Picture(title, caption, time_axis(project, span), Axis(name, padded(costs, share=0.1)), marks)


def _direct_caption(curve: TimeCostCurve, lengths: np.ndarray, costs: np.ndarray) -> str:
    if len(lengths) == 1:
        return "Nothing that matters can be sped up, so there is only one length."
    prices = -np.diff(costs) / np.diff(lengths)
    normal, shortest = (when(curve.project, length, 4) for length in lengths[[0, -1]])
    return (
        f"With durations fixed, going from {normal} down to {shortest} costs {figure(costs[-1] - costs[0])} more: "
        f"{figure(prices[0], 3)} for a unit of time at first, and {figure(prices[-1], 3)} at last."
    )


def _total_caption(curve: TimeCostCurve, lengths: np.ndarray, costs: np.ndarray) -> str:
    indirect = curve.project.indirect_cost
    if not indirect:
        return "This total is direct plus indirect cost, without lateness. Give an indirect cost to see it turn to a U."
    best = int(costs.argmin())
    return (
        f"Crashing pays while a unit of time costs less than the indirect {figure(indirect)}: the total is least, "
        f"{figure(costs[best])}, at {when(curve.project, lengths[best], 4)}."
    )

"""The best on-time probability of a project with resource levels, as a curve."""

import numpy as np
import pandas as pd

from ...model.errors import MethodError
from ...model.values import meets
from ...model.wording import figure, percent
from ...solvers.plan import Plan
from ..drawing.marks import Axis, mark, rule
from ..drawing.picture import Picture
from ..drawing.style import padded
from .checking import checked
from .results import star, table_basis

ON_TIME = Axis("Best on-time probability", (-0.03, 1.06), percent=True, firm=True)


@checked
def probability_curve(curve: pd.DataFrame, plan: Plan | None = None) -> Picture:
    """The best on-time probability against the total resource or the due date.

    Parameters
    ----------
    curve : DataFrame
        From `budget_curve` or `due_date_curve`.
    plan : Plan, optional
        To mark with a star.

    Examples
    --------
    >>> import stochalloc as sa
    >>> project = sa.example("levels_bridge")
    >>> sa.plots.probability_curve(sa.budget_curve(project)).title
    'Probability against total resource'
    """
    against = curve.columns[0]
    if against not in ("total_resource", "due_date") or "on_time_probability" not in curve:
        raise MethodError("This picture needs the table from budget_curve or due_date_curve.")
    name = against.replace("_", " ").capitalize()
    x = curve[against].to_numpy(float)
    y = curve.on_time_probability.to_numpy(float)
    now = None if plan is None else _place(plan, against)
    reach = [*x] if now is None else [*x, now]
    if plan is not None and against == "total_resource":
        reach += plan.project.resource_range()
    low, high = padded(reach, share=0.04)
    if against == "due_date" and _is_evenly_sampled(x):
        line = {"x": x, "y": y}
    else:  # a staircase, whose last step runs beyond the edge
        line = {"x": np.append(np.repeat(x, 2)[1:], 2 * high - low), "y": np.repeat(y, 2)}
    marks = {
        "curve": mark("line", **line, line_color="accent", line_width=2.5, legend="Best possible"),
        "steps": mark(
            "scatter", x=x, y=y, size=6, fill_color="accent", line_color="paper", hover={name: x, "Probability": y}
        ),
    }
    caption = (
        f"The best probability rises from {percent(y[0])} at {figure(x[0])} to {percent(y[-1])} at {figure(x[-1])}."
    )
    if plan is not None and now is not None:
        chance = plan.on_time_probability or 0.0
        marks = {"now": rule(now, "", "faint", "solid")} | marks
        marks["plan"] = star(now, chance, name, "Probability")
        ahead = np.flatnonzero(~meets(x, now) & (y > chance + 1e-6))
        gain = "more would not help"
        if len(ahead):
            gain = f"going to {figure(x[ahead[0]])} would allow {percent(y[ahead[0]])}"
        caption = f"With a {name.lower()} of {figure(now)} this plan has {percent(chance)}; {gain}."
    title = f"Probability against {name.lower()}" + table_basis(curve)
    calendar = plan.project.calendar if plan is not None and against == "due_date" else None
    return Picture(title, caption, Axis(name, (low, high), calendar=calendar), ON_TIME, marks)


def _place(plan: Plan, against: str) -> float | None:
    """Where a plan lies along the axis. A user's own allocation stands at what it uses, whatever the limit."""
    project = plan.project
    if against == "due_date":
        return project.due_date
    if plan.method == "given":
        return project.resource_used(plan.allocation)
    _, most = project.resource_range()
    return most if project.total_resource is None else project.total_resource


def _is_evenly_sampled(dates: np.ndarray) -> bool:
    """Whether these are samples of a curve, rather than the round dates at which a staircase rises."""
    return len(dates) > 11 and np.allclose(np.diff(dates, 2), 0) and not np.allclose(dates, dates.round(2))

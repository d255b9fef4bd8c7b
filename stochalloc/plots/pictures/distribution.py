"""The distribution of the completion time."""

from collections.abc import Mapping

import numpy as np

from ...solvers.plan import Plan
from ...timing.completion import CompletionTime
from ..drawing.marks import Axis, Mark, mark, rule
from ..drawing.picture import Picture
from ..drawing.style import DASHES, figure, percent
from .checking import checked
from .results import Result, basis, ending

PROBABILITY = Axis("P(finished by then)", (0, 1.04), percent=True, firm=True)
_POINTS = 160


@checked
def completion_cdf(result: Result, others: Mapping[str, Result] | None = None, *, at: float | None = None) -> Picture:
    """The CDF under a plan, beside those of `others` (by name), with the due date and optionally a time marked."""
    time, rivals = ending(result), {name: ending(other) for name, other in (others or {}).items()}
    due = time.project.due_date
    end = horizon(time, *rivals.values())
    marks = {
        f"other {index}": cdf_line(other, end, name, "good" if index else "muted", DASHES[1 + index % 4])
        for index, (name, other) in enumerate(rivals.items())
    }
    name = (
        "The best plan"
        if rivals and isinstance(result, Plan) and result.gap is not None and result.converged
        else "This plan"
    )
    marks["plan"] = cdf_line(time, end, name, "accent", width=2.5)
    if due is None:
        caption = f"Half of all runs end by {figure(time.ppf(0.5), 3)}, and nine in ten by {figure(time.ppf(0.9), 3)}."
    else:
        chance = time.cdf(due)
        marks = {"due": rule(due, "Due date")} | marks
        marks["on time"] = mark("scatter", x=[due], y=[chance], size=9, fill_color="accent", line_color="paper")
        against = "".join(
            f", against {percent(other.cdf(due))} ({n[:1].lower()}{n[1:]})" for n, other in rivals.items()
        )
        caption = f"{name} ends by the due date of {figure(due)} with probability {percent(chance)}{against}."
    if at is not None:
        chance = time.cdf(at)
        marks["now"] = mark(
            "scatter", x=[at], y=[chance], size=14, marker="diamond", fill_color="ink", line_color="paper"
        )
        caption = (
            f"The probability that has reached the last state by t = {figure(at)} is the CDF there: {percent(chance)}."
        )
    return Picture("Completion time" + basis(time.engine), caption, Axis("Time", (0, end)), PROBABILITY, marks)


def horizon(*times: CompletionTime) -> float:
    """A time that shows nearly all of these distributions, and their due dates."""
    ends = [max(time.reach(), time.project.due_date or 0) for time in times]
    return 1.05 * max(ends) or 1.0


def cdf_line(time: CompletionTime, end: float, name: str, color: str, dash: str = "solid", width: float = 2) -> Mark:
    x, y = time.outline(np.linspace(0, 1.4 * end, _POINTS))  # beyond the edge, since a held axis may be wider
    hover = {"Time": x, "Probability": y}
    return mark("line", x=x, y=y, line_color=color, line_dash=dash, line_width=width, legend=name, hover=hover)

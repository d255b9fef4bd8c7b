"""The distribution of the completion time."""

from collections.abc import Mapping

import numpy as np

from ...model.wording import percent
from ...solvers.plan import Plan
from ...timing.completion import CompletionTime
from ..drawing.dates import due_label, time_axis, time_hover, when
from ..drawing.marks import Axis, Mark, mark, rule
from ..drawing.names import short
from ..drawing.picture import Picture
from ..drawing.style import series
from .checking import checked
from .results import Result, basis, ending, in_sentence

PROBABILITY = Axis("P(finished by then)", (0, 1.04), percent=True, firm=True)
_POINTS = 160
_MOST_QUOTED = 3  # rivals in a caption


@checked
def completion_cdf(result: Result, others: Mapping[str, Result] | None = None, *, at: float | None = None) -> Picture:
    """The chance of having finished by each time, with the due date.

    Parameters
    ----------
    result : Plan or CompletionTime
    others : mapping of name to Plan or CompletionTime, optional
        Scenarios to draw beside it. Each is judged at its own due date.
    at : float, optional
        A time to mark.

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("three_activities"))
    >>> sa.plots.completion_cdf(plan).caption
    'This plan ends by the due date of 8 with probability 26.8%.'
    """
    time = ending(result)
    project = time.project
    rivals = {name: ending(other) for name, other in (others or {}).items()}
    due = project.due_date
    everyone = [time, *rivals.values()]
    start = onset(*everyone)
    end = horizon(*everyone)
    marks = {} if due is None else {"due": rule(due, due_label(project))}
    for index, (name, other) in enumerate(rivals.items()):
        color, dash = series(index, name)
        marks[f"other {index}"] = cdf_line(other, end, short(name, 28), color, dash, start=start)
        if other.project.due_date not in (None, due):
            marks[f"other {index} on time"] = _on_time(other, color)
    is_best = isinstance(result, Plan) and result.gap is not None and result.converged
    name = "The best plan" if rivals and is_best else "This plan"
    if time.allocation is None:
        name = "The policy"
    marks["plan"] = cdf_line(time, end, name, "accent", width=2.5, start=start)

    if due is not None:
        marks["on time"] = _on_time(time, "accent")
    if at is not None:
        chance = time.cdf(at)
        style = {"size": 14, "marker": "diamond", "fill_color": "ink", "line_color": "paper"}
        marks["now"] = mark("scatter", x=[at], y=[chance], **style)
        caption = (
            f"The probability that has reached the last state by t = {when(project, at, 4)} is the CDF there: "
            f"{percent(chance)}."
        )
    elif due is None:
        half, most = (when(project, time.ppf(share)) for share in (0.5, 0.9))
        caption = f"Half of all runs end by {half}, and nine in ten by {most}."
    else:
        date = f"the {due_label(project).lower()} of {when(project, due, 4)}"
        caption = f"{name} ends by {date} with probability {percent(time.cdf(due))}"
        caption += _against(rivals, due) + "."
    title = "Completion time" + basis(*(each.engine for each in everyone))
    across = time_axis(project, (start if at is None else 0, end))
    return Picture(title, caption, across, PROBABILITY, marks)


def cdf_against_baseline(now: CompletionTime, first: CompletionTime, status_date: float) -> Picture:
    """The forecast of a project under way, over the one that was made before it began."""
    project = now.project
    due = project.due_date
    start, end = onset(now, first), horizon(now, first)
    marks = {} if due is None else {"due": rule(due, due_label(project))}
    marks["first"] = cdf_line(first, end, "At the start", "muted", "dashed", start=start)
    marks["now"] = cdf_line(now, end, f"At {when(project, status_date)}", "accent", width=2.5, start=start)
    caption = f"The mean finish has gone from {when(project, first.mean())} to {when(project, now.mean())}"
    if due is not None:
        caption += f", and the chance of being on time from {percent(first.cdf(due), 0)} to {percent(now.cdf(due), 0)}"
    title = "Then and now" + basis(now.engine, first.engine)
    return Picture(title, caption + ".", time_axis(project, (start, end)), PROBABILITY, marks)


def _on_time(time: CompletionTime, color: str) -> Mark:
    due = np.array([time.project.due_date], float)
    chance = time.cdf(due)
    hover = time_hover(time.project, due, "Due date") | {"On time": chance}
    return mark("scatter", x=due, y=chance, size=9, fill_color=color, line_color="paper", hover=hover)


def _against(rivals: Mapping[str, CompletionTime], due: float) -> str:
    """Each rival's chance of meeting its own due date."""
    parts = []
    for name, other in list(rivals.items())[:_MOST_QUOTED]:
        own = due if other.project.due_date is None else other.project.due_date
        by = "" if own == due else f" by {when(other.project, own, 4)}"
        parts.append(f"{percent(other.cdf(own))}{by} ({in_sentence(short(name, 40))})")
    return ", against " + " and ".join(parts) if parts else ""


def horizon(*times: CompletionTime) -> float:
    """A time that shows nearly all of these distributions, and their due dates."""
    ends = [max(time.reach(), time.project.due_date or 0) for time in times]
    return 1.05 * max(ends) or 1.0


def onset(*times: CompletionTime) -> float:
    """Where a time axis begins: at zero, unless that would squeeze the distributions into its last part."""
    end = horizon(*times)
    dues = [time.project.due_date for time in times if time.project.due_date is not None]
    first = min([time.mean() - 3.5 * time.std() for time in times] + dues)
    start = first - 0.15 * (end - first)
    return start if start > 0.5 * end else 0.0


def times_across(start: float, end: float, points: int) -> np.ndarray:
    """Times that run beyond the edges, since a held axis may be wider."""
    margin = 0.4 * (end - start)
    return np.linspace(max(start - margin, 0), end + margin, points)


def cdf_line(
    time: CompletionTime, end: float, name: str, color: str, dash: str = "solid", width: float = 2, start: float = 0
) -> Mark:
    x, y = time.outline(times_across(start, end, _POINTS))
    hover = time_hover(time.project, x) | {"Probability": y}
    return mark("line", x=x, y=y, line_color=color, line_dash=dash, line_width=width, legend=name, hover=hover)

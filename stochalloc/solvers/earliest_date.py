"""A deadline that cannot be met: the earliest date that can, and the error that offers it."""

import math
from collections.abc import Callable

import numpy as np

from ..model.activity import is_one_number
from ..model.errors import InfeasibleError
from ..model.law_syntax import EXPONENTIAL
from ..model.project import Project
from ..model.values import meets
from ..timing.completion import CompletionTime
from ..timing.text import with_date
from .request import Request

Array = np.ndarray


def soonest(
    request: Request,
    x: Array,
    likeliest: Callable[[float, Array], Array],
    percentile: Callable[[Array], float],
    precision: float,
) -> Array:
    """The plan whose percentile comes first, by bisection. `likeliest` gives the best plan for a date, from a start."""
    too_early = request.project.due_date or 0.0
    possible = percentile(x)
    while possible - too_early > precision * possible and not request.out_of_time:
        date = (too_early + possible) / 2
        other = likeliest(date, x)
        if (reached := percentile(other)) < possible:
            x, possible = other, reached
        if not meets(reached, date):
            too_early = date
    return x


def too_soon(project: Project, fastest: CompletionTime, doubt: str | None = None) -> InfeasibleError:
    confidence = project.confidence
    earliest = _rounded_up(fastest.ppf(confidence) + 3 * fastest.standard_error("ppf", confidence))
    asked = f"{project.due_date:g}"
    possible = f"{earliest:g}"
    if project.calendar:
        asked = str(project.calendar.finish_date(project.due_date or 0))
        possible = with_date(earliest, project.calendar)
    how = f" with {100 * confidence:.6g}% confidence" if fastest.var() else ""
    limits = {"the total resource": project.total_resource, "the budget": project.budget}
    within = " and ".join(
        [
            "the levels" if project.model.has_levels else "the bounds",
            *(name for name, limit in limits.items() if limit is not None),
        ]
    )
    error = InfeasibleError(
        f"The due date {asked} cannot be met{how} within {within}. The earliest due date that can is {possible}."
        + (f" {doubt}, so this is the best found, and not a proof." if doubt else "")
        + _about_exponentials(project)
    )
    error.field = "due_date"
    error.remedy = {"due_date": earliest}
    return error


def _about_exponentials(project: Project) -> str:
    """A textbook's numbers are meant as fixed, and exponential durations are far less sure."""
    follows = any(is_one_number(activity) and not activity.uncertainty for activity in project.activities)
    if not (follows and project.uncertainty == EXPONENTIAL and "uncertainty" in project.assumed):
        return ""
    return " Each duration is taken as the mean of an exponential law. For fixed ones, set the uncertainty to none."


def _rounded_up(time: float) -> float:
    """To five digits, so that the date that is quoted can be met."""
    if not 0 < time < math.inf:
        return time
    digits = 4 - math.floor(math.log10(time))
    return round(math.ceil(time * (1 - 1e-11) * 10**digits) / 10**digits, digits)

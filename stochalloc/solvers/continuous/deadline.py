"""Whether a deadline can be met at all, and if not, which could."""

import math
from dataclasses import replace

import numpy as np

from ...model.errors import InfeasibleError
from ...model.kinds import ContinuousModel
from ...model.law_syntax import EXPONENTIAL
from ...model.project import Project
from ...model.values import meets
from ...timing.completion import CompletionTime
from ...timing.text import with_date
from .aims import best_chance
from .chances.staircase import has_steps
from .choosing import check_time, within_limits
from .search import Search


def safe_allocation(search: Search, anchor: np.ndarray) -> np.ndarray:
    """One that meets the deadline with its confidence, at whatever cost within the limits."""
    project = search.request.project
    x = search.model.curves.useful_upper
    if within_limits(project, x):
        if _is_safe(search, x):
            return x
        if _is_fastest(search):
            raise _too_soon(project, _ending(search, x))
    start = search.model.curves.within(x, project.total_resource)
    best = search.minimise(best_chance(project), start, anchor, thorough=not has_steps(search.model))
    x = best.x
    if _is_safe(search, x):
        return x
    check_time(search.request)
    x = _soonest(search, x, anchor)
    check_time(search.request)
    raise _too_soon(project, _ending(search, x), best.doubt)


def _soonest(search: Search, x: np.ndarray, anchor: np.ndarray) -> np.ndarray:
    """The plan whose percentile comes first."""
    project = search.request.project

    def percentile(x: np.ndarray) -> float:
        return _ending(search, x).ppf(project.confidence)

    def likeliest(date: float) -> np.ndarray:
        return search.minimise(replace(best_chance(project), due_date=date), x, anchor, thorough=False).x

    if not has_steps(search.model):  # the plan that is likeliest to meet its own percentile improves on it
        for _ in range(3):
            x = likeliest(percentile(x))
        return x
    too_soon = project.due_date or 0.0
    possible = percentile(x)
    while possible - too_soon > (1e-6 if search.exact else 2e-3) * possible and not search.request.out_of_time:
        date = (too_soon + possible) / 2
        other = likeliest(date)
        if (reached := percentile(other)) < possible:
            x, possible = other, reached
        if not meets(reached, date):
            too_soon = date
    return x


def _is_fastest(search: Search) -> bool:
    """Whether the most resource surely gives the shortest project."""
    return search.model.curves.falling and not search.model.precedence.backward.any()


def _ending(search: Search, x: np.ndarray) -> CompletionTime:
    engine = search.request.engine if search.exact else replace(search.request.engine, name="simulation")
    return engine.completion_time(search.request.project, x)


def _is_safe(search: Search, x: np.ndarray) -> bool:
    project = search.request.project
    return meets(project.confidence, _ending(search, x).cdf(project.due_date))


def _too_soon(project: Project, fastest: CompletionTime, doubt: str | None = None) -> InfeasibleError:
    confidence = project.confidence
    earliest = _rounded_up(fastest.ppf(confidence) + 3 * fastest.standard_error("ppf", confidence))
    asked = f"{project.due_date:g}"
    possible = f"{earliest:g}"
    if project.calendar:
        asked = str(project.calendar.finish_date(project.due_date or 0))
        possible = with_date(earliest, project.calendar)
    how = f" with {100 * confidence:.6g}% confidence" if fastest.var() else ""
    limits = {"the total resource": project.total_resource, "the budget": project.budget}
    within = " and ".join(["the bounds", *(name for name, limit in limits.items() if limit is not None)])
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
    if EXPONENTIAL not in ContinuousModel.of(project).factors or "uncertainty" not in project.assumed:
        return ""
    return " Each duration is taken as the mean of an exponential law. For fixed ones, set the uncertainty to none."


def _rounded_up(time: float) -> float:
    """To five digits, so that the date that is quoted can be met."""
    if not 0 < time < math.inf:
        return time
    digits = 4 - math.floor(math.log10(time))
    return round(math.ceil(time * (1 - 1e-11) * 10**digits) / 10**digits, digits)

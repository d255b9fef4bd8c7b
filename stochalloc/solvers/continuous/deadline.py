"""Whether a deadline can be met at all, and if not, which could."""

from dataclasses import replace

import numpy as np

from ...model.linear_objective import best_chance
from ...model.values import meets
from ...timing.completion import CompletionTime
from ..earliest_date import soonest, too_soon
from .chances.staircase import has_steps
from .choosing import check_time, within_limits
from .search import Search


def safe_allocation(search: Search, feasible: np.ndarray) -> np.ndarray:
    """One that meets the deadline with its confidence, at whatever cost within the limits."""
    project = search.request.project
    x = search.model.curves.useful_upper
    if within_limits(project, x):
        if _is_safe(search, x):
            return x
        if _is_fastest(search):
            raise too_soon(project, _ending(search, x))
    start = search.model.curves.within(x, project.total_resource)
    best = search.minimise(best_chance(project), start, feasible, thorough=not has_steps(search.model))
    x = best.x
    if _is_safe(search, x):
        return x
    check_time(search.request)
    x = _soonest(search, x, feasible)
    check_time(search.request)
    raise too_soon(project, _ending(search, x), best.doubt)


def _soonest(search: Search, x: np.ndarray, feasible: np.ndarray) -> np.ndarray:
    """The plan whose percentile comes first."""
    project = search.request.project

    def percentile(x: np.ndarray) -> float:
        return _ending(search, x).ppf(project.confidence)

    def likeliest(date: float, x: np.ndarray) -> np.ndarray:
        return search.minimise(replace(best_chance(project), due_date=date), x, feasible, thorough=False).x

    if not has_steps(search.model):  # the plan that is likeliest to meet its own percentile improves on it
        for _ in range(3):
            x = likeliest(percentile(x), x)
        return x
    return soonest(search.request, x, likeliest, percentile, 1e-6 if search.exact else 2e-3)


def _is_fastest(search: Search) -> bool:
    """Whether the most resource surely gives the shortest project."""
    return search.model.curves.falling and not search.model.precedence.backward.any()


def _ending(search: Search, x: np.ndarray) -> CompletionTime:
    engine = search.request.engine if search.exact else replace(search.request.engine, name="simulation")
    return engine.completion_time(search.request.project, x)


def _is_safe(search: Search, x: np.ndarray) -> bool:
    project = search.request.project
    return meets(project.confidence, _ending(search, x).cdf(project.due_date))

"""An activity's duration and cost in the columns that a textbook would give them."""

import re

from ...model.activity import Activity
from ...model.formula import Formula
from ...model.laws import Pert, Triangular
from ...model.shape import shape
from ...model.values import rounded, written
from . import editing
from .cells import text_of
from .vocabulary import THREE_POINTS

CRASHING = ("crash_duration", "normal_cost", "crash_cost")
FORMULAS = ("mean_duration", "cost")
ROLES = ("duration", *THREE_POINTS, "family", *CRASHING, *FORMULAS)
BOUNDS = ("lower", "upper")
USUAL_BOUNDS = {"lower": "1", "upper": "3"}  # a column with nothing else in it is unused

_PROPORTIONAL = re.compile(r"([\d.]+(?:e[-+]?\d+)?) ?\* ?x")


def rows_of(activity: Activity) -> list[dict[str, str]]:
    """All its cells by role: one row, or one for each resource level."""
    first, *others = editing.cells_of(activity)
    first = {role: text for role, text in first.items() if role not in BOUNDS}
    if not activity.levels:
        first = {role: text for role, text in first.items() if role not in ROLES} | cells_of(activity)
    return [first, *others]


def cells_of(activity: Activity) -> dict[str, str]:
    """With the bounds on x, unless they only say that it runs from normal to crashed."""
    if is_crashing(activity):
        return _crashing_cells(activity)
    cells = {role: text_of(getattr(activity, role)) for role in (*FORMULAS, *BOUNDS)}
    work = activity.work
    if isinstance(work, Pert | Triangular):
        cells |= dict(zip(THREE_POINTS, map(written, (work.low, work.mode, work.high))))
        cells["family"] = "triangular" if isinstance(work, Triangular) else ""
    else:
        cells["duration"] = text_of(work)
    if work is not None and (price := _PROPORTIONAL.fullmatch(cells["cost"])):
        cells |= {"normal_cost": price[1], "cost": ""}
    return cells


def is_crashing(activity: Activity) -> bool:
    """Whether its duration and cost run straight from normal, at x = 1, to crashed, at x = 2; or cannot move."""
    time, cost = activity.mean_duration, activity.cost
    if time is None or cost is None or activity.min_duration or activity.lower != 1 or activity.upper not in (1, 2):
        return False
    if not (shape(time, 1.0, activity.upper).straight and shape(cost, 1.0, activity.upper).straight):
        return False
    return activity.upper == 1 or (_at(time, 2) < _at(time, 1) and _at(cost, 2) >= _at(cost, 1))


def _crashing_cells(activity: Activity) -> dict[str, str]:
    time, cost = activity.mean_duration, activity.cost
    assert time is not None and cost is not None
    numbers = {"duration": _at(time, 1), "normal_cost": _at(cost, 1)}
    if activity.upper == 2:
        numbers |= {"crash_duration": _at(time, 2), "crash_cost": _at(cost, 2)}
    return {role: written(value) for role, value in numbers.items()}


def _at(formula: Formula, x: float) -> float:
    return rounded(float(formula(x)), 14)

"""The settings that studies move: their names, their present values, and values worth trying."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from ..model.errors import MethodError, located
from ..model.kinds import ContinuousModel
from ..model.project import Project
from ..model.settings import LEVERS, SETTINGS
from ..model.ticks import common_unit
from ..model.values import choice, count, rounded
from ..solvers.objectives import objective_name
from ..solvers.plan import Plan
from ..solvers.solve import solve

GOAL_SETTINGS = {"goal_cost": "cost", "goal_mean": "mean", "cost_weight": "cost_weight", "mean_weight": "mean_weight"}
LABELS = {name: SETTINGS[name].label for name in LEVERS if name != "objective"} | {
    "lower": "Lower bound",
    "upper": "Upper bound",
    "goal_cost": "Cost goal",
    "goal_mean": "Time goal",
    "cost_weight": "Cost weight",
    "mean_weight": "Time weight",
}
_MULTIPLES = {  # of the present value, between which a setting is worth trying
    "due_date": (0.5, 1.5),
    "lateness_cost": (0.25, 3.25),
    "indirect_cost": (0, 3),
    "goal_cost": (0.5, 1.5),
    "goal_mean": (0.5, 2),
}


def levers(project: Project) -> dict[str, float]:
    """The numeric settings that the project's objective depends on, with their present values."""
    if project.objective == "goals":
        values = {name: getattr(project.goals, GOAL_SETTINGS[name]) for name in ("goal_cost", "goal_mean")}
    else:
        values = {"due_date": project.due_date}
    for name in ("lateness_cost", "indirect_cost", "confidence", "total_resource", "budget"):
        if project.objective in SETTINGS[name].objectives:
            values[name] = getattr(project, name)
    if not values.get("indirect_cost"):
        values.pop("indirect_cost", None)
    return {name: value for name, value in values.items() if value is not None}


def movable(project: Project) -> list[str]:
    """The settings that `values_to_try` takes for this project, whether or not they are set."""
    names = [*levers(project.with_defaults()), "total_resource"]
    if isinstance(project.model, ContinuousModel):
        names += [name for name in ("indirect_cost", "budget") if project.objective in SETTINGS[name].objectives]
    return list(dict.fromkeys(names))


def values_to_try(project: Project, name: str, points: int) -> list[float]:
    """Round values of a setting, in rising order, over which it can matter."""
    with located(place="The setting"):
        choice(name, movable(project), MethodError)
    with located(place="The number of points"):
        points = count(points, 10_000, least=2)
    low, high = _range(project.with_defaults(), name)
    values = np.linspace(low, high, points)
    if name == "total_resource" and not isinstance(project.model, ContinuousModel):
        unit = resource_step(project)
        return sorted({rounded(round(value / unit) * unit, 12) for value in values})
    decimals = 1 - int(np.floor(np.log10((high - low) / points or 1)))
    inside = [value for value in values[1:-1].round(decimals).tolist() if low < value < high]
    return sorted({rounded(low, 12), *inside, rounded(high, 12)})


def resource_step(project: Project) -> float:
    """The least by which the resource that a choice of levels uses can change."""
    return float(common_unit(level.resource for activity in project.activities for level in activity.levels))


def _range(project: Project, name: str) -> tuple[float, float]:
    model = project.model
    if name == "total_resource":
        return project.resource_range()
    if name == "confidence":
        return 0.5, 0.99
    if name == "budget":
        priced = ContinuousModel.of(project)
        return priced.direct_costs(priced.cheapest).sum(), priced.direct_costs(priced.highest).sum()
    now = levers(project).get(name)
    length = max(model.path_range) or 1.0
    if not now and name in ("due_date", "goal_mean"):
        now = length
    elif not now:
        cost = ContinuousModel.of(project).direct_costs(model.as_entered()).sum() or 1.0
        now = rounded(cost if name == "goal_cost" else cost / length)
    least, most = _MULTIPLES[name]
    return least * now, most * now


def with_settings(project: Project, settings: Mapping[str, Any]) -> Project:
    """`Project.replace`, which also takes the parts of the goals."""
    changes = {name: value for name, value in settings.items() if name not in GOAL_SETTINGS}
    parts = {GOAL_SETTINGS[name]: value for name, value in settings.items() if name in GOAL_SETTINGS}
    if parts:
        changes["goals"] = (asdict(project.goals) if project.goals else {}) | parts
    return project.replace(**changes)


def warm_start(project: Project, last: Plan | None) -> Mapping[str, float] | None:
    """A neighbour's allocation, moved inside this project's limits."""
    model = project.model
    if not isinstance(model, ContinuousModel) or last is None or last.allocation is None:
        return None
    if last.project.ids != project.ids:
        return None
    amounts = model.curves.within(np.array(list(last.allocation.values())), project.total_resource)
    return model.by_id(amounts)


def solve_near(project: Project, last: Plan | None, options: Mapping[str, Any]) -> Plan:
    """`solve`, from a neighbour's plan. The papers' searches depend on their start, so they keep their own."""
    given = dict(options)
    if last is not None and last.method == "convex":
        given.setdefault("start", warm_start(project, last))
    return solve(project, **given)


def engine_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the options of `solve` that `evaluate` takes too."""
    return {name: options[name] for name in ("engine", "max_states", "samples", "rng") if name in options}


def context(project: Project) -> dict[str, Any]:
    """What a study's table keeps in its `attrs` for the sake of its pictures, as plain values."""
    facts: dict[str, Any] = {"objective": project.objective, "objective_name": objective_name(project)}
    if calendar := project.calendar:
        holidays = tuple(map(str, calendar.holidays))
        facts["calendar"] = {"start": str(calendar.start), "workdays": calendar.workdays, "holidays": holidays}
    return facts

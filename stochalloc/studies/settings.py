"""The settings that studies move: their names, their present values, and values worth trying."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..model.errors import MethodError, ProjectError, located
from ..model.kinds import ContinuousModel
from ..model.objectives import objective_name, objective_of
from ..model.plain import plain_setting
from ..model.project import Project
from ..model.settings import SETTINGS, bears_on
from ..model.ticks import common_unit
from ..model.values import choice, count, rounded
from ..solvers.plan import Plan
from ..solvers.solve import solve

_MULTIPLES = {  # of the present value, between which a setting is worth trying
    "due_date": (0.5, 1.5),
    "lateness_cost": (0.25, 3.25),
    "goal_cost": (0.5, 1.5),
    "goal_mean": (0.5, 2),
}
_USUAL_MULTIPLES = (0, 3)


def levers(project: Project) -> dict[str, float]:
    """The numeric settings that the project's objective depends on, with their present values."""
    values = {name: getattr(project, name) for name in _sliders(project)}
    values = {
        name: value
        for name, value in values.items()
        if not (SETTINGS[name].is_folded and value == SETTINGS[name].default)
    }
    if project.goals and "goals" in objective_of(project).uses:
        values = {"goal_cost": project.goals.cost, "goal_mean": project.goals.mean} | values
    return {name: value for name, value in values.items() if value is not None}


def movable(project: Project) -> list[str]:
    """The settings that `values_to_try` takes for this project, whether or not they are set."""
    names = [*levers(project.with_defaults()), *_sliders(project)]
    return [name for name in dict.fromkeys(names) if name != "budget" or project.is_priced]


def _sliders(project: Project) -> list[str]:
    """Those that bear on the objective, with the limits last."""
    objective = objective_of(project)
    names = [name for name, setting in SETTINGS.items() if setting.is_slider and bears_on(objective, name)]
    names = [name for name in names if SETTINGS[name].role != "durations"]  # which is a fact, and no choice
    names = [name for name in names if SETTINGS[name].role != "date" or name in objective.needs]
    return sorted(names, key=lambda name: SETTINGS[name].role == "limit")


def values_to_try(project: Project, name: str, points: int) -> list[float]:
    """Round values of a setting, in rising order, over which it can matter."""
    with located(place="The setting"):
        choice(name, movable(project), MethodError)
    with located(place="The number of points"):
        points = count(points, 10_000, least=2)
    low, high = _range(project.with_defaults(), name)
    values = np.linspace(low, high, points)
    if name == "total_resource" and project.model.has_levels:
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
        return model.direct_cost(model.cheapest), model.direct_cost(model.dearest)
    now = levers(project).get(name)
    length = max(model.path_range) or 1.0
    if not now and name in ("due_date", "goal_mean"):
        now = length
    elif not now:
        cost = model.direct_cost(model.as_entered()) or 1.0
        now = rounded(cost / length if name in SETTINGS and SETTINGS[name].is_price else cost)
    least, most = _MULTIPLES.get(name, _USUAL_MULTIPLES)
    return least * now, most * now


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


def objective_near(make: Callable[[], Project], base: Plan, options: Mapping[str, Any]) -> float:
    """NaN if the limits cannot be met, or the method refuses one that has come to matter."""
    try:
        return solve_near(make(), base, options).objective
    except (ProjectError, MethodError):
        return np.nan


def engine_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the options of `solve` that `evaluate` takes too."""
    return {name: options[name] for name in ("engine", "max_states", "samples", "rng") if name in options}


def context(project: Project) -> dict[str, Any]:
    """What a study's table keeps in its `attrs` for the sake of its pictures, as plain values."""
    objective = objective_of(project)
    facts: dict[str, Any] = {
        "objective": objective.name,
        "objective_name": objective_name(project),
        "is_chance": objective.is_chance,
    }
    if calendar := project.calendar:
        facts["calendar"] = plain_setting(calendar.changed(others=None))
    return facts

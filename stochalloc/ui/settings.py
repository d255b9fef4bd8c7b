"""What the sliders hold, and the project that results from it."""

from dataclasses import astuple
from typing import Any

import numpy as np
import param

from ..model.goals import Goals
from ..model.kinds import ContinuousModel
from ..model.project import Project
from ..model.settings import LATENESS
from ..model.values import rounded

NAMES = (
    *("due_date", "lateness_cost", "bounds", "total_resource", "lateness", "objective"),
    *("goal_cost", "goal_mean", "cost_weight"),
)


class Settings(param.Parameterized):
    """The state behind the sliders. Set these from Python and the explorer follows; watch them to follow it."""

    due_date = param.Number(1.0)
    lateness_cost = param.Number(0.0)
    bounds = param.NumericTuple((1.0, 3.0), doc="Of every activity; where they differ, limits on their own bounds.")
    total_resource = param.Number(None, doc="None is no limit.")
    lateness = param.Selector(objects=list(LATENESS))
    objective = param.Selector(objects=["cost", "goals", "on-time"])
    goal_cost = param.Number(0.0)
    goal_mean = param.Number(0.0)
    cost_weight = param.Number(0.5, doc="The cost goal's share of the two weights.")


def read(project: Project) -> dict[str, Any]:
    """The settings that a project with a due date stands at."""
    values = {name: getattr(project, name) for name in ("due_date", "total_resource", "lateness", "objective")}
    if project.kind != "continuous":
        return values
    goal_cost, goal_mean, cost_weight, mean_weight = astuple(project.goals or _natural_goals(project))
    lowers, uppers = _bounds(project)
    return values | {
        "lateness_cost": project.lateness_cost,
        "bounds": (float(lowers.min()), float(uppers.max())),
        "goal_cost": goal_cost,
        "goal_mean": goal_mean,
        "cost_weight": cost_weight / (cost_weight + mean_weight),
    }


def apply(base: Project, values: dict[str, Any]) -> Project:
    """`base` with the settings applied. What has not been moved stays exactly as it was."""
    before = read(base)
    moved = {name for name in before if values[name] != before[name]}
    changes = {name: values[name] for name in moved - {"bounds", "goal_cost", "goal_mean", "cost_weight"}}
    if "bounds" in moved:
        changes["activities"] = bounded(base, values["bounds"]).activities
    if moved & {"goal_cost", "goal_mean", "cost_weight"} or (values["objective"] == "goals" and not base.goals):
        changes["goals"] = goals(base, values)
    return base.replace(**changes)


def goals(base: Project, values: dict[str, Any]) -> Goals:
    weights, share = (base.goals.cost_weight + base.goals.mean_weight if base.goals else 1), values["cost_weight"]
    return Goals(
        values["goal_cost"], values["goal_mean"], *(rounded(weights * part, 12) for part in (share, 1 - share))
    )


def bounded(base: Project, bounds: tuple[float, float]) -> Project:
    """`base` under the bounds slider, with no limit on the total."""
    low, high = bounds
    if shared_bounds(base) or low > high:
        return base.replace(lower=low, upper=high, total_resource=None)
    held = [
        a.replace(lower=min(max(low, a.lower), a.upper), upper=min(max(high, a.lower), a.upper))
        for a in base.activities
    ]
    return base.replace(activities=held, total_resource=None)


def shared_bounds(project: Project) -> bool:
    return all(np.ptp(ends) == 0 for ends in _bounds(project))


def _bounds(project: Project) -> np.ndarray:
    real = [activity for activity in project.activities if not activity.is_milestone] or project.activities
    return np.array([(activity.lower, activity.upper) for activity in real]).T


def _natural_goals(project: Project) -> Goals:
    """The least cost together with the shortest critical path: a little out of reach, as a goal should be."""
    cheapest = ContinuousModel.of(project).curves.costs(ContinuousModel.of(project).curves.lower)[0].sum()
    return Goals(rounded(cheapest, 3), rounded(project.model.path_range[1], 3))

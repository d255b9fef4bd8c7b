"""How the best objective responds when one thing changes and the project is solved again."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..model.activity import Activity
from ..model.errors import MethodError, ProjectError, located
from ..model.progress import Progress, stage, watching
from ..model.project import Project
from ..model.values import count, number, rounded
from ..solvers.plan import Plan
from ..solvers.solve import solve
from .sweep import GOAL_SETTINGS, warm_start, with_settings

LABELS = {
    "due_date": "Due date",
    "lateness_cost": "Lateness cost",
    "total_resource": "Total resource",
    "lower": "Lower bound",
    "upper": "Upper bound",
    "goal_cost": "Cost goal",
    "goal_mean": "Time goal",
    "cost_weight": "Cost weight",
}


def sensitivity(
    project: Project, change: float = 0.2, *, activities: int = 8, progress: Progress = False, **options: Any
) -> pd.DataFrame:
    """The best objective with each factor in turn lowered and raised by the fraction `change`, largest swing first.

    The factors are the settings that matter to the objective, and the durations of the most critical `activities`.
    A side that is infeasible is NaN. The options are those of `solve`.

    >>> import stochalloc as sa
    >>> sa.studies.sensitivity(sa.example("three_activities")).factor.tolist()[:2]
    ['Duration of 3', 'Duration of 2']
    """
    with located(place="The change"):
        if number(change, positive=True) >= 1:
            raise ProjectError("must be a fraction below 1.")
    with watching(progress):
        base = solve(project, **options)
        project, critical = base.project, base.completion_time.criticality() if base.completion_time else {}
        factors: dict[str, Callable[[float], Project]] = {
            LABELS[name]: partial(_setting_times, project, name, value) for name, value in levers(project).items()
        }
        real = sorted((a for a in project.activities if not a.is_milestone), key=lambda a: -critical.get(a.id, 0))
        for activity in real[: count(activities, 10**6, least=0)]:
            factors[f"Duration of {activity.id}"] = partial(_duration_times, project, activity)
        rows: list[tuple] = []
        for name, make in factors.items():
            with stage("Changing one thing at a time", len(rows) / len(factors)):
                ends = [_objective(partial(make, factor), base, options) for factor in (1 - change, 1 + change)]
            rows.append(
                (name, ends[0], base.objective, ends[1], np.ptp([v for v in (*ends, base.objective) if v == v]))
            )
    table = pd.DataFrame(rows, columns=["factor", "lowered", "base", "raised", "swing"])
    table.attrs = {"change": change, "objective": project.objective, "engine": base.engine}
    return table.sort_values("swing", ascending=False, kind="stable", ignore_index=True)


def marginal_values(project: Project, step: float = 1.0, **options: Any) -> pd.Series:
    """What `step` more total resource, or time, does to the best objective.

    Time is the due date, or under goal attainment the goal for the mean. The options are those of `solve`.

    >>> import stochalloc as sa
    >>> sa.studies.marginal_values(sa.example("three_activities")).round(3).to_dict()
    {'total_resource': 0.0, 'due_date': -3.0}
    """
    with located(place="The step"):
        step = number(step, positive=True)
    base = solve(project, **options)
    now, values = levers(base.project), {"total_resource": 0.0}
    for name in ("total_resource", "due_date", "goal_mean"):
        if name in now:
            more = partial(with_settings, base.project, {name: now[name] + step})
            values[name] = round(_objective(more, base, options) - base.objective, 8) + 0.0
    return pd.Series(values, name=base.project.objective)


def levers(project: Project) -> dict[str, float]:
    """The numeric settings that the project's objective depends on, with their present values."""
    if project.objective == "goals":
        values = {name: getattr(project.goals, GOAL_SETTINGS[name]) for name in ("goal_cost", "goal_mean")}
    else:
        values = {
            "due_date": project.due_date,
            "lateness_cost": project.lateness_cost if project.objective == "cost" else None,
        }
    return {name: v for name, v in (values | {"total_resource": project.total_resource}).items() if v is not None}


def _objective(make: Callable[[], Project], base: Plan, options: dict[str, Any]) -> float:
    try:
        project = make()
    except ProjectError:
        return np.nan
    start = warm_start(project, base) if base.method == "convex" else None
    options = {"start": start} | options
    try:
        return solve(project, **options).objective
    except MethodError:  # the adaptive method refuses a limit that has come to matter
        return np.nan


def _setting_times(project: Project, name: str, value: float, factor: float) -> Project:
    return with_settings(project, {name: rounded(value * factor, 12)})


def _duration_times(project: Project, activity: Activity, factor: float) -> Project:
    if activity.levels:
        changed = activity.replace(
            levels=[(level.resource, level.duration.scaled(factor)) for level in activity.levels]
        )
    elif activity.work is not None:
        changed = activity.replace(work=activity.work.scaled(factor), min_duration=factor * activity.min_duration)
    else:
        formula = f"{factor:.12g}*({activity.mean_duration})"
        changed = activity.replace(mean_duration=formula, min_duration=factor * activity.min_duration)
    return project.replace(activities=[changed if a is activity else a for a in project.activities])

"""How the best objective responds when one thing changes and the project is solved again."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import ProjectError, located
from ..model.objectives import objective_of
from ..model.progress import Progress, stage, watching
from ..model.project import Project
from ..model.settings import setting_label
from ..model.values import count, number, rounded
from ..solvers.plan import Plan
from ..solvers.solve import solve
from .estimates import has_range, weighty, with_range
from .rescaled import Rescaled
from .settings import context, levers, objective_near

DURATION_OF = "Duration of "


def sensitivity(
    project: Project, change: float = 0.2, *, activities: int = 8, progress: Progress = False, **options: Any
) -> pd.DataFrame:
    """The best objective with each factor in turn lowered and raised, the largest swing first.

    The factors are the settings that matter to the objective, and activities' durations. The confidence moves by that
    fraction of its distance from certainty, and a percentage range of uncertainty by that fraction of its width.

    Parameters
    ----------
    project : Project
        Of any kind.
    change : float
        The fraction by which each factor moves, below 1.
    activities : int
        How many activities to list. Twice as many are picked by their effect on time and cost under the best plan,
        and solved again; those with the largest swings are kept.
    progress : bool or callable
        True for a bar, or a function of (task, fraction) that may raise to cancel.
    **options
        Those of `solve`.

    Returns
    -------
    DataFrame
        `factor`, `lowered`, `base`, `raised` and `swing`. A side that has no plan is NaN. `attrs["not_listed"]`
        counts the activities that were left out.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.studies.sensitivity(sa.example("three_activities")).factor.tolist()[:2]
    ['Duration of 3', 'Duration of 2']
    """
    with located(place="The change"):
        if number(change, positive=True) >= 1:
            raise ProjectError("must be a fraction below 1.")
    with located(place="The number of activities"):
        activities = count(activities, 10**6, least=0)
    with watching(progress):
        base = solve(project, **options)
        project = base.project
        factors = {name: partial(_with_setting, make, base, options) for name, make in _settings(project).items()}
        rescaled = Rescaled(base, options)
        for name in weighty(base, change, 2 * activities):
            factors[DURATION_OF + name] = partial(rescaled.objective, name)
        rows: list[tuple] = []
        for name, objective_at in factors.items():
            with stage("Changing one thing at a time", len(rows) / len(factors)):
                lowered = objective_at(1 - change)
                raised = objective_at(1 + change)
            values = [lowered, base.objective, raised]
            rows.append((name, *values, np.nanmax(values) - np.nanmin(values)))

    table = pd.DataFrame(rows, columns=["factor", "lowered", "base", "raised", "swing"])
    table = table.sort_values("swing", ascending=False, kind="stable")
    durations = table.index[table.factor.str.startswith(DURATION_OF)]
    table = table.drop(durations[activities:]).reset_index(drop=True)
    listed = [name.removeprefix(DURATION_OF) for name in table.factor if name.startswith(DURATION_OF)]
    table.attrs = context(project) | {
        "change": change,
        "engine": base.engine,
        "expected_cost": base.expected_cost,
        "not_listed": sum(not activity.is_milestone for activity in project.activities) - len(listed),
        "ids": project.ids,
        "names": {name: project.activities[project.model.position[name]].name for name in listed},
    }
    return table


def marginal_values(project: Project, step: float = 1.0, **options: Any) -> pd.Series:
    """What a little more total resource, budget or time does to the best objective.

    Parameters
    ----------
    project : Project
        Of any kind.
    step : float
        How much more of each.
    **options
        Those of `solve`.

    Returns
    -------
    Series
        The change for `total_resource`, for `budget` if there is one, and last for time: `due_date` or, under goal
        attainment, `goal_mean`.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.studies.marginal_values(sa.example("three_activities")).round(3).to_dict()
    {'total_resource': 0.0, 'due_date': -3.0}
    """
    with located(place="The step"):
        step = number(step, positive=True)
    base = solve(project, **options)
    now = levers(base.project)
    values = {"total_resource": 0.0}
    for name in ("total_resource", "budget", "due_date", "goal_mean"):
        if name in now:
            more = partial(base.project.replace, **{name: now[name] + step})
            values[name] = round(objective_near(more, base, options) - base.objective, 8) + 0.0
    return pd.Series(values, name=objective_of(base.project).name)


def _settings(project: Project) -> dict[str, Callable[[float], Project]]:
    """For each setting that matters, the project with that setting multiplied by a factor."""
    factors: dict[str, Callable[[float], Project]] = {}
    for name, value in levers(project).items():
        factors[setting_label(name)] = partial(_setting_times, project, name, value)
    if has_range(project):
        factors[setting_label("uncertainty")] = partial(with_range, project)
    return factors


def _setting_times(project: Project, name: str, value: float, factor: float) -> Project:
    moved = value + (factor - 1) * (1 - value) if name == "confidence" else value * factor
    return project.replace(**{name: rounded(moved, 12)})


def _with_setting(make: Callable[[float], Project], base: Plan, options: dict[str, Any], factor: float) -> float:
    return objective_near(partial(make, factor), base, options)

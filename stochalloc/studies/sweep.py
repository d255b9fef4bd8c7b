"""Solving a project at every combination of some settings."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import asdict
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import InfeasibleError, ProjectError, StochallocError, located
from ..model.kinds import ContinuousModel
from ..model.progress import Progress
from ..model.project import Project
from ..model.settings import LEVERS
from ..model.values import choice
from ..solvers.plan import Plan
from ..solvers.solve import solve
from ..timing.completion import Seed
from ..timing.engines import Engine, checked
from .batches import run_batches

GOAL_SETTINGS = {"goal_cost": "cost", "goal_mean": "mean", "cost_weight": "cost_weight", "mean_weight": "mean_weight"}
_SETTINGS = (*LEVERS, "lower", "upper", "goals", "method")
_FIGURES = ("objective", "gap", "standard_error", "direct_cost", "resource_used", "mean", "on_time_probability")
_BATCH = 8  # neighbouring points that share warm starts; fixed, so that any executor gives the same numbers


def sweep(
    project: Project,
    *,
    executor: Executor | None = None,
    progress: Progress = True,
    engine: str = "auto",
    max_states: int | None = None,
    samples: int | None = None,
    rng: Seed = 0,
    time_limit: float | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """One row for each combination of the settings, each given as a value or as several.

    The settings are those of `Project.replace`, the parts of the goals (`goal_cost`, `goal_mean`, `cost_weight`,
    `mean_weight`) and `method`. `status` is "ok", "infeasible" or "failed", with a `reason` if it is not "ok"; the
    column `x[id]` holds an activity's resource, and a swept `objective` is in `objective_kind`. `executor` is any from
    `concurrent.futures`, or a Dask client.

    >>> import stochalloc as sa
    >>> table = sa.sweep(sa.example("three_activities"), total_resource=[2, 3.9, 9])
    >>> table.status.tolist(), table.objective.round(2).tolist()
    (['infeasible', 'ok', 'ok'], [nan, 62.91, 62.36])
    """
    if not settings:
        raise ProjectError("Give at least one setting to sweep, as in sweep(project, due_date=range(5, 30)).")
    with located(place="The setting to sweep"):
        values = {choice(name, (*_SETTINGS, *GOAL_SETTINGS)): _several(given) for name, given in settings.items()}
    seed = rng if isinstance(rng, int) else Engine.of(rng=rng).seed
    Engine.of(engine, max_states, samples, seed)  # so that a bad option is one error, not a table of them
    options = {"engine": engine, "max_states": max_states, "samples": samples, "rng": seed, "time_limit": time_limit}
    points = [dict(zip(values, combination)) for combination in product(*values.values())]
    batches = [points[start : start + _BATCH] for start in range(0, len(points), _BATCH)]
    rows = run_batches("Sweeping", partial(_solve_batch, checked(project), options), batches, executor, progress)
    columns = [*map(_column, values), "status", "reason", "engine", *_FIGURES, *(f"x[{name}]" for name in project.ids)]
    table = pd.DataFrame(rows, columns=columns)
    if "objective" not in values:
        table.attrs["objective"] = project.objective
    return table.astype(dict.fromkeys(columns[len(values) + 3 :], float))


def with_settings(project: Project, settings: Mapping[str, Any]) -> Project:
    """`Project.replace`, which also takes the parts of the goals."""
    changes = {name: value for name, value in settings.items() if name not in GOAL_SETTINGS}
    if parts := {GOAL_SETTINGS[name]: value for name, value in settings.items() if name in GOAL_SETTINGS}:
        changes["goals"] = (asdict(project.goals) if project.goals else {}) | parts
    return project.replace(**changes)


def _several(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | Mapping) else [given]


def _column(setting: str) -> str:
    return "objective_kind" if setting == "objective" else setting  # "objective" holds the value


def _solve_batch(project: Project, options: dict[str, Any], points: list[dict[str, Any]]) -> list[dict[str, Any]]:
    rows, last = [], None
    for point in points:
        row, method = {_column(name): value for name, value in point.items()}, point.get("method")
        try:
            changed = with_settings(project, {name: value for name, value in point.items() if name != "method"})
            start = warm_start(changed, last) if method in (None, "convex") else None
            last = plan = solve(changed, method, start=start, **options)
            rows.append(row | {"status": "ok", "reason": ""} | _figures(plan))
        except StochallocError as error:
            rows.append(
                row | {"status": "infeasible" if isinstance(error, InfeasibleError) else "failed", "reason": str(error)}
            )
    return rows


def warm_start(project: Project, last: Plan | None) -> dict[str, float] | None:
    """A neighbour's allocation, moved inside this project's limits."""
    if project.kind != "continuous" or last is None or last.allocation is None or last.project.ids != project.ids:
        return None
    amounts = ContinuousModel.of(project).curves.within(
        np.array(list(last.allocation.values())), project.total_resource
    )
    return dict(zip(project.ids, amounts))


def _figures(plan: Plan) -> dict[str, Any]:
    figures = {name: getattr(plan, name) for name in ("engine", *_FIGURES) if name != "resource_used"}
    figures["resource_used"] = plan.allocation and plan.project.resource_used(plan.allocation)
    return figures | {f"x[{name}]": x for name, x in (plan.allocation or {}).items()}

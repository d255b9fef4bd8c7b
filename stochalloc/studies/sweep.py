"""Solving a project at every combination of some factors, or at each row of a design."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from itertools import product
from numbers import Real
from typing import Any

import pandas as pd

from ..model.errors import InfeasibleError, ProjectError, StochallocError, brief, located
from ..model.objectives import objective_of
from ..model.progress import Progress
from ..model.project import Project, checked
from ..model.values import Seed, name_of
from ..solvers.plan import Plan
from ..solvers.solve import method_name, solve
from ..timing.engines import Engine
from .batches import run_batches, shared_seed
from .factors import check_factor, options_at, project_at, spelt_out
from .settings import context, warm_start

_FIGURES = (
    *("objective", "gap", "standard_error", "direct_cost", "resource_used", "mean", "on_time_probability"),
    *("expected_cost", "statistical_gap"),
)
_BATCH = 8  # neighbouring points that share warm starts; fixed, so that any executor gives the same numbers


def sweep(
    project: Project,
    *,
    executor: Executor | None = None,
    progress: Progress = True,
    engine: str = "auto",
    max_states: int | None = None,
    samples: int | None = None,
    rng: Seed | Iterable[int] = 0,
    time_limit: float | None = None,
    design: pd.DataFrame | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """The best plan for each combination of the factors, or for each row of a design.

    Parameters
    ----------
    project : Project
        Of any kind.
    executor : Executor, optional
        Any from `concurrent.futures`, or a Dask client.
    progress, engine, max_states, samples, rng, time_limit
        As for `solve`. Several seeds as `rng` are a factor.
    design : DataFrame
        A column for each factor, such as `due_date` or `duration[dig]`, and a row for each solve. It is combined with
        any other factors. An empty cell is None.
    **settings
        Each a value or several: any setting that `Project.replace` takes as one value, such as `due_date`, `budget`,
        `upper` or `goal_cost`; `goals`; `bounds`; and `method`. A method or an objective may be a function of your own.
        These take a mapping, and give a column for each name in it, such as `capacity[crane]`: `capacities`; an
        activity's `duration`, `cost`, `lower` and `upper`; a risk's `probability`, `delay` and `factor`; and the
        method's `options`. A number as a duration or a cost is that of the activity as entered, and scales its law or
        its formula; text replaces them.

    Returns
    -------
    DataFrame
        The settings, with a swept `objective` as `objective_kind`; `status`, which is "ok", "infeasible" or "failed",
        and its `reason`; the plan's figures; and each activity's resource as `x[id]`. `plots.explore` draws it.

    Examples
    --------
    >>> import stochalloc as sa
    >>> table = sa.sweep(sa.example("three_activities"), total_resource=[2, 3.9, 9])
    >>> table.status.tolist(), table.objective.round(2).tolist()
    (['infeasible', 'ok', 'ok'], [nan, 62.91, 62.36])
    """
    for name, option in {"engine": engine, "samples": samples, "time_limit": time_limit}.items():
        if isinstance(option, Iterable) and not isinstance(option, str):
            raise ProjectError(f"{name} cannot be swept: all rows share it. Sweep once for each value.")
    if isinstance(rng, Iterable):
        settings["rng"], rng = rng, 0
    values, points = _points(checked(project), design, spelt_out(settings))
    seed = shared_seed(rng)
    Engine.of(engine, max_states, samples, seed)  # so that a bad option is one error, not a table of them
    options = {"engine": engine, "max_states": max_states, "samples": samples, "rng": seed, "time_limit": time_limit}
    batches = [points[start : start + _BATCH] for start in range(0, len(points), _BATCH)]
    rows = run_batches("Sweeping", partial(_solve_batch, project, options), batches, executor, progress)
    table = tabulated(rows, [_column(name) for name in values], project)
    if design is not None and not settings:
        table.index = design.index
    if "objective" in values:
        del table.attrs["objective"], table.attrs["objective_name"], table.attrs["is_chance"]
    elif "lateness" in values and "lateness" in objective_of(project).uses:
        table.attrs["objective_name"] = "Objective"  # only some of the rows are expected costs
    return table


def _points(project: Project, design: Any, grid: dict[str, Any]) -> tuple[list[str], list[dict[str, Any]]]:
    """The names of the factors, and their values in each solve."""
    if design is not None and not isinstance(design, pd.DataFrame):
        raise ProjectError(f"A design is a DataFrame with a column for each factor, not {brief(design)}.")
    names = [*(() if design is None else design.columns), *grid]
    if not names:
        raise ProjectError("Give at least one setting to sweep, as in sweep(project, due_date=range(5, 30)).")
    with located(place="The setting to sweep"):
        for name in names:
            check_factor(project, name)
            if names.count(name) > 1:
                raise ProjectError(f"{name} is given twice.")
    rows: list[Any] = [{}] if design is None else design.astype(object).where(design.notna(), None).to_dict("records")
    combinations = list(product(*(_several(name, given) for name, given in grid.items())))
    return names, [row | dict(zip(grid, combination)) for row in rows for combination in combinations]


def tabulated(rows: list[dict[str, Any]], settings: list[str], project: Project) -> pd.DataFrame:
    numbers = [*_FIGURES, *(f"x[{name}]" for name in project.ids)]
    table = pd.DataFrame(rows, columns=[*settings, "status", "reason", "engine", *numbers])
    table = pd.concat([table.drop(columns=numbers), table[numbers].astype(float)], axis=1)
    table.attrs = context(project)
    return table


def figures(plan: Plan) -> dict[str, Any]:
    """A plan's part of a row."""
    row = {name: getattr(plan, name) for name in ("engine", *_FIGURES) if name != "resource_used"}
    row["resource_used"] = plan.allocation and plan.project.resource_used(plan.allocation)
    amounts = {f"x[{name}]": x for name, x in (plan.allocation or {}).items()}
    return {"status": "infeasible" if plan.faults else "ok", "reason": " ".join(plan.faults)} | row | amounts


def _several(name: str, given: Any) -> list[Any]:
    """One pair of bounds is one value."""
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str | Mapping) else [given]
    return [tuple(values)] if name == "bounds" and all(isinstance(value, Real) for value in values) else values


def _shown(project: Project, name: str, value: Any) -> Any:
    if not callable(value):
        return value
    return method_name(project, value) if name == "method" else name_of(value)


def _column(setting: str) -> str:
    return "objective_kind" if setting == "objective" else setting  # "objective" holds the value


def _solve_batch(project: Project, options: dict[str, Any], points: list[dict[str, Any]]) -> list[dict[str, Any]]:
    rows = []
    last = None
    for point in points:
        row = {_column(name): _shown(project, name, value) for name, value in point.items()}
        try:
            changed = project_at(project, point)
            start = warm_start(changed, last) if point.get("method") in (None, "convex") else None
            last = solve(changed, start=start, **options | options_at(point))
            rows.append(row | figures(last))
        except StochallocError as error:
            status = "infeasible" if isinstance(error, InfeasibleError) else "failed"
            rows.append(row | {"status": status, "reason": str(error)})
    return rows

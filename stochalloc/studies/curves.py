"""The best on-time probability of a project with resource levels, against its budget or its due date."""

from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import MethodError, located
from ..model.laws import Discrete
from ..model.progress import Progress, stage, watching
from ..model.project import Project
from ..model.values import Ticks, count
from ..solvers.budget import Budget
from ..solvers.plan import Plan
from ..solvers.solve import solve
from ..timing.engines import checked


def budget_curve(
    project: Project, method: str | None = None, *, points: int = 200, progress: Progress = False, **options: Any
) -> pd.DataFrame:
    """The whole staircase of the best probability against `total_resource`, with a row for each step.

    A row holds from its amount up to the next. Past `points` solves, amounts are skipped evenly. The options are those
    of `solve`.

    >>> import stochalloc as sa
    >>> sa.budget_curve(sa.example("levels_series")).on_time_probability.round(4).tolist()
    [0.8889, 0.9583, 0.9688, 0.9844, 0.9875]
    """
    project, ticks = _with_levels(project), Budget(project).ticks
    least, most = (ticks.within(amount) for amount in project.resource_range())
    stride, budget, rows = -(-(most - least) // _points(points)) or 1, most, []
    with watching(progress):
        while True:
            with stage("Solving for every budget", (most - budget) / (most - least or 1)):
                plan = solve(project.replace(total_resource=ticks.amount(budget)), method, **options)
            if plan.gap is not None and plan.converged and plan.allocation:  # an optimum holds down to what it uses
                budget = min(budget, ticks.within(project.resource_used(plan.allocation)))
            rows.append({"total_resource": ticks.amount(budget), **_figures(plan)})
            if budget <= least:
                return _steps(rows[::-1])
            budget = max(budget - stride, least)


def due_date_curve(
    project: Project, method: str | None = None, *, points: int = 60, progress: Progress = False, **options: Any
) -> pd.DataFrame:
    """The best probability against `due_date`, choosing the levels afresh for each.

    With discrete durations there is a row for every date at which it can rise, if those are at most `points`;
    otherwise the dates are evenly spaced. The options are those of `solve`.

    >>> import stochalloc as sa
    >>> sa.due_date_curve(sa.example("levels_series")).due_date.tolist()
    [3.0, 4.0, 5.0, 6.0, 7.0]
    """
    project = _with_levels(project)
    dates = _dates(project, _points(points))
    rows: list[dict[str, Any]] = []
    with watching(progress):
        for date in dates:
            with stage("Solving for every due date", len(rows) / len(dates)):
                rows.append({"due_date": date, **_figures(solve(project.replace(due_date=date), method, **options))})
            if rows[-1]["on_time_probability"] > 1 - 1e-12:
                break
    return pd.DataFrame(rows)


def _with_levels(project: Project) -> Project:
    if checked(project).kind == "continuous":
        raise MethodError("This curve needs resource levels. For a continuous project, use sweep or pareto_front.")
    return project.with_defaults()


def _points(points: int) -> int:
    with located(place="The number of points"):
        return count(points, 100_000, least=2)


def _figures(plan: Plan) -> dict[str, Any]:
    figures = {"on_time_probability": plan.objective, "gap": plan.gap, "engine": plan.engine}
    return figures | {f"x[{name}]": x for name, x in (plan.allocation or {}).items()}


def _steps(rows: list[dict[str, Any]]) -> pd.DataFrame:
    frame = pd.DataFrame(rows)
    return frame[~(frame.on_time_probability.diff().abs() < 1e-12)].reset_index(drop=True)


def _dates(project: Project, points: int) -> list[float]:
    laws: list[list[Any]] = [[level.duration for level in activity.levels] for activity in project.activities]
    network, discrete = project.model.network, all(isinstance(law, Discrete) for own in laws for law in own)
    first = max(network.earliest_finish([min(law.ppf(0) for law in own) for own in laws])) * (project.kind == "levels")
    last = max(network.earliest_finish([max(law.ppf(1 if discrete else 0.9) for law in own) for own in laws]))
    if discrete:
        clock = Ticks((t for own in laws for law in own for t in law.durations), len(laws))
        ends: dict[int, np.ndarray] = {}
        for a in network.order:
            starts = np.unique(
                np.concatenate([ends[before] for before in network.predecessors[a]] or [np.zeros(1, int)])
            )
            ends[a] = np.unique(np.add.outer(starts, clock.of(t for law in laws[a] for t in law.durations)))
            if len(ends[a]) > 20 * points:
                break
        else:
            dates = clock.amount(np.unique(np.concatenate([ends[a] for a in ends if not network.successors[a]])))
            if len(dates := dates[dates >= first * (1 - 1e-12)]) <= points:
                return dates.tolist()
    return np.linspace(first, last, points).tolist()

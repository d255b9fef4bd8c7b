"""The best on-time probability of a project with resource levels, against its budget or its due date."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import InfeasibleError, located
from ..model.kinds import LevelsModel
from ..model.laws import Discrete
from ..model.progress import Progress, stage, watching
from ..model.project import Project
from ..model.ticks import Ticks
from ..model.values import count, meets
from ..solvers.budget import Budget
from ..solvers.plan import Plan
from ..solvers.solve import solve
from ..timing.engines import completion_time

_SAME = 1e-12  # probabilities that differ by less
_ADVICE = "For a continuous project, use sweep or pareto_front."


def budget_curve(
    project: Project, method: str | None = None, *, points: int = 200, progress: Progress = False, **options: Any
) -> pd.DataFrame:
    """The whole staircase of the best on-time probability against `total_resource`.

    Parameters
    ----------
    project : Project
        A project with resource levels, or an alternative network.
    method : str, optional
        As for `solve`.
    points : int
        The most solves. Past that many, amounts are skipped evenly.
    progress : bool or callable
        As for `solve`.
    **options
        Those of `solve`. They apply to each solve.

    Returns
    -------
    pandas.DataFrame
        A row for each step, which holds from its `total_resource` up to the next, with the probability and the levels.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.budget_curve(sa.example("levels_series")).on_time_probability.round(4).tolist()
    [0.8889, 0.9583, 0.9688, 0.9844, 0.9875]
    """
    model = LevelsModel.of(project, _ADVICE)
    project = project.varied(objective="on-time").with_defaults()
    budget = Budget(project)
    span = max(budget.most - budget.least, 1)
    stride = math.ceil(span / _points(points))
    total = budget.most
    rows: list[dict[str, Any]] = []
    with watching(progress):
        while True:
            try:
                with stage("Solving for every budget", (budget.most - total) / span):
                    plan = solve(project.replace(total_resource=budget.ticks.amount(total)), method, **options)
            except InfeasibleError:  # with so little resource, every plan is over the budget
                if not rows:
                    raise
                break
            if plan.gap is not None and plan.converged and plan.allocation:  # an optimum holds down to what it uses
                total = min(total, budget.used(model.choices(model.vector(plan.allocation))))
            rows.append({"total_resource": budget.ticks.amount(total), **_figures(plan)})
            if total <= budget.least:
                break
            total = max(total - stride, budget.least)
    frame = pd.DataFrame(rows[::-1])
    repeats = frame.on_time_probability.diff().abs() < _SAME
    return frame[~repeats].reset_index(drop=True)


def due_date_curve(
    project: Project, method: str | None = None, *, points: int = 60, progress: Progress = False, **options: Any
) -> pd.DataFrame:
    """The best on-time probability against `due_date`, choosing the levels afresh for each.

    Parameters
    ----------
    project : Project
        A project with resource levels, or an alternative network.
    method : str, optional
        As for `solve`.
    points : int
        The most dates. With discrete durations they are those at which the probability can rise, if those are so few;
        otherwise they are evenly spaced.
    progress : bool or callable
        As for `solve`.
    **options
        Those of `solve`. They apply to each solve.

    Returns
    -------
    pandas.DataFrame
        A row for each `due_date`, with the probability and the levels, up to the first that is surely met.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.due_date_curve(sa.example("levels_series")).due_date.tolist()
    [3.0, 4.0, 5.0, 6.0, 7.0]
    """
    dates = _dates(project, _points(points))
    project = project.varied(objective="on-time").with_defaults()
    rows: list[dict[str, Any]] = []
    with watching(progress):
        for date in dates:
            with stage("Solving for every due date", len(rows) / len(dates)):
                plan = solve(project.replace(due_date=date), method, **options)
            rows.append({"due_date": date, **_figures(plan)})
            if plan.objective > 1 - _SAME:
                break
    return pd.DataFrame(rows)


def _points(points: int) -> int:
    with located(place="The number of points"):
        return count(points, 100_000, least=2)


def _figures(plan: Plan) -> dict[str, Any]:
    figures = {"on_time_probability": plan.objective, "gap": plan.gap, "engine": plan.engine}
    return figures | {f"x[{name}]": x for name, x in (plan.allocation or {}).items()}


def _dates(project: Project, points: int) -> list[float]:
    model = LevelsModel.of(project, _ADVICE)
    laws = [[level.duration for level in own] for own in model.levels]
    is_discrete = all(isinstance(law, Discrete) for own in laws for law in own)
    quickest = np.array([min(law.ppf(0) for law in own) for own in laws])
    slowest = np.array([max(law.ppf(1 if is_discrete else 0.9) for law in own) for own in laws])
    first = 0.0 if model.has_branches else model.precedence.length(quickest)
    last = model.precedence.length(slowest)
    if model.risks:
        last = max(last, completion_time(project, engine="simulation", samples=2048).ppf(0.99))
    if is_discrete and not model.extras:
        dates = [date for date in _path_lengths(model, laws, 20 * points) if meets(first, date)]
        if 0 < len(dates) <= points:
            return dates
    return np.linspace(min(first, last), max(first, last), points).tolist()


def _path_lengths(model: LevelsModel, laws: list[list[Any]], most: int) -> list[float]:
    """Every length that a path can have under these discrete laws; none if there are more than `most`."""
    network = model.network
    clock = Ticks((t for own in laws for law in own for t in law.durations), len(laws))
    ends: dict[int, np.ndarray] = {}
    for activity in network.order:
        starts = [ends[before] for before in network.predecessors[activity]] or [np.zeros(1, int)]
        durations = clock.of(t for law in laws[activity] for t in law.durations)
        ends[activity] = np.unique(np.add.outer(np.unique(np.concatenate(starts)), durations))
        if len(ends[activity]) > most:
            return []
    last_ends = [ends[activity] for activity in ends if not network.successors[activity]]
    lengths = clock.amount(np.unique(np.concatenate(last_ends)))
    is_new = ~meets(lengths, np.append(-1, lengths[:-1]))
    return lengths[is_new].tolist()

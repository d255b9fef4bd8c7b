"""What is lost by keeping today's plan when an estimate turns out wrong."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..model.errors import InfeasibleError, MethodError, located
from ..model.objectives import objective_of
from ..model.progress import Progress, stage, watching
from ..model.project import Project
from ..model.values import count, number
from ..solvers.plan import Plan
from ..solvers.solve import evaluate, solve
from .estimates import weighty, with_durations
from .settings import context, engine_options, solve_near


class _Outcome(NamedTuple):
    """The figures of one row of the table."""

    kept: float
    best: float
    regret: float
    on_time_probability: float | None
    within_limits: bool


def regret(
    project: Project,
    factors: Iterable[float] = (0.5, 0.75, 1, 1.25, 1.5),
    *,
    activities: int = 4,
    progress: Progress = False,
    **options: Any,
) -> pd.DataFrame:
    """The best plan, judged in projects whose true durations differ, against the best plan for each of those.

    Parameters
    ----------
    project : Project
        Of any kind.
    factors : iterable of float
        The true duration over the estimate.
    activities : int
        How many activities to get wrong one at a time, besides all of them together. They are picked by their effect
        on time and cost.
    progress : bool or callable
        True for a bar, or a function of (task, fraction) that may raise to cancel.
    **options
        Those of `solve`.

    Returns
    -------
    DataFrame
        `activity` ("" for all together), `factor`, the objective of the plan that is `kept` and of the `best`, and the
        `regret`, which is how much worse the first is. `on_time_probability` and `within_limits` are the kept plan's.
        Where it misses a deadline's confidence or breaks the budget, it has no regret but NaN.

    Examples
    --------
    >>> import stochalloc as sa
    >>> project = sa.Project([sa.Activity("dig", work=1)], due_date=1, lateness_cost=4)
    >>> sa.studies.regret(project, [1, 3], activities=0).regret.round(2).tolist()
    [0.0, 0.31]
    """
    with located(place="The factors"):
        factors = [number(factor, positive=True) for factor in factors]
    with located(place="The number of activities"):
        activities = count(activities, 10**6, least=0)
    with watching(progress):
        base = solve(project, **options)
        if base.allocation is None:
            raise MethodError("An adaptive method has no fixed plan to keep. Use the default method.")
        project = base.project
        chosen = weighty(base, 0.25, activities)
        cases = [(name, factor) for name in ["", *chosen] for factor in factors]
        rows: list[tuple] = []
        for name, factor in cases:
            with stage("Trying wrong estimates", len(rows) / len(cases)):
                rows.append((name, factor, *_judged(base, [name] if name else project.ids, factor, options)))

    table = pd.DataFrame(rows, columns=["activity", "factor", *_Outcome._fields])
    table.attrs = context(project) | {
        "engine": base.engine,
        "confidence": objective_of(project).confidence(project),
        "not_listed": sum(not activity.is_milestone for activity in project.activities) - len(chosen),
        "ids": project.ids,
    }
    return table


def _judged(base: Plan, wrong: Sequence[str], factor: float, options: dict[str, Any]) -> _Outcome:
    if factor == 1:
        return _Outcome(base.objective, base.objective, 0.0, base.on_time_probability, True)
    try:
        true = with_durations(base.project, wrong, factor)
    except InfeasibleError:  # no plan at all keeps to the budget
        return _Outcome(np.nan, np.nan, np.nan, np.nan, False)
    kept = evaluate(true, base.allocation, **engine_options(options))
    try:
        best = solve_near(true, base, options).objective
    except InfeasibleError:
        best = np.nan
    if not kept.converged:
        return _Outcome(kept.objective, best, np.nan, kept.on_time_probability, False)
    better = np.fmax if objective_of(true).is_chance else np.fmin
    best = float(better(best, kept.objective))  # the kept plan is itself a candidate
    return _Outcome(kept.objective, best, abs(kept.objective - best), kept.on_time_probability, True)

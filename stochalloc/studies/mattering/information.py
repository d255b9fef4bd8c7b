"""The value of information: what is saved, on average, by learning one activity's work before allocating."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ...model.activity import Activity
from ...model.errors import MethodError, located
from ...model.kinds import ContinuousModel, LevelsModel, Model
from ...model.laws import Discrete, Law
from ...model.objectives import ExpectedCost, objective_of
from ...model.progress import Progress, stage, watching
from ...model.project import Project, checked
from ...model.values import count
from ...solvers.plan import Plan
from ...solvers.solve import evaluate, solve
from ...timing.stand_ins import of_what_is_left
from ..settings import context, engine_options, solve_near

Array = np.ndarray

_SCORES = np.linspace(-3, 4, 15)  # the normal scores of the outcomes that are solved for
_LEAST = 1e-9  # share of its mean that an activity's work is taken to be


def value_of_information(
    project: Project, *, activities: int = 6, progress: Progress = False, **options: Any
) -> pd.DataFrame:
    """The expected cost that is saved by learning one activity's work before allocating.

    The project is solved again for each outcome of a discrete law, or for 15 quantiles of any other. With resource
    levels, what is learnt is the quantile at which the duration lies, at any level.

    Parameters
    ----------
    project : Project
        With the objective "cost", in which each late run is then charged; or "on-time", for the chance that is gained.
    activities : int
        How many to try: those with the most spread times the root of their criticality, which is only a guess.
        Correlated ones are left out, since learning one would tell of the others.
    progress : bool or callable
        As for `solve`.
    **options
        Those of `solve`.

    Returns
    -------
    DataFrame
        A row for each activity, the largest first: its `name`, the `value` and its `error`, which allows for the
        simulation and for the few quantiles. `attrs["not_listed"]` counts the uncertain ones that were left out.

    References
    ----------
    Howard, "Information Value Theory".

    Examples
    --------
    >>> import stochalloc as sa
    >>> dig = sa.Activity("dig", work="discrete(2: 1/2, 6: 1/2)")
    >>> sa.studies.value_of_information(sa.Project([dig], due_date=2, lateness_cost=20)).value.round(3).to_dict()
    {'dig': 4.0}
    """
    objective = objective_of(checked(project))
    if not (objective.is_chance or isinstance(objective, ExpectedCost)):
        error = MethodError(
            "The value of information needs the least expected cost, or the best chance, as the objective."
        )
        error.remedy = {"objective": "cost"}
        raise error
    with located(place="The number of activities"):
        activities = count(activities, 10**6)
    with watching(progress):
        base = solve(project.ready().varied(lateness="expected"), **options)
        if base.allocation is None:
            raise MethodError("An adaptive method has no fixed plan to compare with. Use the default method.")
        base = replace(base, project=of_what_is_left(base.project))
        uncertain, chosen = _worth_trying(base, activities)
        rows: list[tuple[str, float, float]] = []
        for position in chosen:
            with stage("Solving for each outcome", len(rows) / len(chosen)):
                rows.append((base.project.activities[position].name, *_value(base, position, options)))
    ids = pd.Index([base.project.ids[position] for position in chosen], name="activity")
    table = pd.DataFrame(rows, ids, ["name", "value", "error"]).astype({"value": float, "error": float})
    table = table.sort_values("value", ascending=False, kind="stable")
    table.attrs = context(base.project) | {
        "not_listed": uncertain - len(chosen),
        "ids": project.ids,
        "base": base.objective,
    }
    return table


def _worth_trying(base: Plan, most: int) -> tuple[int, list[int]]:
    """How many activities are uncertain, and the positions of those to try."""
    model = base.project.model
    assert base.completion_time is not None
    laws, factors = model.forms(model.vector(base.allocation))
    spreads = np.sqrt([law.var() for law in laws]) * factors
    uncertain = np.flatnonzero(spreads).tolist()
    correlated = {
        model.position[name] for group in base.project.correlations if group.rank for name in group.activities
    }
    if uncertain and correlated.issuperset(uncertain):
        error = MethodError(
            "Every uncertain activity is correlated with others, so learning one would tell of them too."
        )
        error.remedy = {"correlations": ()}
        raise error
    weights = spreads * np.sqrt(list(base.completion_time.criticality().values()))
    return len(uncertain), sorted(set(uncertain) - correlated, key=lambda a: (-weights[a], a))[:most]


def _value(base: Plan, position: int, options: dict[str, Any]) -> tuple[float, float]:
    chances, weights, coarse = _outcomes(_laws(base.project.model, position))
    savings, doubts = np.array([_saving(base, position, chance, options) for chance in chances]).T
    value = float(weights @ savings)
    return value, float(np.hypot(weights @ doubts, abs(coarse @ savings - value) / 2))


def _outcomes(laws: list[Law]) -> tuple[Array, Array, Array]:
    """Quantiles, with their weights, and with those of a rule that uses only every second one."""
    if all(isinstance(law, Discrete) for law in laws):
        steps = [np.cumsum(law.probabilities) for law in laws if isinstance(law, Discrete)]
        edges = np.unique(np.concatenate([[0], *steps]).round(12))
        return (edges[1:] + edges[:-1]) / 2, np.diff(edges), np.diff(edges)
    density = np.exp(-(_SCORES**2) / 2)
    halved = density * (np.arange(len(_SCORES)) % 2 == 0)
    return ndtr(_SCORES), density / density.sum(), halved / halved.sum()


def _saving(base: Plan, position: int, chance: float, options: dict[str, Any]) -> tuple[float, float]:
    """How much better the best plan for one outcome is than the plan that was made without knowing it."""
    activities = list(base.project.activities)
    activities[position] = _known(base.project.model, position, chance)
    project = base.project.varied(activities=activities)
    kept = evaluate(project, base.allocation, **engine_options(options))
    best = solve_near(project, base, options)
    loss = objective_of(project).loss
    doubt = np.hypot(kept.standard_error or 0, best.standard_error or 0) * (best.allocation != kept.allocation)
    return max(loss(kept.objective) - loss(best.objective), 0.0), float(doubt + (best.gap or 0))


def _laws(model: Model, position: int) -> list[Law]:
    if isinstance(model, LevelsModel):
        return [level.duration for level in model.levels[position]]
    return [model.shapes_at(model.lowest)[position]]


def _known(model: Model, position: int, chance: float) -> Activity:
    """With its duration certain, at this quantile. Its cost stays as it was."""
    activity = model.activities[position]
    outcomes = [Discrete(((max(float(law.ppf(chance)), _LEAST * law.mean()), 1.0),)) for law in _laws(model, position)]
    if not isinstance(model, ContinuousModel):
        return activity.replace(levels=[replace(own, duration=law) for own, law in zip(activity.levels, outcomes)])
    factor = outcomes[0].scaled(model.stretch[position] / model.shapes[position].mean())
    cost = activity.cost or f"{model.curves.usual_price(position):.15g}*x"
    return activity.replace(work=activity.work and activity.work.mean(), phases=1, uncertainty=factor, cost=cost)

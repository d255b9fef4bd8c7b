"""Wrong estimates: a project with other durations, and which activities' durations matter most."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ..model.activity import Activity
from ..model.kinds import ContinuousModel, Model
from ..model.laws import Law, Pert, Triangular, Uniform
from ..model.progress import report
from ..model.project import Project
from ..model.scaling import scaled_durations
from ..solvers.plan import Plan
from ..timing.simulation.sampler import Sampler

_RUNS = 256
_MOST_WORK = 2 * 10**6  # activities that are tried, times all activities


def with_durations(project: Project, ids: Collection[str], factor: float) -> Project:
    """The project in which these activities take `factor` times as long, at any resource."""
    chosen = set(ids)
    activities = [_scaled(a, factor) if a.id in chosen and not a.is_milestone else a for a in project.activities]
    return project.varied(activities=activities)


def _scaled(activity: Activity, factor: float) -> Activity:
    remaining = activity.remaining and factor * activity.remaining
    return activity.replace(**scaled_durations(activity, factor), remaining=remaining)


def has_range(project: Project) -> bool:
    """Whether the uncertainty is a percentage range, which can be widened and narrowed, and applies to something."""
    is_range = isinstance(project.uncertainty, Triangular | Pert | Uniform)
    if not is_range:
        return False
    x = project.model.lowest
    return project.model.shapes_at(x) != project.replace(uncertainty="none").model.shapes_at(x)


def with_range(project: Project, factor: float) -> Project:
    """The project in which each end of the percentage range is `factor` times as far from the duration as typed."""
    law: Law = project.uncertainty
    ends = {name: 1 + factor * (getattr(law, name) - 1) for name in ("low", "mode", "high") if hasattr(law, name)}
    return project.replace(uncertainty=replace(law, **ends))  # type: ignore[type-var]


def weighty(plan: Plan, change: float, most: int) -> list[str]:
    """The activities whose durations may matter most to the objective, without solving again.

    A longer duration costs time and, unless the activity has a cost of its own, money. These are the activities with
    the largest effects on either, taken from the two rankings in turn.
    """
    model = plan.project.model
    real = [a for a, activity in enumerate(model.activities) if not activity.is_milestone]
    if most == 0 or len(real) <= most:
        return [model.ids[a] for a in real[:most]]
    x = model.vector(plan.allocation)
    in_time = _time_effects(model, x, change, plan.engine_options.seed)
    means = model.mean_durations(x)
    rankings = [sorted(real, key=lambda a: (-in_time[a], -means[a]))]
    if isinstance(model, ContinuousModel):
        costs = model.direct_costs(x)
        priced = [a for a in real if model.activities[a].cost is None]
        rankings.append(sorted(priced, key=lambda a: -costs[a]))
    in_turn = [ranking[rank] for rank in range(most) for ranking in rankings if rank < len(ranking)]
    return [model.ids[a] for a in list(dict.fromkeys(in_turn))[:most]]


def _time_effects(model: Model, x: np.ndarray, change: float, seed: int) -> np.ndarray:
    """How far the mean completion time swings as each duration moves by the fraction `change`, either way.

    In a very large project, only activities whose extra time could use up much of their slack are tried.
    """
    means = model.mean_durations(x)
    slack = model.precedence.slack(means)
    tried = np.argsort(slack / 4 - means, kind="stable")[: max(_MOST_WORK // len(means), 50)]
    sampler = Sampler(model, model.shapes_at(x), _RUNS)
    paths = sampler.paths()
    effects = np.zeros(len(means))
    for block in sampler.blocks(seed):
        report("Ranking the activities")
        for activity in tried:
            for sign in (-1, 1):
                scales = means.copy()
                scales[activity] *= 1 + sign * change
                effects[activity] += sign * paths.times(*block.strikes.durations(block.units, scales)).sum()
    return np.abs(effects) / sampler.size

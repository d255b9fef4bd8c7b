"""A plan's measures, from the completion time of every scenario or run."""

import numpy as np
from scipy.special import ndtri

from ....model.kinds import ContinuousModel
from ....model.linear_objective import TARDINESS, LinearObjective, confidence_of, line, without_score
from ....model.values import meets
from ..fixed.search import SURE, keeps_limits
from ..search import Optimum

Array = np.ndarray


def judged(model: ContinuousModel, objective: LinearObjective, x: Array, times: Array, weights: Array) -> Optimum:
    """Its value is infinite if it breaks a limit."""
    chances = weights.ravel()
    is_on_time = meets(times.ravel(), objective.due_date)
    chance = 1.0 if is_on_time.all() else min(float(chances @ is_on_time), 1.0)
    score = float(np.clip(-ndtri(chance), -SURE, SURE))
    cost = model.direct_costs(x).sum()
    measures = line(cost=cost, resource=x.sum(), mean=chances @ times.ravel(), score=score, constant=1)
    measures[TARDINESS] = chances @ np.where(is_on_time, 0, times.ravel() - objective.due_date)
    is_allowed = keeps_limits(without_score(objective), measures) and meets(confidence_of(objective), chance)
    return Optimum(x, measures, objective.value(measures) if is_allowed else np.inf, converged=True)

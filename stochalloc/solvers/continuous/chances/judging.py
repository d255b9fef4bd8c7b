"""A plan's figures, from the completion time of every scenario or run."""

import numpy as np
from scipy.special import ndtri

from ....model.kinds import ContinuousModel
from ....model.values import meets
from ..aims import TARDINESS, Aim, confidence_of, line, without_score
from ..fixed.search import SURE, keeps_limits
from ..search import Optimum

Array = np.ndarray


def judged(model: ContinuousModel, aim: Aim, x: Array, times: Array, weights: Array) -> Optimum:
    """Its value is infinite if it breaks a limit."""
    chances = weights.ravel()
    is_on_time = meets(times.ravel(), aim.due_date)
    chance = 1.0 if is_on_time.all() else min(float(chances @ is_on_time), 1.0)
    score = float(np.clip(-ndtri(chance), -SURE, SURE))
    cost = model.direct_costs(x).sum()
    figures = line(cost=cost, resource=x.sum(), mean=chances @ times.ravel(), score=score, constant=1)
    figures[TARDINESS] = chances @ np.where(is_on_time, 0, times.ravel() - aim.due_date)
    is_allowed = keeps_limits(without_score(aim), figures) and meets(confidence_of(aim), chance)
    return Optimum(x, figures, aim.value(figures) if is_allowed else np.inf, converged=True)

"""A proven lower bound on a convex problem, from one point.

The mean and the tardiness are convex in the mean durations, so they lie above their tangent planes. So does
-log P(T <= d) in the logarithms of the mean durations (Prekopa's theorem). Put the tangents in their places, and add
each row times any multiplier within its cap: the result is below the objective wherever the limits hold, and its
least value is found one activity at a time.
"""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_ndtr, ndtri_exp

from ...model.activity import Activity
from ...model.errors import FormulaError
from ...model.formula import Formula
from ...model.kinds import ContinuousModel
from ...model.laws import Beta, Erlang, Law, Lognormal, Pert, Triangular, Uniform
from ...model.linear_objective import COST, MEAN, ONE, RESOURCE, SCORE, TARDINESS, VARIANCE, LinearObjective
from ...model.shape import shape
from .problem import Point
from .tangent_bounds import TangentBounds

REWARD_ABOVE_COST = "A reward above the lateness cost is not convex"


def why_not_convex(model: ContinuousModel, objective: LinearObjective) -> str | None:
    """The reason, if no bound can be claimed."""
    curves = model.curves
    if objective.uses(VARIANCE):
        return "The variance is not convex"
    if objective.base[TARDINESS] < 0 or objective.other_base is not None:
        return REWARD_ABOVE_COST
    if not curves.convex:
        return "A duration or cost curve is not provably convex"
    if (model.precedence.backward & ~curves.straight).any():
        return "Through its links, a longer activity can shorten this project"
    if objective.uses(SCORE) and not _is_log_concave(model):
        return "The chance of being on time is not provably log-concave for these durations"
    return None


def _is_log_concave(model: ContinuousModel) -> bool:
    if model.risks or model.copula or (model.precedence.backward & model.curves.real).any():
        return False
    return all(map(_has_log_concave_logarithm, model.shapes)) and all(map(_is_log_convex, model.activities))


def _has_log_concave_logarithm(law: Law) -> bool:
    if isinstance(law, Beta):
        return min(law.a, law.b) >= 1
    return isinstance(law, Erlang | Lognormal | Uniform | Triangular | Pert) or law.var() == 0


def _is_log_convex(activity: Activity) -> bool:
    if activity.mean_duration is None or activity.lower == activity.upper:
        return True
    try:
        return shape(Formula(f"log({activity.mean_duration})"), activity.lower, activity.upper).convex
    except FormulaError:
        return False


class Certificate:
    """Lower bounds on an objective's value, allowing for the engine's own error at the point."""

    def __init__(
        self, model: ContinuousModel, objective: LinearObjective, point: Point, tangents: TangentBounds | None = None
    ) -> None:
        self._model = model
        self._objective = objective
        self._point = point
        self._tangents = tangents or TangentBounds(model.curves, point.x)
        self._means = model.mean_durations(point.x)
        self._log_means = np.log(np.maximum(self._means, 1e-150))
        self._score = point.measures[SCORE]
        self._risk = -log_ndtr(-self._score)  # -log P, which is what is convex
        self._risk_by_score = max(np.exp(-(self._score**2) / 2 + self._risk) / np.sqrt(2 * np.pi), 1e-300)
        self._rows = objective.rows
        for row in self._rows:
            if row[SCORE]:  # the limit that the tangent must meet, which is a little looser than the score's own
                row[ONE] = -(self._score + (-log_ndtr(row[ONE]) - self._risk) / self._risk_by_score)

    def with_measures(self, point: Point) -> "Certificate":
        """The certificate from other estimates at the same allocation."""
        return Certificate(self._model, self._objective, point, self._tangents)

    def bound(self, multipliers: np.ndarray) -> float:
        return self._as_value(self._least(multipliers))

    def best_multipliers(self, multipliers: np.ndarray) -> np.ndarray:
        """For when the optimiser's own multipliers fall short. The bound is concave in each."""
        best = multipliers.copy()
        pulls = np.abs(np.vstack([self._objective.base, self._rows])) @ np.abs(self._point.gradients).sum(axis=1)
        for _ in range(min(len(best), 2) ** 2):
            for row, cap in enumerate(self._objective.caps):
                if pulls[row + 1] > 0:
                    highest = min(cap, max(4 * best[row], 20 * pulls[0] / pulls[row + 1]))
                    best[row] = self._best_multiplier(best, row, highest)
        return best

    def _best_multiplier(self, multipliers: np.ndarray, row: int, highest: float) -> float:
        def loss(share: float) -> float:
            tried = multipliers.copy()
            tried[row] = share * highest
            return -self._least(tried)

        inside = minimize_scalar(loss, bounds=(0, 1), method="bounded", options={"xatol": 1e-10}).x
        return highest * min([inside, 0.0, 1.0, multipliers[row] / (highest or 1)], key=loss)

    def _least(self, multipliers: np.ndarray) -> float:
        point = self._point
        weights = self._objective.base + multipliers @ self._rows
        of_mean = weights[[MEAN, TARDINESS]] @ point.by_mean[[MEAN, TARDINESS]]
        of_log_mean = weights[SCORE] * point.by_mean[SCORE] * self._means
        at_point = weights[MEAN:] @ point.measures[MEAN:] - np.abs(weights) @ point.errors
        intercept = at_point - of_mean @ self._means - of_log_mean @ self._log_means
        return float(
            intercept + self._tangents.least(weights[COST], weights[RESOURCE], of_mean, of_log_mean).bounds.sum()
        )

    def _as_value(self, least: float) -> float:
        """Where the score is the objective, a bound on its tangent is one on -log P, and so on the score itself."""
        if not self._objective.base[SCORE]:
            return least
        risk = self._risk + self._risk_by_score * (least - self._score)
        return float(-ndtri_exp(-risk)) if risk > 0 else -np.inf

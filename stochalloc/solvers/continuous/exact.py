"""The search on the Markov chain: descend with exact gradients, and prove how close the result is."""

from functools import partial

import numpy as np

from ...model.linear_objective import SCORE, TARDINESS, LinearObjective
from ...timing.markov.response import MarkovResponse
from ...timing.shifted import ShiftedResponse
from ..request import Request
from .certificate import Certificate, why_not_convex
from .descent import descend
from .problem import Minimum, Problem
from .repair import repaired, size_of
from .search import Optimum, Search
from .starts import best_of_several

_TARGET_GAP = 1e-8  # relative gap at which to stop trying
_PROMISE = 1e-6  # relative gap that counts as converged
_RESTARTS = 12


class ExactSearch(Search):
    def __init__(self, request: Request, response: MarkovResponse | ShiftedResponse) -> None:
        super().__init__(request)
        self._response = response

    def minimise(
        self, objective: LinearObjective, start: np.ndarray, feasible: np.ndarray, thorough: bool = True
    ) -> Optimum:
        problem = Problem(self.model, self._response, objective)
        doubt = why_not_convex(self.model, objective)
        self.visit(objective, problem.at(start))
        best = self._descend(problem, feasible, start)
        if doubt and thorough:
            sweeps = 20 if objective.uses(TARDINESS) or objective.uses(SCORE) else 1
            work = sweeps * len(self._response.chain.step)
            best = best_of_several(problem, best, partial(self._descend, problem, feasible), work, self.request)
        best, bound = self._refine(problem, feasible, best, can_prove=doubt is None)
        self.evaluations += problem.evaluations
        if doubt:
            return Optimum(best.point.x, best.point.measures, best.value, best.converged, doubt=doubt)
        converged = best.value - bound <= _PROMISE * max(abs(best.value), _size(objective, best))
        own_error = objective.value(best.point.measures + best.point.errors) - best.value
        return Optimum(best.point.x, best.point.measures, best.value, converged, min(bound, best.value) - own_error)

    def _descend(
        self,
        problem: Problem,
        feasible: np.ndarray,
        x: np.ndarray,
        multipliers: np.ndarray | None = None,
        patient: bool = False,
    ) -> Minimum:
        tolerance = 1e-11 if multipliers is None else 1e-14
        found = descend(problem, x, partial(self.visit, problem.objective), tolerance, multipliers, patient)
        return repaired(problem, found, feasible)

    def _refine(self, problem: Problem, feasible: np.ndarray, best: Minimum, can_prove: bool) -> tuple[Minimum, float]:
        """Start again from the best point, in units that suit it, until the gap is closed or nothing is gained."""
        bound = -np.inf
        idle = 0
        for _ in range(_RESTARTS):
            enough = _TARGET_GAP * _size(problem.objective, best)
            if can_prove:
                bound = max(bound, _bound(problem, best, enough))
            if best.value - bound <= enough or idle > 2 * can_prove or self.request.out_of_time:
                break
            is_stalled = idle > 0 and best.value - bound > 10 * enough
            again = self._descend(problem, feasible, best.point.x, best.multipliers, patient=is_stalled)
            idle += best.value - again.value <= enough
            best = again if again.value <= best.value else best._replace(multipliers=again.multipliers)
        return best, bound


def _bound(problem: Problem, best: Minimum, enough: float) -> float:
    certificate = Certificate(problem.model, problem.objective, best.point)
    bound = certificate.bound(best.multipliers)
    if best.value - bound <= enough:
        return bound
    return certificate.bound(certificate.best_multipliers(best.multipliers))


def _size(objective: LinearObjective, best: Minimum) -> float:
    """What a gap is small against. A score is a pure number, and may be zero."""
    return size_of(objective.base + best.multipliers @ objective.rows, best.point) + abs(objective.base[SCORE])

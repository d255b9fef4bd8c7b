"""The exact search for a project of few scenarios.

An integer programme chooses the scenarios that may be late, and a linear one then finds the best plan for the rest.
Both learn the paths that matter as they go, so they take turns until the first has nothing better to offer.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from ....model.linear_objective import (
    MEAN,
    SCORE,
    LinearObjective,
    confidence_of,
    least_direct_cost,
    line,
    with_score,
    without_score,
)
from ....timing.scenarios import Scenarios
from ....timing.simulation.strata import Weighed
from ...request import Request
from ..certificate import why_not_convex
from ..fixed.programme import Programme, Solution
from ..fixed.search import SURE, ZOOM_SECONDS
from ..fixed.segments import Breakpoints
from ..search import Optimum, Search
from ..trace import Round
from .choice import Choice
from .judging import judged
from .kept import KeptSearch

Array = np.ndarray

MOST_ACTIVITIES = 64  # that can be sped up; with more, the paths that matter are too many to learn one by one
_GRID = 33  # breakpoints on a curve
_PROMISE = 1e-6  # the integer programme's tolerance
_CURVED = "The scenarios that may be late were chosen on straight pieces of the curves"


class ScenarioSearch(Search):
    def __init__(self, request: Request, scenarios: Scenarios, precision: float = 1e-9) -> None:
        super().__init__(request)
        self._scenarios = scenarios
        self._kept = KeptSearch(request, scenarios, precision)
        curves = self.model.curves
        self._grid = np.linspace(curves.lower, curves.useful_upper, 2 if curves.linear else _GRID)
        self._choice = Choice(self.model, scenarios, self._grid)

    def minimise(self, objective: LinearObjective, start: Array, feasible: Array, thorough: bool = True) -> Optimum:
        if not objective.uses(SCORE):
            found = self._kept.best_with(objective, np.zeros(len(self._scenarios.chances), bool), feasible)
            self._note(found)
            return found._replace(measures=found.measures - line(score=found.measures[SCORE]))
        best = self._take_turns(objective, feasible)
        if objective.base[SCORE] and thorough and best.value < SURE:  # no faster than that chance needs
            cheapest = self._take_turns(with_score(least_direct_cost(objective), best.value), best.x)
            best = best._replace(x=cheapest.x, measures=cheapest.measures)
        return best

    def _take_turns(self, objective: LinearObjective, feasible: Array) -> Optimum:
        request = self.request.within(ZOOM_SECONDS)
        best = self._judged(objective, feasible)
        tried = [feasible]
        seen = set()
        bound = None
        for x in (self._grid[0], self._grid[-1]):
            self._choice.add_paths(self.model.mean_durations(x), objective.due_date)
        while (solution := self._choose(objective, tried, request.deadline)) is not None:
            has_news = self._choice.add_paths(solution.durations, objective.due_date)
            if has_news and not request.out_of_time and not objective.uses(MEAN):
                continue
            kept = self._kept_at(objective, solution)
            found = self._settled(objective, kept, solution.x)
            tried.append(found.x)
            best = min(best, found, key=lambda optimum: optimum.value)
            self._note(best)
            if request.out_of_time:
                break
            value = ndtr(best.value) if objective.base[SCORE] else best.value
            slack = _PROMISE * (1 if objective.base[SCORE] else abs(value))
            if value - solution.value <= slack or (kept.tobytes() in seen and not has_news):
                bound = min(solution.value, value) - slack
                break
            if not has_news:
                seen.add(kept.tobytes())
        doubt = why_not_convex(self.model, without_score(objective)) or (None if self.model.curves.linear else _CURVED)
        if bound is not None and objective.base[SCORE]:
            bound = float(ndtri(max(bound, 0)).clip(-SURE, SURE))
        return best._replace(converged=not request.out_of_time, bound=None if doubt else bound, doubt=doubt)

    def _choose(self, objective: LinearObjective, tried: list[Array], deadline: float) -> Solution | None:
        most_late = 1 - confidence_of(objective)
        rows = self._choice.rows(objective.due_date, most_late + 1e-13, self._kept.rows(with_kept=False))
        if not objective.base[SCORE]:
            objective = with_score(without_score(objective), most_late)
        curves = self.model.curves
        breakpoints = Breakpoints.of(*self._grid) if curves.linear else Breakpoints.of(*self._grid, *tried)
        self.evaluations += 1
        return Programme(self.model, objective, breakpoints, rows).solve(deadline, in_order=~curves.each_convex)

    def _kept_at(self, objective: LinearObjective, solution: Solution) -> Array:
        times = self._scenarios.times(solution.durations)
        if objective.base[SCORE]:
            return times <= objective.due_date * (1 + 10 * _PROMISE)
        return times <= Weighed(times, self._scenarios.weights).ppf(confidence_of(objective))

    def _settled(self, objective: LinearObjective, kept: Array, x: Array) -> Optimum:
        cheap = least_direct_cost(objective) if objective.base[SCORE] else without_score(objective)
        return self._judged(objective, self._kept.best_with(cheap, kept, x).x)

    def _judged(self, objective: LinearObjective, x: Array) -> Optimum:
        times = self._scenarios.times(self.model.mean_durations(x))
        return judged(self.model, objective, x, times, self._scenarios.weights)

    def _note(self, found: Optimum) -> None:
        if found.value < np.inf:
            self.rounds.append(Round(tuple(found.x.tolist()), found.value))

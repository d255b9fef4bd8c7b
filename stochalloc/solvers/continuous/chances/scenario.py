"""The exact search for a project of few scenarios.

An integer programme chooses the scenarios that may be late, and a linear one then finds the best plan for the rest.
Both learn the paths that matter as they go, so they take turns until the first has nothing better to offer.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from ....timing.scenarios import Scenarios
from ....timing.simulation.strata import Weighed
from ...request import Request
from ..aims import MEAN, SCORE, Aim, cheap_aim, confidence_of, line, with_score, without_score
from ..certificate import why_not_convex
from ..fixed.programme import Programme, Solution
from ..fixed.search import SURE, ZOOM_SECONDS
from ..fixed.stretches import Columns
from ..search import Optimum, Search
from ..trace import Round
from .choice import Choice
from .judging import judged
from .kept import KeptSearch

Array = np.ndarray

MOST_ACTIVITIES = 64  # that can be sped up; with more, the paths that matter are too many to learn one by one
_GRID = 33  # columns on a curve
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

    def minimise(self, aim: Aim, start: Array, anchor: Array, thorough: bool = True) -> Optimum:
        if not aim.uses(SCORE):
            found = self._kept.best_with(aim, np.zeros(len(self._scenarios.chances), bool), anchor)
            self._note(found)
            return found._replace(figures=found.figures - line(score=found.figures[SCORE]))
        best = self._take_turns(aim, anchor)
        if aim.base[SCORE] and thorough and best.value < SURE:  # no faster than that chance needs
            cheapest = self._take_turns(with_score(cheap_aim(aim), best.value), best.x)
            best = best._replace(x=cheapest.x, figures=cheapest.figures)
        return best

    def _take_turns(self, aim: Aim, anchor: Array) -> Optimum:
        request = self.request.within(ZOOM_SECONDS)
        best = self._judged(aim, anchor)
        tried = [anchor]
        seen = set()
        bound = None
        for x in (self._grid[0], self._grid[-1]):
            self._choice.add_paths(self.model.mean_durations(x), aim.due_date)
        while (solution := self._choose(aim, tried, request.deadline)) is not None:
            has_news = self._choice.add_paths(solution.durations, aim.due_date)
            if has_news and not request.out_of_time and not aim.uses(MEAN):
                continue
            kept = self._kept_at(aim, solution)
            found = self._settled(aim, kept, solution.x)
            tried.append(found.x)
            best = min(best, found, key=lambda optimum: optimum.value)
            self._note(best)
            if request.out_of_time:
                break
            value = ndtr(best.value) if aim.base[SCORE] else best.value
            slack = _PROMISE * (1 if aim.base[SCORE] else abs(value))
            if value - solution.value <= slack or (kept.tobytes() in seen and not has_news):
                bound = min(solution.value, value) - slack
                break
            if not has_news:
                seen.add(kept.tobytes())
        doubt = why_not_convex(self.model, without_score(aim)) or (None if self.model.curves.linear else _CURVED)
        if bound is not None and aim.base[SCORE]:
            bound = float(ndtri(max(bound, 0)).clip(-SURE, SURE))
        return best._replace(converged=not request.out_of_time, bound=None if doubt else bound, doubt=doubt)

    def _choose(self, aim: Aim, tried: list[Array], deadline: float) -> Solution | None:
        most_late = 1 - confidence_of(aim)
        rows = self._choice.rows(aim.due_date, most_late + 1e-13, self._kept.rows(with_kept=False))
        if not aim.base[SCORE]:
            aim = with_score(without_score(aim), most_late)
        curves = self.model.curves
        columns = Columns.of(*self._grid) if curves.linear else Columns.of(*self._grid, *tried)
        self.evaluations += 1
        return Programme(self.model, aim, columns, rows).solve(deadline, in_order=~curves.each_convex)

    def _kept_at(self, aim: Aim, solution: Solution) -> Array:
        times = self._scenarios.times(solution.durations)
        if aim.base[SCORE]:
            return times <= aim.due_date * (1 + 10 * _PROMISE)
        return times <= Weighed(times, self._scenarios.weights).ppf(confidence_of(aim))

    def _settled(self, aim: Aim, kept: Array, x: Array) -> Optimum:
        cheap = cheap_aim(aim) if aim.base[SCORE] else without_score(aim)
        return self._judged(aim, self._kept.best_with(cheap, kept, x).x)

    def _judged(self, aim: Aim, x: Array) -> Optimum:
        times = self._scenarios.times(self.model.mean_durations(x))
        return judged(self.model, aim, x, times, self._scenarios.weights)

    def _note(self, found: Optimum) -> None:
        if found.value < np.inf:
            self.rounds.append(Round(tuple(found.x.tolist()), found.value))

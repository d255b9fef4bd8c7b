"""The search for fixed durations. A gradient would stall where paths tie, so this solves linear programmes.

Straight curves need just one. For convex curves, its dual prices say which further breakpoint would help each activity
most, and by how much at best: adding those breakpoints closes a proven gap. For other curves a mixed-integer programme
takes the segments in order, and the search zooms in on where it stops.
"""

import numpy as np

from ....model.caching import cached_property
from ....model.linear_objective import COST, MEAN, RESOURCE, SCORE, LinearObjective, least, line, without_score
from ....model.values import meets
from ...request import Request
from ..certificate import why_not_convex
from ..search import Optimum, Search
from ..tangent_bounds import TangentBounds
from ..trace import Round
from .pricing import Pricing
from .programme import Programme, Solution, by_length
from .rows import network_rows
from .segments import Breakpoints

Array = np.ndarray

SURE = 40.0  # a score whose probability is exactly 0 or 1
ZOOM_SECONDS = 20  # for the mixed-integer programmes, if there is no time limit
_PROMISE = 1e-6
_MOST_ROUNDS = 40
_ZOOMS = 8


class FixedSearch(Search):
    """`precision` is the relative gap at which to stop trying."""

    def __init__(self, request: Request, precision: float = 1e-9) -> None:
        super().__init__(request)
        self._precision = precision

    def minimise(self, objective: LinearObjective, start: Array, feasible: Array, thorough: bool = True) -> Optimum:
        asked = objective
        objective = by_length(objective)
        best = self._improved(objective, self._judge(objective, feasible))
        if asked.base[SCORE]:  # the score is all or nothing, and the least length decides which
            could_be_on_time = (
                best.bound is not None and not meets(best.measures[MEAN], objective.due_date) and best.bound <= 0
            )
            bound = -SURE if could_be_on_time else best.measures[SCORE]
            best = best._replace(value=best.measures[SCORE], bound=None if best.doubt else bound)
        return best

    def at_price(self, price: float, feasible: Array) -> Array:
        """The least cost with this price on each unit of time. On straight curves, one call helps the next."""
        if self.model.curves.linear and (found := self._pricing.cheapest(price)):
            return self._with_durations(*found)
        return self.minimise(least(line(cost=1, mean=price), self.request.project), feasible, feasible).x

    @cached_property
    def _pricing(self) -> Pricing:
        objective = least(line(cost=1), self.request.project)
        rows = network_rows(self.model, objective.due_date)
        return Pricing(Programme(self.model, objective, Breakpoints.of(*self._ends), rows))

    @property
    def _ends(self) -> list[Array]:
        curves = self.model.curves
        return [curves.lower, curves.useful_upper, self.model.cheapest.clip(max=curves.useful_upper)]

    def _improved(self, objective: LinearObjective, best: Optimum) -> Optimum:
        best = self._add_breakpoints(objective, best) if self.model.curves.convex else self._zoom(objective, best)
        doubt = why_not_convex(self.model, without_score(objective))
        return best._replace(bound=None, doubt=doubt) if doubt else best

    def _solve(
        self, objective: LinearObjective, breakpoints: Breakpoints, deadline: float, in_order: Array | None = None
    ) -> Solution | None:
        return Programme(self.model, objective, breakpoints, network_rows(self.model, objective.due_date)).solve(
            deadline, in_order
        )

    def _add_breakpoints(self, objective: LinearObjective, best: Optimum) -> Optimum:
        curves = self.model.curves
        tried = [best.x] if curves.linear else [best.x, *np.linspace(curves.lower, curves.useful_upper, 5)]
        bound = -np.inf
        for _ in range(_MOST_ROUNDS):
            breakpoints = Breakpoints.of(*self._ends, *tried)
            solution = self._solve(objective, breakpoints, self.request.deadline)
            if solution is None:
                break
            best = self._better(objective, best, solution)
            helpful = TangentBounds(curves, solution.x).least(
                solution.of_cost, solution.of_resource, solution.of_duration
            )
            bound = max(bound, solution.value + np.minimum(helpful.bounds - solution.worths, 0).sum())
            if best.value - bound <= self._precision * _size(objective, best) or self.request.out_of_time:
                break
            below, above = _around(breakpoints, solution.x)
            nearest = [below, above, (below + solution.x) / 2, (above + solution.x) / 2, solution.x, helpful.amounts]
            tried = _nearest(np.array([*tried, *nearest]), solution.x, 6)
        converged = best.value - bound <= _PROMISE * _size(objective, best)
        rounding = 1e-12 * _size(objective, best)
        return best._replace(converged=converged, bound=min(bound, best.value) - rounding if bound > -np.inf else None)

    def _zoom(self, objective: LinearObjective, best: Optimum) -> Optimum:
        curves = self.model.curves
        low = curves.lower
        high = curves.useful_upper
        request = self.request.within(ZOOM_SECONDS)
        for zoom in range(_ZOOMS):
            grid = np.linspace(low, high, 9 if zoom else 25)
            breakpoints = Breakpoints.of(*grid, best.x.clip(low, high))
            solution = self._solve(objective, breakpoints, request.deadline, in_order=~curves.each_convex)
            if solution is None:
                break
            best = self._better(objective, best, solution)
            if request.out_of_time:
                break
            reach = (1 if zoom else 2) * (grid[1] - grid[0])
            low = np.maximum(solution.x - reach, curves.lower)
            high = np.minimum(solution.x + reach, curves.useful_upper)
        return best._replace(converged=not request.out_of_time)

    def _better(self, objective: LinearObjective, best: Optimum, solution: Solution) -> Optimum:
        self.evaluations += 1
        other = self._judge(objective, self._with_durations(solution.x, solution.durations))
        self.rounds.append(Round(tuple(other.x.tolist()), other.value))
        return other if keeps_limits(objective, other.measures) and other.value <= best.value else best

    def _with_durations(self, found: Array, durations: Array) -> Array:
        """The programme's allocation, less any resource that would make an activity quicker than it counted on.

        That is waste at best, and on a path that runs backwards through the activity it would delay the project.
        """
        curves = self.model.curves
        enough = found.clip(curves.lower, curves.useful_upper)
        too_little = curves.lower
        for _ in range(50):
            middle = (too_little + enough) / 2
            is_quick = curves.means(middle)[0] <= durations
            enough = np.where(is_quick, middle, enough)
            too_little = np.where(is_quick, too_little, middle)
        is_dearer = curves.costs(enough)[0] > curves.costs(found)[0]
        x = np.where(is_dearer & ~self.model.precedence.backward, found, enough)
        for ends in (curves.lower, curves.useful_upper):
            x = np.where(np.abs(x - ends) <= 1e-11 * curves.upper, ends, x)
        return x

    def _judge(self, objective: LinearObjective, x: Array) -> Optimum:
        length = self.model.path_length(x)
        on_time = meets(length, objective.due_date)
        measures = line(mean=min(length, objective.due_date) if on_time else length, constant=1)
        measures += line(tardiness=0 if on_time else length - objective.due_date, score=-SURE if on_time else SURE)
        measures[[COST, RESOURCE]] = self.model.direct_costs(x).sum(), x.sum()
        return Optimum(x, measures, objective.value(measures), converged=False)


def keeps_limits(objective: LinearObjective, measures: Array) -> bool:
    return all(meets(limit[:-1] @ measures[:-1], -limit[-1]) for limit in objective.limits)


def _size(objective: LinearObjective, best: Optimum) -> float:
    return max(abs(objective.value(best.measures)), float(np.abs(objective.base[:-1]) @ np.abs(best.measures[:-1])))


def _around(breakpoints: Breakpoints, x: Array) -> tuple[Array, Array]:
    """For each activity, the nearest breakpoint strictly below its amount and the nearest above; or else the amount."""
    owners, amounts = breakpoints
    below = np.full(len(x), -np.inf)
    above = np.full(len(x), np.inf)
    np.maximum.at(below, owners, np.where(amounts < x[owners] * (1 - 1e-10), amounts, -np.inf))
    np.minimum.at(above, owners, np.where(amounts > x[owners] * (1 + 1e-10), amounts, np.inf))
    return np.where(np.isfinite(below), below, x), np.where(np.isfinite(above), above, x)


def _nearest(amounts: Array, x: Array, count: int) -> list[Array]:
    """For each activity, the `count` distinct amounts on each side of x that are nearest to it."""
    amounts = np.sort(amounts, axis=0)
    is_repeat = np.diff(amounts, axis=0, prepend=-np.inf) <= 1e-12 * amounts[-1]
    is_above = amounts > x
    kept = []
    for side in (is_above, ~is_above):
        distances = np.where(side & ~is_repeat, np.abs(amounts - x), np.inf)
        order = distances.argsort(axis=0)[:count]
        is_real = np.isfinite(np.take_along_axis(distances, order, axis=0))
        kept += list(np.where(is_real, np.take_along_axis(amounts, order, axis=0), x))
    return kept

"""The searches that find the plans of a Pareto front.

The two ends are found first, and each further search starts from the one before. Against the mean or the variance,
goals spaced evenly on the chord between the ends are attained in turn, which also reaches the parts of a front that
bulge inward. A simulated front that cannot bulge is traced by prices on time instead, which is quicker. Against the
chance of being on time, each point is the cheapest plan for one of evenly spaced chances.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from ...model.linear_objective import (
    COST,
    MEAN,
    SCORE,
    LinearObjective,
    best_chance,
    larger_of,
    least,
    line,
    with_score,
)
from ...model.progress import stage
from ...timing.completion import CompletionTime
from .choosing import feasible_plan
from .fixed.search import FixedSearch
from .search import Optimum, Search

_TIE_BREAK = 1e-6  # the weight that each end gives to the other criterion
_NEARLY_SURE = 0.999  # a simulation cannot tell chances above this apart


class Tracer:
    def __init__(self, search: Search, points: int) -> None:
        self._search = search
        self._project = search.request.project
        self._points = points
        self._feasible = feasible_plan(search)
        self._most = search.model.curves.within(search.model.curves.useful_upper, self._project.total_resource)
        self._done = 0

    def by_goals(self, measure: int, guide: Sequence[np.ndarray] = ()) -> list[Optimum]:
        """A `guide` is the allocations of a similar front, one for each point."""
        model = self._search.model
        costs = [model.direct_costs(x).sum() for x in (self._feasible, self._most)]
        length = max(model.path_range) or 1.0
        of_cost = line(cost=1 / (np.ptp(costs) or costs[0] or 1.0))
        of_time = line(mean=1 / length) if measure == MEAN else line(variance=1 / length**2)
        found = [self._best(least(of_cost + _TIE_BREAK * of_time, self._project), self._feasible)]
        fastest = self._best(least(_TIE_BREAK * of_cost + of_time, self._project), self._most)
        change = fastest.measures - found[0].measures
        if of_cost @ change <= 1e-9 or of_time @ change >= -1e-9:
            return found
        if not self._search.exact and measure == MEAN and model.curves.convex:
            return self._by_prices(found[0], fastest)
        for share in np.linspace(0, 1, self._points)[1:-1]:
            goal = found[0].measures + share * change
            shortfalls = [
                (weights - line(constant=weights @ goal)) / abs(weights @ change) for weights in (of_cost, of_time)
            ]
            objective = larger_of(shortfalls[0], shortfalls[1], self._project)
            found.append(self._best(objective, _ahead(found, guide)))
        return [*found, fastest]

    def _by_prices(self, cheapest: Optimum, fastest: Optimum) -> list[Optimum]:
        """Split the longest chord again and again, at the plan that is best when time costs that chord's slope."""
        spans = np.abs(fastest.measures - cheapest.measures)[[COST, MEAN]]
        found = [cheapest, fastest]
        settled: set[int] = set()  # plans after which the front is straight
        while len(found) < self._points and len(settled) < len(found) - 1:
            steps = np.diff([point.measures[[COST, MEAN]] for point in found], axis=0)
            lengths = np.hypot(*(steps / spans).T) * [id(point) not in settled for point in found[:-1]]
            k = int(lengths.argmax())
            price = steps[k, 0] / max(-steps[k, 1], 1e-12 * spans[1])
            between = self._best(least(line(cost=1, mean=price), self._project), (found[k].x + found[k + 1].x) / 2)
            if found[k].measures[COST] < between.measures[COST] < found[k + 1].measures[COST]:
                found.insert(k + 1, between)
            else:
                settled.add(id(found[k]))
        return found

    def by_chance(self) -> list[Optimum]:
        cheap = least(line(cost=1), self._project)
        safest = self._best(best_chance(self._project), self._most)
        cheapest = self._best(cheap, self._feasible)
        self._feasible = safest.x
        highest = ndtr(-safest.measures[SCORE])
        lowest = _ending(self._search, cheapest).cdf(self._project.due_date)
        found = [cheapest._replace(measures=cheapest.measures + line(score=-ndtri(np.clip(lowest, 1e-300, 1 - 1e-16))))]
        if highest - lowest <= 1e-9 * highest:
            return found
        if isinstance(self._search, FixedSearch):  # late or on time, with nothing between
            return [*found, self._best(with_score(cheap, 0), safest.x)]
        chances = np.linspace(lowest, highest, self._points)[1:-1].tolist()
        if highest > _NEARLY_SURE > lowest and not self._search.exact:
            chances = np.linspace(lowest, _NEARLY_SURE, self._points)[1:].tolist()
        for chance in chances:
            if chance > ndtr(-found[-1].measures[SCORE]):  # a step of a staircase may pass several
                found.append(self._best(with_score(cheap, -ndtri(chance)), found[-1].x))
        return [*found, safest][: self._points]

    def _best(self, objective: LinearObjective, start: np.ndarray) -> Optimum:
        search = self._search
        start = search.model.curves.within(start, self._project.total_resource)
        with stage("Tracing the Pareto front", self._done / self._points):
            found = search.minimise(objective, start, self._feasible, thorough=not search.model.curves.convex)
        search.rounds.clear()
        self._done += 1
        return found


def _ahead(found: list[Optimum], guide: Sequence[np.ndarray]) -> np.ndarray:
    """The last point, moved as the guide moves from there or else as the last two points are heading."""
    if guide:
        return found[-1].x + guide[len(found)] - guide[len(found) - 1]
    if len(found) < 2:
        return found[-1].x
    return 2 * found[-1].x - found[-2].x


def _ending(search: Search, point: Optimum) -> CompletionTime:
    engine = search.request.engine if search.exact else replace(search.request.engine, name="simulation")
    return engine.completion_time(search.request.project, point.x)

"""A local search over levels, for any score: change one activity, then two, then kick a few at random."""

import math
from collections.abc import Callable, Iterator
from itertools import combinations, islice, product
from typing import NamedTuple

import numpy as np

from ...model.kinds import LevelsModel
from ...model.progress import report
from ..budget import both_budgets, no_plan_within_both
from ..request import Request
from ..time_limit import no_plan_in_time

Levels = tuple[int, ...]  # a position for each activity
Score = tuple[float, ...]  # less is better, and the first place counts most

_ALL_UP_TO = 1000  # plans, which are then simply all tried
_MOST_PAIRS = 2000  # that are tried from one plan
_KICKS = 12
_KICKED = 3  # activities
_ENOUGH_TRIED = 6000  # plans, after which there are no more kicks


class Searched(NamedTuple):
    x: np.ndarray
    evaluations: int
    converged: bool


def best_nearby(request: Request, score: Callable[[Levels], Score]) -> Searched:
    """Only plans within the total resource and the budget are scored."""
    search = _Search(request, score)
    if math.prod(search.counts) <= _ALL_UP_TO:
        for levels in product(*map(range, search.counts)):
            search.rank(levels)
    else:
        search.explore()
    if search.best is None and request.out_of_time:
        raise no_plan_in_time()
    if search.best is None:
        raise no_plan_within_both(request.project, is_proven=math.prod(search.counts) <= _ALL_UP_TO)
    return Searched(search.model.amounts(search.best), len(search.scores), not request.out_of_time)


class _Search:
    def __init__(self, request: Request, score: Callable[[Levels], Score]) -> None:
        self.model = LevelsModel.of(request.project)
        self.counts = [len(own) for own in self.model.levels]
        self.scores: dict[Levels, Score] = {}
        self.best: Levels | None = None
        self._request = request
        self._score = score
        self._budgets = both_budgets(request.project)

    def rank(self, levels: Levels) -> Score:
        """First how far it is over the limits, and then its score."""
        if excess := sum(budget.excess(levels) for budget in self._budgets):
            return (excess,)
        if levels not in self.scores:
            if self.best is not None and self._request.out_of_time:
                return (np.inf,)
            report("Searching the levels on simulated runs")
            self.scores[levels] = self._score(levels)
            if self.best is None or self.scores[levels] < self.scores[self.best]:
                self.best = levels
        return (0, *self.scores[levels])

    def explore(self) -> None:
        model = self.model
        for x in (self._request.start, model.cheapest, model.lowest, model.highest):
            if x is not None:
                self._descend(tuple(model.choices(x)))
        rng = np.random.default_rng([self._request.engine.seed, 3])
        for _ in range(_KICKS):
            if len(self.scores) > _ENOUGH_TRIED:
                break
            kicked = list(self.best or model.choices(model.lowest))
            for activity in rng.permutation(len(kicked))[:_KICKED]:
                kicked[activity] = int(rng.integers(self.counts[activity]))
            self._descend(tuple(kicked))

    def _descend(self, levels: Levels) -> None:
        while not self._request.out_of_time:
            now = self.rank(levels)
            better = min(self._changed(levels, 1), key=self.rank, default=levels)
            if self.rank(better) >= now:
                pairs = islice(self._changed(levels, 2), _MOST_PAIRS)
                better = next((other for other in pairs if self.rank(other) < now), levels)
            if better == levels:
                return
            levels = better

    def _changed(self, levels: Levels, number: int) -> Iterator[Levels]:
        """The plans in which so many activities have another level."""
        for activities in combinations(range(len(levels)), number):
            others = [[level for level in range(self.counts[a]) if level != levels[a]] for a in activities]
            for new in product(*others):
                changed = dict(zip(activities, new))
                yield tuple(changed.get(activity, level) for activity, level in enumerate(levels))

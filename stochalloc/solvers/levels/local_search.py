"""A search on simulated runs, for level projects that are too large for the exact methods or have continuous laws.

Each pass scores every change of one level on the same random numbers, and then tries the promising ones in order of
gain for each unit of resource, paying for them if need be by lowering the activities that miss it least.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import log_expit, logsumexp

from ...model.errors import MethodError
from ...model.kinds import LevelsModel
from ...model.progress import report
from ...timing.simulation import sampling
from ..budget import Budget
from ..plan import Plan
from ..request import Request

_DEFAULT_SECONDS = 30
_PARTNERS = 5  # ways of paying that are tried for each change

Change = tuple[int, int]  # activity, level


def local_search(request: Request) -> Plan:
    if request.engine.name == "exact":
        raise MethodError("The local-search method simulates; it cannot run on the exact engine.")
    request = request.within(_DEFAULT_SECONDS)
    search = _Search(request)
    for blur in (0.25, 0.03):  # first a smooth stand-in for the probability, then nearly the probability itself
        search.set_blur(blur)
        while not request.out_of_time and search.improve():
            pass
    x, converged = search.budget.amounts(dict(enumerate(search.levels))), not request.out_of_time
    message = "A local search on simulated runs" + ("" if converged else ", stopped at the time limit")
    message += ", judged on fresh samples. Not proven optimal."
    return request.answer(
        x, np.nan, message, converged=converged, evaluations=search.evaluations, simulated=True, method="local-search"
    )


class _Search:
    def __init__(self, request: Request) -> None:
        self._request, project, self.evaluations = request, request.project, 0
        self.budget, self._paths = Budget(project), sampling.Paths(project.model.network)
        self.levels = [0] * len(project.ids)
        if request.start is not None and self._spare(given := LevelsModel.of(project).choices(request.start)) >= 0:
            self.levels = given
        samples = request.engine.tuning_samples(project) // 2
        uniforms = np.hstack(list(sampling.replicates(project, samples, [request.engine.seed, 1])))
        self._options = [
            [level.duration._draw(u).astype(np.float32) for level in a.levels]
            for a, u in zip(project.activities, uniforms)
        ]
        self._draws = np.array([options[level] for options, level in zip(self._options, self.levels)], float)
        self._width = self._score = 0.0

    def set_blur(self, share: float) -> None:
        times = self._paths.longest(self._draws, np.ones(len(self._draws)))
        self._width = share * (times.std() or 0.01 * times.mean() or 1.0)
        self._score = self._try([])

    def improve(self) -> bool:
        before, gains = self._score, {}
        for a, options in enumerate(self._options):
            for level in range(len(options)):
                if level != self.levels[a] and not self._request.out_of_time:
                    gains[a, level] = self._try([(a, level)]) - before
        prices = {change: self._price(change) for change in gains}
        wanted = sorted((c for c in gains if gains[c] > 0), key=lambda c: -gains[c] / max(prices[c], 1e-9))
        givers = sorted((c for c in gains if prices[c] < 0), key=lambda c: gains[c] / prices[c])
        changed: set[int] = set()
        for change in wanted:
            free = [giver for giver in givers if giver[0] != change[0] and giver[0] not in changed]
            for first in range(_PARTNERS if change[0] not in changed and not self._request.out_of_time else 0):
                move = self._funded(change, free[first:])
                if move and (score := self._try(move)) > self._score + 1e-9:
                    self._make(move, score)
                    changed.update(a for a, _ in move)
                if not move or len(move) == 1 or change[0] in changed:
                    break
        return self._score > before + 1e-5

    def _funded(self, change: Change, givers: Sequence[Change]) -> list[Change]:
        move, short = dict([change]), self._price(change) - self._spare(self.levels)
        for a, level in givers:
            if short <= 0:
                break
            if a not in move:
                move[a], short = level, short + self._price((a, level))
        return list(move.items()) if short <= 0 else []

    def _try(self, move: Sequence[Change]) -> float:
        """The logarithm of a smoothed on-time probability, which still has a slope when every run is late."""
        report("Searching the levels on simulated runs")
        self.evaluations += 1
        self._put(move)
        times = self._paths.longest(self._draws, np.ones(len(self._draws)))
        self._put([(a, self.levels[a]) for a, _ in move])
        due = (self._request.project.due_date or 0) + self._width
        return float(logsumexp(log_expit((due - times) / self._width)))

    def _make(self, move: Sequence[Change], score: float) -> None:
        self._put(move)
        self._score = score
        for a, level in move:
            self.levels[a] = level

    def _put(self, move: Sequence[Change]) -> None:
        for a, level in move:
            self._draws[a] = self._options[a][level]

    def _price(self, change: Change) -> int:
        needs = self.budget.needs[change[0]]
        return needs[change[1]] - needs[self.levels[change[0]]]

    def _spare(self, levels: Sequence[int]) -> int:
        return self.budget.total - sum(needs[level] for needs, level in zip(self.budget.needs, levels))

"""The best plan under which some given scenarios, the *kept* ones, all end on time.

Once they are chosen the problem is convex. It is solved like one of fixed durations, but with tangent planes in place
of the network: a plane is added wherever the programme's answer proves too hopeful, until it no longer is.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ....model.values import meets
from ....timing.scenarios import Scenarios
from ...request import Request
from ..aims import COST, MEAN, RESOURCE, SCORE, TARDINESS, Aim, line
from ..fixed.programme import Programme, Solution
from ..fixed.rows import Rows, clock_of
from ..fixed.search import FixedSearch, keeps_limits
from ..fixed.stretches import Columns
from ..search import Optimum

Array = np.ndarray

_AT_ONCE = 32  # planes for the kept scenarios
_MOST_ROUNDS = 200
_NO_SCENARIO = -1


class KeptSearch(FixedSearch):
    """Here the figure `SCORE` is the time at which the last kept scenario ends. The planes serve every later search."""

    def __init__(self, request: Request, scenarios: Scenarios, precision: float) -> None:
        super().__init__(request, precision)
        self.scenarios = scenarios
        self._kept = np.zeros(len(scenarios.chances), bool)
        self._clock = clock_of(self.model)
        self._due_date = 0.0
        self._planes: dict[bytes, tuple[int, int, Array, float]] = {}  # figure, scenario, slopes and intercept

    def best_with(self, aim: Aim, kept: Array, x: Array) -> Optimum:
        """`aim` has no score of its own. The value is infinite if no plan is found."""
        if aim.due_date != self._due_date:
            self._planes = {key: plane for key, plane in self._planes.items() if plane[0] != TARDINESS}
            self._due_date = aim.due_date
        self._kept = kept
        if kept.any():
            aim = replace(aim, limits=(line(score=1, constant=-aim.due_date), *aim.limits))
        start = self._judge(aim, x)
        return self._improved(aim, start if keeps_limits(aim, start.figures) else start._replace(value=np.inf))

    def rows(self, with_kept: bool = True) -> Rows:
        size = len(self.model.ids)
        planes = [
            (figure, slopes, intercept)
            for figure, scenario, slopes, intercept in self._planes.values()
            if scenario == _NO_SCENARIO or (with_kept and self._kept[scenario])
        ]
        below = np.zeros((len(planes), size + 3))
        for row, (figure, slopes, _) in zip(below, planes):
            row[:size] = slopes
            row[size + figure - MEAN] = -1
        limits = np.array([-intercept / self._clock for *_, intercept in planes])
        return Rows(sparse.csr_array(below), limits, np.empty((0, 2)), np.empty(0, bool), self._clock)

    def _solve(self, aim: Aim, columns: Columns, deadline: float, in_order: Array | None = None) -> Solution | None:
        for _ in range(_MOST_ROUNDS):
            solution = Programme(self.model, aim, columns, self.rows()).solve(deadline, in_order)
            if solution is None or not self._add_planes(aim, solution) or self.request.out_of_time:
                break
        return solution

    def _add_planes(self, aim: Aim, solution: Solution) -> bool:
        """Say whether any was new."""
        scenarios = self.scenarios
        means = solution.durations
        times = scenarios.times(means)
        known = len(self._planes)
        late = np.flatnonzero(self._kept & (times > aim.due_date * (1 + 1e-11)))
        _, distinct = np.unique(-times[late], return_index=True)
        worst = late[distinct[:_AT_ONCE]]
        for scenario, path in zip(worst, scenarios.longest_paths(means, worst) if len(worst) else ()):
            self._add(SCORE, scenario, path * scenarios.units[:, scenario], times[scenario], means)
        if aim.uses(MEAN) and (mean := scenarios.chances @ times) > solution.figures[MEAN] * (1 + self._precision):
            self._add(MEAN, _NO_SCENARIO, scenarios.gradient(means, scenarios.chances), mean, means)
        if aim.uses(TARDINESS):
            weights = scenarios.chances * ~meets(times, aim.due_date)
            tardiness = weights @ (times - aim.due_date)
            if tardiness > solution.figures[TARDINESS] * (1 + self._precision):
                self._add(TARDINESS, _NO_SCENARIO, scenarios.gradient(means, weights), tardiness, means)
        return len(self._planes) > known

    def _add(self, figure: int, scenario: int, slopes: Array, value: float, means: Array) -> None:
        intercept = value - slopes @ means
        key = np.round([figure, scenario, *slopes, intercept / self._clock], 13).tobytes()
        self._planes[key] = (figure, scenario, slopes, intercept)

    def _judge(self, aim: Aim, x: Array) -> Optimum:
        chances = self.scenarios.chances
        times = self.scenarios.times(self.model.mean_durations(x))
        tardiness = chances @ np.where(meets(times, aim.due_date), 0, times - aim.due_date)
        figures = line(mean=chances @ times, tardiness=tardiness, score=times[self._kept].max(initial=0), constant=1)
        figures[[COST, RESOURCE]] = self.model.direct_costs(x).sum(), x.sum()
        return Optimum(x, figures, aim.value(figures), converged=False)

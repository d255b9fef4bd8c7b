"""The best plan under which some given scenarios, the *kept* ones, all end on time.

Once they are chosen the problem is convex. It is solved like one of fixed durations, but with tangent planes in place
of the network: a plane is added wherever the programme's answer proves too hopeful, until it no longer is.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ....model.linear_objective import COST, MEAN, RESOURCE, SCORE, TARDINESS, LinearObjective, line
from ....model.values import meets
from ....timing.scenarios import Scenarios
from ...request import Request
from ..fixed.programme import Programme, Solution
from ..fixed.rows import Rows, clock_of
from ..fixed.search import FixedSearch, keeps_limits
from ..fixed.segments import Breakpoints
from ..search import Optimum

Array = np.ndarray

_AT_ONCE = 32  # planes for the kept scenarios
_MOST_ROUNDS = 200
_NO_SCENARIO = -1


class KeptSearch(FixedSearch):
    """Here `SCORE` is the time at which the last kept scenario ends. The planes serve every later search."""

    def __init__(self, request: Request, scenarios: Scenarios, precision: float) -> None:
        super().__init__(request, precision)
        self.scenarios = scenarios
        self._kept = np.zeros(len(scenarios.chances), bool)
        self._clock = clock_of(self.model)
        self._due_date = 0.0
        self._planes: dict[bytes, tuple[int, int, Array, float]] = {}  # measure, scenario, gradients and intercept

    def best_with(self, objective: LinearObjective, kept: Array, x: Array) -> Optimum:
        """`objective` has no score of its own. The value is infinite if no plan is found."""
        if objective.due_date != self._due_date:
            self._planes = {key: plane for key, plane in self._planes.items() if plane[0] != TARDINESS}
            self._due_date = objective.due_date
        self._kept = kept
        if kept.any():
            objective = replace(objective, limits=(line(score=1, constant=-objective.due_date), *objective.limits))
        start = self._judge(objective, x)
        return self._improved(
            objective, start if keeps_limits(objective, start.measures) else start._replace(value=np.inf)
        )

    def rows(self, with_kept: bool = True) -> Rows:
        size = len(self.model.ids)
        planes = [
            (measure, gradients, intercept)
            for measure, scenario, gradients, intercept in self._planes.values()
            if scenario == _NO_SCENARIO or (with_kept and self._kept[scenario])
        ]
        below = np.zeros((len(planes), size + 3))
        for row, (measure, gradients, _) in zip(below, planes):
            row[:size] = gradients
            row[size + measure - MEAN] = -1
        limits = np.array([-intercept / self._clock for *_, intercept in planes])
        return Rows(sparse.csr_array(below), limits, np.empty((0, 2)), np.empty(0, bool), self._clock)

    def _solve(
        self, objective: LinearObjective, breakpoints: Breakpoints, deadline: float, in_order: Array | None = None
    ) -> Solution | None:
        for _ in range(_MOST_ROUNDS):
            solution = Programme(self.model, objective, breakpoints, self.rows()).solve(deadline, in_order)
            if solution is None or not self._add_planes(objective, solution) or self.request.out_of_time:
                break
        return solution

    def _add_planes(self, objective: LinearObjective, solution: Solution) -> bool:
        """Say whether any was new."""
        scenarios = self.scenarios
        means = solution.durations
        times = scenarios.times(means)
        known = len(self._planes)
        late = np.flatnonzero(self._kept & (times > objective.due_date * (1 + 1e-11)))
        _, distinct = np.unique(-times[late], return_index=True)
        worst = late[distinct[:_AT_ONCE]]
        for scenario, path in zip(worst, scenarios.longest_paths(means, worst) if len(worst) else ()):
            self._add(SCORE, scenario, path * scenarios.units[:, scenario], times[scenario], means)
        if objective.uses(MEAN) and (mean := scenarios.chances @ times) > solution.measures[MEAN] * (
            1 + self._precision
        ):
            self._add(MEAN, _NO_SCENARIO, scenarios.gradient(means, scenarios.chances), mean, means)
        if objective.uses(TARDINESS):
            weights = scenarios.chances * ~meets(times, objective.due_date)
            tardiness = weights @ (times - objective.due_date)
            if tardiness > solution.measures[TARDINESS] * (1 + self._precision):
                self._add(TARDINESS, _NO_SCENARIO, scenarios.gradient(means, weights), tardiness, means)
        return len(self._planes) > known

    def _add(self, measure: int, scenario: int, gradients: Array, value: float, means: Array) -> None:
        intercept = value - gradients @ means
        key = np.round([measure, scenario, *gradients, intercept / self._clock], 13).tobytes()
        self._planes[key] = (measure, scenario, gradients, intercept)

    def _judge(self, objective: LinearObjective, x: Array) -> Optimum:
        chances = self.scenarios.chances
        times = self.scenarios.times(self.model.mean_durations(x))
        tardiness = chances @ np.where(meets(times, objective.due_date), 0, times - objective.due_date)
        measures = line(mean=chances @ times, tardiness=tardiness, score=times[self._kept].max(initial=0), constant=1)
        measures[[COST, RESOURCE]] = self.model.direct_costs(x).sum(), x.sum()
        return Optimum(x, measures, objective.value(measures), converged=False)

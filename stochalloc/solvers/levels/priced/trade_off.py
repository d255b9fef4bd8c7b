"""Priced levels whose durations are certain: the discrete time-cost trade-off, as an integer programme with any links.

The variables are those of `certain`, and then the length T, the lateness L and the objective's excess.
"""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from ....model.kinds import LevelsModel
from ....model.linear_objective import COST, MEAN, ONE, SCORE, TARDINESS, LinearObjective, line
from ....model.progress import report
from ....model.values import meets, stretched
from ...budget import both_budgets
from ...request import Request
from ...time_limit import seconds_left
from ..certain import INFEASIBLE, schedule_rows
from .search_tree import Found

_LENGTH, _LATENESS, _EXCESS = -3, -2, -1
_MOST_SECONDS = 20  # the solver cannot be cancelled while it runs
_PRECISION = 1e-6  # the solver's own, as a share of the largest cost


def trade_off(request: Request, objective: LinearObjective) -> Found:
    """The best chance is that of the cheapest plan that is on time, or else nothing."""
    if not objective.base[SCORE]:
        return _Programme(request, objective, objective.uses(SCORE)).best()
    cheapest = LinearObjective(line(cost=1), due_date=objective.due_date)
    on_time = _Programme(request, cheapest, must_be_on_time=True).best()
    if on_time.levels:
        return on_time._replace(value=-1.0, bound=-1.0)
    late = _Programme(request, cheapest, must_be_on_time=False).best()
    if not late.levels:
        return late
    return late._replace(value=0.0, bound=0.0 if on_time.bound == np.inf else -1.0)


class _Programme:
    def __init__(self, request: Request, objective: LinearObjective, must_be_on_time: bool) -> None:
        self._request = request
        self._objective = objective
        self._must_be_on_time = must_be_on_time
        self._model = model = LevelsModel.of(request.project)
        self._budgets = both_budgets(request.project)
        durations = [[level.duration.mean() for level in own] for own in model.levels]
        self._first = np.cumsum([0, *map(len, durations)])
        self._width = self._first[-1] + len(durations) + 3
        self._clock = max(model.path_range) or 1.0
        self._unit = max(map(max, model.costs)) or 1.0

        self._constraints, finish = schedule_rows(model.precedence, durations, self._clock, self._width)
        finish = finish.tolil()
        finish[:, _LENGTH] = -1
        due = stretched(objective.due_date) / self._clock
        self._constraints.append(LinearConstraint(finish.tocsr(), ub=0))
        self._constraints.append(LinearConstraint(self._variable(_LENGTH) - self._variable(_LATENESS), ub=due))
        if must_be_on_time:
            self._constraints.append(LinearConstraint(self._variable(_LENGTH), ub=due))
        if objective.excess is not None:
            over = self._coefficients(objective.excess) - self._variable(_EXCESS)
            self._constraints.append(LinearConstraint(over, ub=-objective.excess[ONE] / self._unit))
        for budget in self._budgets:
            scale = budget.total or 1
            self._constraints.append(LinearConstraint(self._by_level(budget.needs) / scale, ub=budget.total / scale))

    def best(self) -> Found:
        """The solver's tolerance is wider than `meets`, so each answer is checked, and ruled out if it just misses."""
        request = self._request
        costs = self._coefficients(self._objective.base) + self._variable(_EXCESS)
        is_choice = np.arange(self._width) < self._first[-1]
        bounds = Bounds(0, np.where(is_choice, 1, np.inf))
        while not request.out_of_time:
            report("Solving the integer programme")
            options = {"time_limit": np.clip(seconds_left(request), 0.2, _MOST_SECONDS), "mip_rel_gap": 0}
            found = milp(costs, constraints=self._constraints, integrality=is_choice, bounds=bounds, options=options)
            if found.x is None:
                return Found(None, np.inf, np.inf if found.status == INFEASIBLE else -np.inf, 0)
            levels = [int(own.argmax()) for own in np.split(found.x, self._first[1:])[:-1]]
            if (value := self._value(levels)) < np.inf:
                bound = found.mip_dual_bound * self._unit + self._objective.base[ONE]
                is_proven = found.success and value - bound <= 10 * _PRECISION * max(self._unit, abs(value))
                return Found(levels, value, value if is_proven else min(bound, value), found.mip_node_count)
            chosen = np.isin(np.arange(self._width), self._first[:-1] + levels)
            self._constraints.append(LinearConstraint(1.0 * chosen, ub=len(levels) - 1))
        return Found(None, np.inf, -np.inf, 0)

    def _value(self, levels: list[int]) -> float:
        """Infinite if they break a limit."""
        x = self._model.amounts(levels)
        length = self._model.path_length(x)
        is_late = not meets(length, self._objective.due_date)
        if (is_late and self._must_be_on_time) or any(budget.excess(levels) for budget in self._budgets):
            return np.inf
        lateness = is_late * (length - self._objective.due_date)
        return self._objective.value(line(cost=self._model.direct_cost(x), mean=length, tardiness=lateness, constant=1))

    def _coefficients(self, weights: np.ndarray) -> np.ndarray:
        found = weights[COST] * self._by_level(self._model.costs)
        found[[_LENGTH, _LATENESS]] = weights[[MEAN, TARDINESS]] * self._clock
        return found / self._unit

    def _by_level(self, amounts: list) -> np.ndarray:
        return np.pad(np.concatenate(amounts).astype(float), (0, self._width - self._first[-1]))

    def _variable(self, position: int) -> np.ndarray:
        return np.eye(1, self._width, self._width + position)[0]

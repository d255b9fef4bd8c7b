"""Levels whose durations are certain: the discrete time-cost trade-off, as an integer programme with any links.

With y[a, l] = 1 if activity a takes level l, D[a] = sum of y[a, l] duration[a, l], and s[a] its start:

    minimise    the sum of y[a, l] resource[a, l], which is at most the total resource
    such that   each activity takes one level
                s[target] >= s[source] + of_source D[source] - of_target D[target] + lag    for every link
                earliest[a] <= s[a]  and  s[a] + D[a] <= due date
"""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from ...model.errors import TooLargeError
from ...model.kinds import LevelsModel
from ...model.precedence import Precedence
from ...model.progress import report
from ...model.values import meets, stretched
from ..budget import NO_PLAN_IN_TIME, Budget
from ..plan import Plan
from ..request import Request
from ..time_limit import request_for, seconds_left

_ATTEMPTS = (1.0, 2.0, 4.0)  # seconds; the solver cannot be cancelled while it runs, so it never runs for long
_SHORTEST_ATTEMPT = 0.2
_MOST_NEAR_MISSES = 50
INFEASIBLE = 2  # the solver's status


class Verdict(NamedTuple):
    """Levels that are on time, if any were found. Without them, `proven` says that there are none."""

    levels: list[int] | None
    proven: bool


def plan_with_certain_durations(request: Request) -> Plan:
    """A plan that is on time, or the proof that there is none."""
    model = LevelsModel.of(request.project)
    budget = Budget(request.project)
    programme = Programme(request, budget, [[level.duration.mean() for level in own] for own in model.levels])
    share = request_for(request, 0.7)
    for seconds in _ATTEMPTS:
        verdict = programme.solve(min(seconds, seconds_left(share)))
        if verdict.levels is not None:
            x = budget.amounts(dict(enumerate(verdict.levels)))
            return request.answer(x, 1.0, "Optimal: with these fixed durations the plan is on time.", gap=0.0)
        if verdict.proven:
            return request.answer(model.lowest, 0.0, NO_PLAN_IN_TIME, gap=0.0)
        if share.out_of_time:
            break
    raise TooLargeError("The integer programme for these fixed durations takes too long. Use the local-search method.")


class Programme:
    """The variables are every y and then every s. Times are shares of the due date, and resource of the total."""

    def __init__(self, request: Request, budget: Budget, durations: Sequence[Sequence[float]]) -> None:
        self._precedence = request.project.model.precedence
        self._due = request.project.due_date or 0.0
        self._budget = budget
        self._durations = durations
        self._first = np.cumsum([0, *map(len, durations)])  # the position of each activity's first y
        activities = len(durations)
        self._choices = int(self._first[-1])
        self._price = np.append(np.concatenate(budget.needs) / (budget.total or 1), np.zeros(activities))
        self._constraints = self._model()

    def solve(self, seconds: float, **options: int) -> Verdict:
        """The solver's tolerance is wider than `meets`, so each answer is checked, and ruled out if it just misses."""
        deadline = time.monotonic() + max(seconds, _SHORTEST_ATTEMPT)
        is_choice = np.arange(len(self._price)) < self._choices
        bounds = Bounds(0, np.where(is_choice, 1, np.inf))
        for _ in range(_MOST_NEAR_MISSES):
            report("Solving the integer programme")
            limits = {"time_limit": max(deadline - time.monotonic(), 0.0), "mip_rel_gap": 0.05, **options}
            found = milp(
                self._price, constraints=self._constraints, integrality=is_choice, bounds=bounds, options=limits
            )
            if found.x is None:
                return Verdict(None, proven=found.status == INFEASIBLE)
            levels = [int(own.argmax()) for own in np.split(found.x, self._first[1:])[:-1]]
            if self._holds(levels):
                return Verdict(levels, proven=True)
            self._rule_out(levels)
        return Verdict(None, proven=False)

    def _holds(self, levels: list[int]) -> bool:
        durations = np.array([own[level] for own, level in zip(self._durations, levels)])
        return self._budget.used(levels) <= self._budget.total and meets(self._precedence.length(durations), self._due)

    def _rule_out(self, levels: list[int]) -> None:
        chosen = np.zeros(len(self._price))
        chosen[self._first[:-1] + levels] = 1
        self._constraints.append(LinearConstraint(chosen, ub=len(levels) - 1))

    def _model(self) -> list[LinearConstraint]:
        scale = self._due or max(map(max, self._durations)) or 1.0
        constraints, finish = schedule_rows(self._precedence, self._durations, scale, len(self._price))
        within_total = LinearConstraint(self._price, ub=1.0 if self._budget.total else 0.0)
        return [within_total, *constraints, LinearConstraint(finish, ub=stretched(self._due) / scale)]


def schedule_rows(
    precedence: Precedence, durations: Sequence[Sequence[float]], scale: float, width: int
) -> tuple[list[LinearConstraint], sparse.csr_array]:
    """One level for each activity, and every link; with the rows that give each finish, in units of `scale`."""
    first = np.cumsum([0, *map(len, durations)])
    shape = (len(durations), width)
    columns = np.arange(first[-1])
    takes_one = sparse.csr_array((np.ones(first[-1]), columns, first), shape)
    duration = sparse.csr_array((np.concatenate(durations) / scale, columns, first), shape)
    start = sparse.eye_array(*shape, k=first[-1], format="csr")
    constraints = [LinearConstraint(takes_one, 1, 1), LinearConstraint(start, lb=precedence.earliest / scale)]
    if links := precedence.records:
        sources = [link.source for link in links]
        targets = [link.target for link in links]
        leaves = start[sources] + sparse.diags_array([link.of_source for link in links]) @ duration[sources]
        enters = start[targets] + sparse.diags_array([link.of_target for link in links]) @ duration[targets]
        constraints.append(LinearConstraint(enters - leaves, lb=[link.lag / scale for link in links]))
    return constraints, start + duration

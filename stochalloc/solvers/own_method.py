"""A user's function as a method: from a project to an allocation."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..model.errors import MethodError, ProjectError
from ..model.objectives import objective_of
from ..timing.completion import CompletionTime
from ..timing.counting import counting
from .continuous.trace import Round, SearchTrace
from .judging import finished, given_plan
from .plan import Plan
from .request import Request
from .time_limit import OutOfTimeError, no_plan_in_time


def own_method(request: Request, function: Callable[..., Any], options: dict[str, Any]) -> Plan:
    """Its answer is judged as any other is. It claims no gap."""
    model = request.project.model
    if request.start is not None and "start" in inspect.signature(function).parameters:
        options = {"start": model.by_id(request.start), **options}
    record = _Record(request)
    message = "A method of your own. Nothing is proved."
    try:
        with counting(record.note):
            x = _allocation(request, function(request.project, **options))
    except _TimeIsUpError:
        if not record.rounds:
            raise no_plan_in_time() from None
        x = np.array(record.rounds[-1].start)
        message = "Stopped at the time limit, with the best plan that it had evaluated."
    plan = given_plan(request, x, message, evaluations=record.evaluations, converged=not record.is_stopped)
    return plan.changed(trace=SearchTrace(model.ids, tuple(record.rounds), tuple(x.tolist()), plan.objective))


class _TimeIsUpError(OutOfTimeError):
    """It leaves the user's function by way of an evaluation."""


class _Record:
    """`rounds` has each allocation within the limits that was better than all before it."""

    def __init__(self, request: Request) -> None:
        self.evaluations = 0
        self.rounds: list[Round] = []
        self.is_stopped = False
        self._request = request

    def note(self, result: Plan | CompletionTime) -> None:
        request = self._request
        self.evaluations += result.evaluations if isinstance(result, Plan) else 1
        if result.allocation is not None and result.project == request.project:
            self._keep_if_better(result if isinstance(result, Plan) else self._as_plan(result))
        if request.out_of_time:
            self.is_stopped = True
            raise _TimeIsUpError("The time limit has come.")

    def _as_plan(self, ending: CompletionTime) -> Plan:
        plan = self._request.answer(ending.x, np.nan, "")
        vars(plan)["completion_time"] = ending
        return finished(plan, checks_limits=True)

    def _keep_if_better(self, plan: Plan) -> None:
        loss = objective_of(plan.project).loss
        if not plan.faults and (not self.rounds or loss(plan.objective) < loss(self.rounds[-1].cost)):
            self.rounds.append(Round(tuple((plan.allocation or {}).values()), plan.objective))


def _allocation(request: Request, answer: Any) -> np.ndarray:
    allocation: Any = answer.allocation if isinstance(answer, Plan) else answer
    try:
        if allocation is None:
            raise ProjectError("Expected amounts by id, or in order; not None.")
        if isinstance(allocation, Iterator):
            allocation = list(allocation)
        return request.project.model.vector(allocation)
    except ProjectError as error:
        raise MethodError(f"The {request.method} method returned no allocation that can be used. {error}") from None

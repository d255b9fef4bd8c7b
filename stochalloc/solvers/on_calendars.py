"""Allocating resource on several calendars: search on an approximation with one, and judge on the real thing.

The approximation misses the waits for a calendar's next working minute. So its due date is moved by what it missed
under the last plan, and it is solved again. Last, a small project's best plan is improved one activity at a time.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..model.errors import InfeasibleError
from ..model.kinds import LevelsModel, Model
from ..model.objectives import objective_of
from ..model.project import Project
from ..timing.completion import CompletionTime
from ..timing.stand_ins import on_one_calendar
from .earliest_date import too_soon
from .judging import given_plan
from .plan import Plan
from .request import Request
from .time_limit import OutOfTimeError

Array = np.ndarray

_MOST_ROUNDS = 5
_SETTLED = 0.02  # of a working day, plus a tenth of the spread: a shift that moves less is not tried
_MOST_POLISHED = 30  # activities that can be sped up
_POLISHING_RUNS = 2048
_MOST_TRIES = 1500
_MESSAGE = "The best plan found on an approximation with one calendar, judged on the real ones. No gap is claimed."


def on_calendars(request: Request, method: Callable[[Request], Plan], is_thorough: bool) -> Plan:
    """Unless it `is_thorough`, the plan is the first that the method gives."""
    project = request.project
    simple = on_one_calendar(project)
    plans: list[Plan] = []
    shifts: list[float] = []
    x = project.model.as_entered() if request.start is None else request.start
    real = request.engine.completion_time(project, x)
    while len(shifts) < (_MOST_ROUNDS if is_thorough else 1) and not (plans and request.out_of_time):
        shift = _missed(real, request.engine.completion_time(simple, x))
        settled = _SETTLED * (1 + 5 * real.std())
        if plans and all(plan.faults for plan in plans):
            shift = max(shift, max(shifts) + 2 ** len(shifts) * settled)
        if any(abs(shift - earlier) < settled for earlier in shifts):
            break
        shifts.append(shift)
        try:
            found = _solved(
                replace(request, project=_earlier_by(simple, shift), start=x if plans else request.start), method
            )
        except OutOfTimeError:
            if not plans:
                raise
            break
        x = project.model.vector(found.allocation)
        details = {"converged": found.converged, "evaluations": found.evaluations, "trace": found.trace}
        plans.append(given_plan(request, x, _MESSAGE if found.converged else f"{found.message} {_MESSAGE}", **details))
        real = plans[-1].completion_time or real
    best = min(plans, key=_rank)
    if is_thorough:
        best = _polished(request, best)
    if is_thorough and best.faults and objective_of(project).confidence(project) and best.completion_time:
        raise too_soon(project, best.completion_time, "The search is on an approximation with one calendar")
    return best.changed(evaluations=sum(plan.evaluations for plan in plans))


def _solved(request: Request, method: Callable[[Request], Plan]) -> Plan:
    """A deadline that the approximation cannot meet may still be met, so its earliest one is tried."""
    try:
        return method(request)
    except InfeasibleError as error:
        if error.field != "due_date" or not error.remedy:
            raise
        return method(replace(request, project=request.project.varied(**error.remedy)))


def _missed(real: CompletionTime, approximate: CompletionTime) -> float:
    """How much later the project really ends: on average, or at the confidence of a deadline."""
    confidence = objective_of(real.project).confidence(real.project)
    return real.ppf(confidence) - approximate.ppf(confidence) if confidence else real.mean() - approximate.mean()


def _earlier_by(simple: Project, shift: float) -> Project:
    changes = {}
    if simple.due_date is not None:
        changes["due_date"] = max(simple.due_date - shift, 0.0)
    if simple.goals and simple.goals.mean > shift:
        changes["goal_mean"] = simple.goals.mean - shift
    return simple.varied(**changes)


def _rank(plan: Plan) -> tuple[bool, float]:
    """Of plans that miss a deadline, the one that comes nearest."""
    project = plan.project
    confidence = objective_of(project).confidence(project)
    if plan.faults and confidence and plan.completion_time:
        return True, plan.completion_time.ppf(confidence) + 1e15 * (len(plan.faults) - 1)
    return bool(plan.faults), objective_of(project).loss(plan.objective)


def _polished(request: Request, plan: Plan) -> Plan:
    """A pattern search on fewer runs. Its plan is kept only if it is better when judged in full."""
    model = request.project.model
    free = np.flatnonzero(model.lowest < model.most_useful).tolist()
    if len(free) > _MOST_POLISHED or plan.allocation is None:
        return plan
    quick = replace(request, engine=replace(request.engine, samples=_POLISHING_RUNS, seed=request.engine.seed + 1))
    tried: dict[bytes, tuple[bool, float]] = {}

    def rank(x: Array) -> tuple[bool, float]:
        if x.tobytes() not in tried:
            if request.out_of_time or len(tried) >= _MOST_TRIES:
                raise OutOfTimeError("")
            tried[x.tobytes()] = _rank(given_plan(quick, x, ""))
        return tried[x.tobytes()]

    x = model.vector(plan.allocation)
    with suppress(OutOfTimeError):
        for step in [1.0] if model.has_levels else 0.25 ** np.arange(6 if model.is_certain else 3):
            before = None
            while before is not x:
                before = x
                for activity in free:
                    x = min([x, *_moves(model, x, activity, step)], key=rank)
    better = given_plan(request, x, plan.message, converged=plan.converged or bool(plan.faults), trace=plan.trace)
    return min(plan, better.changed(message=_MESSAGE) if plan.faults and not better.faults else better, key=_rank)


def _moves(model: Model, x: Array, activity: int, step: float) -> list[Array]:
    """The allocations in which one activity has another level, or its amount moved by a share of its range."""
    if isinstance(model, LevelsModel):
        amounts = [level.resource for level in model.levels[activity]]
    else:
        least, most = model.lowest[activity], model.most_useful[activity]
        amounts = np.clip(x[activity] + step * (most - least) * np.array([-1, -0.5, 0.5, 1]), least, most).tolist()
    return [np.where(np.arange(len(x)) == activity, amount, x) for amount in amounts]

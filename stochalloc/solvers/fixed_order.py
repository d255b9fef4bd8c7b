"""Allocating resource where capacities are short: level, hold that order fixed, solve, and level again.

A levelled schedule's hand-overs, added as links, give an ordinary network, which every method can take. What a method
proves then holds for that order alone.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.errors import InfeasibleError
from ..model.objectives import objective_of
from ..model.values import counted
from ..timing.levelling.hand_overs import HandOver, with_hand_overs
from ..timing.levelling.levelled import levelled
from .plan import Plan
from .request import Request
from .time_limit import OutOfTimeError, seconds_left

_MOST_ORDERS = 4
_LEVELLING_SECONDS = 1.0


def in_fixed_order(request: Request, method: Callable[[Request], Plan], alternates: bool) -> Plan:
    """Unless it `alternates`, only the order of the project as entered is tried."""
    project = request.project
    model = project.model
    to_level = [model.as_entered(), model.most_useful] if alternates else [model.as_entered()]
    tried: list[tuple[HandOver, ...]] = []
    plans: list[Plan] = []
    refusals: list[InfeasibleError] = []
    while to_level and len(tried) < _MOST_ORDERS and not (tried and request.out_of_time):
        seconds = _LEVELLING_SECONDS if seconds_left(request) > 2 * _LEVELLING_SECONDS else 0
        links = levelled(project, to_level.pop(0), seconds=seconds).hand_overs
        if any(set(links) == set(earlier) for earlier in tried):
            continue
        tried.append(links)
        try:
            plan = method(replace(request, project=with_hand_overs(project, links)))
        except InfeasibleError as error:
            refusals.append(error)
            continue
        except OutOfTimeError:
            if not plans:
                raise
            break
        plans.append(plan.changed(hand_overs=links))
        if alternates and plan.allocation:
            to_level.insert(0, model.vector(plan.allocation))
    if not plans:
        raise _mildest(refusals)
    best = min(plans, key=lambda plan: (bool(plan.faults), objective_of(project).loss(plan.objective)))
    return best.changed(
        gap=None,
        statistical_gap=None,
        message=_message(best, len(tried)),
        evaluations=sum(plan.evaluations for plan in plans),
        unordered=project,
    )


def _mildest(refusals: list[InfeasibleError]) -> InfeasibleError:
    error = min(refusals, key=lambda error: dict[str, Any](error.remedy or {}).get("due_date", np.inf))
    error.args = (f"{error} That is for the best order of the activities that was tried; another may do better.",)
    return error


def _message(plan: Plan, orders: int) -> str:
    held = f"The order of the activities is held fixed by {counted(len(plan.hand_overs or ()), 'hand-over')}"
    chosen = f", the best of {orders} orders tried" if orders > 1 else ""
    within = f"It is optimal to within {plan.gap:.2g}." if plan.gap is not None and plan.converged else plan.message
    return f"{held}{chosen}. For that order: {within} Another order, or a policy that reacts, may do better."

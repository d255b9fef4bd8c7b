"""Descent in fixed steps: the Fibonacci paper's comparison method, which it credits to Elmaghraby and Ramachandra.

The paper says only that allocations move in steps of 0.25, so this is a reconstruction: take the best single step, and
when none helps, the best pair of steps.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..plan import Plan
from ..request import Request
from .choosing import start_of
from .landscape import Landscape, check_applies
from .trace import Round, SearchTrace


class Step(NamedTuple):
    activity: int
    change: float


def grid(request: Request, *, step: float | None = None) -> Plan:
    check_applies(request)
    landscape = Landscape(request)
    step = step or 0.25 * landscape.resource_unit
    lower = landscape.curves.lower
    start = start_of(request, landscape.resource_unit)
    x = lower + np.floor((start - lower) / step + 1e-9) * step
    cost = landscape.value(x)
    steps = [Step(int(activity), sign * step) for activity in np.flatnonzero(landscape.curves.real) for sign in (1, -1)]
    rounds: list[Round] = []
    while not request.out_of_time:
        better = _best(request, landscape, x, cost, ([single] for single in steps))
        better = better or _best(request, landscape, x, cost, _pairs(steps))
        if better is None:
            break
        rounds.append(Round(tuple(x.tolist()), cost))
        x, cost = better
    converged = not request.out_of_time
    return request.answer(
        x,
        cost,
        f"Stopped: no step of {step:.3g} makes it better." if converged else "Stopped at the time limit.",
        converged=converged,
        evaluations=landscape.evaluations,
        trace=SearchTrace(request.project.ids, tuple(rounds), tuple(x.tolist()), cost),
        simulated=not landscape.exact,
    )


def _pairs(steps: list[Step]) -> Iterator[list[Step]]:
    for first, second in combinations(steps, 2):
        if first.activity != second.activity:
            yield [first, second]


def _best(
    request: Request, landscape: Landscape, x: np.ndarray, cost: float, moves: Iterable[list[Step]]
) -> tuple[np.ndarray, float] | None:
    """The feasible move that lowers the cost most, if any does."""
    best = None
    for move in moves:
        if request.out_of_time:
            break
        there = x.copy()
        for activity, change in move:
            there[activity] += change
        inside = landscape.curves.within(there, landscape.total)
        if np.abs(inside - there).max() > 1e-8 * abs(move[0].change):
            continue
        value = landscape.value(inside)
        if value < cost - 1e-12 * abs(cost):
            best = inside, value
            cost = value
    return best

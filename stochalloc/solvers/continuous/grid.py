"""Descent in fixed steps: the Fibonacci paper's comparison method, which it credits to Elmaghraby and Ramachandra.

The paper says only that allocations move in steps of 0.25, so this is a reconstruction: take the best single step, and
when none helps, the best pair of steps.
"""

from collections.abc import Iterable
from itertools import combinations

import numpy as np

from ..plan import Plan
from ..request import Request
from .problem import Problem
from .trace import Round, SearchTrace

Move = tuple[tuple[int, float], ...]


def grid(request: Request, *, step: float = 0.25) -> Plan:
    problem = Problem(request.project, request.engine.response(request.project))
    x = problem.start(request.start)
    x = problem.lower + np.floor((x - problem.lower) / step + 1e-9) * step
    cost = problem.value(x)
    singles = [(int(activity), sign * step) for activity in np.flatnonzero(problem.curves.real) for sign in (1, -1)]
    rounds: list[Round] = []
    while not request.out_of_time:
        pairs = (pair for pair in combinations(singles, 2) if pair[0][0] != pair[1][0])
        better = _best(request, problem, x, cost, zip(singles)) or _best(request, problem, x, cost, pairs)
        if better is None:
            break
        rounds.append(Round(tuple(x.tolist()), cost))
        x, cost = better
    converged = not request.out_of_time
    message = f"Stopped: no step of {step:g} makes it better." if converged else "Stopped at the time limit."
    trace = SearchTrace(request.project.ids, tuple(rounds), tuple(x.tolist()), cost)
    simulated = not problem.response.exact
    return request.answer(
        x, cost, message, converged=converged, evaluations=problem.evaluations, trace=trace, simulated=simulated
    )


def _best(
    request: Request, problem: Problem, x: np.ndarray, cost: float, moves: Iterable[Move]
) -> tuple[np.ndarray, float] | None:
    """The feasible move that lowers the cost most, if any does."""
    best = None
    for move in moves:
        if request.out_of_time:
            break
        there = x.copy()
        for activity, change in move:
            there[activity] += change
        inside = problem.curves.within(there, problem.total)
        if np.abs(inside - there).max() < 1e-9 and (value := problem.value(inside)) < cost - 1e-12 * abs(cost):
            best, cost = (inside, value), value
    return best

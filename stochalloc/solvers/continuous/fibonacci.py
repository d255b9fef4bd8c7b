"""Afshar Nadjafi and Kolyaei, "A Multi Objective Fibonacci Search Based Algorithm for Resource Allocation in PERT
Networks", section 5.

Each round probes every activity up and down, takes the steepest descent, and searches along that one activity. Because
it moves one activity at a time, it can stall short of the optimum on a kink, or once the total resource is spent.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import takewhile

import numpy as np

from ..plan import Plan
from ..request import Request
from .problem import Problem, moved
from .trace import Bracket, Probe, Round, SearchTrace


def fibonacci(request: Request, *, probe: float = 0.05, width: float = 0.01, min_gain: float = 0.005) -> Plan:
    """`probe` is the paper's delta; `width` ends a line search and `min_gain` the whole search (its epsilons)."""
    ids = request.project.ids
    problem = Problem(request.project, request.engine.response(request.project))
    x = problem.start(request.start)
    cost = problem.value(x)
    rounds: list[Round] = []
    converged, message = False, "Stopped at the time limit."
    while True:
        probes = tuple(takewhile(lambda _: not request.out_of_time, _probes(problem, ids, x, cost, probe)))
        if request.out_of_time:
            break
        best = min((p for p in probes if p.allowed), key=lambda p: p.change, default=None)
        if best is None or best.change >= 0:
            rounds.append(Round(tuple(x.tolist()), cost, probes))
            converged, message = True, "Stopped: no single activity can move without making it worse."
            break
        activity = ids.index(best.activity)
        lowest, highest = (ends[activity] for ends in problem.room(x))
        low, high = (x[activity], highest) if best.step > 0 else (lowest, x[activity])
        brackets = _golden_section(partial(_cost_with, problem, x, activity), low, high, width)
        rounds.append(Round(tuple(x.tolist()), cost, probes, best.activity, brackets))
        amount, new_cost = brackets[-1].best
        gain = cost - new_cost
        if gain > 0:
            x, cost = moved(x, activity, amount), new_cost
        if gain < min_gain:
            converged, message = True, f"Stopped: the last round gained less than {min_gain:g}."
            break
    trace = SearchTrace(ids, tuple(rounds), tuple(x.tolist()), cost)
    simulated = not problem.response.exact
    return request.answer(
        x, cost, message, converged=converged, evaluations=problem.evaluations, trace=trace, simulated=simulated
    )


def _probes(problem: Problem, ids: tuple[str, ...], x: np.ndarray, cost: float, size: float) -> Iterator[Probe]:
    """Section 5.2. Like the paper's Table 2, this also probes past a bound, but no move can follow from that."""
    lowest, highest = problem.room(x)
    for activity in np.flatnonzero(problem.curves.real).tolist():
        for step, room in ((size, highest[activity] - x[activity]), (-size, x[activity] - lowest[activity])):
            there = moved(x, activity, x[activity] + step)
            if room < size and not problem.defined_at(there):
                there[activity] = highest[activity] if step > 0 else lowest[activity]
            probed = problem.value(there)
            yield Probe(ids[activity], step, probed, probed - cost, allowed=bool(room > size / 5))


def _golden_section(cost_at: Callable[[float], float], low: float, high: float, width: float) -> tuple[Bracket, ...]:
    """Section 5.4, with the paper's three-digit ratios, so that both inner points are evaluated each time."""
    brackets = []
    while True:
        left, right = low + 0.382 * (high - low), low + 0.618 * (high - low)
        brackets.append(bracket := Bracket(float(low), float(high), left, cost_at(left), right, cost_at(right)))
        if high - low < width or not low < left < right < high:
            return tuple(brackets)
        low, high = (low, right) if bracket.left_cost < bracket.right_cost else (left, high)


def _cost_with(problem: Problem, x: np.ndarray, activity: int, amount: float) -> float:
    return problem.value(moved(x, activity, amount))

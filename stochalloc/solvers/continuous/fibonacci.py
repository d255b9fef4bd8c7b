"""Afshar Nadjafi and Kolyaei, "A Multi Objective Fibonacci Search Based Algorithm for Resource Allocation in PERT
Networks", section 5.

Each round probes every activity up and down, takes the steepest descent, and searches along that one activity. Because
it moves one activity at a time, it can stall short of the optimum on a kink, or once the total resource is spent.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..plan import Plan
from ..request import Request
from .choosing import start_of
from .landscape import Landscape, check_applies, moved
from .trace import Bracket, Probe, Round, SearchTrace


def fibonacci(
    request: Request,
    *,
    probe: float | None = None,
    width: float | None = None,
    min_gain: float | None = None,
    rounds: float = np.inf,
) -> Plan:
    """`probe` is the paper's delta; `width` ends a line search, and `min_gain` the whole search (its epsilons).

    It is cut short after so many `rounds`.
    """
    check_applies(request)
    landscape = Landscape(request)
    x = start_of(request)
    probe = probe or 0.05 * landscape.resource_unit
    width = width or 0.01 * landscape.resource_unit
    min_gain = min_gain or 0.005 * landscape.cost_unit(x)
    return search(request, landscape, x, probe, width, min_gain, rounds)


def search(
    request: Request,
    landscape: Landscape,
    x: np.ndarray,
    probe: float,
    width: float,
    min_gain: float,
    most_rounds: float = np.inf,
) -> Plan:
    ids = request.project.ids
    cost = landscape.value(x)
    rounds: list[Round] = []
    reason = None
    while reason is None and len(rounds) < most_rounds:
        # Section 5.2: which activity, moved which way, lowers the cost most?
        probes = _probes(request, landscape, x, cost, probe)
        if request.out_of_time:
            break
        best = min((p for p in probes if p.allowed), key=lambda p: p.change, default=None)
        if best is None or best.change >= 0:
            rounds.append(Round(tuple(x.tolist()), cost, probes))
            reason = "no single activity can move without making it worse"
            break

        # Section 5.4: search between its present amount and its bound.
        activity = ids.index(best.activity)
        lowest, highest = landscape.room(x)
        bound = highest[activity] if best.step > 0 else lowest[activity]
        low, high = sorted([x[activity], bound])
        brackets = _golden_section(request, partial(_cost_with, landscape, x, activity), low, high, width)
        rounds.append(Round(tuple(x.tolist()), cost, probes, best.activity, brackets))

        amount, new_cost = brackets[-1].best
        gain = cost - new_cost
        if gain > 0:
            x = moved(x, activity, amount)
            cost = new_cost
        if gain < min_gain and not request.out_of_time:
            reason = f"the last round gained less than {min_gain:.3g}"

    limit = "limit on rounds" if len(rounds) >= most_rounds else "time limit"
    return request.answer(
        x,
        cost,
        f"Stopped: {reason}." if reason else f"Stopped at the {limit}.",
        converged=reason is not None,
        evaluations=landscape.evaluations,
        trace=SearchTrace(ids, tuple(rounds), tuple(x.tolist()), cost),
        simulated=not landscape.exact,
    )


def _probes(request: Request, landscape: Landscape, x: np.ndarray, cost: float, size: float) -> tuple[Probe, ...]:
    """Like the paper's Table 2, this also probes past a bound, but no move can follow from that."""
    lowest, highest = landscape.room(x)
    probes = []
    for activity in np.flatnonzero(landscape.curves.real).tolist():
        if request.out_of_time:
            break
        for step, bound in ((size, highest[activity]), (-size, lowest[activity])):
            room = abs(bound - x[activity])
            there = moved(x, activity, x[activity] + step)
            if room < size and not landscape.is_defined_at(there):
                there[activity] = bound
            probed = landscape.value(there)
            probes.append(Probe(request.project.ids[activity], step, probed, probed - cost, bool(room > size / 5)))
    return tuple(probes)


def _golden_section(
    request: Request, cost_at: Callable[[float], float], low: float, high: float, width: float
) -> tuple[Bracket, ...]:
    """With the paper's three-digit ratios, so that both inner points are evaluated each time."""
    brackets = []
    while True:
        left = low + 0.382 * (high - low)
        right = low + 0.618 * (high - low)
        bracket = Bracket(float(low), float(high), left, cost_at(left), right, cost_at(right))
        brackets.append(bracket)
        if high - low < width or not low < left < right < high or request.out_of_time:
            return tuple(brackets)
        if bracket.left_cost < bracket.right_cost:
            high = right
        else:
            low = left


def _cost_with(landscape: Landscape, x: np.ndarray, activity: int, amount: float) -> float:
    return landscape.value(moved(x, activity, amount))

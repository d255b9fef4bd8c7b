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

PROBE = 0.05
WIDTH = 0.01
MIN_GAIN = 0.005


def fibonacci(
    request: Request, *, probe: float | None = None, width: float | None = None, min_gain: float | None = None
) -> Plan:
    """`probe` is the paper's delta; `width` ends a line search, and `min_gain` the whole search (its epsilons)."""
    check_applies(request)
    landscape = Landscape(request)
    x = start_of(request, landscape.resource_unit)
    probe = probe or PROBE * landscape.resource_unit
    width = width or WIDTH * landscape.resource_unit
    min_gain = min_gain or MIN_GAIN * landscape.cost_unit(x)
    return search(request, landscape, x, probe, width, min_gain)


def search(request: Request, landscape: Landscape, x: np.ndarray, probe: float, width: float, min_gain: float) -> Plan:
    ids = request.project.ids
    real = np.flatnonzero(landscape.curves.real).tolist()
    cost = landscape.value(x)
    rounds: list[Round] = []
    reason = None
    while reason is None:
        # Section 5.2: which activity, moved which way, lowers the cost most?
        probes = probes_of(request, landscape, x, cost, probe, real)
        if request.out_of_time:
            break
        best = steepest(probes)
        if best is None:
            rounds.append(Round(tuple(x.tolist()), cost, probes))
            reason = "no single activity can move without making it worse"
            break

        # Section 5.4: search between its present amount and its bound.
        brackets = line_search(request, landscape, x, best, width)
        rounds.append(Round(tuple(x.tolist()), cost, probes, best.activity, brackets))

        amount, new_cost = brackets[-1].best
        gain = cost - new_cost
        if gain > 0:
            x = moved(x, ids.index(best.activity), amount)
            cost = new_cost
        if gain < min_gain and not request.out_of_time:
            reason = f"the last round gained less than {min_gain:.3g}"

    return request.answer(
        x,
        cost,
        f"Stopped: {reason}." if reason else "Stopped at the time limit.",
        converged=reason is not None,
        evaluations=landscape.evaluations,
        trace=SearchTrace(ids, tuple(rounds), tuple(x.tolist()), cost),
        simulated=not landscape.exact,
    )


def probes_of(
    request: Request, landscape: Landscape, x: np.ndarray, cost: float, size: float, activities: list[int]
) -> tuple[Probe, ...]:
    """Like the paper's Table 2, this also probes past a bound, but no move can follow from that."""
    lowest, highest = landscape.room(x)
    probes = []
    for activity in activities:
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


def steepest(probes: tuple[Probe, ...]) -> Probe | None:
    """The allowed probe that lowers the cost most, if any does."""
    downhill = [probe for probe in probes if probe.allowed and probe.change < 0]
    return min(downhill, key=lambda probe: probe.change, default=None)


def line_search(
    request: Request, landscape: Landscape, x: np.ndarray, probe: Probe, width: float
) -> tuple[Bracket, ...]:
    activity = request.project.ids.index(probe.activity)
    lowest, highest = landscape.room(x)
    bound = highest[activity] if probe.step > 0 else lowest[activity]
    low, high = sorted([x[activity], bound])
    return _golden_section(request, partial(_cost_with, landscape, x, activity), low, high, width)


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

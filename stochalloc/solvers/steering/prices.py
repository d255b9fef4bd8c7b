"""Policies for a constant price of time. They do not look at the clock, so each takes one sweep.

A policy's direct cost + p E[T] is a straight line in the price p, and V_p(start) is the lowest of those lines. Sweeping
p therefore traces the adaptive Pareto front. It also solves the paper's objective, which charges c max(0, E[T] - d):
that is the greatest V_(h + p)(start) - p d for p from 0 to c, where h is the indirect cost.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ...model.progress import stage
from ...model.values import meets
from ..request import Request
from .dynamics import TIME, Dynamics
from .refusals import steerable_chain
from .stepping import between
from .values import SteadyValues

_TIE_BREAK = 1e-9  # the weight that each end of the front gives to the other criterion
_PRICE_ACCURACY = 1e-11
_NEGLIGIBLE = 1e-8  # of a cost
_MARGIN = 1e-6  # of the difference between two means, by which a switch aims early


class Priced(NamedTuple):
    """The best policy at a price."""

    price: float
    direct_cost: float
    mean: float

    def cost(self, price: float) -> float:
        return self.direct_cost + price * self.mean


class OfMean(NamedTuple):
    """A policy, the least value of the objective, and by how much the policy may exceed it."""

    values: SteadyValues
    objective: float
    gap: float
    prices: int


def priced(dynamics: Dynamics, price: float) -> Priced:
    cost, time = dynamics.still_to_come(dynamics.steady(price))
    return Priced(price, float(cost[0]), float(time[0]))


def front_of(request: Request, points: int) -> list[Priced]:
    """From the cheapest policy to the quickest. The longest chord is split at the price that is its slope."""
    dynamics = Dynamics(request.project, steerable_chain(request.project, request.engine, any_objective=True))
    typical = (dynamics.dearest or 1.0) / (max(dynamics.model.path_range) or 1.0)
    cheapest = priced(dynamics, typical * _TIE_BREAK)
    quickest = priced(dynamics, typical / _TIE_BREAK)
    if meets(cheapest.mean, quickest.mean) or meets(quickest.direct_cost, cheapest.direct_cost):
        return [cheapest]

    def length(chord: tuple[Priced, Priced]) -> float:
        slow, fast = chord
        across = (fast.direct_cost - slow.direct_cost) / (quickest.direct_cost - cheapest.direct_cost)
        return float(np.hypot(across, (slow.mean - fast.mean) / (cheapest.mean - quickest.mean)))

    found = [cheapest, quickest]
    chords = [(cheapest, quickest)]
    while chords and len(found) < points:
        chords.sort(key=length)
        slow, fast = chords.pop()
        price = (fast.direct_cost - slow.direct_cost) / (slow.mean - fast.mean)
        with stage("Tracing the Pareto front", len(found) / points):
            middle = priced(dynamics, price)
        if middle.cost(price) < slow.cost(price) * (1 - 1e-11):  # otherwise the front is straight here
            found.append(middle)
            chords += [(slow, middle), (middle, fast)]
    return sorted(found)


def lateness_of_mean(dynamics: Dynamics) -> OfMean:
    """The best price is 0, or c, or the one at which the mean is the due date."""
    project = dynamics.project
    due_date = project.due_date or 0.0
    indirect = dynamics.prices.time
    tried: dict[float, Priced] = {}

    def lateness(extra: float) -> float:
        if extra not in tried:
            tried[extra] = priced(dynamics, indirect + extra)
        return tried[extra].mean - due_date

    def dual(extra: float) -> float:
        return extra * lateness(extra) + tried[extra].cost(indirect)

    def at_price(extra: float) -> OfMean:
        return OfMean(SteadyValues(dynamics.steady(indirect + extra)), dual(extra), 0.0, len(tried))

    most = dynamics.prices.lateness
    if most < 0:  # a reward above the lateness cost makes the objective the lesser of two lines
        return at_price(min(0.0, most, key=dual))
    if lateness(0.0) <= 0:
        return at_price(0.0)
    if lateness(most) >= 0:
        return at_price(most)

    least = _NEGLIGIBLE * tried[most].cost(indirect) / tried[0.0].mean  # a price below this changes nothing
    brentq(lateness, 0.0, most, xtol=_PRICE_ACCURACY * least or 1e-300, rtol=_PRICE_ACCURACY, maxiter=2000)
    high = min(extra for extra in tried if lateness(extra) <= 0)
    low = max(extra for extra in tried if lateness(extra) > 0)
    values, mean = _just_on_time(dynamics, tried[low], tried[high], high)
    gap = high * (due_date - mean)
    if values.horizon:  # the slow policy is the best at a slightly lower price
        gap += abs(high - low) * tried[low].mean
    return OfMean(values, max(dual(low), dual(high)), gap, len(tried))


def _just_on_time(dynamics: Dynamics, slow: Priced, fast: Priced, extra: float) -> tuple[SteadyValues, float]:
    """A policy whose mean is the due date, and the least that this mean can be.

    The mean can jump as the price passes a point, as it does with linear crashing. The policies on both sides are then
    equally good, and so is following the fast one up to some time and the slow one after it.
    """
    due_date = dynamics.project.due_date or 0.0
    first = dynamics.steady(fast.price)
    margin = _MARGIN * (slow.mean - fast.mean)
    spare = due_date - fast.mean
    if spare <= 2 * margin or extra * spare <= _NEGLIGIBLE * fast.cost(fast.price):
        return SteadyValues(first), fast.mean

    late = dynamics.steady(slow.price)
    _, time_left = dynamics.still_to_come(late)

    def excess(entries: np.ndarray) -> float:
        """Of the mean over its aim, with a switch now."""
        return float(entries[TIME] + entries[: len(late)] @ time_left) - (due_date - margin)

    points = dynamics.follow(lambda _: first, dynamics.at_start(), 0.0, np.inf, _MARGIN / 100)
    before = next(points)
    for after in points:
        if excess(after.value) <= 0:
            break
        before = after
    switch = brentq(lambda time: excess(between(before, after, time)), before.time, after.time, xtol=1e-12 * after.time)
    return SteadyValues(late, first, switch), due_date - 2 * margin

"""Earned value and earned schedule. The baseline is the early-start schedule, with each cost spread evenly."""

from typing import NamedTuple

import numpy as np

from ...model.kinds import Model
from ...model.under_way.status import parts_by
from ...model.values import TOLERANCE

Array = np.ndarray


class EarnedValue(NamedTuple):
    """A ratio whose divisor is zero, or for which no actual cost is given, is None."""

    planned_value: float
    earned_value: float
    actual_cost: float | None
    earned_schedule: float
    spi: float | None  # earned value over planned value
    cpi: float | None  # earned value over actual cost
    spi_t: float | None  # earned schedule over the time that has passed
    cost_by_cpi: float | None  # the usual forecasts: the baseline's figure over an index
    length_by_spi: float | None
    length_by_spi_t: float | None


EARNED_VALUE_LABELS = (
    *("Planned value", "Earned value", "Actual cost", "Earned schedule", "SPI", "CPI", "SPI(t)"),
    *("Final cost by CPI", "Length by SPI", "Length by SPI(t)"),
)


class CostBaseline:
    def __init__(self, model: Model) -> None:
        planned = model.baseline
        x = planned.as_entered()
        durations = planned.planned_durations(x)
        self.costs = planned.direct_costs(x)
        self._starts = planned.precedence.early_starts(durations)
        self._finishes = planned.precedence.early_finishes(durations)
        self.length = float(self._finishes.max())
        self.budget = float(self.costs.sum())

    def planned_value(self, time: float) -> float:
        return float(self.costs @ parts_by(time, self._starts, self._finishes))

    def earned_schedule(self, value: float) -> float:
        """The first time at which the planned value reaches this one."""
        times = np.unique([0, *self._starts, *self._finishes])
        first, last = 0, len(times) - 1
        value = min(value, self.budget)
        while last - first > 1:
            middle = (first + last) // 2
            has_reached = self.planned_value(times[middle]) >= value - TOLERANCE * self.budget
            first, last = (first, middle) if has_reached else (middle, last)
        before = self.planned_value(times[first])
        halfway = self.planned_value((times[first] + times[last]) / 2)  # since a cost may fall due all at once
        if before >= value:
            return float(times[first])
        share = min((value - before) / (2 * (halfway - before)), 1) if halfway > before else 1.0
        return float(times[first] + share * (times[last] - times[first]))

    def at(self, time: float, shares_done: Array, actual_costs: Array) -> EarnedValue:
        """Work whose actual cost is not given counts for what it has earned."""
        planned = self.planned_value(time)
        earned = float(self.costs @ shares_done)
        is_unknown = np.isnan(actual_costs)
        spent = None if is_unknown.all() else float(np.where(is_unknown, self.costs * shares_done, actual_costs).sum())
        earned_time = self.earned_schedule(earned)
        spi, cpi, spi_t = _ratio(earned, planned), _ratio(earned, spent), _ratio(earned_time, time)
        forecasts = _ratio(self.budget, cpi), _ratio(self.length, spi), _ratio(self.length, spi_t)
        return EarnedValue(planned, earned, spent, earned_time, spi, cpi, spi_t, *forecasts)


def earned_value(model: Model) -> EarnedValue | None:
    """At the status date, if there is one."""
    status = model.status
    return status and CostBaseline(model).at(status.time, status.shares_done, status.costs)


def _ratio(above: float, below: float | None) -> float | None:
    return above / below if below else None

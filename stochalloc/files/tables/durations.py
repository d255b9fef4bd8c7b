"""An activity's duration and cost from its row: a law, a line from normal to crashed, or formulas in x."""

import math
import re
from collections.abc import Mapping
from typing import Any

from ...model.errors import FileError, brief
from ...model.law_syntax import FIXED, law, named_law
from ...model.laws import Beta, Law, Lognormal, Normal, OneNumber
from ...model.values import rounded, written
from .cells import flag
from .percentiles import beta_through, lognormal_through
from .quantities import Quantities, estimates_in
from .records import Record
from .vocabulary import CRASH_COSTS, CRASH_TIMES, PERCENTILES, THREE_POINTS, family_in, plain

_NO_TIME = ("-", "–", "—", "dummy", "milestone")
_USUAL_PERCENTILES = dict(zip(PERCENTILES, (10, 50, 90)))


class Durations:
    """Reads the times and costs of one table, and collects in `notes` what it has assumed."""

    def __init__(self, read: Quantities, percentiles: Mapping[str, int], has_costs: bool) -> None:
        self._read = read
        self._percentiles = _USUAL_PERCENTILES | dict(percentiles)
        self._has_costs = has_costs
        self.notes: dict[str, None] = {}

    def law(self, record: Record) -> Law:
        """Estimates go before one number; a row that has only the middle one keeps it as one number."""
        if record["optimistic"] or record["pessimistic"]:
            roles = [role for role in THREE_POINTS if role in record.cells]
            if family_in(record["family"]) == "uniform":
                roles = ["optimistic", "pessimistic"]
            estimates = [record.read(role, self._time) for role in roles]
            family = self._family(record, "uniform" if len(roles) == 2 else "pert triangular uniform")
            with record.at(roles[1]):
                return self._between(estimates, family)
        if record["low_percentile"] or record["high_percentile"]:
            self._family(record, "")
            return self._through_percentiles(record)
        role = next((role for role in ("most_likely", "median") if role in record.cells), "duration")
        if not record[role] and plain(record["id"]) in ("start", "begin", "end", "finish"):
            self._note("A start or an end without a duration is a milestone.")
            return law(0)
        found = record.read(role, lambda cell: self._written(cell, record))
        deviation = self._deviation(record)
        if not isinstance(found, OneNumber):
            return found
        if deviation is None:
            family = self._family(record, "exponential constant")
            return law(f"{family}({found.mean()!r})") if family else found
        family = self._family(record, "normal lognormal pert" if deviation else "normal lognormal pert constant")
        with record.at("variance" if record["variance"] else "standard_deviation"):
            return self._with_spread(found.mean(), deviation, family)

    def fields(self, record: Record) -> dict[str, Any]:
        """The arguments of a continuous `Activity`."""
        fields: dict[str, Any] = {role: record[role] for role in ("mean_duration", "cost") if record[role]}
        for role in ("min_duration", "phases", "lower", "upper"):
            if record[role]:
                fields[role] = record.read(role, self._read.time if role == "min_duration" else self._read.number)
        is_held = bool(record["crashable"]) and not record.read("crashable", flag)
        if is_held:
            fields["upper"] = fields.get("lower", 1)
        if record["mean_duration"] and not record["duration"]:
            return fields
        work = self.law(record)
        if record.cells.keys() & set(CRASH_TIMES):
            return fields | self._crashing(record, work) | ({"upper": 1} if is_held else {})
        if self._has_costs:
            return fields | self._priced(record, work)
        return fields | {"work": work}

    def _note(self, text: str) -> None:
        self.notes[text] = None

    def _time(self, cell: str) -> float:
        if cell.lower() not in _NO_TIME:
            return self._read.time(cell)
        self._note(f"A duration of {brief(cell)} is taken as zero.")
        return 0.0

    def _family(self, record: Record, possible: str) -> str:
        """The kind of law that the row names, if any, which must suit the numbers that it gives."""
        family = family_in(record["family"])
        if record["family"] and family not in possible.split():
            with record.at("family"):
                raise FileError(f"the row's numbers do not describe a law of the kind {brief(record['family'])}.")
        return family

    def _written(self, cell: str, record: Record) -> Law:
        if estimates := estimates_in(cell):
            family = self._family(record, "uniform" if len(estimates) == 2 else "pert triangular")
            return self._between(list(map(self._time, estimates)), family)
        if "(" not in cell:
            return law(self._time(cell))
        self._read.check_unitless(cell)
        found = law(cell.replace(",", ".").replace(";", ",") if ";" in cell else cell)
        if isinstance(found, Normal):
            self._note("In normal(mean, sd), the second number is the standard deviation, and not the variance.")
            if found.share_cut > 1e-3:
                self._note("A normal law is cut off at zero and at twice its mean, so a wide one loses some variance.")
        return found

    def _between(self, estimates: list[float], family: str) -> Law:
        if len(estimates) == 2:
            self._note("A least and a greatest duration give a uniform law.")
            return named_law("uniform", estimates)
        if not family:
            self._note("The three estimates give each activity a pert law.")
        return named_law(family or "pert", estimates)

    def _deviation(self, record: Record) -> float | None:
        variance = record.optional("variance", self._read.number)
        if variance is None:
            return record.optional("standard_deviation", self._read.time)
        with record.at("variance"):
            self._read.check_unitless(record["variance"])
        return math.sqrt(variance)

    def _with_spread(self, mean: float, deviation: float, family: str) -> Law:
        """The symmetric pert shape, beta(4, 4), spans exactly six standard deviations."""
        if family == "lognormal" and deviation:
            return Lognormal(mean, deviation)
        self._note("A mean and its spread give a symmetric beta law, or a lognormal one if that would go below zero.")
        if deviation == 0:
            return law(f"constant({mean!r})")
        if mean < 3 * deviation:
            return Lognormal(mean, deviation)
        return Beta(4, 4, rounded(mean - 3 * deviation, 14), rounded(mean + 3 * deviation, 14))

    def _through_percentiles(self, record: Record) -> Law:
        roles = [role for role in PERCENTILES if record[role]]
        times = [record.read(role, self._time) for role in roles]
        chances = tuple(self._percentiles[role] / 100 for role in roles)
        names = [f"P{self._percentiles[role]}" for role in roles]
        with record.at(roles[-1]):
            if len(times) < 2 or times != sorted(times) or list(chances) != sorted(set(chances)):
                raise FileError(f"a law needs two or three percentiles that ascend, not {', '.join(names)} = {times}.")
            if times[0] == times[-1]:
                return law(f"constant({times[0]!r})")
            self._note(f"Each law is fitted through the percentiles {', '.join(names)}.")
            if len(times) == 3 and (fitted := beta_through(chances, times)):
                return fitted
            if len(times) == 3:
                self._note(f"Where those are too lopsided for a beta law, a lognormal one leaves out {names[1]}.")
            return lognormal_through(chances, times)

    def _normal_cost(self, record: Record, duration: float) -> float | None:
        rate = record.optional("cost_per_unit", self._read.money)
        if rate is None:
            return record.optional("normal_cost", self._read.money)
        self._note("An activity's normal cost is its cost per unit of time, times its duration.")
        return rounded(rate * duration, 14)

    def _priced(self, record: Record, work: Law) -> dict[str, Any]:
        cost = self._normal_cost(record, work.mean()) or 0.0
        self._note(
            "The table's costs are those at x = 1. With x times the resource, an activity costs x times as much."
        )
        if work.mean() == 0:
            return _fixed(0, cost)
        if cost == 0:
            self._note("An activity without a cost cannot be sped up, since that would be free.")
            return {"work": work, "cost": 0, "upper": 1}
        return {"work": work, "cost": f"{written(cost)}*x"}

    def _crashing(self, record: Record, work: Law) -> dict[str, Any]:
        normal = work.mean()
        saved = self._time_saved(record, normal)
        self._note("x = 1 is the normal pace and x = 2 fully crashed, with mean duration and cost linear between.")
        base = self._normal_cost(record, normal)
        if not self._has_costs:
            self._note("The table has no costs, so each activity costs its normal duration, and twice that crashed.")
            base = normal
        spread = {} if isinstance(work, OneNumber) or not normal else {"uncertainty": _factor_of(work)}
        if saved == 0:
            return _fixed(normal, base or 0.0) | spread
        extra = self._extra_cost(record, base, saved)
        start, less, cost, more = (written(rounded(value, 14)) for value in (normal, saved, base or 0, extra))
        line = {"mean_duration": f"{start} - {less}*(x - 1)", "cost": f"{cost} + {more}*(x - 1)"}
        return line | {"lower": 1, "upper": 2} | spread

    def _time_saved(self, record: Record, normal: float) -> float:
        if re.match(r"(?i)(can ?not|can't|not|no)\b", record["crash_duration"]):
            record.cells["crash_duration"] = ""
        crashed = record.optional("crash_duration", self._read.time)
        if crashed is None:
            role = "crash_by"
            saved = record.optional(role, self._read.time) or 0.0
        else:
            role = "crash_duration"
            saved = normal - crashed
        if abs(saved) < 1e-12 * normal:
            return 0.0
        with record.at(role):
            if not 0 <= saved <= normal:
                raise FileError(f"crashing must shorten the normal duration of {normal:g}, and not below zero.")
        return saved

    def _extra_cost(self, record: Record, base: float | None, saved: float) -> float:
        whole, extra, slope = (record.optional(role, self._read.money) for role in CRASH_COSTS)
        if slope is not None:
            return saved * slope
        if extra is not None:
            return extra
        role = next((role for role in CRASH_COSTS if role in record.cells), None)
        if role is None:
            self._note("No cost of crashing is given, so a fully crashed activity costs twice its normal cost.")
            return base or 0.0
        with record.at(role):
            if whole is None:
                raise FileError("the activity can be crashed, but has no cost for that.")
            if base is None or whole < base:
                raise FileError(
                    "a crash cost is the whole cost when crashed, so it needs a normal cost that is no larger. "
                    "If it is the cost of each unit of time saved, give the column the role crash_cost_per_unit; "
                    "if it comes on top of the normal cost, the role extra_cost."
                )
        return whole - base


def _fixed(duration: float, cost: float) -> dict[str, Any]:
    if duration == 0 and cost == 0:
        return {"work": 0}
    return {"mean_duration": duration, "cost": cost, "lower": 1, "upper": 1}


def _factor_of(work: Law) -> Law:
    """The law over its own mean, so that it keeps its shape as the activity is crashed."""
    return work.scaled(1 / work.mean()) if work.var() else FIXED

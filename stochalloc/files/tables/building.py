"""From records to activities. An error carries the row and the role of the cell that caused it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from ...model import limits
from ...model.activity import Activity, Level
from ...model.errors import FileError, StochallocError, TooLargeError, brief, located
from ...model.law_syntax import law
from ...model.laws import Discrete, Law
from ...model.progress import report
from ...model.project import Project
from ...model.values import rounded, written
from .quantities import Quantities
from .records import Record
from .references import References, is_nothing, unsupported_link
from .vocabulary import CRASH, LINKS, THREE_POINTS, TIMES, plain

T = TypeVar("T")

_NUMBERS = ("normal_cost", "crash_cost", "crash_cost_per_unit", "resource", "probability", "phases", "lower", "upper")
_ROLE_OF_FIELD = {"work": "duration", "levels": "resource", "arc": "to"}


class Builder:
    def __init__(
        self, records: Sequence[Record], decimal: str | None = None, days_per_week: float = 5, continental: bool = False
    ) -> None:
        if not records:
            raise FileError("there are no rows of activities.")
        self._roles = records[0].cells.keys()
        numbers, times = (
            [record[role] for record in records for role in roles if record[role]] for roles in (_NUMBERS, TIMES)
        )
        self._read = Quantities(numbers, times, decimal, days_per_week, continental)
        self._groups = self._grouped(records)
        if len(self._groups) > limits.ACTIVITIES:
            raise TooLargeError(f"the table has {len(self._groups):,} activities; the limit is {limits.ACTIVITIES:,}.")
        self._known = References({name: group[0]["name"] for name, group in self._groups.items()})

    def project(self, **settings: Any) -> Project:
        before = self._predecessors()
        try:
            return Project(
                [self._activity(name, group, before[name]) for name, group in self._groups.items()], **settings
            )
        except StochallocError as error:
            if error.row is None and error.activity in self._groups:
                error.row, error.field = (
                    self._groups[error.activity][0].row,
                    _ROLE_OF_FIELD.get(error.field or "", error.field),
                )
                error.args = (f"row {error.row}: {error}",)
            raise

    def notes(self) -> list[str]:
        """What was assumed; complete once the project is built."""
        notes = list(self._read.notes)
        if text := self._known.run_together:
            notes.append(f"{brief(text)} and the like are read as several ids run together.")
        if self._roles & {"crash_duration", "crash_by"}:
            notes.append(
                "x = 1 is the normal pace and x = 2 fully crashed, with mean duration and cost linear between."
            )
        if self._roles & {"lower", "upper"}:
            notes.append("Lower and upper are bounds on the resource x, not estimates of the duration.")
        if "most_likely" in self._roles:
            notes.append("The three estimates give each activity a pert law.")
        elif (
            any("(" not in group[0]["duration"] for group in self._groups.values()) and "probability" not in self._roles
        ):
            notes.append("A duration given as a number is the mean of an exponential law.")
        return notes

    def _grouped(self, records: Sequence[Record]) -> dict[str, list[Record]]:
        """The rows of each activity: one, or with resource levels one for each."""
        groups: dict[str, list[Record]] = {}
        name, by_level = "", "resource" in self._roles
        for record in records:
            with _at(record, "id"):
                if record["id"] or record["from"]:
                    name = record["id"] or f"{record['from']}-{record['to']}"
                elif not (by_level and name):
                    raise FileError("the id is missing.")
                if name in groups and not by_level:
                    if record["id"]:
                        raise FileError(f"duplicate id {brief(name)}, already in row {groups[name][0].row}.")
                    name += f" (row {record.row})"
            groups.setdefault(name, []).append(record)
        return groups

    def _predecessors(self) -> dict[str, list[str]]:
        before, links = defaultdict(list), 0
        for name, group in self._groups.items():
            for record in group:
                self._cell(record, "lag", _no_lag)
                self._cell(record, "link_type", _finish_to_start)
            for role in LINKS:
                others = self._shared(group, role, lambda cell: dict.fromkeys(self._known(cell))) or {}
                if (links := links + len(others)) > limits.LINKS:
                    raise TooLargeError(f"the table has more than {limits.LINKS:,} links.")
                for other in others:
                    before[name if role == "predecessors" else other].append(other if role == "predecessors" else name)
        return before

    def _activity(self, name: str, group: list[Record], predecessors: list[str]) -> Activity:
        report("Reading the activities")
        record = group[0]
        fields: dict[str, Any] = {"name": record["name"]}
        if "from" in self._roles:
            for role in ("from", "to"):
                self._cell(record, role, _required)
            fields |= {"arc": (self._shared(group, "from", str), self._shared(group, "to", str))}
            if "probability" in self._roles:
                chance = self._shared(group, "probability", self._read.number)
                fields |= {"probability": 1.0 if chance is None else chance}
        if "resource" in self._roles or "probability" in fields:
            return Activity(name, predecessors, levels=self._levels(group), **fields)
        return Activity(name, predecessors, **fields | self._continuous(record))

    def _levels(self, group: list[Record]) -> list[Level]:
        if "resource" not in self._roles:
            return [Level(0, self._law(group[0]))]
        rows: dict[float, list[Record]] = defaultdict(list)
        by_outcome, amount = "probability" in self._roles and "from" not in self._roles, None
        for record in group:
            if record["resource"] or amount is None or not by_outcome:
                amount = self._cell(record, "resource", self._read.number)
            rows[amount].append(record)
            if len(rows[amount]) > 1 and not by_outcome:
                with _at(record, "resource"):
                    raise FileError(f"level {amount:g} is given twice.")
        if not by_outcome:
            return [Level(amount, self._law(own[0])) for amount, own in rows.items()]
        levels = []
        for amount, own in rows.items():
            outcomes = tuple(
                (self._cell(r, "duration", self._read.time), self._cell(r, "probability", self._read.number))
                for r in own
            )
            with _at(own[0], "probability"), located(place=f"level {amount:g}"):
                levels.append(Level(amount, Discrete(outcomes)))
        return levels

    def _continuous(self, record: Record) -> dict[str, Any]:
        fields: dict[str, Any] = {role: record[role] for role in ("mean_duration", "cost") if record[role]}
        for role in ("min_duration", "phases", "lower", "upper"):
            if record[role]:
                fields[role] = self._cell(
                    record, role, self._read.time if role == "min_duration" else self._read.number
                )
        if self._roles & set(CRASH):
            return fields | self._crashing(record)
        return fields if record["mean_duration"] and not record["duration"] else fields | {"work": self._law(record)}

    def _law(self, record: Record) -> Law:
        if "most_likely" not in self._roles:
            return self._cell(record, "duration", self._read.law)
        estimates = [self._cell(record, role, self._read.time) for role in THREE_POINTS]
        with _at(record, "most_likely"):
            return law(f"pert({', '.join(map(repr, estimates))})")

    def _crashing(self, record: Record) -> dict[str, Any]:
        def optional(role: str, read: Callable[[str], float]) -> float | None:
            return None if record[role] != "0" and is_nothing(record[role]) else self._cell(record, role, read)

        normal, crashed = self._cell(record, "duration", self._read.time), optional("crash_duration", self._read.time)
        saved = optional("crash_by", self._read.time) or 0.0 if crashed is None else normal - crashed
        base, slope, whole = (
            optional(role, self._read.number) for role in ("normal_cost", "crash_cost_per_unit", "crash_cost")
        )
        with _at(record, "crash_by" if crashed is None else "crash_duration"):
            if not 0 <= saved <= normal:
                raise FileError(f"crashing must shorten the normal duration of {normal:g}, and not below zero.")
        if normal == 0:
            return {"work": 0}
        if saved == 0:
            return {"mean_duration": normal, "cost": base or 0, "lower": 1, "upper": 1}
        with _at(record, "crash_cost" if "crash_cost" in self._roles else "crash_cost_per_unit"):
            if slope is None and (whole is None or base is None or whole < base):
                raise FileError(
                    "a crash cost is the whole cost when crashed, so it needs a normal cost that is no larger. "
                    "If it is the cost of each unit of time saved, give the column the role crash_cost_per_unit."
                )
        extra = saved * slope if slope is not None else (whole or 0) - (base or 0)
        start, less, cost, more = (written(rounded(value, 14)) for value in (normal, saved, base or 0, extra))
        return {
            "mean_duration": f"{start} - {less}*(x - 1)",
            "cost": f"{cost} + {more}*(x - 1)",
            "lower": 1,
            "upper": 2,
        }

    def _shared(self, group: list[Record], role: str, read: Callable[[str], T]) -> T | None:
        """A value that an activity's rows give once, or repeat."""
        values = [(record, self._cell(record, role, read)) for record in group if record[role]]
        for record, value in values[1:]:
            if value != values[0][1]:
                with _at(record, role):
                    raise FileError(f"differs from row {values[0][0].row}, which is the same activity.")
        return values[0][1] if values else None

    @staticmethod
    def _cell(record: Record, role: str, read: Callable[[str], T]) -> T:
        with _at(record, role):
            return read(record[role])


def _no_lag(cell: str) -> None:
    if re.search("[1-9]", cell):
        raise unsupported_link(cell)


def _finish_to_start(cell: str) -> None:
    if not is_nothing(cell) and re.sub("finish (to )?start|fs| ", "", plain(cell)):
        raise unsupported_link(cell)


def _required(cell: str) -> None:
    if not cell:
        raise FileError("the cell is empty.")


@contextmanager
def _at(record: Record, role: str) -> Iterator[None]:
    try:
        yield
    except StochallocError as error:
        who = f" (activity {brief(record['id'])})" if record["id"] and role != "id" else ""
        error.row, error.field = record.row, role
        error.args = (f"row {record.row}{who}, {role.replace('_', ' ')}: {error}",)
        raise

"""From records to activities. An error carries the row and the role of the cell that caused it."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from ...model import limits
from ...model.activity import Activity, Level
from ...model.errors import FileError, StochallocError, TooLargeError, brief, located
from ...model.laws import Discrete
from ...model.links import Link
from ...model.needs_syntax import needs_in
from ...model.progress import report
from ...model.project import Project
from ..schedules import outline
from .cells import flag, path_from, range_from
from .durations import Durations
from .linking import Linker
from .progress import ProgressColumns
from .quantities import Quantities, rough_value
from .records import Record, summary_rows
from .timeline import Timeline
from .vocabulary import MONEY, TIMES

T = TypeVar("T")

_NUMBERS = ("resource", "probability", "phases", "lower", "upper", "variance")
_ROLE_OF_FIELD = {"work": "duration", "levels": "resource", "arc": "to"}


class Builder:
    """`percentiles` maps the role of a percentile's column to its level, such as 90. `read` is for known units."""

    def __init__(
        self,
        records: Sequence[Record],
        *,
        decimal: str | None = None,
        days_per_week: float = 5,
        continental: bool = False,
        percentiles: Mapping[str, int] | None = None,
        read: Quantities | None = None,
    ) -> None:
        if not records:
            raise FileError("there are no rows of activities.")
        self._roles = records[0].cells.keys()
        self._summaries = summary_rows(records)
        work = [record for record in records if record.row not in self._summaries]
        numbers = _cells(work, _NUMBERS)
        times = _cells(work, (*TIMES, "remaining"))
        money = _cells(work, MONEY)
        self._read = read or Quantities(
            numbers,
            times,
            [*money, *_cells(work, ["actual_cost"])],
            decimal=decimal,
            days_per_week=days_per_week,
            continental=continental,
        )
        has_costs = any(rough_value(cell) != 0 for cell in money)
        self._durations = Durations(self._read, percentiles or {}, has_costs)
        self._timeline = Timeline(records, self._read, days_per_week)
        self._progress = ProgressColumns(work, self._read, self._timeline)
        self._groups = self._grouped(records)
        if len(self._groups) > limits.ACTIVITIES:
            raise TooLargeError(f"the table has {len(self._groups):,} activities; the limit is {limits.ACTIVITIES:,}.")
        self._linker = Linker(self._groups, self._read)
        self._ignored: Counter[str] = Counter()
        self._readers: dict[str, Callable[[str], Any]] = {
            "uncertainty": range_from,
            "pinned": flag,
            "started": self._read.time,
            "outline": path_from,
            "needs": needs_in,
            "calendar": str,
        }

    def project(self, is_export: bool = False, **settings: Any) -> Project:
        """`is_export` says that the table comes from a scheduling tool."""
        links = self._linker.links()
        try:
            activities = self._activities(links)
            return Project(activities, **self._timeline.settings(is_export) | settings)
        except StochallocError as error:
            if error.row is None and error.activity in self._groups:
                error.row = self._groups[error.activity][0].row
                error.field = _ROLE_OF_FIELD.get(error.field or "", error.field)
                error.args = (f"row {error.row}: {error}",)
            raise

    @property
    def unit(self) -> str | None:
        """The unit of time, if the table names one; known once the project is built."""
        return self._read.unit or None

    def notes(self) -> list[str]:
        """What was assumed; complete once the project is built."""
        notes = [*self._read.notes(), *self._linker.notes(), *self._timeline.notes(), *self._durations.notes]
        if self._summaries:
            rows = ", ".join(map(str, sorted(self._summaries)[:12]))
            if len(self._summaries) > 12:
                rows += ", ..."
            notes.append(f"Summaries (row {rows}) are not work: their links pass to the activities beneath them.")
        notes += [f"Ignored: {count} {what}." for what, count in self._ignored.items()]
        if self._roles & {"lower", "upper"}:
            notes.append("Lower and upper are bounds on the resource x, not estimates of the duration.")
        return notes

    def _grouped(self, records: Sequence[Record]) -> dict[str, list[Record]]:
        """The rows of each activity: one, or one for each of its resource levels or its links."""
        groups: dict[str, list[Record]] = {}
        name = ""
        for record in records:
            is_named = bool(record["id"] or record["from"])
            if is_named:
                name = record["id"] or f"{record['from']}-{record['to']}"
            elif record.row in self._summaries:
                name = record["name"] or f"row {record.row}"
            with record.at("id"):
                if not name:
                    raise FileError(self._lacks_id(record))
                if name in groups and "resource" not in self._roles and not _adds_links(record, groups[name][0]):
                    if not is_named:
                        raise FileError(self._lacks_id(record))
                    if record["id"] and not (record["from"] and re.match("(?i)dummy|-$", name)):
                        raise FileError(f"duplicate id {brief(name)}, already in row {groups[name][0].row}.")
                    name += f" (row {record.row})"
            groups.setdefault(name, []).append(record)
        return groups

    @staticmethod
    def _lacks_id(record: Record) -> str:
        return f"expected two nodes, as in 1-2, not {brief(record['arc'])}." if record["arc"] else "the id is missing."

    def _activities(self, links: dict[str, list[Link]]) -> list[Activity]:
        rows = []
        waiting: list[int] = []  # the levels of this row and of the summaries above it, where they have links
        for name, group in self._groups.items():
            report("Reading the activities")
            record = group[0]
            level = record.level or 0
            waiting = [above for above in waiting if above < level]
            if links[name]:
                waiting.append(level)
            row = outline.Row(name, record["name"], level, links[name])
            if record.row in self._summaries:
                row.name = row.name or name
                row.fields["uncertainty"] = record.read("uncertainty", range_from) if record["uncertainty"] else None
            else:
                row.fields = self._fields(group)
            if record.row not in self._summaries or not self._timeline.gives_durations:
                row.fields["not_before"] = self._timeline.not_before(record, bool(waiting))
            rows.append(row)
        if self._summaries:
            return outline.activities_of(rows, self._ignored)
        return [Activity(row.id, row.links, name=row.name, **row.fields) for row in rows]

    def _fields(self, group: list[Record]) -> dict[str, Any]:
        record = group[0]
        if self._timeline.lacks_duration(record):
            record.cells["duration"] = self._timeline.duration(record)
        fields: dict[str, Any] = {role: record.read(role, read) for role, read in self._readers.items() if record[role]}
        fields |= self._progress.fields(record)
        if "from" in self._roles:
            fields["arc"] = record.read("from", _required), record.read("to", _required)
            for role in ("from", "to"):
                _shared(group, role, str)
            if "probability" in self._roles:
                chance = _shared(group, "probability", self._read.number)
                fields["probability"] = 1.0 if chance is None else chance
        if "resource" in self._roles:
            return fields | {"levels": self._levels(group)}
        if "probability" in fields:
            return fields | {"levels": [Level(0, self._durations.law(record), self._cost([record]))]}
        return self._durations.fields(record) | fields

    def _levels(self, group: list[Record]) -> list[Level]:
        by_outcome = "probability" in self._roles and "from" not in self._roles
        rows: dict[float, list[Record]] = defaultdict(list)
        amount = None
        for record in group:
            if record["resource"] or amount is None or not by_outcome:
                amount = record.read("resource", self._read.number)
            rows[amount].append(record)
            if len(rows[amount]) > 1 and not by_outcome:
                with record.at("resource"):
                    raise FileError(f"level {amount:g} is given twice.")
        if by_outcome:
            return [self._from_outcomes(amount, own) for amount, own in rows.items()]
        return [Level(amount, self._durations.law(own[0]), self._cost(own)) for amount, own in rows.items()]

    def _from_outcomes(self, amount: float, rows: list[Record]) -> Level:
        durations = [record.read("duration", self._read.time) for record in rows]
        chances = [record.read("probability", self._read.number) for record in rows]
        with rows[0].at("probability"), located(place=f"level {amount:g}"):
            return Level(amount, Discrete(tuple(zip(durations, chances))), self._cost(rows))

    def _cost(self, rows: list[Record]) -> float | None:
        """Of a level, which its rows give once or repeat."""
        return _shared(rows, "normal_cost" if "normal_cost" in self._roles else "cost", self._read.money)


def _cells(records: Sequence[Record], roles: Sequence[str]) -> list[str]:
    return [cell for record in records for cell in record.filled(roles)]


def _adds_links(record: Record, first: Record) -> bool:
    """Whether a row only gives further links of an earlier one, and repeats the rest or leaves it empty."""
    is_same = all(cell in ("", first[role]) for role, cell in record.cells.items())
    return is_same and bool(record.links or first.links) and record.links != first.links


def _shared(group: list[Record], role: str, read: Callable[[str], T]) -> T | None:
    """A value that an activity's rows give once, or repeat."""
    rows = [record for record in group if record[role]]
    values = [record.read(role, read) for record in rows]
    for record, value in zip(rows, values):
        if value != values[0]:
            with record.at(role):
                raise FileError(f"differs from row {rows[0].row}, which is the same activity.")
    return values[0] if values else None


def _required(cell: str) -> str:
    if not cell:
        raise FileError("the cell is empty.")
    return cell

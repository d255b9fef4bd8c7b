"""What a table's dates say: durations where it has none, earliest starts, and the calendar."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

from ...model.calendar import WEEKDAYS, Calendar
from ...model.errors import FileError
from .dates import Dates, is_date
from .quantities import Quantities
from .records import Record
from .vocabulary import TIMES, plain

_ROLES = ("start", "finish", "not_before", "actual_start", "actual_finish")
_TIMES = {*TIMES, "mean_duration"}
_HOLDS_START = re.compile(r"start (no earlier|on or after|on$)|must start|mandatory start")


class Timeline:
    """The dates of one table, as times in working days from the first of them."""

    def __init__(self, records: Sequence[Record], read: Quantities, days_per_week: float) -> None:
        self._records = records
        self._roles = {role for record in records for role in record.cells}
        self._read = read
        self._date = Dates(cell for record in records for cell in record.filled(_ROLES))
        has_times = any(record.filled(_TIMES) for record in records)
        self.gives_durations = not has_times and ("finish" in records[0].cells or not records[0].cells.keys() & _TIMES)
        self._has_filled_in = False
        self._is_used = self.gives_durations
        self._other_constraints = 0
        days = self._days("start") or self._days("not_before")
        worked = {day.weekday() for day in [*days, *self._days("finish")]}
        days += self._days("actual_start") + self._days("actual_finish")
        week = max(min(round(days_per_week), 7), 1)
        self._fits_week = max(worked, default=0) < week
        if self.gives_durations and not self._fits_week:
            week = max(worked) + 1
        self._calendar = Calendar(min(days), WEEKDAYS[:week]) if days else None
        if self.gives_durations and self._calendar:
            read.unit = "days"  # so a lag in weeks or hours is converted

    def lacks_duration(self, record: Record) -> bool:
        """Whether only its dates say how long an activity takes."""
        if self.gives_durations:
            return "finish" in record.cells
        has_dates = bool(record["start"] and record["finish"]) and "duration" in record.cells
        return has_dates and not any(record[role] for role in _TIMES) and self._read.unit in ("", "days")

    def duration(self, record: Record) -> str:
        """The working days from the start to the finish, both included."""
        self._has_filled_in = not self.gives_durations
        start = record.read("start", self._time)
        end = record.read("finish", lambda cell: self._time(cell, at_end=True))
        with record.at("finish"):
            if self._date(record["finish"]) < self._date(record["start"]):
                raise FileError("the finish is before the start.")
        return f"{end - start:.0f}" + (" days" if self._has_filled_in and self._read.unit else "")

    def not_before(self, record: Record, has_links: bool) -> float:
        if self.gives_durations and not has_links and record["start"]:
            return record.read("start", self._time)
        if not record["not_before"]:
            return 0.0
        if "constraint" in record.cells and not _HOLDS_START.search(plain(record["constraint"])):
            self._other_constraints += is_date(record["not_before"])
            return 0.0
        if not is_date(record["not_before"]):
            return record.optional("not_before", self._read.time) or 0.0
        self._is_used = True
        days = record.read("not_before", self._time)
        with record.at("not_before"):
            if not self._shows_start:
                raise FileError("a date needs the project's start. Add a column of start dates, or give a time.")
        return self._read.converted(days, "days")

    def actual_start(self, cell: str) -> float:
        """A time, or the morning of a date."""
        return self._actual(cell, at_end=False)

    def actual_finish(self, cell: str) -> float:
        return self._actual(cell, at_end=True)

    def check_actual_dates(self, record: Record) -> None:
        """As times, a finish on the day before the start would pass for no work at all."""
        if is_date(record["actual_start"]) and is_date(record["actual_finish"]):
            first, last = (record.read(role, self._date) for role in ("actual_start", "actual_finish"))
            with record.at("actual_finish"):
                if last < first:
                    raise FileError(f"it cannot finish on {last}, before its start on {first}.")

    def settings(self, is_export: bool) -> dict[str, Any]:
        """The calendar, if the dates were used or come from a scheduling tool, and time is in days."""
        is_wanted = self._is_used or (is_export and self._fits_week)
        if self._calendar is None or not is_wanted or self._read.unit not in ("", "days"):
            return {}
        return {"calendar": self._calendar, "stored_finish": max(self._days("finish"), default=None)}

    def notes(self) -> list[str]:
        notes = list(self._date.notes) if self._is_used else []
        if self.gives_durations and self._calendar:
            week = f"{self._calendar.workdays[0]} to {self._calendar.workdays[-1]}"
            notes.append(f"Durations are the working days ({week}) from start to finish, both included.")
        elif any(record["start"] for record in self._records):
            advice = "To hold each to its date, give that column the role not_before."
            notes.append(f"Activities start as soon as their links allow, whatever their start dates. {advice}")
        if self._has_filled_in:
            notes.append("An empty duration is the working days from its start to its finish, both included.")
        if self._other_constraints:
            notes.append(f"Ignored: {self._other_constraints} constraints other than earliest starts.")
        return notes

    @property
    def _shows_start(self) -> bool:
        """Whether the table shows when the project starts."""
        return "start" in self._records[0].cells or is_date(self._records[0]["not_before"])

    def _actual(self, cell: str, at_end: bool) -> float:
        if not is_date(cell):
            return self._read.time(cell)
        self._is_used = True
        return self._read.converted(self._time(cell, at_end), "days")

    def _days(self, role: str) -> list[datetime.date]:
        if not self._date.is_sure or role not in self._roles:
            return []
        return [self._date(record[role]) for record in self._records if is_date(record[role])]

    def _time(self, cell: str, at_end: bool = False) -> float:
        day = self._date(cell)
        if self._calendar is None:
            raise FileError("a finish date needs a start date.")
        is_worked = WEEKDAYS[day.weekday()] in self._calendar.workdays
        time = self._calendar.end_of(day)
        if is_worked and not at_end:
            time -= 1
        return max(time, 0.0)

"""Dates in local text. The table as a whole settles whether the day or the month comes first."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress

from ...model.errors import FileError, brief
from .vocabulary import plain

_MONTHS = (
    "jan ene gen янв",
    "feb fev фев",
    "mar mrz мар",
    "apr abr avr апр",
    "may mai mag мая маи",
    "jun juin giu июн",
    "jul juil lug июл",
    "aug ago aou авг",
    "sep set сен",
    "oct okt out ott окт",
    "nov ноя",
    "dec dez dic дек",
)
_WEEKDAY = r"(?:[^\W\d]{2,10}\.?,? )?"
_CLOCK = r"(?:[ T,]{1,2}\d\d?:\d\d.{0,15})?(?: A| ?\*)?"  # Primavera marks actual and constrained dates
_DATE = re.compile(rf"{_WEEKDAY}(\d{{1,4}})([-./ ]) ?(\d\d?|[^\W\d]{{3,10}})\.?\2 ?'?(\d{{1,4}}){_CLOCK}")
_MONTH_FIRST = re.compile(rf"{_WEEKDAY}([^\W\d]{{3,10}})\.? (\d\d?),? '?(\d{{2,4}}){_CLOCK}")


def is_date(cell: str) -> bool:
    return bool(cell) and any(_read(cell, day_first) for day_first in (True, False))


class Dates:
    """Reads the dates of one table."""

    def __init__(self, cells: Iterable[str]) -> None:
        texts = sorted(set(filter(is_date, cells)))
        readings = {day_first: [_read(text, day_first) for text in texts] for day_first in (True, False)}
        spans = {order: _span(days) for order, days in readings.items() if all(days)}
        self._day_first = min(spans, key=spans.__getitem__, default=True)
        # Read the wrong way round, days turn into months, and the project into a far longer one.
        is_clear = len(spans) == 1 or (bool(spans) and max(spans.values()) > 4 * min(spans.values()))
        self.is_sure = is_clear or readings[True] == readings[False]
        self.notes = []
        if len(spans) == 2 and readings[True] != readings[False]:
            self.notes.append(f"Dates are read with the {'day' if self._day_first else 'month'} first.")

    def __call__(self, cell: str) -> datetime.date:
        day = _read(cell, self._day_first)
        if not is_date(cell):
            raise FileError(f"expected a date such as 2027-03-31, not {brief(cell)}.")
        if day is None or not self.is_sure:
            raise FileError(f"{brief(cell)} could have the day or the month first. Write dates as 2027-03-31.")
        return day


def _span(days: list[datetime.date | None]) -> int:
    ordinals = [day.toordinal() for day in days if day]
    return max(ordinals, default=0) - min(ordinals, default=0)


def _read(cell: str, day_first: bool) -> datetime.date | None:
    if found := _DATE.fullmatch(cell):
        day, mark, month, year = found.groups()
        if len(day) == 4:
            year, day = day, year
        elif len(year) not in (2, 4) or (mark == "." and len(year) == 2 and len(day + month) < 3):
            return None  # 1.2.3 is an outline number
        elif month.isdecimal() and not day_first and mark != ".":
            day, month = month, day
    elif found := _MONTH_FIRST.fullmatch(cell):
        month, day, year = found.groups()
    else:
        return None
    with suppress(ValueError):
        return datetime.date(_year(year), _month(month), int(day))
    return None


def _year(text: str) -> int:
    year = int(text)
    if len(text) == 4:
        return year
    return 2000 + year if year < 70 else 1900 + year


def _month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    return next((k for k, stems in enumerate(_MONTHS, 1) if plain(text).startswith(tuple(stems.split()))), 0)

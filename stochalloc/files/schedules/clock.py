"""A tool's calendar, with its hours: from dates and minutes to project time, which is in working days."""

import datetime
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ...model.calendar import WEEKDAYS, Calendar
from ...model.errors import FileError, brief

Periods = Sequence[tuple[float, float]]  # the hours worked on one day, in minutes from midnight

DAY = 24 * 60
OFFICE_DAY: Periods = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
OFFICE_WEEK: tuple[Periods, ...] = (*[OFFICE_DAY] * 5, (), ())
MISSING_CALENDARS = "calendars that the file names but does not hold (Monday to Friday is used)"
EXTRA_DAYS = "days worked outside the usual week"
_YEARS_KEPT = 40  # of holidays, from the start


class Clock:
    """`week` gives the periods of each day from Monday on. Time 0 is the morning of `start`."""

    def __init__(
        self, start: datetime.date, week: Sequence[Periods], days_off: Iterable[datetime.date], ignored: Counter[str]
    ) -> None:
        lengths = [length for periods in week if (length := _minutes(periods, DAY)) > 0]
        if not lengths:
            raise FileError("its calendar has no working time.")
        if max(lengths) - min(lengths) > 1:
            ignored["working days of unequal length (each counts as the average)"] += len(set(lengths))
        self.minutes_a_day = sum(lengths) / len(lengths)
        self._week = week
        workdays = [name for name, periods in zip(WEEKDAYS, week) if _minutes(periods, DAY) > 0]
        holidays = {day for day in days_off if day >= start and WEEKDAYS[day.weekday()] in workdays}
        self.calendar = Calendar(start, workdays, holidays)
        self._holidays = holidays
        self._ends: dict[datetime.date, float] = {}

    def days(self, minutes: float) -> float:
        """Working minutes as working days."""
        return round(minutes / self.minutes_a_day, 12)

    def time(self, moment: datetime.datetime) -> float:
        """The project time at a moment; 0 for any before the start."""
        day = moment.date()
        if day < self.calendar.start:
            return 0.0
        if day not in self._ends:
            self._ends[day] = self.calendar.end_of(day)
        periods = self._periods(day)
        if not periods:
            return self._ends[day]
        share_left = 1 - _minutes(periods, _minute_of(moment)) / _minutes(periods, DAY)
        return round(self._ends[day] - share_left, 12)

    def elapsed(self, minutes: float, since: datetime.datetime | None) -> float:
        """The working days in a stretch of elapsed time: from a known moment exactly, and otherwise on average."""
        if since is None or abs(minutes) > DAY * 366 * _YEARS_KEPT:
            return minutes / DAY * len(self.calendar.workdays) / 7
        return round(self.time(since + datetime.timedelta(minutes=minutes)) - self.time(since), 12)

    def last_day(self, finish: datetime.datetime) -> datetime.date:
        """The last day worked. Tools may date a finish on the morning after it."""
        minute = _minute_of(finish)
        periods = self._periods(finish.date())
        if minute == 0 or (periods and _minutes(periods, minute) == 0):
            return self.calendar.finish_date(self.time(finish))
        return finish.date()

    def _periods(self, day: datetime.date) -> Periods:
        periods = self._week[day.weekday()]
        return periods if day not in self._holidays and _minutes(periods, DAY) > 0 else ()


def with_exceptions(
    start: datetime.date, week: Sequence[Periods], is_worked: Mapping[datetime.date, bool], ignored: Counter[str]
) -> Clock:
    """A clock in which single days differ from the week. Days off are kept, and extra days are only counted."""
    ignored[EXTRA_DAYS] += sum(worked and not week[day.weekday()] for day, worked in is_worked.items())
    days_off = [day for day, worked in is_worked.items() if not worked]
    return Clock(start, week, days_off, ignored)


def moment(text: str | None, what: str) -> datetime.datetime | None:
    """A date and time as tools write them, or None if there is none."""
    if not text or text.strip() in ("", "NA"):
        return None
    try:
        found = datetime.datetime.fromisoformat(text.strip()).replace(tzinfo=None)
    except ValueError:
        raise FileError(f"{what} should be a date, not {brief(text)}.") from None
    if not 1000 < found.year < 9000:
        raise FileError(f"{what} is in the year {found.year}.")
    return found


def amount(text: str | None, what: str) -> float:
    """A number as tools write it; 0 if there is none."""
    try:
        value = float((text or "").strip().replace(",", ".") or 0)
    except ValueError:
        value = float("nan")
    if not abs(value) < 1e13:
        raise FileError(f"{what} should be a number, not {brief(text)}.")
    return value


def period(start: str, end: str) -> tuple[float, float]:
    """Working hours such as 08:00 to 12:00. One that ends at or before its start runs to midnight."""
    first, last = _clock_minutes(start), _clock_minutes(end)
    return first, last if last > first else DAY


def days_between(first: datetime.date, last: datetime.date, start: datetime.date) -> Iterator[datetime.date]:
    """The days of a range that could matter to a project that begins at `start`."""
    stop = min(last.toordinal() + 1, start.toordinal() + 366 * _YEARS_KEPT)
    return map(datetime.date.fromordinal, range(max(first, start).toordinal(), stop))


def _clock_minutes(text: str) -> float:
    hours, _, rest = text.partition(":")
    minutes = 60 * amount(hours, "a working time") + amount(rest[:2], "a working time")
    return min(max(minutes, 0), DAY)


def _minute_of(moment: datetime.datetime) -> float:
    return 60 * moment.hour + moment.minute + moment.second / 60


def _minutes(periods: Periods, until: float) -> float:
    return sum(max(min(end, until) - start, 0) for start, end in periods)

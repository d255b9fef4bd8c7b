"""A tool's calendars: from its dates and minutes to project time, which is in working days of the main one."""

import datetime
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ...model.calendar import ALL_HOURS, MAIN, MOST_OTHERS, WEEKDAYS, Calendar
from ...model.errors import FileError, TooLargeError, brief
from ...model.hours import DAY, OFFICE_HOURS, Periods, merged, minutes_in, periods_in, written_hours
from ...model.values import FrozenDict
from ...model.working_time import usual_minutes

OFFICE_DAY = periods_in(OFFICE_HOURS)
OFFICE_WEEK: tuple[Periods, ...] = (*[OFFICE_DAY] * 5, (), ())
MISSING_CALENDARS = "calendars that the file names but does not hold (Monday to Friday is used)"
SAME = 0.01  # of a working day: times that differ by less agree
YEARS_KEPT = 40  # of holidays, from the start


@dataclass(frozen=True)
class Hours:
    """A calendar as a file has it. Two that work at the same times are equal, whatever their names."""

    week: tuple[Periods, ...]  # from Monday on
    single_days: Mapping[datetime.date, Periods]  # only those that differ from the week
    name: str = field(compare=False)

    @classmethod
    def of(cls, week: Sequence[Periods], days: Mapping[datetime.date, Periods], name: str = "") -> "Hours":
        usual = tuple(map(merged, week))
        differing = {day: own for day, given in days.items() if (own := merged(given)) != usual[day.weekday()]}
        return cls(usual, FrozenDict(differing), name)

    def on(self, day: datetime.date) -> Periods:
        return self.single_days.get(day, self.week[day.weekday()])

    def joined(self, other: "Hours", join: Callable[[Periods, Periods], Periods], word: str) -> "Hours":
        days = {day: join(self.on(day), other.on(day)) for day in {*self.single_days, *other.single_days}}
        return Hours.of(list(map(join, self.week, other.week)), days, f"{self.name} {word} {other.name}")

    def calendar(self, start: datetime.date) -> Calendar:
        if not any(self.week):
            raise FileError(f"its calendar {brief(self.name)} has no working time in its usual week.")
        hours = {day: written_hours(periods) for day, periods in zip(WEEKDAYS, self.week) if periods}
        holidays = [day for day, periods in self.single_days.items() if not periods]
        special = {day: written_hours(periods) for day, periods in self.single_days.items() if periods}
        return Calendar(start, list(hours), holidays, hours, special)

    @property
    def has_whole_days(self) -> bool:
        """Whether its working days are all as long, and none lies outside its week."""
        lengths = {minutes_in(periods) for periods in [*self.week, *self.single_days.values()] if periods}
        return len(lengths) == 1 and all(self.week[day.weekday()] for day in self.single_days)


NEVER_RESTS = Hours.of([((0, DAY),)] * 7, {}, ALL_HOURS)


def both(first: Periods, second: Periods) -> Periods:
    return merged((max(a[0], b[0]), min(a[1], b[1])) for a in first for b in second)


def either(first: Periods, second: Periods) -> Periods:
    return merged([*first, *second])


class Clock:
    """Time 0 is the morning of `start`. `used` are the calendars of all the activities and lags."""

    def __init__(self, start: datetime.date, main: Hours, used: Iterable[Hours] = ()) -> None:
        self.main = main
        self._names = _names(main, used)
        if len(self._names) > MOST_OTHERS:
            raise TooLargeError(f"its activities use {len(self._names):,} calendars; the limit is {MOST_OTHERS}.")
        others = {name: hours.calendar(start) for hours, name in self._names.items() if name != MAIN}
        self._exact = main.calendar(start).changed(others=others)
        is_plain = main.has_whole_days and not others
        self.calendar = self._exact.changed(hours=None, special_days=None) if is_plain else self._exact
        self.minutes_a_day = usual_minutes(main.week)
        self._times: dict[datetime.datetime, float] = {}

    def name(self, hours: Hours) -> str | None:
        """By which a lag or a milestone asks for a calendar. None if there is only one."""
        return self._names[hours] if self.calendar.others else None

    def other_name(self, hours: Hours) -> str | None:
        """The same for work, which is on the main one unless it says otherwise."""
        return None if hours == self.main else self._names[hours]

    def days(self, minutes: float, hours: Hours) -> float:
        """Working minutes as a calendar's working days."""
        return round(minutes / usual_minutes(hours.week), 12)

    def time(self, moment: datetime.datetime) -> float:
        """The project time at a moment; 0 for any before the start."""
        if moment not in self._times:
            self._times[moment] = self._time(since(self.calendar.start, moment))
        return self._times[moment]

    def start_time(self, moment: datetime.datetime, hours: Hours | None, work_before: float = 0.0) -> float:
        """An earliest start, from which so much work ends at this moment. A milestone may be on no calendar."""
        if hours is None:
            return self.time(moment)
        table = self._exact.named(self._names[hours]).table
        work = table.work(since(self.calendar.start, moment)) - work_before
        if work <= 0:
            return 0.0
        return round(float(work), 9) if hours == self.main else self._time(table.moment(work, late=True))

    def work_between(self, first: datetime.datetime, last: datetime.datetime, hours: Hours) -> float:
        return work_between(self._exact.named(self._names[hours]), first, last)

    def last_day(self, finish: datetime.datetime) -> datetime.date:
        """The last day worked. Tools may date a finish on the morning after it."""
        minute = 60 * finish.hour + finish.minute
        has_worked = any(own.on(finish.date()) and own.on(finish.date())[0][0] < minute for own in self._names)
        if minute == 0 or (self.main.on(finish.date()) and not has_worked):
            day = finish.date() - datetime.timedelta(1)
            is_own = self.calendar.others and minute == 0
            return day if is_own else self.calendar.finish_date(self.start_time(finish, self.main))
        return finish.date()

    def _time(self, moment: float) -> float:
        return max(float(self._exact.time_at(moment)), 0.0)


def since(start: datetime.date, moment: datetime.datetime) -> float:
    """In days from the midnight at which `start` begins."""
    return (moment - datetime.datetime.combine(start, datetime.time())) / datetime.timedelta(1)


def work_between(calendar: Calendar, first: datetime.datetime, last: datetime.datetime) -> float:
    return float(calendar.table.work(since(calendar.start, last)) - calendar.table.work(since(calendar.start, first)))


def _names(main: Hours, used: Iterable[Hours]) -> dict[Hours, str]:
    """Names in a file repeat, are empty, or hold what would part a list."""
    names = {main: MAIN}
    for hours in dict.fromkeys(used):
        name = " ".join(re.sub("[,;]", " ", hours.name).split())[:80]
        name = name if any(map(str.isalnum, name)) else "Calendar"
        if name in (*names.values(), ALL_HOURS):
            name += f" #{len(names) + 1}"
        names.setdefault(hours, ALL_HOURS if hours == NEVER_RESTS else name)
    return names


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


def period(start: str, end: str) -> tuple[int, int]:
    """Working hours such as 08:00 to 12:00. One that ends at or before its start runs to midnight."""
    first, last = _clock_minutes(start), _clock_minutes(end)
    return first, last if last > first else DAY


def days_between(first: datetime.date, last: datetime.date, start: datetime.date) -> Iterator[datetime.date]:
    """The days of a range that could matter to a project that begins at `start`."""
    stop = min(last.toordinal() + 1, start.toordinal() + 366 * YEARS_KEPT)
    return map(datetime.date.fromordinal, range(max(first, start).toordinal(), stop))


def _clock_minutes(text: str) -> int:
    hours, _, rest = text.partition(":")
    minutes = 60 * amount(hours, "a working time") + amount(rest[:2], "a working time")
    return DAY if minutes >= DAY - 1 else max(round(minutes), 0)  # some tools end a whole day at 23:59

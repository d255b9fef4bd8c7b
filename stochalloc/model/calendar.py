"""A working calendar, which turns project time into dates and back."""

import datetime
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .caching import cached_property
from .errors import ProjectError, brief, located, suggestion
from .hours import OFFICE_HOURS, Periods, minutes_in, periods_in, written_hours
from .values import FrozenDict, choice, label
from .working_time import ROUNDING, ProjectTime, WorkingTime, usual_minutes

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MAIN = "main"  # the name by which an activity or a lag asks for the project's own calendar
ALL_HOURS = "24 hours"  # the name of a calendar that every project may use, which never rests
_SECOND = 1e-5  # of a day
MOST_OTHERS = 200
_MOST_YEARS = 200  # from the start to the last day that is special


@dataclass(frozen=True, init=False, repr=False)
class Calendar:
    """The days on which a project works. With one, time is counted in working days from its start.

    Parameters
    ----------
    start : date or str
        The first day, such as "2027-03-01".
    workdays : iterable of str
        The days of the week that are worked; by default "Mon" to "Fri".
    holidays : iterable of date or str
        Further days off.
    hours : str, or mapping of weekday to str
        When those days are worked, by default "08:00-12:00 13:00-17:00". A working day is as long as most of them are.
    special_days : mapping of date to str
        Days with hours of their own, such as a half day or a worked Saturday.
    others : mapping of name to Calendar or mapping
        Calendars that an `Activity` or a `Link` may name. Their starts do not count, and may be left out. One called
        "24 hours", which never rests, is there without being given.

    Examples
    --------
    >>> import stochalloc as sa
    >>> calendar = sa.Calendar("2027-03-01", holidays=["2027-03-09"])
    >>> calendar.finish_date(7), calendar.end_of("2027-03-12")
    (datetime.date(2027, 3, 10), 9.0)
    """

    start: datetime.date
    workdays: tuple[str, ...]
    holidays: tuple[datetime.date, ...]
    hours: Mapping[str, str] = FrozenDict()
    special_days: Mapping[datetime.date, str] = FrozenDict()
    others: Mapping[str, "Calendar"] = FrozenDict()

    def __init__(
        self,
        start: datetime.date | str,
        workdays: Iterable[str] = WEEKDAYS[:5],
        holidays: Iterable[datetime.date | str] = (),
        hours: str | Mapping[str, str] | None = None,
        special_days: Mapping[Any, str] | None = None,
        others: Mapping[str, Any] | None = None,
    ) -> None:
        with located(place="start"):
            object.__setattr__(self, "start", date(start))
        with located(place="workdays"):
            object.__setattr__(self, "workdays", _workdays(workdays))
        with located(place="holidays"):
            object.__setattr__(self, "holidays", tuple(sorted(set(map(date, _listed(holidays))))))
        with located(place="hours"):
            object.__setattr__(self, "hours", _hours(hours or {}, self.workdays))
        with located(place="special_days"):
            object.__setattr__(self, "special_days", _special_days(special_days or {}, self.holidays))
        with located(place="others"):
            object.__setattr__(self, "others", _others(others or {}, self.start))

    def __repr__(self) -> str:
        return f"Calendar({', '.join(f'{name}={value!r}' for name, value in self.given().items())})"

    def given(self) -> dict[str, Any]:
        """For the package's own use: its arguments, without the last three where they are empty."""
        rare = {"hours": self.hours, "special_days": self.special_days, "others": self.others}
        usual = {"start": self.start, "workdays": self.workdays, "holidays": self.holidays}
        return usual | {name: value for name, value in rare.items() if value}

    def changed(self, **changes: Any) -> "Calendar":
        """For the package's own use: a copy with other arguments."""
        return Calendar(**self.given() | changes)

    @property
    def is_plain(self) -> bool:
        """For the package's own use: whether it is alone, and its working days are all alike."""
        return not (self.hours or self.special_days or self.others)

    @cached_property
    def table(self) -> WorkingTime:
        """For the package's own use: its work at any moment."""
        week = [self._periods_on(WEEKDAYS[(self.start.weekday() + day) % 7]) for day in range(7)]
        special = self._single_days
        if special and max(special).year > self.start.year + _MOST_YEARS:
            raise ProjectError(f"The calendar's day {max(special)} is more than {_MOST_YEARS} years after its start.")
        numbered = {(day - self.start).days: periods_in(own) for day, own in special.items() if day >= self.start}
        return WorkingTime(week, numbered)

    def day_lengths(self) -> tuple[list[float], list[tuple[datetime.date, float]]]:
        """For the package's own use: the working days in each weekday from Monday on, and in each day that differs."""
        week = [minutes_in(self._periods_on(day)) for day in WEEKDAYS]
        special = [(day, minutes_in(periods_in(hours))) for day, hours in self._single_days.items()]
        usual = usual_minutes([self._periods_on(day) for day in WEEKDAYS])
        return [minutes / usual for minutes in week], [(day, minutes / usual) for day, minutes in special]

    def named(self, name: str | None) -> "Calendar":
        """For the package's own use: one of the others, or else this one."""
        if name is None or name == MAIN:
            return self
        if name not in self.others:
            known = [MAIN, *dict.fromkeys([*self.others, ALL_HOURS])]
            offer = suggestion(name, known) or f" There are {brief(', '.join(known))}."
            raise ProjectError(f"the project has no calendar called {brief(name)}.{offer}")
        return self.others[name]

    def time_at(self, moment: Any) -> Any:
        """For the package's own use: the project time at a moment, which counts every day from the start."""
        return np.round(self._project_time.work(moment), 12) + 0.0

    def moment_at(self, time: Any) -> Any:
        """For the package's own use: the first moment at which it is this project time."""
        return self._project_time.moment(time)

    def days_at(self, moments: Any, finishing: bool) -> np.ndarray:
        """For the package's own use: the NumPy dates of moments. What finishes at midnight does so the day before."""
        days = np.floor(np.clip(moments + (-_SECOND if finishing else _SECOND), 0, 10**7))
        return np.asarray(np.datetime64(self.start) + days.astype(int).astype("timedelta64[D]"))

    def start_date(self, time: float) -> datetime.date:
        """The day on which work that starts at `time` begins.

        Parameters
        ----------
        time : float
            In working days from the start.

        Examples
        --------
        >>> Calendar("2027-03-01").start_date(5)
        datetime.date(2027, 3, 8)
        """
        return _within_reach(self.start_dates(np.array(time)), time)

    def finish_date(self, time: float) -> datetime.date:
        """The last day worked by something that ends at `time`.

        Parameters
        ----------
        time : float
            In working days from the start.

        Examples
        --------
        >>> Calendar("2027-03-01").finish_date(5)
        datetime.date(2027, 3, 5)
        """
        return _within_reach(self.finish_dates(np.array(time)), time)

    def start_dates(self, times: np.ndarray) -> np.ndarray:
        """For the package's own use: `start_date` of many times, as NumPy dates."""
        if self.is_plain:
            return self._working_days(np.floor(times + ROUNDING))
        times = _tamed(times)
        moments = self.moment_at(times)
        work = self.table.work(moments)
        is_resting = times > work + ROUNDING  # so that it is another calendar's work
        return self.days_at(np.where(is_resting, moments, self.table.moment(work, late=True)), finishing=False)

    def finish_dates(self, times: np.ndarray) -> np.ndarray:
        """For the package's own use: `finish_date` of many times, as NumPy dates."""
        if self.is_plain:
            return self._working_days(np.ceil(times - ROUNDING) - 1)
        times = _tamed(times)
        moments = np.where(times > 0, self.moment_at(times), self.table.moment(0.0, late=True) + 2 * _SECOND)
        return self.days_at(moments, finishing=True)

    def end_of(self, day: datetime.date | str) -> float:
        """The project time at the end of a day.

        Parameters
        ----------
        day : date or str
            Any day, worked or not.

        Examples
        --------
        >>> Calendar("2027-03-01").end_of("2027-03-07")
        5.0
        """
        return self._after(days=(date(day) - self.start).days + 1)

    def morning_of(self, day: datetime.date) -> float:
        """For the package's own use: the project time at which a day begins."""
        return self._after(days=(day - self.start).days)

    def _periods_on(self, weekday: str) -> Periods:
        return periods_in(self.hours.get(weekday, OFFICE_HOURS)) if weekday in self.workdays else ()

    @property
    def _single_days(self) -> dict[datetime.date, str]:
        return dict.fromkeys(self.holidays, "") | dict(self.special_days)

    def _after(self, days: int) -> float:
        if not self.is_plain:
            return float(self.time_at(days))
        return float(
            np.busday_count(
                self.start, np.datetime64(self.start) + np.timedelta64(days, "D"), busdaycal=self._days_worked
            )
        )

    @cached_property
    def _project_time(self) -> ProjectTime | WorkingTime:
        return ProjectTime(self.table) if self.others else self.table

    def _working_days(self, indices: np.ndarray) -> np.ndarray:
        whole = _tamed(indices).astype(int)
        return np.asarray(np.busday_offset([self.start], whole, "forward", busdaycal=self._days_worked)).reshape(
            whole.shape
        )

    @property
    def _days_worked(self) -> np.busdaycalendar:
        return np.busdaycalendar(" ".join(self.workdays), self.holidays)


def in_words(time: float, calendar: Calendar | None) -> str:
    """A time at which something ends, as a date if there is a calendar."""
    if calendar is None or not math.isfinite(time):
        return f"{time:.4g}" if time < 1e4 else f"{time:,.0f}"
    day = calendar.finish_date(time)
    return f"{day.day} {day:%b %Y}"


def date(value: Any) -> datetime.date:
    """`value` as a date: a date already, or ISO text."""
    if isinstance(value, np.datetime64):
        value = str(value.astype("datetime64[D]"))
    if isinstance(value, datetime.date):
        value = value.isoformat()[:10]
    try:
        return datetime.date.fromisoformat(value.strip())
    except (AttributeError, TypeError, ValueError):
        raise ProjectError(f"expected a date written as 2027-03-31, not {brief(value)}.") from None


def _listed(values: Any) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ProjectError(f"expected a list, not {brief(values)}.")
    return list(values)


def _workdays(values: Any) -> tuple[str, ...]:
    given = {choice(str(day)[:3].title(), WEEKDAYS) for day in _listed(values)}
    if not given:
        raise ProjectError("at least one day of the week must be worked.")
    return tuple(day for day in WEEKDAYS if day in given)


def _hours(given: Any, workdays: tuple[str, ...]) -> Mapping[str, str]:
    """Only of the days whose hours are not the default ones."""
    hours = {}
    for key, own in _mapped(dict.fromkeys(workdays, given) if isinstance(given, str) else given).items():
        day = choice(str(key)[:3].title(), workdays)
        hours[day] = written_hours(periods_in(own))
        if not hours[day]:
            raise ProjectError(f"{day} is a workday, but has none.")
    return FrozenDict({day: hours[day] for day in workdays if hours.get(day, OFFICE_HOURS) != OFFICE_HOURS})


def _special_days(given: Any, holidays: tuple[datetime.date, ...]) -> Mapping[datetime.date, str]:
    days = {date(day): written_hours(periods_in(hours)) for day, hours in _mapped(given).items()}
    for day in days.keys() & holidays:
        raise ProjectError(f"{day} is a holiday too.")
    return FrozenDict(sorted(days.items()))


def _others(given: Any, start: datetime.date) -> Mapping[str, Calendar]:
    if len(_mapped(given)) > MOST_OTHERS:
        raise ProjectError(f"there may be at most {MOST_OTHERS} calendars.")
    others = {}
    for name, other in given.items():
        with located(place=brief(name)):
            fields = other.given() if isinstance(other, Calendar) else dict(_mapped(other))
            for key in fields:
                choice(key, ("start", "workdays", "holidays", "hours", "special_days"))
            if calendar_name(name) == MAIN:
                raise ProjectError("that name is kept for the project's own calendar.")
            others[calendar_name(name)] = Calendar(**fields | {"start": start})
    return FrozenDict(sorted(others.items()))


def calendar_name(value: Any) -> str:
    name = label(value).strip()
    if {",", ";"} & set(name) or not any(map(str.isalnum, name)):
        raise ProjectError(f"a calendar's name has a letter or a digit, and no comma or semicolon; not {brief(name)}.")
    return name


def with_all_hours(calendar: Calendar) -> Calendar:
    """With the calendar that never rests among its others."""
    return calendar.changed(others={ALL_HOURS: {"workdays": WEEKDAYS, "hours": "00:00-24:00"}, **calendar.others})


def _mapped(values: Any) -> Mapping[Any, Any]:
    if not isinstance(values, Mapping):
        raise ProjectError(f"expected a mapping, not {brief(values)}.")
    return values


def _tamed(times: np.ndarray) -> np.ndarray:
    return np.clip(np.nan_to_num(times), 0, 10**7)


def _within_reach(day: np.ndarray, time: float) -> datetime.date:
    if day > np.datetime64(datetime.date.max):
        raise ProjectError(f"Working day {np.ceil(time):,.0f} of the calendar lies beyond the year 9999.")
    return day.item()

"""A working calendar, which turns project time into dates and back."""

import datetime
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .errors import ProjectError, brief, located
from .values import choice

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_ROUNDING = 1e-6  # of a day: a finish this little past midnight is rounding, not another day's work


@dataclass(frozen=True, init=False)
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

    def __init__(
        self,
        start: datetime.date | str,
        workdays: Iterable[str] = WEEKDAYS[:5],
        holidays: Iterable[datetime.date | str] = (),
    ) -> None:
        with located(place="start"):
            object.__setattr__(self, "start", date(start))
        with located(place="workdays"):
            object.__setattr__(self, "workdays", _workdays(workdays))
        with located(place="holidays"):
            object.__setattr__(self, "holidays", tuple(sorted(set(map(date, _listed(holidays))))))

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
        return self._working_day(math.floor(time + _ROUNDING))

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
        return self._working_day(max(math.ceil(time - _ROUNDING) - 1, 0))

    def start_dates(self, times: np.ndarray) -> np.ndarray:
        """For the package's own use: `start_date` of many times, as NumPy dates."""
        return self._working_days(np.floor(times + _ROUNDING))

    def finish_dates(self, times: np.ndarray) -> np.ndarray:
        """For the package's own use: `finish_date` of many times, as NumPy dates."""
        return self._working_days(np.ceil(times - _ROUNDING) - 1)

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
        after = np.datetime64(date(day)) + np.timedelta64(1, "D")
        return float(np.busday_count(self.start, after, busdaycal=self._days_worked()))

    def morning_of(self, day: datetime.date) -> float:
        """For the package's own use: the project time at which a day begins."""
        return float(np.busday_count(self.start, day, busdaycal=self._days_worked()))

    def _working_day(self, index: int) -> datetime.date:
        found = np.busday_offset(self.start, min(index, 10**7), roll="forward", busdaycal=self._days_worked())
        if found > np.datetime64(datetime.date.max):
            raise ProjectError(f"Working day {index + 1:,} of the calendar lies beyond the year 9999.")
        return date(found)

    def _working_days(self, indices: np.ndarray) -> np.ndarray:
        whole = np.clip(np.nan_to_num(indices), 0, 10**7).astype(int)
        return np.asarray(np.busday_offset(self.start, whole, roll="forward", busdaycal=self._days_worked()))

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

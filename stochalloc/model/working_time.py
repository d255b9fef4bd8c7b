"""Between work and moments. This is the only place that knows how one becomes the other.

A *moment* is a number of days, worked or not, from the midnight at which the project's first day begins. *Work* is the
number of working days that a calendar has had by then. Work stands still through a night or a weekend, so one amount of
it has an early moment, at which something finishes, and a late one, at which the next thing starts.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .hours import DAY, Periods, minutes_in

ROUNDING = 1e-6  # of a working day: so little more is rounding, and not work on another day
_CREEP = 1e-4  # how far project time moves in a day that only other calendars work
_USUAL = 4  # weeks at each end of a table, which stand for all before it and all after


class WorkingTime:
    """A table of the periods that are worked: each `begins` at a moment, with so much work `before` it.

    `week` has the periods of each day from the first on, and `special` those of single days, by their number.
    """

    def __init__(self, week: Sequence[Periods], special: Mapping[int, Periods]) -> None:
        self.minutes_a_day = usual_minutes(week)
        self.pace = self.minutes_a_day / DAY  # the moments that a working day takes, while work goes on
        self.weekly = sum(map(minutes_in, week)) / self.minutes_a_day
        self.first = -7 * _USUAL
        self.last = 7 * (max(special, default=0) // 7 + 1 + _USUAL)
        days = range(self.first, self.last)
        periods = np.array([(DAY * day, *own) for day in days for own in special.get(day, week[day % 7])])
        minutes = periods[:, :1] + periods[:, 1:]
        worked = np.append(0, np.cumsum(minutes[:, 1] - minutes[:, 0])) / self.minutes_a_day
        self.begins, self.ends = minutes.T / DAY
        self.before = worked[:-1] - _USUAL * self.weekly
        self.after = worked[1:] - _USUAL * self.weekly
        self.inner_moments = self.first + 8.0, self.last - 8.0  # with a whole usual week on either side
        self.inner_work = self.before[0] + self.weekly, self.after[-1] - 1.5 * self.weekly

    def work(self, moment: Any) -> Any:
        """How much has been worked by a moment."""
        weeks = self.weeks_beyond(moment)
        moment = moment - 7 * weeks
        period = np.searchsorted(self.begins, moment, "right") - 1
        within = np.clip(moment, self.begins[period], self.ends[period]) - self.begins[period]
        return self.before[period] + within / self.pace + weeks * self.weekly

    def moment(self, work: Any, late: Any = False) -> Any:
        """When so much has been worked: the first such moment, or the last."""
        weeks = self.weeks_of_work_beyond(work)
        work = work - weeks * self.weekly
        period = np.searchsorted(self.before, work + np.where(late, ROUNDING, -ROUNDING)) - 1
        moment = self.begins[period] + (work - self.before[period]) * self.pace
        return np.clip(moment, self.begins[period], self.ends[period]) + 7 * weeks

    def weeks_beyond(self, moment: Any) -> Any:
        """How many whole weeks to take off, to come well within the table."""
        return _weeks_outside(moment, *self.inner_moments, 7)

    def weeks_of_work_beyond(self, work: Any) -> Any:
        return _weeks_outside(work, *self.inner_work, self.weekly)


class ProjectTime:
    """Work on the main calendar, for a project in which something may also end while that calendar rests.

    Time then creeps on, by far less than a minute's work in a day, and gives that back once work resumes. So each
    moment has a time of its own, and a Saturday is later than the Friday before it.
    """

    def __init__(self, main: WorkingTime) -> None:
        self._main = main
        rested_since = np.append(main.first, main.ends[:-1])
        rested_since[(rested_since < 0) & (main.begins >= 0)] = 0
        gained = np.minimum(_CREEP * (main.begins - rested_since), (main.after - main.before) / 4)
        moments = [rested_since, main.begins, main.begins + 2 * gained * main.pace, main.ends]
        times = [main.before, main.before + gained, main.before + 2 * gained, main.after]
        self._moments = np.column_stack(moments).ravel()
        self._times = np.column_stack(times).ravel()

    def work(self, moment: Any) -> Any:
        weeks = self._main.weeks_beyond(moment)
        return np.interp(moment - 7 * weeks, self._moments, self._times) + weeks * self._main.weekly

    def moment(self, time: Any) -> Any:
        weeks = self._main.weeks_of_work_beyond(time)
        return np.interp(time - weeks * self._main.weekly, self._times, self._moments) + 7 * weeks


def usual_minutes(week: Sequence[Periods]) -> int:
    """The length of a working day: the commonest in the week, and of those the longest."""
    counts = Counter(minutes_in(periods) for periods in week if periods)
    return max(counts, key=lambda minutes: (counts[minutes], minutes))


def _weeks_outside(value: Any, low: float, high: float, week: float) -> Any:
    return np.ceil(np.maximum(value - high, 0) / week) - np.ceil(np.maximum(low - value, 0) / week)

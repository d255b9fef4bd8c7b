"""The calendars in an MS Project XML file."""

import datetime
from calendar import monthrange
from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ...model.hours import Periods
from ...model.progress import report
from .clock import MISSING_CALENDARS, OFFICE_DAY, OFFICE_WEEK, Hours, amount, days_between, moment, period

_DAILY, _YEARLY_BY_DATE, _YEARLY_BY_POSITION, _MONTHLY_BY_DATE, _MONTHLY_BY_POSITION, _WEEKLY, _EVERY_FEW = range(1, 8)
_DAYS_OF_ITEM = {0: range(7), 1: range(1, 6), 2: (0, 6)}  # any day, a weekday, a weekend day; counted from Sunday


def hours_of(root: Element, uid: str, start: datetime.date, ignored: Counter[str]) -> Hours:
    """The calendar with this UID, with what it inherits. An exception beats a special week."""
    week = list(OFFICE_WEEK)
    in_special_weeks: dict[datetime.date, Periods] = {}
    exceptions: dict[datetime.date, Periods] = {}
    lineage = _lineage(root, uid)
    if not lineage:
        ignored[MISSING_CALENDARS] += 1
    for calendar in lineage:
        for entry in calendar.iterfind("WeekDays/WeekDay"):
            if (weekday := _weekday(entry)) is not None:
                week[weekday] = _periods(entry)
            else:
                exceptions |= dict.fromkeys(_days(entry, start), _periods(entry))
        for entry in calendar.iterfind("Exceptions/Exception"):
            exceptions |= dict.fromkeys(_days(entry, start), _periods(entry))
        for special in calendar.iterfind("WorkWeeks/WorkWeek"):
            own = {
                _weekday(entry): _periods(entry) for entry in special.iter("WeekDay") if entry.findtext("DayWorking")
            }
            in_special_weeks |= {day: own[day.weekday()] for day in _days(special, start) if day.weekday() in own}
    name = lineage[-1].findtext("Name", "") if lineage else ""
    return Hours.of(week, in_special_weeks | exceptions, name)


def _weekday(entry: Element) -> int | None:
    """From Monday as 0. In the file 1 is Sunday, and 0 an exception."""
    day_type = _whole(entry, "DayType")
    return (day_type - 2) % 7 if 1 <= day_type <= 7 else None


def _lineage(root: Element, uid: str | None) -> list[Element]:
    """A calendar and those that it is based on, the most basic first."""
    calendars = {calendar.findtext("UID"): calendar for calendar in root.iterfind("Calendars/Calendar")}
    found: list[Element] = []
    while uid is not None and uid in calendars:
        found.insert(0, calendars.pop(uid))
        uid = None if found[0].findtext("IsBaseCalendar") == "1" else found[0].findtext("BaseCalendarUID")
    return found


def _periods(entry: Element) -> Periods:
    if (entry.findtext("DayWorking") or "").strip().lower() not in ("1", "true"):
        return ()
    periods = []
    for times in entry.iterfind("WorkingTimes/WorkingTime"):
        first, last = times.findtext("FromTime"), times.findtext("ToTime")
        if first and last:
            periods.append(period(first, last))
    return tuple(periods) or OFFICE_DAY


def _days(entry: Element, start: datetime.date) -> Iterator[datetime.date]:
    """The days of an exception. One that recurs does not fill its period."""
    report("Reading the calendar")
    first = moment(entry.findtext("TimePeriod/FromDate"), "the start of a calendar exception")
    last = moment(entry.findtext("TimePeriod/ToDate"), "the end of a calendar exception")
    if first is None or last is None:
        return
    for day in days_between(first.date(), last.date(), start):
        if _recurs_on(entry, day, first.date()):
            yield day


def _recurs_on(entry: Element, day: datetime.date, first: datetime.date) -> bool:
    kind = _whole(entry, "Type") or _DAILY
    every = max(_whole(entry, "Period"), 1)
    if kind in (_DAILY, _EVERY_FEW):
        return (day - first).days % every == 0
    if kind == _WEEKLY:
        weeks = ((day - first).days + _from_sunday(first)) // 7
        return weeks % every == 0 and bool(_whole(entry, "DaysOfWeek") >> _from_sunday(day) & 1)
    if kind in (_YEARLY_BY_DATE, _YEARLY_BY_POSITION):
        in_month = day.month == _whole(entry, "Month") + 1
    else:
        in_month = (12 * (day.year - first.year) + day.month - first.month) % every == 0
    if kind in (_YEARLY_BY_DATE, _MONTHLY_BY_DATE):
        return in_month and day.day == _whole(entry, "MonthDay")
    return in_month and _is_at_position(entry, day)


def _is_at_position(entry: Element, day: datetime.date) -> bool:
    """As in "the last Monday": items count from 3 for Sunday, and position 4 is the last."""
    item = _whole(entry, "MonthItem")
    wanted = _DAYS_OF_ITEM.get(item, [item - 3])
    month = (day.replace(day=number + 1) for number in range(monthrange(day.year, day.month)[1]))
    matching = [own for own in month if _from_sunday(own) in wanted]
    position = _whole(entry, "MonthPosition")
    return day in (matching[-1:] if position == 4 else matching[position : position + 1])


def _from_sunday(day: datetime.date) -> int:
    return day.isoweekday() % 7


def _whole(entry: Element, tag: str) -> int:
    return int(amount(entry.findtext(tag), f"a calendar's {tag}"))

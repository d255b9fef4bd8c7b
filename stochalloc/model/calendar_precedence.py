"""The forward and the backward pass of a project whose activities and lags are on several calendars.

Each activity's start is kept as work on its own calendar, so that its finish is its start plus its duration, and a link
within one calendar is the usual inequality. Only a link that crosses calendars goes by way of a moment. A milestone
that names no calendar can happen at any moment.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from .activity import Activity
from .caching import cached_property
from .calendar import Calendar
from .errors import ProjectError, located
from .hours import DAY
from .network import Network
from .precedence import LinkRecord, Precedence
from .working_time import ROUNDING, WorkingTime

Array = np.ndarray

_ANY_MOMENT = WorkingTime([((0, DAY),)] * 7, {})


class Span(NamedTuple):
    """The moments at which each activity starts and finishes."""

    starts: Array
    finishes: Array


def precedence_of(
    activities: Sequence[Activity], network: Network, calendar: Calendar | None, struck: Collection[str] = ()
) -> Precedence:
    """A milestone that is `struck` by a risk may take time after all."""
    for activity in activities:
        for name in calendars_of(activity):
            with located(activity.id, "calendar"):
                if calendar is None:
                    raise ProjectError("the project has no calendar yet. Give it a first day.")
                calendar.named(name)
    if calendar and calendar.others:
        return CalendarPrecedence(activities, network, calendar, struck)
    return Precedence(activities, network)


def calendars_of(activity: Activity) -> list[str]:
    """The names of those that it and its lags ask for."""
    of_lags = [item.calendar for item in activity.predecessors if not isinstance(item, str)]
    return [name for name in (activity.calendar, *of_lags) if name]


class CalendarPrecedence(Precedence):
    """`tables[a]` is the calendar of activity a. Durations are in its days, and results in project time."""

    def __init__(
        self, activities: Sequence[Activity], network: Network, calendar: Calendar, struck: Collection[str]
    ) -> None:
        super().__init__(activities, network)
        self.calendar = calendar
        self.is_plain = False
        self.tables = [
            _ANY_MOMENT if own.is_milestone and not (own.calendar or own.id in struck) else self.table(own.calendar)
            for own in activities
        ]
        self.members: dict[WorkingTime, list[int]] = {}
        for activity, table in enumerate(self.tables):
            self.members.setdefault(table, []).append(activity)
        self.own_earliest = self._work(calendar.moment_at(self.earliest))

    def table(self, name: str | None) -> WorkingTime:
        return self.calendar.named(name).table

    def is_milestone(self, activity: int) -> bool:
        return self._activities[activity].is_milestone

    def crosses(self, link: LinkRecord) -> bool:
        """Whether more than one calendar has a part in a link."""
        own = self.tables[link.target]
        has_lag = bool(link.lag or link.share)
        return self.tables[link.source] is not own or (has_lag and self.table(link.calendar) is not own)

    def early_span(self, durations: Array) -> Span:
        return self.span(self._own_starts(durations), durations)

    def late_span(self, durations: Array, end: float) -> Span:
        """An activity may move up to the last moment that leaves its successors as they are."""
        lengths = durations.tolist()
        starts = (self._work(np.full(len(lengths), self.calendar.moment_at(end))) - durations).tolist()
        for link in reversed(self.records):
            starts[link.source] = min(starts[link.source], self._latest(link, starts[link.target], lengths))
        return self.span(np.maximum(starts, self._own_starts(durations)), durations)

    def span(self, own_starts: Array, durations: Array) -> Span:
        """Either may have a column for each run."""
        starts = self._moments(own_starts, late=True)
        return Span(starts, np.where(durations > ROUNDING, self._moments(own_starts + durations, late=False), starts))

    def times_of(self, span: Span) -> tuple[Array, Array]:
        """The starts and the finishes in project time."""
        starts = self.start_times(span.starts)
        return starts, np.where(span.finishes > span.starts, self.calendar.time_at(span.finishes), starts)

    def start_times(self, moments: Array) -> Array:
        """What starts as the main calendar resumes its work does so at the time at which that work stopped."""
        main = self.calendar.table
        work = np.round(main.work(moments), 12) + 0.0
        return np.where(main.moment(work, late=True) <= moments + ROUNDING, work, self.calendar.time_at(moments))

    def early_starts(self, durations: Array) -> Array:
        return self.times_of(self.early_span(durations))[0]

    def early_finishes(self, durations: Array) -> Array:
        return self.times_of(self.early_span(durations))[1]

    def late_starts(self, durations: Array, end: float) -> Array:
        return self.times_of(self.late_span(durations, end))[0]

    def slack(self, durations: Array) -> Array:
        """That of the straightened links, which is zero along the path that drives the end."""
        precedence, spans = self.straightened(durations)
        return precedence.slack(spans)

    def straightened(self, durations: Array) -> tuple[Precedence, Array]:
        """Each duration becomes the time that it spans, and each lag takes in the wait that the calendars add."""
        lengths = durations.tolist()
        own = self._own_starts(durations)
        starts, finishes = self.times_of(self.span(own, durations))
        spans = np.maximum(finishes - starts, 0)
        entering = []
        for target, links in enumerate(self.entering):
            allowed = np.array([self._soonest(link, own[link.source], lengths) for link in links])
            rooms = self._shortfalls(target, own[target], allowed)
            lags = [starts[target] - room - starts[link.source] for link, room in zip(links, rooms)]
            bare = [link._replace(lag=0.0, share=0.0) for link in links]
            entering.append(tuple(k._replace(lag=round(lag - k.distance(spans), 11)) for k, lag in zip(bare, lags)))
        straight = Precedence(self._activities, self._network)
        straight.is_plain = False
        straight.entering = tuple(entering)
        set_starts = self.start_times(self._moments(self.own_earliest, late=True))
        straight.earliest = np.where(self.own_earliest + ROUNDING < own, np.minimum(set_starts, starts), starts)
        return straight, spans

    def work_between(self, name: str | None, first: float, last: float) -> float:
        before, after = self.table(name).work(self.calendar.moment_at(np.array([first, last])))
        return round(float(after - before), 9)

    def time_after(self, name: str | None, time: float, work: float) -> float:
        table = self.table(name)
        return float(self.calendar.time_at(table.moment(table.work(self.calendar.moment_at(time)) + work)))

    def pace(self, name: str | None) -> float:
        """The project time that a day of this calendar takes, over a long run of usual weeks."""
        return self.calendar.table.weekly / self.table(name).weekly

    def _own_starts(self, durations: Array) -> Array:
        lengths = durations.tolist()
        starts = self.own_earliest.tolist()
        for link, crosses in zip(self.records, self._crossings):
            source = starts[link.source]
            soonest = self._soonest(link, source, lengths) if crosses else source + link.distance(lengths)
            starts[link.target] = max(starts[link.target], soonest)
        return np.array(starts)

    @cached_property
    def _crossings(self) -> list[bool]:
        return list(map(self.crosses, self.records))

    def _soonest(self, link: LinkRecord, source_start: float, lengths: list[float]) -> float:
        """The start that one link allows its target."""
        if not self.crosses(link):
            return source_start + link.distance(lengths)
        done = lengths[link.source] * (link.type[0] == "F")
        moment = self.tables[link.source].moment(source_start + done, late=done <= ROUNDING)
        if lag := link.lag + link.share * lengths[link.source]:
            table = self.table(link.calendar)
            moment = table.moment(table.work(moment) + lag, late=lag < 0 and link.type[1] == "S")
        return float(self.tables[link.target].work(moment)) - link.of_target * lengths[link.target]

    def _latest(self, link: LinkRecord, target_start: float, lengths: list[float]) -> float:
        """The start that one link allows its source."""
        if not self.crosses(link):
            return target_start - link.distance(lengths)
        moment = self.tables[link.target].moment(target_start + link.of_target * lengths[link.target], late=True)
        if lag := link.lag + link.share * lengths[link.source]:
            table = self.table(link.calendar)
            moment = table.moment(table.work(moment) - lag, late=True)
        own = self.tables[link.source]
        done = lengths[link.source] * (link.type[0] == "F")
        work = float(own.work(moment))
        if done <= ROUNDING and own.moment(work, late=True) > moment + ROUNDING:  # nothing starts as a day ends
            work -= 1 / own.minutes_a_day
        return work - done

    def _shortfalls(self, activity: int, start: float, allowed: Array) -> Array:
        """By how much project time each of these starts comes before the activity's own."""
        if (allowed >= start - ROUNDING).all():
            return np.zeros(len(allowed))
        times = self.start_times(self.tables[activity].moment(np.append(allowed, start), late=True))
        return np.where(allowed >= start - ROUNDING, 0, np.maximum(times[-1] - times[:-1], 100 * ROUNDING))

    def _moments(self, work: Array, late: bool) -> Array:
        moments = np.empty(work.shape)
        for table, members in self.members.items():
            moments[members] = table.moment(work[members], late)
        return moments

    def _work(self, moments: Array) -> Array:
        work = np.empty(len(moments))
        for table, members in self.members.items():
            work[members] = table.work(moments[members])
        return work

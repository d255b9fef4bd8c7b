"""The links of what is left, where they come from work that has begun."""

from collections.abc import Sequence

from ..activity import Activity
from ..calendar import MAIN
from ..kinds import Model
from ..links import Link, predecessors_from
from ..scaling import planned_duration
from .status import RETAINED, RETAINED_FROM_ACTUALS, Status


class Relinker:
    """`left` has what is left of each activity of the baseline."""

    def __init__(self, baseline: Model, left: Sequence[Activity], status: Status, logic: str) -> None:
        self._baseline = baseline
        self._left = left
        self._status = status
        self._logic = logic
        self._is_retained = logic in (RETAINED, RETAINED_FROM_ACTUALS)
        self._waits_for: dict[str, list[Link]] = {}  # of each finished activity, its links from unfinished ones

    def activities(self) -> list[Activity]:
        linked = {a: self._linked(a) for a in self._baseline.network.order}
        return [linked[a] for a in range(len(linked))]

    def _linked(self, position: int) -> Activity:
        activity = self._left[position]
        before = self._baseline.network.predecessors[position]
        is_untouched = all(self._left[other].started is None for other in before)
        if is_untouched and not (self._is_retained and self._is_finished(activity.id)):
            return activity
        own_calendar = self._baseline.activities[position].calendar
        links = []
        not_before = activity.not_before
        for link in activity.links:
            source = self._left[self._baseline.position[link.id]]
            link = self._as_time(link, own_calendar) if source.started is not None else link
            if source.started is None or source.pinned or link.type[0] == "F":
                links += [link, *self._through(link)]
            elif self._logic == RETAINED_FROM_ACTUALS and link.type == "SS" and not activity.pinned:
                not_before = max(
                    not_before, self._baseline.precedence.time_after(link.calendar, source.started, link.wait)
                )
            else:
                spent = self._baseline.precedence.work_between(link.calendar, source.started, source.not_before)
                links.append(Link(link.id, link.type, max(link.wait, spent), link.calendar))
        if self._is_retained and self._is_finished(activity.id):
            unfinished = [link for link in links if not self._is_finished(link.id)]
            self._waits_for[activity.id] = _longest([self._as_time(link, own_calendar) for link in unfinished])
        return activity.with_checked(predecessors=predecessors_from(links), not_before=not_before)

    def _through(self, link: Link) -> list[Link]:
        """A finished activity passes on what it still waits for, with the part of the lag that is not used up."""
        onward = self._waits_for.get(link.id)
        if not onward:
            return []
        position = self._baseline.position[link.id]
        since = (self._status.finishes if link.type[0] == "F" else self._status.starts)[position]
        lag = max(link.wait - self._baseline.precedence.work_between(link.calendar, since, self._status.time), 0.0)
        return [
            Link(own.id, own.type[0] + link.type[1], own.wait + lag, link.calendar if lag else own.calendar)
            for own in onward
        ]

    def _as_time(self, link: Link, usual_calendar: str | None) -> Link:
        """A percentage refers to the whole of the predecessor, of which only a part may be left."""
        whole = planned_duration(self._baseline.activities[self._baseline.position[link.id]]) if link.share else 0
        calendar = (link.calendar or usual_calendar or MAIN) if self._baseline.has_calendars else None
        return Link(link.id, link.type, link.wait + link.share * whole, calendar)

    def _is_finished(self, name: str) -> bool:
        return bool(self._status.finishes[self._baseline.position[name]] >= 0)


def _longest(links: list[Link]) -> list[Link]:
    """Of links that differ only in their lags, the one with the longest."""
    by_kind = {(link.id, link.type[0], link.calendar): link for link in sorted(links, key=lambda link: link.wait)}
    return list(by_kind.values())

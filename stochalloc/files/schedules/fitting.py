"""Which calendar an activity follows when its resources bring their own. Tools differ, so its stored dates decide."""

import datetime
from collections.abc import Sequence
from functools import cache, partial, reduce

from ...model.working_time import usual_minutes
from .clock import SAME, Hours, either, work_between


class Fitter:
    def __init__(self, start: datetime.date) -> None:
        self._calendar_of = cache(partial(Hours.calendar, start=start))

    def calendar(
        self,
        own: Hours,
        of_resources: Sequence[Hours],
        first: datetime.datetime | None,
        last: datetime.datetime | None,
        minutes: float,
    ) -> Hours:
        """The first on which so many minutes lie between the two dates, or else its `own`."""
        distinct = [hours for hours in dict.fromkeys(of_resources) if any(hours.week)]
        if distinct in ([], [own]) or first is None or last is None or not minutes:
            return own
        anyone = reduce(lambda some, other: some.joined(other, either, "or"), distinct)
        for hours in [anyone, own, *distinct]:
            if abs(work_between(self._calendar_of(hours), first, last) - minutes / usual_minutes(hours.week)) < SAME:
                return hours
        return own

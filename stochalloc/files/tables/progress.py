"""A table's columns of progress: actual dates, the share complete, what remains, and what has been spent."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from ...model.activity import Activity
from ...model.errors import FileError, brief
from ...model.project import Project
from ...model.scaling import planned_duration
from ...model.under_way.history import has_begun
from ...model.values import counted
from .quantities import Quantities
from .records import Record
from .references import has_value
from .timeline import Timeline

_SHARE = re.compile(r"([0-9]{1,3}(?:[.,][0-9]{1,20})?(?:e-[0-9]{1,2})?) ?(%?)")


def is_share(cell: str) -> bool:
    return not has_value(cell) or bool(_SHARE.fullmatch(cell))


def share_in(cell: str, is_percentage: bool | None = None) -> float:
    """Unless it is known which, a bare number is a percentage if it is above 1."""
    found = _SHARE.fullmatch(cell)
    value = float(found[1].replace(",", ".")) if found else 0
    if not found or value > 100:
        raise FileError(f"expected a share from 0% to 100%, not {brief(cell)}.")
    return value / 100 if found[2] or (value > 1 if is_percentage is None else is_percentage) else value


def share_text(share: float) -> str:
    percentage = f"{100 * share:.12g}%"
    return percentage if share_in(percentage) == share else repr(share)


class ProgressColumns:
    def __init__(self, records: Sequence[Record], read: Quantities, timeline: Timeline) -> None:
        bare = [found for record in records if (found := _SHARE.fullmatch(record["complete"])) and not found[2]]
        are_percentages = any(float(found[1].replace(",", ".")) > 1 for found in bare)  # a spreadsheet's 50% is 0.5
        self._timeline = timeline
        self._readers: dict[str, Callable[[str], float]] = {
            "actual_start": timeline.actual_start,
            "actual_finish": timeline.actual_finish,
            "complete": lambda cell: share_in(cell, are_percentages),
            "remaining": read.time,
            "resumes": timeline.actual_start,
            "actual_cost": read.money,
        }

    def fields(self, record: Record) -> dict[str, Any]:
        if self._readers.keys().isdisjoint(record.cells):
            return {}
        self._timeline.check_actual_dates(record)
        return {role: record.read(role, read) for role, read in self._readers.items() if has_value(record[role])}


def with_progress_tidied(project: Project) -> Project:
    """Exports fill these columns for work that has not begun too, and some say only what remains."""
    activities = list(map(_tidied, project.activities))
    begun = sum(map(has_begun, activities))
    note = f"Begun or finished: {counted(begun, 'activity', 'activities')}. What is done is certain."
    if any(has_begun(activity) and activity.actual_start is None for activity in activities):
        note += " Without an actual start, it is taken to have run to plan."
    return project.replace(activities=activities, notes=[*project.notes, *([note] if begun else [])])


def _tidied(activity: Activity) -> Activity:
    if has_begun(activity):
        return activity
    planned = planned_duration(activity)
    remaining = planned if activity.remaining is None else activity.remaining
    if remaining < planned and activity.complete is None:
        return activity.with_checked(complete=1 - remaining / planned)
    unused: dict[str, Any] = {"complete": None, "actual_cost": activity.actual_cost or None}
    return activity.with_checked(**unused, remaining=None if remaining == planned else remaining)

"""An export's column of percentages complete. The work that is done keeps the times that the links give it."""

import re
from collections.abc import Mapping

from ...model.activity import Activity
from ...model.errors import FileError, brief
from ...model.links import Link
from ...model.project import Project
from ...model.values import counted, rounded, written
from ..schedules.progress import finished, under_way
from .records import Record

_SHARE = re.compile(r"([0-9]{1,3}(?:[.,][0-9]{1,20})?) ?(%?)")


def is_share(cell: str) -> bool:
    return not cell or bool(_SHARE.fullmatch(cell))


def with_progress(project: Project, records: Mapping[str, Record]) -> Project:
    """The project in which only what remains of each activity is uncertain, and can be sped up.

    `records` has each activity's first row, by its id.
    """
    shares = _shares(records)
    begun = {activity.id for activity in project.activities if shares.get(activity.id)}
    if not begun:
        return project
    if any(activity.work is None for activity in project.activities):
        note = "Progress is not read beside crashing, levels or formulas, so every activity counts in full."
        return project.replace(notes=[*project.notes, note])
    model = project.model
    durations = model.planned_durations(model.as_entered())
    starts = model.by_id(model.precedence.early_starts(durations))
    whole = model.by_id(durations)
    activities = []
    for activity in project.activities:
        # A percentage lag refers to the whole of its predecessor, of which only a part may be left.
        links = [_as_time(link, whole[link.id]) if link.id in begun else link for link in activity.links]
        activity = activity.replace(predecessors=links)
        if activity.id in begun:
            activity = _remainder(activity, starts[activity.id], whole[activity.id], shares[activity.id])
        activities.append(activity)
    note = f"Begun or finished: {counted(len(begun), 'activity', 'activities')}. "
    note += "What is done is certain, and is taken to have run to plan."
    return project.replace(activities=activities, notes=[*project.notes, note])


def _shares(records: Mapping[str, Record]) -> dict[str, float]:
    """A spreadsheet keeps 50% as 0.5, so bare numbers are fractions unless one of them is above 1."""
    numbers = {name: record.read("complete", _number) for name, record in records.items() if record["complete"]}
    are_percentages = max(numbers.values(), default=0) > 1
    shares = {}
    for name, number in numbers.items():
        is_percentage = are_percentages or records[name]["complete"].endswith("%")
        shares[name] = number / 100 if is_percentage else number
    return shares


def _number(cell: str) -> float:
    found = _SHARE.fullmatch(cell)
    if not found or float(found[1].replace(",", ".")) > 100:
        raise FileError(f"expected a share from 0% to 100%, not {brief(cell)}.")
    return float(found[1].replace(",", "."))


def _as_time(link: Link, duration: float) -> Link:
    return Link(link.id, link.type, link.wait + link.share * duration)


def _remainder(activity: Activity, start: float, duration: float, done: float) -> Activity:
    if done == 1 or activity.work is None or activity.is_milestone:
        return activity.replace(**finished(start, start + duration), cost=None, min_duration=None)
    left = rounded(1 - done, 12)
    fields = under_way(start, start + done * duration, left * duration)
    cost = activity.cost and f"{written(left)}*({activity.cost})"
    return activity.replace(**fields | {"work": activity.work.scaled(left)}, cost=cost)

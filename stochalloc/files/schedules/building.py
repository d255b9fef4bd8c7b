"""From what a reader found to a project, with notes on all that was assumed, ignored or not reproduced."""

import datetime
from collections import Counter
from dataclasses import dataclass, field

from ...model.assumptions import PLANNED, USUAL
from ...model.calendar import in_words
from ...model.errors import FileError
from ...model.project import Project
from ...model.under_way.history import latest_actual
from ...model.under_way.status import AS_FILED, OVERRIDE
from ...model.values import counted, written
from ..capacities import with_ignored_capacities
from .clock import Clock
from .comparison import comparison
from .outline import Row, activities_of, leaves_of

UNCERTAINTY = "triangular(0.9, 1, 1.25)"
_SPEEDING_UP = "With x times the resource, an activity takes 1/x of the time and costs x times as much."


@dataclass
class Found:
    """What a reader takes from a file. `costs` holds what each row was planned to cost."""

    name: str
    rows: list[Row]
    clock: Clock
    stored_finish: datetime.datetime | None
    ignored: Counter[str]
    costs: dict[str, float] = field(default_factory=dict)
    capacities: dict[str, float] = field(default_factory=dict)
    status_date: float | None = None
    progress_logic: str = AS_FILED
    notes: list[str] = field(default_factory=list)


def as_filed(found: Found) -> Project:
    """The project by the rules of its tool."""
    if not found.rows:
        raise FileError("the schedule has no activities.")
    activities = activities_of(found.rows, found.ignored)
    is_under_way = any(activity.has_progress for activity in activities)
    return Project(
        activities,
        name=found.name,
        uncertainty=UNCERTAINTY,
        calendar=found.clock.calendar,
        stored_finish=found.stored_finish and found.clock.last_day(found.stored_finish),
        status_date=found.status_date if is_under_way and found.progress_logic != AS_FILED else None,
        progress_logic=found.progress_logic if is_under_way else OVERRIDE,
    )


def build(found: Found, notes: list[str]) -> Project:
    cost_note = _use_costs(found)
    calendar = found.clock.calendar
    project = as_filed(found)
    finish = _finish(project)
    planned = project.stored_finish or finish
    if planned < calendar.start:
        planned = finish
    notes = [
        comparison(project, found.rows),
        _time_note(found.clock),
        cost_note,
        *_ignored_note(found.ignored),
        *found.notes,
        *notes,
    ]
    project = project.replace(notes=notes)
    if project.progress_logic == AS_FILED:
        project = _held_if_harmless(project, found.status_date)
    rules = {"uncertainty": USUAL, "due_date": PLANNED}
    project = project.assuming(rules, due_date=calendar.end_of(planned))
    return with_ignored_capacities(project, found.capacities).with_defaults()


def _finish(project: Project) -> datetime.date:
    assert project.calendar is not None
    return project.calendar.finish_date(project.model.planned_length(project.model.as_entered()))


def _held_if_harmless(filed: Project, status_date: float | None) -> Project:
    """These tools leave overdue work in the past. It moves up to the status date, unless that changes their finish."""
    is_usable = status_date is not None and status_date >= latest_actual(filed.activities)
    held = filed.replace(progress_logic=OVERRIDE, status_date=status_date if is_usable else None)
    if _finish(held) == _finish(filed):
        return held
    assert held.model.status is not None
    today = in_words(held.model.status.time, held.calendar)
    source = "The file's status date is" if is_usable else "The progress implies a status date of"
    return filed.replace(notes=[*filed.notes, f"{source} {today}, with which the finish would be {_finish(held)}."])


def _time_note(clock: Clock) -> str:
    note = f"Time is in working days of {clock.minutes_a_day / 60:.3g} hours, from {clock.calendar.start}."
    if others := clock.calendar.others:
        note += f" Some activities or lags count the days of {counted(len(others), 'other calendar')}."
    return note


def _use_costs(found: Found) -> str:
    """Use the file's costs if they cover all that is left: an activity without one could be sped up for nothing."""
    working = [row for row in leaves_of(found.rows) if row.fields.get("work")]
    left = [row for row in working if row.fields.get("actual_finish") is None] or working
    priced = [row for row in left if found.costs.get(row.id, 0) >= 0.005]
    if priced and len(priced) == len(left):
        for row in working:
            row.fields["cost"] = f"{written(round(max(found.costs.get(row.id, 0), 0), 2))}*x"
        return f"Costs are the file's. {_SPEEDING_UP}"
    for row in found.rows:
        row.fields.pop("actual_cost", None)  # which could not be compared with days of work
    reason = (
        f"There is a cost for only {len(priced):,} of {len(left):,} activities" if priced else "The file has no costs"
    )
    return f"{reason}, so each costs its days of work. {_SPEEDING_UP}"


def _ignored_note(ignored: Counter[str]) -> list[str]:
    items = [f"{what}: {count:,}" for what, count in ignored.items() if count]
    return [f"Ignored in the file: {'; '.join(items)}."] if items else []

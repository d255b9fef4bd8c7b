"""From what a reader found to a project, with notes on all that was assumed, ignored or not reproduced."""

import datetime
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ...model.assumptions import PLANNED, USUAL
from ...model.errors import FileError
from ...model.project import Project
from ...model.values import written
from ..capacities import with_ignored_capacities
from .clock import Clock
from .outline import Row, activities_of

UNCERTAINTY = "triangular(0.9, 1, 1.25)"
_SPEEDING_UP = "With x times the resource, an activity takes 1/x of the time and costs x times as much."
_SAME = 0.01  # of a working day
_UNEXPLAINED = "resource levelling, a resource's own calendar, or dates that the tool had not recalculated"


@dataclass
class Found:
    """What a reader takes from a file. `costs` holds what remains to be spent on each row."""

    name: str
    rows: list[Row]
    clock: Clock
    stored_finish: datetime.datetime | None
    ignored: Counter[str]
    costs: dict[str, float] = field(default_factory=dict)
    capacities: dict[str, float] = field(default_factory=dict)


def build(found: Found, notes: list[str]) -> Project:
    if not found.rows:
        raise FileError("the schedule has no activities.")
    cost_note = _use_costs(found)
    calendar = found.clock.calendar
    project = Project(
        activities_of(found.rows, found.ignored),
        name=found.name,
        uncertainty=UNCERTAINTY,
        calendar=calendar,
        stored_finish=found.stored_finish and found.clock.last_day(found.stored_finish),
    )
    durations = project.model.planned_durations(project.model.as_entered())
    finishes = project.model.precedence.early_starts(durations) + durations
    finish = calendar.finish_date(finishes.max())
    planned = project.stored_finish or finish
    if planned < calendar.start:
        planned = finish
    notes = [
        _comparison(project, found, finishes),
        f"Time is in working days of {found.clock.minutes_a_day / 60:.3g} hours, from {calendar.start}.",
        cost_note,
        *_ignored_note(found.ignored),
        *notes,
    ]
    rules = {"uncertainty": USUAL, "due_date": PLANNED}
    project = project.replace(notes=notes).assuming(rules, due_date=calendar.end_of(planned))
    return with_ignored_capacities(project, found.capacities).with_defaults()


def _use_costs(found: Found) -> str:
    """Use the file's costs if they cover all the work: an activity without one could be sped up for nothing."""
    next_levels = [row.level for row in found.rows[1:]] + [0]
    working = [row for row, below in zip(found.rows, next_levels) if below <= row.level and row.fields.get("work")]
    priced = [row for row in working if found.costs.get(row.id, 0) >= 0.005]
    if priced and len(priced) == len(working):
        for row in priced:
            row.fields["cost"] = f"{written(round(found.costs[row.id], 2))}*x"
        return f"Costs are the file's. {_SPEEDING_UP}"
    reason = (
        f"There is a cost for only {len(priced):,} of {len(working):,} activities"
        if priced
        else "The file has no costs"
    )
    return f"{reason}, so each costs its days of work. {_SPEEDING_UP}"


def _ignored_note(ignored: Counter[str]) -> list[str]:
    items = [f"{what}: {count:,}" for what, count in ignored.items() if count]
    return [f"Ignored in the file: {'; '.join(items)}."] if items else []


def _comparison(project: Project, found: Found, finishes: np.ndarray) -> str:
    """The computed finish beside the stored one and, if they differ, where that begins."""
    calendar = found.clock.calendar
    finish = calendar.finish_date(finishes.max())
    stored = project.stored_finish
    if stored is None:
        return f"The computed finish is {finish}. The file stores none to compare it with."
    if stored == finish:
        return f"The computed finish, {finish}, is the one stored in the file."
    days = calendar.end_of(finish) - calendar.end_of(stored)
    distance = _days(days, "working day") if days else _days((finish - stored).days, "day")
    explanation = _first_difference(project, found, finishes)
    return f"The computed finish, {finish}, is {distance} than the stored one, {stored}. {explanation}"


def _first_difference(project: Project, found: Found, finishes: np.ndarray) -> str:
    rows = {row.id: row for row in found.rows}
    differing = []
    for rank, index in enumerate(project.model.network.order):
        row = rows[project.ids[index]]
        if row.stored_finish is not None and abs(finishes[index] - row.stored_finish) > _SAME:
            differing.append((min(finishes[index], row.stored_finish), rank, index))
    if not differing:
        return (
            "No activity differs, so the likely cause is a stored finish that is out of date, or work that is left out."
        )
    _, _, index = min(differing)
    row = rows[project.ids[index]]
    distance = _days(finishes[index] - (row.stored_finish or 0), "working day")
    named = f"{row.id} ({row.name})" if row.name else row.id
    cause = _cause(row, rows, found)
    return f"The first activity that differs is {named}, which ends {distance}. Likely cause: {cause}."


def _cause(row: Row, rows: dict[str, Row], found: Found) -> str:
    if row.doubts:
        return f"it {' and '.join(dict.fromkeys(row.doubts))}"
    for link in row.links:
        if rows[link.id].doubts:
            return f"its predecessor {link.id} {rows[link.id].doubts[0]}"
    of_calendar = [what for what, count in found.ignored.items() if count and ("days" in what or "weeks" in what)]
    return f"the calendar has {of_calendar[0]}" if of_calendar else _UNEXPLAINED


def _days(days: float, unit: str) -> str:
    size = f"{round(abs(days), 2):g}"
    return f"{size} {unit}{'' if size == '1' else 's'} {'later' if days > 0 else 'earlier'}"

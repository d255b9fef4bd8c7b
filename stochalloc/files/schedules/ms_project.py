"""MS Project XML, as MS Project, ProjectLibre and many other tools write it."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cache, partial
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from ...model.errors import FileError, brief, located
from ...model.links import Link
from ...model.progress import report
from ...model.working_time import usual_minutes
from .assignments import Assignment, Resource, assign, units_in
from .building import Found, as_filed
from .clock import NEVER_RESTS, SAME, Clock, Hours, amount, both
from .comparison import errors_of
from .fitting import Fitter
from .ms_calendars import hours_of
from .ms_tasks import (
    Task,
    date_in,
    is_elapsed,
    is_percentage,
    is_placed,
    is_set,
    level_of,
    minutes_in,
    record_of,
    tasks_in,
)
from .outline import Row

_LINK_TYPES = {0: "FF", 1: "FS", 2: "SF", 3: "SS"}
_AS_LATE = 1
_MUST_START, _MUST_FINISH = 2, 3
_START_NO_EARLIER, _FINISH_NO_EARLIER = 4, 6
_START_NO_LATER, _FINISH_NO_LATER = 5, 7
_HOLDING = (_MUST_START, _MUST_FINISH, _START_NO_EARLIER, _FINISH_NO_EARLIER)
_THREE_POINT_FIELDS = {"188743783", "188743784", "188743785"}  # Duration1 to Duration3
_ROOM = datetime.timedelta(days=3650)
_NO_CALENDAR = ("-1", "0", "4294967295")


def read(root: Element, name: str) -> Found:
    """Tools disagree on whether links pass through an inactive task, so the stored dates decide."""
    reader = _Reader(root, bridges=False)
    first_day = _first_day_needed(reader, name)
    found = _Reader(root, False, first_day).found(name) if first_day else reader.found(name)
    if not reader.has_links_through_inactive():
        return found
    bridged = _Reader(root, True, first_day).found(name)
    chosen = bridged if _differing(bridged) < _differing(found) else found
    verb = "pass" if chosen is bridged else "do not pass"
    chosen.notes.append(f"Links {verb} through inactive tasks, which fits the stored dates best.")
    return chosen


def _first_day_needed(reader: "_Reader", name: str) -> datetime.date | None:
    """Where a lead may cross the project's start and no stored date says how far, a trial with room to spare does."""
    if not reader.may_begin_unseen():
        return None
    trial = as_filed(_Reader(reader.root, False, reader.first_day - _ROOM).found(name))
    assert trial.calendar is not None
    starts = trial.model.precedence.early_starts(trial.model.planned_durations(trial.model.as_entered()))
    return min(trial.calendar.start_date(starts.min()), reader.first_day)


def _differing(found: Found) -> int:
    return int((np.abs(errors_of(as_filed(replace(found, ignored=Counter())), found.rows)) > SAME).sum())


class _Reader:
    def __init__(self, root: Element, bridges: bool, first_day: datetime.date | None = None) -> None:
        self.root = root
        self._head = record_of(root)
        self._bridges = bridges
        self._ignored: Counter[str] = Counter()
        self._tasks, self._inactive = tasks_in(root, self._ignored)
        self._ids = _ids(self._tasks)
        self._project_start = self._start()
        self.first_day = first_day = first_day or self._first_day()
        self._hours = cache(partial(hours_of, root, start=first_day, ignored=self._ignored))
        work = [task for task in self._tasks.values() if not task["is_summary"]]
        main = Counter(map(self._own_calendar, work)).most_common(1)[0][0]
        self._calendars = self._calendars_of_tasks(main, Fitter(first_day))
        self._clock = Clock(first_day, main, self._calendars_in_use())

    def has_links_through_inactive(self) -> bool:
        named = {link.get("PredecessorUID", "") for task in self._tasks.values() for link in task["links"]}
        return any(map(self._active_before, named - self._tasks.keys()))

    def may_begin_unseen(self) -> bool:
        undated = [link for task in self._tasks.values() if "Start" not in task for link in task["links"]]
        return any(link.get("LinkLag", "").startswith("-") or link.get("Type") in ("0", "2") for link in undated)

    def found(self, name: str) -> Found:
        rows = []
        costs = {}
        for uid, task in self._tasks.items():
            report("Reading the tasks")
            with self._at(uid):
                rows.append(self._row(uid, task))
                costs[self._ids[uid]] = amount(task.get("Cost", task.get("RemainingCost")), "Cost") / 100
        capacities = self._assign(rows)
        self._ignored["schedules planned back from the finish"] += self._head.get("ScheduleFromStart") == "0"
        finish, status = date_in(self._head, "FinishDate"), self._time(self._head, "StatusDate")
        return Found(self._head.get("Title", name), rows, self._clock, finish, self._ignored, costs, capacities, status)

    def _at(self, uid: str) -> AbstractContextManager:
        return located(place=f"Task {self._ids[uid]} {brief(self._tasks[uid].get('Name', ''))}")

    def _resources(self) -> dict[str, Task]:
        """Only those of the type Work are held, and have calendars."""
        listed = map(record_of, self.root.iterfind("Resources/Resource"))
        return {
            own.get("UID", ""): own
            for own in listed
            if own.get("Type", "1") == "1" and not is_set(own, "IsCostResource")
        }

    def _assignments(self) -> list[Task]:
        """A task without any resource has an assignment to a negative UID."""
        listed = map(record_of, self.root.iterfind("Assignments/Assignment"))
        return [own for own in listed if not own.get("ResourceUID", "-1").startswith("-")]

    def _assign(self, rows: list[Row]) -> dict[str, float]:
        resources = {
            key: Resource(own.get("Name", ""), units_in(own.get("MaxUnits"))) for key, own in self._resources().items()
        }
        assignments = [
            Assignment(self._ids.get(own.get("TaskUID", ""), ""), own["ResourceUID"], units_in(own.get("Units")))
            for own in self._assignments()
        ]
        return assign(rows, resources, assignments, self._ignored)

    def _start(self) -> datetime.datetime:
        start = date_in(self._head, "StartDate")
        start = start or min(filter(None, (date_in(task, "Start") for task in self._tasks.values())), default=None)
        if start is None:
            raise FileError("neither the project nor any task has a start date.")
        return start

    def _first_day(self) -> datetime.date:
        """The project's start is no floor: a constraint, a lead or a hand may place work before it."""
        starts = [self._project_start]
        for uid, task in self._tasks.items():
            with self._at(uid):
                is_held = _constraint(task) in _HOLDING
                stored = date_in(task, "Start") if is_placed(task) or is_held or task["links"] else None
                constrained = date_in(task, "ConstraintDate") if is_held and not stored else None
                starts += filter(None, [date_in(task, "ActualStart"), stored, constrained])
        return min(starts).date()

    def _own_calendar(self, task: Task) -> Hours:
        own = task.get("CalendarUID", "-1")
        return self._hours(self._head.get("CalendarUID", "1") if own in _NO_CALENDAR else own)

    def _calendars_of_tasks(self, main: Hours, fitter: Fitter) -> dict[str, Hours]:
        """Resources bring their own, within which a task's own still holds."""
        resources = self._resources()
        assigned = defaultdict(list)
        for own in self._assignments():
            if (uid := resources.get(own["ResourceUID"], {}).get("CalendarUID", "-1")) not in _NO_CALENDAR:
                assigned[own.get("TaskUID")].append(self._hours(uid))
        calendars = {}
        for uid, task in self._tasks.items():
            with self._at(uid):
                hours = self._own_calendar(task)
                others = [] if is_set(task, "IgnoreResourceCalendar") or is_placed(task) else assigned[uid]
                if task.get("CalendarUID", "-1") not in _NO_CALENDAR:
                    others = [hours.joined(other, both, "and") for other in others]
                minutes = minutes_in(task, "Duration", usual_minutes(main.week) if any(main.week) else 0) or 0
                hours = fitter.calendar(hours, others, date_in(task, "Start"), date_in(task, "Finish"), minutes)
                if task["is_summary"]:
                    hours = main
                elif minutes and is_elapsed(task, "DurationFormat"):
                    hours = NEVER_RESTS
                calendars[uid] = hours
        return calendars

    def _calendars_in_use(self) -> Iterator[Hours]:
        for uid, task in self._tasks.items():
            with self._at(uid):
                yield self._calendars[uid]
                yield from (
                    self._lag_calendar(task, link) for link in task["links"] if amount(link.get("LinkLag"), "LinkLag")
                )

    def _lag_calendar(self, task: Task, link: Task) -> Hours:
        return NEVER_RESTS if is_elapsed(link, "LagFormat") else self._own_calendar(task)

    def _row(self, uid: str, task: Task) -> Row:
        row = Row(self._ids[uid], task.get("Name", ""), level_of(task))
        hours = self._calendars[uid]
        row.stored_start = self._time(task, "Start")
        row.stored_finish = self._time(task, "Finish")
        first, last = date_in(task, "Start"), date_in(task, "Finish")
        spanned = max(round(self._clock.work_between(first, last, hours), 9), 0) if first and last else None
        duration = self._duration(task, "Duration", hours)
        row.whole_duration = duration = (spanned or 0.0) if duration is None else duration
        row.links = [link for record in task["links"] for link in self._links(record, task)]
        row.fields = self._placing(task, row, duration, hours if duration else None)
        if not task["is_summary"]:
            row.fields |= {"work": duration, "calendar": self._clock.other_name(hours) if duration else None}
            row.fields |= self._progress(task, duration, hours)
        if spanned is not None and abs(spanned - duration) > SAME and "actual_start" not in row.fields:
            fault = f"has stored dates that span {spanned:.4g} working days, for a duration of {duration:.4g}"
            row.why_later, row.why_earlier = (fault, row.why_earlier) if spanned > duration else (row.why_later, fault)
        self._ignored["deadlines"] += "Deadline" in task
        self._ignored["estimates in the fields Duration1 to Duration3"] += task["custom"] >= _THREE_POINT_FIELDS
        return row

    def _progress(self, task: Task, duration: float, hours: Hours) -> dict[str, Any]:
        share = max(amount(task.get("PercentComplete"), "PercentComplete") / 100, 0)
        start = date_in(task, "ActualStart") or (date_in(task, "Start") if share else None)
        if start is None:
            return {"complete": share or None}
        fields = {
            "actual_start": self._clock.time(start),
            "actual_cost": max(amount(task.get("ActualCost"), "ActualCost"), 0) / 100 or None,
        }
        end = date_in(task, "ActualFinish") or (date_in(task, "Finish") if share == 1 else None)
        if end and share <= 1:
            return fields | {"actual_finish": self._clock.time(end)}
        remaining = self._duration(task, "RemainingDuration", hours)
        if remaining is None:
            remaining = round(duration * max(1 - share, 0), 12)
        resumes = date_in(task, "Resume")
        goes_on = self._clock.start_time(resumes or start, hours, 0 if resumes else remaining - duration)
        return fields | {"complete": share, "remaining": remaining * (share != 1), "resumes": goes_on}

    def _placing(self, task: Task, row: Row, duration: float, hours: Hours | None) -> dict[str, Any]:
        """The project's start places only what has neither a predecessor nor a date."""
        start = date_in(task, "Start")
        if is_placed(task) and start:
            return {"not_before": self._clock.start_time(start, hours), "pinned": True}
        constraint = _constraint(task)
        date = date_in(task, "ConstraintDate")
        fields: dict[str, Any] = {"not_before": 0.0}
        if constraint in _HOLDING and date:
            work_before = duration if constraint in (_MUST_FINISH, _FINISH_NO_EARLIER) else 0
            fields["not_before"] = self._clock.start_time(date, hours, work_before)
            fields["pinned"] = constraint in (_MUST_START, _MUST_FINISH) and self._head.get("HonorConstraints") != "0"
        elif not row.links and not task["is_summary"]:
            fields["not_before"] = self._clock.start_time(self._project_start, hours)
        if constraint == _AS_LATE:
            self._ignored["as-late-as-possible constraints"] += 1
            row.why_later = "is planned as late as possible"
        elif constraint in (_START_NO_LATER, _FINISH_NO_LATER):
            self._ignored["no-later-than constraints"] += 1
            stored = row.stored_start if constraint == _START_NO_LATER else row.stored_finish
            if date and stored is not None and abs(self._clock.time(date) - stored) < SAME:
                row.why_earlier = "is held by a no-later-than constraint, against its links"
        if amount(task.get("LevelingDelay"), "LevelingDelay") and start:
            self._ignored["levelling delays (the stored start is taken as the earliest)"] += 1
            fields["not_before"] = max(fields["not_before"], self._clock.start_time(start, hours))
        return fields

    def _links(self, record: Task, task: Task) -> list[Link]:
        uid = record.get("PredecessorUID", "")
        if uid not in self._tasks:
            before = self._active_before(uid)
            if self._bridges and before:
                return [Link(self._ids[other]) for other in before]
            self._ignored["links from inactive or missing tasks"] += 1
            return []
        code = int(amount(record.get("Type", "1"), "a link's Type"))
        if code not in _LINK_TYPES:
            raise FileError(f"a link has the unknown Type {code}.")
        lag = amount(record.get("LinkLag"), "LinkLag")
        if not lag:
            return [Link(self._ids[uid], _LINK_TYPES[code])]
        hours = self._lag_calendar(task, record)
        wait = self._clock.days(lag / 10, hours)
        # A percentage is one of the predecessor's minutes, whose days may be of another length.
        percentage = lag * usual_minutes(self._calendars[uid].week) / usual_minutes(hours.week)
        return [
            Link(
                self._ids[uid],
                _LINK_TYPES[code],
                f"{percentage:.6f}%" if is_percentage(record) else wait,
                self._clock.name(hours),
            )
        ]

    def _active_before(self, uid: str) -> list[str]:
        """The tasks that an inactive one waits for, through any other inactive ones."""
        reached = [uid]
        for own in reached:
            links = self._inactive.get(own, {}).get("links", [])
            reached += [other for link in links if (other := link.get("PredecessorUID", "")) not in reached]
        return [own for own in reached if own in self._tasks]

    def _duration(self, task: Task, tag: str, hours: Hours) -> float | None:
        minutes = minutes_in(task, tag, usual_minutes(hours.week))
        return None if minutes is None else self._clock.days(minutes, hours)

    def _time(self, task: Task, tag: str) -> float | None:
        found = date_in(task, tag)
        return self._clock.time(found) if found else None


def _ids(tasks: dict[str, Task]) -> dict[str, str]:
    """Links go by UID, but people know a task by its row number."""
    ids = {uid: task.get("ID", uid) for uid, task in tasks.items()}
    return ids if len(set(ids.values())) == len(ids) else {uid: uid for uid in tasks}


def _constraint(task: Task) -> int:
    return int(amount(task.get("ConstraintType"), "ConstraintType"))

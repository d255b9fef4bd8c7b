"""MS Project XML, as MS Project, ProjectLibre and many other tools write it."""

import datetime
import re
from collections import Counter
from typing import Any
from xml.etree.ElementTree import Element

from ...model.errors import FileError, brief, located
from ...model.links import Link
from ...model.progress import report
from .assignments import Assignment, Resource, assign, units_in
from .building import Found
from .clock import DAY, amount, moment
from .ms_calendars import clock_of
from .outline import Row
from .progress import finished, under_way

Task = dict[str, Any]  # the text of each simple element, and the links

_LINK_TYPES = {0: "FF", 1: "FS", 2: "SF", 3: "SS"}
_ELAPSED_FORMATS = (4, 6, 8, 10, 12)
_PERCENT_FORMATS = (19, 20)
_ESTIMATED = 32  # is added to a format
_AS_LATE = 1
_MUST_START, _MUST_FINISH = 2, 3
_START_NO_EARLIER, _FINISH_NO_EARLIER = 4, 6
_START_NO_LATER, _FINISH_NO_LATER = 5, 7
_THREE_POINT_FIELDS = {"188743783", "188743784", "188743785"}  # Duration1 to Duration3
_NUMBER = r"(?:([0-9]{1,12}(?:\.[0-9]{1,20})?){})?"
_DURATION = re.compile("P{}T?{}{}{}".format(*(_NUMBER.replace("{}", unit) for unit in "DHMS")))


def read(root: Element, name: str) -> Found:
    return _Reader(root).found(name)


class _Reader:
    def __init__(self, root: Element) -> None:
        self._root = root
        self._ignored: Counter[str] = Counter()
        self._tasks = self._real_tasks()
        self._ids = _ids(self._tasks)
        self._project_start = self._start()
        self._default_calendar = root.findtext("CalendarUID") or "1"
        self._calendar = Counter(map(self._calendar_of, self._tasks.values())).most_common(1)[0][0]
        self._clock = clock_of(root, self._calendar, self._first_day(), self._ignored)
        self._keeps_constraints = root.findtext("HonorConstraints") != "0"

    def found(self, name: str) -> Found:
        root = self._root
        rows = []
        costs = {}
        for uid, task in self._tasks.items():
            report("Reading the tasks")
            with located(place=f"Task {self._ids[uid]} {brief(task.get('Name', ''))}"):
                rows.append(self._row(uid, task))
                costs[self._ids[uid]] = amount(task.get("RemainingCost", task.get("Cost")), "Cost") / 100
        capacities = self._assign(rows)
        self._ignored["schedules planned back from the finish"] += root.findtext("ScheduleFromStart") == "0"
        finish = moment(root.findtext("FinishDate"), "FinishDate")
        title = (root.findtext("Title") or "").strip()
        return Found(title or name, rows, self._clock, finish, self._ignored, costs, capacities)

    def _assign(self, rows: list[Row]) -> dict[str, float]:
        """Only resources of the type Work are held. A task without any has an assignment to a negative UID."""
        resources = {
            own.findtext("UID", ""): Resource(own.findtext("Name", ""), units_in(own.findtext("MaxUnits")))
            for own in self._root.iterfind("Resources/Resource")
            if own.findtext("Type", "1") == "1" and own.findtext("IsCostResource") != "1"
        }
        assignments = [
            Assignment(self._ids.get(own.findtext("TaskUID", ""), ""), key, units_in(own.findtext("Units")))
            for own in self._root.iterfind("Assignments/Assignment")
            if not (key := own.findtext("ResourceUID", "-1")).startswith("-")
        ]
        return assign(rows, resources, assignments, self._ignored)

    def _real_tasks(self) -> dict[str, Task]:
        tasks = {}
        for position, element in enumerate(self._root.iterfind("Tasks/Task")):
            task: Task = {child.tag: child.text.strip() for child in element if child.text and child.text.strip()}
            task["links"] = element.findall("PredecessorLink")
            task["custom"] = {field.text for field in element.iterfind("ExtendedAttribute/FieldID")}
            uid = task.get("UID", f"row {position}")
            if _is_set(task, "IsNull"):
                self._ignored["blank rows"] += 1
            elif task.get("Active", "1").lower() in ("0", "false"):
                self._ignored["inactive tasks"] += 1
            elif uid in tasks:
                raise FileError(f"two tasks have the UID {brief(uid)}.")
            else:
                tasks[uid] = task
        # Level 0 is the project itself, unless a tool has put every task there.
        below_project = {uid: task for uid, task in tasks.items() if task.get("OutlineLevel") != "0"}
        tasks = below_project or {uid: task for uid, task in tasks.items() if uid != "0"}
        if not tasks:
            raise FileError("this MS Project file has no tasks.")
        return tasks

    def _start(self) -> datetime.datetime:
        start = moment(self._root.findtext("StartDate"), "StartDate")
        start = start or min(filter(None, (_date(task, "Start") for task in self._tasks.values())), default=None)
        if start is None:
            raise FileError("neither the project nor any task has a start date.")
        return start

    def _first_day(self) -> datetime.date:
        """Work may have been placed, or have begun, before the project's own start."""
        starts = [self._project_start]
        for task in self._tasks.values():
            placed = _date(task, "Start") if _is_placed(task) else None
            starts += filter(None, [_date(task, "ActualStart"), placed])
        return min(starts).date()

    def _calendar_of(self, task: Task) -> str:
        own = task.get("CalendarUID", "-1")
        return self._default_calendar if own in ("-1", "0", "4294967295") else own

    def _row(self, uid: str, task: Task) -> Row:
        row = Row(self._ids[uid], task.get("Name", ""), int(amount(task.get("OutlineLevel", "1"), "OutlineLevel")))
        row.stored_start = self._time(task, "Start")
        row.stored_finish = self._time(task, "Finish")
        duration = self._duration(task, "Duration", "Start")
        if duration is None:
            duration = max((row.stored_finish or 0) - (row.stored_start or 0), 0)
        row.whole_duration = duration
        row.fields = self._progress(task, duration) or self._placing(task, duration, row)
        row.links = [link for element in task["links"] if (link := self._link(element, row))]
        if self._calendar_of(task) != self._calendar:
            self._doubt(row, "is on another calendar", "other calendars, on activities")
        if amount(task.get("LevelingDelay"), "LevelingDelay"):
            self._doubt(row, "was delayed by resource levelling", "levelling delays")
        if _format(task.get("DurationFormat")) in _ELAPSED_FORMATS:
            self._doubt(row, "runs in elapsed time", "elapsed time (taken as the working days that it spans)")
        self._ignored["deadlines"] += "Deadline" in task
        self._ignored["estimates in the fields Duration1 to Duration3"] += task["custom"] >= _THREE_POINT_FIELDS
        return row

    def _progress(self, task: Task, duration: float) -> dict[str, Any] | None:
        share_done = min(max(amount(task.get("PercentComplete"), "PercentComplete") / 100, 0), 1)
        start = self._time(task, "ActualStart")
        if start is None and share_done:
            start = self._time(task, "Start")
        if start is None:
            return None
        end = self._time(task, "ActualFinish")
        if end is not None:
            return finished(start, end)
        remaining = self._duration(task, "RemainingDuration", "Resume")
        if remaining is None:
            remaining = round(duration * (1 - share_done), 12)
        resumes = self._time(task, "Resume")
        if resumes is None:
            resumes = start + duration - remaining
        return under_way(start, resumes, remaining)

    def _placing(self, task: Task, duration: float, row: Row) -> dict[str, Any]:
        """The fields of a task that has not begun."""
        if _is_placed(task) and row.stored_start is not None:
            if row.stored_finish is not None and abs(row.stored_finish - row.stored_start - duration) > 0.01:
                row.doubts.append("was placed by hand on dates that do not fit its duration")
            return {"work": duration, "not_before": row.stored_start, "pinned": True}
        fields = {"work": duration, "not_before": self._clock.time(self._project_start)}
        constraint = int(amount(task.get("ConstraintType"), "ConstraintType"))
        time = self._time(task, "ConstraintDate")
        if constraint == _AS_LATE:
            self._doubt(row, "is planned as late as possible", "as-late-as-possible constraints")
        elif constraint in (_START_NO_LATER, _FINISH_NO_LATER):
            self._doubt(row, "has a no-later-than constraint", "no-later-than constraints")
        elif constraint and time is not None:
            start = time - duration if constraint in (_MUST_FINISH, _FINISH_NO_EARLIER) else time
            fields["not_before"] = max(fields["not_before"], round(start, 12))
            fields["pinned"] = constraint in (_MUST_START, _MUST_FINISH) and self._keeps_constraints
        return fields

    def _link(self, element: Element, row: Row) -> Link | None:
        uid = (element.findtext("PredecessorUID") or "").strip()
        if uid not in self._tasks:
            self._doubt(row, "has a link from a task that is left out", "links from inactive or missing tasks")
            return None
        code = int(amount(element.findtext("Type", "1"), "a link's Type"))
        if code not in _LINK_TYPES:
            raise FileError(f"a link has the unknown Type {code}.")
        kind = _LINK_TYPES[code]
        lag = amount(element.findtext("LinkLag"), "LinkLag")
        lag_format = _format(element.findtext("LagFormat"))
        if lag_format in _PERCENT_FORMATS:
            return Link(self._ids[uid], kind, f"{lag:.6f}%")
        if lag and lag_format in _ELAPSED_FORMATS:
            self._doubt(row, "has a lag in elapsed time", "elapsed time (taken as the working days that it spans)")
            since = _date(self._tasks[uid], "Finish" if kind[0] == "F" else "Start")
            return Link(self._ids[uid], kind, self._clock.elapsed(lag / 10, since))
        return Link(self._ids[uid], kind, self._clock.days(lag / 10))

    def _duration(self, task: Task, tag: str, since: str) -> float | None:
        if tag not in task:
            return None
        parts = _DURATION.fullmatch(task[tag])
        if not parts:
            raise FileError(f"{tag} should be written as PT8H0M0S, not {brief(task[tag])}.")
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
        minutes += 60 * hours + seconds / 60
        if _format(task.get("DurationFormat")) in _ELAPSED_FORMATS:
            return self._clock.elapsed(minutes + days * DAY, _date(task, since))
        return days + self._clock.days(minutes)

    def _time(self, task: Task, tag: str) -> float | None:
        found = _date(task, tag)
        return self._clock.time(found) if found else None

    def _doubt(self, row: Row, reason: str, counted_as: str) -> None:
        row.doubts.append(reason)
        self._ignored[counted_as] += 1


def _ids(tasks: dict[str, Task]) -> dict[str, str]:
    """Links go by UID, but people know a task by its row number."""
    ids = {uid: task.get("ID", uid) for uid, task in tasks.items()}
    return ids if len(set(ids.values())) == len(ids) else {uid: uid for uid in tasks}


def _date(task: Task, tag: str) -> datetime.datetime | None:
    return moment(task.get(tag), tag)


def _format(text: str | None) -> int:
    return int(amount(text, "a format")) % _ESTIMATED


def _is_set(task: Task, tag: str) -> bool:
    return task.get(tag, "").lower() in ("1", "true")


def _is_placed(task: Task) -> bool:
    """Whether its dates were set by hand, or by another project."""
    return _is_set(task, "Manual") or _is_set(task, "ExternalTask")

"""GanttProject's .gan file. It counts in whole days."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ...model.errors import FileError, brief, located
from ...model.links import Link
from ...model.progress import report
from .assignments import Assignment, Resource, assign, units_in
from .building import Found
from .clock import OFFICE_DAY, Clock, Hours, amount, days_between, moment
from .outline import Row

_LINK_TYPES = {"1": "SS", "2": "FS", "3": "FF", "4": "SF"}
_WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def read(root: Element, name: str) -> Found:
    ignored: Counter[str] = Counter()
    tasks = list(_in_outline(root))
    if not tasks:
        raise FileError("this GanttProject file has no tasks.")
    clock = _clock(root, min(_start(task) for task, _ in tasks).date())
    strongly_linked = {link.get("id") for link in root.iter("depend") if link.get("hardness", "Strong") == "Strong"}
    rows = {}
    costs = {}
    daily_costs = _daily_costs(root)
    for task, level in tasks:
        report("Reading the tasks")
        with located(place=_named(task)):
            row = _row(task, level, clock, keeps_start=task.get("id") not in strongly_linked)
            if row.id in rows:
                raise FileError("its id is used twice.")
            rows[row.id] = row
            costs[row.id] = daily_costs[row.id] * row.fields.get("work", 0)
            if task.get("cost-calculated", "false") != "true" and task.get("cost-manual-value"):
                costs[row.id] = amount(task.get("cost-manual-value"), "its cost")
    for task, _ in tasks:
        with located(place=_named(task)):
            _add_links(task, rows, ignored)
    people = {own.get("id", ""): Resource(own.get("name", ""), 1.0) for own in root.iterfind("resources/resource")}
    assignments = [
        Assignment(own.get("task-id", ""), own.get("resource-id", ""), units_in(own.get("load"), whole=100))
        for own in root.iterfind("allocations/allocation")
    ]
    capacities = assign(list(rows.values()), people, assignments, ignored)
    last_day = clock.calendar.finish_date(max(row.stored_finish or 0 for row in rows.values()))
    finish = datetime.datetime.combine(last_day, datetime.time(17))
    title = root.get("name", "").strip()
    is_untitled = title in ("", "Untitled Gantt Project")
    return Found(name if is_untitled else title, list(rows.values()), clock, finish, ignored, costs, capacities)


def _in_outline(root: Element) -> Iterator[tuple[Element, int]]:
    waiting = [(task, 1) for task in reversed(root.findall("tasks/task"))]
    while waiting:
        task, level = waiting.pop()
        yield task, level
        waiting += [(child, level + 1) for child in reversed(task.findall("task"))]


def _row(task: Element, level: int, clock: Clock, keeps_start: bool) -> Row:
    """A task stays where it was put unless a strong link places it; other links only push."""
    start = clock.time(_start(task))
    is_milestone = task.get("meeting") == "true"
    duration = 0.0 if is_milestone else amount(task.get("duration"), "its duration")
    row = Row(task.get("id", ""), task.get("name", ""), level, whole_duration=duration)
    row.stored_start = start
    row.stored_finish = start + duration
    earliest = 0.0
    third_date = moment(task.get("thirdDate"), "thirdDate") if task.get("thirdDate-constraint") == "1" else None
    if third_date:
        earliest = clock.time(third_date)
    share_done = amount(task.get("complete"), "its completion") / 100
    if task.find("task") is not None:
        return row
    row.fields = {"work": duration, "not_before": max(earliest, start if keeps_start else 0)}
    if share_done:
        row.fields |= {"actual_start": start, "complete": share_done}
        row.fields |= (
            {"actual_finish": start + duration} if share_done == 1 else {"resumes": start + share_done * duration}
        )
    return row


def _daily_costs(root: Element) -> dict[str, float]:
    """Of each task, from the rates of those assigned to it."""
    rates = {}
    for resource in root.iterfind("resources/resource"):
        rate = resource.find("rate")
        rates[resource.get("id")] = amount(None if rate is None else rate.get("value"), "a resource's rate")
    costs: dict[str, float] = defaultdict(float)
    for own in root.iterfind("allocations/allocation"):
        costs[own.get("task-id", "")] += rates.get(own.get("resource-id"), 0) * (
            units_in(own.get("load"), whole=100) or 0
        )
    return costs


def _add_links(task: Element, rows: dict[str, Row], ignored: Counter[str]) -> None:
    """A task lists its successors."""
    for link in task.iterfind("depend"):
        kind = _LINK_TYPES.get(link.get("type", "2"))
        if kind is None:
            raise FileError(f"a link has the unknown type {brief(link.get('type'))}.")
        successor = rows.get(link.get("id", ""))
        if successor is None:
            ignored["links to missing tasks"] += 1
        else:
            successor.links.append(Link(task.get("id", ""), kind, amount(link.get("difference"), "a link's lag")))


def _clock(root: Element, start: datetime.date) -> Clock:
    days_off = root.find(".//default-week")
    is_off = {"sat": "1", "sun": "1"} if days_off is None else days_off.attrib
    if any(option.get("value") == "true" for option in root.iter("only-show-weekends")):
        is_off = {}
    week = [() if is_off.get(day) == "1" else OFFICE_DAY for day in _WEEK]
    listed = {}  # by (year or 0 for every year, month, day)
    for entry in root.iterfind("calendars/date"):
        if (kind := entry.get("type", "HOLIDAY")) in ("HOLIDAY", "WORKING_DAY"):
            key = tuple(amount(entry.get(part), f"a holiday's {part}") for part in ("year", "month", "date"))
            listed[key] = OFFICE_DAY if kind == "WORKING_DAY" else ()
    single_days = {}
    for day in days_between(start, datetime.date.max, start) if listed else ():
        for year in (0, day.year):
            if (year, day.month, day.day) in listed:
                single_days[day] = listed[year, day.month, day.day]
    return Clock(start, Hours.of(week, single_days))


def _start(task: Element) -> datetime.datetime:
    with located(place=_named(task)):
        start = moment(task.get("start"), "its start")
        if start is None:
            raise FileError("it has no start.")
    return start


def _named(task: Element) -> str:
    return f"Task {task.get('id', '')[:20]} {brief(task.get('name', ''))}"

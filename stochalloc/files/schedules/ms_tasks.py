"""The tasks of an MS Project XML file as plain records, and the values in them."""

import datetime
import re
from collections import Counter
from typing import Any
from xml.etree.ElementTree import Element

from ...model.errors import FileError, brief
from ...model.hours import DAY
from .clock import amount, moment

Task = dict[str, Any]  # the text of each simple element, and the links

_ELAPSED_FORMATS = (4, 6, 8, 10, 12, 20)
_PERCENT_FORMATS = (19, 20)
_ESTIMATED = 32  # is added to a format
_NO_DATE = "2000-01-01T00:00:00"  # as one writer has it
_NUMBER = r"(?:([0-9]{1,12}(?:\.[0-9]{1,20})?){})?"
_DURATION = re.compile("P{}T?{}{}{}".format(*(_NUMBER.replace("{}", unit) for unit in "DHMS")))


def tasks_in(root: Element, ignored: Counter[str]) -> tuple[dict[str, Task], dict[str, Task]]:
    """The active ones and the inactive ones, by their UIDs."""
    tasks: dict[str, Task] = {}
    inactive: dict[str, Task] = {}
    for position, element in enumerate(root.iterfind("Tasks/Task")):
        task = record_of(element)
        task["links"] = list(map(record_of, element.iterfind("PredecessorLink")))
        task["custom"] = {field.text for field in element.iterfind("ExtendedAttribute/FieldID")}
        uid = task.get("UID", f"row {position}")
        if is_set(task, "IsNull"):
            ignored["blank rows"] += 1
        elif task.get("Active", "1").lower() in ("0", "false"):
            ignored["inactive tasks"] += 1
            inactive[uid] = task
        elif uid in tasks:
            raise FileError(f"two tasks have the UID {brief(uid)}.")
        else:
            tasks[uid] = task
    # Level 0 is the project itself, unless a tool has put every task there.
    below_project = {uid: task for uid, task in tasks.items() if task.get("OutlineLevel") != "0"}
    tasks = below_project or {uid: task for uid, task in tasks.items() if uid != "0"}
    if not tasks:
        raise FileError("this MS Project file has no tasks.")
    levels = [level_of(task) for task in tasks.values()]
    for task, level, below in zip(tasks.values(), levels, [*levels[1:], 0]):
        task["is_summary"] = below > level
    return tasks, inactive


def record_of(element: Element) -> Task:
    texts = ((child.tag, (child.text or "").strip()) for child in element)
    return {tag: text for tag, text in texts if text and text != _NO_DATE}


def level_of(task: Task) -> int:
    return int(amount(task.get("OutlineLevel", "1"), "OutlineLevel"))


def date_in(task: Task, tag: str) -> datetime.datetime | None:
    return moment(task.get(tag), tag)


def minutes_in(task: Task, tag: str, minutes_a_day: float) -> float | None:
    if tag not in task:
        return None
    parts = _DURATION.fullmatch(task[tag])
    if not parts:
        raise FileError(f"{tag} should be written as PT8H0M0S, not {brief(task[tag])}.")
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
    return days * (DAY if is_elapsed(task, "DurationFormat") else minutes_a_day) + 60 * hours + minutes + seconds / 60


def is_elapsed(record: Task, tag: str) -> bool:
    return _format(record, tag) in _ELAPSED_FORMATS


def is_percentage(link: Task) -> bool:
    return _format(link, "LagFormat") in _PERCENT_FORMATS


def is_set(task: Task, tag: str) -> bool:
    return task.get(tag, "").lower() in ("1", "true")


def is_placed(task: Task) -> bool:
    """Whether its dates were set by hand, or by another project."""
    return is_set(task, "Manual") or is_set(task, "ExternalTask")


def _format(record: Task, tag: str) -> int:
    return int(amount(record.get(tag), "a format")) % _ESTIMATED

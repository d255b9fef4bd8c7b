"""The layout of a Primavera XER file: tab-separated tables, and calendars in nested brackets."""

import datetime
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from ...model.errors import FileError
from ...model.hours import Periods
from ...model.progress import report
from ..decoding import decode
from .clock import MISSING_CALENDARS, OFFICE_WEEK, YEARS_KEPT, Hours, amount, period

Record = dict[str, str]

_READ = {
    "PROJECT",
    "CALENDAR",
    "SCHEDOPTIONS",
    "PROJWBS",
    "TASK",
    "TASKPRED",
    "TASKRSRC",
    "PROJCOST",
    "RSRC",
    "RSRCRATE",
}
_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()


def decoded(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text of the tables that matter. The code page is not named, and currency signs would mislead a guess."""
    header, *sections = re.split(rb"(?m)^(?=%[TE]\b)", content)
    kept = [part for part in sections if part.startswith(b"%E") or _table_name(part) in _READ]
    has_cyrillic_euro = b"\t\x88\t" in content  # every export lists the euro, and only that code page puts it here
    if encoding is None and has_cyrillic_euro:
        encoding = "cp1251"
    return decode(b"".join(kept) if sections else header, encoding)


def tables(text: str) -> dict[str, list[Record]]:
    """The rows of each table that matters; a table that is absent is empty."""
    found = defaultdict(list)
    table = ""
    names: list[str] = []
    for number, line in enumerate(re.split(r"\r\n|\n|\r", text)):
        if number % 1000 == 0:
            report("Reading the file")
        mark, _, rest = line.partition("\t")
        if mark == "%T":
            table = rest.strip()
        elif mark == "%F":
            names = [name.strip() for name in rest.split("\t")]
        elif mark == "%R" and table in _READ:
            found[table].append(dict(zip(names, map(str.strip, rest.split("\t")))))
        elif mark.strip(" \0\x1a") == "%E":
            return found
    raise FileError("the XER file is cut short: its last line, %E, is missing. Export it again.")


def _table_name(section: bytes) -> str:
    return section.partition(b"\n")[0][2:].strip().decode("ascii", errors="replace")


@dataclass
class _Node:
    """Written as (0||name(key|value|key|value)(children))."""

    name: str
    values: dict[str, str] = field(default_factory=dict)
    children: list["_Node"] = field(default_factory=list)


def hours_of(calendars: list[Record], key: str, start: datetime.date, ignored: Counter[str]) -> Hours:
    """The calendar with this `clndr_id`, with the holidays that it inherits."""
    by_key = {calendar.get("clndr_id"): calendar for calendar in calendars}
    own = by_key.get(key, {})
    base = by_key.get(own.get("base_clndr_id") or "none", {})
    week = None
    exceptions = {}
    for calendar in (base, own):
        parts = _parts(calendar.get("clndr_data", ""))
        if any(day.children for day in parts["DaysOfWeek"]):
            by_number = {day.name: _periods(day) for day in parts["DaysOfWeek"]}
            week = [by_number.get(number, ()) for number in "2345671"]  # 1 is Sunday
        for exception in parts["Exceptions"]:
            ordinal = _DAY_ZERO + int(amount(exception.values.get("d"), "a calendar's holiday"))
            if 0 <= ordinal - start.toordinal() < 366 * YEARS_KEPT:
                exceptions[datetime.date.fromordinal(ordinal)] = _periods(exception)
    if week is None:
        ignored[MISSING_CALENDARS] += 1
        week = list(OFFICE_WEEK)
    return Hours.of(week, exceptions, own.get("clndr_name", ""))


def _periods(day: _Node) -> Periods:
    hours = [child.values for child in day.children]
    return tuple(period(times["s"], times["f"]) for times in hours if times.get("s") and times.get("f"))


def _parts(data: str) -> dict[str, list[_Node]]:
    """The children of each named node."""
    parts: dict[str, list[_Node]] = defaultdict(list)
    data = re.sub(r"[\s\x7f]", "", data)
    open_nodes = [_Node("")]
    for token in re.finditer(r"\(\d{1,9}\|\|([^()]{0,99})\(([^()]{0,999})\)\(|\)\)", data):
        if token[0] != "))":
            words = token[2].split("|")
            node = _Node(token[1], dict(zip(words[::2], words[1::2])))
            parts[node.name] = node.children
            open_nodes[-1].children.append(node)
            open_nodes.append(node)
        elif len(open_nodes) > 1:
            open_nodes.pop()
    return parts

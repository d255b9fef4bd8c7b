"""The flags that name a project and change it, and the project that they give."""

import os
from argparse import ArgumentParser, Namespace

import stochalloc as sa

from ..files.capacities import with_capacities
from ..files.tables.vocabulary import ROLES
from ..model.calendar import Calendar
from ..model.errors import FileError, located, suggestion
from ..model.project import Project
from ..model.settings import BOUNDS, SETTINGS, lever_names

FILE_HELP = (
    "a project file, a table, a schedule (.mpp, .xml, .xer, .gan), a PSPLIB or Patterson file, or an example's name"
)
_READING = ("encoding", "sheet", "decimal", "days_per_week", "project", "risks")


def _time_or_date(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


_UNLIKE_A_NUMBER: dict[str, dict] = {
    "due_date": {"type": _time_or_date, "metavar": "X|DATE"},
    "status_date": {"type": _time_or_date, "metavar": "X|DATE"},
    "uncertainty": {"metavar": "LAW"},
}


def add_project(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help=FILE_HELP)
    command.add_argument("--json", action="store_true", help="print one JSON object")
    overrides = command.add_argument_group("overrides of the file")
    purpose = "Of a shared resource; repeat it for each. In a table, the column of that name has the needs."
    overrides.add_argument("--capacity", action="append", default=[], metavar="NAME=AMOUNT", help=purpose)
    for name in lever_names():
        if name == "capacities":
            continue
        overrides.add_argument(f"--{name.replace('_', '-')}", help=SETTINGS[name].doc, **_form(name))
    overrides.add_argument("--lower", type=float, metavar="X", help="The least resource of every activity.")
    overrides.add_argument("--upper", type=float, metavar="X", help="The most resource of any activity.")
    overrides.add_argument("--start", metavar="DATE", help="The first day; without a calendar, of Monday to Friday.")
    add_reading(command)


def _form(name: str) -> dict:
    if menu := SETTINGS[name].menu:
        return {"choices": list(menu().values())}
    return _UNLIKE_A_NUMBER.get(name, {"type": float, "metavar": "X"})


def add_reading(command: ArgumentParser) -> None:
    reading = command.add_argument_group("reading the file")
    roles = f"say which column (a header, or a number from 1) has a role: {', '.join(ROLES)}, ignore"
    reading.add_argument("--column", action="append", default=[], metavar="ROLE=HEADER", help=roles)
    reading.add_argument("--encoding", metavar="NAME", help="such as cp1250")
    reading.add_argument("--sheet", metavar="NAME", help="of a workbook")
    reading.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    reading.add_argument("--days-per-week", type=float, default=5, metavar="N", help="for mixed units; default: 5")
    reading.add_argument("--project", metavar="NAME", help="of a file that has several")
    reading.add_argument("--risks", metavar="FILE", help="a table that holds a risk register")


def project_of(options: Namespace) -> Project:
    project = _opened(options)
    changes = {name: getattr(options, name, None) for name in (*lever_names(), *BOUNDS)}
    if getattr(options, "start", None):
        with located(place="--start"):
            calendar = project.calendar or Calendar(options.start)
            changes["calendar"] = calendar.changed(start=options.start)
    return project.replace(**{name: value for name, value in changes.items() if value is not None})


def _opened(options: Namespace) -> Project:
    if not os.path.exists(options.file):
        if options.file in sa.EXAMPLES:
            if options.risks:
                raise FileError("--risks goes with a file of your own, not with an example.")
            return with_capacities(sa.example(options.file), _capacities(options))
        if hint := suggestion(options.file, sa.EXAMPLES):
            raise FileError(f"There is no file or example {options.file}.{hint}")
    columns: dict[str, list[str | None]] = {}
    for given in options.column:
        role, _, header = given.partition("=")
        columns.setdefault(role, []).append(header or None)
    reading = {name: getattr(options, name) for name in _READING}
    return sa.load(options.file, columns=columns, capacities=_capacities(options), **reading)


def _capacities(options: Namespace) -> dict[str, float]:
    found = {}
    for given in getattr(options, "capacity", ()):
        name, _, amount = given.rpartition("=")
        try:
            found[name.strip()] = float(amount if name else "")
        except ValueError:
            raise sa.ProjectError(f"--capacity takes NAME=AMOUNT, as in Crane=2; not {given!r}.") from None
    return found

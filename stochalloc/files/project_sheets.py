"""A whole project as sheets of a workbook, which can be edited in a spreadsheet and loaded again."""

import datetime
import json
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

import pandas as pd

from ..model.errors import FileError, located
from ..model.plain import check_keys, check_writable, plain_settings, settings_from
from ..model.project import Project
from ..model.settings import SETTINGS
from ..model.values import choice
from .project_file import read_json
from .spreadsheets import CONTINUED, LONGEST_CELL
from .tables import risks
from .tables.building import Builder
from .tables.cells import text_of
from .tables.editing import records_from, to_rows
from .tables.grid import Row
from .tables.quantities import Quantities
from .tables.vocabulary import ROLES

SHEETS = ("Activities", "Settings", "Risks", "Correlations")
_SETTINGS_HEADER = ["setting", "value"]
_ASSUMED_HEADER = ["assumed, until a value is given", "by the rule"]
_LISTS = ("calendar.workdays", "calendar.holidays")
_NESTED = ("calendar.hours", "calendar.special_days", "calendar.others")  # each is one cell of JSON
_TEXTS = ("name", "description")

Values = Sequence[Sequence[Any]]


def to_sheets(project: Project) -> dict[str, pd.DataFrame]:
    check_writable(project)
    header = _SETTINGS_HEADER + _ASSUMED_HEADER if project.assumed else _SETTINGS_HEADER
    settings = [row + [None] * (len(header) - len(row)) for row in _setting_rows(project)]
    tables = {"Activities": to_rows(project), "Settings": (header, settings)}
    if project.risks:
        tables["Risks"] = risks.risk_rows(project.risks)
    if project.correlations:
        tables["Correlations"] = risks.correlation_rows(project.correlations)
    return {name: pd.DataFrame(rows, columns=header, dtype=object) for name, (header, rows) in tables.items()}


def is_own(tops: Mapping[str, list[Row]]) -> bool:
    """Whether the first rows of a workbook's sheets are as `to_sheets` writes them."""
    first = [row.cells[:2] for row in tops.get("Settings", [])[:2]]
    return "Activities" in tops and first == [_SETTINGS_HEADER, ["format", "stochalloc"]]


def from_sheets(sheets: Mapping[str, Values]) -> Project:
    with located(place="sheet Settings"):
        settings = settings_from(_settings(sheets["Settings"]))
        calendar = settings.get("calendar") and SETTINGS["calendar"].check(settings["calendar"])
        unit = settings.get("time_unit") and SETTINGS["time_unit"].check(settings["time_unit"])
    read = Quantities.in_unit(unit, calendar, decimal=".")
    with located(place="sheet Activities"):
        records = records_from(*_texts(sheets["Activities"], ROLES), first=2)
        project = Builder([r for r in records if any(r.cells.values()) or r.links], read=read).project(
            calendar=calendar
        )
    if sheets.get("Risks"):
        with located(place="sheet Risks"):
            settings["risks"] = risks.risks_from_rows(*_texts(sheets["Risks"], risks.RISK_ROLES), project, read)
    if sheets.get("Correlations"):
        with located(place="sheet Correlations"):
            rows = _texts(sheets["Correlations"], risks.CORRELATION_ROLES)
            settings["correlations"] = risks.correlations_from_rows(*rows, project, read)
    return Project(project.activities, notes=read.notes(), **settings)


def _setting_rows(project: Project) -> list[list[Any]]:
    """A setting with parts has a row for each, such as calendar.start. One that is assumed has an empty value."""
    rows: list[list[Any]] = [["format", "stochalloc"]]
    settings = plain_settings(project)
    assumed = settings.pop("assumed", {})
    for name, value in settings.items():
        if name not in ("risks", "correlations"):
            rows += [[key, part] for key, part in _parts(name, value).items()]
    for name, entry in assumed.items():
        rows += [[key, None, part, entry["rule"]] for key, part in _parts(name, entry["value"]).items()]
    return rows


def _parts(name: str, value: Any) -> dict[str, Any]:
    if isinstance(value, dict):
        return {f"{name}.{key}": _cell(part) for key, part in value.items()}
    return {name: _cell(value)}


def _cell(value: Any) -> Any:
    """A workbook keeps 16 digits of a number, so one that needs 17 goes in as text."""
    if isinstance(value, float) and float(f"{value:.16g}") != value:
        return repr(value)
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    return ", ".join(value) if isinstance(value, list) else value


def _settings(values: Values) -> dict[str, Any]:
    header, _, *rows = ([*row, None, None, None, None] for row in _rejoined(values))
    settings = _gathered({key: value for key, value, *_ in rows})
    if header[2:4] != _ASSUMED_HEADER:
        return settings
    rules = {str(key).partition(".")[0]: rule for key, _, _, rule, *_ in rows}
    assumed = _gathered({key: value for key, _, value, *_ in rows})
    for name, value in assumed.items():
        if isinstance(value, dict) and isinstance(settings.get(name), dict):
            settings[name] = value | settings[name]
    return settings | {"assumed": {name: {"value": value, "rule": rules[name]} for name, value in assumed.items()}}


def _gathered(cells: Mapping[Any, Any]) -> dict[str, Any]:
    """Settings from the cells beside their names, with their parts put together."""
    settings: dict[str, Any] = {}
    for key, value in cells.items():
        if key is None or value is None:
            continue
        name, _, part = str(key).partition(".")
        check_keys({name: value}, tuple(SETTINGS))
        if part and isinstance(settings.setdefault(name, {}), dict):
            settings[name][part] = _setting(key, value)
        else:
            settings[name] = _setting(key, value)
    return settings


def _setting(key: str, value: Any) -> Any:
    if key in _LISTS:
        return [value] if isinstance(value, datetime.date) else str(value).replace(",", " ").split()
    if key in _NESTED and str(value).startswith("{"):
        with located(place=key):
            return read_json(str(value))
    if key in _TEXTS:
        return str(value)
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value


def _texts(values: Values, known: Mapping[str, str]) -> tuple[list[str], list[list[str]]]:
    if not values:
        raise FileError("there are no rows.")
    header, *rows = [list(map(text_of, row)) for row in _rejoined(values)]
    while header and not header[-1]:
        header.pop()
    return [choice(role, known, FileError) for role in header], rows


def _rejoined(values: Values) -> list[list[Any]]:
    """Put back together the cells that were too long for a spreadsheet."""
    rows: list[list[Any]] = []
    for row in values:
        is_cut = bool(rows) and any(len(str(cell)) >= LONGEST_CELL for cell in rows[-1])
        if is_cut and row and str(row[0]).startswith(CONTINUED):
            rest = [row[0].removeprefix(CONTINUED), *row[1:]]
            rows[-1] = [f"{cell}{more}" if more else cell for cell, more in zip_longest(rows[-1], rest)]
        else:
            rows.append(list(row))
    return rows

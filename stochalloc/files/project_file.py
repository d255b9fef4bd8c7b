"""The project file: JSON, format version 1, 2 or 3.

A project is saved in the lowest version that holds it, so that older releases open it if they can.
"""

import json
from typing import Any, NoReturn

from ..model import limits
from ..model.activity import Activity, given_fields
from ..model.calendar_precedence import calendars_of
from ..model.errors import FileError, TooLargeError, brief, located
from ..model.plain import (
    VERSION_2_KEYS,
    VERSION_3_KEYS,
    activity_from,
    check_keys,
    check_writable,
    plain_activity,
    plain_settings,
    settings_from,
)
from ..model.progress import report
from ..model.project import Project
from ..model.settings import SETTINGS

VERSION = 3
_OBJECTIVES_1 = ("cost", "goals")  # of a continuous project


def parse(text: str) -> Project:
    """The project that a file's text describes."""
    return from_document(read_json(text))


def read_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        raise FileError(f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}.") from None
    except FileError:
        raise
    except (RecursionError, ValueError):
        raise FileError("the JSON is nested too deeply, or holds a number with too many digits.") from None


def from_document(document: Any) -> Project:
    if not isinstance(document, dict) or document.get("format") != "stochalloc":
        raise FileError('not a project file: it must be a JSON object with "format": "stochalloc".')
    version = document.get("version")
    if type(version) not in (int, float) or version not in range(1, VERSION + 1):
        if type(version) is int and version > VERSION:
            raise FileError(f"format version {version} is newer than this stochalloc reads ({VERSION}). Upgrade it.")
        raise FileError(f'"version" must be from 1 to {VERSION}, not {brief(version)}.')
    check_keys(document, ("format", "version", "activities", "assumed", *SETTINGS))
    entries = document.get("activities")
    if not isinstance(entries, list):
        raise FileError('"activities" must be a list.')
    if len(entries) > limits.ACTIVITIES:
        raise TooLargeError(f"the file has {len(entries):,} activities; the limit is {limits.ACTIVITIES:,}.")
    activities = [activity_from(entry, position) for position, entry in enumerate(entries, 1)]
    return Project(activities, **settings_from(document))


def write(project: Project) -> str:
    """The text of a project's file, with one line for each activity."""
    check_writable(project)
    given = plain_settings(project)
    head = {"format": "stochalloc", "version": _version(project, given)} | given
    lines = [f' "{key}": {_json(value)},' for key, value in head.items()]
    activities = ",\n".join(f"  {_line(activity)}" for activity in project.activities)
    return "\n".join(["{", *lines, ' "activities": [', activities, " ]", "}", ""])


def _version(project: Project, settings: dict[str, Any]) -> int:
    """The oldest format that can hold the project."""
    model = project.model
    fields = {name for activity in project.activities for name in given_fields(activity)}
    if project.assumed or fields & set(VERSION_3_KEYS) or (model.has_levels and project.is_priced):
        return 3
    if project.calendar and (not project.calendar.is_plain or any(map(calendars_of, project.activities))):
        return 3
    versions = [SETTINGS[name].version for name in settings]
    if not (model.has_levels or project.objective in _OBJECTIVES_1) or not model.precedence.is_plain:
        versions.append(2)
    if fields & set(VERSION_2_KEYS):
        versions.append(2)
    return max(versions)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise FileError(f"the field {brief(key)} is given twice in one object.")
        found[key] = value
    return found


def _refuse_unwritten(law: object) -> NoReturn:
    raise FileError(f"{law} has no written form, so it cannot be saved. Use one of the named laws.")


def _line(activity: Activity) -> str:
    report("Writing the project")
    with located(activity.id):
        return _json(plain_activity(activity))


def _json(value: Any) -> str:
    """JSON in which whole numbers have no decimal point."""
    text = json.dumps(value, default=_refuse_unwritten)
    tidied = json.loads(text, parse_float=_whole_if_possible)
    return json.dumps(tidied, ensure_ascii=False)


def _whole_if_possible(text: str) -> int | float:
    value = float(text)
    return int(value) if value.is_integer() else value

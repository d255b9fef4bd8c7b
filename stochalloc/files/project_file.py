"""The project file: JSON, format version 1 or 2.

A project is saved as version 1 unless it uses something that came with version 2, so that older releases open it.
"""

import datetime
import json
from dataclasses import asdict, is_dataclass
from typing import Any

from ..model import limits
from ..model.activity import Activity, given_fields
from ..model.errors import FileError, TooLargeError, brief, located, suggestion
from ..model.formula import Formula
from ..model.law_syntax import written_factor
from ..model.laws import Discrete, Law, OneNumber, SciPyLaw
from ..model.links import Link
from ..model.progress import report
from ..model.project import Project
from ..model.risks import Risk
from ..model.settings import SETTINGS

VERSION = 2
_OBJECTIVES_1 = {"continuous": ("cost", "goals"), "levels": ("on-time",), "alternative": ("on-time",)}
_ACTIVITY_KEYS = (
    *("id", "name", "predecessors", "from", "to", "probability", "work", "mean_duration", "cost"),
    *("min_duration", "phases", "lower", "upper", "levels"),
)
_ACTIVITY_KEYS_2 = ("uncertainty", "not_before", "pinned", "started", "outline")


def parse(text: str) -> Project:
    """The project that a file's text describes."""
    try:
        document = json.loads(text, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        raise FileError(f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}.") from None
    except FileError:
        raise
    except (RecursionError, ValueError):
        raise FileError("the JSON is nested too deeply, or holds a number with too many digits.") from None
    if not isinstance(document, dict) or document.get("format") != "stochalloc":
        raise FileError('not a project file: it must be a JSON object with "format": "stochalloc".')
    version = document.get("version")
    if type(version) not in (int, float) or version not in range(1, VERSION + 1):
        if type(version) is int and version > VERSION:
            raise FileError(f"format version {version} is newer than this stochalloc reads ({VERSION}). Upgrade it.")
        raise FileError(f'"version" must be 1 or {VERSION}, not {brief(version)}.')
    _check_keys(document, ("format", "version", "activities", *SETTINGS))
    entries = document.get("activities")
    if not isinstance(entries, list):
        raise FileError('"activities" must be a list.')
    if len(entries) > limits.ACTIVITIES:
        raise TooLargeError(f"the file has {len(entries):,} activities; the limit is {limits.ACTIVITIES:,}.")
    activities = [_activity(entry, position) for position, entry in enumerate(entries, 1)]
    return Project(activities, **{key: document[key] for key in SETTINGS if document.get(key) is not None})


def write(project: Project) -> str:
    """The text of a project's file, with one line for each activity."""
    given = {}
    for name, setting in SETTINGS.items():
        value = getattr(project, name)
        if value != setting.default or name in ("name", "lateness"):
            given[name] = _setting(value)
    head = {"format": "stochalloc", "version": _version(project, given)} | given
    lines = [f' "{key}": {_json(value)},' for key, value in head.items()]
    activities = ",\n".join(f"  {_json(_entry(activity))}" for activity in project.activities)
    return "\n".join(["{", *lines, ' "activities": [', activities, " ]", "}", ""])


def _version(project: Project, settings: dict[str, Any]) -> int:
    """The oldest format that can hold the project."""
    if project.objective not in _OBJECTIVES_1[project.kind] or not project.model.precedence.is_plain:
        return 2
    if any(given_fields(activity).keys() & set(_ACTIVITY_KEYS_2) for activity in project.activities):
        return 2
    return max(SETTINGS[name].version for name in settings)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise FileError(f"the field {brief(key)} is given twice in one object.")
        found[key] = value
    return found


def _check_keys(entry: dict[str, Any], known: tuple[str, ...]) -> None:
    for key in entry:
        if key not in known:
            raise FileError(f"unknown field {brief(key)}.{suggestion(key, known)}")


def _activity(entry: Any, position: int) -> Activity:
    report("Reading the activities")
    if not isinstance(entry, dict) or "id" not in entry:
        raise FileError(f'activity number {position} must be an object with an "id".')
    with located(str(entry["id"])):
        _check_keys(entry, _ACTIVITY_KEYS + _ACTIVITY_KEYS_2)
        given = dict(entry)
        if "from" in given or "to" in given:
            given["arc"] = given.pop("from", None), given.pop("to", None)
        if isinstance(given.get("levels"), list):
            given["levels"] = [_level(level) for level in given["levels"]]
    return Activity(**given)


def _level(entry: Any) -> tuple[Any, Any]:
    if not isinstance(entry, dict) or entry.keys() != {"resource", "duration"}:
        raise FileError(f'a level has a "resource" and a "duration", not {brief(entry)}.')
    return entry["resource"], entry["duration"]


def _entry(activity: Activity) -> dict[str, Any]:
    given = given_fields(activity)
    if activity.arc:
        given["from"], given["to"] = activity.arc
    else:
        given["predecessors"] = [_predecessor(item) for item in activity.predecessors]
    with located(activity.id):
        if activity.levels:
            given["levels"] = [{"resource": v.resource, "duration": plain_value(v.duration)} for v in activity.levels]
        if activity.uncertainty:
            given["uncertainty"] = _factor(activity.uncertainty)
        return {key: plain_value(given[key]) for key in _ACTIVITY_KEYS + _ACTIVITY_KEYS_2 if key in given}


def _predecessor(item: str | Link) -> str | dict[str, Any]:
    if isinstance(item, str):
        return item
    return {key: value for key, value in asdict(item).items() if value}


def _setting(value: Any) -> Any:
    """A setting as JSON can hold it."""
    if isinstance(value, tuple):
        return [_setting(item) for item in value]
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, Law):
        return _factor(value)
    if isinstance(value, Risk):
        return _risk(value)
    if is_dataclass(value):
        return {key: _setting(part) for key, part in vars(value).items()}
    return value


def _risk(risk: Risk) -> dict[str, Any]:
    """Here a bare number is certain, so an exponential law is spelled out."""
    is_certain = isinstance(risk.size, Discrete) and len(risk.size.outcomes) == 1
    entry = {"id": risk.id, "name": risk.name, "probability": risk.probability, "activities": risk.activities}
    entry["delay" if risk.factor is None else "factor"] = risk.size.mean() if is_certain else plain_value(risk.size)
    return {key: value for key, value in entry.items() if value != ""}


def _factor(factor: Law) -> str:
    plain_value(factor)  # refuses a law that has no written form
    return written_factor(factor)


def plain_value(value: Any) -> Any:
    if isinstance(value, SciPyLaw):
        raise FileError(f"{value} has no written form, so it cannot be saved. Use one of the named laws.")
    if isinstance(value, Law) and (value.mean() == 0 or isinstance(value, OneNumber)):
        return value.mean()
    return str(value) if isinstance(value, Law | Formula) else value


def _json(value: Any) -> str:
    """JSON in which whole numbers have no decimal point."""
    tidied = json.loads(json.dumps(value), parse_float=lambda s: int(x) if (x := float(s)).is_integer() else x)
    return json.dumps(tidied, ensure_ascii=False)

"""Activities and settings as plain values (text, numbers, lists and dicts), as files and graphs hold them."""

import datetime
from collections.abc import Mapping
from dataclasses import asdict, is_dataclass
from typing import Any

from .activity import PROGRESS_FIELDS, Activity, Level, given_fields
from .assumptions import assumable
from .calendar import Calendar
from .errors import FileError, brief, located, suggestion
from .formula import Formula
from .law_syntax import written_factor
from .laws import Discrete, Law, OneNumber, SciPyLaw
from .links import Link
from .progress import report
from .risks import Risk
from .settings import SETTINGS

VERSION_2_KEYS = ("uncertainty", "not_before", "pinned", "started", "outline")
VERSION_3_KEYS = ("needs", "calendar", *PROGRESS_FIELDS)
ACTIVITY_KEYS = (  # in the order in which they are written
    "id",
    "name",
    "predecessors",
    "from",
    "to",
    "probability",
    "work",
    "mean_duration",
    "cost",
    "min_duration",
    "phases",
    "lower",
    "upper",
    "levels",
    *VERSION_2_KEYS,
    *VERSION_3_KEYS,
)


def plain_settings(project: Any) -> dict[str, Any]:
    """The given settings that differ from their defaults, and always the name and the kind of lateness.

    Those that are assumed stand apart, each with its value and its rule.
    """
    given = {}
    assumed = {}
    for name, setting in SETTINGS.items():
        value = project.days.get(name, getattr(project, name))
        if name in project.assumed:
            assumed[name] = {"value": plain_setting(value), "rule": project.rules[name]}
        elif value != setting.default or name in ("name", "lateness"):
            given[name] = plain_setting(value)
    return given | ({"assumed": assumed} if assumed else {})


def check_writable(project: Any) -> None:
    if callable(project.objective):
        raise FileError(
            "An objective of your own is code, which a project file or a workbook cannot hold. "
            "Choose another objective first, or export the plan as .csv or .html."
        )


def settings_from(plain: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `Project` among such values. A setting that is both given and assumed counts as given."""
    settings = {name: plain[name] for name in SETTINGS if plain.get(name) is not None}
    assumed = plain.get("assumed") or {}
    if not isinstance(assumed, dict):
        raise FileError(f'"assumed" maps settings to a value and a rule; {brief(assumed)} does not.')
    check_keys(assumed, assumable())
    rules = {}
    for name, entry in assumed.items():
        if not isinstance(entry, dict) or entry.keys() != {"value", "rule"}:
            raise FileError(f'the assumed {name} has a "value" and a "rule", not {brief(entry)}.')
        if name not in settings:
            settings[name] = entry["value"]
            rules[name] = entry["rule"]
    return settings | {"assumed": rules}


def check_keys(entry: dict[str, Any], known: tuple[str, ...]) -> None:
    for key in entry:
        if key not in known:
            raise FileError(f"unknown field {brief(key)}.{suggestion(key, known)}")


def activity_from(entry: Any, position: int) -> Activity:
    report("Reading the activities")
    if not isinstance(entry, dict) or "id" not in entry:
        raise FileError(f'activity number {position} must be an object with an "id".')
    with located(str(entry["id"])[:200]):
        check_keys(entry, ACTIVITY_KEYS)
        given = dict(entry)
        if "from" in given or "to" in given:
            given["arc"] = given.pop("from", None), given.pop("to", None)
        if isinstance(given.get("levels"), list):
            given["levels"] = [_level(level) for level in given["levels"]]
    return Activity(**given)


def _level(entry: Any) -> tuple[Any, ...]:
    if not isinstance(entry, dict) or entry.keys() - {"cost"} != {"resource", "duration"}:
        raise FileError(f'a level has a "resource" and a "duration", and perhaps a "cost"; not {brief(entry)}.')
    return entry["resource"], entry["duration"], entry.get("cost")


def _plain_level(level: Level) -> dict[str, Any]:
    return {key: plain_value(value) for key, value in vars(level).items() if value is not None}


def plain_activity(activity: Activity) -> dict[str, Any]:
    given = given_fields(activity)
    if activity.arc:
        given["from"], given["to"] = activity.arc
    else:
        given["predecessors"] = [_predecessor(item) for item in activity.predecessors]
    if activity.levels:
        given["levels"] = [_plain_level(level) for level in activity.levels]
    if activity.uncertainty:
        given["uncertainty"] = _factor(activity.uncertainty)
    return {key: plain_value(given[key]) for key in ACTIVITY_KEYS if key in given}


def _predecessor(item: str | Link) -> str | dict[str, Any]:
    if isinstance(item, str):
        return item
    return {key: value for key, value in asdict(item).items() if value}


def plain_setting(value: Any) -> Any:
    """A setting as JSON can hold it."""
    if isinstance(value, tuple):
        return [plain_setting(item) for item in value]
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, Law):
        return _factor(value)
    if isinstance(value, Risk):
        return _risk(value)
    if isinstance(value, Calendar):
        return _calendar(value)
    if is_dataclass(value):
        return {key: plain_setting(part) for key, part in vars(value).items()}
    return value


def _calendar(calendar: Calendar) -> dict[str, Any]:
    plain = {key: plain_setting(part) for key, part in calendar.given().items()}
    if calendar.special_days:
        plain["special_days"] = {str(day): hours for day, hours in calendar.special_days.items()}
    if calendar.others:
        plain["others"] = {name: _calendar(other) for name, other in calendar.others.items()}
        for other in plain["others"].values():
            del other["start"]
    return plain


def _risk(risk: Risk) -> dict[str, Any]:
    """Here a bare number is certain, so an exponential law is spelled out."""
    is_certain = isinstance(risk.size, Discrete) and len(risk.size.outcomes) == 1
    entry = {"id": risk.id, "name": risk.name, "probability": risk.probability, "activities": risk.activities}
    kind = "delay" if risk.factor is None else "factor"
    entry[kind] = risk.size.mean() if is_certain else plain_value(risk.size)
    return {key: value for key, value in entry.items() if value != ""}


def _factor(factor: Law) -> str | Law:
    return factor if isinstance(factor, SciPyLaw) else written_factor(factor)


def plain_value(value: Any) -> Any:
    """A law or a formula as it is written. A SciPy law that has no written form stays as it is."""
    if isinstance(value, SciPyLaw):
        return value
    if isinstance(value, Law) and (value.mean() == 0 or isinstance(value, OneNumber)):
        return value.mean()
    return str(value) if isinstance(value, Law | Formula) else value

"""A project as a table of text that can be edited and read back."""

from collections.abc import Sequence

from ...model.activity import Activity, given_fields
from ...model.errors import FileError
from ...model.plain import plain_value
from ...model.project import Project
from ...model.values import written
from .building import Builder
from .records import Record

_CONTINUOUS = ("duration", "mean_duration", "cost", "min_duration", "phases", "lower", "upper")


def to_rows(project: Project) -> tuple[list[str], list[list[str]]]:
    """The roles of the columns, and a row for each activity or, with resource levels, for each level."""
    roles = ["id", "name", *(("from", "to") if project.activities[0].arc else ("predecessors",))]
    roles += ["probability"] * (project.kind == "alternative")
    roles += _CONTINUOUS if project.kind == "continuous" else ("resource", "duration")
    return roles, [[cells.get(role, "") for role in roles] for a in project.activities for cells in _cells(a)]


def from_rows(roles: Sequence[str], rows: Sequence[Sequence[str]]) -> tuple[Activity, ...]:
    """The activities in such a table. An error has the `row`, counting from 1, and the role as its `field`."""
    records = [Record(number, dict(zip(roles, map(str.strip, row)))) for number, row in enumerate(rows, 1)]
    return Builder(records).project().activities


def _cells(activity: Activity) -> list[dict[str, str]]:
    first = {"id": activity.id, "name": activity.name, "predecessors": ", ".join(map(str, activity.predecessors))}
    first |= dict(zip(("from", "to"), activity.arc or ()))
    given = given_fields(activity) | {"lower": activity.lower, "upper": activity.upper}
    first |= {role: _text(given[role]) for role in (*_CONTINUOUS, "probability") if role in given}
    if not activity.levels:
        return [first | {"duration": _text(activity.work)}]
    levels = [
        {"id": activity.id, "resource": _text(level.resource), "duration": _text(level.duration)}
        for level in activity.levels
    ]
    return [first | levels[0], *levels[1:]]


def _text(value: object) -> str:
    try:
        plain = plain_value(value)
    except FileError:  # a SciPy law with no written form: shown, and refused at its cell if the table is edited
        return str(value)
    return "" if plain is None else plain if isinstance(plain, str) else written(plain)

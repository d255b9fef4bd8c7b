"""A project as a table of text that can be edited and read back."""

from collections.abc import Sequence

from ...model.activity import PROGRESS_FIELDS, Activity, given_fields
from ...model.law_syntax import written_factor
from ...model.needs_syntax import needs_text
from ...model.project import Project
from .cells import listed, path_text, text_of
from .linking import calendars_text
from .progress import share_text
from .records import LinkCells, Record

_CONTINUOUS = ("duration", "mean_duration", "cost", "min_duration", "phases", "lower", "upper")
OPTIONAL = (
    "uncertainty",
    "not_before",
    "pinned",
    "started",
    "outline",
    "needs",
    "calendar",
    "lag_calendar",
    *PROGRESS_FIELDS,
)


def to_rows(project: Project) -> tuple[list[str], list[list[str]]]:
    """The roles of the columns, and a row for each activity or, with resource levels, for each level.

    The `OPTIONAL` columns are there only if some activity uses them.
    """
    first = project.activities[0]
    rows = [cells for activity in project.activities for cells in cells_of(activity)]
    roles = ["id", "name"]
    roles += ["from", "to"] if first.arc else ["predecessors"]
    if any(activity.probability is not None for activity in project.activities):
        roles.append("probability")
    roles += ("resource", "duration") if first.levels else _CONTINUOUS
    roles += [
        role for role in (("cost", *OPTIONAL) if first.levels else OPTIONAL) if any(cells.get(role) for cells in rows)
    ]
    return roles, [[cells.get(role, "") for role in roles] for cells in rows]


def records_from(roles: Sequence[str], rows: Sequence[Sequence[str]], first: int = 1) -> list[Record]:
    records = []
    for number, row in enumerate(rows, first):
        cells = dict.fromkeys(roles, "") | dict(zip(roles, map(str.strip, row)))
        names = cells.pop("predecessors", "")
        records.append(Record(number, cells, [LinkCells("predecessors", names)] if names else []))
    return records


def cells_of(activity: Activity) -> list[dict[str, str]]:
    given = given_fields(activity) | {"lower": activity.lower, "upper": activity.upper}
    first = {
        role: text_of(given[role]) for role in ("id", "name", "probability", *_CONTINUOUS, *OPTIONAL) if role in given
    }
    first |= dict(zip(("from", "to"), activity.arc or ()))
    first["predecessors"] = listed(activity.predecessors)
    first["outline"] = path_text(activity.outline)
    first["needs"] = needs_text(activity.needs)
    first["lag_calendar"] = calendars_text(activity.links)
    if activity.complete is not None:
        first["complete"] = share_text(activity.complete)
    if activity.uncertainty:
        first["uncertainty"] = written_factor(activity.uncertainty)
    if not activity.levels:
        return [first | {"duration": text_of(activity.work)}]
    levels = [
        {
            "id": activity.id,
            "resource": text_of(level.resource),
            "duration": text_of(level.duration),
            "cost": text_of(level.cost),
        }
        for level in activity.levels
    ]
    return [first | levels[0], *levels[1:]]

"""A project's activities as the plain table that a textbook would print, which `load` reads back."""

import re
from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from ..model.activity import Activity
from ..model.errors import FileError, StochallocError
from ..model.project import Project
from .loading import loads
from .spreadsheets import to_csv
from .tables import editing, textbook
from .tables.textbook import USUAL_BOUNDS

_FIRST = ("id", "name", "predecessors", "from", "to", "probability", "resource")
_ORDER = (*_FIRST, *textbook.ROLES, "min_duration", "phases", *textbook.BOUNDS, *editing.OPTIONAL)
_HEADERS = {"id": "Activity", "family": "Distribution"}
_IN_CRASHING = {"duration": "Normal duration"}
_BESIDE = {"risks": "risks", "correlations": "correlations", "capacities": "capacities", "calendar": "calendar"}


def plain_table(project: Project) -> pd.DataFrame:
    """In the simplest columns from which the same activities are read back."""
    for rows in _ways(project):
        roles = [role for role in _ORDER if any(row.get(role, "") not in ("", USUAL_BOUNDS.get(role)) for row in rows)]
        named = _HEADERS | (_IN_CRASHING if "crash_duration" in roles else {})
        headers = [named.get(role, role.replace("_", " ").capitalize()) for role in roles]
        table = pd.DataFrame(
            [[_cell(role, row.get(role, "")) for role in roles] for row in rows], None, headers, object
        )
        with suppress(StochallocError):
            if list(map(_essence, loads(to_csv(table)).activities)) == list(map(_essence, project.activities)):
                return table
    raise FileError("These activities would not be read back from a plain table as they are. Use .xlsx, or save.")


def left_out(project: Project) -> list[str]:
    """What bears on its times, but has no place in a table of activities."""
    found = [words for name, words in _BESIDE.items() if getattr(project, name)]
    return found + ["status date"] * (project.status_date is not None)


def _ways(project: Project) -> Iterator[list[dict[str, str]]]:
    yield [row for activity in project.activities for row in textbook.rows_of(activity)]
    yield [row for activity in project.activities for row in editing.cells_of(activity)]


def _cell(role: str, text: str) -> str | int | float:
    if role not in _FIRST[:5] and re.fullmatch(r"\d{1,15}(\.\d+)?", text):
        return float(text) if "." in text else int(text)
    return text


def _essence(activity: Activity) -> list[dict[str, str]]:
    """Its cells, in which one formula is like another with the same values. A name may have gained a guard."""
    rows = textbook.rows_of(activity)
    return [{role: text for role, text in row.items() if text and role != "name"} for row in rows]

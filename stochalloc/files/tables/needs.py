"""Which columns say what shared resources an activity needs: one for each resource, or one that lists them."""

import re
from collections.abc import Collection
from contextlib import suppress

from ...model.errors import ProjectError
from ...model.needs_syntax import needs_in
from .columns import Columns
from .table import Table
from .vocabulary import plain

_NAME_IN_HEADER = re.compile(r"(?:(?:no|number) of )?(.+?)(?: (?:needed|required|req|used|per day))?")


def needs_columns(table: Table, given: Columns, resources: Collection[str]) -> dict[str, list[int]]:
    """By role, as the user might have named them. Without the names of `resources`, only the header "Needs" counts."""
    if "need" in given or "needs" in given:
        return {}
    wanted = {plain(name) + ending: name for ending in ("s", "") for name in resources}
    amounts = []
    for column, header in enumerate(table.header):
        inner = _NAME_IN_HEADER.fullmatch(plain(header))
        if name := wanted.get(plain(header)) or (inner and wanted.get(inner[1])):
            table.header[column] = name
            amounts.append(column + 1)
    others = [column for column in range(len(table.header)) if column + 1 not in amounts]
    lists = [c for c in others if plain(table.heading(c)) == "needs" and _lists_resources(table, c, given)]
    lists = lists or [c for c in others if "resource" in plain(table.heading(c)) and _names_any(table, c, wanted)]
    lists = lists or [c for c in others[2:] if not table.hint(c) and _names_any(table, c, wanted)]
    return {"need": amounts, "needs": [column + 1 for column in lists[:1]]}


def _lists_resources(table: Table, column: int, given: Columns) -> bool:
    """As against the activities that it needs first."""
    names = _names(table, column)
    activities = {plain(row.at(other)) for row in table.body for other in (0, 1) if other != column}
    is_spoken_for = any(named in (table.heading(column), column + 1, [column + 1]) for named in given.values())
    return bool(names) and names.isdisjoint(activities) and not is_spoken_for


def _names_any(table: Table, column: int, wanted: Collection[str]) -> bool:
    return bool(wanted) and not _names(table, column).isdisjoint(wanted)


def _names(table: Table, column: int) -> set[str]:
    found = set()
    for cell in {row.at(column) for row in table.body}:
        with suppress(ProjectError):
            found |= set(map(plain, needs_in(cell)))
    return found

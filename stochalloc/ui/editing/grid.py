"""A table as the browser gets it: its buttons and its wrong cells as HTML, and its rows as data for Tabulator."""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ...model.caching import forgettable
from ...model.values import counted
from ..html.markup import Html, joined, tag
from ..state.baseline import Baseline
from ..state.state import Pending
from .activities import ActivityTable
from .edits import TABLES
from .table import Table

_MOST_LISTED = 3  # wrong cells


class Grid(NamedTuple):
    html: Html
    data: str


class WrongCell(NamedTuple):
    row: int
    role: str
    text: str
    reason: str


@forgettable
@lru_cache(maxsize=16)
def table_of(baseline: Baseline, name: str) -> Table:
    """It is kept, since the page is drawn again at every event and a long table takes a moment to write."""
    return TABLES[name](baseline.project)


def wrong_cells(table: Table, pending: Pending) -> list[WrongCell]:
    if not pending:
        return []
    numbers: dict[tuple[int, float | None], int] = {}
    for number, row in enumerate(table.rows):
        numbers.setdefault((row.item, None), number)
        numbers[row.item, row.level] = number
    return sorted(WrongCell(numbers[place.item, place.level], place.role, *wrong) for place, wrong in pending.items())


def grid(table: Table, pending: Pending, unfolded: bool = False, *more: Html) -> Grid:
    """`more` are further controls, to stand beside its buttons."""
    wrong = wrong_cells(table, pending)
    needed = {*table.columns(unfolded), *(cell.role for cell in wrong)}
    roles = [role for role in table.columns(unfolded=True) if role in needed]
    rows = [[row.cells.get(role, "") for role in roles] for row in table.rows]
    for cell in wrong:
        rows[cell.row][roles.index(cell.role)] = cell.text
    data = {
        "name": table.project.name,
        "columns": [{"role": role, "title": table.headers[role]} for role in roles],
        "rows": rows,
        "items": [row.item for row in table.rows],
        "wrong": {f"{cell.row} {cell.role}": cell.reason for cell in wrong},
    }
    place = tag("div.grid", data_grid=table.field)
    html = tag("div.editor", tag("div.row", *_buttons(table), *more), place, _problems(table, wrong))
    return Grid(html, json.dumps(data, separators=(",", ":"), ensure_ascii=False))


def _buttons(table: Table) -> list[Html]:
    labels = {"add": f"Add {table.noun}"}
    if isinstance(table, ActivityTable) and table.has_levels:
        labels["level"] = "Add a level"
    labels |= {"insert": "Insert above", "up": "Move up", "down": "Move down", "delete": "Delete row"}
    return [
        tag("button", label, data_edit=action, disabled=not table.items and action != "add")
        for action, label in labels.items()
    ]


def _problems(table: Table, wrong: Sequence[WrongCell]) -> Html:
    if not wrong:
        return Html()
    lead = tag("b", f"{counted(len(wrong), 'cell is', 'cells are')} not applied yet. ")
    lines = []
    for cell in wrong[:_MOST_LISTED]:
        where = f"Row {cell.row + 1}, {table.headers[cell.role]}"
        show = tag("button.link", where, data_edit="show", data_cell=f"{cell.row} {cell.role}")
        lines.append(joined([show, f": {cell.reason} "]))
    return tag("div.problem", lead, *lines, role="alert")

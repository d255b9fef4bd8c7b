"""Edits, as functions from a draft to a draft.

A typed cell is applied as soon as it makes sense. Until then it is pending, and is tried again after every edit, so
one wrong cell holds up nothing else, and cells that only make sense together can be typed one by one.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...model import limits
from ...model.errors import StochallocError, TooLargeError, brief, without_hint
from ...model.progress import report
from ...model.project import Project
from ...model.under_way.history import notes_on_disagreement
from ..state.state import Pending, Place, Wrong
from .activities import ActivityTable
from .risks import CorrelationTable, RiskTable
from .table import Table, Typed

TABLES: dict[str, type[Table]] = {kind.field: kind for kind in (ActivityTable, RiskTable, CorrelationTable)}


class Draft(NamedTuple):
    """A project, the cells that wait in each of its tables, and what the visitor should be told of the last edit."""

    project: Project
    pending: Mapping[str, Pending]
    notes: tuple[str, ...] = ()

    def table(self, name: str) -> Table:
        return TABLES[name](self.project)


def fill(draft: Draft, name: str, rows: Mapping[int, Mapping[str, str]]) -> Draft:
    """Type into cells, by the number of the row from 0 and the role. The table grows if they lie beyond its end."""
    draft = _extended(draft, name, rows)
    table = draft.table(name)
    waiting = dict(draft.pending.get(name, {}))
    for number, cells in rows.items():
        row = table.rows[number]
        for role, text in cells.items():
            place = table.place(row, role)
            is_repeat = place.level is None and table.rows_of(row.item)[0].level != row.level
            if text.strip() or not is_repeat:  # in its later rows, an activity's own cells are empty
                waiting.pop(place, None)
                waiting[place] = Wrong(text.strip(), "")
    return settled(draft._replace(pending={**draft.pending, name: waiting}))


def insert(draft: Draft, name: str, row: int, count: int = 1, follows: bool = False) -> Draft:
    """New items, above a row or at the end."""
    table = draft.table(name)
    position = table.rows[row].item if row < len(table.rows) else len(table.items)
    if len(table.items) + count > limits.ACTIVITIES:
        raise TooLargeError(f"A table may have at most {limits.ACTIVITIES:,} rows.")
    items = [*table.items[:position], *table.new_items(position, count, follows), *table.items[position:]]
    order = [*range(position), *[-1] * count, *range(position, len(table.items))]
    return Draft(table.with_items(items), _reordered(draft.pending, name, order), draft.notes)


def delete(draft: Draft, name: str, rows: Sequence[int]) -> Draft:
    table = draft.table(name)
    chosen = [table.rows[row] for row in rows if row < len(table.rows)]
    project, notes, gone = table.without(chosen)
    levels = {(row.item, row.level) for row in chosen if row.level is not None}
    waiting = draft.pending.get(name, {})
    pending: Mapping[str, Pending] = {
        **draft.pending,
        name: {place: wrong for place, wrong in waiting.items() if (place.item, place.level) not in levels},
    }
    for other, positions in gone.items():
        before = range(len(getattr(draft.project, other)))
        pending = _reordered(pending, other, sorted(set(before) - set(positions)))
    return settled(Draft(project, pending, (*draft.notes, *notes)))


def move(draft: Draft, name: str, rows: Sequence[int], by: int) -> Draft:
    """The items of these rows, one place up (-1) or down (1)."""
    table = draft.table(name)
    moving = [table.rows[row].item for row in rows if row < len(table.rows)]
    if not moving or min(moving) + by < 0 or max(moving) + by >= len(table.items):
        return draft
    order = list(range(len(table.items)))
    if by < 0:
        order.insert(max(moving), order.pop(min(moving) - 1))
    else:
        order.insert(min(moving), order.pop(max(moving) + 1))
    project = table.with_items([table.items[position] for position in order])
    return Draft(project, _reordered(draft.pending, name, order), draft.notes)


def add_level(draft: Draft, row: int) -> Draft:
    table = ActivityTable(draft.project)
    return draft._replace(project=table.with_level(table.rows[min(row, len(table.rows) - 1)].item))


def settled(draft: Draft) -> Draft:
    """With every pending cell applied that can be. Ids go first, since other cells may name them."""
    project = draft.project
    notes = list(draft.notes)
    pending = {}
    for name, kind in TABLES.items():
        typed = {place: wrong.text for place, wrong in draft.pending.get(name, {}).items()}
        ids = {place: text for place, text in typed.items() if place.role == "id"}
        wrong: dict[Place, Wrong] = {}
        for cells in filter(None, (ids, {place: text for place, text in typed.items() if place not in ids})):
            table = kind(project)
            project = _applied(table, cells, wrong)
            if table.read.has_met_units and project is not table.project:
                notes += _on_units(table)
                project = project.replace(time_unit=table.read.unit)
        if wrong:
            pending[name] = wrong
    said_before = notes_on_disagreement(draft.project.activities)
    notes += [note for note in notes_on_disagreement(project.activities) if note not in said_before]
    return Draft(project, pending, tuple(dict.fromkeys(notes)))


def _applied(table: Table, typed: Typed, wrong: dict[Place, Wrong]) -> Project:
    """The project with as many of these cells as it will take. The others are added to `wrong`."""
    by_item: dict[int, dict[Place, str]] = defaultdict(dict)
    for place, text in typed.items():
        by_item[place.item][place] = text
    for position, cells in list(by_item.items()):
        if all(text == table.text(place) for place, text in cells.items()):
            del by_item[position]
    if isinstance(table, ActivityTable):
        ids = {place.item: text for cells in by_item.values() for place, text in cells.items() if place.role == "id"}
        for position in table.repeated(ids):
            del by_item[position]
            wrong[Place(position, "id")] = Wrong(ids[position], f"another activity has the id {brief(ids[position])}.")
    changes = {}
    for position, cells in by_item.items():
        report("Reading the cells")
        item = _as_far_as_possible(table, cells, lambda some, at=position: table.changed(at, some), wrong)
        if item is not None:
            changes[position] = item
    return _together(table, changes, by_item, wrong)


def _as_far_as_possible(
    table: Table, cells: dict[Place, str], attempt: Callable[..., Any], wrong: dict[Place, Wrong]
) -> Any:
    """What the attempt makes of one item's cells, less those that it refuses, which are moved to `wrong`."""
    while cells:
        try:
            return attempt(cells)
        except StochallocError as error:
            for place in table.blamed(error, cells):
                wrong[place] = Wrong(cells.pop(place), without_hint(error))
    return None


def _together(
    table: Table, changes: Mapping[int, Any], cells: Mapping[int, dict[Place, str]], wrong: dict[Place, Wrong]
) -> Project:
    """Items that are each sound may still clash, as in a cycle. Those are found by halving, and the latest yields."""
    project = table.project
    taken: dict[int, Any] = {}

    def alone(position: int, some: Typed) -> tuple[Any, Project]:
        item = table.changed(position, some)
        return item, table.with_changes(taken | {position: item})

    groups = [list(changes)] if changes else []
    while groups:
        report("Checking the links")
        group = groups.pop()
        if len(group) == 1:
            if found := _as_far_as_possible(table, cells[group[0]], lambda some, at=group[0]: alone(at, some), wrong):
                taken[group[0]], project = found
            continue
        more = taken | {position: changes[position] for position in group}
        try:
            project = table.with_changes(more)
        except StochallocError:
            groups += [group[len(group) // 2 :], group[: len(group) // 2]]
        else:
            taken = more
    return project


def _on_units(table: Table) -> Iterator[str]:
    yield from table.read.notes()
    if not (table.project.time_unit or table.project.calendar):
        yield "The project named no unit, so its bare numbers are taken as days."
        yield "If they are not, undo this and set Unit of time under Project."


def _extended(draft: Draft, name: str, rows: Mapping[int, Mapping[str, str]]) -> Draft:
    """With rows enough. Among resource levels, a row that repeats the id above it is a further level."""
    table = draft.table(name)
    size = len(table.rows)
    missing = max(rows, default=-1) + 1 - size
    if missing <= 0:
        return draft
    if not (isinstance(table, ActivityTable) and table.has_levels):
        return insert(draft, name, size, missing)
    above = rows.get(size - 1, {}).get("id") or table.rows[-1].cells["id"]
    for number in range(size, size + missing):
        id = rows.get(number, {}).get("id", "").strip() or above
        draft = add_level(draft, number) if id == above else insert(draft, name, number)
        above = id
    return draft


def _reordered(pending: Mapping[str, Pending], name: str, order: Sequence[int]) -> Mapping[str, Pending]:
    """Cells follow their items. `order` has the old position of each item that there now is."""
    new = {old: position for position, old in enumerate(order)}
    cells = pending.get(name, {})
    moved = {place._replace(item=new[place.item]): wrong for place, wrong in cells.items() if place.item in new}
    return {other: waiting for other, waiting in {**pending, name: moved}.items() if waiting}

"""From a table whose columns have roles to one record for each row."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, TypeVar

from ...model.activity import PROGRESS_FIELDS
from ...model.errors import FileError, StochallocError, brief
from ...model.needs_syntax import quoted
from .grid import Row
from .inference import arc_in
from .quantities import estimates_in, is_amount, rough_value, unit_in, unit_of
from .references import References, has_value, is_nothing
from .table import Table
from .vocabulary import LINKS, REPEATABLE, TIMES

T = TypeVar("T")

_LAGS = ("lag", "lead")
_WITH_UNITS = (*TIMES, *_LAGS, "remaining", "actual_start", "actual_finish")
_WHOLE_WITH_POINT = re.compile(r"^(\d+)\.0$")


class LinkCells(NamedTuple):
    """A cell of predecessors or successors, and those that give its types and lags."""

    role: str
    names: str
    types: str = ""
    lags: str = ""


@dataclass
class Record:
    """A row's text by role."""

    row: int
    cells: dict[str, str]
    links: list[LinkCells] = field(default_factory=list)
    indent: int = 0
    level: int | None = None  # in the outline, if the table has one

    def __getitem__(self, role: str) -> str:
        return self.cells.get(role, "")

    def filled(self, roles: Iterable[str]) -> list[str]:
        """The cells of those of the roles that have one."""
        return list(filter(None, map(self.cells.get, roles)))

    def read(self, role: str, reader: Callable[[str], T]) -> T:
        try:
            return reader(self[role])
        except StochallocError as error:
            self._blame(error, role)
            raise

    def optional(self, role: str, reader: Callable[[str], T]) -> T | None:
        """Like `read`, but an empty cell or a dash gives None."""
        return self.read(role, reader) if has_value(self[role]) else None

    @contextmanager
    def at(self, role: str) -> Iterator[None]:
        """Give any error that is raised inside this row and a role."""
        try:
            yield
        except StochallocError as error:
            self._blame(error, role)
            raise

    def _blame(self, error: StochallocError, role: str) -> None:
        who = f" (activity {brief(self['id'])})" if self["id"] and role != "id" and self.is_activity else ""
        error.row = self.row
        error.field = role
        error.args = (f"row {self.row}{who}, {role.replace('_', ' ')}: {error}",)

    @property
    def is_activity(self) -> bool:
        """As against a risk or a correlation, which lists activities."""
        return "activities" not in self.cells


def records(table: Table, delimiter: str) -> list[Record]:
    """Also notes the columns that are left out."""
    named = max([len(table.header), *(column + 1 for column in table.roles)])
    rows = table.body
    roles = dict(table.roles)
    if table.has(*LINKS) and not table.counts_rows:
        link = table.columns(*LINKS)[-1]
        known = References({row.at(table.column("id")): "" for row in rows})
        if link < named - 1:
            rows = [_realigned(row, link, named, delimiter, known) for row in rows]
        roles |= dict.fromkeys(_spill_columns(table, rows, link, known), roles[link])
    units = {column: unit_in(table.heading(column)) for column, role in roles.items() if role in _WITH_UNITS}
    units |= {column: "%" for column in table.columns("optimistic", "pessimistic") if "%" in table.heading(column)}
    units = {column: unit for column, unit in units.items() if unit or table.has("unit")}
    needs = table.columns("need")
    other_roles = {column: role for column, role in roles.items() if role != "need"}
    found = []
    for position, row in enumerate(rows, 1):
        is_split_number = named not in roles and is_amount(row.at(named)) and row.at(named - 1).isdecimal()
        if table.header and delimiter in (",", " ") and is_split_number:
            advice = f"Quote any cell that has {brief(delimiter)} in it."
            raise FileError(f"row {row.number} has more cells than the header. {advice}")
        record = _record(row, other_roles, units)
        if amounts := [_need(table.heading(c), row.at(c)) for c in needs if has_value(row.at(c))]:
            record.cells["needs"] = ", ".join([record["needs"], *amounts])
        if table.counts_rows:
            record.cells["id"] = str(position)
        if any(record.cells.values()) or record.links:
            found.append(record)
    _note_unused(table, {column for row in rows for column, cell in enumerate(row.cells) if cell} - roles.keys())
    return found


def _need(resource: str, cell: str) -> str:
    """A tick is one unit."""
    amount = {"x": "1", "yes": "1", "✓": "1", "no": "0"}.get(cell.lower(), cell)
    return f"{quoted(resource or 'resource')}[{amount}]"


def summary_rows(found: Sequence[Record]) -> set[int]:
    """The rows that stand above a deeper one."""
    return {record.row for record, below in pairwise(found) if (below.level or 0) > (record.level or 0)}


def _record(row: Row, roles: dict[int, str], units: dict[int, str]) -> Record:
    own_unit = next((row.at(column) for column, role in roles.items() if role == "unit"), "")
    texts = {column: row.at(column) for column in roles}
    record = Record(row.number, {"unit": own_unit})
    if own_unit and not is_nothing(own_unit) and not unit_of(own_unit) and any(map(is_amount, texts.values())):
        with record.at("unit"):
            raise FileError(f"{brief(own_unit)} is not a unit of time.")
    for column, unit in units.items():
        unit = unit if unit == "%" else unit_of(own_unit) or unit
        if unit and texts[column][-1:].isdigit() and (is_amount(texts[column]) or estimates_in(texts[column])):
            texts[column] += " " + unit.replace("elapsed ", "e")
    record.cells = {role: texts[column] for column, role in roles.items() if role not in REPEATABLE}
    for role in {"id", "from", "to"} & record.cells.keys():
        record.cells[role] = _WHOLE_WITH_POINT.sub(r"\1", record[role])
    if "arc" in record.cells:
        label, start, end = arc_in(record["arc"]) or ("", "", "")
        record.cells |= {"id": record["id"] or label, "from": start, "to": end}
    if record["optimistic"].endswith("%") and record["pessimistic"].endswith("%"):
        record.cells["uncertainty"] = f"{record['optimistic']} to {record['pessimistic']}".replace(",", ".")
        record.cells |= {"optimistic": "", "pessimistic": ""}
    record.links = _link_cells(texts, roles)
    if row.indents:
        record.indent = max((row.indents.get(c, 0) for c, role in roles.items() if role in ("id", "name")), default=0)
    return record


def _link_cells(texts: dict[int, str], roles: dict[int, str]) -> list[LinkCells]:
    """A column of types or lags belongs to the nearest column of links on its left."""
    groups: list[dict[str, str]] = []
    early: dict[str, str] = {}
    for column, role in sorted(roles.items()):
        group = groups[-1] if groups else early
        if role in LINKS:
            groups.append({"role": role, "names": texts[column]})
        elif role == "link_type":
            group["types"] = texts[column]
        elif role in _LAGS and texts[column] and rough_value(texts[column]) != 0:
            lags = texts[column] if role == "lag" else _negated(texts[column])
            group["lags"] = f"{group['lags']} and {lags}" if "lags" in group else lags  # both: refused when read
    groups = groups or [{"role": "predecessors", "names": ""}]
    groups[0] |= early
    return [LinkCells(**group) for group in groups if group["names"] or group.get("lags")]


def _negated(leads: str) -> str:
    """A lead is an overlap, whether or not it is written with a minus sign."""
    return re.sub(r"(^|; ?|, )[-+]?(?=[\d.])", r"\1-", leads)


def _note_unused(table: Table, unused: set[int]) -> None:
    if unused:
        table.notes.append(f"Ignored columns: {table.titles(sorted(unused))}.")
    has_progress = any(table.hint(column) == "progress" and any(table.values(column)) for column in unused)
    if has_progress and not table.has(*PROGRESS_FIELDS):
        sources = "actual dates, percentages or remaining durations"
        table.notes.append(f"Progress is read only from columns of {sources}, so every activity counts in full.")


def _spill_columns(table: Table, rows: list[Row], link: int, known: References) -> list[int]:
    """The unnamed columns that hold further predecessors: those that carry on from them, or that hold only ids."""
    columns: list[int] = []
    last = link
    for column in range(link + 1, table.width):
        if column in table.roles or column in table.set_aside or table.heading(column):
            continue
        filled = [row for row in rows if row.at(column)]
        cells = [row.at(column) for row in filled]
        is_next = column == last + 1 and all(row.at(last) for row in filled)
        carries_on = is_next and any(known.fits(cell) or " " not in cell for cell in cells)
        if cells and (carries_on or all(known.fits(cell) and not is_amount(cell) for cell in cells)):
            columns.append(column)
            last = column
    return columns


def _realigned(row: Row, link: int, named: int, delimiter: str, known: References) -> Row:
    """Mid-row, unquoted predecessors push the later cells along, and with spaces none pulls them back."""
    cells = row.cells
    extra = len(cells) - named
    if extra == -1 and delimiter.isspace() and delimiter != "\t":
        return row._replace(cells=[*cells[:link], "", *cells[link:]])
    if extra <= 0 or not delimiter:
        return row
    run = extra if delimiter == " " else 0
    while run < extra and (cell := cells[link + run + 1]) and not is_amount(cell) and known.fits(cell):
        run += 1
    end = link + run + 1
    return row._replace(cells=[*cells[:link], "; ".join(cells[link:end]), *cells[end:]])

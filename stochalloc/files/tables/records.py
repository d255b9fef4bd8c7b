"""From a table whose columns have roles to one record for each row."""

import re
from dataclasses import dataclass

from ...model.errors import FileError, brief
from .grid import Row
from .quantities import is_amount, unit_in
from .references import References
from .table import Table
from .vocabulary import LINKS, TIMES, plain

_TOTAL = re.compile(
    r"(grand |project )?total[se]?( (duration|time|days|weeks|cost|project))?|sum|summe|gesamt|итого|合计"
)
_SUBTOTAL = re.compile(r"sub ?totals?( \w+)?|zwischensumme")


@dataclass(frozen=True)
class Record:
    """A row's text by role. Predecessors from several cells are joined by semicolons."""

    row: int
    cells: dict[str, str]

    def __getitem__(self, role: str) -> str:
        return self.cells.get(role, "")


def records(table: Table, delimiter: str) -> list[Record]:
    """Also notes what is left out: unused columns, totals and remarks."""
    ids, link = table.column("id"), max((c for c, role in table.roles.items() if role in LINKS), default=None)
    known = References({row.at(ids): "" for row in table.body} if ids is not None else {})
    named = max([len(table.header), *(column + 1 for column in table.roles)])
    remarks = {row.number for row in table.body if _is_remark(row, table)}
    rows, roles = [row for row in table.body if row.number not in remarks], dict(table.roles)
    if link is not None:
        if link < named - 1:
            rows = [_realigned(row, link, named, delimiter, known) for row in rows]
        roles |= dict.fromkeys(_spill_columns(table, rows, link, known), roles[link])
    found = []
    units = {roles[c]: unit_in(header) for c, header in enumerate(table.header) if roles.get(c) in TIMES}
    for row in rows:
        if table.header and delimiter in (",", " ") and named not in roles and is_amount(row.at(named)):
            raise FileError(
                f"row {row.number} has more cells than the header. Quote any cell that has {brief(delimiter)} in it."
            )
        cells = {
            role: re.sub(r"^(\d+)\.0$", r"\1", row.at(c)) if role in ("id", "from", "to") else row.at(c)
            for c, role in roles.items()
        }
        for role in set(LINKS) & cells.keys():
            cells[role] = "; ".join(filter(None, (row.at(column) for column, own in roles.items() if own == role)))
        for role, unit in units.items():
            if unit and cells[role][-1:].isdigit() and is_amount(cells[role]):
                cells[role] += f" {unit}"
        found.append(Record(row.number, cells))
    if unused := sorted({column for row in rows for column, cell in enumerate(row.cells) if cell} - roles.keys()):
        table.notes.append(f"Ignored columns: {', '.join(map(table.title, unused[:20]))}.")
    if remarks:
        table.notes.append(f"Ignored as units, totals or remarks: row {', '.join(map(str, sorted(remarks)[:20]))}.")
    return found


def _spill_columns(table: Table, rows: list[Row], link: int, known: References) -> list[int]:
    """The unnamed columns that hold further predecessors: those that carry on from them, or that hold only ids."""
    columns, last = [], link
    for column in range(link + 1, table.width):
        filled = [row for row in rows if row.at(column)]
        if column in table.roles or any(table.header[column : column + 1]) or not filled:
            continue
        cells = [row.at(column) for row in filled]
        carries_on = (
            column == last + 1
            and all(row.at(last) for row in filled)
            and any(known.fits(c) or " " not in c for c in cells)
        )
        if carries_on or all(known.fits(cell) and not is_amount(cell) for cell in cells):
            columns.append(last := column)
    return columns


def _realigned(row: Row, link: int, named: int, delimiter: str, known: References) -> Row:
    """Mid-row, unquoted predecessors push the later cells along, and with spaces none pulls them back."""
    cells, extra = row.cells, len(row.cells) - named
    if extra == -1 and delimiter.isspace() and delimiter != "\t":
        return Row(row.number, [*cells[:link], "", *cells[link:]])
    run = 0
    while delimiter and run < extra and (cell := cells[link + run + 1]) and not is_amount(cell) and known.fits(cell):
        run += 1
    if delimiter == " " and extra > 0:
        run = extra
    return (
        Row(row.number, [*cells[:link], "; ".join(cells[link : link + run + 1]), *cells[link + run + 1 :]])
        if run
        else row
    )


def _is_remark(row: Row, table: Table) -> bool:
    filled = [cell for cell in row.cells if cell]
    if table.header and row is table.body[0] and not row.at(0) and not any(c.isdigit() for c in "".join(filled)):
        return True  # units under the header
    near_end = row.number >= table.body[-min(3, len(table.body))].number
    if _SUBTOTAL.fullmatch(first := plain(filled[0])) or (near_end and _TOTAL.fullmatch(first)):
        return not any(row.at(column) for column, role in table.roles.items() if role in LINKS)
    return len(filled) == 1 and len(filled[0].split()) > 2 and len(table.roles) > 1

"""From a table whose columns have roles to one record for each row."""

from dataclasses import dataclass

from ...model.errors import FileError, brief
from .columns import LINKS, Table
from .grid import Row
from .quantities import is_amount
from .references import References
from .vocabulary import plain

_TOTALS = {"total", "totals", "sum", "summe", "gesamt", "totale", "grand total", "итого", "合计"}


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
    spill = [] if link is None else _spill_columns(table, link, known)
    found, skipped = [], []
    for row in table.body:
        if _is_remark(row, table):
            skipped.append(str(row.number))
            continue
        if link is not None and link < named - 1 and not spill:
            row = _realigned(row, link, named, delimiter, known)
        if delimiter in (",", " ") and not spill and len(row.cells) > named and is_amount(row.cells[named]) and table.header:
            raise FileError(f"row {row.number} has more cells than the header. Put quotation marks around a cell with {brief(delimiter)} in it.")
        cells = {role: row.at(column) for column, role in table.roles.items()}
        for role in set(LINKS) & cells.keys():
            columns = [c for c, own in table.roles.items() if own == role] + spill * (table.roles.get(link or 0) == role)
            cells[role] = "; ".join(filter(None, map(row.at, columns)))
        found.append(Record(row.number, cells))
    unused = [c for c in range(table.width) if c not in table.roles and c not in spill and (c < named or any(r.at(c) for r in table.body if len(r.cells) > named and link in (None, named - 1)))]
    if titles := [table.title(column) for column in unused if any(table.cells(column))]:
        table.notes.append(f"Ignored columns: {', '.join(titles[:20])}.")
    if skipped:
        table.notes.append(f"Ignored as totals or remarks: row {', '.join(skipped[:20])}.")
    return found


def _spill_columns(table: Table, link: int, known: References) -> list[int]:
    """The unnamed columns right after the predecessors, unless they hold remarks."""
    columns = []
    for column in range(link + 1, table.width):
        cells = [cell for row in table.body if (cell := row.at(column))]
        if column in table.roles or any(table.header[column : column + 1]) or not any(known.fits(c) or " " not in c for c in cells):
            break
        if any(row.at(column) and not row.at(column - 1) for row in table.body) and not all(map(known.fits, cells)):
            break
        columns.append(column)
    return columns


def _realigned(row: Row, link: int, named: int, delimiter: str, known: References) -> Row:
    """In the middle of a row, unquoted predecessors push the later cells along, and with spaces none pulls them back."""
    cells, extra = row.cells, len(row.cells) - named
    if extra == -1 and delimiter.isspace() and delimiter != "\t":
        return Row(row.number, [*cells[:link], "", *cells[link:]])
    run = 0
    while delimiter and link + run + 1 < len(cells) and (cell := cells[link + run + 1]) and not is_amount(cell) and known.fits(cell) and run < extra:
        run += 1
    if delimiter == " " and extra > 0:
        run = extra
    return Row(row.number, [*cells[:link], "; ".join(cells[link : link + run + 1]), *cells[link + run + 1 :]]) if run else row


def _is_remark(row: Row, table: Table) -> bool:
    filled = [cell for cell in row.cells if cell]
    if plain(filled[0]) in _TOTALS and row.number >= table.body[-min(3, len(table.body))].number:
        return not any(row.at(column) for column, role in table.roles.items() if role in LINKS)
    return len(filled) == 1 and len(filled[0].split()) > 2 and len(table.roles) > 1

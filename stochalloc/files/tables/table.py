"""A grid split into its header and its body."""

from dataclasses import dataclass, field
from functools import cached_property

from ...model.errors import FileError, brief
from .grid import Grid, Row, header_score
from .quantities import is_amount

_SAMPLE = 300  # rows that stand for a column


class ColumnError(FileError):
    """The roles of the columns cannot be told for sure."""


@dataclass
class Table:
    """`roles` maps a column's position to its role. Only predecessors and successors may have several columns."""

    header: list[str]
    body: list[Row]
    roles: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @cached_property
    def width(self) -> int:
        return max(len(self.header), *(len(row.cells) for row in self.body))

    def column(self, role: str) -> int | None:
        return next((column for column, own in self.roles.items() if own == role), None)

    def has(self, *roles: str) -> bool:
        return any(role in self.roles.values() for role in roles)

    def title(self, column: int) -> str:
        named = column < len(self.header) and self.header[column]
        return brief(self.header[column]) if named else f"column {column + 1}"

    def cells(self, column: int) -> list[str]:
        return [row.at(column) for row in self.body[:_SAMPLE] if len(row.cells) > 1]


def split_header(grid: Grid) -> Table:
    """Find the header, if there is one, and set aside the titles above it."""
    rows, top = grid.rows, grid.rows[:60]
    start = max(range(len(top)), key=lambda k: header_score(top[k]), default=0)
    titled = bool(top) and header_score(top[start]) >= 2
    if not titled:
        start = next((k for k, row in enumerate(top) if len(row.cells) > 1 and any(map(is_amount, row.cells))), 0)
        titled = start > 0 and sum(map(bool, top[start - 1].cells)) > 1
        start -= titled
    header, body = (
        (rows[start].cells if titled else []),
        [row for row in rows[start + titled :] if not titled or row.cells != rows[start].cells],
    )
    if not body:
        raise FileError("there are no rows of activities.")
    notes = [
        f"The {'row' if start == 1 else f'{start} rows'} above the table {'is' if start == 1 else 'are'} ignored."
    ] * bool(start)
    return Table(header, body, notes=[*grid.notes, *notes])

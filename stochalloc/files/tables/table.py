"""A table: a header, the rows beneath it, and the roles of its columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType

from ...model.caching import cached_property
from ...model.errors import FileError, brief
from .blocks import main_block
from .grid import Grid, Row
from .quantities import has_digit, is_measure, rough_value
from .references import has_value
from .vocabulary import LINKS, hinted, says_total

_SAMPLE = 300  # rows that stand for a column


class ColumnError(FileError):
    """The roles of the columns cannot be told for sure. `guess` gives some of them a role."""

    guess: Mapping[int, str] = MappingProxyType({})


@dataclass
class Table:
    """`roles` maps a column's position to its role. Only those of links may have several columns."""

    header: list[str]
    body: list[Row]
    roles: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    set_aside: set[int] = field(default_factory=set)  # columns that the user has spoken for
    counts_rows: bool = False  # whether links go by the rows' positions, as no column has those numbers
    links: Grid | None = None  # a table of its own with a row for each link

    @cached_property
    def width(self) -> int:
        return max(len(self.header), *(len(row.cells) for row in self.body))

    @cached_property
    def sample(self) -> list[Row]:
        """The rows by which columns are judged: those that hold a number, and so are no titles or remarks."""
        rows = [row for row in self.body[:_SAMPLE] if len(row.cells) > 1]
        if len(rows) > 2 and not rows[-1].at(0) and any(map(says_total, rows[-1].cells[:200])):
            rows.pop()
        return [row for row in rows if has_digit("".join(row.cells[1:]))] or rows

    def column(self, *roles: str) -> int | None:
        return next((column for column, own in self.roles.items() if own in roles), None)

    def columns(self, *roles: str) -> list[int]:
        return sorted(column for column, own in self.roles.items() if own in roles)

    def has(self, *roles: str) -> bool:
        return self.column(*roles) is not None

    def rename(self, old: str, new: str) -> None:
        """Give the column with one role another, unless some column has that already."""
        column = self.column(old)
        if column is not None and not self.has(new):
            self.roles[column] = new

    def heading(self, column: int | None) -> str:
        return self.header[column] if column is not None and column < len(self.header) else ""

    def hint(self, column: int) -> str:
        return hinted(self.heading(column))

    def title(self, column: int) -> str:
        return brief(self.heading(column)) if self.heading(column) else f"column {column + 1}"

    def titles(self, columns: list[int]) -> str:
        more = f" and {len(columns) - 20} more" if len(columns) > 20 else ""
        return ", ".join(map(self.title, columns[:20])) + more

    def cells(self, column: int | None) -> list[str]:
        return [row.at(column) for row in self.sample]

    def values(self, column: int | None) -> list[float | None]:
        return [rough_value(cell) for cell in self.cells(column)]

    def free(self) -> list[int]:
        """The columns that hold something, and have no role yet."""
        unclaimed = (c for c in range(self.width) if c not in self.roles and c not in self.set_aside)
        return [column for column in unclaimed if any(self.cells(column))]

    def is_numeric(self, column: int) -> bool:
        """Whether a column holds amounts, give or take a slip or a remark."""
        cells = list(filter(has_value, self.cells(column)))
        amounts = sum(map(is_measure, cells))
        return amounts > 0.7 * len(cells)

    def numbers(self, *hints: str) -> list[int]:
        """The free columns of numbers whose headers suggest one of these roles, where "" is none."""
        columns = [column for column in self.free() if self.hint(column) in hints and self.is_numeric(column)]
        headed = [column for column in columns if self.heading(column) or not self.header]
        return [column for column in headed if not self._counts(column)][:10]

    def total(self, column: int) -> float:
        return sum(filter(None, self.values(column)))

    def _counts(self, column: int) -> bool:
        """Whether a column just numbers the rows."""
        values = self.values(column)
        is_count = values in (list(range(len(values))), list(range(1, len(values) + 1)))
        return is_count and len(values) > 2 and column < 2

    def link_cells(self) -> list[str]:
        return [row.at(column) for column in self.columns(*LINKS) for row in self.body if row.at(column)]

    def blank_out(self, column: int, word: str) -> None:
        """Put a dash in place of a word, wherever a column has it."""
        for position, row in enumerate(self.body):
            if row.at(column) == word:
                self.body[position] = row._replace(cells=[*row.cells[:column], "-", *row.cells[column + 1 :]])
        del self.sample

    def doubt(self, question: str, columns: list[int], guess: dict[int, str]) -> ColumnError:
        """An error that shows the first rows concerned. The best guess is filled in, for a preview to start from."""
        self.roles |= guess
        rows = [row for row in self.sample if any(row.at(column) for column in columns)][:3]
        shown = "; ".join(f"row {row.number} has {', '.join(brief(row.at(c)) for c in columns[:6])}" for row in rows)
        error = ColumnError(f"{question} ({shown})." if shown else f"{question}.")
        error.guess = guess
        return error

    def name_of(self, column: int) -> str:
        """As the option `columns` takes it: by its header if that can mean no other, and otherwise by its number."""
        heading = self.heading(column)
        is_clear = self.header.count(heading) == 1 and 0 < len(heading) <= 40 and not heading.isdecimal()
        return heading if is_clear else str(column + 1)


def split_header(grid: Grid) -> Table:
    """Find the table among whatever surrounds it, and its header if it has one."""
    block = main_block(grid)
    if not block.body:
        raise FileError("there are no rows of activities.")
    return Table(block.header, block.body, notes=[*grid.notes, *block.notes], links=grid.links or block.links)

"""From delimited text to a grid of cells."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from ...model import limits
from ...model.errors import FileError, TooLargeError
from .vocabulary import plain, role_of

_DELIMITERS = ("\t", ";", ",", "|", "  ", " ")
_SAMPLE = 60  # rows in which to look for the header
_RULE = re.compile(r"[\s|:+=]*[-=_]{3,}[-\s|:+=_]*")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


class Row(NamedTuple):
    """`number` counts from 1, as an editor or a spreadsheet shows it. Empty cells at the end are dropped."""

    number: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank."""

    rows: list[Row]
    delimiter: str = ""
    notes: tuple[str, ...] = ()


def tidy(cell: str) -> str:
    """Without surrounding space or invisible marks, or the apostrophe that guards against a formula."""
    cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE).replace("\xa0", " ")).strip()
    return cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell


def rows_of(numbered: Iterable[tuple[int, Iterable[str]]]) -> Iterator[Row]:
    total = 0
    for number, raw in numbered:
        cells = list(raw)
        if (total := total + len(cells) + 1) > limits.TABLE_CELLS:
            raise _too_many_cells()
        cells = [cell and tidy(cell) for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells)


def _too_many_cells() -> TooLargeError:
    return TooLargeError(f"the table has more than {limits.TABLE_CELLS:,} cells.")


def header_score(row: Row) -> int:
    """How many different roles a row's cells name. One-letter names count only beside longer ones."""
    if any(re.fullmatch(r"[-+]?\d[\d.,]*", cell) for cell in row.cells[:200]):
        return 0
    known = {found[0]: cell for cell in row.cells[:200] if (found := role_of(cell))}
    return len(known) if any(len(plain(cell)) > 1 for cell in known.values()) else 0


def best_header_score(rows: Iterable[Row]) -> int:
    return max(map(header_score, islice(rows, _SAMPLE)), default=0)


def from_text(text: str) -> Grid:
    """Split by the delimiter that reveals a header or, failing that, by the one that gives the most even rows."""
    if "\0" in text:
        raise FileError("this is not a text table. Save it as CSV or xlsx.")
    if declared := re.match(r'"?sep=(.)"?[\r\n]+', text, re.IGNORECASE):
        return Grid(list(rows_of(_split(text, declared[1])))[1:], declared[1])
    delimiter = max(_DELIMITERS, key=lambda candidate: _merit(text[:50_000], candidate))
    return Grid(list(rows_of(_split(text, delimiter))), delimiter)


def _merit(sample: str, delimiter: str) -> tuple[bool, bool, float]:
    rows: list[Row] = []
    with suppress(FileError):  # the rows before it still count, and if this delimiter wins the error comes again
        rows.extend(islice(rows_of(_split(sample, delimiter)), _SAMPLE))
    widths = Counter(min(len(row.cells), 3) for row in rows)
    split = (widths[3] + 0.9 * widths[2]) / max(len(rows), 1)
    return (
        best_header_score(rows) >= 2 and split > 0.3,
        split > 0.6,
        split * (1 - 0.3 * _DELIMITERS.index(delimiter) / 2.5),
    )


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = ("\n" if _is_decoration(line, delimiter) else line for line in io.StringIO(text, newline=None))
    if text.count(delimiter) > limits.TABLE_CELLS and not delimiter.isspace():
        raise _too_many_cells()
    if delimiter == "  ":
        yield from enumerate((re.split(r"\s{2,}|\t", line.strip()) for line in lines), 1)
        return
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if len(cells) > limits.ACTIVITIES:
                raise FileError(f"row {number} has {len(cells):,} cells, which is too many to be one activity.")
            if any(cell.count("\n") > 1 and cell.count(delimiter) > 3 for cell in cells):
                raise FileError(f"row {number} opens a quotation mark that it does not close.")
            yield number, _rejoined(cells, delimiter)
            number = reader.line_num + 1
    except csv.Error as error:
        raise FileError(f"row {number} cannot be split into cells: {error}.") from None


def _is_decoration(line: str, delimiter: str) -> bool:
    """A comment, or the rule under a header."""
    comment = line.startswith(("# ", "//")) and header_score(Row(0, line.split(delimiter))) < 2
    return (
        comment
        or line.startswith("```")
        or (len(line) < 2000 and not line.strip(" \t\n|:+=_-") and bool(_RULE.match(line)))
    )


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """Put back together a law such as uniform(1, 4) that was written without quotation marks."""
    joined: list[str] = []
    for cell in cells:
        if joined and delimiter in ", " and re.match(r"[a-z]{4,12}\([\d.][^()]{0,2000}$", joined[-1], re.IGNORECASE):
            joined[-1] += delimiter + cell
        else:
            joined.append(cell)
    return joined

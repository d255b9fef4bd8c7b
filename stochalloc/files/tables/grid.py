"""From delimited text to a grid of cells."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, takewhile
from types import MappingProxyType
from typing import NamedTuple

from ...model import limits
from ...model.errors import FileError, TooLargeError
from .headless import counted_lists, labelled
from .quantities import is_amount, is_measure
from .vocabulary import hinted, plain

_DELIMITERS = ("\t", ";", ",", "|", "  ", " ")
_MANY_ROWS = 4 * limits.ACTIVITIES  # with room for a second table, or a list of links
_SAMPLE = 60  # rows in which to look for the header
_RULE = re.compile(r"[\s|:+=]*[-=_]{3,}[-\s|:+=_]*")
_MARKDOWN_RULE = re.compile(r"(?m)^[ \t|:]{0,20}-[- \t:]{0,300}\|[-| \t:]{0,5000}\r?$")
_BRACKET = re.compile(r"[(\[]")
_OPEN_BRACKET = re.compile(r" ?(?:[A-Za-z]{4,12}\([\d.]|[(\[])[^()\[\]]{0,2000}")
_SPACED_NUMBERS = re.compile(r" [\d.]{1,9} +[\d.]{1,9}( |$)")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


class Row(NamedTuple):
    """`number` counts from 1, as an editor or a spreadsheet shows it. Empty cells at the end are dropped."""

    number: int
    cells: list[str]
    indents: Mapping[int, int] = MappingProxyType({})  # the spaces in front of a cell, which may show an outline

    def at(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank."""

    rows: list[Row]
    delimiter: str = ""
    notes: tuple[str, ...] = ()
    sheet: str = ""
    links: "Grid | None" = None  # a table of its own with a row for each link
    risks: "Grid | None" = None


class _Merit(NamedTuple):
    """How well a delimiter splits a text. Each field decides only where those before it are equal."""

    reveals_header: bool = False
    reveals_numbers: bool = False
    splits_most_rows: bool = False
    evenness: float = 0.0


def _tidy(cell: str) -> str:
    """Without surrounding space or invisible marks, or the apostrophe that guards against a formula."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE).replace("\xa0", " "))
    cell = cell.strip()
    return cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell


def rows_of(numbered: Iterable[tuple[int, Iterable[str]]]) -> Iterator[Row]:
    total = 0
    for number, raw in numbered:
        cells = list(raw)
        indents = {k: len(cell) - len(cell.lstrip()) for k, cell in enumerate(cells[:20]) if cell[:1].isspace()}
        cells = [cell and _tidy(cell) for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            continue
        total += len(cells) + 1
        if total > limits.TABLE_CELLS:
            raise _too_many_cells()
        yield Row(number, cells, indents)


def check_rows(count: int, first_cells: Iterable[object]) -> None:
    """Refuse at once what cannot be within the limit. Only with resource levels may an activity have many rows."""
    if count <= _MANY_ROWS:
        return
    words = {word for cell in first_cells for word in [str(cell), *str(cell).split()]}
    if count > 10 * limits.ACTIVITIES or "resource" not in map(hinted, words):
        raise TooLargeError(f"the table has {count:,} rows or more; the limit is {limits.ACTIVITIES:,} activities.")


def _too_many_cells() -> TooLargeError:
    return TooLargeError(f"the table has more than {limits.TABLE_CELLS:,} cells.")


def header_score(row: Row) -> int:
    """How many different roles a row's cells name before its first number. One-letter names need longer company."""
    cells = row.cells[:200]
    if sum(cell.endswith("%") for cell in cells) > 1 and all(map(hinted, cells)):  # percentiles, as in 10%, 50%, 90%
        return len(set(map(hinted, cells)))
    words = takewhile(lambda cell: not is_amount(cell), cells)
    known = {hinted(cell): cell for cell in words if hinted(cell)}
    has_numbers = any(map(is_amount, cells))
    if has_numbers and len(known) < 3:  # with more, the numbers head a chart or belong to a note beside the table
        return 0
    return len(known) if any(len(plain(cell)) > 1 for cell in known.values()) else 0


def best_header_score(rows: Iterable[Row]) -> int:
    return max(map(header_score, islice(rows, _SAMPLE)), default=0)


def from_text(text: str) -> Grid:
    """Split by the delimiter that reveals a header or, failing that, by the one that gives the most even rows."""
    if "\0" in text:
        raise FileError("this is not a text table. Save it as CSV or xlsx.")
    if text.count("\n") > _MANY_ROWS:
        check_rows(len(re.findall(r"(?m)^[^\w\n]*+\w", text)), re.split(r'[,;|\t"\r\n]', text[:5000]))
    rows, note = counted_lists(text)
    if rows := rows or labelled([(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]):
        return Grid(list(rows_of(rows)), notes=(note,) if note else ())
    if declared := re.match(r'"?sep=(.)"?[\r\n]+', text, re.IGNORECASE):
        return Grid(list(rows_of(_split(text, declared[1])))[1:], declared[1])
    if _MARKDOWN_RULE.search(text):
        return Grid(list(rows_of(_split(_markdown_tables(text), "|"))), "|")
    delimiter = max(_DELIMITERS, key=lambda candidate: _merit(text[:50_000], candidate))
    return Grid(list(rows_of(_split(text, delimiter))), delimiter)


def _markdown_tables(text: str) -> str:
    """The text with its prose blanked out, and without emphasis."""
    text = _MARKDOWN_RULE.sub("", text)
    lines = [line.strip().removeprefix("|") if "|" in line else "" for line in io.StringIO(text, newline=None)]
    cells = re.sub(r" *\| *", "|", re.sub(" {2,}", " ", "\n".join(lines)))
    return re.sub(r"(?m)(?<![^|\n])(\*\*?|`|\$)([^|\n*`$]{1,200})\1(?![^|\n])", r"\2", cells).replace("<br>", " ")


def _merit(sample: str, delimiter: str) -> _Merit:
    rows: list[Row] = []
    with suppress(FileError):  # the rows before it still count, and if this delimiter wins the error comes again
        rows.extend(islice(rows_of(_split(sample, delimiter)), _SAMPLE))
    if not rows:
        return _Merit()
    widths = Counter(min(len(row.cells), 3) for row in rows)
    split = (widths[3] + 0.9 * widths[2]) / len(rows)
    numbered = sum(any(map(is_measure, row.cells[1:200])) for row in rows) / len(rows)
    preference = 1 - 0.12 * _DELIMITERS.index(delimiter)
    reveals_header = best_header_score(rows) >= 2 and (split > 0.3 or widths[3] > 3)
    hides_numbers = 2 * sum(bool(_SPACED_NUMBERS.search(row.at(0))) for row in rows) > len(rows)
    return _Merit(
        reveals_header=reveals_header,
        reveals_numbers=numbered > 0 and (reveals_header or (numbered >= 0.3 and not hides_numbers)),
        splits_most_rows=split > 0.6,
        evenness=split * preference,
    )


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    text = re.sub(rf"(?m)^[ {re.escape(delimiter)}]++(?=\r?$)", "", text)  # rows that were only formatted
    if text.count(delimiter) > limits.TABLE_CELLS and not delimiter.isspace():
        raise _too_many_cells()
    lines = ("\n" if _is_decoration(line, delimiter) else line for line in io.StringIO(text, newline=None))
    if delimiter == "  ":
        yield from enumerate((re.split(r"\s{2,}|\t", line.strip()) for line in lines), 1)
        return
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    # Spaces in front of a cell are kept, as they may be an indent, unless they stand before a quotation mark.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter == " " or f'{delimiter} "' in text)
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
    if line.startswith(("# ", "//")):
        return header_score(Row(0, line.split(delimiter))) < 2
    if line.startswith("```"):
        return True
    return len(line) < 2000 and not line.strip(" \t\n|:+=_-") and bool(_RULE.match(line))


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """Put back together what was written without quotation marks: uniform(1, 4), [A, B], or A, B among spaces."""
    if delimiter not in ", " or (delimiter == "," and not _BRACKET.search("".join(cells))):
        return cells
    joined: list[str] = []
    for k, cell in enumerate(cells):
        last = joined[-1] if joined else ""
        is_open = bool(_OPEN_BRACKET.fullmatch(last)) and bool(re.search(r"[)\]]", "".join(cells[k : k + 1000])))
        if is_open or (delimiter == " " and last.endswith(",") and len(last) < 2000):
            joined[-1] += delimiter + cell
        else:
            joined.append(cell)
    return joined

"""Reading xlsx workbooks: which sheet holds the activities, and which their links or their risks."""

import html
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ..model import limits
from ..model.errors import FileError, StochallocError, TooLargeError, brief, question
from ..model.project import Project
from ..model.values import choice
from . import project_sheets
from .tables.grid import Grid, Row, check_rows, header_score
from .tables.quantities import unit_of
from .tables.risks import is_register
from .tables.sources import number_text, text_rows
from .tables.vocabulary import LINKS, THREE_POINTS, hinted, is_link_list

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_TIMES = {"duration", "mean_duration", "finish", "median", *THREE_POINTS}


class _Merit(NamedTuple):
    """How much a header looks like that of activities. Each field decides only where those before it are equal."""

    has_times: bool = False
    has_links: bool = False
    score: int = 0


def read(content: bytes, sheet: str | None) -> Project | Grid:
    """The project in an exported workbook; or the named sheet, or the only one that looks like activities."""
    return _opened(content).project(sheet)


def read_register(content: bytes) -> Grid:
    """The sheet that looks like a risk register, or else the first."""
    return _opened(content).register()


def _opened(content: bytes) -> "_Workbook":
    try:
        with warnings.catch_warnings(action="ignore"):
            return _Workbook(content)
    except StochallocError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in the zip, XML or spreadsheet code
        raise _unreadable(error) from None


def _unreadable(error: Exception) -> FileError:
    return FileError(f"not a readable xlsx workbook ({type(error).__name__}). Save it as xlsx or CSV.")


class _Workbook:
    def __init__(self, content: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.WORKBOOK_BYTES:
                most = limits.WORKBOOK_BYTES // 10**6
                raise TooLargeError(f"the workbook unpacks to more than the limit of {most} MB.")
            sheets = [name for name in archive.namelist() if "sheet" in name]
            has_formulas = any(re.search(rb"[<:]f[ >]", archive.read(name)) for name in sheets)
            styles = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("styles.xml"))
        codes = re.findall(r'formatCode="([^"]{1,200})"', styles.decode(errors="replace"))
        self._has_units = any(_unit_shown(html.unescape(code)) for code in codes)
        self._pages = _pages(content, values=True)
        self._formulas = _pages(content, values=False) if has_formulas else {}
        self._tops = {name: text_rows(_values(page, max_row=60, max_col=200)) for name, page in self._pages.items()}
        if not self._pages:
            raise FileError("the workbook has no sheets, so there are no rows to read.")

    def project(self, sheet: str | None) -> Project | Grid:
        if sheet is not None:
            choice(sheet, self._pages, FileError)
        if project_sheets.is_own(self._tops) and sheet in (None, "Activities"):
            names = [name for name in project_sheets.SHEETS if name in self._pages]
            return project_sheets.from_sheets({name: list(_values(self._pages[name])) for name in names})
        registers = [name for name in self._headed(is_register) if "ris" in name.lower() and name != sheet]
        name = sheet or self._likeliest([name for name in self._pages if name not in registers] or registers)
        links = [other for other in self._headed(is_link_list, 5) if other != name]
        if _merit(self._tops[name]).has_links and name != "TASK":
            links = []
        used = [name, *links[:1], *registers[:1]]
        notes = [f"Only the sheet {' and the sheet '.join(map(brief, used))} is read."]
        return Grid(
            self._rows(name),
            notes=tuple(notes) if len(self._pages) > len(used) else (),
            sheet=name,
            links=Grid(self._rows(links[0])) if links else None,
            risks=Grid(self._rows(registers[0])) if registers and registers[0] != name else None,
        )

    def register(self) -> Grid:
        return Grid(self._rows([*self._headed(is_register), *self._pages][0]))

    def _headed(self, fits: Callable[[Sequence[str]], bool], within: int = 30) -> list[str]:
        return [name for name, rows in self._tops.items() if any(fits(row.cells) for row in rows[:within])]

    def _likeliest(self, names: list[str]) -> str:
        merits = {name: _merit(self._tops[name]) for name in names if self._tops[name]}
        likely = [name for name, merit in merits.items() if merit == max(merits.values())]
        likely = [name for name in likely if name.startswith("Task_Table") or name == "TASK"] or likely
        if len(likely) > 1:
            problem = f"several sheets could hold the project: {', '.join(map(brief, likely[:10]))}."
            raise question(problem, "sheet", f"Name one: sheet={brief(likely[0])} in Python, or --sheet.", likely)
        return likely[0] if likely else names[0]

    def _rows(self, name: str) -> list[Row]:
        values = _values(self._pages[name])
        rows = text_rows(_with_units(self._pages[name], len(values)) if self._has_units and values else values)
        return _calculated(rows, text_rows(_values(self._formulas[name]))) if self._formulas else rows


def _merit(top: list[Row]) -> _Merit:
    """That of a sheet's best header, which may run down its first column."""
    first_column = Row(0, [row.at(0) for row in top])
    return max(map(_header_merit, [*top, first_column]))


def _header_merit(row: Row) -> _Merit:
    score = header_score(row)
    if score < 2:
        return _Merit(score=score)
    roles = set(map(hinted, row.cells[:200]))
    return _Merit(has_times=bool(roles & _TIMES), has_links=bool(roles & {*LINKS, "from"}), score=2)


def _pages(content: bytes, values: bool) -> dict[str, Any]:
    import openpyxl  # slow to import

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)
    for page in book.worksheets:
        page.reset_dimensions()  # the stated size is often wrong
    return {page.title: page for page in book.worksheets}


def _values(page: Any, **window: int) -> list[tuple[Any, ...]]:
    """A sheet's values, down to the last row that has any. Formatting alone may reach a million rows further."""
    rows: list[tuple[Any, ...]] = []
    cells = 0
    filled = 0
    try:
        with warnings.catch_warnings(action="ignore"):
            for number, row in enumerate(page.iter_rows(values_only=True, **window)):
                if number > 1_048_576 or cells > 10 * limits.TABLE_CELLS:
                    raise TooLargeError(f"the sheet has more than {limits.TABLE_CELLS:,} cells.")
                if row.count(None) < len(row):
                    rows += [()] * (number - len(rows))  # the blank ones above it
                    rows.append(row)
                    cells += len(row)
                    if (filled := filled + 1) % 1000 == 0:
                        check_rows(filled, (cell for top in rows[:60] for cell in top[:200]))
    except StochallocError:
        raise
    except Exception as error:  # a sheet is parsed only as it is read
        raise _unreadable(error) from None
    return rows


def _with_units(page: Any, rows: int) -> Iterator[list[Any]]:
    """A number is read as it is shown, if its format adds a unit of time."""
    for row in page.iter_rows(max_row=rows):
        units = [_unit_shown(cell.number_format) if type(cell.value) in (int, float) else "" for cell in row]
        yield [f"{number_text(float(cell.value))} {unit}" if unit else cell.value for cell, unit in zip(row, units)]


def _unit_shown(code: str) -> str:
    """The unit of time in a number format such as 0 "wks", where text is quoted or has a backslash before it."""
    words = ("".join(quoted + escaped for quoted, escaped in _LITERAL.findall(part)) for part in code.split(";"))
    return next((unit_of(word) for word in words if "/" not in word and unit_of(word)), "")


def _calculated(values: list[Row], written: list[Row]) -> list[Row]:
    """If no formula has a value, no spreadsheet has worked them out. They then stay as text, not as empty cells."""
    formulas = {row.number: row for row in written}
    worked = any(
        cell and cell != formulas.get(row.number, row).at(c) for row in values for c, cell in enumerate(row.cells)
    )
    return values if worked else written

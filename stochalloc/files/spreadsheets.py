"""Writing tables as CSV and xlsx, so that text stays text when a spreadsheet opens them."""

import csv
import datetime
import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from ..model.errors import FileError

CONTINUED = "(continued)"  # heads a row that holds the rest of cells too long for a spreadsheet
LONGEST_CELL = 32_000
# A spreadsheet that splits at semicolons or tabs, or ends a row at any line break, starts new cells inside a text.
_FORMULA_START = re.compile(r"""(^|[\r\n\t;])(?=[ "]{0,100}[=+\-@])""")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def to_csv(table: pd.DataFrame) -> bytes:
    """Text that could pass for a formula gets an apostrophe in front. The byte-order mark tells Excel it is UTF-8."""
    guarded = table.map(_guarded).rename(columns=_guarded)
    # Only the characters of the line ending make the writer quote a cell, so the ending must hold both.
    text = guarded.to_csv(index=False, lineterminator="\r\n", quoting=csv.QUOTE_MINIMAL)
    return text.encode("utf-8-sig", errors="replace")


def to_xlsx(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    import openpyxl  # slow to import
    from openpyxl.writer.excel import ExcelWriter

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for r, row in enumerate(_fitted([table.columns, *table.itertuples(index=False)]), 1):
            for c, value in enumerate(row, 1):
                _put(sheet, sheet.cell(r, c), value)
    buffer = io.BytesIO()
    try:
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            ExcelWriter(book, archive).write_data()
    except OSError as error:  # each sheet passes through a temporary file
        raise FileError(f"Cannot make the workbook: {error.strerror or error}.") from None
    return buffer.getvalue()


def _guarded(value: Any) -> Any:
    if value is None or pd.api.types.is_number(value) or value is pd.NA or value is pd.NaT:
        return value
    return _FORMULA_START.sub(r"\1'", str(value))


def _fitted(rows: Iterable[Iterable[Any]]) -> Iterator[list[Any]]:
    """The rows, with any text that is too long for one cell carried on in further rows."""
    for row in rows:
        cells = list(map(_cell_value, row))
        yield [cell[:LONGEST_CELL] if isinstance(cell, str) else cell for cell in cells]
        texts = [cell if isinstance(cell, str) else "" for cell in cells]
        longest = max(map(len, texts), default=0)
        for start in range(LONGEST_CELL, longest, LONGEST_CELL):
            first, *rest = (text[start : start + LONGEST_CELL] for text in texts)
            yield [CONTINUED + first, *rest]


def _cell_value(value: Any) -> Any:
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if pd.api.types.is_bool(value):
        return bool(value)
    if pd.api.types.is_float(value) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if pd.api.types.is_float(value) or pd.api.types.is_integer(value) or type(value) is datetime.date:
        return value
    return _NOT_IN_XML.sub(" ", str(value)) or None


def _put(sheet: Any, cell: Any, value: Any) -> None:
    cell.value = value
    if not isinstance(value, str):
        return
    cell.data_type = "s"
    if _FORMULA_START.match(value):
        cell.quotePrefix = True
    column = sheet.column_dimensions[cell.column_letter]
    column.width = max(column.width, min(len(value) + 2, 50))

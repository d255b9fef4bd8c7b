"""Writing tables as CSV and xlsx, so that text stays text when a spreadsheet opens them."""

import io
from collections.abc import Mapping
from typing import Any

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(table: pd.DataFrame) -> bytes:
    """Text that could pass for a formula gets an apostrophe in front. The byte-order mark tells Excel it is UTF-8."""

    def guarded(value: Any) -> Any:
        return f"'{value}" if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS) else value

    return table.map(guarded).rename(columns=guarded).to_csv(index=False).encode("utf-8-sig")


def to_xlsx(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    import openpyxl  # slow to import
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for r, row in enumerate([table.columns, *table.itertuples(index=False)], 1):
            for c, value in enumerate(row, 1):
                cell = sheet.cell(r, c)
                if pd.api.types.is_number(value) or value is None:
                    cell.value = None if pd.isna(value) else value
                    continue
                cell.value = text = ILLEGAL_CHARACTERS_RE.sub(" ", str(value))
                cell.data_type, cell.quotePrefix = "s", text.startswith(_FORMULA_STARTS)
                column = sheet.column_dimensions[cell.column_letter]
                column.width = max(column.width, min(len(text) + 2, 50))
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()

"""Grids from workbooks, DataFrames and networkx graphs."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from ...model import limits
from ...model.activity import Level
from ...model.errors import FileError, StochallocError, TooLargeError, brief
from ...model.law_syntax import law
from ...model.values import choice
from .grid import Grid, Row, best_header_score, rows_of
from .vocabulary import role_of


def from_workbook(content: bytes, sheet: str | None) -> Grid:
    """The named sheet, or else the only one that looks like a table of activities."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.WORKBOOK_BYTES:
                raise TooLargeError(
                    f"the workbook unpacks to more than the limit of {limits.WORKBOOK_BYTES // 10**6} MB."
                )
            has_formulas = any(re.search(rb"[<:]f[ >]", archive.read(n)) for n in archive.namelist() if "sheet" in n)
        with warnings.catch_warnings(action="ignore"):
            pages = _pages(content, values=True)
            name = _only_table(pages) if sheet is None else choice(sheet, pages, FileError)
            rows = list(_rows(pages[name].iter_rows(values_only=True)))
            if has_formulas:
                rows = _calculated(rows, list(_rows(_pages(content, values=False)[name].iter_rows(values_only=True))))
    except StochallocError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in the zip, XML or spreadsheet code
        raise FileError(f"not a readable xlsx workbook ({type(error).__name__}). Save it as xlsx or CSV.") from None
    return Grid(rows, notes=(f"Only the sheet {brief(name)} is read.",) * (len(pages) > 1))


def from_frame(frame: pd.DataFrame) -> Grid:
    """An index that is not just row numbers counts as a column, and as the ids if no column has them."""
    roles = {found[0] for column in frame.columns if (found := role_of(str(column)))}
    if frame.index.name is not None or isinstance(frame.index, pd.MultiIndex):
        frame = frame.reset_index(allow_duplicates=True)
    elif not roles & {"id", "task", "name", "from"} and not isinstance(frame.index, pd.RangeIndex):
        frame = frame.rename_axis("id").reset_index()
    header = [] if isinstance(frame.columns, pd.RangeIndex) else [list(frame.columns)]
    return Grid(list(_rows([*header, *frame.itertuples(index=False)], first=1 - len(header))))


def from_graph(graph: nx.Graph) -> Grid:
    """Activities are the nodes if those carry durations, and otherwise the edges. Attributes become columns."""
    if not graph.is_directed():
        raise FileError("the graph must be directed, with each edge leading from earlier to later.")
    timed = {"duration", "mean_duration", "most_likely", "resource"}
    on_nodes = any(
        key == "levels" or (role_of(str(key)) or " ")[0] in timed for _, data in graph.nodes(data=True) for key in data
    )
    if on_nodes:
        for start, end, data in graph.edges(data=True):
            if data.get("lag") or str(data.get("type", "FS")).upper() != "FS":
                raise FileError(f"the link {brief(start)} → {brief(end)} has a lag or is not finish-to-start.")
        records = [
            {"id": node, **data, "predecessors": list(graph.predecessors(node))}
            for node, data in graph.nodes(data=True)
        ]
    else:
        records = [{"from": start, "to": end, **data} for start, end, data in graph.edges(data=True)]
    rows = [row for record in records for row in _by_level(record)]
    header = list(dict.fromkeys(key for row in rows for key in row))
    return Grid(list(_rows([header, *([row.get(key) for key in header] for row in rows)], first=0)))


def _by_level(record: dict[str, Any]) -> list[dict[str, Any]]:
    if not (levels := record.pop("levels", None)):
        return [record]
    pairs = (
        levels.items()
        if isinstance(levels, Mapping)
        else ((v.resource, v.duration) if isinstance(v, Level) else v for v in levels)
    )
    return [record | {"level": resource, "duration": duration} for resource, duration in pairs]


def _pages(content: bytes, values: bool) -> dict[str, Any]:
    import openpyxl  # slow to import

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)
    for page in book.worksheets:
        page.reset_dimensions()  # the stated size is often wrong
    return {page.title: page for page in book.worksheets}


def _calculated(values: list[Row], written: list[Row]) -> list[Row]:
    """If no formula has a value, no spreadsheet has worked them out. They then stay as text, not as empty cells."""
    formulas = {row.number: row for row in written}
    worked = any(
        cell and cell != formulas.get(row.number, row).at(c) for row in values for c, cell in enumerate(row.cells)
    )
    return values if worked else written


def _only_table(pages: dict[str, Any]) -> str:
    tops = {
        name: list(_rows(page.iter_rows(max_row=60, max_col=200, values_only=True))) for name, page in pages.items()
    }
    scores = {name: best_header_score(rows) for name, rows in tops.items() if rows}
    likely = [name for name, score in scores.items() if score >= min(max(scores.values()), 3)]
    if len(likely) > 1:
        raise FileError(f"several sheets could hold the project: {', '.join(map(brief, likely[:10]))}. Name the sheet.")
    return likely[0] if likely else next(iter(pages))


def _rows(rows: Iterable[Iterable[Any]], first: int = 1) -> Any:
    return rows_of((number, map(_text, row)) for number, row in enumerate(rows, first))


def _text(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return ", ".join(map(_text, value))
    if isinstance(value, float | np.floating):
        return (
            ""
            if np.isnan(value)
            else f"{value:.0f}"
            if value.is_integer()
            else f"{value:.16e}"
            if _like_thousands(value)
            else str(value)
        )
    if hasattr(value, "ppf"):
        return str(law(value))
    return "" if value is pd.NA or value is pd.NaT else str(value)


def _like_thousands(value: Any) -> bool:
    """1.234 is a real number here, and must not be taken for text with a thousands separator."""
    return len(str(value).partition(".")[2]) == 3

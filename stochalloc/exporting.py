"""Results as files: CSV, xlsx or an HTML report."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from .files import disk
from .files.spreadsheets import to_csv, to_xlsx
from .files.tables.editing import to_rows
from .model.errors import FileError, located
from .model.values import choice
from .solvers.plan import Plan

FORMATS = (".csv", ".xlsx", ".html")


def export(result: Any, path: str | os.PathLike[str]) -> None:
    """Write a plan, a Pareto front or a DataFrame to a .csv or .xlsx file, or a plan to an .html report.

    A plan's CSV has a row for each activity; its workbook also has the settings, the figures and the activity table.
    """
    if not isinstance(path, str | os.PathLike):
        raise FileError(f"export takes the result first and then a path, not {type(path).__name__}.")
    disk.write(Path(path), exported(result, export_format(path)))


def export_format(path: str | os.PathLike[str]) -> str:
    with located(place=f"The ending of {Path(path).name}"):
        return choice(Path(path).suffix.lower(), FORMATS, FileError)


def exported(result: Any, suffix: str) -> bytes:
    if suffix == ".html" and isinstance(result, Plan):
        from .plots.report import report  # Bokeh is slow to import

        return report(result).encode()
    if suffix == ".html" or not (isinstance(result, pd.DataFrame) or hasattr(result, "to_frame")):
        raise FileError(f"A {type(result).__name__} cannot be exported as {suffix}.")
    table = result if isinstance(result, pd.DataFrame) else result.to_frame()
    table = table.reset_index() if any(table.index.names) or table.index.dtype.kind != "i" else table
    if suffix == ".csv":
        return to_csv(table)
    if not isinstance(result, Plan):
        return to_xlsx({"Results": table})
    names = (
        "method",
        "engine",
        "objective",
        "gap",
        "standard_error",
        "direct_cost",
        "mean",
        "on_time_probability",
        "message",
    )
    settings = ("name", "due_date", "lateness_cost", "lateness", "total_resource")
    facts = [
        *((name, getattr(result.project, name)) for name in settings),
        *((name, getattr(result, name)) for name in names),
    ]
    roles, rows = to_rows(result.project)
    return to_xlsx(
        {
            "Summary": pd.DataFrame(facts, columns=["figure", "value"]),
            "Allocation": table,
            "Activities": pd.DataFrame(rows, columns=roles),
        }
    )

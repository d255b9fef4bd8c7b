"""Results as files: CSV, LaTeX, xlsx or an HTML report."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from .files import disk
from .files.latex import to_latex
from .files.project_sheets import to_sheets
from .files.project_table import left_out, plain_table
from .files.spreadsheets import to_csv, to_xlsx
from .model.errors import FileError, located
from .model.needs_syntax import needs_text
from .model.progress import Progress, watching
from .model.project import Project
from .model.settings import lever_names
from .model.values import choice
from .model.wording import marked
from .solvers.plan import FIGURES, Plan
from .studies.classic.schedule import Schedule
from .studies.findings import Findings

FORMATS = (".csv", ".xlsx", ".html", ".tex")


def export(result: Any, path: str | os.PathLike[str], *, progress: Progress = False) -> None:
    """Write a result to a file, in the format that the file's ending names.

    Parameters
    ----------
    result : Plan, Project, DataFrame, or any result with `to_frame`
        Such as a schedule or a Pareto front. A project's table is its activities as a textbook would print them, which
        `load` reads back from .csv. It has no settings, and a warning names any risks or the like that are left out.
    path : path
        A .csv or .tex file gets the result's table. An .xlsx workbook also gets a plan's figures, classic schedule and
        risk analysis, and the whole project, which `load` reads back.
        An .html file gets a plan's or a schedule's report.
    progress : bool or callable
        True for a bar, or a function of (task, fraction) that may raise to cancel. Then nothing is written.

    Examples
    --------
    >>> import pathlib, tempfile, stochalloc as sa
    >>> plan = sa.solve(sa.example("three_activities"))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sa.export(plan, pathlib.Path(folder, "plan.xlsx"))
    ...     sa.load(pathlib.Path(folder, "plan.xlsx")) == plan.project
    True
    """
    if not isinstance(path, str | os.PathLike):
        raise FileError(f"export takes the result first and then a path, not {type(path).__name__}.")
    with watching(progress):
        content = exported(result, export_format(path))
    disk.write(Path(path), content)
    if isinstance(result, Project) and export_format(path) != ".xlsx" and (missing := left_out(result)):
        warnings.warn(
            f"{Path(path).name} leaves out the project's {', '.join(missing)}; .xlsx holds all.", stacklevel=2
        )


def export_format(path: str | os.PathLike[str]) -> str:
    with located(place=f"The ending of {Path(path).name}"):
        return choice(Path(path).suffix.lower(), FORMATS, FileError)


def exported(result: Any, suffix: str, entered: Project | None = None) -> bytes:
    """`entered` is a plan's project as it was entered, if its bounds have been moved since."""
    if suffix == ".html" and isinstance(result, Plan | Schedule):
        from .plots.report import report  # Bokeh is slow to import

        return report(result, entered).encode()
    if isinstance(result, Project) and suffix != ".html":
        return to_xlsx(to_sheets(result)) if suffix == ".xlsx" else exported(plain_table(result), suffix)
    if suffix == ".html" or not (isinstance(result, pd.DataFrame) or hasattr(result, "to_frame")):
        raise FileError(f"A {type(result).__name__} cannot be exported as {suffix}.")
    table = _table(result)
    if suffix == ".csv":
        return to_csv(table)
    if suffix == ".tex":
        return to_latex(table)
    sheets = _sheets(result, table, entered)
    project = getattr(result, "unordered", None) or getattr(result, "project", None)
    if isinstance(project, Project):
        sheets = sheets | to_sheets(project)
    return to_xlsx(sheets)


def _sheets(result: Any, table: pd.DataFrame, entered: Project | None) -> dict[str, pd.DataFrame]:
    if isinstance(result, Schedule):
        return result.sheets()
    if not isinstance(result, Plan):
        return {"Results": table}
    findings = Findings(result, entered)
    return {"Summary": _summary(result, findings), "Allocation": table, **findings.sheets()}


def _summary(plan: Plan, findings: Findings) -> pd.DataFrame:
    figures = [
        (name, getattr(plan.unordered or plan.project, name))
        for name in ("name", *lever_names())
        if name not in FIGURES
    ]
    if plan.project.calendar and plan.project.due_date is not None:
        figures.append(("due day", plan.project.due_day or plan.project.calendar.finish_date(plan.project.due_date)))
    figures = [(name, needs_text(value) or None if isinstance(value, Mapping) else value) for name, value in figures]
    figures = [(marked(name, name, plan.project.assumed), value) for name, value in figures]
    figures += [(name, getattr(plan, name)) for name in FIGURES]
    if findings.advice:
        figures.append(("advice", findings.advice))
    figures += [("note", note) for note in (*plan.project.notes, *findings.notes)]
    return pd.DataFrame(figures, columns=["figure", "value"], dtype=object)


def _table(result: Any) -> pd.DataFrame:
    table = result if isinstance(result, pd.DataFrame) else result.to_frame()
    has_labelled_rows = any(table.index.names) or table.index.dtype.kind != "i"
    return table.reset_index(allow_duplicates=True) if has_labelled_rows else table

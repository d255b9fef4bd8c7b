"""Loading a project from whatever holds one, and saving it."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd

from ..model import graphs, limits
from ..model.errors import FileError, ProjectError, TooLargeError, brief, located
from ..model.project import Project
from ..model.values import choice, number
from . import benchmark_sets, disk, project_file
from .decoding import decode
from .schedules import reading
from .tables import sources
from .tables.building import Builder
from .tables.columns import Columns, assign_roles
from .tables.grid import Grid, best_header_score, from_text
from .tables.records import records
from .tables.table import ColumnError, Table, split_header

NAME_THEM = " Name the columns: columns={ROLE: HEADER} in Python, or --column ROLE=HEADER, as in duration=Days."


@dataclass(frozen=True)
class Options:
    """The answers to what a table can leave open."""

    columns: Columns | None = None
    encoding: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    days_per_week: float = 5
    project: str | None = None


def load(
    source: str | os.PathLike[str] | pd.DataFrame | nx.DiGraph,
    *,
    columns: Columns | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    days_per_week: float = 5,
    project: str | None = None,
) -> Project:
    """Read a project from a file (project, table, workbook, PSPLIB or Patterson), a DataFrame or a networkx graph.

    The project's `notes` say what was assumed or ignored. Where a table is ambiguous the error says so, and the options
    settle it: `columns` maps a role to a header or a number from 1 (or to None, for no such column), and `decimal` is
    "." or ",". `days_per_week` converts times that mix units.

    >>> import pandas as pd, stochalloc as sa
    >>> table = pd.DataFrame({"Task": ["A", "B"], "Days": [3, 4], "Depends on": ["-", "A"]})
    >>> sa.load(table).critical_path_length()
    7.0
    """
    options = Options(columns, encoding, sheet, decimal, days_per_week, project)
    if isinstance(source, pd.DataFrame):
        with located(place="The DataFrame"):
            return from_grid(sources.from_frame(source), "Project", options)
    if isinstance(source, nx.Graph):
        with located(place="The graph"):
            if graphs.is_own(source):
                return Project(**graphs.from_networkx(source))
            return from_grid(sources.from_graph(source), str(source.name or "Project"), options)
    if not isinstance(source, str | os.PathLike) or "\n" in str(source):
        raise FileError(f"load takes a path, a DataFrame or a graph, not {brief(source)}. For text, use loads.")
    return _parse(disk.read(Path(source)), Path(source).name, options)


def loads(content: str | bytes, name: str = "Project", **options: Any) -> Project:
    """Like `load`, for a file's text or bytes. The ending of `name` can tell the format; nothing is read from disk.

    >>> loads("id;duration;after\\nA;2,5;\\nB;4;A").critical_path_length()
    6.5
    """
    with located(place="The option"):
        known = Options(**{choice(key, vars(Options()), FileError): value for key, value in options.items()})
    return _parse(content, name, known)


def save(project: Project, path: str | os.PathLike[str]) -> None:
    """Write a project file. If that fails, any file already there is left whole."""
    if not isinstance(project, Project):
        raise ProjectError(f"Only a project can be saved, not {type(project).__name__}. For a result, use export.")
    if (suffix := Path(path).suffix.lower()) in (".csv", ".tsv", ".xlsx", ".html", *benchmark_sets.FORMATS):
        raise FileError(f"A project file is JSON, so it should end in .json, not {suffix}. For a result, use export.")
    disk.write(Path(path), project_file.write(project).encode())


def unpack(content: str | bytes, name: str, options: Options) -> Project | Grid:
    """The project in a file that describes itself, and otherwise its cells."""
    if content and reading.is_schedule(content, name):
        disk.check_size(len(content), limits.SCHEDULE_BYTES)
        return reading.read(content, name, project=options.project, encoding=options.encoding)
    disk.check_size(len(content))
    path = Path(name)
    suffix = path.suffix.lower()
    notes: list[str] = []
    if isinstance(content, bytes):
        if content.startswith(b"PK\x03\x04") or suffix == ".xlsx":
            return sources.from_workbook(content, options.sheet)
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise FileError("this is an old or encrypted Office file. Save it as xlsx or CSV.")
        content, notes = decode(content, options.encoding, _header_merit)
    if suffix == ".json" or re.match(r"\s*\{", content):
        project = project_file.parse(content.lstrip("\ufeff"))
        return project.replace(notes=notes)
    if suffix in benchmark_sets.FORMATS or "PRECEDENCE RELATIONS" in content[:5000]:
        return benchmark_sets.parse(content, ".rcp" if suffix == ".rcp" else ".sm", path.stem).with_defaults()
    grid = from_text(content)
    return Grid(grid.rows, grid.delimiter, tuple(notes))


def from_grid(grid: Grid, name: str, options: Options, table: Table | None = None) -> Project:
    """`table`, from `split_header`, lets the caller see the roles that were settled, even after an error."""
    if options.decimal is not None:
        with located(place="The decimal mark"):
            choice(options.decimal, (".", ","))
    with located(place="days_per_week"):
        week = number(options.days_per_week, positive=True)
    table = table or split_header(grid)
    try:
        assign_roles(table, options.columns or {})
    except ColumnError as error:
        raise FileError(f"{error}{NAME_THEM}") from None
    if len(table.body) > limits.ACTIVITIES + 10 and not table.has("resource"):  # give or take totals and remarks
        raise TooLargeError(f"the table has {len(table.body):,} rows; the limit is {limits.ACTIVITIES:,} activities.")
    builder = Builder(records(table, grid.delimiter), options.decimal, week, continental=grid.delimiter == ";")
    return builder.project(name=name).replace(notes=[*table.notes, *builder.notes()]).with_defaults()


def _parse(content: str | bytes, name: str, options: Options) -> Project:
    with located(place=name):
        found = unpack(content, name, options)
        return found if isinstance(found, Project) else from_grid(found, Path(name).stem, options)


def _header_merit(text: str) -> int:
    try:
        return best_header_score(from_text(text[:3000]).rows)
    except FileError:
        return 0

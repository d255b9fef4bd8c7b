"""Loading a project from whatever holds one, and saving it."""

import os
import re
from collections.abc import Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..model import limits
from ..model.activity import is_one_number
from ..model.assumptions import USUAL, note_on
from ..model.errors import FileError, ProjectError, brief, located
from ..model.law_syntax import EXPONENTIAL
from ..model.project import Project
from ..model.values import choice
from . import benchmark_sets, disk, project_file, workbooks
from .capacities import with_capacities
from .decoding import decode
from .schedules import reading as schedules
from .tables import sources
from .tables.columns import Columns
from .tables.grid import Grid, best_header_score, from_text
from .tables.reading import Options, read_table
from .tables.risks import with_register
from .tables.table import Table

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["Options", "from_grid", "load", "loads", "read_risks", "save", "unpack"]

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def load(
    source: "str | os.PathLike[str] | pd.DataFrame | nx.DiGraph",
    *,
    columns: Columns | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    days_per_week: float = 5,
    project: str | None = None,
    risks: str | os.PathLike[str] | pd.DataFrame | None = None,
    capacities: Mapping[str, float] | None = None,
) -> Project:
    """Read a project from a file, a DataFrame or a networkx graph.

    Where a table is ambiguous, the error says so and names the option that settles it.

    Parameters
    ----------
    source : path, DataFrame or DiGraph
        A project file, a table, a workbook, a file of MS Project (XML), Primavera or GanttProject, or a PSPLIB or
        Patterson network.
    columns : mapping
        From a role, such as "duration", to a header or a column's number from 1; or to None, for no such column.
    encoding : str
        The code page of a text file that is not Unicode, such as "cp1250".
    sheet : str
        The sheet of a workbook.
    decimal : {".", ","}
        The decimal mark, where the numbers do not show it.
    days_per_week : float
        The working days in a week, for times that mix units and for dates.
    project : str
        Which project to read from a schedule file that has several.
    risks : path or DataFrame
        A risk register, with the columns id, probability, activities, and factor or delay.
    capacities : mapping of name to float
        Of shared resources. In a table, their needs are in columns of those names, or in one that lists them.

    Returns
    -------
    Project
        Its `notes` say what was assumed or ignored.

    Examples
    --------
    >>> import pandas as pd, stochalloc as sa
    >>> table = pd.DataFrame({"Task": ["A", "B"], "Days": [3, 4], "Depends on": ["-", "A"]})
    >>> sa.load(table).critical_path_length()
    7.0
    """
    options = Options(columns, encoding, sheet, decimal, days_per_week, project, capacities)
    found = with_capacities(_load(source, options), capacities)
    if risks is None:
        return found
    if isinstance(risks, pd.DataFrame):
        return read_risks(risks, "The risks", found, options)
    if not _is_path(risks):
        raise FileError(f"risks takes a path or a DataFrame, not {brief(risks)}.")
    return read_risks(disk.read(Path(risks)), Path(risks).name, found, options)


def loads(content: str | bytes, name: str = "Project", **options: Any) -> Project:
    """Like `load`, for a file's text or bytes. Nothing is read from disk.

    Parameters
    ----------
    content : str or bytes
        What the file holds.
    name : str
        The file's name. Its ending can tell the format, and its stem names a table's project.
    **options
        Those of `load`. Here `risks` is the register's text, its bytes or a DataFrame.

    Examples
    --------
    >>> loads("id;duration;after\\nA;2,5;\\nB;4;A").critical_path_length()
    6.5
    """
    if not isinstance(content, str | bytes):
        raise FileError(f"loads takes text or bytes, not {brief(content)}. For a path or a DataFrame, use load.")
    with located(place="The option"):
        for key in options:
            choice(key, [*(option.name for option in fields(Options)), "risks"], FileError)
    risks = options.pop("risks", None)
    known = Options(**options)
    found = with_capacities(_parse(content, name, known), known.capacities)
    return found if risks is None else read_risks(risks, "The risks", found, known)


def save(project: Project, path: str | os.PathLike[str]) -> None:
    """Write a project file. If that fails, any file already there is left whole.

    Parameters
    ----------
    project : Project
        What to save: all but its notes.
    path : path
        Where, by custom ending in .json.

    Examples
    --------
    >>> import pathlib, tempfile, stochalloc as sa
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sa.save(sa.example("house"), pathlib.Path(folder, "house.json"))
    ...     sa.load(pathlib.Path(folder, "house.json")) == sa.example("house")
    True
    """
    if not isinstance(project, Project):
        raise ProjectError(f"Only a project can be saved, not {type(project).__name__}. For a result, use export.")
    if not _is_path(path):
        raise FileError(f"save takes the project first and then a path, not {brief(path)}.")
    suffix = Path(path).suffix.lower()
    if suffix in (".csv", ".tsv", ".xlsx", ".html", *benchmark_sets.FORMATS, *schedules.ENDINGS):
        raise FileError(f"A project file is JSON, so it should end in .json, not {suffix}. For a result, use export.")
    disk.write(Path(path), project_file.write(project).encode())


def unpack(content: str | bytes, name: str, options: Options) -> Project | Grid:
    """The project in a file that describes itself, and otherwise its cells."""
    if content and schedules.is_schedule(content, name):
        disk.check_size(len(content), limits.SCHEDULE_BYTES)
        return schedules.read(content, name, project=options.project, encoding=options.encoding)
    _refuse_choice_of_project(options)
    disk.check_size(len(content))
    path = Path(name)
    suffix = path.suffix.lower()
    if isinstance(content, bytes) and _is_workbook(content, name):
        return workbooks.read(content, options.sheet)
    text, notes = _text_of(content, options.encoding)
    if suffix == ".json" or re.match(r'\s*(\{|\[\s*[{\["])', text):
        return _from_json(text, notes)
    if suffix in benchmark_sets.FORMATS or "PRECEDENCE RELATIONS" in text[:5000]:
        return benchmark_sets.parse(text, ".rcp" if suffix == ".rcp" else ".sm", path.stem).with_defaults()
    grid = from_text(text)
    return replace(grid, notes=(*notes, *grid.notes))


def from_grid(grid: Grid, name: str, options: Options, table: Table | None = None) -> Project:
    """`table`, from `split_header`, lets the caller see the roles, which after an error are the best guess."""
    project = read_table(grid, name, options, table)
    if _has_exponential_means(project):
        project = project.assuming({"uncertainty": USUAL})
    return project.with_defaults()


def read_risks(
    content: str | bytes | pd.DataFrame, name: str, project: Project, options: Options | None = None
) -> Project:
    """The project with the risk register that is in a file's content, or in a DataFrame."""
    options = options or Options()
    with located(place=name):
        if isinstance(content, pd.DataFrame):
            grid = sources.from_frame(content)
        elif not isinstance(content, str | bytes):
            raise FileError(f"expected the text of a table, not {brief(content)}.")
        elif isinstance(content, bytes) and _is_workbook(content, name):
            disk.check_size(len(content))
            grid = workbooks.read_register(content)
        else:
            disk.check_size(len(content))
            text, notes = _text_of(content, options.encoding)
            grid = replace(from_text(text), notes=tuple(notes))
        return with_register(project, grid, options.decimal, options.days_per_week)


def _load(source: Any, options: Options) -> Project:
    if _is_path(source):
        return _parse(disk.read(Path(source)), Path(source).name, options)
    if not isinstance(source, pd.DataFrame):
        return _from_graph(source, options)
    with located(place="The DataFrame"):
        _refuse_choice_of_project(options)
        return from_grid(sources.from_frame(source), "Project", options)


def _from_graph(source: Any, options: Options) -> Project:
    import networkx as nx

    from ..model import graphs

    if not isinstance(source, nx.Graph):
        raise FileError(f"load takes a path, a DataFrame or a graph, not {brief(source)}. For text, use loads.")
    with located(place="The graph"):
        _refuse_choice_of_project(options)
        if graphs.is_own(source):
            return Project(**graphs.from_networkx(source))
        return from_grid(sources.from_graph(source), str(source.name or "Project"), options)


def _parse(content: str | bytes, name: str, options: Options) -> Project:
    with located(place=name):
        found = unpack(content, name, options)
        return found if isinstance(found, Project) else from_grid(found, Path(name).stem, options)


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and "\n" not in str(source)


def _is_workbook(content: bytes, name: str) -> bool:
    if content.startswith(_OLD_OFFICE):
        raise FileError("this is an old or encrypted Office file. Save it as xlsx or CSV.")
    return content.startswith(_ZIP) or name.lower().endswith(".xlsx")


def _refuse_choice_of_project(options: Options) -> None:
    if options.project is not None:
        raise FileError("the option project picks one of several in a schedule file, and this is not one.")


def _text_of(content: str | bytes, encoding: str | None) -> tuple[str, list[str]]:
    if isinstance(content, str):
        return content.lstrip("\ufeff"), []
    return decode(content, encoding, _header_merit)


def _from_json(text: str, notes: list[str]) -> Project | Grid:
    document = project_file.read_json(text)
    own_fields = {"format", "due_date", "lateness_cost", "total_resource"}
    is_project_file = isinstance(document, dict) and not own_fields.isdisjoint(document) and "activities" in document
    if not is_project_file and (grid := sources.from_json(document)):
        return replace(grid, notes=(*notes, *grid.notes))
    project = project_file.from_document(document)
    notes = [*notes, *project.notes]
    is_left_out = document.get("uncertainty") is None and "uncertainty" not in project.assumed
    if is_left_out and _has_exponential_means(project):  # which is what the format says, and so is not assumed
        notes.append(note_on("uncertainty", USUAL, EXPONENTIAL))
    return project.replace(notes=notes)


def _has_exponential_means(project: Project) -> bool:
    follows_it = any(is_one_number(activity) and not activity.uncertainty for activity in project.activities)
    return project.uncertainty == EXPONENTIAL and follows_it


def _header_merit(text: str) -> int:
    """How many known headers the first lines have, whatever parts them."""
    lines = [re.split(r"[,;|\t]", line.replace('"', "")) for line in text.splitlines()[:10]]
    return best_header_score(sources.text_rows(lines))

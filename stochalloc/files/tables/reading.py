"""From a grid of cells to a project: the steps of this package, in order."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...model import limits
from ...model.activity import PROGRESS_FIELDS
from ...model.assumptions import PLANNED, USUAL
from ...model.errors import StochallocError, TooLargeError, located, question
from ...model.needs import amounts_by_name
from ...model.project import Project
from ...model.values import choice, number
from ..schedules.building import UNCERTAINTY
from .building import Builder
from .columns import Columns, assign_roles
from .grid import Grid
from .link_lists import add_links
from .needs import needs_columns
from .progress import with_progress_tidied
from .records import Record, records
from .risks import with_register
from .structure import activity_rows
from .table import ColumnError, Table, split_header
from .unexplained import check_rows_left_out
from .vocabulary import LINKS, PERCENTILES, percentile_in, plain

_NAME_THEM = "Name the columns: columns={ROLE: HEADER} in Python, or --column ROLE=HEADER, as in duration=Days."
_TOOL_SHEETS = ("Task_Table", "TASK")
_TOOL_HEADERS = {"outline level", "outline number", "original duration"}


@dataclass(frozen=True)
class Options:
    """The answers to what a file can leave open."""

    columns: Columns | None = None
    encoding: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    days_per_week: float = 5
    project: str | None = None
    capacities: Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        if self.decimal is not None:
            with located(place="The decimal mark"):
                choice(self.decimal, (".", ","))
        with located(place="days_per_week"):
            number(self.days_per_week, positive=True)


def read_table(grid: Grid, name: str, options: Options, table: Table | None = None) -> Project:
    """The project as the table gives it, without a due date or a lateness cost."""
    table = table or split_header(grid)
    try:
        return _project(grid, table, name, options)
    except ColumnError as error:
        guess = _guess_that_works(grid, options, error.guess)
        offer = ", ".join(f"{role}={table.name_of(column)}" for column, role in guess.items())
        raise question(f"{error} A guess: {offer}." if offer else str(error), "columns", _NAME_THEM) from None


def _guess_that_works(grid: Grid, options: Options, guess: Mapping[int, str]) -> Mapping[int, str]:
    """The guess, with whatever further ones it leads to; or nothing, if the table would still be refused."""
    while guess:
        columns: dict[str, Any] = dict(options.columns or {})
        for role in dict.fromkeys(guess.values()):
            earlier = columns.get(role, []) if role == "ignore" else []
            earlier = earlier if isinstance(earlier, list | tuple) else [earlier]
            columns[role] = [*earlier, *(column + 1 for column, own in guess.items() if own == role)]
        try:
            _project(grid, split_header(grid), "Project", replace(options, columns=columns))
            return guess
        except StochallocError as error:
            more = error.guess if isinstance(error, ColumnError) else {}
            guess = {**guess, **more} if more and guess.keys().isdisjoint(more) else {}
    return guess


def _project(grid: Grid, table: Table, name: str, options: Options) -> Project:
    found = _records(grid, table, options)
    levels = {role: percentile_in(table.heading(table.column(role))) for role in PERCENTILES}
    builder = Builder(
        found,
        decimal=options.decimal,
        days_per_week=options.days_per_week,
        continental=grid.delimiter == ";",
        percentiles={role: level for role, level in levels.items() if level},
    )
    is_export = _is_export(grid, table, found)
    project = builder.project(is_export, name=name, **({"uncertainty": UNCERTAINTY} if is_export else {}))
    project = project.replace(time_unit=builder.unit, notes=[*table.notes, *builder.notes()])
    if table.has(*PROGRESS_FIELDS):
        project = with_progress_tidied(project)
    project = project.replace(notes=[*project.notes, *_finish_note(project)])
    if is_export:
        project = project.assuming({"uncertainty": USUAL, "due_date": PLANNED}, due_date=_planned_length(project))
    if grid.risks:
        with located(place="the risks"):
            project = with_register(project, grid.risks, options.decimal, options.days_per_week)
    return project


def _records(grid: Grid, table: Table, options: Options) -> list[Record]:
    given = options.columns or {}
    if table.links and isinstance(given, dict):
        given = dict.fromkeys(LINKS) | given
    if isinstance(given, Mapping):
        found_needs = needs_columns(table, given, amounts_by_name(options.capacities or {}))
        given = {**given, **{role: columns for role, columns in found_needs.items() if columns}}
    assign_roles(table, given)
    most = limits.ACTIVITIES * (10 if table.has("resource") else 2)  # an activity may have several rows
    if len(table.body) > most:
        raise TooLargeError(f"the table has {len(table.body):,} rows; the limit is {limits.ACTIVITIES:,} activities.")
    found = records(table, grid.delimiter)
    if table.links:
        table.notes.append(f"The {add_links(found, table.links)} links come from a list of their own.")
    kept = activity_rows(table, found)
    check_rows_left_out(grid, table, kept)
    return kept


def _is_export(grid: Grid, table: Table, found: list[Record]) -> bool:
    """Whether a scheduling tool wrote the table: by its sheet, its headers, or an outline with dates."""
    if not table.has("duration") or table.has("resource", "optimistic"):
        return False
    is_dated_outline = table.has("start") and any(record.level for record in found)
    has_tool_headers = bool(grid.delimiter or grid.sheet) and not _TOOL_HEADERS.isdisjoint(map(plain, table.header))
    return grid.sheet.startswith(_TOOL_SHEETS) or has_tool_headers or is_dated_outline


def _planned_length(project: Project) -> float:
    return project.model.planned_length(project.model.as_entered())


def _finish_note(project: Project) -> list[str]:
    if project.calendar is None or project.stored_finish is None:
        return []
    finish = project.calendar.finish_date(_planned_length(project))
    if finish == project.stored_finish:
        return []
    causes = "The table does not show holidays, or why an activity starts later than its links demand."
    if project.model.status:
        causes = "This is a forecast, in which nothing more starts before the status date."
    return [f"The computed finish is {finish}, where the table has {project.stored_finish}. {causes}"]

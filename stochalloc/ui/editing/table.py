"""What the tables of activities, risks and correlations have in common."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar, NamedTuple

from ...files.tables.quantities import Quantities
from ...files.tables.records import Record
from ...model.caching import cached_property
from ...model.errors import StochallocError
from ...model.project import Project
from ..state.state import Place

Cells = dict[str, str]  # from each column's role to its text
Typed = Mapping[Place, str]


class Row(NamedTuple):
    """An activity with resource levels has a row for each."""

    item: int
    cells: Cells
    level: float | None = None


class Removal(NamedTuple):
    """The project that is left, what else had to change, and the positions of what has gone from each table."""

    project: Project
    notes: list[str]
    gone: Mapping[str, Collection[int]]


class Table(ABC):
    """One `field` of a project as rows of text. An error has the role of the cell that caused it as its `field`."""

    field: ClassVar[str]
    noun: ClassVar[str]
    headers: Mapping[str, str]
    level_roles: ClassVar[Collection[str]] = ()  # the columns in which the rows of one item differ

    def __init__(self, project: Project) -> None:
        self.project = project
        self.items: Sequence[Any] = getattr(project, self.field)
        self.read = Quantities.in_unit(project.time_unit, project.calendar)

    @abstractmethod
    def rows_of(self, position: int) -> list[Row]: ...

    @abstractmethod
    def changed(self, position: int, typed: Typed) -> Any:
        """An item with these cells typed over it. Whatever they do not touch stays exactly as it is."""

    @abstractmethod
    def new_items(self, position: int, count: int, follows: bool) -> list[Any]:
        """Items to insert here, which have no effect until they are filled in.

        With `follows`, an activity waits for the one before it.
        """

    def columns(self, unfolded: bool) -> list[str]:
        """The roles of those that are shown."""
        return list(self.headers)

    def with_items(self, items: Sequence[Any]) -> Project:
        return self.project.replace(**{self.field: items})

    def with_changes(self, changes: Mapping[int, Any]) -> Project:
        """The project with some items replaced, by position."""
        return self.with_items([changes.get(position, item) for position, item in enumerate(self.items)])

    def without(self, rows: Sequence[Row]) -> Removal:
        gone = {row.item for row in rows}
        left = [item for position, item in enumerate(self.items) if position not in gone]
        return Removal(self.with_items(left), [], {self.field: gone})

    def blamed(self, error: StochallocError, typed: Typed) -> list[Place]:
        """The typed cells that an error is about."""
        return [place for place in typed if place.role == error.field] or list(typed)

    @cached_property
    def rows(self) -> list[Row]:
        return [row for position in range(len(self.items)) for row in self.rows_of(position)]

    def place(self, row: Row, role: str) -> Place:
        return Place(row.item, role, row.level if role in self.level_roles else None)

    def text(self, place: Place) -> str:
        """What the project has in a cell."""
        rows = self.rows_of(place.item)
        return next(row for row in rows if place.level in (None, row.level)).cells.get(place.role, "")


class TypedRecord(Record):
    """A row for the readers of files. Its errors are shown at their cell, and so need no place in front."""

    @contextmanager
    def at(self, role: str) -> Iterator[None]:
        try:
            yield
        except StochallocError as error:
            error.field = role
            raise


def by_role(typed: Typed, level: float | None = None) -> Cells:
    return {place.role: text for place, text in typed.items() if place.level == level}

"""An editable table of text, with undo. It keeps what was typed, whether or not that makes a project."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

from ...model.errors import StochallocError
from ...model.project import Project
from .. import forms, markup
from ..listening import Listener
from ..markup import Html, joined, tag
from ..screen import Event
from ..worker import Update

if TYPE_CHECKING:
    from ..session import Session

Row = dict[str, str]  # from each column's role to its text

_PAGE = 50
_UNDO = 100


class Grid(Listener, ABC):
    """It edits one `field` of the project. Its controls' names begin with that, so several can share a view."""

    field: ClassVar[str]
    noun: ClassVar[str]
    headers: ClassVar[Mapping[str, str]]

    def __init__(self, session: "Session") -> None:
        self.roles: list[str] = []
        self.rows: list[Row] = []
        self.error: StochallocError | None = None
        self._session = session
        self._past: list[list[Row]] = []
        self._first = 0
        self._shown: object = None
        self._opening = -1
        self._is_settled = True

    @abstractmethod
    def written(self, project: Project) -> tuple[list[str], list[list[str]]]:
        """The roles of the columns, and the rows."""

    @abstractmethod
    def applied(self, project: Project, roles: list[str], rows: list[list[str]]) -> Project:
        """The project with these rows. An error has the `row`, counting from 1, and the role as its `field`."""

    @abstractmethod
    def new_row(self) -> Row: ...

    def edited(self, rows: list[Row], index: int, role: str, text: str) -> None:
        rows[index][role] = text

    def deleted(self, rows: list[Row], index: int) -> None:
        del rows[index]

    def buttons(self) -> list[Html]:
        return [self.button(f"Add {self.noun}", "add"), self.button("Undo", "undo", disabled=not self._past)]

    def button(self, label: str, name: str, **attributes: Any) -> Html:
        return forms.button(label, f"tab.{self.field}_{name}", **attributes)

    def follow(self) -> None:
        """Show the project, unless it is the one in the table or the user is in the middle of mending an edit."""
        project = self._session.last_good
        is_another = self._opening != self._session.openings
        is_outdated = self._is_settled and getattr(project, self.field) != self._shown
        if not (is_another or is_outdated):
            return
        self.roles, rows = self.written(project)
        self.rows = [dict(zip(self.roles, row)) for row in rows]
        self.error = None
        self._shown = getattr(project, self.field)
        self._opening = self._session.openings
        self._is_settled = True
        if is_another:
            self._past = []

    def html(self) -> Html:
        pages = forms.pages(len(self.rows), _PAGE)
        first = min(self._first, max(pages.values()))
        page = self.rows[first : first + _PAGE]
        widths = {role: _width(page, role) for role in self.roles}
        lines = [tag("tr", tag("th"), *(tag("th", self.headers[role]) for role in self.roles), tag("th"))]
        lines += [self._line(index, row, widths) for index, row in enumerate(page, first)]
        paging = [forms.select("Rows", f"tab.{self.field}_page", pages, first)] if len(pages) > 1 else []
        trouble = markup.problem("Not applied; the last good project stays.", str(self.error)) if self.error else ""
        table = tag("div.scroll", tag("table.cells", *lines))
        return joined([trouble, table, tag("div.row", *self.buttons(), *paging)])

    def handle(self, event: Event) -> None:
        if event.name.startswith(f"{self.field}_"):
            super().handle(event._replace(key=event.key.replace(f"{self.field}_", "", 1)))

    def on_cell(self, event: Event) -> None:
        index, role = event.arg.split()
        if int(index) < len(self.rows) and self.rows[int(index)].get(role, "") != event.value:
            rows = self._copy()
            self.edited(rows, int(index), role, str(event.value))
            self.change(rows)

    def on_delete(self, event: Event) -> None:
        if int(event.arg) < len(self.rows):
            rows = self._copy()
            self.deleted(rows, int(event.arg))
            self.change(rows)

    def on_add(self, _: Event) -> None:
        self.append(self.new_row())

    def on_undo(self, _: Event) -> None:
        if self._past:
            self.change(self._past.pop(), remember=False)

    def on_page(self, event: Event) -> None:
        self._first = int(event.value)

    def append(self, row: Row) -> None:
        self.change([*self.rows, row])
        self._first = (len(self.rows) - 1) // _PAGE * _PAGE

    def change(self, rows: list[Row], remember: bool = True) -> None:
        if remember:
            self._past = [*self._past[-_UNDO:], self.rows]
        self.rows = rows
        self._is_settled = False
        cells = [[row.get(role, "") for role in self.roles] for row in rows]
        self._session.perform(partial(self._check, self._session.last_good, self.roles, cells))

    def _check(self, project: Project, roles: list[str], cells: list[list[str]]) -> Iterator[Update]:
        try:
            changed = self.applied(project, roles, cells)
        except StochallocError as error:
            yield partial(setattr, self, "error", error)
        else:
            self._session.prepare(changed)
            yield partial(self._accept, changed)

    def _accept(self, project: Project) -> None:
        self.error = None
        self._is_settled = True
        self._shown = getattr(project, self.field)
        self._session.edit(project)

    def _copy(self) -> list[Row]:
        return [dict(row) for row in self.rows]

    def _line(self, index: int, row: Row, widths: Mapping[str, int]) -> Html:
        at_fault = None
        if self.error and self.error.row == index + 1:
            at_fault = self.error.field if self.error.field in self.roles else self.roles[0]
        boxes = [
            forms.text_box(
                f"{self.headers[role]}, row {index + 1}",
                f"tab.{self.field}_cell",
                row.get(role, ""),
                f"{index} {role}",
                aria_invalid=str(role == at_fault).lower(),
                style=f"min-width: {widths[role]}ch",
            )
            for role in self.roles
        ]
        delete = self.button("✕", "delete", arg=index, aria_label=f"Delete row {index + 1}")
        return tag("tr", tag("td", index + 1), *(tag("td", box) for box in boxes), tag("td", delete))


def _width(rows: list[Row], role: str) -> int:
    """Of a column, in characters."""
    longest = max((len(row.get(role, "")) for row in rows), default=0)
    return min(max(longest, 2), 44) + 2

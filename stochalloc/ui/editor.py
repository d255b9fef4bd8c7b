"""The editable table of activities, with undo. It keeps what was typed, whether or not that makes a project."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

import panel as pn

from ..files.tables.editing import from_rows, to_rows
from ..files.tables.vocabulary import ROLES
from ..model.activity import Activity
from ..model.errors import StochallocError
from ..model.project import Project
from . import markup
from .widgets import Cells, Text, button, select
from .worker import Job, Update

Rows = tuple[tuple[str, ...], ...]

_PAGE = 50
_UNDO = 100
_HEADERS = ROLES | {
    "id": "Id",
    "min_duration": "Least mean",
    "phases": "Phases",
    "lower": "Lower x",
    "upper": "Upper x",
}


class Editor:
    """`finish` gets the activities after a good edit, and None after a bad one."""

    def __init__(self, perform: Callable[[Job], None], finish: Callable[[tuple[Activity, ...] | None], None]) -> None:
        self._perform, self._finish = perform, finish
        self._roles: list[str] = []
        self._rows: Rows = ()
        self._past: list[Rows] = []
        self._bad: list[int] | None = None
        self._shown: tuple[Activity, ...] = ()
        self._settled = True
        self.cells = Cells(
            self._edit, self._delete, sizing_mode="stretch_width", styles={"flex": "1 1 0", "min-height": "0"}, margin=0
        )
        self.message, self.page = Text(), select("Rows", {"1": 0}, width=150, visible=False)
        self.page.param.watch(lambda _: self._draw(), "value")
        self._add_level, self._undo = button("Add a level", self.add_level), button("Undo", self.undo)
        self.buttons = pn.FlexBox(
            button("Add an activity", self.add), self._add_level, self._undo, self.page, align_items="center"
        )
        self.buttons.styles = {"flex": "none"}

    def follow(self, project: Project, fresh: bool = False) -> None:
        """Show a project, unless it is the one in the table or the user is in the middle of mending an edit."""
        if fresh or (self._settled and project.activities != self._shown):
            self._roles, rows = to_rows(project)
            self._rows, self._shown, self._bad, self._settled = tuple(map(tuple, rows)), project.activities, None, True
            self._past, self.message.html = [] if fresh else self._past, ""
            self._add_level.visible = "resource" in self._roles
            self._draw()

    def add(self) -> None:
        """A new last activity, after the present last one."""
        ids, last = self._column("id"), dict(zip(self._roles, self._rows[-1])) if self._rows else {}
        name = next(name for name in map(str, count(len(set(ids)) + 1)) if name not in ids)
        ends, starts = list(filter(None, self._column("to"))), set(self._column("from"))
        start = next((node for node in reversed(ends) if node not in starts), "start")
        cells = {
            "id": name,
            "predecessors": last.get("id", ""),
            "from": start,
            "to": f"after {name}",
            "probability": "1",
        }
        cells |= {
            "duration": "constant(1)" if "resource" in self._roles else "1",
            "resource": "0",
            "lower": "1",
            "upper": "3",
        }
        self._append(cells)

    def add_level(self) -> None:
        """Another level for the last activity; changing its id moves it to any other."""
        last = dict(zip(self._roles, self._rows[-1])) if self._rows else {}
        amount = last.get("resource", "")
        self._append(
            {
                "id": last.get("id", ""),
                "resource": str(int(amount) + 1) if amount.isdecimal() else "",
                "duration": last.get("duration", ""),
            }
        )

    def undo(self) -> None:
        if self._past:
            self._change(self._past.pop(), remember=False)

    def _append(self, cells: dict[str, str]) -> None:
        self._change((*self._rows, tuple(cells.get(role, "") for role in self._roles)))
        self.page.value = (len(self._rows) - 1) // _PAGE * _PAGE

    def _edit(self, row: int, column: int, text: str) -> None:
        if not (0 <= row < len(self._rows) and 0 <= column < len(self._roles)):
            return
        rows, old = [list(cells) for cells in self._rows], self._rows[row][column]
        rows[row][column] = text
        if (
            self._roles[column] == "id"
            and text.strip()
            and text not in (ids := self._column("id"))
            and ids.count(old) == 1
        ):
            self._relink(rows, old, [text])
        self._change(tuple(map(tuple, rows)))

    def _delete(self, row: int) -> None:
        """What waited for a deleted activity now waits for its predecessors; its other levels keep its place."""
        if not 0 <= row < len(self._rows):
            return
        rows = [list(cells) for cells in self._rows]
        gone = rows.pop(row)
        if sibling := next((cells for cells in rows if cells[0] == gone[0] and "resource" in self._roles), None):
            sibling[:] = [own or other for own, other in zip(sibling, gone)]
        elif "predecessors" in self._roles and all(cells[0] != gone[0] for cells in rows):
            self._relink(rows, gone[0], _split(gone[self._roles.index("predecessors")]))
        self._change(tuple(map(tuple, rows)))

    def _relink(self, rows: list[list[str]], old: str, new: list[str]) -> None:
        if "predecessors" in self._roles:
            column = self._roles.index("predecessors")
            for cells in rows:
                if old in (names := _split(cells[column])):
                    cells[column] = ", ".join(
                        dict.fromkeys(n for name in names for n in (new if name == old else [name]))
                    )

    def _change(self, rows: Rows, remember: bool = True) -> None:
        if remember:
            self._past = [*self._past[-_UNDO:], self._rows]
        self._rows, self._settled = rows, False
        self._draw()
        self._perform(partial(self._check, rows))

    def _check(self, rows: Rows) -> Iterator[Update]:
        try:
            yield partial(self._checked, from_rows(self._roles, rows), None)
        except StochallocError as error:
            yield partial(self._checked, None, error)

    def _checked(self, activities: tuple[Activity, ...] | None, error: StochallocError | None) -> None:
        self._bad, self._settled, self._shown = None, error is None, activities or self._shown
        self.message.html = markup.problem("Not applied; the last good project stays.", str(error)) if error else ""
        if error and error.row:
            role = error.field if error.field in self._roles else "id"
            self._bad = [error.row - 1, self._roles.index(str(role))]
        self._draw()
        self._finish(activities)

    def _column(self, role: str) -> list[str]:
        return [row[self._roles.index(role)] for row in self._rows] if role in self._roles else []

    def _draw(self) -> None:
        pages = {
            f"{first + 1} to {min(first + _PAGE, len(self._rows))}": first
            for first in range(0, len(self._rows) or 1, _PAGE)
        }
        if pages != self.page.options:
            self.page.param.update(
                options=pages, value=min(self.page.value, max(pages.values())), visible=len(pages) > 1
            )
        first, self._undo.disabled = self.page.value, not self._past
        rows = [list(row) for row in self._rows[first : first + _PAGE]]
        self.cells.content = {
            "header": [_HEADERS[role] for role in self._roles],
            "rows": rows,
            "first": first,
            "bad": self._bad,
        }


def _split(cell: str) -> list[str]:
    return [name.strip() for name in cell.split(",") if name.strip()]

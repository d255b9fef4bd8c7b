"""Bringing a project in by upload or paste, with a preview in which the user can say which column is which."""

from collections.abc import Iterator
from functools import partial
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Any

import param

from ...files.loading import NAME_THEM, Options, from_grid, unpack
from ...files.tables.table import Table, split_header
from ...files.tables.vocabulary import ROLES
from ...model import limits
from ...model.errors import StochallocError
from ...model.project import Project
from ...plots.drawing.names import short
from .. import entered, forms, markup
from ..listening import Listener
from ..markup import Html, tag
from ..screen import Event
from ..worker import Update
from .uploads import Uploads

if TYPE_CHECKING:
    from ..session import Session

_PREVIEW_ROWS = 6
_CHOICES = {"Ignore": "ignore", "Decide for me": ""} | {label: role for role, label in ROLES.items()}
_ENCODINGS = {
    "Automatic": "",
    "Western (cp1252)": "cp1252",
    "Central (cp1250)": "cp1250",
    "Cyrillic (cp1251)": "cp1251",
    "Turkish (cp1254)": "cp1254",
    "Chinese (gb18030)": "gb18030",
    "Japanese (cp932)": "cp932",
    "Korean (cp949)": "cp949",
}


class _Reading(param.Parameterized):
    """The answers to what a file can leave open."""

    decimal = param.Selector(objects={"Automatic": "", "Point": ".", "Comma": ","}, label="Decimal mark")
    days_per_week = param.Selector(objects=[5, 6, 7], label="Days in a week")
    encoding = param.Selector(objects=_ENCODINGS, label="Encoding")
    sheet = param.String(label="Sheet")
    project = param.String(label="Project, if the file has several")


_OPTIONS = [name for name in _Reading.param if name != "name"]


class Importer(Listener):
    def __init__(self, session: "Session") -> None:
        self._session = session
        self._uploads = Uploads(limits.SCHEDULE_BYTES)
        self._reading = _Reading()
        self._pasted = ""
        self._content: str | bytes = ""
        self._name = ""
        self._table: Table | None = None
        self._roles: dict[int, str] = {}
        self._trouble = Html()
        self._is_previewing = False

    def html(self) -> list[Html]:
        hint = "Copy it from a spreadsheet, a web page or a PDF, with its header row."
        area = tag("textarea", rows=2, data_key="tab.pasted", aria_label="Or paste a table", placeholder=hint)
        ways = [
            forms.upload("Upload a file", "tab.upload", limits.SCHEDULE_BYTES, "main"),
            forms.field("Or paste a table", area, "grow"),
            forms.button("Load the pasted table", "tab.load"),
            forms.button("New project", "tab.new"),
        ]
        kinds = "A table (CSV, text, xlsx), an MS Project XML, Primavera XER or GanttProject file, or a saved project."
        parts = [tag("div.row.whole", *ways), markup.notes([kinds]), self._trouble]
        return [*parts, *self._preview()] if self._is_previewing else parts

    def on_upload(self, event: Event) -> None:
        if file := self._uploads.add(event.value):
            self._start(file.content, file.name)

    def on_pasted(self, event: Event) -> None:
        self._pasted = str(event.value)

    def on_load(self, _: Event) -> None:
        self._start(self._pasted, "Pasted table")

    def on_role(self, event: Event) -> None:
        self._roles[int(event.arg)] = str(event.value)

    def on_reading(self, event: Event) -> None:
        setattr(self._reading, event.arg, forms.read(self._reading, event.arg, event.value))

    def on_read_again(self, _: Event) -> None:
        columns: dict[str, list[int]] = {"predecessors": []} if self._roles else {}
        for column, role in self._roles.items():
            if role:
                columns.setdefault(role, []).append(column + 1)
        given: dict[str, Any] = {name: getattr(self._reading, name) or None for name in _OPTIONS}
        self._session.perform(partial(self._read, Options(columns=columns or None, **given)))

    def on_preview(self, _: Event) -> None:
        self._is_previewing = True

    def _start(self, content: str | bytes, name: str) -> None:
        self._content = content
        self._name = name
        self._reading = _Reading()
        self._session.perform(partial(self._read, Options()))

    def _read(self, options: Options) -> Iterator[Update]:
        table = None
        try:
            found = unpack(self._content, self._name, options)
            if not isinstance(found, Project):
                table = split_header(found)
                found = from_grid(found, PurePosixPath(self._name).stem, options, table)
        except StochallocError as error:
            yield partial(self._refuse, str(error).replace(NAME_THEM, " Choose each column's role below."), table)
        else:
            project = entered.as_imported(found)
            self._session.prepare(project)
            yield partial(self._open, project, table)

    def _refuse(self, reason: str, table: Table | None) -> None:
        self._remember(table)
        self._trouble = markup.problem(f"{self._name} was not loaded:", reason)
        self._is_previewing = bool(self._content)

    def _open(self, project: Project, table: Table | None) -> None:
        """A project that is new to the product goes to its schedule, where it can be compared with its source."""
        session = self._session
        self._remember(table)
        self._trouble = Html()
        self._is_previewing = False
        session.teacher.leave_lesson()
        session.open(project, as_entered=entered.is_fresh(project))
        if not session.is_optimised and "Schedule" in session.views:
            session.go("Schedule")
        check = forms.link("Check how the columns were read", "page.preview") if table else ""
        notes = [note for note in project.notes if not session.has_outdated(note)]
        milestones = sum(activity.is_milestone for activity in project.activities)
        among = f", {milestones:,} of them milestones" if milestones > 1 else ""
        loaded = tag("b", f"Loaded {markup.activities(len(project.ids))} from {self._name}{among}. ")
        session.notice = tag("div.panel", loaded, check, markup.notes([" ".join(notes)]))

    def _remember(self, table: Table | None) -> None:
        """The roles as read or guessed. A column without a header may be the overflow of the one before it."""
        self._table = table
        self._roles = {}
        if table is None:
            return
        for column in range(table.width):
            has_spilled = not table.heading(column) and self._roles.get(column - 1) in ("predecessors", "")
            self._roles[column] = table.roles.get(column, "" if has_spilled else "ignore")

    def _preview(self) -> list[Html]:
        options = [forms.control(self._reading, name, "tab.reading", arg=name) for name in _OPTIONS]
        settings = tag("div.row.whole", *options, forms.button("Read it this way", "tab.read_again", style="main"))
        table = self._table
        if table is None:
            return [settings]
        pickers = [forms.select(f"Column {c + 1}", "tab.role", _CHOICES, role, c) for c, role in self._roles.items()]
        rows: list[list[str]] = [[tag("b", short(table.heading(column), 22)) for column in self._roles]]
        rows += [[short(row.at(column), 22) for column in self._roles] for row in table.body[:_PREVIEW_ROWS]]
        return [tag("div.preview", markup.table(pickers, rows, words=self._roles)), settings]

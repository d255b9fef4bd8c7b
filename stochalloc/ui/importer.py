"""Bringing a project in by upload or paste, with a preview in which the user can say which column is which."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..files.loading import NAME_THEM, Options, from_grid, unpack
from ..files.tables.table import Table, split_header
from ..files.tables.vocabulary import ROLES
from ..model import limits
from ..model.errors import StochallocError
from ..model.project import Project
from ..plots.drawing.style import short
from . import markup
from .widgets import Text, button, select
from .worker import Job, Update

_PREVIEW_ROWS = 6
_PREVIEW_COLUMNS = 16
_ENCODINGS = {
    "Automatic": "",
    "Western (cp1252)": "cp1252",
    "Central (cp1250)": "cp1250",
    "Cyrillic (cp1251)": "cp1251",
}
_ENCODINGS |= {
    "Chinese (gb18030)": "gb18030",
    "Japanese (cp932)": "cp932",
    "Korean (cp949)": "cp949",
    "Turkish (cp1254)": "cp1254",
}


class Importer:
    """Only the bytes that the browser sends are read; a file's name is never used as a path."""

    def __init__(self, perform: Callable[[Job], None], finish: Callable[[Project | None], None]) -> None:
        self._perform, self._finish = perform, finish
        self._source: tuple[str | bytes, str] = "", ""
        self.upload = pmui.FileInput(
            label="Upload a file",
            max_file_size=limits.FILE_BYTES,
            chunk_size=2**20,
            size="small",
            margin=(8, 5),
            align="center",
        )
        self.upload.param.watch(self._uploaded, "value")
        self.paste = pmui.TextAreaInput(
            label="Or paste a table",
            rows=2,
            size="small",
            margin=(8, 5),
            styles={"flex": "1 1 220px"},
            width=None,
            max_length=1_000_000,
        )
        self.message = Text(on_click=lambda _: setattr(self._preview, "visible", not self._preview.visible))
        self._roles = pn.Row(sizing_mode="stretch_width", scroll=True, margin=0)
        self._pickers: list[Any] = []
        self.decimal = select("Decimal mark", {"Automatic": "", "Point": ".", "Comma": ","}, width=130)
        self.week = select("Days in a week", {"5": 5, "6": 6, "7": 7}, width=130)
        self.encoding = select("Encoding", _ENCODINGS, width=180)
        self.sheet = pmui.TextInput(label="Sheet", size="small", width=130, margin=(9, 10, 5, 10))
        again = button("Read it this way", self._read_again, variant="contained")
        settings = pn.FlexBox(self.decimal, self.week, self.encoding, self.sheet, again, align_items="center")
        self._preview = pn.Column(self._roles, settings, sizing_mode="stretch_width", visible=False)
        top = pn.FlexBox(self.upload, self.paste, button("Load the pasted table", self._pasted), align_items="center")
        self.layout = pn.Column(top, self.message, self._preview, sizing_mode="stretch_width", margin=0)

    def _uploaded(self, event: Any) -> None:
        if event.new is not None:
            content, name = event.new, PurePosixPath(str(self.upload.filename)).name
            self.upload.value = None  # so that the same file can be sent again
            self._start(content, name)

    def _pasted(self) -> None:
        self._start(self.paste.value_input or self.paste.value, "Pasted table")

    def _start(self, content: str | bytes, name: str) -> None:
        self._source = content, name
        self.decimal.value = self.encoding.value = self.sheet.value = ""
        self._perform(partial(self._read, Options(days_per_week=self.week.value)))

    def _read_again(self) -> None:
        choices = self.encoding.value or None, self.sheet.value_input or None, self.decimal.value or None
        options = Options(None, *choices, self.week.value)
        if self._pickers:
            columns = {
                role: [k for k, picker in enumerate(self._pickers, 1) if picker.value == role]
                for role in [*ROLES, "ignore"]
            }
            options = replace(
                options, columns={role: found for role, found in columns.items() if found or role == "predecessors"}
            )
        self._perform(partial(self._read, options))

    def _read(self, options: Options) -> Iterator[Update]:
        (content, name), table, project = self._source, None, None
        try:
            found = unpack(content, name, options)
            if not isinstance(found, Project):
                found = from_grid(found, PurePosixPath(name).stem, options, table := split_header(found))
            project, check = found, markup.link("Check how the columns were read", "preview") if table else ""
            html = f"<p><b>Loaded {len(project.ids):,} activities from {markup.safe(name)}.</b> {check}</p>"
            html += markup.notes([" ".join(project.notes)])
        except StochallocError as error:
            html = markup.problem(
                f"{name} was not loaded:", str(error).replace(NAME_THEM, " Choose each column's role below.")
            )
        yield partial(self._show, html, table, project)

    def _show(self, html: str, table: Table | None, project: Project | None) -> None:
        self.message.html, self._pickers = html, []
        columns: list[Any] = []
        for column in range(min(table.width, _PREVIEW_COLUMNS) if table else 0):
            assert table is not None
            header = "".join(table.header[column : column + 1])
            spilled = not header and bool(columns) and self._pickers[-1].value in ("predecessors", "")
            roles = {"Ignore": "ignore", "Decide for me": ""} | {label: role for role, label in ROLES.items()}
            picker = select(
                f"Column {column + 1}",
                roles,
                value=table.roles.get(column, "" if spilled else "ignore"),
                width=160,
                margin=(9, 4, 2, 4),
            )
            sample = markup.table(
                [short(header, 22)],
                [[short(row.at(column), 22) or "\xa0"] for row in table.body[:_PREVIEW_ROWS]],
                words=True,
            )
            self._pickers.append(picker)
            columns.append(pn.Column(picker, Text(sample, margin=(0, 4)), width=168))
        self._roles.objects, self._preview.visible = columns, project is None
        self._finish(project)

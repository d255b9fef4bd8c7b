"""Your own project: import it, edit it, and take it or its results away."""

import asyncio
import io
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import panel_material_ui as pmui

from ... import plots
from ...exporting import exported
from ...files import project_file
from ...model.activity import Activity
from ...model.errors import StochallocError
from ...model.project import Project
from .. import markup
from ..cards import Sheet
from ..editor import Editor
from ..importer import Importer
from ..scene import Scene
from ..widgets import Text
from ..worker import Update
from .base import Tab

_COLUMNS = """
:host { grid-template-columns: minmax(0, 1fr) !important; }
@media (min-width: 1200px) { :host { grid-template-columns: minmax(0, 9fr) minmax(0, 5fr) !important; } }
"""
_HEIGHT = "max(400px, 100vh - 470px)"
_HELP = {
    "continuous": "A duration is a number (an exponential mean; 0 is a milestone) or a law such as pert(2, 3, 7). "
    "Or leave it empty and give a mean duration in x, such as 10 - 2*x.",
    "levels": "One row for each level, with a law such as discrete(1: 1/3, 2: 2/3). "
    "An activity's other cells need filling only once.",
    "alternative": "One row for each level, with a law such as uniform(1, 4). "
    "The probabilities of the arcs that leave a node sum to one.",
}


class ProjectTab(Tab):
    title = "Project"
    has_controls = True

    def build(self) -> None:
        self.importer, self.editor = (
            Importer(self.host._perform, self._imported),
            Editor(self.host._perform, self._edited),
        )
        source = self.sheet("Import", wide=True, height="auto")
        source.draw(
            Sheet,
            "Import",
            "A table (CSV, text or xlsx) with ids, durations and predecessors; "
            "a saved project; or a PSPLIB or Patterson file.",
        )()
        source.layout.append(self.importer.layout)
        self.cards.remove(source)  # never out of date
        self.table = self.sheet("Activities", height=_HEIGHT)
        self.table.layout.extend([self.editor.message, self.editor.cells, self.editor.buttons])
        self.cards.remove(self.table)
        self.network = self.plot("Network", height=_HEIGHT)
        self.grid.stylesheets = [_COLUMNS]
        self.trouble = Text()
        files = {
            "Download the project": ".json",
            "Results as CSV": ".csv",
            "Results as xlsx": ".xlsx",
            "Report as HTML": ".html",
        }
        self.downloads = {suffix: self._download(label, suffix) for label, suffix in files.items()}
        self.controls.extend([*self.downloads.values(), self.trouble])
        self._show(self.host._base, fresh=True)

    def updates(self, scene: Scene) -> Iterator[Update]:
        yield partial(self._show, scene.project)
        drawing = plots.branches if scene.project.kind == "alternative" else plots.network
        yield self.network.draw(drawing, scene.project, size=self.network.size)

    def _show(self, project: Project, fresh: bool = False) -> None:
        self._good = project  # the last one that the sliders allowed
        self.editor.follow(project, fresh)
        self.table.draw(Sheet, "Activities", _HELP[project.kind])()
        stem = re.sub(r"\W+", "_", project.name).strip("_")[:60] or "project"
        for suffix, widget in self.downloads.items():
            widget.filename = stem + suffix

    def _current(self) -> Project:
        """The project as the sliders stand or, if that is impossible, as they last stood."""
        try:
            return self.host.project
        except StochallocError:
            return self._good

    def _imported(self, project: Project | None) -> None:
        if project is None:
            self.host._refresh()
            return
        self._show(project, fresh=True)
        self.host._open(project, keep_tabs=True)

    def _edited(self, activities: tuple[Activity, ...] | None) -> None:
        if activities is None:
            self.host._refresh()
            return
        current = self._current()
        project, total = (
            current.replace(activities=activities, total_resource=None, objective=None),
            current.total_resource,
        )
        if total is not None and total < (least := project.resource_range()[0]):
            project, total = (
                project.replace(notes=[f"The total resource was raised to the new minimum of {least:g}."]),
                least,
            )
        objective = current.objective if project.kind == current.kind else None
        self.host._open(project.replace(total_resource=total, objective=objective), keep_tabs=True)

    def _download(self, label: str, suffix: str) -> Any:
        variant = "contained" if suffix == ".json" else "outlined"
        return pmui.FileDownload(
            callback=partial(self._send, suffix),
            label=label,
            filename="project" + suffix,
            variant=variant,
            size="small",
            margin=5,
        )

    async def _send(self, suffix: str) -> io.BytesIO:
        scene = Scene(self._current(), self.host._memory)

        def make() -> bytes:
            return project_file.write(scene.project).encode() if suffix == ".json" else exported(scene.plan, suffix)

        try:
            content, self.trouble.html = await asyncio.to_thread(make), ""
        except StochallocError as error:
            self.trouble.html = markup.problem("Nothing was downloaded.", str(error))
            raise
        return io.BytesIO(content)

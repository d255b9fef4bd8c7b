"""Your own project: import it, edit it, and take it or its results away."""

import param

from ... import plots
from ...model.settings import UNITS
from ...plots import Picture
from ...plots.drawing.marks import Size
from ..editing.grid import grid, table_of
from ..html import forms
from ..html.cards import Sheet, panel, plot
from ..html.markup import Html, tag
from ..scene import Scene
from .base import Tab
from .import_form import import_form

_FILES = {
    "Download the project": ".json",
    "Results as CSV": ".csv",
    "Results as xlsx": ".xlsx",
    "Report as HTML": ".html",
}
_UNITS = {"Not stated": ""} | {unit.capitalize(): unit for unit in UNITS}
_KEYS = "Type over a cell, move with Tab, Enter and the arrows, or paste a block. "
_HELP = {
    "continuous": "A duration is a time (0 is a milestone) or a law such as pert(2, 3, 7), and a predecessor may "
    "have a link type and a lag, as in B SS+2.",
    "levels": "There is a row for each level, with a law such as discrete(1: 1/3, 2: 2/3).",
    "alternative": "There is a row for each level, with a law such as uniform(1, 4). "
    "The probabilities of the arcs that leave a node sum to one.",
}


class ProjectTab(Tab):
    title = group = "Project"
    needs_plan = False
    works_without_plan = True

    unfolded = param.Boolean(False, label="Show unused columns")

    def controls(self) -> list[Html]:
        project = self.project
        start = project.calendar and project.calendar.start
        about = [
            forms.field("Name", forms.text_box("Name", "project.rename", project.name)),
            forms.field("First day, for dates", forms.date_box("First day", "project.start", start)),
        ]
        if not project.calendar:
            about.append(forms.select("Unit of time", "project.unit", _UNITS, project.time_unit or ""))
        about += [forms.button(label, "file.download", suffix) for label, suffix in _FILES.items()]
        if self.context.is_own:
            about.append(forms.button("Forget this project", "project.ask_to_forget"))
        return [*import_form(self.context.importing), tag("div.row.whole", *about)]

    @panel("Activities", "wide roomy")
    def activities(self) -> Sheet:
        table = table_of(self.context.baseline, "activities")
        folding = [] if self.project.model.has_branches else [self.control("unfolded")]
        html, data = grid(table, self.context.pending.get(table.field, {}), self.unfolded, *folding)
        return Sheet("Activities", _KEYS + _HELP[self.project.kind], html, data=data)

    @plot("Network", "wide")
    def network(self, scene: Scene, size: Size) -> Picture:
        is_branching = scene.project.model.has_branches
        return (plots.branches if is_branching else plots.network)(scene.original.project, size=size)

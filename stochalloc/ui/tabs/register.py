"""What may go wrong: risks, correlations, and percentage ranges for parts of the project."""

import param

from ...files.tables.cells import path_text
from ...model import limits
from ...plots.drawing.names import titles
from ..editing.grid import grid, table_of
from ..html import forms
from ..html.cards import Sheet, panel
from ..html.markup import Html, tag
from ..state.settings import RANGES
from .base import Tab

_MOST_LISTED = 300  # activities in the menu; the table under Project reaches them all
_SPREADS = RANGES | {"Fixed": "none", "As the whole project": ""}


class Register(Tab):
    title = "Risk register"
    group = "Project"
    requires = ("schedule",)
    needs_plan = False
    works_without_plan = True

    part = param.Selector(label="For this part")
    spread = param.Selector(objects=_SPREADS, default=RANGES["10% under to 50% over"], label="durations run")

    def set_up(self) -> None:
        """A part is a branch of the outline, by its path, or an activity, by its id."""
        activities = self.project.activities
        branches = dict.fromkeys(a.outline[:depth] for a in activities for depth in range(1, len(a.outline) + 1))
        parts = {path_text(branch): path_text(branch) for branch in branches}
        parts |= zip(titles(self.project, 40), self.project.ids[:_MOST_LISTED])
        self.param.part.objects = parts
        self.part = next(iter(parts.values()))

    def members(self) -> set[str]:
        """The ids of the activities in the chosen part."""
        if self.part in self.project.ids:
            return {self.part}
        return {
            activity.id
            for activity in self.project.activities
            for depth in range(1, len(activity.outline) + 1)
            if path_text(activity.outline[:depth]) == self.part
        }

    def controls(self) -> list[Html]:
        ranges = [self.control("part"), self.control("spread"), forms.button("Set this range", "edit.range")]
        return [forms.upload("Upload a risk register", "edit.register", limits.FILE_BYTES), tag("div.row", *ranges)]

    @panel("Risks", "wide")
    def risks(self) -> Sheet:
        caption = (
            "A risk happens with its probability, and then multiplies its activities' durations by a factor or adds a "
            "delay to them. Either may be a number or a law such as uniform(3, 10). Name activities by id or name, or "
            "a whole branch by its path, as in House > Roof."
        )
        return self._editor("Risks", caption, "risks")

    @panel("Correlations", "wide")
    def correlations(self) -> Sheet:
        caption = "Activities in a group tend to run long together: a rank of 0 is independent, and 1 is in step."
        return self._editor("Correlations", caption, "correlations")

    def _editor(self, title: str, caption: str, name: str) -> Sheet:
        html, data = grid(table_of(self.context.baseline, name), self.context.pending.get(name, {}))
        return Sheet(title, caption, html, data=data)

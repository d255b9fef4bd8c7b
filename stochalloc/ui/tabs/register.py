"""What may go wrong: risks, correlations, and percentage ranges for parts of the project."""

from typing import TYPE_CHECKING

import param

from ...files.loading import read_risks
from ...model import limits
from ...model.errors import located
from ...model.law_syntax import factor_law
from ...plots.drawing.names import short, titles
from .. import forms, markup
from ..cards import Sheet, sheet
from ..editing.risks import CorrelationEditor, RiskEditor
from ..editing.uploads import Uploads
from ..markup import Html, region, tag
from ..scene import Scene
from ..screen import Event
from ..sliders import RANGES
from .base import Tab

if TYPE_CHECKING:
    from ..session import Session

_MOST_LISTED = 300  # activities in the menu; the table under Project reaches them all
_SPREADS = RANGES | {"Fixed": "none", "As the whole project": ""}


class Register(Tab):
    title = "Risk register"
    group = "Project"
    needs_plan = False
    works_without_plan = True

    part = param.Selector(label="For this part")
    spread = param.Selector(objects=_SPREADS, default=RANGES["10% under to 50% over"], label="durations run")

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self._editors = {"risks": RiskEditor(session), "correlations": CorrelationEditor(session)}
        self._uploads = Uploads(limits.FILE_BYTES)
        activities = self.project.activities
        branches = dict.fromkeys(a.outline[:depth] for a in activities for depth in range(1, len(a.outline) + 1))
        self._parts = {
            short(" › ".join(branch), 60): {a.id for a in activities if a.outline[: len(branch)] == branch}
            for branch in branches
        }
        self._parts |= {name: {id} for name, id in zip(titles(self.project, 40), self.project.ids[:_MOST_LISTED])}
        self.param.part.objects = list(self._parts)
        self.part = next(iter(self._parts))

    def controls(self) -> list[Html]:
        for name, editor in self._editors.items():
            editor.follow()
            self.session.screen.regions[name] = editor.html()
        ranges = [self.control("part"), self.control("spread"), forms.button("Set this range", "tab.set_range")]
        return [forms.upload("Upload a risk register", "tab.register", limits.FILE_BYTES), tag("div.row", *ranges)]

    def handle(self, event: Event) -> None:
        super().handle(event)
        for editor in self._editors.values():
            editor.handle(event)

    def on_register(self, event: Event) -> None:
        if file := self._uploads.add(event.value):
            self.session.edit(read_risks(file.content, file.name, self.session.last_good))

    def on_set_range(self, _: Event) -> None:
        project = self.session.last_good
        chosen = self._parts[self.part]
        with located(place="The range"):
            law = factor_law(self.spread) if self.spread else None
        activities = [a.replace(uncertainty=law) if a.id in chosen else a for a in project.activities]
        self.session.edit(project.replace(activities=activities))
        done = f"The range is set for {markup.activities(len(chosen))}. It acts on a duration that is one number."
        self.session.notice = tag("div.panel", done)

    @sheet("Risks", "wide")
    def risks(self, scene: Scene) -> Sheet:
        caption = (
            "A risk happens with its probability, and then multiplies its activities' durations by a factor or adds a "
            "delay to them. Either may be a number or a law such as uniform(3, 10)."
        )
        return Sheet("Risks", caption, region("risks", "div.editor"))

    @sheet("Correlations", "wide")
    def correlations(self, scene: Scene) -> Sheet:
        caption = "Activities in a group tend to run long together: a rank of 0 is independent, and 1 is in step."
        return Sheet("Correlations", caption, region("correlations", "div.editor"))

"""Your own project: import it, edit it, and take it or its results away."""

from typing import TYPE_CHECKING

from ... import plots
from ...exporting import exported
from ...files import project_file
from ...model.activity import Activity
from ...model.calendar import Calendar
from ...model.errors import located
from ...model.kinds import AlternativeModel
from ...model.project import Project
from ...plots import Picture
from ...plots.drawing.marks import Size
from .. import entered, forms
from ..cards import Card, Sheet, file_name, plot, sheet
from ..editing.activities import ActivityEditor
from ..editing.importer import Importer
from ..markup import Html, region, tag
from ..scene import Scene
from ..screen import Event
from .base import Tab

if TYPE_CHECKING:
    from ..session import Session

_FEW = 5  # activities, whose table fits in a card of the usual height
_FILES = {
    "Download the project": ".json",
    "Results as CSV": ".csv",
    "Results as xlsx": ".xlsx",
    "Report as HTML": ".html",
}
_HELP = {
    "continuous": "A duration is a number (0 is a milestone) or a law such as pert(2, 3, 7). A predecessor may have a "
    "link type and a lag, as in B SS+2. With both bounds at 1, an activity cannot be sped up. The other columns may "
    "stay empty: they take formulas in x, a floor on the mean, and phases that make a duration steadier.",
    "levels": "One row for each level, with a law such as discrete(1: 1/3, 2: 2/3). "
    "An activity's other cells need filling only once.",
    "alternative": "One row for each level, with a law such as uniform(1, 4). "
    "The probabilities of the arcs that leave a node sum to one.",
}


class ProjectTab(Tab):
    title = group = "Project"
    needs_plan = False
    works_without_plan = True
    outlasts_project = True

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self.importer = Importer(session)
        self.editor = ActivityEditor(session)

    def controls(self) -> list[Html]:
        self.editor.follow()
        self.session.screen.regions["activities"] = self.editor.html()
        project = self.project
        start = project.calendar and project.calendar.start
        about = [
            forms.field("Name", forms.text_box("Name", "tab.rename", project.name)),
            forms.field("First day, for dates", forms.date_box("First day", "tab.start", start)),
            *(forms.button(label, "tab.download", suffix) for label, suffix in _FILES.items()),
            *([forms.button("Forget this project", "tab.forget")] if self.session.shelf.own else []),
        ]
        return [*self.importer.html(), tag("div.row.whole", *about)]

    def handle(self, event: Event) -> None:
        super().handle(event)
        self.importer.handle(event)
        self.editor.handle(event)

    def on_new(self, _: Event) -> None:
        activities = [Activity("A", name="First activity", work=3), Activity("B", ["A"], name="Second", work=2)]
        self.session.open(entered.as_imported(Project(activities, name="New project")), as_entered=True)

    def on_rename(self, event: Event) -> None:
        self.session.edit(self.session.last_good.replace(name=str(event.value).strip() or "Project"))

    def on_start(self, event: Event) -> None:
        project = self.session.last_good
        with located(place="The first day"):
            usual = project.calendar or Calendar(event.value)
            self.session.edit(project.replace(calendar=Calendar(event.value, usual.workdays, usual.holidays)))

    def on_forget(self, _: Event) -> None:
        question = "This removes the project from this browser for good. Download it first if you may want it again."
        self.session.notice = tag("div.problem", question, " ", forms.button("Forget it", "project.forget"))

    def on_download(self, event: Event) -> None:
        """Until a better plan has been asked for, the results are those of the project as entered."""
        project = self.session.last_good
        scene = Scene(project, self.session.memory)
        is_optimised = self.session.is_optimised

        def make() -> bytes:
            if event.arg == ".json":
                return project_file.write(project).encode()
            return exported(scene.plan if is_optimised else scene.given({}), event.arg)

        self.session.download(file_name(project.name) + event.arg, make)

    def cards(self) -> dict[str, Card]:
        cards = super().cards()
        if len(self.project.ids) > _FEW:
            cards["table"] = cards["table"]._replace(shape="wide tall")
        return cards

    @sheet("Activities", "wide")
    def table(self, scene: Scene) -> Sheet:
        return Sheet("Activities", _HELP[scene.project.kind], region("activities", "div.editor"))

    @plot("Network", "wide")
    def network(self, scene: Scene, size: Size) -> Picture:
        is_branching = isinstance(scene.project.model, AlternativeModel)
        return (plots.branches if is_branching else plots.network)(scene.project, size=size)

"""An allocation set by hand, against the solver's."""

import param

from ... import plots
from ...model.kinds import ContinuousModel
from ...model.objectives import objective_of
from ...model.wording import figure
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.names import titles
from ...plots.pictures.results import real_activities
from ...solvers.plan import Plan
from ..html import forms
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html, tag
from ..scene import Scene
from ..state.event import Event
from .allocation_slider import given, resource_slider
from .base import ByHand

_PAGE = 12  # sliders at a time


class Network(ByHand):
    title = "Network"
    group = "Optimise"
    requires = ("amounts",)

    first = param.Selector(label="Sliders for")

    def set_up(self) -> None:
        self._real = real_activities(self.project)
        pages = forms.pages(len(self._real), _PAGE)
        self.param.first.objects = {f"Rows {rows}": first for rows, first in pages.items()}
        self.first = 0

    def controls(self) -> list[Html]:
        return [*super().controls(), *([self.control("first")] if len(self._real) > _PAGE else [])]

    def own_plan(self, scene: Scene) -> Plan:
        project = scene.project
        x = ContinuousModel.of(project).curves.within([self.mine.get(name, 1.0) for name in project.ids], None)
        return scene.given(project.model.by_id(x))

    def on_give(self, event: Event) -> None:
        self.choose(mine=self.mine | given(self.project, event))

    @sheet("Beat the solver")
    def hand(self, scene: Scene) -> Sheet:
        mine = self.own_plan(scene)
        project = scene.project
        names = titles(project, 20)
        x = project.model.vector(mine.allocation)
        page = self._real[self.first : self.first + _PAGE]
        sliders = [resource_slider(project, a, names[a], x[a]) for a in page]
        return Sheet("Beat the solver", _score(mine, self.best(scene)), tag("div.sliders", *sliders))

    @plot("Completion time")
    def cdf(self, scene: Scene, size: Size) -> Picture:
        mine = self.own_plan(scene)
        best = self.best(scene)
        return plots.completion_cdf(best, {"Your allocation": mine}) if best else plots.completion_cdf(mine)

    @plot("Criticality", cost=1)
    def network(self, scene: Scene, size: Size) -> Picture:
        return plots.network(self.best(scene) or self.own_plan(scene), size=size)

    @plot("Schedule", cost=2)
    def gantt(self, scene: Scene, size: Size) -> Picture:
        return plots.gantt(self.best(scene) or self.own_plan(scene), size=size)


def _score(mine: Plan, best: Plan | None) -> str:
    objective = objective_of(mine.project)
    yours = f"Your allocation scores {objective.written(mine.objective, 5)}"
    if not mine.converged:
        return f"{yours}, but does not count. {' '.join(mine.faults)}"
    if best is None:
        return f"{yours}. Drag the sliders to make that as {'high' if objective.is_chance else 'low'} as you can."
    distance = abs(mine.objective - best.objective)
    if distance < 1e-4 * abs(best.objective):
        return f"{yours}, which matches the solver."
    return f"{yours}, {figure(distance, 3)} from the solver's {figure(best.objective, 5)}. The plots show the best."

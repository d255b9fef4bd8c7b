"""Criticality, the schedule, and an allocation set by hand."""

from collections.abc import Iterator
from functools import partial

import panel as pn

from ... import plots
from ...model.kinds import ContinuousModel
from ...model.project import Project
from ...plots.drawing.style import figure, short, titles
from ...solvers.plan import Plan
from ..cards import Sheet
from ..scene import Scene
from ..widgets import Slider, button, select
from ..worker import Update
from .base import ByHand

_PAGE = 8  # sliders at a time


class Network(ByHand):
    title = "Network"

    def build(self) -> None:
        self.network, self.gantt = self.plot("Criticality"), self.plot("Schedule")
        self.hand, self.cdf = self.sheet("Beat the solver"), self.plot("Completion time")
        project = self.host._base
        self._real = [a for a, activity in enumerate(project.activities) if not activity.is_milestone]
        self._shown: list[str] = []
        self.sliders = [Slider("", margin=(0, 6)) for _ in self._real[:_PAGE]]
        for position, slider in enumerate(self.sliders):
            slider.param.watch(partial(self._moved, position), "value")
        pages = {
            f"Rows {first + 1} to {min(first + _PAGE, len(self._real))}": first
            for first in range(0, len(self._real), _PAGE)
        }
        self.page = self.watched(select("Sliders for", pages or {"": 0}, width=190, visible=len(pages) > 1))
        grid = {
            "display": "grid",
            "grid-template-columns": "1fr 1fr",
            "grid-auto-rows": "49px",
            "align-content": "start",
            "overflow-y": "auto",
            "flex": "1 1 0",
        }
        self.hand.layout.append(pn.Column(*self.sliders, styles=grid, sizing_mode="stretch_width"))
        self.hand.layout.append(
            pn.Row(button("Start over", lambda: self._set({})), button("Copy the best", self._copy), self.page)
        )

    def updates(self, scene: Scene) -> Iterator[Update]:
        project, self._best = scene.project, (best := scene.plan)
        amounts = ContinuousModel.of(project).curves.within([self._mine.get(name, 1.0) for name in project.ids], None)
        mine = scene.given(dict(zip(project.ids, amounts.tolist())))
        yield partial(self._fit, project, mine)
        yield self.hand.draw(_score, mine, best)
        yield self.cdf.draw(plots.completion_cdf, best, {"Your allocation": mine})
        yield self.network.draw(
            scene.recall, ("network", self.network.size), lambda: plots.network(best, size=self.network.size)
        )
        yield self.gantt.draw(scene.recall, ("gantt", self.gantt.size), lambda: plots.gantt(best, size=self.gantt.size))

    def _fit(self, project: Project, mine: Plan) -> None:
        names, page = titles(project, 16), self._real[self.page.value :][:_PAGE]
        self._shown = [project.ids[a] for a in page]
        with self.quietly():
            for position, slider in enumerate(self.sliders):
                slider.visible = position < len(page)
                if slider.visible and mine.allocation:
                    activity = project.activities[page[position]]
                    slider.span(activity.lower, activity.upper)
                    slider.param.update(
                        label=f"Activity {activity.id}" if len(name := names[page[position]]) < 5 else name,
                        value=mine.allocation[activity.id],
                    )

    def _moved(self, position: int, event: object) -> None:
        if not self._quiet and position < len(self._shown):
            self._set(self._mine | {self._shown[position]: self.sliders[position].value})


def _score(mine: Plan, best: Plan) -> Sheet:
    excess, noun = mine.objective - best.objective, "costs" if mine.project.objective == "cost" else "has z ="
    verdict = f"{figure(excess, 3)} above the solver's {figure(best.objective, 5)}"
    if not mine.converged:
        verdict = f"but does not count: {short(mine.message.removeprefix('As given. It').rstrip('.'), 80)}"
    elif excess < 1e-4 * abs(best.objective):
        verdict = "which matches the solver"
    return Sheet("Beat the solver", f"Your allocation {noun} {figure(mine.objective, 5)}, {verdict}.")

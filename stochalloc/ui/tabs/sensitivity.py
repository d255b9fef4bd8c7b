"""What the best objective depends on."""

from typing import Any

import pandas as pd
import param

from ... import plots
from ...model.objectives import objective_name, objective_of
from ...model.project import Project
from ...model.settings import setting_label
from ...model.wording import figure
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.pictures.results import basis
from ...studies.mattering.information import value_of_information
from ...studies.one_at_a_time import marginal_values, sensitivity
from ...studies.settings import levers, movable, values_to_try
from ...studies.sweep import sweep
from ..html import forms, markup
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html
from ..scene import PAPER_SECONDS, Scene
from ..state.settings import LIMITS
from .base import Tab

_SMALL = 15  # activities, up to which sweeps are finer
_FEW_RUNS = 4096  # for each of the many solves behind the value of information


class Sweeping(Tab):
    """A view with menus of the settings that can be moved. What is on offer changes with the objective."""

    group = "Optimise"

    first = param.Selector(label="Sweep")

    def set_up(self) -> None:
        self._offer("first", self._movable)

    def _offer(self, menu: str, names: list[str]) -> None:
        self.param[menu].objects = {setting_label(name): name for name in names}
        setattr(self, menu, self.chosen[menu] if self.chosen.get(menu) in names else names[0])

    @property
    def _movable(self) -> list[str]:
        return movable(self.context.baseline.as_entered({"objective": self.context.settings["objective"]}))

    def values(self, project: Project, name: str, points: int) -> tuple[float, ...]:
        """Around the project as it was opened, so that a sweep stays put while its own slider moves within it."""
        usual = levers(self.project).get(name)
        now = levers(project).get(name)
        if usual is not None and now is not None and name not in LIMITS:
            around = values_to_try(project.replace(**{name: usual}), name, points)
            if around[0] <= now <= around[-1]:
                return tuple(around)
        return tuple(values_to_try(project, name, points))


def is_small(project: Project) -> bool:
    return len(project.ids) <= _SMALL


def study_options(scene: Scene) -> dict[str, Any]:
    return {"time_limit": PAPER_SECONDS, **scene.engine}


class Sensitivity(Sweeping):
    title = "Sensitivity"

    second = param.Selector(label="and, on the map")
    informs = param.Boolean(False, label="Value of information")

    def set_up(self) -> None:
        super().set_up()
        self._offer("second", [name for name in self._movable if name != self.first] or [self.first])

    def controls(self) -> list[Html]:
        return [self.control("first"), self.control("second"), *([self.control("informs")] if self.informs else [])]

    @plot("What matters most", cost=2)
    def tornado(self, scene: Scene, size: Size) -> Picture:
        table = scene.recall("tornado", lambda: sensitivity(scene.project, activities=6, **study_options(scene)))
        return plots.tornado(table)

    @sheet("One more unit")
    def margins(self, scene: Scene) -> Sheet:
        margins = scene.recall("margins", lambda: marginal_values(scene.project, **study_options(scene)))
        is_chance = objective_of(scene.project).is_chance
        rows = [[setting_label(name), _change(value, is_chance)] for name, value in margins.items()]
        caption = "What one more unit of each would do, once the plan is made again. A limit with room does nothing."
        table = markup.table(["One more unit of", objective_name(scene.project)], rows)
        return Sheet("One more unit" + basis(scene.plan.engine), caption, table)

    @plot("One-way sweep", cost=1)
    def line(self, scene: Scene, size: Size) -> Picture:
        name = self.first
        points = 15 if is_small(scene.project) else 7
        return one_way_picture(scene, name, self.values(scene.project, name, points))

    @plot("Two-way sweep", cost=3)
    def map(self, scene: Scene, size: Size) -> Picture:
        points = 7 if is_small(scene.project) else 4
        values = {name: self.values(scene.project, name, points) for name in (self.first, self.second)}
        return plots.heat_map(_swept(scene, values))

    @plot("What is worth finding out", "wide", cost=4)
    def information(self, scene: Scene, size: Size) -> Picture | Sheet:
        if not self.informs:
            caption = "What would it save to learn one activity's work beforehand? Finding out takes some seconds."
            return Sheet("What is worth finding out", caption, forms.button("Work it out", "tab.informs", value="true"))

        def compute() -> pd.DataFrame:
            most = 4 if is_small(scene.project) else 2
            return value_of_information(scene.project, activities=most, samples=_FEW_RUNS, **study_options(scene))

        return plots.value_of_information(scene.recall("information", compute), size=size)


def one_way_picture(scene: Scene, name: str, values: tuple[float, ...]) -> Picture:
    table = _swept(scene, {name: values}).copy()
    now = levers(scene.project).get(name)
    if now is not None:  # the line passes through the answer, even where it is a staircase
        table.loc[len(table), [name, "objective"]] = now, scene.plan.objective
    return plots.one_way(table.drop_duplicates(name).sort_values(name), now=now)


def _swept(scene: Scene, values: dict[str, Any]) -> pd.DataFrame:
    def compute() -> pd.DataFrame:
        return sweep(scene.project, progress=False, **values, **study_options(scene))

    return scene.recall(tuple(values.items()), compute, without=tuple(values))


def _change(value: float, is_chance: bool) -> str:
    if abs(value) < 1e-5:
        return "stays as it is"
    size = f"{100 * abs(value):.2g} points" if is_chance else figure(abs(value), 3)
    return f"{'rises' if value > 0 else 'falls'} by {size}"

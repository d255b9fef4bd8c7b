"""A Gantt chart that folds by outline, scrolls, and filters to what is critical."""

from typing import Any

import param

from ... import plots
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.outline import deepest
from ...plots.pictures.gantt import gantt_rows, rows_that_fit
from ..html import forms
from ..html.cards import plot
from ..html.markup import Html
from ..scene import Scene
from ..state.event import Event
from .base import Tab

_ROW = 20  # pixels
_TIGHTEST_ROW = 14
_AXIS_AND_LEGEND = 60


class Gantt(Tab):
    title = "Gantt chart"
    group = "Schedule"
    requires = ("schedule",)
    needs_plan = False
    compares = True

    depth = param.Selector(label="Outline")
    critical = param.Boolean(False, label="Only what is critical")
    first = param.Integer(1, bounds=(1, None), softbounds=(1, 1), step=1, label="From row")
    toggled = param.List([], doc="The summaries that were opened or folded by hand.")

    def set_up(self) -> None:
        levels = {f"Open {depth} deep": depth for depth in range(1, deepest(self.project) + 1)}
        self.param.depth.objects = {"As much as fits": None, "All folded": 0} | levels
        self.param.first.softbounds = (1, self.known.get("last", 1))

    def controls(self) -> list[Html]:
        parts = [self.control("depth")] if deepest(self.project) else []
        parts.append(self.control("critical"))
        if self.param.first.softbounds[1] > 1:
            parts += [self.control("first"), forms.button("Up", "tab.page", -1), forms.button("Down", "tab.page", 1)]
        return parts

    def on_page(self, event: Event) -> None:
        first = self.first + int(event.arg) * self.known.get("page", 1)
        self.choose(first=min(max(first, 1), self.param.first.softbounds[1]))

    def click_chart(self, summary: str) -> None:
        if summary:
            self.choose(toggled=sorted({*self.toggled} ^ {summary}))

    @plot("Schedule", "wide")
    def chart(self, scene: Scene, size: Size) -> Picture:
        area = size[0], (size[1] - _AXIS_AND_LEGEND) * _TIGHTEST_ROW // _ROW
        options: dict[str, Any] = {"size": area, "depth": self.depth, "toggled": frozenset(self.toggled)}
        page = rows_that_fit(area)
        rows = gantt_rows(scene.ending, critical=self.critical, **options)
        self.learn(page=page, last=max(len(rows) - page + 1, 1))
        return plots.gantt(scene.ending, critical=self.critical, first=self.first - 1, **options)

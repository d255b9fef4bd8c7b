"""The sliders beside the plots. Which exist, and how far they reach, follows from the project."""

from contextlib import suppress
from typing import Any

import panel as pn

from ..model.errors import StochallocError
from ..model.kinds import ContinuousModel
from ..model.project import Project
from ..model.values import common_unit
from .settings import Settings, bounded, read, shared_bounds
from .widgets import Slider, select


class Controls:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._syncing = settings, False
        self._base: Project | None = None
        self._most, self._with_goals = 0.0, False
        self.widgets = {
            "due_date": Slider("Due date", "d"),
            "lateness_cost": Slider("Lateness cost", "c"),
            "bounds": Slider("Allocation bounds", "x", value=[1.0, 3.0]),
            "total_resource": Slider("Total resource", "R"),
            "goal_cost": Slider("Cost goal", "b₁"),
            "goal_mean": Slider("Time goal", "b₂"),
            "cost_weight": Slider("Cost weight", "w₁", start=0.02, end=0.98, step=0.02),
            "objective": select("Objective", {"Least expected cost": "cost", "Attain two goals": "goals"}),
            "lateness": select("Lateness is charged on", {"Each late run": "expected", "The mean (paper)": "of-mean"}),
        }
        self.layout = pn.Column(*self.widgets.values(), sizing_mode="stretch_width")
        for name, widget in self.widgets.items():
            widget.param.watch(lambda event, name=name: self._moved(name, event.new), "value")
        settings.param.watch(lambda *_: self._show(), list(self.widgets))

    def fit(self, base: Project) -> None:
        """Put the settings where a project has them, and give the sliders ranges that suit it."""
        self._base, widgets, now = base, self.widgets, read(base)
        self._settings.param.update(now)
        slow, fast = base.model.path_range
        widgets["due_date"].span(
            0 if base.kind == "alternative" else min(fast, slow, now["due_date"]) / 2,
            max(2 * slow, 1.25 * now["due_date"]),
        )
        if base.kind == "continuous":
            (low, high), curves = now["bounds"], ContinuousModel.of(base).curves
            stretch = shared_bounds(base) and not any(a.mean_duration or a.cost for a in base.activities)
            widgets["bounds"].span(*((low / 2, high * 1.5) if stretch else (low, high)))
            natural = base.replace(lateness_cost=None).with_defaults().lateness_cost or 1
            widgets["lateness_cost"].span(0, max(2 * natural, 2 * now["lateness_cost"]))
            widgets["goal_cost"].span(0, max(curves.costs(curves.useful_upper)[0].sum(), now["goal_cost"]))
            widgets["goal_mean"].span(0, max(1.5 * slow, now["goal_mean"]))
        self._show()

    def offer_goals(self, offered: bool) -> None:
        """Show the goal sliders even when the objective is cost, for a tab that draws them."""
        self._with_goals = offered
        self._show()

    def _moved(self, name: str, value: Any) -> None:
        if self._syncing:
            return
        if name == "total_resource" and value == self._most:
            value = None  # the far end means no limit, and stays there when the bounds move
        setattr(self._settings, name, tuple(value) if name == "bounds" else value)

    def _show(self) -> None:
        if (base := self._base) is None:
            return
        settings, goals = self._settings, self._settings.objective == "goals"
        shown = ["due_date", "total_resource"]
        if base.kind == "continuous":
            shown += ["bounds", "objective"]
            shown += ["goal_cost", "goal_mean", "cost_weight"] if goals or self._with_goals else []
            shown += [] if goals else ["lateness_cost", "lateness"]
        self._fit_total(base)
        self._syncing = True
        try:
            for name, widget in self.widgets.items():
                widget.visible = name in shown
                if (value := getattr(settings, name)) is None:
                    value = self._most
                if name in shown:
                    widget.value = list(value) if name == "bounds" else value
        finally:
            self._syncing = False

    def _fit_total(self, base: Project) -> None:
        slider = self.widgets["total_resource"]
        if base.kind != "continuous":
            least, most = base.resource_range()
            unit = common_unit(level.resource for activity in base.activities for level in activity.levels)
            slider.span(least, most, max(float(unit), (most - least) / 1000))
        else:
            with suppress(StochallocError):
                own = self._settings.bounds == read(base)["bounds"]
                slider.span(*(base if own else bounded(base, self._settings.bounds)).resource_range())
        self._most = slider.end

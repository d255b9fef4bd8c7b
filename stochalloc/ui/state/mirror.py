"""The settings of the open project as parameters, for Python to read, set and watch."""

from collections.abc import Callable, Mapping
from typing import Any

from ...model.objectives import objective_called
from ...model.settings import SETTINGS, goal_parts
from ..html.forms import track
from .baseline import Baseline
from .settings import ALIASES, control_names, new_settings
from .state import Document
from .tracks import Reach, reaches, total_reach


class Mirror:
    """`settings` follows the state. What Python sets on it is passed to `give`, even if it had that value already."""

    def __init__(self, give: Callable[[Mapping[str, Any]], None]) -> None:
        self.settings = new_settings()
        self._give = give
        self._baseline: Baseline | None = None
        self._shown: Mapping[str, Any] = {}  # while they are being put on the settings
        self.settings.param.watch(self._changed, [*control_names(), *ALIASES], onlychanged=False)

    def show(self, document: Document) -> None:
        values = document.values
        if document.baseline is not self._baseline:
            self._baseline = document.baseline
            self._fit(reaches(document.baseline))
        self._fit({"total_resource": total_reach(document.baseline, values)})
        self._offer(document)
        values |= _aliases(document)
        moved = {name: value for name, value in values.items() if value != getattr(self.settings, name)}
        self._shown = moved
        self.settings.param.update(moved)

    def _fit(self, tracks: Mapping[str, Reach]) -> None:
        for name, reach in tracks.items():
            start, end, step, _ = track(*reach)
            self.settings.param[name].step = step
            self.settings.param[name].softbounds = start, end

    def _offer(self, document: Document) -> None:
        """`pn.Param` shows the settings that have an effect, in the order of the page."""
        effective = document.effective_settings
        for place, name in enumerate(control_names()):
            precedence = place if name in effective else -1
            if self.settings.param[name].precedence != precedence:
                self.settings.param[name].precedence = precedence
        objective = document.values["objective"]
        menu = self.settings.param.objective
        if objective not in menu.objects:
            menu.objects = {**menu.get_range(), objective_called(objective).title: objective}

    def _changed(self, *events: Any) -> None:
        shown, self._shown = self._shown, {}
        given = {event.name: event.new for event in events if event.name not in shown or shown[event.name] != event.new}
        if given:
            self._give(self._without_aliases(given))

    def _without_aliases(self, given: dict[str, Any]) -> dict[str, Any]:
        plain = {name: value for name, value in given.items() if name not in ALIASES}
        if "lower" in given or "upper" in given:
            lower, upper = self.settings.bounds
            plain["bounds"] = given.get("lower", lower), given.get("upper", upper)
        parts = goal_parts(SETTINGS["goals"].check(given["goals"])) if given.get("goals") else {}
        parts |= {name: given[name] for name in ("cost_weight", "mean_weight") if name in given}
        if "mean_weight" in parts:
            of_mean = parts.pop("mean_weight")
            of_cost = parts.get("cost_weight", 1 - of_mean)
            parts["cost_weight"] = of_cost / (of_cost + of_mean or 1)
        return plain | parts


def _aliases(document: Document) -> dict[str, Any]:
    values = document.values
    if "bounds" not in values:
        return {}
    lower, upper = values["bounds"]
    goals = document.baseline.goals(document.settings) if 0 < values["cost_weight"] < 1 else None
    return {"lower": lower, "upper": upper, "mean_weight": 1 - values["cost_weight"], "goals": goals}

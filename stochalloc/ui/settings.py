"""What the sliders hold, and the project that results from it."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import param

from ..model.goals import Goals
from ..model.kinds import ContinuousModel
from ..model.law_syntax import written_factor
from ..model.project import Project
from ..model.settings import LEVERS, SETTINGS, not_given
from ..model.values import rounded

GOALS = ("goal_cost", "goal_mean", "cost_weight")
NAMES = (*LEVERS, "bounds", *GOALS)

_OBJECTIVES = {
    "Least expected cost": "cost",
    "Cheapest way to meet the due date": "deadline",
    "Best chance of being on time": "on-time",
    "Attain two goals": "goals",
}
_LATENESS = {"Each late run": "expected", "The mean (as in the paper)": "of-mean"}
_FROM_ZERO = (0, None)


def _described(name: str) -> dict[str, str]:
    return {"label": SETTINGS[name].label, "doc": SETTINGS[name].doc}


class Settings(param.Parameterized):
    """The state behind the sliders. Set these from Python and the explorer follows; watch them to follow it.

    Each has a label, a doc and bounds. Its soft bounds follow the project, and are the reach of its slider.
    """

    due_date = param.Number(1.0, bounds=_FROM_ZERO, **_described("due_date"))
    lateness_cost = param.Number(0.0, bounds=_FROM_ZERO, **_described("lateness_cost"))
    bounds = param.Range(
        (1.0, 3.0),
        bounds=_FROM_ZERO,
        label="Allocation bounds",
        doc="The least and the most resource of every activity; where they differ, limits on their own bounds.",
    )
    total_resource = param.Number(None, bounds=_FROM_ZERO, **_described("total_resource"))
    lateness = param.Selector(objects=_LATENESS, label="Lateness is charged on", doc=SETTINGS["lateness"].doc)
    objective = param.Selector(objects=_OBJECTIVES, **_described("objective"))
    uncertainty = param.String("exponential(1)", **_described("uncertainty"))
    indirect_cost = param.Number(0.0, bounds=_FROM_ZERO, **_described("indirect_cost"))
    confidence = param.Number(0.9, bounds=(0, 1), softbounds=(0.5, 0.99), step=0.01, **_described("confidence"))
    budget = param.Number(None, bounds=_FROM_ZERO, **_described("budget"))
    goal_cost = param.Number(0.0, bounds=_FROM_ZERO, label="Cost goal", doc="The direct cost that one hopes for.")
    goal_mean = param.Number(0.0, bounds=_FROM_ZERO, label="Time goal", doc="The mean time that one hopes for.")
    cost_weight = param.Number(
        0.5,
        bounds=(0, 1),
        softbounds=(0.02, 0.98),
        step=0.02,
        label="Cost weight",
        doc="The cost goal's share of the two weights. The smaller it is, the less that goal may be missed.",
    )

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in NAMES}


def is_assumed(project: Project, name: str) -> bool:
    """Whether a setting was filled in for the user."""
    return any(note.startswith(not_given(name)) for note in project.notes)


class Baseline:
    """A project as it was opened. `values` are the settings at which it stands."""

    def __init__(self, project: Project) -> None:
        self.project = project.with_defaults()
        self.is_continuous = isinstance(project.model, ContinuousModel)
        self.values = {name: getattr(self.project, name) for name in LEVERS}
        self.values["uncertainty"] = written_factor(project.uncertainty)
        # One model for each recent pair, so that whatever is cached on a model outlasts a drag of another slider.
        self._reshaped = lru_cache(maxsize=4)(self._reshape)
        if not self.is_continuous:
            self.values["lateness_cost"] = self.values["lateness_cost"] or 0.0
            return
        real = [activity for activity in project.activities if not activity.is_milestone] or project.activities
        self.lowers = np.array([activity.lower for activity in real])
        self.uppers = np.array([activity.upper for activity in real])
        self.shares_bounds = np.ptp(self.lowers) == 0 and np.ptp(self.uppers) == 0
        goals = project.goals or _natural_goals(project)
        self.values |= {
            "lateness_cost": self.project.replace(objective="cost").with_defaults().lateness_cost,
            "bounds": (float(self.lowers.min()), float(self.uppers.max())),
            "goal_cost": goals.cost,
            "goal_mean": goals.mean,
            "cost_weight": goals.cost_weight / (goals.cost_weight + goals.mean_weight),
        }

    def moved(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The settings that differ from the project's own."""
        return {name: values[name] for name, before in self.values.items() if values[name] != before}

    def applied(self, values: Mapping[str, Any]) -> Project:
        """The project under these settings. What has not been moved stays exactly as it was."""
        moved = self.moved(values)
        project = self._reshaped(moved.pop("bounds", None), moved.pop("uncertainty", None))
        changes = {name: value for name, value in moved.items() if name not in GOALS}
        changes |= {"total_resource": values["total_resource"], "budget": values["budget"]}
        if moved.keys() & GOALS or (values["objective"] == "goals" and not project.goals):
            changes["goals"] = self.goals(values)
        if values["objective"] == "cost" and project.lateness_cost is None and "lateness_cost" not in changes:
            changes["lateness_cost"] = values["lateness_cost"]
            changes["notes"] = [*project.replace(**changes).notes, f"{not_given('lateness_cost')}; it is a guess."]
        return project.replace(**changes)

    def goals(self, values: Mapping[str, Any]) -> Goals:
        own = self.project.goals
        weights = own.cost_weight + own.mean_weight if own else 1
        share = values["cost_weight"]
        parts = rounded(weights * share, 12), rounded(weights * (1 - share), 12)
        return Goals(values["goal_cost"], values["goal_mean"], *parts)

    def resource_range(self, bounds: tuple[float, float]) -> tuple[float, float]:
        """The least and the most that can be used under the bounds slider."""
        if not self.is_continuous:
            return self.project.resource_range()
        if self.shares_bounds:
            return len(self.lowers) * bounds[0], len(self.lowers) * bounds[1]
        least, most = (float(np.clip(end, self.lowers, self.uppers).sum()) for end in bounds)
        return least, most

    def _reshape(self, bounds: tuple[float, float] | None, uncertainty: str | None) -> Project:
        """Without its limits, which the new bounds might break before they too are changed."""
        changes: dict[str, Any] = {"total_resource": None, "budget": None}
        if uncertainty is not None:
            changes["uncertainty"] = uncertainty
        if bounds is None:
            return self.project.replace(**changes)
        low, high = bounds
        if self.shares_bounds or low > high:
            return self.project.replace(lower=low, upper=high, **changes)
        held = [
            a.replace(lower=min(max(low, a.lower), a.upper), upper=min(max(high, a.lower), a.upper))
            for a in self.project.activities
        ]
        return self.project.replace(activities=held, **changes)


def _natural_goals(project: Project) -> Goals:
    """The least cost together with the shortest critical path: a little out of reach, as a goal should be."""
    model = ContinuousModel.of(project)
    return Goals(rounded(model.direct_costs(model.lowest).sum(), 3), rounded(model.path_range[1], 3))

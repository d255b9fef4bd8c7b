"""A project as it was opened or last edited, and the project that results when settings are given over it."""

import datetime
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from ...model.assumptions import TRADE_OFF, lateness_cost, natural_goals
from ...model.errors import ProjectError, StochallocError
from ...model.goals import Goals
from ...model.kinds import ContinuousModel
from ...model.law_syntax import written_factor
from ...model.objectives import objective_called
from ...model.project import Project
from ...model.settings import DATES, SETTINGS, lever_names, names_with_role
from ...model.values import FrozenDict, rounded
from .settings import GOALS, LIMITS

Given = Mapping[str, Any]


class Baseline:
    """`values` are the settings at which the project stands, and `assumed` those of them that nobody gave."""

    def __init__(self, project: Project) -> None:
        self.project = project = project.with_defaults()
        self.values = {name: getattr(project, name) for name in lever_names()}
        self.values["uncertainty"] = written_factor(project.uncertainty)
        self.values["lateness_cost"] = project.lateness_cost or 0.0
        self.assumed = project.assumed
        if project.lateness_cost is None and not project.model.has_branches:
            self.values["lateness_cost"] = lateness_cost(project.model)
            self.assumed |= {"lateness_cost"}
        self.has_bounds = not project.model.has_levels
        # One model for each recent case, so that whatever is cached on a model outlasts a drag of another slider.
        self._reshaped = lru_cache(maxsize=16)(self._reshape)
        if self.has_bounds:
            self._add_continuous(ContinuousModel.of(project))

    def has(self, name: str, value: Any) -> bool:
        """Whether giving this value would change nothing."""
        if name in self.project.days or isinstance(value, datetime.date):
            return value == self.project.days.get(name)
        return name not in self.values or (name not in self.assumed and value == self.values[name])

    def standing(self, given: Given) -> dict[str, Any]:
        """The value of every slider."""
        values = self.values | dict(given)
        if "levelling" in self.assumed and "capacities" in given:
            values["levelling"] = given.get("levelling", SETTINGS["levelling"].default)
        for name in DATES:
            if isinstance(values[name], datetime.date) and self.project.calendar:
                values[name] = max(self.project.calendar.end_of(values[name]), 0.0)
        return values

    def applied(self, given: Given) -> Project:
        """The project under these settings. What is not among them stays exactly as it was."""
        if not self.project.model.has_needs:  # the last need may have been edited away
            given = {name: value for name, value in given.items() if name != "capacities"}
        shaping = FrozenDict({name: given[name] for name in names_with_role("durations") if name in given})
        project = self._reshaped(given.get("bounds"), shaping)
        changes = {name: given[name] for name in lever_names() if name in given and name not in shaping}
        changes |= {name: given.get(name, self.values[name]) for name in LIMITS}
        needs = objective_called(given["objective"]).needs if "objective" in given else ()
        if given.keys() & GOALS:
            changes["goals"] = self.goals(given)
        elif "goals" in needs and not project.goals:
            project = project.assuming({"goals": TRADE_OFF}, goals=self.goals(given))
        if "lateness_cost" in needs and project.lateness_cost is None:
            project = project.assuming({"lateness_cost": TRADE_OFF}, lateness_cost=self.values["lateness_cost"])
        return project.replace(**changes)

    def as_entered(self, given: Given, keeps_limits: bool = False) -> Project:
        """Bounds and limits are for planning, and have no say in what was entered.

        With `keeps_limits` it has them all the same if they can be met, for a file that should hold all that was given.
        """
        unbounded = {name: value for name, value in given.items() if name != "bounds"}
        if keeps_limits:
            with suppress(StochallocError):
                return self.applied(unbounded)
        return self.applied(unbounded | dict.fromkeys(LIMITS))

    def goals(self, given: Given) -> Goals:
        values = self.values | dict(given)
        own = self.project.goals
        weights = own.cost_weight + own.mean_weight if own else 1
        share = values["cost_weight"]
        parts = rounded(weights * share, 12), rounded(weights * (1 - share), 12)
        return Goals(values["goal_cost"], values["goal_mean"], *parts)

    def resource_range(self, bounds: tuple[float, float] | None) -> tuple[float, float]:
        """The least and the most that can be used under the bounds slider."""
        if not self.has_bounds or bounds is None:
            return self.project.resource_range()
        if self.shares_bounds:
            return len(self._lowers) * bounds[0], len(self._lowers) * bounds[1]
        least, most = (float(np.clip(end, self._lowers, self._uppers).sum()) for end in bounds)
        return least, most

    def _add_continuous(self, model: ContinuousModel) -> None:
        project = self.project
        real = [activity for activity in project.activities if not activity.is_milestone] or project.activities
        self._lowers = np.array([activity.lower for activity in real])
        self._uppers = np.array([activity.upper for activity in real])
        self.shares_bounds = np.ptp(self._lowers) == 0 and np.ptp(self._uppers) == 0
        goals = project.goals or natural_goals(model)
        self.values |= {
            "bounds": (float(self._lowers.min()), float(self._uppers.max())),
            "goal_cost": goals.cost,
            "goal_mean": goals.mean,
            "cost_weight": goals.cost_weight / (goals.cost_weight + goals.mean_weight),
        }
        if project.goals is None or "goals" in project.assumed:
            self.assumed |= set(GOALS)

    def _reshape(self, bounds: tuple[float, float] | None, shaping: Given) -> Project:
        """Without its limits, which the new bounds might break before they too are changed."""
        changes: dict[str, Any] = {**dict.fromkeys(LIMITS), **shaping}
        if bounds is None:
            return self.project.varied(**changes)
        low, high = bounds
        if low > high:
            raise ProjectError(
                f"The lower allocation bound, {low:g}, is above the upper one, {high:g}. Raise that, or lower this."
            )
        if self.shares_bounds:
            return self.project.varied(lower=low, upper=high, **changes)
        held = [
            a.replace(lower=min(max(low, a.lower), a.upper), upper=min(max(high, a.lower), a.upper))
            for a in self.project.activities
        ]
        return self.project.varied(activities=held, **changes)

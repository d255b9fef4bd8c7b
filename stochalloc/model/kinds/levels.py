"""The model of a project in which each activity takes one of a few resource levels."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..activity import Activity, Level
from ..caching import cached_property
from ..errors import ProjectError
from ..laws import Law, OneNumber
from ..values import TOLERANCE
from .base import Model


class LevelsModel(Model):
    """Read levels from `levels`, never from the activities: here a single number has its uncertainty."""

    kind = "levels"
    description = "a project with resource levels"
    default_objective = "on-time"
    has_levels = True

    @cached_property
    def levels(self) -> list[tuple[Level, ...]]:
        """What each activity may be given, from the least up."""
        return [tuple(self._uncertain(a, level) for level in a.levels) for a in self.activities]

    @property
    def lowest(self) -> np.ndarray:
        return np.array([activity.levels[0].resource for activity in self.activities])

    @property
    def highest(self) -> np.ndarray:
        return np.array([activity.levels[-1].resource for activity in self.activities])

    @cached_property
    def costs(self) -> list[list[float]]:
        """What each level costs."""
        return [[level.resource if level.cost is None else level.cost for level in a.levels] for a in self.activities]

    @cached_property
    def has_costs(self) -> bool:
        return any(level.cost is not None for activity in self.activities for level in activity.levels)

    @cached_property
    def cheapest(self) -> np.ndarray:
        return self.amounts([own.index(min(own)) for own in self.costs])

    @property
    def dearest(self) -> np.ndarray:
        return self.amounts([own.index(max(own)) for own in self.costs])

    def all_laws(self) -> list[Law]:
        return [level.duration for own in self.levels for level in own]

    def direct_costs(self, x: np.ndarray) -> np.ndarray:
        return np.array([own[choice] for own, choice in zip(self.costs, self.choices(x))])

    def amounts(self, choices: Iterable[int]) -> np.ndarray:
        """The allocation with the level at each of these positions."""
        return np.array([own[choice].resource for own, choice in zip(self.levels, choices)])

    def as_entered(self) -> np.ndarray:
        return self.lowest

    def choices(self, x: np.ndarray) -> list[int]:
        """The position of each amount among its activity's levels."""
        return [[level.resource for level in own].index(amount) for own, amount in zip(self.levels, x)]

    def laws(self, x: np.ndarray) -> list[Law]:
        """The duration law of each activity at its level."""
        return [own[choice].duration for own, choice in zip(self.levels, self.choices(x))]

    def mean_durations(self, x: np.ndarray) -> np.ndarray:
        return np.array([law.mean() for law in self.laws(x)])

    def typed_durations(self, x: np.ndarray) -> np.ndarray:
        return np.array([a.levels[choice].duration.mean() for a, choice in zip(self.activities, self.choices(x))])

    def forms(self, x: np.ndarray) -> tuple[list[Law], np.ndarray]:
        return self.laws(x), np.ones(len(x))

    def _uncertain(self, activity: Activity, level: Level) -> Level:
        if not isinstance(level.duration, OneNumber):
            return level
        factor = activity.uncertainty or self.uncertainty
        return replace(level, duration=factor.scaled(level.duration.mean()))

    def _amount(self, activity: Activity, value: float) -> float:
        nearest = min((level.resource for level in activity.levels), key=lambda amount: abs(amount - value))
        if math.isclose(nearest, value, rel_tol=TOLERANCE):
            return nearest
        offered = ", ".join(f"{level.resource:g}" for level in activity.levels)
        raise ProjectError(f"{value:g} is not one of its levels ({offered}).")

    def _why_short(self, least: str) -> str:
        return f"is below the minimum of {least}, the sum of the lowest levels"

"""The model of a project in which each activity takes any amount of resource between two bounds."""

from collections.abc import Mapping

import numpy as np

from ..activity import Activity, is_one_number
from ..caching import cached_property
from ..errors import ProjectError
from ..laws import Erlang, Law
from ..shape import shape
from ..values import FrozenDict, meets
from .base import Model
from .curves import Curves


class ContinuousModel(Model):
    """Resource only stretches a duration: `shapes` gives the form of its law, and `curves` its mean and its cost."""

    kind = "continuous"
    description = "a continuous project"
    default_objective = "cost"

    @cached_property
    def curves(self) -> Curves:
        return Curves(self.activities, self.stretch)

    @cached_property
    def factors(self) -> list[Law | None]:
        """For each duration that is given as one number, the law of the factor on it."""
        return [self._factor(activity) for activity in self.activities]

    @cached_property
    def stretch(self) -> np.ndarray:
        """Each mean duration over the duration as typed. It is not 1 where a percentage range is lopsided."""
        return np.array([1.0 if factor is None else factor.mean() for factor in self.factors])

    @cached_property
    def shapes(self) -> list[Law]:
        """For each activity, a law that its duration is a multiple of."""
        shapes = []
        for activity, factor in zip(self.activities, self.factors):
            shapes.append(_own_shape(activity) if factor is None else factor)
        return shapes

    @property
    def lowest(self) -> np.ndarray:
        return self.curves.lower

    @property
    def highest(self) -> np.ndarray:
        return self.curves.upper

    @property
    def most_useful(self) -> np.ndarray:
        return self.curves.useful_upper

    def all_laws(self) -> list[Law]:
        return self.shapes

    def as_entered(self) -> np.ndarray:
        return np.clip(1.0, self.lowest, self.highest)

    def vector(self, allocation: Mapping[str, float] | None) -> np.ndarray:
        """A plan's own allocation is checked all at once."""
        if isinstance(allocation, FrozenDict) and tuple(allocation) == self.ids:
            x = np.array(list(allocation.values()), float)
            if ((self.lowest <= x) & (x <= self.highest)).all():
                return x
        return super().vector(allocation)

    def mean_durations(self, x: np.ndarray) -> np.ndarray:
        return self.curves.means(x)[0]

    def typed_durations(self, x: np.ndarray) -> np.ndarray:
        return self.mean_durations(x) / self.stretch

    def forms(self, x: np.ndarray) -> tuple[list[Law], np.ndarray]:
        return self.shapes, self.mean_durations(x) / self._shape_means

    def shapes_at(self, x: np.ndarray) -> list[Law]:
        return self.shapes

    def direct_costs(self, x: np.ndarray) -> np.ndarray:
        return self.curves.costs(x)[0]

    @cached_property
    def cheapest(self) -> np.ndarray:
        """The lower bounds, unless a cost formula dips."""
        x = self.lowest.copy()
        for index, activity in enumerate(self.activities):
            if activity.cost is not None:
                x[index] = shape(activity.cost, activity.lower, activity.upper).least_at
        return x

    @cached_property
    def _shape_means(self) -> np.ndarray:
        return np.array([law.mean() or 1.0 for law in self.shapes])

    def _factor(self, activity: Activity) -> Law | None:
        if not is_one_number(activity):
            return None
        return activity.uncertainty or self.uncertainty

    def _amount(self, activity: Activity, value: float) -> float:
        if activity.is_milestone:
            return 0.0
        if not (meets(activity.lower, value) and meets(value, activity.upper)):
            raise ProjectError(f"{value:g} is outside its bounds, {activity.lower:g} to {activity.upper:g}.")
        return min(max(value, activity.lower), activity.upper)

    def _why_short(self, least: str) -> str:
        return f"is below the minimum of {least}, the sum of the lower bounds"


def _own_shape(activity: Activity) -> Law:
    """Erlang laws get a mean of one, so that those with equally many phases are one and the same."""
    if isinstance(activity.work, Erlang):
        return Erlang(1.0, max(activity.phases, activity.work.phases))
    return activity.work or Erlang(1.0, activity.phases)

"""What the models of all kinds of project have in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from ..activity import Activity
from ..caching import cached_property
from ..calendar import Calendar
from ..calendar_precedence import precedence_of
from ..correlations import Correlation, copula
from ..errors import InfeasibleError, MethodError, ProjectError, brief, located
from ..laws import Law
from ..network import Network
from ..resources import SharedResources
from ..risks import Risk, check_risks
from ..under_way.status import Status
from ..values import FrozenDict, meets, number


class Model(ABC):
    """Activities are known by position, and an allocation `x` is an array in that order.

    A model does not depend on prices, limits or the due date, so projects that differ only in those share one.
    """

    kind: ClassVar[str]
    description: ClassVar[str]
    default_objective: ClassVar[str]
    # What can be done with a project follows from these, and not from the name of its kind.
    has_levels: ClassVar[bool] = False  # or else an activity takes any amount between two bounds
    has_branches: ClassVar[bool] = False  # so that only some activities are run, and there is no one schedule

    def __init__(
        self,
        activities: Sequence[Activity],
        network: Network,
        uncertainty: Law,
        risks: Sequence[Risk],
        correlations: Sequence[Correlation],
        shared: SharedResources | None = None,
        calendar: Calendar | None = None,
        status: Status | None = None,
        baseline: "Model | None" = None,
    ) -> None:
        """With a `status`, the activities are what is left of those of the `baseline`."""
        self.activities = activities
        self.ids = tuple(activity.id for activity in activities)
        self.position = {name: index for index, name in enumerate(self.ids)}
        self.network = network
        self.calendar = calendar
        self.status = status
        self._baseline = baseline
        struck = {name for risk in risks for name in risk.activities if risk.delay is not None}
        self.precedence = precedence_of(activities, network, calendar, struck)
        self.uncertainty = uncertainty
        self.risks = risks
        self.shared = shared
        self.copula = copula(correlations, self.position)
        check_risks(risks, self.position)
        if not self.precedence.is_plain:
            _ = self.precedence.records  # making them checks them

    @classmethod
    def of(cls, project: Any, advice: str = "") -> Self:
        """The model of a project, which must be of this kind. `advice` says what to use for another."""
        model = getattr(project, "model", None)
        if not isinstance(model, Model):
            raise ProjectError(f"Expected a Project, not {brief(project)}. Make one with load, example or Project.")
        if not isinstance(model, cls):
            raise MethodError(f"This needs {cls.description}, not {model.description}. {advice}".strip())
        return model

    @property
    @abstractmethod
    def lowest(self) -> np.ndarray:
        """The allocation that gives every activity its least."""

    @property
    @abstractmethod
    def highest(self) -> np.ndarray:
        """The allocation that gives every activity its most."""

    @cached_property
    def has_costs(self) -> bool:
        """Whether a cost is more than another word for the resource."""
        return True

    @property
    def abilities(self) -> set[str]:
        """The same facts as words, by which a view says what it requires."""
        found = {"levels" if self.has_levels else "amounts", "branches" if self.has_branches else "schedule"}
        return found | {"needs"} if self.has_needs else found

    @cached_property
    def has_needs(self) -> bool:
        return any(activity.needs for activity in self.activities)

    @property
    def baseline(self) -> "Model":
        """The project as it was planned. Its activities hold their progress, but it takes no notice of that."""
        return self._baseline or self

    @property
    def has_calendars(self) -> bool:
        """Whether there are several, so that an activity's finish is not just its start plus its duration."""
        return bool(self.calendar and self.calendar.others)

    @property
    def is_levelled(self) -> bool:
        """Whether an activity may have to wait for a shared resource."""
        return self.shared is not None and self.shared.can_bind

    def refuse_levelling(self, who: str = "This") -> None:
        """For whatever takes it that an activity starts as soon as its links allow."""
        if self.is_levelled:
            error = MethodError(
                f"{who} cannot keep to capacities. Ignore them, or use the project of a plan or a schedule, in which "
                "hand-over links keep to them."
            )
            error.remedy = {"levelling": "none"}
            raise error

    def refuse_calendars(self, who: str = "This") -> None:
        """For whatever takes it that a finish is a start plus a duration."""
        if self.has_calendars:
            raise MethodError(f"{who} cannot follow several calendars. The default method can.")

    @property
    def most_useful(self) -> np.ndarray:
        """The allocation beyond which more resource surely gains nothing."""
        return self.highest

    @property
    def dearest(self) -> np.ndarray:
        """The allocation of most direct cost that can be of use."""
        return self.most_useful

    @cached_property
    @abstractmethod
    def cheapest(self) -> np.ndarray:
        """The allocation of least direct cost."""

    @abstractmethod
    def as_entered(self) -> np.ndarray:
        """The allocation before any optimising: x = 1 moved inside the bounds, or the lowest levels."""

    @abstractmethod
    def mean_durations(self, x: np.ndarray) -> np.ndarray:
        """Each activity's mean duration, without risks."""

    @abstractmethod
    def typed_durations(self, x: np.ndarray) -> np.ndarray:
        """Each single number as typed, and the mean of each law."""

    def planned_durations(self, x: np.ndarray) -> np.ndarray:
        """Those of the classic tables, in which running work of which nothing is said ends as it was planned to."""
        return self.typed_durations(x) * (self.status.planned_shares if self.status else 1)

    @abstractmethod
    def forms(self, x: np.ndarray) -> tuple[list[Law], np.ndarray]:
        """Each activity's duration, without risks, as a law and a number to multiply it by."""

    def shapes_at(self, x: np.ndarray) -> list[Law]:
        """Those laws alone."""
        return self.forms(x)[0]

    @cached_property
    def is_certain(self) -> bool:
        """Whether nothing is left to chance, under any allocation."""
        has_risks = any(risk.probability for risk in self.risks)
        return not (has_risks or self.has_branches or any(law.var() for law in self.all_laws()))

    @abstractmethod
    def all_laws(self) -> list[Law]:
        """The shape of every duration that some allocation gives."""

    @abstractmethod
    def direct_costs(self, x: np.ndarray) -> np.ndarray:
        """What each activity's resource costs."""

    def direct_cost(self, x: np.ndarray) -> float:
        """What an allocation counts against the budget."""
        return self.total(self.direct_costs(x))

    def resource_used(self, x: np.ndarray) -> float:
        """What an allocation counts against the total resource."""
        return self.total(x)

    def total(self, amounts: Any) -> float:
        """What an amount for each activity comes to, against a limit."""
        return math.fsum(amounts)

    def vector(self, allocation: Mapping[str, float] | None) -> np.ndarray:
        """A user's amounts, by id or in order, as a checked array. An activity that is left out stays as entered."""
        x = self.as_entered()
        if allocation is None:
            return x
        if not hasattr(allocation, "items"):
            allocation = self._in_order(allocation)
        for name, value in allocation.items():
            index = self.position.get(str(name))
            if index is None:
                raise ProjectError(f"The allocation names an unknown activity {brief(name)}.")
            with located(self.ids[index], "allocation"):
                x[index] = self._amount(self.activities[index], number(value))
        return x

    def _in_order(self, given: object) -> dict[str, float]:
        amounts = list(given) if isinstance(given, list | tuple) or np.ndim(given) == 1 else []  # type: ignore
        if len(amounts) != len(self.ids):
            rule = f"An allocation maps activity ids to amounts, or lists all {len(self.ids)} in order"
            raise ProjectError(f"{rule}; {brief(given)} does not.")
        return dict(zip(self.ids, amounts))

    def by_id(self, values: np.ndarray) -> Mapping[str, float]:
        """An array with a value for each activity, as users get it."""
        return FrozenDict(zip(self.ids, values.tolist()))

    def path_length(self, x: np.ndarray) -> float:
        """The project's length if every activity took its mean duration."""
        return self.precedence.length(self.mean_durations(x))

    def planned_length(self, x: np.ndarray) -> float:
        """The project's length if every activity took its planned duration."""
        return self.precedence.length(self.planned_durations(x))

    @cached_property
    def path_range(self) -> tuple[float, float]:
        """`path_length` with the least resource, and with the most."""
        return self.path_length(self.lowest), self.path_length(self.highest)

    @property
    def extras(self) -> list[str]:
        """What the project has beyond the papers' models, in words."""
        found = []
        if self.has_calendars:
            found.append("several calendars")
        elif self.status and not self.precedence.is_plain:
            found.append("progress")
        elif not self.precedence.is_plain:
            found.append("link types, lags or set starts")
        if self.risks:
            found.append("risks")
        if self.copula:
            found.append("correlations")
        return found

    def refuse_extras(self, who: str, advice: str) -> None:
        """For an engine or a method that needs independent durations and plain finish-to-start links."""
        self.refuse_levelling(who)
        if self.extras:
            raise MethodError(f"{who} cannot handle this project's {' and '.join(self.extras)}. {advice}")

    def check_total(self, total: float) -> None:
        """Refuse a total resource that no allocation can meet."""
        least = self.resource_used(self.lowest)
        if meets(least, total):
            return
        reason = self._why_short(f"{least:.10g}")
        error = InfeasibleError(f"The total resource {total:.10g} {reason}. Raise it to at least {least:.10g}.")
        error.field = "total_resource"
        raise error

    def check_budget(self, budget: float) -> None:
        """Refuse a budget that no allocation can meet."""
        least = self.direct_cost(self.cheapest)
        if meets(least, budget):
            return
        error = InfeasibleError(
            f"The budget {budget:.10g} is below the least direct cost. Raise it to at least {least:.10g}."
        )
        error.field = "budget"
        raise error

    @abstractmethod
    def _amount(self, activity: Activity, value: float) -> float:
        """`value`, if the activity may be given that much."""

    @abstractmethod
    def _why_short(self, least: str) -> str:
        """Why a total resource below the least will not do."""

"""A project: activities, and the settings under which resource is allocated to them."""

import copy
import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np

from . import limits
from .activity import Activity
from .branching import Branching
from .curves import Curves
from .display import Displayed, Summary
from .errors import InfeasibleError, ProjectError, TooLargeError, brief, located, suggestion
from .network import Network, link, route
from .values import choice, number, rounded, text

LATENESS = ("expected", "of-mean")
OBJECTIVES = {"continuous": ("cost", "goals"), "levels": ("on-time",), "alternative": ("on-time",)}
SETTINGS = ("name", "description", "due_date", "lateness_cost", "lateness", "total_resource", "objective", "goals")


@dataclass(frozen=True)
class Goals:
    """Targets for goal attainment: minimise z with direct cost <= cost + cost_weight z and likewise for the mean.

    The paper's b1, b2, w1 and w2. The smaller weight marks the goal that matters more.
    """

    cost: float
    mean: float
    cost_weight: float = 0.5
    mean_weight: float = 0.5

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            with located(field="goals", place=f"The goals' {name}"):
                object.__setattr__(self, name, number(value, positive=name.endswith("weight")))


@dataclass(frozen=True, init=False, repr=False)
class Project(Displayed):
    """An immutable, validated project.

    `lateness` is "expected" for E[max(0, T - d)] or "of-mean" for max(0, E[T] - d), each charged at `lateness_cost`.
    `notes` say what was assumed or ignored in making it; they are neither saved nor compared.

    >>> project = Project([Activity("dig", work=2), Activity("pour", ["dig"], work=3)], due_date=6)
    >>> project.kind, project.critical_path_length()
    ('continuous', 5.0)
    """

    activities: tuple[Activity, ...]
    name: str
    description: str
    due_date: float | None
    lateness_cost: float | None
    lateness: str
    total_resource: float | None
    objective: str
    goals: Goals | None
    notes: tuple[str, ...] = field(compare=False)

    def __init__(
        self,
        activities: Iterable[Activity],
        *,
        name: str = "Project",
        description: str = "",
        due_date: float | None = None,
        lateness_cost: float | None = None,
        lateness: str = "expected",
        total_resource: float | None = None,
        objective: str | None = None,
        goals: Goals | Mapping[str, float] | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        object.__setattr__(self, "activities", _activities(activities))
        _ = self._network, self.kind == "alternative" and self._branching
        self._configure(
            name=name,
            description=description,
            due_date=due_date,
            lateness_cost=lateness_cost,
            lateness=lateness,
            total_resource=total_resource,
            objective=objective,
            goals=goals,
            notes=notes,
        )

    @cached_property
    def kind(self) -> str:
        """One of "continuous", "levels" and "alternative"."""
        if any(activity.probability is not None for activity in self.activities):
            return "alternative"
        return "levels" if self.activities[0].levels else "continuous"

    @cached_property
    def ids(self) -> tuple[str, ...]:
        """The activities' ids, in order."""
        return tuple(activity.id for activity in self.activities)

    def replace(self, **changes: Any) -> "Project":
        """A copy with some fields changed. `lower` and `upper` set the bounds of every activity."""
        known = [*(f.name for f in fields(self)), "lower", "upper"]
        if unknown := sorted(changes.keys() - set(known)):
            raise ProjectError(f"{unknown[0]!r} is not a setting of a project.{suggestion(unknown[0], known)}")
        if bounds := {name: value for name in ("lower", "upper") if (value := changes.pop(name, None)) is not None}:
            changes["activities"] = [a.replace(**bounds) for a in changes.get("activities", self.activities)]
        if given := tuple(_no(name) for name in ("due_date", "lateness_cost") if name in changes):
            changes.setdefault("notes", [note for note in self.notes if not note.startswith(given)])
        if "activities" in changes:
            return Project(**{f.name: getattr(self, f.name) for f in fields(self)} | changes)
        changed = copy.copy(self)  # keeps the network and the curves
        changed._configure(**changes)
        return changed

    def with_defaults(self) -> "Project":
        """A copy in which a missing due date or lateness cost is set where the trade-off is real, with a note."""
        if self.due_date is not None and (self.lateness_cost is not None or self.kind != "continuous"):
            return self
        slow, fast = self._path_range
        changes: dict[str, float] = {}
        if self.due_date is None:
            changes["due_date"] = rounded(0.75 * slow + 0.25 * fast, 3 if slow >= 100 else 2)
        if self.lateness_cost is None and self.kind == "continuous":
            curves = self._curves
            spend = curves.costs(curves.useful_upper)[0].sum() - curves.costs(curves.lower)[0].sum()
            changes["lateness_cost"] = rounded(1.5 * spend / (slow - fast)) if slow > fast and spend > 0 else 1.0
        notes = [f"{_no(name)}; the default is {value:g}." for name, value in changes.items()]
        return self.replace(**changes, notes=[*self.notes, *notes])

    def critical_path_length(self, allocation: Mapping[str, float] | None = None) -> float:
        """The longest path when every activity takes its mean duration."""
        return self._path_length(self._vector(allocation))

    def resource_used(self, allocation: Mapping[str, float] | None = None) -> float:
        """What an allocation counts against `total_resource`: its sum or, with branches, its dearest path."""
        return self._used(self._vector(allocation))

    def resource_range(self) -> tuple[float, float]:
        """The least total resource that is feasible, and the most that can be used."""
        return self._used(self._extreme(False)), self._used(self._extreme(True))

    @cached_property
    def _network(self) -> Network:
        return link(self.activities)

    @cached_property
    def _curves(self) -> Curves:
        return Curves(self.activities)

    @cached_property
    def _branching(self) -> Branching:
        return Branching(self.activities, self._network)

    @cached_property
    def _path_range(self) -> tuple[float, float]:
        """The critical path with the least resource, and with the most."""
        return self._path_length(self._extreme(False)), self._path_length(self._extreme(True))

    def _path_length(self, x: np.ndarray) -> float:
        return float(max(self._network.earliest_finish(self._mean_durations(x))))

    def _used(self, x: np.ndarray) -> float:
        return float(max(self._network.earliest_finish(x))) if self.kind == "alternative" else math.fsum(x)

    def _extreme(self, most: bool) -> np.ndarray:
        """The allocation that gives every activity its least, or its most."""
        if self.kind == "continuous":
            return self._curves.upper if most else self._curves.lower
        return np.array([activity.levels[-most].resource for activity in self.activities])

    def _vector(self, allocation: Mapping[str, float] | None) -> np.ndarray:
        """A checked allocation as an array. An activity left out gets x = 1 within its bounds, or its lowest level."""
        x = self._curves.start() if self.kind == "continuous" else self._extreme(False)
        if allocation is not None and not hasattr(allocation, "items"):
            raise ProjectError(f"An allocation maps activity ids to amounts; {brief(allocation)} does not.")
        position = {name: index for index, name in enumerate(self.ids)}
        for name, value in () if allocation is None else allocation.items():
            if str(name) not in position:
                raise ProjectError(f"The allocation names an unknown activity {brief(name)}.")
            activity = self.activities[index := position[str(name)]]
            with located(activity.id, "allocation"):
                x[index] = _amount(activity, number(value))
        return x

    def _choices(self, x: np.ndarray) -> list[int]:
        """The position of each amount among its activity's levels."""
        return [[level.resource for level in a.levels].index(amount) for a, amount in zip(self.activities, x)]

    def _laws(self, x: np.ndarray) -> list[Any]:
        """The duration law of each activity at its level."""
        return [a.levels[index].duration for a, index in zip(self.activities, self._choices(x))]

    def _mean_durations(self, x: np.ndarray) -> np.ndarray:
        if self.kind == "continuous":
            return self._curves.means(x)[0]
        return np.array([law.mean() for law in self._laws(x)])

    def _configure(self, **settings: Any) -> None:
        for name, value in settings.items():
            with located(field=name, place=f"The project's {name}"):
                object.__setattr__(self, name, self._checked(name, value))
        if self.objective == "goals" and self.goals is None:
            raise ProjectError("The objective 'goals' needs goals: a cost, a mean, and a weight for each.")
        if self.total_resource is not None and "total_resource" in settings:
            self._check_budget(self.total_resource)

    def _checked(self, name: str, value: Any) -> Any:
        match name:
            case "name" | "description":
                return text(value)
            case "lateness":
                return choice(value, LATENESS)
            case "objective":
                return OBJECTIVES[self.kind][0] if value is None else choice(value, OBJECTIVES[self.kind])
            case "notes":
                return tuple(map(text, value))
            case "goals" if value is not None and not isinstance(value, Goals):
                names = {f.name for f in fields(Goals)}
                if not isinstance(value, Mapping) or not {"cost", "mean"} <= value.keys() <= names:
                    raise ProjectError("expected cost and mean, and optionally cost_weight and mean_weight.")
                return Goals(**value)
        return value if value is None or name == "goals" else number(value)

    def _check_budget(self, total: float) -> None:
        lowest = self._extreme(False)
        least = self._used(lowest)
        if total >= least * (1 - 1e-12):
            return
        if self.kind == "alternative":
            path = [self.ids[index] for index in self._network.longest_path(lowest)]
            reason = f"cannot fund the path {route(path)}, which needs a minimum of {least:.10g}"
        else:
            parts = "lower bounds" if self.kind == "continuous" else "lowest levels"
            reason = f"is below the minimum of {least:.10g}, the sum of the {parts}"
        error = InfeasibleError(f"The total resource {total:.10g} {reason}. Raise it to at least {least:.10g}.")
        error.field = "total_resource"
        raise error

    def _summary(self) -> Summary:
        continuous = self.kind == "continuous"
        facts = [
            ("Kind", self.kind),
            ("Objective", self.objective),
            ("Due date", self.due_date),
            ("Lateness cost", self.lateness_cost),
            ("Lateness", self.lateness if continuous and self.objective == "cost" else None),
            ("Total resource", self.total_resource),
            ("Goals", self.goals and ", ".join(f"{k} {v:g}" for k, v in asdict(self.goals).items())),
        ]
        header = ["Activity", "Name", "After", "Arc", "Probability", "Work", "Mean duration", "Least mean", "Phases"]
        header += ["Cost", "x", "Levels"]
        rows = [
            [
                *(a.id, a.name, ", ".join(a.predecessors), a.arc and " → ".join(a.arc), a.probability),
                *(a.work, a.mean_duration, a.min_duration or None, a.phases if a.phases > 1 else None, a.cost),
                f"{a.lower:g} to {a.upper:g}" if continuous and not a.is_milestone else None,
                "; ".join(f"{level.resource:g}: {level.duration}" for level in a.levels),
            ]
            for a in self.activities
        ]
        return Summary(self.name, facts, header, rows, self.notes)


def _no(setting: str) -> str:
    return f"No {setting.replace('_', ' ')} was given"


def _activities(given: Iterable[Activity]) -> tuple[Activity, ...]:
    activities = tuple(given) if isinstance(given, Iterable) else (given,)
    if not activities:
        raise ProjectError("A project needs at least one activity.")
    if len(activities) > limits.ACTIVITIES:
        raise TooLargeError(f"The project has {len(activities):,} activities; the limit is {limits.ACTIVITIES:,}.")
    for activity in activities:
        if not isinstance(activity, Activity):
            raise ProjectError(f"A project is made of Activity objects, not {brief(activity)}.")
    if not any(activity.levels for activity in activities):
        return activities
    return tuple(map(_with_levels, activities))


def _with_levels(activity: Activity) -> Activity:
    """Among activities with levels, a milestone may still be written as zero work."""
    if activity.levels:
        return activity
    if not activity.is_milestone:
        with located(activity.id, "levels"):
            raise ProjectError("are missing; either every activity has resource levels or none has.")
    return Activity(activity.id, activity.predecessors, name=activity.name, arc=activity.arc, levels=[(0, 0)])


def _amount(activity: Activity, value: float) -> float:
    if activity.levels:
        for level in activity.levels:
            if math.isclose(level.resource, value, rel_tol=1e-14):
                return level.resource
        offered = ", ".join(f"{level.resource:g}" for level in activity.levels)
        raise ProjectError(f"{value:g} is not one of its levels ({offered}).")
    if activity.is_milestone:
        return 0.0
    if not activity.lower * (1 - 1e-9) <= value <= activity.upper * (1 + 1e-9):
        raise ProjectError(f"{value:g} is outside its bounds, {activity.lower:g} to {activity.upper:g}.")
    return min(max(value, activity.lower), activity.upper)

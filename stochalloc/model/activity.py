"""One activity: its place in the network, and how its duration and cost respond to resource."""

import copy
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any

from . import limits
from .caching import cached_property
from .calendar import calendar_name
from .errors import FormulaError, InfeasibleError, ProjectError, brief, located
from .formula import Formula
from .law_syntax import factor_law, law
from .laws import Erlang, Law, OneNumber
from .links import Link, predecessors_from
from .needs import NONE, needs_from
from .shape import shape
from .values import count, items, label, number, text, written

_CONTINUOUS_FIELDS = ("work", "mean_duration", "cost", "min_duration", "phases", "lower", "upper")
PROGRESS_FIELDS = ("actual_start", "actual_finish", "complete", "remaining", "resumes", "actual_cost")


@dataclass(frozen=True, init=False, repr=False)
class Level:
    """An amount of resource that an activity may be given, and the law of its duration with that amount.

    Parameters
    ----------
    resource : float
        The amount.
    duration : float, str or Law
        Anything that `law` takes.
    cost : float, optional
        Its direct cost. Without one, it costs its `resource`.

    Examples
    --------
    >>> Level(3, "discrete(1: 1/4, 5: 3/4)").duration.mean()
    4.0
    """

    resource: float
    duration: Law
    cost: float | None

    def __init__(self, resource: float, duration: Any, cost: float | None = None) -> None:
        with located(field="resource"):
            object.__setattr__(self, "resource", number(resource))
        with located(field="duration", place=f"level {self.resource:g}"):
            object.__setattr__(self, "duration", law(duration))
        with located(field="cost", place=f"level {self.resource:g}"):
            object.__setattr__(self, "cost", None if cost is None else number(cost))

    def __repr__(self) -> str:
        cost = "" if self.cost is None else f", cost={self.cost!r}"
        return f"Level(resource={self.resource!r}, duration={self.duration!r}{cost})"


@dataclass(frozen=True, init=False, repr=False)
class Activity:
    """One piece of work. Give its place, and exactly one of `work`, `mean_duration` and `levels`.

    Parameters
    ----------
    id : str or int
        What other activities and allocations call it.
    predecessors : iterable of ids, Links or mappings
        What it waits for. An id alone is a finish-to-start link without a lag.
    name : str
        A description.
    arc : (from, to)
        Its place as an arc between two events, instead of `predecessors`.
    work : float, str or Law
        Its duration at x = 1. With resource x it takes work / x. Zero makes it a milestone.
    mean_duration : str
        Or its mean duration, as a formula in x.
    cost : str
        Its cost, as a formula in x; by default x times the mean duration at x = 1.
    min_duration : float
        A floor under the mean duration.
    phases : int
        More than one makes the duration Erlang, whatever the project's uncertainty.
    lower, upper : float
        The bounds on x. With both at 1, it cannot be sped up.
    levels : iterable of Level, of (resource, duration) or of (resource, duration, cost)
        Or the few amounts that it may be given.
    probability : float
        With `arc` and `levels`, the chance that this is the branch taken from its node.
    uncertainty : str or Law
        Its own, in place of the project's, if its duration is one number.
    not_before : float
        Its earliest start, in project time.
    pinned : bool
        Whether it starts at `not_before` whatever its predecessors do.
    started : float
        Like `actual_start`, but with no plan to compare: its duration is what remains, which runs from `not_before`.
    outline : iterable of str
        The summaries that it stands under, from the top down.
    needs : mapping of name to float
        How much of each shared resource it holds while it runs.
    calendar : str
        One of the `others` of the project's calendar, or "24 hours". Its duration then counts in that one's days.
    actual_start, actual_finish : float
        When it began and ended, in project time. With these and the next four, its duration and cost stay as planned.
    complete : float
        The share of it that is done, from 0 to 1.
    remaining : float
        Or the duration that is still to come, at x = 1.
    resumes : float
        When that remainder can go on, if it is not at once.
    actual_cost : float
        What it has cost so far.

    Examples
    --------
    >>> Activity("roof", predecessors=["walls"], work=5, upper=2)
    Activity('roof', predecessors=('walls',), work='exponential(5)', upper=2.0)
    """

    id: str
    predecessors: tuple[str | Link, ...] = ()
    name: str = ""
    arc: tuple[str, str] | None = None
    work: Law | None = None
    mean_duration: Formula | None = None
    cost: Formula | None = None
    min_duration: float = 0.0
    phases: int = 1
    lower: float = 1.0
    upper: float = 3.0
    levels: tuple[Level, ...] = ()
    probability: float | None = None
    uncertainty: Law | None = None
    not_before: float = 0.0
    pinned: bool = False
    started: float | None = None
    outline: tuple[str, ...] = ()
    needs: Mapping[str, float] = NONE
    calendar: str | None = None
    actual_start: float | None = None
    actual_finish: float | None = None
    complete: float | None = None
    remaining: float | None = None
    resumes: float | None = None
    actual_cost: float | None = None

    def __init__(
        self,
        id: str | int,
        predecessors: Iterable[str | int | Link | Mapping[str, Any]] = (),
        *,
        name: str = "",
        arc: tuple[str | int, str | int] | None = None,
        work: Any = None,
        mean_duration: str | float | Formula | None = None,
        cost: str | float | Formula | None = None,
        min_duration: float = 0.0,
        phases: int = 1,
        lower: float = 1.0,
        upper: float = 3.0,
        levels: Iterable[Level | tuple[float, Any]] | Mapping[float, Any] = (),
        probability: float | None = None,
        uncertainty: Law | str | None = None,
        not_before: float = 0.0,
        pinned: bool = False,
        started: float | None = None,
        outline: Iterable[str] = (),
        needs: Mapping[str, float] | None = None,
        calendar: str | None = None,
        actual_start: float | None = None,
        actual_finish: float | None = None,
        complete: float | None = None,
        remaining: float | None = None,
        resumes: float | None = None,
        actual_cost: float | None = None,
    ) -> None:
        with located(field="id", place="An activity's id"):
            object.__setattr__(self, "id", label(id))
        self._set("predecessors", predecessors, predecessors_from)
        self._set("name", name, text)
        self._set("arc", arc, _arc)
        self._set("work", work, law)
        self._set("mean_duration", mean_duration, _formula)
        self._set("cost", cost, _formula)
        self._set("min_duration", min_duration, number)
        self._set("phases", phases, lambda value: count(value, limits.PHASES))
        self._set("lower", lower, number)
        self._set("upper", upper, number)
        self._set("levels", levels, _levels)
        self._set("probability", probability, number)
        self._set("uncertainty", uncertainty, factor_law)
        self._set("not_before", not_before, number)
        self._set("pinned", pinned, _flag)
        self._set("started", started, number)
        self._set("outline", outline, _outline)
        self._set("needs", needs, needs_from)
        self._set("calendar", calendar, calendar_name)
        self._set("actual_start", actual_start, number)
        self._set("actual_finish", actual_finish, number)
        self._set("complete", complete, number)
        self._set("remaining", remaining, number)
        self._set("resumes", resumes, number)
        self._set("actual_cost", actual_cost, number)
        self._check_fields()
        if self.has_progress:
            self._check_progress()
        if not self.levels:
            self._check_curves()

    def replace(self, **changes: Any) -> "Activity":
        """A copy with some fields changed.

        Parameters
        ----------
        **changes
            Any argument of `Activity`. None gives a field its default.

        Examples
        --------
        >>> Activity("cure", work=7).replace(upper=1)
        Activity('cure', work='exponential(7)', upper=1.0)
        """
        return Activity(**{**given_fields(self), **changes})

    def with_checked(self, **fields: Any) -> "Activity":
        """For the package's own use: a quick copy, with values that need no checking and leave its duration alone."""
        changed = copy.copy(self)
        vars(changed).update(fields)
        return changed

    @cached_property
    def is_milestone(self) -> bool:
        """Whether it takes no time and no resource."""
        if self.levels:
            return not any(level.resource or level.duration.mean() or level.cost for level in self.levels)
        return self.work is not None and self.work.mean() == 0

    @property
    def has_progress(self) -> bool:
        """Whether anything is said of how far it has come."""
        said = self.actual_start, self.actual_finish, self.remaining, self.resumes
        return said != (None, None, None, None) or bool(self.complete or self.actual_cost)

    @property
    def links(self) -> tuple[Link, ...]:
        """Every predecessor as a `Link`."""
        return tuple(Link(item) if isinstance(item, str) else item for item in self.predecessors)

    def __repr__(self) -> str:
        arguments = []
        for name, value in given_fields(self).items():
            shown = str(value) if isinstance(value, Law | Formula) else value
            arguments.append(repr(shown) if name == "id" else f"{name}={shown!r}")
        return f"Activity({', '.join(arguments)})"

    def _set(self, name: str, value: Any, convert: Callable[[Any], Any]) -> None:
        """A field that is left alone is found on the class."""
        if value is None or value is _DEFAULTS[name]:
            return
        with located(self.id, name):
            object.__setattr__(self, name, convert(value))

    def _refuse(self, field: str, reason: str, error: type[ProjectError] = ProjectError) -> None:
        with located(self.id, field):
            raise error(reason)

    def _check_fields(self) -> None:
        given = given_fields(self)
        if len(kinds := given.keys() & {"work", "mean_duration", "levels"}) != 1:
            self._refuse(max(kinds, default="work"), "give exactly one of work, mean_duration and levels.")
        if self.arc and self.predecessors:
            self._refuse("predecessors", "give predecessors, or from and to, but not both.")
        if self.levels and (stray := [name for name in _CONTINUOUS_FIELDS if name in given]):
            self._refuse(stray[0], "does not apply to an activity with resource levels.")
        if self.probability is not None and not (self.levels and self.arc):
            self._refuse("probability", "an alternative activity also needs levels, from and to.")
        if self.started is not None and self.started > self.not_before:
            self._refuse("started", "the work that remains cannot run before the start: raise not_before.")
        fits = (
            self.work is None
            or self.is_milestone
            or (isinstance(self.work, Erlang) and self.work.phases in (1, self.phases))
        )
        if self.phases > 1 and not fits:
            self._refuse("phases", f"{self.phases} phases contradict the law {self.work}.")

    def _check_progress(self) -> None:
        start, finish, complete = self.actual_start, self.actual_finish, self.complete
        if complete is not None and complete > 1:
            self._refuse("complete", f"it cannot be {100 * complete:g}% complete; the share is from 0 to 1.")
        if start is not None and finish is not None and finish < start:
            self._refuse("actual_finish", "it cannot finish before its actual start.")
        if finish is not None and complete is not None and complete < 1:
            self._refuse("complete", f"it has finished, so it cannot be only {100 * complete:g}% complete.")
        if self.remaining and (finish is not None or complete == 1):
            self._refuse("remaining", f"it has finished, so {self.remaining:g} cannot remain.")
        if self.started is not None:
            self._refuse("started", "give either this, or its actual dates and progress, but not both.")
        if self.probability is not None:
            self._refuse("probability", "an alternative network takes no progress; follow one with Run.")

    def _check_curves(self) -> None:
        if self.lower > self.upper:
            reason = f"the bounds are crossed: lower {self.lower:g} is above upper {self.upper:g}."
            self._refuse("lower", reason, InfeasibleError)
        if self.is_milestone:
            if self.cost is not None or self.min_duration:
                self._refuse("work", "a milestone (zero work) has no cost and no min_duration.")
            return
        if self.work is not None and self.lower == 0:
            self._refuse("lower", "must be greater than zero, since the duration is work / x.")
        for name, noun in (("mean_duration", "duration"), ("cost", "cost")):
            if (formula := getattr(self, name)) is None:
                continue
            with located(self.id, name):
                found = shape(formula, self.lower, self.upper)
                if found.least < -1e-12 and not (noun == "duration" and self.min_duration):
                    raise FormulaError(
                        f"the formula {brief(formula.text)} gives a negative {noun} ({found.least:.4g} at x = "
                        f"{found.least_at:.4g}) inside the bounds {self.lower:g} to {self.upper:g}."
                    )
        if self.cost is None and self.mean_duration is not None:
            with located(self.id, "cost", place=f"Activity {brief(self.id)} needs a cost, since x = 1 gives none"):
                number(max(self.mean_duration(1.0), self.min_duration))


_DEFAULTS = {field.name: field.default for field in fields(Activity)}


def given_fields(activity: Activity) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    own = vars(activity)
    return {name: own[name] for name, default in _DEFAULTS.items() if name in own and own[name] != default}


def is_one_number(activity: Activity) -> bool:
    """Whether its duration has no law of its own, and so follows an uncertainty."""
    if activity.levels:
        return any(isinstance(level.duration, OneNumber) for level in activity.levels)
    if activity.phases > 1:
        return False
    return activity.work is None or isinstance(activity.work, OneNumber)


def _flag(value: Any) -> bool:
    if value not in (True, False):
        raise ProjectError(f"expected true or false, not {brief(value)}.")
    return bool(value)


def _outline(values: Any) -> tuple[str, ...]:
    return tuple(map(label, items(values, "a list of the summaries' names")))


def _arc(ends: Any) -> tuple[str, str]:
    if not isinstance(ends, tuple | list) or len(ends) != 2 or None in ends:
        raise ProjectError("an arc needs both from and to.")
    return label(ends[0]), label(ends[1])


def _formula(value: Any) -> Formula:
    if isinstance(value, Formula):
        return value
    return Formula(text(value) if isinstance(value, str) else written(number(value)))


def _levels(values: Any) -> tuple[Level, ...]:
    given = values.items() if isinstance(values, Mapping) else items(values, "a list of levels")
    levels = [_level(item) for item in given]
    if len(levels) > limits.LEVELS:
        raise ProjectError(f"an activity may have at most {limits.LEVELS} levels.")
    levels.sort(key=lambda level: level.resource)
    for a, b in pairwise(levels):
        if a.resource == b.resource:
            raise ProjectError(f"level {a.resource:g} is given twice.")
    return tuple(levels)


def _level(item: Any) -> Level:
    if isinstance(item, Level):
        return item
    if not isinstance(item, tuple | list) or len(item) not in (2, 3):
        raise ProjectError(f"a level is a resource and a duration, and perhaps a cost; not {brief(item)}.")
    return Level(*item)

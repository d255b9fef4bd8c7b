"""A project: activities, and the settings under which resource is allocated to them."""

import copy
import datetime
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import limits
from .activity import Activity
from .assumptions import TRADE_OFF, USUAL, Note, checked_note, checked_rules, note_on, setting_of, value_by_rule
from .bounds import as_pair, rebounded
from .building import model_of, with_calendars_named
from .calendar import Calendar, date
from .correlations import Correlation
from .describing import describe
from .display import Displayed, Summary
from .errors import ProjectError, TooLargeError, brief, located, suggestion
from .goals import Goals
from .kinds import Model, kind_of
from .laws import Law
from .network import Network, link
from .objectives import objective_of, objectives_for
from .ranges import with_range
from .risks import Risk
from .settings import BOUNDS, DATES, GOAL_PARTS, SETTINGS, SHORTHANDS, goals_with, names_with_role
from .under_way.standing import without_progress
from .values import FrozenDict, choice

if TYPE_CHECKING:
    import networkx as nx

_STATUS = "status"  # marks the notes on progress, which are written afresh with each change


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Project(Displayed):
    """An immutable, validated project.

    Parameters
    ----------
    activities : iterable of Activity
        The work, in any order.
    name, description : str
        For titles and reports.
    due_date : float, date or str
        When the project should end. With a calendar it may be a date, which means the end of that day, and stays on
        that day if the calendar is changed.
    lateness_cost : float
        The price of each unit of lateness.
    lateness : {"expected", "of-mean"}
        What is charged: E[max(0, T - d)], or max(0, E[T] - d).
    total_resource : float
        A limit on the sum of the allocation or, in an alternative network, on each path.
    objective : {"cost", "deadline", "on-time", "goals"} or function
        The least expected cost; the least cost that is on time with `confidence`; the best chance of being on time;
        or the least shortfall from `goals`. With resource levels the default is "on-time". A function of your own
        takes the table of `CompletionTime.runs`, and returns a number to minimise.
    goals : Goals or mapping
        Targets for the cost and the mean.
    notes : iterable of str
        What was assumed or ignored in making the project. They are neither saved nor compared.
    uncertainty : str or Law
        The law of the factor on every duration that is given as one number. "none" (or None) makes those fixed,
        and a range such as "-10% to +25%" is a triangular law.
    indirect_cost : float
        The cost of each unit of time that the project runs.
    early_reward : float
        What is taken off the cost for each unit of time before the due date.
    confidence : float
        The on-time probability that the objective "deadline" must reach.
    budget : float
        A limit on the direct cost or, in an alternative network, on that of each path.
    capacities : mapping of name to float
        How much of each shared resource there is at any moment. One without a capacity is unlimited.
    levelling : {"best", "lft", "lst", "mts", "spt", "lpt", "slack", "none"}
        Who goes first when a capacity is short: the best that can be found, or a priority rule. "none" ignores them.
    calendar : Calendar or mapping
        The days that are worked. Time is then in working days from its start.
    stored_finish : date or str
        The last day according to the tool that the schedule came from, for comparison.
    risks : iterable of Risk or of mappings
        Events that may slow activities.
    correlations : iterable of Correlation or of mappings
        Groups of activities that run long or short together.
    time_unit : {"minutes", "hours", "days", "weeks", "months", "years"}
        What a bare number of time counts, for reading such as "4 weeks" beside it. It is saved, but not compared.
    status_date : float, date or str
        Today, in a project under way; a date means the end of that day. By default it is the latest moment that the
        activities' progress implies. One before some actual dates replays history.
    progress_logic : {"override", "retained", "retained-from-actuals", "as-filed"}
        Whether work that has begun out of sequence still waits for its predecessors. Schedule files set it.
    assumed : iterable of str
        The names of the settings whose values the user did not give. They are saved, but not compared.
    **settings
        Any that an extension has added.

    Examples
    --------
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
    objective: str | Callable[..., float]
    goals: Goals | None
    notes: tuple[str, ...]
    uncertainty: Law
    indirect_cost: float
    early_reward: float
    confidence: float
    budget: float | None
    capacities: Mapping[str, float]
    levelling: str
    calendar: Calendar | None
    stored_finish: datetime.date | None
    risks: tuple[Risk, ...]
    correlations: tuple[Correlation, ...]
    time_unit: str | None
    status_date: float | None
    progress_logic: str

    def __init__(
        self,
        activities: Iterable[Activity],
        *,
        name: str = "Project",
        description: str = "",
        due_date: float | datetime.date | str | None = None,
        lateness_cost: float | None = None,
        lateness: str = "expected",
        total_resource: float | None = None,
        objective: str | Callable[..., float] | None = None,
        goals: Goals | Mapping[str, float] | None = None,
        notes: Iterable[str] = (),
        uncertainty: Law | str | None = "exponential(1)",
        indirect_cost: float = 0.0,
        early_reward: float = 0.0,
        confidence: float = 0.9,
        budget: float | None = None,
        capacities: Mapping[str, float] | None = None,
        levelling: str = "best",
        calendar: Calendar | Mapping[str, Any] | None = None,
        stored_finish: datetime.date | str | None = None,
        risks: Iterable[Risk | Mapping[str, Any]] = (),
        correlations: Iterable[Correlation | Mapping[str, Any]] = (),
        time_unit: str | None = None,
        status_date: float | datetime.date | str | None = None,
        progress_logic: str = "override",
        assumed: Iterable[str] = (),
        **settings: Any,
    ) -> None:
        arguments = locals() | settings
        for unknown in settings.keys() - SETTINGS.keys():
            raise TypeError(f"Project has no argument {unknown!r}.{suggestion(unknown, SETTINGS)}")
        self._set("activities", _activities(activities))
        self._set("notes", tuple(map(checked_note, notes)))
        self._set("_days", FrozenDict())
        self._configure({setting: arguments.get(setting) for setting in SETTINGS}, link(self.activities))
        self._mark_assumed(assumed)
        self._explain(self.rules)

    @property
    def assumed(self) -> frozenset[str]:
        """The names of the settings whose values were filled in, and not given by the user."""
        return frozenset(self.rules)

    @property
    def rules(self) -> Mapping[str, str]:
        """For the package's own use: the rule by which each assumed setting was filled in."""
        return vars(self)["_rules"]

    @property
    def due_day(self) -> datetime.date | None:
        """For the package's own use: the due date as it was given, if that was as a date."""
        return self.days.get("due_date")

    @property
    def status_day(self) -> datetime.date | None:
        """For the package's own use: likewise the status date."""
        return self.days.get("status_date")

    @property
    def days(self) -> Mapping[str, datetime.date]:
        """For the package's own use: the settings that were given as dates."""
        return vars(self)["_days"]

    @property
    def baseline(self) -> "Project":
        """The project as it was planned: without its progress, and without a status date."""
        if self.model.status is None:
            return self
        return self.varied(activities=list(map(without_progress, self.activities)), status_date=None)

    @property
    def model(self) -> Model:
        """The project as engines and solvers see it. This is for the package's own use, and may change."""
        return vars(self)["_model"]

    @property
    def is_priced(self) -> bool:
        """For the package's own use: whether money plays a part. With bare resource levels it does not."""
        return self.model.has_costs or self.budget is not None or not objective_of(self).is_chance

    @property
    def kind(self) -> str:
        """One of "continuous", "levels" and "alternative"."""
        return self.model.kind

    @property
    def ids(self) -> tuple[str, ...]:
        """The activities' ids, in order."""
        return self.model.ids

    def replace(self, **changes: Any) -> "Project":
        """A copy with some fields changed.

        A setting that is named here is no longer assumed. With new `activities`, an assumed due date or lateness
        cost is worked out again.

        Parameters
        ----------
        **changes
            Any argument of `Project`. `lower` and `upper`, or `bounds` as a pair, set the bounds of every activity,
            except that one whose amount is fixed stays so, and none is crashed past its crash time. `goal_cost`,
            `goal_mean`, `cost_weight` and `mean_weight` set parts of the `goals`.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.example("house").replace(due_date=30, upper=2).due_date
        30.0
        """
        has_new_activities = changes.get("activities", self.activities) is not self.activities
        changed = self.varied(**changes)
        following = {name: rule for name, rule in changed.rules.items() if rule != USUAL}
        return changed.assuming(following) if has_new_activities and following else changed

    def varied(self, **changes: Any) -> "Project":
        """For the package's own use: `replace` for a study, in which assumed values hold still like given ones."""
        known = ["activities", "notes", "assumed", *SETTINGS, *SHORTHANDS]
        for name in changes:
            if name not in known:
                raise ProjectError(f"{name!r} is not a setting of a project.{suggestion(name, known)}")
        changes = self._without_shorthands(changes)
        given = changes.get("capacities")
        if given and given != self.capacities and "activities" not in changes and not self.model.has_needs:
            advice = "Give the activities their needs, or pass the capacities to load, which then finds their columns."
            raise ProjectError(f"No activity needs a shared resource, so capacities would do nothing. {advice}")
        if given and "levelling" in self.assumed and "assumed" not in changes:
            changes.setdefault("levelling", None)  # whoever gives capacities wants them kept
        notes = changes.pop("notes", [note for note in self.notes if setting_of(note) not in changes])
        assumed = changes.pop("assumed", {name: rule for name, rule in self.rules.items() if name not in changes})
        if "calendar" in changes or "activities" in changes:
            days = self.days if changes.get("calendar", self.calendar) else {}
            changes = {name: days.get(name, getattr(self, name)) for name in DATES} | changes
        if "activities" in changes:
            settings = {name: getattr(self, name) for name in SETTINGS}
            return Project(**settings | changes, notes=notes, assumed=assumed)
        changed = copy.copy(self)
        changed._set("notes", tuple(map(checked_note, notes)))
        changed._configure(changes, self.model.baseline.network)
        changed._mark_assumed(assumed)
        if "calendar" in changes:
            changed._explain(changed.rules)
        return changed

    def assuming(self, rules: Mapping[str, str], **values: Any) -> "Project":
        """For the package's own use: a copy with settings assumed by these rules, which give any value left out."""
        for name, rule in rules.items():
            if name not in values and rule != USUAL:
                values[name] = value_by_rule(name, rule, self.model, self.calendar)
        changed = self.varied(**values, notes=self.notes, assumed={**self.rules, **rules})
        changed._explain(rules)
        return changed

    def with_defaults(self) -> "Project":
        """A copy in which a missing due date or lateness cost is set where the trade-off is real, with a note.

        Examples
        --------
        >>> Project([Activity("dig", work=6)]).with_defaults().notes[0]
        'No due date was given; the default is 5.'
        """
        has_trade_off = not {"lateness_cost", "goals"}.isdisjoint(objective_of(self).needs)
        needed = ["due_date", "lateness_cost"] if has_trade_off else ["due_date"]
        missing = {name: TRADE_OFF for name in needed if getattr(self, name) is None}
        return self.assuming(missing) if missing else self

    def ready(self) -> "Project":
        """For the package's own use: with the defaults, if its objective needs any."""
        return self.with_defaults() if "due_date" in objective_of(self).needs else self

    def with_uncertainty(self, uncertainty: Law | str | None, of: str | Iterable[str]) -> "Project":
        """A copy in which some activities have a range of their own, in place of the project's `uncertainty`.

        Parameters
        ----------
        uncertainty : str, Law or None
            A range such as "-10% to +50%", the law of a factor, or "none". None hands them back to the project's.
        of : str or iterable of str
            Ids of activities, or branches of the outline: a summary's name, or a path such as "House > Roof".

        Examples
        --------
        >>> project = Project([Activity("dig", work=6, outline=["Site"]), Activity("paint", work=2)])
        >>> project.with_uncertainty("-10% to +50%", of="Site").activities[0].uncertainty
        law('triangular(0.9, 1, 1.5)')
        """
        return self.varied(activities=with_range(self.activities, uncertainty, of))

    def critical_path_length(self, allocation: Mapping[str, float] | None = None) -> float:
        """The project's length when every activity takes its mean duration.

        Parameters
        ----------
        allocation : mapping
            The resource of each activity. One that is left out gets x = 1 within its bounds, or its lowest level.

        Examples
        --------
        >>> Project([Activity("dig", work=6)]).critical_path_length({"dig": 2})
        3.0
        """
        return self.model.path_length(self.model.vector(allocation))

    def resource_used(self, allocation: Mapping[str, float] | None = None) -> float:
        """What an allocation counts against `total_resource`: its sum or, with branches, its dearest path.

        Parameters
        ----------
        allocation : mapping
            As for `critical_path_length`.

        Examples
        --------
        >>> Project([Activity("dig", work=6), Activity("fence", work=1)]).resource_used({"dig": 2})
        3.0
        """
        return self.model.resource_used(self.model.vector(allocation))

    def resource_range(self) -> tuple[float, float]:
        """The least total resource that is feasible, and the most that can be used.

        Examples
        --------
        >>> Project([Activity("dig", work=6), Activity("fence", work=1)]).resource_range()
        (2.0, 6.0)
        """
        model = self.model
        return model.resource_used(model.lowest), model.resource_used(model.highest)

    def to_networkx(self) -> "nx.DiGraph":
        """The project as a graph, which `load` reads back whole.

        Activities are the nodes and links the edges, unless the activities are arcs between events. Attributes have the
        names and values of the project file, and the graph's own attributes hold the settings.

        Returns
        -------
        networkx.DiGraph
            A MultiDiGraph if two links or two arcs join the same pair.

        Examples
        --------
        >>> import stochalloc as sa
        >>> project = Project([Activity("dig", work=2), Activity("pour", ["dig"], work=3)], due_date=6)
        >>> graph = project.to_networkx()
        >>> list(graph.edges), graph.nodes["pour"]["work"], sa.load(graph) == project
        ([('dig', 'pour')], 3.0, True)
        """
        from . import graphs

        return graphs.to_networkx(self)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """A project that was made before a setting was added has its default."""
            if name not in SETTINGS:
                raise AttributeError(f"A project has no {name!r}.")
            return SETTINGS[name].default

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Project):
            return NotImplemented
        if self.activities != other.activities or self._compared() != other._compared():
            return False
        # The number 5 equals the law exponential(5), but only the number follows the uncertainty.
        x = self.model.lowest
        return self.model.shapes_at(x) == other.model.shapes_at(x)

    def __hash__(self) -> int:
        return hash((self.activities, *self._compared()))

    def _without_shorthands(self, changes: dict[str, Any]) -> dict[str, Any]:
        short = {name: value for name, value in changes.items() if name in SHORTHANDS and value is not None}
        changes = {name: value for name, value in changes.items() if name not in SHORTHANDS}
        bounds = dict(zip(BOUNDS, as_pair(short["bounds"]))) if "bounds" in short else {}
        if bounds := bounds | {name: short[name] for name in BOUNDS if name in short}:
            changes["activities"] = rebounded(changes.get("activities", self.activities), **bounds)
        if parts := {name: short[name] for name in GOAL_PARTS if name in short}:
            changes["goals"] = goals_with(changes.get("goals", self.goals), parts)
        return changes

    def _compared(self) -> list[Any]:
        return [getattr(self, name) for name, setting in SETTINGS.items() if setting.is_compared]

    def _mark_assumed(self, assumed: Iterable[str]) -> None:
        rules = checked_rules(assumed)
        self._set("_rules", FrozenDict({name: rules[name] for name in rules if getattr(self, name) is not None}))

    def _explain(self, names: Iterable[str]) -> None:
        """Bring the notes on these settings up to date. Each keeps its place, and a new one comes last."""
        new = {
            name: note_on(name, self.rules[name], getattr(self, name), self.calendar) if name in self.rules else ""
            for name in names
        }
        notes = [new.pop(setting_of(note), note) for note in self.notes]
        self._set("notes", tuple(filter(None, [*notes, *new.values()])))

    def _set(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)

    def _configure(self, given: dict[str, Any], network: Network) -> None:
        for name in sorted(given, key=lambda name: name in DATES):  # a date needs the calendar first
            with located(field=name, place=f"The project's {name}"):
                self._set(name, self._checked(name, given[name]))
        if given.keys() & names_with_role("durations"):
            self._set("_model", model_of(self, network))
        on_status = [Note.on(_STATUS, words) for words in self.model.status.notes] if self.model.status else []
        self._set("notes", (*(note for note in self.notes if setting_of(note) != _STATUS), *on_status))
        if "goals" in objective_of(self).needs and self.goals is None:
            raise ProjectError("The objective 'goals' needs goals: a cost, a mean, and a weight for each.")
        if self.total_resource is not None:
            self.model.check_total(self.total_resource)
        if self.budget is not None:
            self.model.check_budget(self.budget)

    def _checked(self, name: str, value: Any) -> Any:
        if name == "objective":
            kind = kind_of(self.activities)
            if value is None:
                return kind.default_objective
            return value if callable(value) else choice(value, objectives_for(kind))
        if name in DATES:
            days = {other: day for other, day in self.days.items() if other != name}
            self._set("_days", FrozenDict(days | ({name: date(value)} if _looks_like_a_date(value) else {})))
            if name in self.days:
                return self._end_of(self.days[name])
        if name == "calendar" and value is not None:
            return with_calendars_named(SETTINGS[name].check(value), self.activities)
        if value is None and name != "uncertainty":
            return SETTINGS[name].default
        return SETTINGS[name].check(value)

    def _end_of(self, day: datetime.date) -> float:
        if self.calendar is None:
            raise ProjectError(f"{day} is a date, so the project needs a calendar: give it a start date.")
        if day < self.calendar.start:
            raise ProjectError(f"{day} is before the project starts, on {self.calendar.start}.")
        return self.calendar.end_of(day)

    def _summary(self) -> Summary:
        return describe(self)


def _looks_like_a_date(value: Any) -> bool:
    if isinstance(value, str):
        return "-" in value[1:] or "/" in value
    return isinstance(value, datetime.date) or type(value).__name__ == "datetime64"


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
    return activity.replace(work=None, phases=None, lower=None, upper=None, levels=[(0, 0)])


def checked(project: object) -> Project:
    """Catch the common slip of passing a file name or a table where a project belongs."""
    if not isinstance(project, Project):
        raise ProjectError(f"Expected a Project, not {brief(project)}. Make one with load, example or Project.")
    return project

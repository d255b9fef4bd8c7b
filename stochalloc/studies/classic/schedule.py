"""The tables of the critical path method and of classic PERT. Nothing here is simulated or optimised, but `paths`.

The methods that simulate import the engines themselves, so that a plain schedule need not wait for Numba.
"""

import datetime
from collections.abc import Mapping
from itertools import islice

import numpy as np
import pandas as pd

from ...model.caching import cached_property
from ...model.display import Displayed, Summary
from ...model.errors import MethodError, located
from ...model.network import route, routes
from ...model.progress import Progress, watching
from ...model.project import Project, checked
from ...model.values import Seed, choice, count, meets, number
from ...model.wording import marked
from ...timing.levelling.hand_overs import HandOver
from ...timing.levelling.levelled import DEFAULT_SECONDS, levelled
from ...timing.levelling.schemes import SCHEMES
from ...timing.text import with_date
from ..under_way.earned_value import EARNED_VALUE_LABELS, EarnedValue, earned_value
from .dates import steps_by_date, with_dates
from .health import health_check
from .levelling import Decision, as_scheduled, decisions_of, loads
from .paths import Paths
from .pert import Pert, classic_pert, variances
from .working import Step, Working

TIMES = ("early_start", "early_finish", "late_start", "late_finish", "slack", "free_slack")
_MOST_LISTED = 50  # critical paths


class Schedule(Displayed):
    """Early and late times, slack, critical paths and classic PERT. `stochalloc.schedule` makes one.

    Attributes
    ----------
    project : Project
        With capacities, it has the `hand_overs` as links, so that slack counts the waits for resources too.
    length : float
        The latest early finish. Late times count back from it.
    lower_bound : float or None
        With capacities: no schedule is shorter. If that is the `length`, this one is proven the shortest.
    hand_overs, critical_chain, decisions : tuple or None
        With capacities: who gives which resource to whom; the longest path through links and hand-overs; and each
        step of the scheme, with its `time`, those `started`, those `waiting`, and a `text`.
    finish, stored_finish : date or None
        With a calendar, the last day worked; and that day according to the file.
    critical_path_count : int
    critical_paths : tuple of tuples of ids
        All of them or, if there are more than 50, none.
    pert : Pert
        `path`, `mean`, `variance`, `z` and `on_time_probability`, of the critical path of greatest variance.
    earned_value : EarnedValue or None
        With progress: `planned_value`, `earned_value`, `actual_cost` and `earned_schedule`; the indices `spi`, `cpi`
        and `spi_t`; and their usual forecasts `cost_by_cpi`, `length_by_spi` and `length_by_spi_t`.
    health : tuple of str
        What would make a risk analysis of this schedule mislead.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.schedule(sa.example("house")).critical_paths
    (('A', 'C', 'F', 'G'),)
    """

    def __init__(
        self, project: Project, x: np.ndarray, scheme: str = "parallel", seconds: float = DEFAULT_SECONDS
    ) -> None:
        self.unordered = project
        """For the package's own use: the project as it was given."""
        self.lower_bound: float | None = None
        self.hand_overs: tuple[HandOver, ...] | None = None
        self.decisions: tuple[Decision, ...] | None = None
        if project.model.shared:
            found = levelled(project, x, scheme, seconds)
            self.hand_overs = found.hand_overs
            self.decisions = decisions_of(project, x, found, scheme)
            project = as_scheduled(project, x, found)
            length = project.model.planned_length(x)
            self.lower_bound = length if meets(length, found.lower_bound) else found.lower_bound
        self.project = project
        self._model = project.model
        self.x = x
        self._paths = Paths(self._model.precedence, self._model.planned_durations(x))
        self._variances = variances(self._model, x)

    @property
    def length(self) -> float:
        return self._paths.length

    @property
    def finish(self) -> datetime.date | None:
        calendar = self.project.calendar
        return calendar.finish_date(self.length) if calendar else None

    @property
    def stored_finish(self) -> datetime.date | None:
        return self.project.stored_finish

    @cached_property
    def critical_path_count(self) -> int:
        return self._paths.count_critical()

    @cached_property
    def critical_paths(self) -> tuple[tuple[str, ...], ...]:
        if self.critical_path_count > _MOST_LISTED:
            return ()
        paths = sorted(islice(self._paths.longest_first(), self.critical_path_count))
        return tuple(self._named(path) for path in paths)

    @cached_property
    def critical_chain(self) -> tuple[str, ...] | None:
        return None if self.hand_overs is None else self.pert.path

    @cached_property
    def pert(self) -> Pert:
        return classic_pert(self._model, self._paths, self._variances, self.project.due_date)

    @cached_property
    def earned_value(self) -> EarnedValue | None:
        return earned_value(self.unordered.model)

    @cached_property
    def health(self) -> tuple[str, ...]:
        return health_check(self._model, self._paths)

    def to_frame(self) -> pd.DataFrame:
        """The slack table.

        Returns
        -------
        DataFrame
            For each activity: `name`, `duration` (the expected time), `variance`, `early_start`, `early_finish`,
            `late_start`, `late_finish`, `slack`, `free_slack` and `critical`. With a calendar, each of the four times
            also comes as a date. An activity that has begun shows its actual start, and the duration that remains.
            One that has finished cannot slip: its late times are its actual ones, and its slack is zero.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.schedule(sa.example("house")).to_frame().slack.tolist()
        [0.0, 11.0, 0.0, 2.0, 4.0, 0.0, 0.0, 6.0]
        """
        paths = self._paths
        planned = self._model.planned_durations(self.x)
        spans = np.array(paths.durations)
        slack = self._cleaned(paths.late - paths.early)
        late = paths.early + slack
        started = np.array([np.nan if a.started is None else a.started for a in self._model.activities])
        columns = {
            "name": [activity.name for activity in self._model.activities],
            "duration": planned,
            "variance": self._variances,
            "early_start": np.where(np.isnan(started), paths.early, started),
            "early_finish": paths.early + spans,
            "late_start": np.where(np.isnan(started), late, started),
            "late_finish": late + spans,
            "slack": slack,
            "free_slack": self._cleaned(self._free_slack()),
            "critical": slack == 0,
        }
        table = pd.DataFrame(columns, pd.Index(self._model.ids, name="activity"))
        table = with_dates(table, self._model, planned)
        status = self._model.status
        return _held_still(table, ~np.isnan(status.finishes)) if status else table

    def paths(self, most: int = 10, *, samples: int | None = None, rng: Seed = 0) -> pd.DataFrame:
        """The longest paths, each with its simulated chance of turning out the longest.

        Parameters
        ----------
        most : int
            How many paths to list, at most.
        samples : int, optional
            The number of runs, in which risks and correlations count: from 65,536 down to 4,096 in a large project.
        rng : int, Generator or None
            Their seed.

        Returns
        -------
        DataFrame
            `path` (a tuple of ids), `length`, `slack`, `chance_longest` and its `standard_error`. Paths that tie in a
            run all count as longest in it. `attrs["is_all"]` says whether the network has no other path.

        Examples
        --------
        >>> import stochalloc as sa
        >>> project = sa.Project([sa.Activity("dig", work=3), sa.Activity("order", work=1)])
        >>> sa.schedule(project).paths().chance_longest.round(2).tolist()
        [0.75, 0.25]
        """
        from ...timing.engines import Engine
        from .race import chances_of_being_longest

        with located(place="The number of paths"):
            most = count(most, 1000)
        engine = Engine.of(samples=samples, rng=rng)
        runs = engine.samples or int(np.clip(2**22 // len(self.x), 2**12, 2**16))
        found = list(islice(self._paths.longest_first(), most + 1))
        listed = found[:most]
        chances, errors = chances_of_being_longest(self._model, self.x, self._paths, listed, runs, engine.seed)
        lengths = np.array([self._paths.length_of(path, self._paths.durations) for path in listed])
        columns = {
            "path": [self._named(path) for path in listed],
            "length": lengths,
            "slack": self._cleaned(self.length - lengths),
            "chance_longest": chances,
            "standard_error": errors,
        }
        table = pd.DataFrame(columns)
        table.attrs["is_all"] = len(found) <= most
        return table

    def loads(self) -> pd.DataFrame:
        """How much of each shared resource is in use.

        Returns
        -------
        DataFrame
            A column for each resource, and a row for each time from which some load changes.

        Examples
        --------
        >>> import stochalloc as sa
        >>> float(sa.schedule(sa.example("shared_crane")).loads().crane.max())
        1.0
        """
        return loads(self.project, self._paths.early, np.array(self._paths.durations))

    def buffers(self, confidence: float | None = None, *, samples: int = 16_384, rng: Seed = 0) -> pd.DataFrame:
        """The buffers of the critical chain method, each beside its true chance of holding.

        Parameters
        ----------
        confidence : float, optional
            The chance that a buffer should hold; by default the project's.
        samples : int
            The number of runs, in which the order of the activities is held fixed, and risks and correlations count.
        rng : int, Generator or None
            Their seed.

        Returns
        -------
        DataFrame
            A row for the project buffer, and one for each feeding buffer: its `chain`, what that `joins`, its `length`
            and its free `slack`. `cut_and_paste` is half that length, and `root_square` is the root of the summed
            squares of each activity's P90 less its mean. Each has its chance, as in `root_square_holds`, to within
            `standard_error`. `needed` is the buffer that the confidence really takes.

        References
        ----------
        Goldratt, "Critical Chain". Herroelen and Leus, "On the merits and pitfalls of critical chain scheduling".

        Examples
        --------
        >>> import stochalloc as sa
        >>> table = sa.schedule(sa.example("shared_crane")).buffers()
        >>> table.buffer[0], bool(table.needed[0] > table.cut_and_paste[0])
        ('project', True)
        """
        from ...timing.engines import Engine
        from .buffers import buffers

        project = self.project if confidence is None else self.project.varied(confidence=confidence)
        chain = [self._model.position[name] for name in self.pert.path]
        return buffers(project, self.x, self._paths, chain, Engine.of(samples=samples, rng=rng))

    def steps(self) -> list[Step]:
        """The forward and then the backward pass, written out.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.schedule(sa.example("house")).steps()[4].text
        'E: the early start is the latest of 9 from B and 16 from C. The early finish is 16 + 3 = 19.'
        """
        if self._model.has_calendars:
            return [Step(*words) for words in steps_by_date(self.to_frame(), self._paths)]
        return Working(self._paths, self._model.ids).steps()

    def sheets(self) -> dict[str, pd.DataFrame]:
        """For the package's own use: everything, as the sheets of a workbook."""
        facts = [(name, value) for name, value in self._facts() if value is not None]
        facts += [("Health", finding) for finding in self.health]
        paths = self.paths()
        return {
            "Summary": pd.DataFrame(facts, columns=["figure", "value"], dtype=object),
            "Schedule": self.to_frame().reset_index(),
            "Paths": paths.assign(path=[" → ".join(path) for path in paths.path]),
            "Working": pd.DataFrame(self.steps()),
        }

    def _named(self, path: tuple[int, ...]) -> tuple[str, ...]:
        return tuple(self._model.ids[activity] for activity in path)

    def _cleaned(self, slack: np.ndarray) -> np.ndarray:
        return np.where(slack <= self._paths.rounding, 0.0, slack)

    def _free_slack(self) -> np.ndarray:
        paths = self._paths
        free = paths.length - paths.early - paths.durations
        for link in paths.precedence.records:
            free[link.source] = min(free[link.source], paths.room(link))
        return free

    def _facts(self) -> list[tuple[str, object]]:
        pert = self.pert
        facts: list[tuple[str, object]] = [("Length", self.length)]
        facts += [("Finish", self.finish), ("Finish stored in the file", self.stored_finish)]
        if self.lower_bound is not None:
            is_proven = self.lower_bound == self.length
            facts.append(("Levelling", self.unordered.levelling + ", proven the shortest" * is_proven))
            facts += [("Lower bound", self.lower_bound), ("Critical chain", route(self.pert.path))]
        if self.earned_value and self._model.status:
            today, calendar = self._model.status.time, self.project.calendar
            facts.append(("Status date", with_date(today, calendar) if calendar else today))
            facts += zip(EARNED_VALUE_LABELS, self.earned_value)
        facts += [("Critical path", text) for text in routes(self.critical_paths)]
        if not self.critical_paths:
            facts.append(("Critical paths", f"{_many(self.critical_path_count)}, too many to list"))
        facts += [("Classic PERT mean", pert.mean), ("Classic PERT variance", pert.variance)]
        facts += [("Due date", marked(self.project.due_date, "due_date", self.project.assumed)), ("z", pert.z)]
        facts.append(("Classic PERT on-time probability", pert.on_time_probability))
        return facts

    def _summary(self) -> Summary:
        table = self.to_frame()
        shown = [f"{name}_date" if f"{name}_date" in table else name for name in TIMES]
        table = table[["name", "duration", "variance", *shown]].reset_index()
        header = [name.removesuffix("_date").replace("_", " ").capitalize() for name in table.columns]
        notes = [*self.project.notes]
        if self.project.risks or self.project.correlations:
            notes.append("The classic tables leave out risks and correlations.")
        if self.project.calendar or not self._model.precedence.is_plain:
            notes += self.health
        return Summary(f"Schedule of {self.project.name}", self._facts(), header, table.values.tolist(), notes)


def _held_still(table: pd.DataFrame, has_finished: np.ndarray) -> pd.DataFrame:
    """The slack table, in which finished work has no room to move."""
    actual = {name: table[name.replace("late_", "early_")] for name in table if name.startswith("late_")}
    held = actual | {"slack": 0.0, "free_slack": 0.0}
    return table.assign(**{name: table[name].mask(has_finished, value) for name, value in held.items()})


def _many(number: int) -> str:
    digits = int(number.bit_length() * np.log10(2))
    return f"{number:,}" if digits < 15 else f"about 10^{digits}"


def schedule(
    project: Project,
    allocation: Mapping[str, float] | None = None,
    *,
    scheme: str = "parallel",
    time_limit: float | None = None,
    progress: Progress = False,
) -> Schedule:
    """The critical path method and classic PERT, as in a textbook.

    Each single number is used as typed, and each law by its mean. Three estimates a, m and b have the variance
    ((b - a) / 6)^2; a single number has that of the project's `uncertainty`.

    Parameters
    ----------
    project : Project
        Any but an alternative network.
    allocation : mapping of id to float, optional
        By default, the project as entered.
    scheme : {"parallel", "serial"}
        How a rule levels a project with capacities.
    time_limit : float, optional
        For the levelling "best": ten seconds by default. With none at all, it gives the best of the rules.
    progress : bool or callable
        As for `solve`.

    References
    ----------
    Kelley and Walker, "Critical-Path Planning and Scheduling". Malcolm, Roseboom, Clark and Fazar, "Application of a
    Technique for Research and Development Program Evaluation".

    Examples
    --------
    >>> import stochalloc as sa
    >>> classic = sa.schedule(sa.example("house"))
    >>> classic.length, classic.pert.path
    (31.0, ('A', 'C', 'F', 'G'))
    """
    model = checked(project).model
    if model.has_branches:
        raise MethodError("An alternative network runs only one of its paths, so it has no slack; use path_analysis.")
    with located(place="The scheme"):
        choice(scheme, SCHEMES, MethodError)
    with located(place="The time limit"):
        seconds = DEFAULT_SECONDS if time_limit is None else number(time_limit)
    with watching(progress):
        return Schedule(project, model.vector(allocation), scheme, seconds)

"""The completion time of a project: the one interface that every engine provides."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd

from ..model.caching import cached_property
from ..model.display import Displayed, Summary
from ..model.errors import MethodError, ProjectError, TooLargeError, located
from ..model.kinds import ContinuousModel
from ..model.objectives import Value
from ..model.project import Project
from ..model.values import Seed, choice, count, number, random_source
from .markov.states import MarkovChain
from .simulation import errors
from .simulation.run_table import MOST_CELLS, RunTables, value_on
from .simulation.sampler import independent_times
from .simulation.uniforms import REPLICATES
from .text import due_fact, with_error

PERCENTILES = (50, 80, 90)  # those that a risk analysis reports


class Criticality(NamedTuple):
    chances: np.ndarray
    errors: np.ndarray


class CompletionTime(Displayed, ABC):
    """The distribution of the time T at which a project ends, under one allocation.

    Its methods are named as in scipy.stats, and take a number or an array.

    Examples
    --------
    >>> import stochalloc as sa
    >>> time = sa.completion_time(sa.example("three_activities"), {"3": 2})
    >>> time.engine, round(time.mean(), 2)
    ('exact', 16.75)
    """

    engine: ClassVar[str] = "exact"
    """Either "exact" or "simulation"."""

    policy: Any = None
    """With capacities: who goes first. Call it with what has finished and what is running, to learn what starts."""

    fallback: "Callable[[], CompletionTime] | None" = None  # the simulation that "auto" may turn to

    def __init__(self, project: Project, x: np.ndarray) -> None:
        self.project = project
        self.x = x  # the allocation, in the project's order

    @property
    def allocation(self) -> Mapping[str, float]:
        """The resource of each activity."""
        return self.project.model.by_id(self.x)

    @property
    def states(self) -> int | None:
        """The number of states in the Markov chain behind it, if there is one."""
        return None

    @property
    def chain(self) -> MarkovChain | None:
        """That chain, state by state."""
        return None

    @abstractmethod
    def mean(self) -> float:
        """E[T].

        Examples
        --------
        >>> import stochalloc as sa
        >>> time = sa.completion_time(sa.Project([sa.Activity("dig", work=2)]))
        >>> time.mean()
        2.0
        """

    @abstractmethod
    def var(self) -> float:
        """The variance of T.

        Examples
        --------
        >>> import stochalloc as sa
        >>> time = sa.completion_time(sa.Project([sa.Activity("dig", work=2)]))
        >>> time.var()
        4.0
        """

    def std(self) -> float:
        """The standard deviation of T.

        Examples
        --------
        >>> import stochalloc as sa
        >>> time = sa.completion_time(sa.Project([sa.Activity("dig", work=2)]))
        >>> time.std()
        2.0
        """
        return self.var() ** 0.5

    def moment(self, order: int) -> float:
        """E[T ** order].

        Parameters
        ----------
        order : int
            From 0 to 170.

        Examples
        --------
        >>> import stochalloc as sa
        >>> time = sa.completion_time(sa.Project([sa.Activity("dig", work=2)]))
        >>> round(time.moment(3))
        48
        """
        with located(place="The order of a moment"):
            order = count(order, 170, least=0)
        return self._moment(order)

    def cdf(self, t: Any) -> Any:
        """P(T <= t).

        Parameters
        ----------
        t : float or array
            Times.

        Examples
        --------
        >>> import stochalloc as sa
        >>> time = sa.completion_time(sa.Project([sa.Activity("dig", work=2)]))
        >>> round(time.cdf(2), 3)
        0.632
        """
        return elementwise(self._cdf, t)

    def sf(self, t: Any) -> Any:
        """P(T > t).

        Parameters
        ----------
        t : float or array
            Times.

        Examples
        --------
        >>> import stochalloc as sa
        >>> time = sa.completion_time(sa.Project([sa.Activity("dig", work=2)]))
        >>> round(time.sf(2), 3)
        0.368
        """
        return elementwise(self._sf, t)

    def pdf(self, t: Any) -> Any:
        """The density at t. Where T takes only separate values, the probability of each.

        Parameters
        ----------
        t : float or array
            Times.

        Examples
        --------
        >>> import stochalloc as sa
        >>> time = sa.completion_time(sa.Project([sa.Activity("dig", work=2)]))
        >>> round(time.pdf(2), 3)
        0.184
        """
        return elementwise(self._pdf, t)

    def ppf(self, q: Any) -> Any:
        """The earliest time by which the project has ended with probability q; NaN outside [0, 1].

        Parameters
        ----------
        q : float or array
            Probabilities.

        Examples
        --------
        >>> import stochalloc as sa
        >>> time = sa.completion_time(sa.Project([sa.Activity("dig", work=2)]))
        >>> round(time.ppf(0.8), 3)
        3.219
        """
        q = np.asarray(q, dtype=float)
        return elementwise(self._ppf, np.where((q >= 0) & (q <= 1), q, np.nan))

    def rvs(self, size: int = 1, rng: Seed = None) -> np.ndarray:
        """Independent random completion times.

        Parameters
        ----------
        size : int
            How many.
        rng : int, Generator or None
            Their seed.

        Examples
        --------
        >>> import stochalloc as sa
        >>> time = sa.completion_time(sa.Project([sa.Activity("dig", work=2)]))
        >>> time.rvs(5, rng=0).shape
        (5,)
        """
        with located(place="The number of samples"):
            size = count(size, 10**9, least=0)
        return independent_times(self.project.model, self.x, size, random_source(rng), self.policy)

    def runs(self, n: int = 4096, rng: Seed = 0) -> pd.DataFrame:
        """Simulated runs, with every activity's times. They are quasi-random, and so spread more evenly than by chance.

        Parameters
        ----------
        n : int
            How many.
        rng : int, Generator or None
            Their seed. One seed gives every allocation the same random numbers.

        Returns
        -------
        DataFrame
            A row for each run, with its `completion_time` and `direct_cost`. Under each of `duration`, `start` and
            `finish` there is a column for each activity, which is NaN where its branch was not taken.

        Examples
        --------
        >>> import stochalloc as sa
        >>> runs = sa.completion_time(sa.example("three_activities")).runs(1000)
        >>> len(runs), bool((runs.finish.max(axis=1) == runs.completion_time).all())
        (1000, True)
        """
        with located(place="The number of runs"):
            n = count(n, MOST_CELLS)
        return self._run_table(n, seed_from(rng)).iloc[:n]

    def estimate(self, function: Callable[..., float]) -> Value:
        """For the package's own use: a user's function of the runs.

        Its error is the jackknife's or, if that is larger, the spread of the replicates taken alone.
        """
        samples, seed = self._sampling()
        runs = self._run_table(min(samples, MOST_CELLS // 8 // len(self.x)), seed)
        replicates = np.arange(len(runs)) // (len(runs) // REPLICATES)
        alone = np.array([value_on(function, runs[replicates == own]) for own in range(REPLICATES)])
        without = np.array([value_on(function, runs[replicates != own]) for own in range(REPLICATES)])
        jackknife = errors.spread((REPLICATES - 1) * without)
        return Value(value_on(function, runs), float(max(errors.spread(alone), jackknife)))

    def _run_table(self, samples: int, seed: int) -> pd.DataFrame:
        return RunTables(self.project.model, samples, seed, policy=self.policy).at(self.x)

    def _sampling(self) -> tuple[int, int]:
        """How many runs stand behind an estimate, and their seed."""
        return 2**16, seed_from(0)

    def tardiness(self, due_date: float | None = None) -> float:
        """E[max(0, T - due_date)], by default at the project's own due date.

        Parameters
        ----------
        due_date : float, optional
            By default, the project's.

        Examples
        --------
        >>> import stochalloc as sa
        >>> time = sa.completion_time(sa.Project([sa.Activity("dig", work=2)]))
        >>> round(time.tardiness(2), 3)
        0.736
        """
        return self._tardiness(self._due(due_date))

    def criticality(self) -> Mapping[str, float]:
        """For each activity, the probability that it lies on a longest path.

        Examples
        --------
        >>> import stochalloc as sa
        >>> project = sa.Project([sa.Activity("dig", work=3), sa.Activity("order", work=1)])
        >>> round(sa.completion_time(project).criticality()["dig"], 3)
        0.75
        """
        return self.project.model.by_id(self._critical.chances)

    def mean_gradient(self) -> Mapping[str, float]:
        """The derivative of E[T] by each activity's resource, in a continuous project.

        Examples
        --------
        >>> import stochalloc as sa
        >>> time = sa.completion_time(sa.Project([sa.Activity("dig", work=2)]))
        >>> round(time.mean_gradient()["dig"], 3)
        -2.0
        """
        return self._by_resource(None)

    def tardiness_gradient(self, due_date: float | None = None) -> Mapping[str, float]:
        """The derivative of the expected tardiness by each activity's resource, in a continuous project.

        Parameters
        ----------
        due_date : float, optional
            By default, the project's.

        Examples
        --------
        >>> import stochalloc as sa
        >>> time = sa.completion_time(sa.Project([sa.Activity("dig", work=2)]))
        >>> round(time.tardiness_gradient(2)["dig"], 3)
        -1.472
        """
        return self._by_resource(self._due(due_date))

    def standard_error(self, of: str = "mean", at: float | None = None) -> Any:
        """The sampling error of a result: 1.96 of them to each side make a 95% interval. Zero when exact.

        Parameters
        ----------
        of : {"mean", "cdf", "tardiness", "ppf", "criticality"}
            The method whose result it is.
        at : float, optional
            The time for "cdf" and "tardiness", by default the due date; the probability for "ppf".

        Returns
        -------
        float, or a mapping by activity for "criticality"
            It is infinite for a percentile that lies beyond all the runs.

        Examples
        --------
        >>> import stochalloc as sa
        >>> time = sa.completion_time(sa.example("house"), engine="simulation")
        >>> 0 < time.standard_error("ppf", at=0.8) < 0.01 * time.ppf(0.8)
        True
        """
        choice(of, ("mean", "cdf", "tardiness", "ppf", "criticality"))
        if of == "criticality":
            return self.project.model.by_id(self._critical.errors)
        if of == "mean":
            return self._standard_error(of, 0.0)
        if of == "ppf":
            return self._standard_error(of, _probability(at))
        return self._standard_error(of, self._due(at))

    @cached_property
    def _critical(self) -> Criticality:
        """Criticality can be out of an exact engine's reach where the distribution is not."""
        try:
            return Criticality(np.clip(self._criticality(), 0, 1), self._criticality_errors())
        except TooLargeError:
            if self.fallback is None:
                raise
            return self.fallback()._critical

    def _criticality_errors(self) -> np.ndarray:
        return np.zeros(len(self.x))

    @abstractmethod
    def _moment(self, order: int) -> float: ...

    @abstractmethod
    def _cdf(self, times: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def _pdf(self, times: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def _ppf(self, chances: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def _tardiness(self, due_date: float) -> float: ...

    @abstractmethod
    def _criticality(self) -> np.ndarray: ...

    def for_project(self, project: Project) -> "CompletionTime":
        """For the package's own use: the same distribution, for a project that differs only in its settings."""
        same = copy.copy(self)
        same.project = project
        return same

    def reach(self) -> float:
        """For the package's own use: a time that a picture should extend to."""
        return self.mean() + 2.8 * self.std()

    def outline(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For the package's own use: points on the CDF that draw it well across these times."""
        return times, self._cdf(times)

    def _sf(self, times: np.ndarray) -> np.ndarray:
        return 1 - self._cdf(times)

    def _gradient(self, due_date: float | None) -> np.ndarray:
        """Of the mean or, given a due date, of the tardiness, by each activity's mean duration."""
        raise NotImplementedError

    def _standard_error(self, of: str, at: float) -> float:
        return 0.0

    def _by_resource(self, due_date: float | None) -> Mapping[str, float]:
        model = self.project.model
        if not isinstance(model, ContinuousModel):
            raise MethodError("Gradients need a continuous project; this one has resource levels.")
        if model.has_calendars:
            raise MethodError("On several calendars the finish jumps at each night and weekend, so it has no gradient.")
        _, slopes = model.curves.means(self.x)
        return model.by_id(self._gradient(due_date) * slopes + 0.0)  # adding zero clears the sign of -0.0

    def _due(self, due_date: float | None) -> float:
        if due_date is None and self.project.due_date is None:
            raise ProjectError("The project has no due date, so one must be given.")
        with located(place="The due date"):
            return number(self.project.due_date if due_date is None else due_date)

    def _summary(self) -> Summary:
        due = self.project.due_date
        calendar = self.project.calendar
        facts: list[tuple[str, object]] = [
            ("Engine", self.engine),
            ("Levelled by", self.policy and self.policy.name),
            ("States", self.states and f"{self.states:,}"),
            ("Critical path on mean durations", self.project.critical_path_length(self.allocation)),
            ("Mean", with_error(self.mean(), self.standard_error())),
            ("Standard deviation", self.std()),
            ("Due date", due_fact(self.project)),
        ]
        if calendar:
            facts += [(f"P{share} date", calendar.finish_date(self.ppf(share / 100))) for share in PERCENTILES]
        if due is not None:
            facts += [
                ("On-time probability", with_error(self.cdf(due), self.standard_error("cdf"))),
                ("Expected tardiness", with_error(self.tardiness(), self.standard_error("tardiness"))),
            ]
        return Summary(f"Completion time of {self.project.name}", facts, notes=self.project.notes)


def seed_from(rng: Seed) -> int:
    return int(random_source(rng).integers(2**63))


def _probability(value: float | None) -> float:
    with located(place="The probability of the percentile"):
        if value is None or number(value) > 1:
            raise ProjectError("give one from 0 to 1, as in at=0.8.")
        return number(value)


def bisect(cdf: Callable[[np.ndarray], np.ndarray], chances: np.ndarray, low: float, high: float) -> np.ndarray:
    """Quantiles of a distribution that lies between `low` and `high`."""
    lows = np.full(len(chances), low)
    highs = np.full(len(chances), high)
    halvings = 4 if len(chances) <= 2 else 1  # for so few, a call costs the same with many points
    shares = np.linspace(0, 1, 2**halvings + 1)
    rows = np.arange(len(chances))
    for _ in range(52 // halvings):
        cuts = np.outer(lows, 1 - shares) + np.outer(highs, shares)
        reached = cdf(cuts[:, 1:-1].ravel()).reshape(len(rows), -1)
        short = (reached < chances[:, None]).sum(axis=1)
        lows = cuts[rows, short]
        highs = cuts[rows, short + 1]
    return highs


def elementwise(function: Callable[[np.ndarray], np.ndarray], values: Any) -> Any:
    """A function of a flat array, applied to a number or an array of any shape. NaN stays NaN."""
    array = np.asarray(values, dtype=float)
    known = ~np.isnan(array)
    result = np.full(array.shape, np.nan)
    if known.any():
        result[known] = function(array[known])
    return result if result.ndim else float(result)

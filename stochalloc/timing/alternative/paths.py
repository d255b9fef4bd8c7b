"""An alternative network as parallel paths in order of probability, and as its sinks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...model.caching import cached_property
from ...model.display import Displayed, Summary
from ...model.errors import TooLargeError, located
from ...model.kinds import AlternativeModel
from ...model.laws import Law
from ...model.network import route
from ...model.project import Project
from ...model.values import FrozenDict, Seed, number, rounded
from ..completion import elementwise
from ..engines import Engine
from .completion import AlternativeTime
from .evaluators import Estimate, Evaluator
from .sums import convolution

MOST_PATHS = 1_000


@dataclass(frozen=True)
class Path:
    """One way that the project can go.

    Attributes
    ----------
    activities : tuple of str
        The ids along it.
    sink : str
        The node at which it ends.
    probability : float
        That it is the path run.
    laws : tuple of Law
        The duration of each activity at its level.
    """

    activities: tuple[str, ...]
    sink: str
    probability: float
    laws: tuple[Law, ...] = field(repr=False)

    def cdf(self, t: Any) -> Any:
        """P(T <= t), given that this path is the one run.

        Parameters
        ----------
        t : float or array

        Examples
        --------
        >>> import stochalloc as sa
        >>> round(sa.path_analysis(sa.example("branching_nine"), {"3": 6}).paths[0].cdf(9), 3)
        0.903
        """
        return elementwise(partial(convolution, self.laws), t)

    def estimate(
        self, t: float, evaluator: str = "convolution", *, samples: int | None = None, rng: Seed = 0, nodes: int = 24
    ) -> Estimate:
        """The same probability, by any of three methods.

        Parameters
        ----------
        t : float
            A time.
        evaluator : {"convolution", "monte-carlo", "quadrature"}
            The last two are the paper's Algorithms A and B.
        samples, rng : int
            The number of runs (20,000) and the seed of "monte-carlo".
        nodes : int
            The points of "quadrature" for each activity.

        Returns
        -------
        Estimate
            The `value` and, if it was sampled, its `standard_error`.

        Examples
        --------
        >>> import stochalloc as sa
        >>> path = sa.path_analysis(sa.example("branching_nine"), {"3": 6}).paths[0]
        >>> round(path.estimate(9, "quadrature").value, 3)
        0.903
        """
        with located(place="The time"):
            t = number(t)
        return Evaluator.of(evaluator, Engine.of(samples=samples, rng=rng), nodes)(self.laws, t)


@dataclass(frozen=True)
class Sink:
    """A node at which the project can end.

    Attributes
    ----------
    name : str
    probability : float
        That the project ends here.
    """

    name: str
    probability: float
    _time: AlternativeTime = field(repr=False, compare=False)

    def cdf(self, t: Any) -> Any:
        """P(T <= t), given that the project ends here.

        Parameters
        ----------
        t : float or array

        Returns
        -------
        float or array
            NaN if it never does.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.path_analysis(sa.example("branching_nine")).sinks["end 1"].cdf(0)
        0.0
        """
        return elementwise(partial(self._time.arrived, [self.name]), t) / (self.probability or np.nan)


class PathAnalysis(Displayed):
    """The result of `path_analysis`.

    Attributes
    ----------
    project : Project
    paths : tuple of Path
        From the likeliest down.
    sinks : mapping of str to Sink
    """

    def __init__(self, project: Project, x: np.ndarray) -> None:
        self.project = project
        self._branching = AlternativeModel.of(project).branching
        self._time = AlternativeTime(project, x)

    @cached_property
    def paths(self) -> tuple[Path, ...]:
        """From the likeliest down."""
        found = []
        for arcs, probability in ranked_paths(self.project):
            ids = tuple(self.project.ids[arc] for arc in arcs)
            _, sink = self._branching.arcs[arcs[-1]]
            found.append(Path(ids, sink, probability, tuple(self._time.laws[arc] for arc in arcs)))
        return tuple(found)

    @cached_property
    def sinks(self) -> Mapping[str, Sink]:
        """By name. These do not need the paths, so there may be any number of those."""
        reach = self._branching.reach()
        return FrozenDict({name: Sink(name, reach[name], self._time) for name in self._branching.sinks})

    def to_frame(self, evaluator: str = "convolution", **options: Any) -> pd.DataFrame:
        """One row for each path, with its chance of meeting the due date.

        Parameters
        ----------
        evaluator, **options
            As for `Path.estimate`.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.path_analysis(sa.example("branching_nine")).to_frame().path[1]
        '1 → 3 → 7 → 9'
        """
        due = self.project.due_date or 0
        rows = [
            (route(path.activities), path.sink, path.probability, *path.estimate(due, evaluator, **options))
            for path in self.paths
        ]
        columns = ["path", "sink", "probability", "on_time_probability", "standard_error"]
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="rank"), columns)

    def _summary(self) -> Summary:
        title = f"Paths of {self.project.name}"
        facts = [
            (f"Ends at {sink.name}", f"{sink.probability:.6g}, and then on time {sink.cdf(self.project.due_date):.6g}")
            for sink in self.sinks.values()
        ]
        if self.project.model.network.count_paths() > MOST_PATHS:
            return Summary(title, facts)
        return Summary(title, facts, ["Path", "Sink", "Probability", "On time"], self.to_frame().values[:, :4].tolist())


def path_analysis(project: Project, allocation: Mapping[str, float] | None = None) -> PathAnalysis:
    """The paths and sinks of an alternative network under an allocation.

    Parameters
    ----------
    project : Project
        An alternative network.
    allocation : mapping, optional
        The level of each activity. One that is left out gets its lowest.

    References
    ----------
    Hashemin and Fatemi Ghomi, "Constrained consumable resource allocation in alternative stochastic networks via
    multi-objective decision making", equations 1 and 2 and the appendices.

    Examples
    --------
    >>> import stochalloc as sa
    >>> likeliest = sa.path_analysis(sa.example("branching_nine")).paths[0]
    >>> likeliest.activities, round(likeliest.probability, 4)
    (('1', '3', '7', '9'), 0.7125)
    """
    return PathAnalysis(alternative(project), project.model.vector(allocation))


def alternative(project: Project) -> Project:
    """The project with a due date, if it is an alternative network."""
    AlternativeModel.of(project, "Its activities are arcs with branch probabilities.")
    return project.with_defaults()


class RankedPath(NamedTuple):
    arcs: tuple[int, ...]
    probability: float


def ranked_paths(project: Project) -> list[RankedPath]:
    """Appendix B: from the likeliest down. Of two that are as likely, the longer at the lowest levels comes first."""
    model = AlternativeModel.of(project)
    count = model.network.count_paths()
    if count > MOST_PATHS:
        size = f"{count:,}" if count < 10**15 else "countless"
        raise TooLargeError(
            f"The network has {size} paths, too many to list (the limit is {MOST_PATHS:,}). "
            "The adaptive method and the default one work on nodes instead."
        )
    chances = model.branching.probabilities
    means = model.mean_durations(model.lowest)
    paths = [RankedPath(arcs, math.prod(chances[arc] for arc in arcs)) for arcs in model.network.paths()]
    paths.sort(key=lambda path: (-rounded(path.probability, 10), -rounded(means[list(path.arcs)].sum(), 10)))
    return paths

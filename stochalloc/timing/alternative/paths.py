"""An alternative network as parallel paths in order of probability, and as its sinks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from ...model.display import Displayed, Summary
from ...model.errors import MethodError, TooLargeError, located
from ...model.kinds import AlternativeModel
from ...model.laws import Law
from ...model.network import route
from ...model.project import Project
from ...model.values import FrozenDict, number
from ..completion import Seed, elementwise
from ..engines import Engine, checked
from .completion import AlternativeTime
from .evaluators import Estimate, Evaluator, convolution

MOST_PATHS = 1_000


@dataclass(frozen=True)
class Path:
    """One way that the project can go, and the probability that it does."""

    activities: tuple[str, ...]
    sink: str
    probability: float
    laws: tuple[Law, ...] = field(repr=False)

    def cdf(self, t: Any) -> Any:
        """P(T <= t), given that this path is the one run."""
        return elementwise(partial(convolution, self.laws), t)

    def estimate(
        self, t: float, evaluator: str = "convolution", *, samples: int | None = None, rng: Seed = 0, nodes: int = 24
    ) -> Estimate:
        """The same by "convolution", "monte-carlo" (`samples`, `rng`) or "quadrature" (`nodes` for each activity)."""
        with located(place="The time"):
            t = number(t)
        return Evaluator.of(evaluator, Engine.of(samples=samples, rng=rng), nodes)(self.laws, t)


@dataclass(frozen=True)
class Sink:
    """A node at which the project can end, and the probability that it does."""

    name: str
    probability: float
    _time: AlternativeTime = field(repr=False, compare=False)

    def cdf(self, t: Any) -> Any:
        """P(T <= t), given that the project ends here; NaN if it never does."""
        return elementwise(partial(self._time.arrived, [self.name]), t) / (self.probability or np.nan)


class PathAnalysis(Displayed):
    """The result of `path_analysis`."""

    def __init__(self, project: Project, x: np.ndarray) -> None:
        self.project, self._time = project, AlternativeTime(project, x)

    @cached_property
    def paths(self) -> tuple[Path, ...]:
        """From the likeliest down."""
        project, laws = self.project, self._time._laws
        return tuple(
            Path(
                tuple(project.ids[a] for a in arcs),
                AlternativeModel.of(project).branching.arcs[arcs[-1]][1],
                p,
                tuple(laws[a] for a in arcs),
            )
            for arcs, p in ranked_paths(project)
        )

    @cached_property
    def sinks(self) -> Mapping[str, Sink]:
        """By name. These do not need the paths, so there may be any number of those."""
        reach = AlternativeModel.of(self.project).branching.reach()
        return FrozenDict(
            {name: Sink(name, reach[name], self._time) for name in AlternativeModel.of(self.project).branching.sinks}
        )

    def to_frame(self, evaluator: str = "convolution", **options: Any) -> pd.DataFrame:
        """One row for each path, with its chance of meeting the due date. The options are those of `Path.estimate`."""
        due = self.project.due_date or 0
        rows = [
            (route(p.activities), p.sink, p.probability, *p.estimate(due, evaluator, **options)) for p in self.paths
        ]
        columns = ["path", "sink", "probability", "on_time_probability", "standard_error"]
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="rank"), columns)

    def _summary(self) -> Summary:
        title, due = f"Paths of {self.project.name}", self.project.due_date
        facts = [
            (f"Ends at {s.name}", f"{s.probability:.6g}, and then on time {s.cdf(due):.6g}")
            for s in self.sinks.values()
        ]
        if self.project.model.network.count_paths() > MOST_PATHS:
            return Summary(title, facts)
        return Summary(title, facts, ["Path", "Sink", "Probability", "On time"], self.to_frame().values[:, :4].tolist())


def path_analysis(project: Project, allocation: Mapping[str, float] | None = None) -> PathAnalysis:
    """The paths and sinks of an alternative network under an allocation (by default, the lowest levels).

    >>> import stochalloc as sa
    >>> likeliest = sa.path_analysis(sa.example("branching_nine")).paths[0]
    >>> likeliest.activities, round(likeliest.probability, 4)
    (('1', '3', '7', '9'), 0.7125)
    """
    return PathAnalysis(alternative(project), project.model.vector(allocation))


def alternative(project: Project) -> Project:
    """The project with a due date, if it is an alternative network."""
    if checked(project).kind != "alternative":
        raise MethodError(
            f"This needs an alternative network, with branch probabilities; not a {project.kind} project."
        )
    return project.with_defaults()


def ranked_paths(project: Project) -> list[tuple[tuple[int, ...], float]]:
    """Appendix B: each path's arcs and probability, from the likeliest down."""
    if (count := project.model.network.count_paths()) > MOST_PATHS:
        size = f"{count:,}" if count < 10**15 else "countless"
        raise TooLargeError(
            f"The network has {size} paths, too many to list (the limit is {MOST_PATHS:,}). "
            "The adaptive method and the default one work on nodes instead."
        )
    chances = AlternativeModel.of(project).branching.probabilities
    paths = [(arcs, math.prod(chances[arc] for arc in arcs)) for arcs in project.model.network.paths()]
    return sorted(paths, key=lambda path: -float(f"{path[1]:.12g}"))

"""The Pareto front of direct cost against a measure of the completion time.

The two ends are found first. Goals spaced evenly on the chord between them are then attained in turn, each search
starting from the one before, which spreads the points evenly and also reaches the parts of a front that bulge inward.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ...model.display import Displayed, Summary
from ...model.errors import MethodError, located
from ...model.progress import Progress, stage, watching
from ...model.project import Project
from ...model.values import FrozenDict, choice, count
from ...timing.completion import CompletionTime, Seed
from ...timing.engines import Engine, checked
from ..request import Request
from .convex import minimise
from .problem import Measure, Point, Problem, goal_pieces

_MEASURES = {"mean": "mean", "on-time": "on_time_probability", "variance": "variance"}
_TIE_BREAK = 1e-6  # the weight that each end gives to the other criterion


@dataclass(frozen=True, eq=False, repr=False)
class ParetoFront(Displayed):
    """Plans, from the cheapest up, of which none is beaten on both direct cost and the measure `against`."""

    project: Project
    against: str
    engine: str
    direct_costs: tuple[float, ...]
    values: tuple[float, ...]
    """The mean, on-time probability or variance of each plan."""
    allocations: tuple[Mapping[str, float], ...]
    proven: bool
    """Whether every plan is proven to lie on the true front."""

    def __len__(self) -> int:
        return len(self.values)

    def to_frame(self) -> pd.DataFrame:
        """One row for each plan; the column `x[id]` holds an activity's resource."""
        figures = pd.DataFrame({"direct_cost": self.direct_costs, _MEASURES[self.against]: self.values})
        return figures.join(pd.DataFrame(list(self.allocations)).add_prefix("x[").add_suffix("]"))

    def _summary(self) -> Summary:
        frame = self.to_frame().iloc[:, :12]
        facts = [("Engine", self.engine), ("Proven", "yes" if self.proven else "no")]
        return Summary(f"Pareto front of {self.project.name}", facts, list(frame.columns), frame.values.tolist())


def pareto_front(
    project: Project,
    points: int = 21,
    *,
    against: str = "mean",
    engine: str = "auto",
    max_states: int | None = None,
    samples: int | None = None,
    rng: Seed = 0,
    progress: Progress = False,
) -> ParetoFront:
    """Up to `points` plans that trade direct cost `against` the "mean", the "on-time" probability or the "variance".

    Only the mean is convex, so only its front can be proven. The engine's options are those of `completion_time`.

    >>> import stochalloc as sa
    >>> front = sa.pareto_front(sa.example("three_activities"), points=3)
    >>> [round(mean, 2) for mean in front.values], front.proven
    ([21.22, 12.25, 7.07], True)
    """
    if checked(project).kind != "continuous":
        raise MethodError("A Pareto front needs a continuous project. With resource levels, use budget_curve.")
    with located(place="The number of points"):
        points = count(points, 10_000, least=2)
    project = project.with_defaults() if choice(against, _MEASURES) == "on-time" else project
    request = Request(project, Engine.of(engine, max_states, samples, rng))
    with watching(progress):
        response = request.engine.response(project)
        measures: dict[str, Measure] = {
            "on-time": partial(response.late_with_gradient, due_date=project.due_date or 0.0),
            "variance": response.variance_with_gradient,
        }
        problem = Problem(project, response, measures.get(against))
        problem.threshold = 0.0
        found, proven = _trace(request, problem, points)
        values = [1 - point.time if against == "on-time" else point.time for point in found]
        if not response.exact:
            with stage("Judging the front on fresh samples", 1):
                values = [_judged(request.engine.simulated(project, p.x), against, project) for p in found]
    allocations = tuple(FrozenDict(zip(project.ids, point.x.tolist())) for point in found)
    costs, used = tuple(float(point.cost) for point in found), "exact" if response.exact else "simulation"
    return ParetoFront(project, against, used, costs, tuple(map(float, values)), allocations, proven)


def _trace(request: Request, problem: Problem, points: int) -> tuple[list[Point], bool]:
    gaps: list[float | None] = []

    def best(pieces: np.ndarray, start: np.ndarray) -> Point:
        problem.pieces = pieces
        with stage("Tracing the Pareto front", len(gaps) / points):
            found, gap = minimise(request, problem, problem.start(start), [], not problem.curves.convex)
        gaps.append(gap)
        return found.point

    low, high = problem.at(problem.lower), problem.at(problem.start(problem.upper))
    units = [abs(high.cost - low.cost) or low.cost or 1.0, abs(high.time - low.time) or low.time or 1.0, 1.0]
    cheapest = best(np.array([[1, _TIE_BREAK, 0]]) / units, low.x)
    fastest = best(np.array([[_TIE_BREAK, 1, 0]]) / units, high.x)
    extra_cost, saved = fastest.cost - cheapest.cost, cheapest.time - fastest.time
    found = [cheapest]
    if extra_cost > 1e-9 * units[0] and saved > 1e-9 * units[1]:
        for share in np.linspace(0, 1, points)[1:-1]:
            pieces = goal_pieces(cheapest.cost + share * extra_cost, cheapest.time - share * saved, extra_cost, saved)
            ahead = 2 * found[-1].x - found[-2].x if len(found) > 1 else found[-1].x
            found.append(best(pieces, ahead))
        found.append(fastest)
    return _undominated(found), all(gap is not None and gap < 1e-5 for gap in gaps)


def _undominated(points: list[Point]) -> list[Point]:
    kept: list[Point] = []
    for point in sorted(points, key=lambda p: (p.cost, p.time)):
        if not kept or point.time < kept[-1].time:
            kept.append(point)
    return kept


def _judged(time: CompletionTime, against: str, project: Project) -> float:
    return time.cdf(project.due_date) if against == "on-time" else time.mean() if against == "mean" else time.var()

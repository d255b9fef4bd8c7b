"""The Pareto front of direct cost against a measure of the completion time."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ...model.display import Displayed, Summary
from ...model.errors import MethodError, located
from ...model.kinds import ContinuousModel
from ...model.linear_objective import COST, MEAN, ONE, SCORE, VARIANCE, LinearObjective, line
from ...model.progress import Progress, stage, watching
from ...model.project import Project
from ...model.values import Seed, choice, count, meets
from ...timing.completion import CompletionTime
from ...timing.engines import Engine
from ...timing.simulation.runs import JUDGING, Runs
from ...timing.stand_ins import on_one_calendar
from ..request import Request
from ..steering.prices import front_of
from .certificate import why_not_convex
from .choosing import search_for
from .search import Optimum, Search
from .tracing import Tracer

_COLUMNS = {"mean": "mean", "on-time": "on_time_probability", "variance": "variance"}
_FIGURES = {"mean": MEAN, "on-time": SCORE, "variance": VARIANCE}


@dataclass(frozen=True, eq=False, repr=False)
class ParetoFront(Displayed):
    """Plans, from the cheapest up, of which none is beaten on both direct cost and the measure `against`.

    `pareto_front` makes one.

    Examples
    --------
    >>> import stochalloc as sa
    >>> front = sa.pareto_front(sa.example("three_activities"), points=3)
    >>> len(front), list(front.to_frame().columns)
    (3, ['direct_cost', 'mean', 'x[1]', 'x[2]', 'x[3]'])
    """

    project: Project
    against: str
    engine: str
    direct_costs: tuple[float, ...]
    values: tuple[float, ...]
    """The mean, on-time probability or variance of each plan."""
    allocations: tuple[Mapping[str, float], ...]
    proven: bool
    """Whether every plan is proven to lie on the true front."""
    prices: tuple[float, ...] = ()
    """An adaptive front has no `allocations`. Each point is the best policy if this is the cost of a unit of time."""

    def __len__(self) -> int:
        return len(self.values)

    def to_frame(self) -> pd.DataFrame:
        """The front as a table.

        Returns
        -------
        DataFrame
            One row for each plan; the column `x[id]` holds an activity's resource.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.pareto_front(sa.example("three_activities"), points=3).to_frame().shape
        (3, 5)
        """
        measures = pd.DataFrame({"direct_cost": self.direct_costs, _COLUMNS[self.against]: self.values})
        if self.prices:
            return measures.assign(price_of_time=self.prices)
        return measures.join(pd.DataFrame(list(self.allocations)).add_prefix("x[").add_suffix("]"))

    def _summary(self) -> Summary:
        frame = self.to_frame().iloc[:, :12]
        facts = [("Engine", self.engine), ("Proven", "yes" if self.proven else "no")]
        return Summary(f"Pareto front of {self.project.name}", facts, list(frame.columns), frame.values.tolist())


def pareto_front(
    project: Project,
    points: int = 21,
    *,
    against: str = "mean",
    method: str = "convex",
    engine: str = "auto",
    max_states: int | None = None,
    samples: int | None = None,
    rng: Seed = 0,
    progress: Progress = False,
) -> ParetoFront:
    """The plans that trade direct cost against time, within the total resource and the budget.

    Parameters
    ----------
    project : Project
        A continuous one.
    points : int
        The most plans to give.
    against : {"mean", "on-time", "variance"}
        The measure of time. Against "on-time", the front is the curve of cost against confidence. The variance is
        not convex, so its front is never proven.
    method : {"convex", "adaptive"}
        Fixed plans, or policies that steer the project as it runs. The adaptive front is against the mean.
    engine, max_states, samples, rng, progress
        As for `completion_time`.

    References
    ----------
    Azaron and Memariani, "Bicriteria Resource Allocation Problem in PERT Networks".

    Examples
    --------
    >>> import stochalloc as sa
    >>> front = sa.pareto_front(sa.example("three_activities"), points=3)
    >>> [round(mean, 2) for mean in front.values], front.proven
    ([21.22, 12.25, 7.07], True)
    """
    ContinuousModel.of(project, "For a front of those, use budget_curve.")
    with located(place="The number of points"):
        points = count(points, 10_000, least=2)
    choice(against, _COLUMNS)
    chosen = Engine.of(engine, max_states, samples, rng)
    with located(place="The method of a front"):
        choice(method, ("convex", "adaptive"), MethodError)
    with watching(progress):
        if method == "adaptive":
            return _adaptive_front(Request(project, chosen), points, against)
        return fixed_front(project, chosen, points, against)


def fixed_front(
    project: Project, engine: Engine, points: int, against: str, similar: ParetoFront | None = None
) -> ParetoFront:
    """The front of fixed plans. That of a `similar` project, such as before a slider moved, only saves time."""
    if against == "on-time":
        project = project.with_defaults()
    search = search_for(Request(on_one_calendar(project), engine), LinearObjective(np.eye(ONE + 1)[_FIGURES[against]]))
    tracer = Tracer(search, points)
    if against == "on-time":
        found = tracer.by_chance()
    else:
        found = tracer.by_goals(_FIGURES[against], _guide(search, points, against, similar))
    with stage("Judging the front", 1):
        if project.model.has_calendars:
            times = [engine.completion_time(project, point.x) for point in found]
            values = [_value(time, against) for time in times]
        else:
            values = _values(search, found, against)
    kept = _undominated(found, [-value if against == "on-time" else value for value in values])
    return ParetoFront(
        project,
        against,
        engine=times[0].engine if project.model.has_calendars else "exact" if search.exact else "simulation",
        direct_costs=tuple(float(found[k].measures[COST]) for k in kept),
        values=tuple(float(values[k]) for k in kept),
        allocations=tuple(search.model.by_id(found[k].x) for k in kept),
        proven=not project.model.has_calendars and all(point.bound is not None and point.converged for point in found),
    )


def _adaptive_front(request: Request, points: int, against: str) -> ParetoFront:
    if against != "mean":
        raise MethodError('The adaptive front is against the mean. Use against="mean", or the convex method.')
    prices, direct_costs, means = zip(*front_of(request, points))
    return ParetoFront(request.project, against, "exact", direct_costs, means, (), proven=True, prices=prices)


def _guide(search: Search, points: int, against: str, similar: ParetoFront | None) -> list[np.ndarray]:
    """The plans of a similar front, if they match point for point. Only a convex search ends alike from any start."""
    if against != "mean" or why_not_convex(search.model, LinearObjective(line(mean=1))):
        return []
    if similar is None or similar.project.ids != search.request.project.ids or len(similar) != points:
        return []
    return [np.array(list(allocation.values())) for allocation in similar.allocations]


def _value(time: CompletionTime, against: str) -> float:
    """On several calendars the search is on an approximation, and each plan is judged on the real ones."""
    if against == "on-time":
        return time.cdf(time.project.due_date)
    return time.mean() if against == "mean" else time.var()


def _values(search: Search, found: list[Optimum], against: str) -> list[float]:
    """An exact search knows them already. Simulated plans are all judged on one set of fresh runs."""
    if search.exact:
        measures = [point.measures[_FIGURES[against]] for point in found]
        return [ndtr(-measure) for measure in measures] if against == "on-time" else measures
    project = search.request.project
    engine = search.request.engine
    runs = Runs(search.model, engine.judging_samples(project), engine.seed, JUDGING, keep=False)
    times = runs.times_of_each([search.model.mean_durations(point.x) for point in found])
    if against == "on-time":
        return (meets(times, project.due_date) @ runs.weights.ravel()).clip(max=1).tolist()
    return (times.mean(axis=1) if against == "mean" else times.var(axis=1)).tolist()


def _undominated(found: list[Optimum], badness: list[float]) -> list[int]:
    kept: list[int] = []
    for k in sorted(range(len(found)), key=lambda k: (found[k].measures[COST], badness[k])):
        if not kept or badness[k] < badness[kept[-1]]:
            kept.append(k)
    return kept

"""The Pareto front of direct cost against a measure of the completion time.

The two ends are found first, and each further search starts from the one before. Against the mean or the variance,
goals spaced evenly on the chord between the ends are attained in turn, which also reaches the parts of a front that
bulge inward. A simulated front that cannot bulge is traced by prices on time instead, which is quicker. Against the
chance of being on time, each point is the cheapest plan for one of evenly spaced chances.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from ...model.display import Displayed, Summary
from ...model.errors import MethodError, located
from ...model.kinds import ContinuousModel
from ...model.progress import Progress, stage, watching
from ...model.project import Project
from ...model.values import choice, count, meets
from ...timing.completion import CompletionTime, Seed
from ...timing.engines import Engine
from ...timing.simulation.runs import JUDGING, Runs
from ..request import Request
from ..steering.prices import front_of
from .aims import COST, MEAN, SCORE, VARIANCE, Aim, best_chance, larger_of, least, line, with_score
from .choosing import frugal, search_for
from .fixed.search import FixedSearch
from .search import Optimum, Search

_COLUMNS = {"mean": "mean", "on-time": "on_time_probability", "variance": "variance"}
_FIGURES = {"mean": MEAN, "on-time": SCORE, "variance": VARIANCE}
_TIE_BREAK = 1e-6  # the weight that each end gives to the other criterion
_NEARLY_SURE = 0.999  # a simulation cannot tell chances above this apart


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
        figures = pd.DataFrame({"direct_cost": self.direct_costs, _COLUMNS[self.against]: self.values})
        if self.prices:
            return figures.assign(price_of_time=self.prices)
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

    Returns
    -------
    ParetoFront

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
    model = ContinuousModel.of(project, "For a front of those, use budget_curve.")
    with located(place="The number of points"):
        points = count(points, 10_000, least=2)
    if choice(against, _COLUMNS) == "on-time":
        project = project.with_defaults()
    request = Request(project, Engine.of(engine, max_states, samples, rng))
    with located(place="The method of a front"):
        choice(method, ("convex", "adaptive"), MethodError)
    if method == "adaptive":
        with watching(progress):
            return _adaptive_front(request, points, against)
    with watching(progress):
        search = search_for(request)
        tracer = _Tracer(search, points)
        found = tracer.by_chance() if against == "on-time" else tracer.by_goals(_FIGURES[against])
        with stage("Judging the front", 1):
            values = _values(search, found, against)
    kept = _undominated(found, [-value if against == "on-time" else value for value in values])
    return ParetoFront(
        project,
        against,
        engine="exact" if search.exact else "simulation",
        direct_costs=tuple(float(found[k].figures[COST]) for k in kept),
        values=tuple(float(values[k]) for k in kept),
        allocations=tuple(model.by_id(found[k].x) for k in kept),
        proven=all(point.bound is not None and point.converged for point in found),
    )


def _adaptive_front(request: Request, points: int, against: str) -> ParetoFront:
    if against != "mean":
        raise MethodError('The adaptive front is against the mean. Use against="mean", or the convex method.')
    prices, direct_costs, means = zip(*front_of(request, points))
    return ParetoFront(request.project, against, "exact", direct_costs, means, (), proven=True, prices=prices)


class _Tracer:
    def __init__(self, search: Search, points: int) -> None:
        self._search = search
        self._project = search.request.project
        self._points = points
        self._anchor = frugal(search)
        self._most = search.model.curves.within(search.model.curves.useful_upper, self._project.total_resource)
        self._done = 0

    def by_goals(self, figure: int) -> list[Optimum]:
        model = self._search.model
        costs = [model.direct_costs(x).sum() for x in (self._anchor, self._most)]
        length = max(model.path_range) or 1.0
        of_cost = line(cost=1 / (np.ptp(costs) or costs[0] or 1.0))
        of_time = line(mean=1 / length) if figure == MEAN else line(variance=1 / length**2)
        found = [self._best(least(of_cost + _TIE_BREAK * of_time, self._project), self._anchor)]
        fastest = self._best(least(_TIE_BREAK * of_cost + of_time, self._project), self._most)
        change = fastest.figures - found[0].figures
        if of_cost @ change <= 1e-9 or of_time @ change >= -1e-9:
            return found
        if not self._search.exact and figure == MEAN and model.curves.convex:
            return self._by_prices(found[0], fastest)
        for share in np.linspace(0, 1, self._points)[1:-1]:
            goal = found[0].figures + share * change
            shortfalls = [
                (weights - line(constant=weights @ goal)) / abs(weights @ change) for weights in (of_cost, of_time)
            ]
            found.append(self._best(larger_of(shortfalls[0], shortfalls[1], self._project), _ahead(found)))
        return [*found, fastest]

    def _by_prices(self, cheapest: Optimum, fastest: Optimum) -> list[Optimum]:
        """Split the longest chord again and again, at the plan that is best when time costs that chord's slope."""
        spans = np.abs(fastest.figures - cheapest.figures)[[COST, MEAN]]
        found = [cheapest, fastest]
        settled: set[int] = set()  # plans after which the front is straight
        while len(found) < self._points and len(settled) < len(found) - 1:
            steps = np.diff([point.figures[[COST, MEAN]] for point in found], axis=0)
            lengths = np.hypot(*(steps / spans).T) * [id(point) not in settled for point in found[:-1]]
            k = int(lengths.argmax())
            price = steps[k, 0] / max(-steps[k, 1], 1e-12 * spans[1])
            between = self._best(least(line(cost=1, mean=price), self._project), (found[k].x + found[k + 1].x) / 2)
            if found[k].figures[COST] < between.figures[COST] < found[k + 1].figures[COST]:
                found.insert(k + 1, between)
            else:
                settled.add(id(found[k]))
        return found

    def by_chance(self) -> list[Optimum]:
        cheap = least(line(cost=1), self._project)
        safest = self._best(best_chance(self._project), self._most)
        cheapest = self._best(cheap, self._anchor)
        self._anchor = safest.x
        highest = ndtr(-safest.figures[SCORE])
        lowest = _ending(self._search, cheapest).cdf(self._project.due_date)
        found = [cheapest._replace(figures=cheapest.figures + line(score=-ndtri(np.clip(lowest, 1e-300, 1 - 1e-16))))]
        if highest - lowest <= 1e-9 * highest:
            return found
        if isinstance(self._search, FixedSearch):  # late or on time, with nothing between
            return [*found, self._best(with_score(cheap, 0), safest.x)]
        chances = np.linspace(lowest, highest, self._points)[1:-1].tolist()
        if highest > _NEARLY_SURE > lowest and not self._search.exact:
            chances = np.linspace(lowest, _NEARLY_SURE, self._points)[1:].tolist()
        for chance in chances:
            found.append(self._best(with_score(cheap, -ndtri(chance)), found[-1].x))
        return [*found, safest][: self._points]

    def _best(self, aim: Aim, start: np.ndarray) -> Optimum:
        search = self._search
        start = search.model.curves.within(start, self._project.total_resource)
        with stage("Tracing the Pareto front", self._done / self._points):
            found = search.minimise(aim, start, self._anchor, thorough=not search.model.curves.convex)
        search.rounds.clear()
        self._done += 1
        return found


def _ahead(found: list[Optimum]) -> np.ndarray:
    """Where the last two points are heading."""
    if len(found) < 2:
        return found[-1].x
    return 2 * found[-1].x - found[-2].x


def _ending(search: Search, point: Optimum) -> CompletionTime:
    engine = search.request.engine if search.exact else replace(search.request.engine, name="simulation")
    return engine.completion_time(search.request.project, point.x)


def _values(search: Search, found: list[Optimum], against: str) -> list[float]:
    """An exact search knows them already. Simulated plans are all judged on one set of fresh runs."""
    if search.exact:
        figures = [point.figures[_FIGURES[against]] for point in found]
        return [ndtr(-figure) for figure in figures] if against == "on-time" else figures
    project = search.request.project
    engine = search.request.engine
    runs = Runs(search.model, engine.judging_samples(project), engine.seed, JUDGING, keep=False)
    times = runs.times_of_each([search.model.mean_durations(point.x) for point in found])
    if against == "on-time":
        return meets(times, project.due_date).mean(axis=1).tolist()
    return (times.mean(axis=1) if against == "mean" else times.var(axis=1)).tolist()


def _undominated(found: list[Optimum], badness: list[float]) -> list[int]:
    kept: list[int] = []
    for k in sorted(range(len(found)), key=lambda k: (found[k].figures[COST], badness[k])):
        if not kept or badness[k] < badness[kept[-1]]:
            kept.append(k)
    return kept

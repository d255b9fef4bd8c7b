"""The time-cost curve of textbook crashing: the least direct cost of every length, with durations fixed.

The curve is convex. So between two of its points, put a price on time equal to the slope of their chord and find the
cheapest plan: if that lies on the chord the stretch is straight, and otherwise it is a new point between them (Eisner
and Severance). With linear crashing this ends, with every breakpoint found.
"""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.display import Displayed, Summary
from ...model.errors import located
from ...model.kinds import ContinuousModel
from ...model.linear_objective import LinearObjective, least, line, with_score
from ...model.progress import Progress, stage, watching
from ...model.project import Project
from ...model.values import count, number, rounded
from ...solvers.continuous.certificate import why_not_convex
from ...solvers.continuous.choosing import feasible_plan
from ...solvers.continuous.fixed.search import FixedSearch
from ...solvers.request import Request
from ...timing.engines import Engine
from ...timing.stand_ins import on_one_calendar

_STRAIGHT = 1e-9  # a point this near to a chord, as a share of the cost, is on it
_MOST_ON_A_CURVE = 25  # points, where there are no breakpoints to find
_DIGITS = 12  # any further ones are the solver's rounding


@dataclass(frozen=True, eq=False, repr=False)
class TimeCostCurve(Displayed):
    """Plans from the normal length down to the shortest. `stochalloc.time_cost_curve` makes one.

    Examples
    --------
    >>> import stochalloc as sa
    >>> curve = sa.time_cost_curve(sa.example("crashing"))
    >>> curve.exact, curve.lengths[0], curve.lengths[-1]
    (True, 24.0, 15.0)
    """

    project: Project
    """The project with its durations fixed."""
    lengths: tuple[float, ...]
    direct_costs: tuple[float, ...]
    allocations: tuple[Mapping[str, float], ...]
    exact: bool
    """Whether these are all the breakpoints, so that the curve is straight between them."""

    def to_frame(self) -> pd.DataFrame:
        """The crashing table.

        Returns
        -------
        DataFrame
            For each point: `length`, `direct_cost`, `indirect_cost` and `total_cost`; and, for the step to it from
            the point before, the `cost_per_time` saved and what is `crashed`.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.time_cost_curve(sa.example("crashing")).to_frame().crashed[1]
        'C by 2'
        """
        lengths = np.array(self.lengths)
        direct = np.array(self.direct_costs)
        indirect = self.project.indirect_cost * lengths
        columns = {
            "length": lengths,
            "direct_cost": direct,
            "indirect_cost": indirect,
            "total_cost": direct + indirect,
            "cost_per_time": np.append(np.nan, -np.diff(direct) / np.diff(lengths)),
            "crashed": self.steps(self.project.ids),
        }
        return pd.DataFrame(columns)

    def steps(self, names: Sequence[str]) -> list[str]:
        """For the package's own use: what is crashed to reach each point, with the activities called by these names."""
        return ["", *(self._changes(before, after, names) for before, after in pairwise(self.allocations))]

    def _changes(self, before: Mapping[str, float], after: Mapping[str, float], names: Sequence[str]) -> str:
        model = self.project.model
        saved = model.mean_durations(model.vector(before)) - model.mean_durations(model.vector(after))
        changed = np.flatnonzero(np.abs(saved) > 1e-7 * self.lengths[0]).tolist()
        return ", ".join(f"{names[a]} {'by' if saved[a] > 0 else 'eased by'} {abs(saved[a]):.4g}" for a in changed)

    def _summary(self) -> Summary:
        names = [f"{activity.id} {activity.name}".strip() for activity in self.project.activities]
        table = self.to_frame().assign(crashed=self.steps(names)).astype(object)
        header = [name.replace("_", " ").capitalize() for name in table.columns]
        note = "These are all the breakpoints." if self.exact else "These are points on the curve, not all its corners."
        rows = table.where(table.notna(), None).values.tolist()
        return Summary(f"Time-cost curve of {self.project.name}", (), header, rows, [note])


def time_cost_curve(
    project: Project, points: int = 200, *, time_limit: float | None = None, progress: Progress = False
) -> TimeCostCurve:
    """The least direct cost of every length, if each duration is as typed, and each law takes its mean.

    Parameters
    ----------
    project : Project
        A continuous one, with any links. Its total resource and budget hold; its risks are left out.
    points : int
        The most to find. Durations that are curves have no breakpoints, and get at most 25.
    time_limit : float, optional
        Seconds, after which it has the points found so far, and is not `exact`. Its two ends are always found.
    progress : bool or callable
        True for a bar, or a function of (task, fraction) that may raise to cancel.

    References
    ----------
    Kelley, "Critical-Path Planning and Scheduling: Mathematical Basis". Eisner and Severance, "Mathematical
    Techniques for Efficient Record Segmentation in Large Shared Databases".

    Examples
    --------
    >>> import stochalloc as sa
    >>> table = sa.time_cost_curve(sa.example("crashing")).to_frame()
    >>> float(table.length[table.total_cost.idxmin()])
    19.0
    """
    ContinuousModel.of(project, "For the chance of being on time against the resource, use budget_curve.")
    project.model.refuse_levelling("The time-cost curve")
    with located(place="The number of points"):
        points = count(points, 100_000, least=2)
    with located(place="The time limit"):
        deadline = np.inf if time_limit is None else time.monotonic() + number(time_limit)
    fixed = _with_fixed_durations(project)
    with watching(progress):
        found, exact = _Tracer(on_one_calendar(fixed), points, deadline).trace()
    if fixed.model.has_calendars:
        found, exact = _judged(fixed, found), False
    allocations = tuple(fixed.model.by_id(point.x) for point in found)
    return TimeCostCurve(fixed, tuple(p.length for p in found), tuple(p.cost for p in found), allocations, exact)


def _with_fixed_durations(project: Project) -> Project:
    """The project without its uncertainty and its risks. A duration with a law of its own keeps it."""
    fixed = project.replace(uncertainty="none", risks=(), correlations=())
    if not any(activity.uncertainty for activity in project.activities):
        return fixed
    return fixed.varied(activities=[activity.replace(uncertainty=None) for activity in project.activities])


class _Point(NamedTuple):
    length: float
    cost: float
    x: np.ndarray


class _Chord(NamedTuple):
    longer: _Point
    shorter: _Point

    @property
    def price(self) -> float:
        return max((self.shorter.cost - self.longer.cost) / (self.longer.length - self.shorter.length), 0)


def _judged(project: Project, points: list[_Point]) -> list[_Point]:
    """With their lengths on the real calendars. One that gains nothing on a cheaper one is left out."""
    kept: list[_Point] = []
    for point in points:
        length = rounded(project.model.path_length(point.x), _DIGITS)
        if not kept or length < kept[-1].length:
            kept.append(point._replace(length=length))
    return kept


class _Tracer:
    def __init__(self, project: Project, points: int, deadline: float) -> None:
        self._deadline = deadline
        self._project = project
        self._model = ContinuousModel.of(project)
        self._search = FixedSearch(Request(project, Engine.of()))
        self._points = points if self._model.curves.linear else min(points, _MOST_ON_A_CURVE)
        self._found: list[_Point] = []

    def trace(self) -> tuple[list[_Point], bool]:
        """The points from the longest down, and whether they are all the breakpoints."""
        cheap = least(line(cost=1), self._project)
        normal = self._best(cheap, feasible_plan(self._search))
        fastest = self._best(least(line(mean=1), self._project), normal.x)
        if fastest.length >= normal.length * (1 - _STRAIGHT):
            return [normal], True
        self._found = [normal, self._cheapest_by(fastest.length, fastest)]
        if why_not_convex(self._model, cheap):
            for length in np.linspace(normal.length, fastest.length, self._points)[1:-1]:
                if time.monotonic() < self._deadline:
                    self._found.append(self._cheapest_by(length, fastest))
            return self._distinct(), False
        is_complete = self._bisect_chords()
        return _corners(self._distinct()), is_complete and self._model.curves.linear

    def _bisect_chords(self) -> bool:
        """The widest chords first, so that the points are well spread if not all are wanted.

        Each batch is taken in the order of its prices, so that a solve has little to change from the last one.
        """
        chords = [_Chord(self._found[0], self._found[1])]
        while chords:
            chords.sort(key=lambda chord: chord.shorter.length - chord.longer.length)
            room = max(self._points - len(self._found), 1)
            batch, chords = chords[:room], chords[room:]
            for chord in sorted(batch, key=lambda chord: chord.price):
                if time.monotonic() > self._deadline:
                    return False
                between = self._point(partial(self._search.at_price, chord.price, chord.longer.x))
                if not _is_below(between, *chord):
                    continue
                if len(self._found) >= self._points:
                    return False
                self._found.append(between)
                chords += [_Chord(chord.longer, between), _Chord(between, chord.shorter)]
        return True

    def _cheapest_by(self, length: float, fastest: _Point) -> _Point:
        objective = with_score(replace(least(line(cost=1), self._project), due_date=length), 0)
        return self._best(objective, fastest.x)

    def _best(self, objective: LinearObjective, feasible: np.ndarray) -> _Point:
        return self._point(lambda: self._search.minimise(objective, feasible, feasible).x)

    def _point(self, find: Callable[[], np.ndarray]) -> _Point:
        with stage("Tracing the time-cost curve", len(self._found) / self._points):
            x = find()
        self._search.rounds.clear()
        length = rounded(self._model.path_length(x), _DIGITS)
        cost = rounded(self._model.direct_costs(x).sum(), _DIGITS)
        return _Point(length, cost, x)

    def _distinct(self) -> list[_Point]:
        by_length = {point.length: point for point in sorted(self._found, key=lambda point: -point.cost)}
        return sorted(by_length.values(), key=lambda point: -point.length)


def _is_below(point: _Point, longer: _Point, shorter: _Point) -> bool:
    """Whether a point lies between two others, and under their chord."""
    if not shorter.length < point.length < longer.length:
        return False
    on_chord = np.interp(point.length, [shorter.length, longer.length], [shorter.cost, longer.cost])
    return bool(point.cost < on_chord - _STRAIGHT * shorter.cost)


def _corners(points: list[_Point]) -> list[_Point]:
    """Without those inside a straight stretch, which come up where two ways of crashing cost the same."""
    inner = [
        point for longer, point, shorter in zip(points, points[1:], points[2:]) if _is_below(point, longer, shorter)
    ]
    return [points[0], *inner, points[-1]]

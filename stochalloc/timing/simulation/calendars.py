"""The passes of a project on several calendars, over a block of runs at once.

They are those of `model.calendar_precedence`: starts and finishes are work on each activity's own calendar, so only the
links that cross calendars cost more than usual. An activity is critical when it is on the path that drives the end.
"""

from typing import NamedTuple

import numpy as np

from ...model.calendar_precedence import CalendarPrecedence
from ...model.precedence import Precedence
from ...model.working_time import ROUNDING, WorkingTime
from ..compiled import aligned, inner_kernel, kernel, remembered
from .passes import Passes, later
from .paths import Paths

Array = np.ndarray


class _Step(NamedTuple):
    activity: int
    first: int  # of its links
    stop: int
    earliest: float


class _Link(NamedTuple):
    source: int
    target: int
    from_finish: float  # 0 or 1
    to_finish: float
    lag: float
    share: float
    crosses: bool
    source_table: int
    lag_table: int
    target_table: int


class _Table(NamedTuple):
    """A `WorkingTime`, whose periods stand among those of all. Its two indexes give a period from which to look."""

    pace: float
    weekly: float
    first_moment: float  # beyond these four, whole weeks are taken off
    last_moment: float
    first_work: float
    last_work: float
    by_moment: int  # where each index begins
    by_work: int


class _Tables(NamedTuple):
    heads: Array
    periods: Array  # a row of begins, ends and before for each
    look_up: Array


class _Network(NamedTuple):
    steps: Array
    links: Array
    tables: _Tables
    closers: Array  # the activities that no successor is bound to outlast
    table_of: Array  # each activity


def passes_for(precedence: Precedence, width: int, with_starts: bool = False) -> "Passes | CalendarPasses":
    if isinstance(precedence, CalendarPrecedence):
        return CalendarPasses(precedence, width)
    return Passes(precedence, width, with_starts=with_starts)


def paths_for(precedence: Precedence, width: int) -> "Paths | CalendarPasses":
    return CalendarPasses(precedence, width) if isinstance(precedence, CalendarPrecedence) else Paths(precedence, width)


class CalendarPasses:
    """It serves as `Passes` and as `Paths`. It holds the latest forward pass, so one object serves one thread."""

    def __init__(self, precedence: CalendarPrecedence, width: int) -> None:
        self._precedence = precedence
        self._network = _as_arrays(precedence)
        self._starts = aligned(len(precedence.order), width)
        self._is_critical = aligned(len(precedence.order), width)

    def forward(self, draws: Array, scales: Array) -> Array:
        """The completion time of each run."""
        self._state = draws, scales, self._starts
        self._last_work, moments = _forward(self._network, *self._state)
        is_reached = np.isfinite(self._last_work).any(axis=2)
        self._last_times = np.full(moments.shape, -np.inf)
        for is_instant, table in np.argwhere(is_reached).tolist():
            to_time = self._precedence.start_times if is_instant else self._precedence.calendar.time_at
            self._last_times[is_instant, table] = to_time(moments[is_instant, table])
        self._ends = self._last_times.max(axis=(0, 1))
        return self._ends

    times = forward

    @property
    def starts(self) -> Array:
        return self._in_project_time()[0]

    @property
    def finishes(self) -> Array:
        return self._in_project_time()[1]

    def critical_counts(self, tie: float) -> Array:
        """In how many runs each activity drives the end."""
        last_work = np.where(self._last_times >= self._ends * (1 - tie), self._last_work, np.inf)
        margins = tie * self._ends + 1e-10
        return _backward(self._network, *self._state, last_work, margins, self._is_critical)

    def critical_runs(self, tie: float) -> Array:
        """For each activity and run, whether it does."""
        return (self.critical_counts(tie)[:, None] > 0) & (self._is_critical > 0)

    def gradient(self, weights: Array, units: Array) -> Array:
        """Only a guide to which activities matter, since the completion time jumps at every night and weekend."""
        return (self.critical_runs(0.0) * units) @ weights

    def _in_project_time(self) -> tuple[Array, Array]:
        draws, scales, starts = self._state
        return self._precedence.times_of(self._precedence.span(starts, draws * scales[:, None]))


@remembered
def _as_arrays(precedence: CalendarPrecedence) -> _Network:
    lag_tables = (precedence.table(link.calendar) for link in precedence.records)
    numbers = {table: k for k, table in enumerate(dict.fromkeys([*precedence.members, *lag_tables]))}
    table_of = [numbers[table] for table in precedence.tables]
    steps = []
    links: list[_Link] = []
    for a in precedence.order:
        steps.append(_Step(a, len(links), len(links) + len(precedence.entering[a]), precedence.own_earliest[a]))
        for k in precedence.entering[a]:
            tables = table_of[k.source], numbers[precedence.table(k.calendar)], table_of[a]
            links.append(
                _Link(k.source, a, k.type[0] == "F", k.of_target, k.lag, k.share, precedence.crosses(k), *tables)
            )
    outlasted = [
        link.source
        for link in precedence.records
        if (link.type == "FS" or (link.type == "FF" and not precedence.crosses(link)))
        and min(link.lag, link.share) >= 0
        and not precedence.is_milestone(link.target)
    ]
    closers = np.setdiff1d(precedence.order, outlasted).astype(np.int64)
    return _Network(_records(steps, _Step), _records(links, _Link), _joined(list(numbers)), closers, np.array(table_of))


def _joined(tables: list[WorkingTime]) -> _Tables:
    heads = []
    index: list[int] = []
    count = 0
    for table in tables:
        (first_moment, last_moment), (first_work, last_work) = table.inner_moments, table.inner_work
        by_moment = np.searchsorted(table.begins, np.arange(first_moment, last_moment + 1), "right") - 1
        by_work = np.searchsorted(table.before, np.arange(first_work, last_work + 1) - 2 * ROUNDING) - 1
        places = len(index), len(index) + len(by_moment)
        heads.append(_Table(table.pace, table.weekly, first_moment, last_moment, first_work, last_work, *places))
        index += [*(count + by_moment), *(count + by_work)]
        count += len(table.begins)
    periods = np.vstack([np.column_stack([table.begins, table.ends, table.before]) for table in tables])
    return _Tables(_records(heads, _Table), periods, np.array(index))


def _records(rows: list, kind: type) -> Array:
    return np.array(rows, list(kind.__annotations__.items()))


@kernel
def _forward(network: _Network, draws: Array, scales: Array, starts: Array) -> tuple[Array, Array]:
    """The last finish on each calendar, as work and as a moment: of what takes time, and then of what does not."""
    width = draws.shape[1]
    heads, periods, index = network.tables
    allowed = np.empty(width)
    for step in network.steps:
        start = starts[step["activity"]]
        start[:] = step["earliest"]
        for k in range(step["first"], step["stop"]):
            _allow(network.links[k], heads, periods, index, draws, scales, starts, allowed)
            for run in range(width):
                start[run] = later(start[run], allowed[run])
    last = np.full((2, len(heads), width), -np.inf)
    for a in network.closers:
        worked, instant = last[0, network.table_of[a]], last[1, network.table_of[a]]
        for run in range(width):
            duration = scales[a] * draws[a, run]
            finish = starts[a, run] + duration
            worked[run] = later(worked[run], finish if duration > ROUNDING else -np.inf)
            instant[run] = later(instant[run], -np.inf if duration > ROUNDING else finish)
    moments = np.zeros(last.shape)
    for is_instant, table, run in np.ndindex(last.shape):
        if last[is_instant, table, run] > -np.inf:
            moments[is_instant, table, run] = _moment(
                heads[table], periods, index, last[is_instant, table, run], is_instant > 0
            )
    return last, moments


@kernel
def _backward(
    network: _Network, draws: Array, scales: Array, starts: Array, last: Array, margins: Array, is_critical: Array
) -> Array:
    """`last` is infinite where that calendar does not end the run. Rows that count nothing may hold anything."""
    width = draws.shape[1]
    heads, periods, index = network.tables
    allowed = np.empty(width)
    counts = np.zeros(len(starts))
    is_reached = np.zeros(len(starts), np.bool_)
    for a in network.closers:
        for run in range(width):
            duration = scales[a] * draws[a, run]
            end = last[int(duration <= ROUNDING), network.table_of[a], run]
            is_critical[a, run] = starts[a, run] + duration >= end - margins[run]
        is_reached[a] = True
    for step in network.steps[::-1]:
        a = step["activity"]
        counts[a] = is_critical[a].sum() if is_reached[a] else 0.0
        for k in range(step["first"], step["stop"] if counts[a] else 0):
            source = network.links[k]["source"]
            if not is_reached[source]:
                is_reached[source] = True
                is_critical[source] = 0.0
            _allow(network.links[k], heads, periods, index, draws, scales, starts, allowed)
            for run in range(width):
                is_tight = allowed[run] >= starts[a, run] - margins[run]
                is_critical[source, run] = later(is_critical[source, run], is_critical[a, run] * is_tight)
    return counts


@inner_kernel
def _allow(
    link: np.void, heads: Array, periods: Array, index: Array, draws: Array, scales: Array, starts: Array, out: Array
) -> None:
    """The start that one link allows its target, in each run."""
    source, target = link["source"], link["target"]
    of_target = link["to_finish"] * scales[target]
    if not link["crosses"]:
        of_source = (link["from_finish"] + link["share"]) * scales[source]
        wait = link["lag"]
        for run in range(len(out)):
            out[run] = starts[source, run] + of_source * draws[source, run] - of_target * draws[target, run] + wait
        return
    point = 0.0
    for run in range(len(out)):
        is_as_before = run > 0 and starts[source, run] == starts[source, run - 1] and scales[source] == 0
        if not is_as_before:  # as it always is for what has finished
            point = _crossed(link, heads, periods, index, starts[source, run], scales[source] * draws[source, run])
        out[run] = point - of_target * draws[target, run]


@inner_kernel
def _crossed(link: np.void, heads: Array, periods: Array, index: Array, start: float, duration: float) -> float:
    """The work on the target's calendar at which a link is met."""
    done = link["from_finish"] * duration
    moment = _moment(heads[link["source_table"]], periods, index, start + done, done <= ROUNDING)
    lag = link["lag"] + link["share"] * duration
    if lag != 0:
        of_lag = heads[link["lag_table"]]
        work = _work(of_lag, periods, index, moment) + lag
        moment = _moment(of_lag, periods, index, work, lag < 0 and link["to_finish"] == 0)
    return _work(heads[link["target_table"]], periods, index, moment)


@inner_kernel
def _work(table: np.void, periods: Array, index: Array, moment: float) -> float:
    """`WorkingTime.work`."""
    weeks = _weeks_outside(moment, table["first_moment"], table["last_moment"], 7.0)
    moment = min(max(moment - 7 * weeks, table["first_moment"]), table["last_moment"])
    k = index[table["by_moment"] + int(moment - table["first_moment"])]
    while periods[k + 1, 0] <= moment:
        k += 1
    return periods[k, 2] + (min(moment, periods[k, 1]) - periods[k, 0]) / table["pace"] + weeks * table["weekly"]


@inner_kernel
def _moment(table: np.void, periods: Array, index: Array, work: float, late: bool) -> float:
    """`WorkingTime.moment`."""
    weeks = _weeks_outside(work, table["first_work"], table["last_work"], table["weekly"])
    work = min(max(work - weeks * table["weekly"], table["first_work"]), table["last_work"])
    k = index[table["by_work"] + int(work - table["first_work"])]
    while periods[k + 1, 2] < work + (ROUNDING if late else -ROUNDING):
        k += 1
    moment = periods[k, 0] + (work - periods[k, 2]) * table["pace"]
    return min(max(moment, periods[k, 0]), periods[k, 1]) + 7 * weeks


@inner_kernel
def _weeks_outside(value: float, low: float, high: float, week: float) -> float:
    if value > high:
        return np.ceil((value - high) / week)
    return -np.ceil((low - value) / week) if value < low else 0.0

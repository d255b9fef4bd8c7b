"""The series recursion of Hashemin, Fatemi Ghomi and Modarres (equation 1), as a policy.

    W_j(t, R) = max over s of the sum over durations u of P_j(s, u) W_(j+1)(t + u, R - s)

A level may depend on the time t already used, so with three or more activities this can beat every fixed plan. Parallel
chains each get their share of the resource at the start, by the parallel recursion.
"""

from dataclasses import dataclass

import numpy as np

from ...model.errors import MethodError, ProjectError, TooLargeError, brief, located
from ...model.progress import report
from ...model.values import FrozenDict, number
from ...timing.completion import Seed
from ..plan import Plan
from ..request import Request
from .instance import Instance, Part
from .parallel import Option, Sharing, described
from .trace import LevelsTrace, Table

_MOST_CELLS = 30_000_000


@dataclass(frozen=True)
class _Stage:
    """W and the level that attains it, by time used (rows) and resource left (columns), all in ticks."""

    times: np.ndarray
    resources: np.ndarray
    values: np.ndarray
    levels: np.ndarray


class SeriesPolicy:
    """Chooses each level when the activity is about to start. `budgets` gives each chain, by its ids, its resource."""

    def __init__(self, instance: Instance, stages: list[list[_Stage]], shares: list[int]) -> None:
        self._instance, self._stages, self._shares = instance, stages, shares
        self.budgets = FrozenDict({p.ids: instance.budget.ticks.amount(s) for p, s in zip(instance.parts, shares)})

    def level(self, activity: str, time_left: float, resource_left: float) -> float:
        """The resource to give `activity`, with so long to the due date and so much of its chain's budget left."""
        instance = self._instance
        for part, stages in zip(instance.parts, self._stages):
            if str(activity) in part.ids:
                stage = stages[position := part.ids.index(str(activity))]
                with located(place="The time and resource left"):
                    used = (instance.project.due_date or 0) - number(time_left, signed=True)
                    left = instance.budget.ticks.within(number(resource_left))
                if left < stage.resources[0]:
                    raise ProjectError(
                        f"{resource_left:g} of resource cannot fund the chain from {brief(activity)} on."
                    )
                level = _choose(stage, np.array(used / float(instance.clock.unit) - 1e-6), np.array(left))
                return instance.budget.ticks.amount(part.needs[position][level])
        raise ProjectError(f"The policy has no activity {brief(activity)}.")

    def simulate(self, size: int = 10_000, rng: Seed = None) -> np.ndarray:
        """Completion times of runs that follow the policy."""
        generator, ends = np.random.default_rng(rng), np.zeros(size, np.int64)
        for part, stages, share in zip(self._instance.parts, self._stages, self._shares):
            time, left = np.zeros(size, np.int64), np.full(size, share)
            for stage, needs, durations, chances in zip(stages, part.needs, part.durations, part.chances):
                levels = _choose(stage, time, left)
                time += durations[(generator.random((size, 1)) > chances.cumsum(axis=1)[levels, :-1]).sum(axis=1)]
                left -= np.array(needs)[levels]
            ends = np.maximum(ends, time)
        return self._instance.clock.amount(ends)

    def __repr__(self) -> str:
        return f"<SeriesPolicy with budgets {dict(self.budgets)}>"


def series_policy(request: Request) -> Plan:
    instance = Instance(request)
    for part in instance.parts:
        if any(position - 1 not in before for position, before in enumerate(part.network.predecessors) if position):
            raise MethodError(
                "The adaptive method needs activities in series, or parallel chains of them, but the paths through "
                f"{brief(', '.join(part.ids))} fork or join. Use the default method."
            )
    stages = [_recursion(instance, part) for part in instance.parts]
    options = [[Option(int(r), float(w)) for r, w in zip(s[0].resources, s[0].values[0])] for s in stages]
    sharing = Sharing(options, instance.budget.total)
    subnetworks = tuple(
        described(instance, part, found, series=_tables(instance, part, own))
        for part, found, own in zip(instance.parts, options, stages)
    )
    trace = LevelsTrace(subnetworks, sharing.tables(instance), tuple(part.ids for part in instance.parts))
    policy = SeriesPolicy(instance, stages, [option.used for option in next(sharing.optima())])
    cells = sum(stage.values.size for own in stages for stage in own)
    message = "The best policy: each level is chosen when its activity starts, knowing the time used."
    return request.answer(None, min(sharing.best, 1.0), message, gap=0.0, evaluations=cells, trace=trace, policy=policy)


def _recursion(instance: Instance, part: Part) -> list[_Stage]:
    """Backwards over the times that can be reached and the amounts that can be spent. All late times count as one."""
    late, times, cells = instance.due + 1, [np.zeros(1, np.int64)], 0
    for durations in part.durations:
        _check_size(len(times[-1]) * len(durations))
        times.append(np.unique(np.minimum(np.add.outer(times[-1], durations), late)))
    after = _Stage(times[-1], np.zeros(1, np.int64), (times[-1] < late)[:, None] * 1.0, np.empty(0))
    stages: list[_Stage] = []
    for j in reversed(range(len(part.needs))):
        report("Working back along the chain", 1 - j / len(part.needs))
        resources = np.unique(np.add.outer(after.resources, part.needs[j]))
        resources = resources[resources <= instance.admissible(part) - sum(needs[0] for needs in part.needs[:j])]
        _check_size(cells := cells + len(times[j]) * len(resources) * len(part.needs[j]))
        by_level = _by_level(part, j, times[j], resources, after, late)
        best = np.nanmax(by_level, axis=0)
        after = _Stage(times[j], resources, best, (by_level >= best * (1 - 1e-12)).argmax(axis=0))
        stages.insert(0, after)
    return stages


def _by_level(part: Part, j: int, times: np.ndarray, resources: np.ndarray, after: _Stage, late: int) -> np.ndarray:
    """The sum in equation 1, for each level; NaN where it would leave too little for the rest."""
    rows = np.searchsorted(after.times, np.minimum(np.add.outer(part.durations[j], times), late))
    values = np.empty((len(part.needs[j]), len(times), len(resources)))
    for level, need in enumerate(part.needs[j]):
        columns = np.searchsorted(after.resources, resources - need, side="right") - 1
        expected = sum(chance * after.values[row] for chance, row in zip(part.chances[j][level], rows) if chance)
        values[level] = np.where(columns >= 0, np.asarray(expected)[:, columns], np.nan)
    return values


def _tables(instance: Instance, part: Part, stages: list[_Stage]) -> tuple[Table, ...]:
    """The first activity's options, as in Example 1, and then W for each later one, as in Table 2."""
    amount, first, late = instance.budget.ticks.amount, stages[0], instance.due + 1
    tables = []
    if len(stages) > 1:
        options = _by_level(part, 0, first.times, first.resources, stages[1], late)[:, 0].T
        names, levels = ("resource left", "level"), amount(np.array(part.needs[0]))
        tables.append(Table.of(f"Activity {part.ids[0]}", names, amount(first.resources), levels, options))
    for name, stage in list(zip(part.ids, stages))[len(tables) :]:
        if (in_time := stage.times < late).any():
            rows, names = instance.clock.amount(stage.times[in_time]), ("time used", "resource left")
            tables.append(Table.of(f"Activity {name}", names, rows, amount(stage.resources), stage.values[in_time]))
    return tuple(tables)


def _choose(stage: _Stage, time: np.ndarray, left: np.ndarray) -> np.ndarray:
    """A time between those of the table counts as the next later one."""
    rows = np.minimum(np.searchsorted(stage.times, time), len(stage.times) - 1)
    return stage.levels[rows, np.searchsorted(stage.resources, left, side="right") - 1]


def _check_size(cells: int) -> None:
    if cells > _MOST_CELLS:
        raise TooLargeError(
            f"The adaptive method's tables would have over {_MOST_CELLS:,} cells. Round the durations and resource "
            "levels to fewer digits, or use the default method."
        )

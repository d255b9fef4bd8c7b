"""The series recursion of Hashemin, Fatemi Ghomi and Modarres (equation 1).

    W_j(t, R) = max over s of the sum over durations u of P_j(s, u) W_(j+1)(t + u, R - s)

A level may depend on the time t already used, so with three or more activities this can beat every fixed plan. Parallel
chains each get their share of the resource at the start, by the parallel recursion.
"""

import numpy as np

from ...model.errors import MethodError, TooLargeError, brief
from ...model.progress import report
from ..budget import check_papers_problem
from ..plan import Plan
from ..request import Request
from ..time_limit import on_time
from .instance import Instance, Part
from .parallel import Option, Sharing, described
from .policy import SeriesPolicy, ValueTable
from .trace import LevelsTrace, Table

_MOST_CELLS = 30_000_000


def series_policy(request: Request) -> Plan:
    check_papers_problem(request.project, request.method)
    instance = Instance(request)
    parts = instance.parts
    for part in parts:
        _check_chain(part)
    with on_time(request):
        chains = [_recursion(instance, part) for part in parts]
        options = [_options(stages[0]) for stages in chains]
        sharing = Sharing(options, instance.budget.total)
    subnetworks = [
        described(instance, part, own, series=_tables(instance, part, stages))
        for part, own, stages in zip(parts, options, chains)
    ]
    return request.answer(
        None,
        min(sharing.best, 1.0),
        "The best policy: each level is chosen when its activity starts, knowing the time used.",
        gap=0.0,
        evaluations=sum(stage.values.size for stages in chains for stage in stages),
        trace=LevelsTrace(tuple(subnetworks), sharing.tables(instance), tuple(part.ids for part in parts)),
        policy=SeriesPolicy(instance, chains, [option.used for option in next(sharing.optima())]),
    )


def _check_chain(part: Part) -> None:
    for position in range(1, len(part.ids)):
        if position - 1 not in part.network.predecessors[position]:
            raise MethodError(
                "The adaptive method needs activities in series, or parallel chains of them, but the paths through "
                f"{brief(', '.join(part.ids))} fork or join. Use the default method."
            )


def _recursion(instance: Instance, part: Part) -> list[ValueTable]:
    """Backwards over the times that can be reached and the amounts that can be spent. All late times count as one."""
    late = instance.due + 1
    times = _reachable(part, late)
    is_on_time = times[-1] < late
    after = ValueTable(times[-1], np.zeros(1, np.int64), is_on_time[:, None] * 1.0, np.empty(0))
    stages = []
    cells = 0
    for j in reversed(range(len(part.needs))):
        report("Working back along the chain", 1 - j / len(part.needs))
        spent_before = sum(needs[0] for needs in part.needs[:j])
        resources = np.unique(np.add.outer(after.resources, part.needs[j]))
        resources = resources[resources <= instance.admissible(part) - spent_before]
        cells += len(times[j]) * len(resources) * len(part.needs[j])
        _check_size(cells)
        by_level = _by_level(part, j, times[j], resources, after, late)
        best = np.nanmax(by_level, axis=0)
        cheapest_best = (by_level >= best * (1 - 1e-12)).argmax(axis=0)
        after = ValueTable(times[j], resources, best, cheapest_best)
        stages.append(after)
    return stages[::-1]


def _reachable(part: Part, late: int) -> list[np.ndarray]:
    """The times that may have been used before each activity, and after the last."""
    times = [np.zeros(1, np.int64)]
    for durations in part.durations:
        report("Finding the times that can be reached")
        _check_size(len(times[-1]) * len(durations))
        times.append(np.unique(np.minimum(np.add.outer(times[-1], durations), late)))
    return times


def _by_level(part: Part, j: int, times: np.ndarray, resources: np.ndarray, after: ValueTable, late: int) -> np.ndarray:
    """The sum in equation 1, for each level; NaN where it would leave too little for the rest."""
    rows = np.searchsorted(after.times, np.minimum(np.add.outer(part.durations[j], times), late))
    values = np.empty((len(part.needs[j]), len(times), len(resources)))
    for level, need in enumerate(part.needs[j]):
        expected = np.zeros((len(times), len(after.resources)))
        for chance, row in zip(part.chances[j][level], rows):
            if chance > 0:
                expected += chance * after.values[row]
        columns = np.searchsorted(after.resources, resources - need, side="right") - 1
        values[level] = np.where(columns >= 0, expected[:, columns], np.nan)
    return values


def _options(first: ValueTable) -> list[Option]:
    """What a chain achieves with each share of the resource."""
    return [Option(share, chance) for share, chance in zip(first.resources.tolist(), first.values[0].tolist())]


def _tables(instance: Instance, part: Part, stages: list[ValueTable]) -> tuple[Table, ...]:
    """The first activity's options, as in Example 1, and then W for each later one, as in Table 2."""
    amount = instance.budget.ticks.amount
    late = instance.due + 1
    tables = []
    for j, stage in enumerate(stages):
        title = f"Activity {part.ids[j]}"
        resources = amount(stage.resources)
        in_time = stage.times < late
        if j == 0 and len(stages) > 1:
            options = _by_level(part, 0, stage.times, stage.resources, stages[1], late)[:, 0].T
            levels = amount(np.array(part.needs[0]))
            tables.append(Table.of(title, ("resource left", "level"), resources, levels, options))
        elif in_time.any():
            times = instance.clock.amount(stage.times[in_time])
            tables.append(Table.of(title, ("time used", "resource left"), times, resources, stage.values[in_time]))
    return tuple(tables)


def _check_size(cells: int) -> None:
    if cells > _MOST_CELLS:
        raise TooLargeError(
            f"The adaptive method's tables would have over {_MOST_CELLS:,} cells. Round the durations and resource "
            "levels to fewer digits, or use the default method."
        )

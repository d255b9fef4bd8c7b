"""Algorithms 2 and 3 of Hashemin, Fatemi Ghomi and Modarres.

Algorithm 3 splits the network into independent subnetworks and shares the resource between them. Algorithm 2 solves
each: for every allocation to its conditioned activities, a recursion allocates to the free ones.

The paper's equations 13 and 14 keep one best continuation for each amount of resource. But the value is an average of
products, so the continuation that is best alone need not be best after the next factor. All those that no other beats
in every case are kept here.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.errors import TooLargeError
from ...model.progress import report
from ..budget import check_papers_problem
from ..plan import Plan
from ..request import Request
from ..time_limit import collected, on_time
from .conditioning import Conditioning, conditioned_ids
from .instance import MOST_TIES, Instance
from .parallel import Option, Sharing, best_found, described
from .trace import LevelsTrace

_MOST_CONTINUATIONS = 600
_SEARCH_SHARE = 0.9  # of the time; the rest is for sharing the resource


class _Continuation(NamedTuple):
    """Levels for the last free activities: the resource spent, the chance in each case, and the ways to get both."""

    spent: int
    chances: np.ndarray
    ways: list[tuple[int, ...]]


def decompose(request: Request) -> Plan:
    """Algorithm 3."""
    check_papers_problem(request.project, request.method)
    instance = Instance(request)
    parts = instance.parts
    with on_time(request):
        conditionings = [Conditioning(part, instance.due) for part in parts]
        for conditioning in conditionings:
            conditioning.check_size("decompose", instance.admissible(conditioning.part), each_allocation=False)

    options = []
    finished = True
    for conditioning in conditionings:
        plans = _algorithm_2(conditioning, instance.admissible(conditioning.part))
        found, complete = collected(request, plans, _SEARCH_SHARE, len(parts))
        options.append(found)
        finished &= complete
    sharing = Sharing(options, instance.budget.total)

    subnetworks = [
        described(instance, part, own, conditioned=conditioned_ids(part)) for part, own in zip(parts, options)
    ]
    paths = [path for conditioning in conditionings for path in conditioning.named_paths()]
    return best_found(
        instance,
        parts,
        sharing,
        "Optimal, by the paper's decomposition." if finished else "Stopped at the time limit.",
        converged=finished,
        gap=0.0 if finished else None,
        evaluations=sum(map(len, options)),
        trace=LevelsTrace(tuple(subnetworks), sharing.tables(instance), tuple(paths)),
    )


def _algorithm_2(conditioning: Conditioning, total: int) -> Iterator[Option]:
    """The plans of one subnetwork that may be best for some budget. The cheapest comes first."""
    needs = [conditioning.part.needs[activity] for activity in conditioning.free]
    for fixed, used in conditioning.allocations(total):
        cases = conditioning.given(fixed)
        continuations = [_Continuation(used, cases.weights, [()])]
        for k in reversed(range(len(needs))):
            reserve = sum(own[0] for own in needs[:k])
            continuations = _undominated(_extended(continuations, needs[k], cases.in_time[k], total - reserve))
        for continuation in continuations:
            for levels in continuation.ways:
                yield Option(continuation.spent, float(continuation.chances.sum()), conditioning.joined(fixed, levels))


def _extended(later: list[_Continuation], needs: list[int], in_time: np.ndarray, total: int) -> list[_Continuation]:
    """Equations 11 and 12: each level of one more free activity, in front of each continuation."""
    extended = []
    for level, need in enumerate(needs):
        for rest in later:
            if rest.spent + need <= total:
                ways = [(level, *way) for way in rest.ways]
                extended.append(_Continuation(rest.spent + need, in_time[level] * rest.chances, ways))
    return extended


def _undominated(continuations: list[_Continuation]) -> list[_Continuation]:
    """Drop those that another, using the same resource, beats in some case and matches in the rest."""
    kept: dict[int, list[_Continuation]] = defaultdict(list)
    for own in sorted(continuations, key=lambda own: (own.spent, -own.chances.sum())):
        report("Allocating within a subnetwork")
        rivals = kept[own.spent]
        better = next((rival for rival in rivals if (rival.chances >= own.chances).all()), None)
        if better is None:
            rivals.append(own)
        elif (better.chances == own.chances).all():
            better.ways.extend(own.ways[: MOST_TIES - len(better.ways)])
        if len(rivals) > _MOST_CONTINUATIONS:
            raise TooLargeError("The decompose method has too many continuations to keep; use the default method.")
    return [continuation for rivals in kept.values() for continuation in rivals]

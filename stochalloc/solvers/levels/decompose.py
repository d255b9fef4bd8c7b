"""Algorithms 2 and 3 of Hashemin, Fatemi Ghomi and Modarres.

Algorithm 3 splits the network into independent subnetworks and shares the resource between them. Algorithm 2 solves
each: for every allocation to its conditioned activities, a recursion allocates to the free ones.

The paper's equations 13 and 14 keep one best continuation for each amount of resource. But the value is an average of
products, so the continuation that is best alone need not be best after the next factor. All those that no other beats
in every case are kept here.
"""

from collections.abc import Iterator

import numpy as np

from ...model.errors import TooLargeError
from ...model.progress import report
from ..plan import Plan
from ..request import Request
from .conditioning import Conditioning, affordable, conditioned_ids
from .instance import MOST_TIES, Instance
from .parallel import Option, Sharing, best_found, described
from .trace import LevelsTrace

_MOST_CONTINUATIONS = 600

Continuation = tuple[int, np.ndarray, list[tuple[int, ...]]]  # resource, chance in each case, the levels that give both


def decompose(request: Request) -> Plan:
    instance = Instance(request)
    conditionings = [Conditioning(part, instance.due) for part in instance.parts]
    for conditioning in conditionings:
        conditioning.check_size("decompose", instance.admissible(conditioning.part), each_allocation=False)
    options = [list(_algorithm_2(request, c, instance.admissible(c.part))) for c in conditionings]
    finished, sharing = not request.out_of_time, Sharing(options, instance.budget.total)
    subnetworks = tuple(
        described(instance, c.part, found, conditioned=conditioned_ids(c.part))
        for c, found in zip(conditionings, options)
    )
    paths = tuple(tuple(c.part.ids[a] for a in path) for c in conditionings for path in c.paths)
    trace = LevelsTrace(subnetworks, sharing.tables(instance), paths)
    message = "Optimal, by the paper's decomposition." if finished else "Stopped at the time limit."
    fields = {"converged": finished, "gap": 0.0 if finished else None, "evaluations": sum(map(len, options))}
    return best_found(instance, instance.parts, sharing, message, trace=trace, **fields)


def _algorithm_2(request: Request, conditioning: Conditioning, total: int) -> Iterator[Option]:
    part, conditioned, free = conditioning.part, conditioning.conditioned, conditioning.free
    least = [part.needs[a][0] for a in free]
    for fixed, used in affordable([part.needs[a] for a in conditioned], total - sum(least)):  # equation 10
        weights, in_time = conditioning.given(fixed)
        continuations: list[Continuation] = [(used, weights, [()])]
        for k in reversed(range(len(free))):  # equations 11 and 12
            report("Allocating within a subnetwork")
            continuations = _undominated(
                [
                    (spent + need, in_time[k][level] * chances, [(level, *rest) for rest in ways])
                    for level, need in enumerate(part.needs[free[k]])
                    for spent, chances, ways in continuations
                    if spent + need + sum(least[:k]) <= total
                ]
            )
        for spent, chances, ways in continuations:
            for levels in ways:
                by_activity = dict(zip(conditioned + free, fixed + levels))
                yield Option(spent, float(chances.sum()), tuple(by_activity[a] for a in range(len(part.needs))))
        if request.out_of_time:
            return


def _undominated(continuations: list[Continuation]) -> list[Continuation]:
    """Drop those that another, using the same resource, beats in some case and matches in the rest."""
    kept: dict[int, list[Continuation]] = {}
    for spent, chances, ways in sorted(continuations, key=lambda c: (c[0], -c[1].sum())):
        rivals = kept.setdefault(spent, [])
        better = next((rival for rival in rivals if (rival[1] >= chances).all()), None)
        if better is None:
            rivals.append((spent, chances, ways))
        elif (better[1] == chances).all():
            better[2].extend(ways[: MOST_TIES - len(better[2])])
        if len(rivals) > _MOST_CONTINUATIONS:
            raise TooLargeError("The decompose method has too many continuations to keep; use the default method.")
    return [continuation for rivals in kept.values() for continuation in rivals]

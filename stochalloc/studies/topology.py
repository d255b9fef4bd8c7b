"""The six topological indicators of the RanGen2 generator (Vanhoucke and others).

With n activities on m levels, w_a of them on level a, n_l arcs that span l levels, A arcs in all, and D the sum of
w_a w_(a+1); PL is the longest chain that ends at an activity, and RL the latest level that it could be on:

    I1 = n                                      size
    I2 = (m - 1) / (n - 1)                      0 is parallel and 1 is serial
    I3 = sum |w_a - n/m| / (2 (m-1) (n/m - 1))  how uneven the levels are
    I4 = (n_1 - n + w_1) / (D - n + w_1)        short arcs
    I5 = (sum of n_l (m-l-1) / (m-2) over l = 2..m-1, plus n_1 - n + w_1) / (A - n + w_1)       1 if no arc is long
    I6 = sum (RL - PL) / ((m - 1) (n - m))      topological float

With a zero denominator I3 and I6 are 0, and the others 1. Arcs that other arcs imply are not counted.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from ..model.errors import ProjectError
from ..model.project import Project, checked
from ..model.values import FrozenDict


def indicators(project: Project) -> Mapping[str, float]:
    """The six topological indicators of a project's network, leaving out milestones.

    Returns
    -------
    mapping
        From "i1" to "i6": size, how serial it is, how uneven its levels are, short arcs, long arcs and float.

    References
    ----------
    The RanGen2 generator of Vanhoucke and others, as used in Afshar Nadjafi and Kolyaei, "A Multi Objective Fibonacci
    Search Based Algorithm for Resource Allocation in PERT Networks".

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.studies.indicators(sa.example("three_activities"))["i2"]
    0.5
    """
    network = checked(project).model.network
    real = [a for a in network.order if not project.activities[a].is_milestone]
    if not real:
        raise ProjectError("A network of milestones alone has no indicators.")
    return FrozenDict(measure(reduced([set(before) for before in network.among(real).predecessors])))


def reduced(predecessors: Sequence[set[int]]) -> list[set[int]]:
    """Without implied arcs. Activities are numbered in precedence order."""
    ancestors: list[int] = []
    kept = []
    for before in predecessors:
        implied = 0
        for other in before:
            implied |= ancestors[other]
        kept.append({other for other in before if not implied >> other & 1})
        ancestors.append(implied | sum(1 << other for other in before))
    return kept


def unevenness(widths: Sequence[int]) -> float:
    """I3, from the number of activities on each level."""
    average = sum(widths) / len(widths)
    return _ratio(sum(abs(width - average) for width in widths), 2 * (len(widths) - 1) * (average - 1), 0)


def measure(predecessors: Sequence[set[int]]) -> dict[str, float]:
    """The indicators of a network without implied arcs, whose activities are numbered in precedence order."""
    early: list[int] = []
    for before in predecessors:
        early.append(1 + max((early[other] for other in before), default=0))
    n = len(early)
    m = max(early)
    late = [m] * n
    for activity in reversed(range(n)):
        for other in predecessors[activity]:
            late[other] = min(late[other], late[activity] - 1)
    widths = np.bincount(early)[1:].tolist()
    spans = [early[activity] - early[other] for activity, before in enumerate(predecessors) for other in before]
    needed = n - widths[0]  # short arcs: one into each activity beyond the first level
    short = spans.count(1)
    long_weighted = sum((m - span - 1) / (m - 2) for span in spans if span > 1)
    return {
        "i1": n,
        "i2": _ratio(m - 1, n - 1, 1),
        "i3": unevenness(widths),
        "i4": _ratio(short - needed, sum(a * b for a, b in pairwise(widths)) - needed, 1),
        "i5": _ratio(long_weighted + short - needed, len(spans) - needed, 1),
        "i6": _ratio(sum(late) - sum(early), (m - 1) * (n - m), 0),
    }


def _ratio(top: float, bottom: float, otherwise: float) -> float:
    return top / bottom if bottom else float(otherwise)

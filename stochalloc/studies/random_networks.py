"""Random networks aimed at the six topological indicators of the RanGen2 generator (Vanhoucke and others).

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

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from ..model.activity import Activity
from ..model.errors import ProjectError, located
from ..model.progress import report
from ..model.project import Project
from ..model.values import FrozenDict, count, number
from ..timing.completion import Seed
from ..timing.engines import checked

_ATTEMPTS = 6
_CLOSE = 0.005


def indicators(project: Project) -> Mapping[str, float]:
    """The six topological indicators of a project's network, leaving out milestones.

    Parameters
    ----------
    project : Project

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
    return FrozenDict(_measure(_reduced([set(before) for before in network.among(real).predecessors])))


def random_project(
    size: int,
    *,
    i2: float = 0.5,
    i3: float | None = None,
    i4: float | None = None,
    i5: float | None = None,
    i6: float | None = None,
    rates: tuple[float, float] = (0.1, 2.0),
    rng: Seed = None,
) -> Project:
    """A continuous project whose network is as near as can be found to the given indicators.

    Parameters
    ----------
    size : int
        The number of activities, up to 500.
    i2, i3, i4, i5, i6 : float, optional
        Each from 0 to 1, as in `indicators`.
    rates : (float, float)
        Work is exponential, with a rate drawn evenly between these.
    rng : int, Generator or None
        The seed.

    Returns
    -------
    Project
        Not every combination exists, so its description reports the indicators achieved.

    References
    ----------
    The RanGen2 generator of Vanhoucke and others, as used in Afshar Nadjafi and Kolyaei, "A Multi Objective Fibonacci
    Search Based Algorithm for Resource Allocation in PERT Networks".

    Examples
    --------
    >>> import stochalloc as sa
    >>> achieved = sa.studies.indicators(sa.studies.random_project(9, i2=0.25, i3=0, i4=0.5, rng=1))
    >>> achieved["i2"], achieved["i3"], achieved["i4"]
    (0.25, 0.0, 0.5)
    """
    with located(place="The size"):
        size = count(size, 500)
    aims = {name: aim for name, aim in {"i2": i2, "i3": i3, "i4": i4, "i5": i5, "i6": i6}.items() if aim is not None}
    for name, aim in aims.items():
        with located(place=name):
            if number(aim) > 1:
                raise ProjectError("must be from 0 to 1.")
    with located(place="The rates"):
        low, high = sorted(number(rate, positive=True) for rate in rates)
    generator, depth, found = np.random.default_rng(rng), round(aims.pop("i2", 0.5) * (size - 1)) + 1, []
    for attempt in range(_ATTEMPTS):
        report("Generating a network", attempt / _ATTEMPTS)
        found.append(_arcs(_widths(size, depth, aims.pop("i3", i3), generator), aims, generator))
        if found[-1][0] <= _CLOSE:
            break
    predecessors = min(found, key=lambda pair: pair[0])[1]
    works = 1 / generator.uniform(low, high, size)
    activities = [
        Activity(a + 1, [p + 1 for p in sorted(before)], work=works[a]) for a, before in enumerate(predecessors)
    ]
    achieved = ", ".join(f"{name.upper()} = {value:.4g}" for name, value in _measure(predecessors).items())
    return Project(activities, name=f"Random network of {size}", description=f"Indicators achieved: {achieved}.")


def _widths(size: int, depth: int, aim: float | None, rng: np.random.Generator) -> list[int]:
    """Start level, and move one activity at a time from a narrow level to a wide one; keep the nearest on the way."""
    widths = [size // depth + (level < size % depth) for level in range(depth)]
    seen = [list(widths)]
    while len(spare := [level for level in range(depth) if widths[level] > 1]) > 1:
        giver, taker = sorted(rng.choice(spare, 2, replace=False), key=widths.__getitem__)
        widths[giver] -= 1
        widths[taker] += 1
        seen.append(list(widths))
    aim = rng.uniform(0, 0.5) if aim is None else aim
    return rng.permutation(min(seen, key=lambda w: abs(_unevenness(w) - aim))).tolist()


def _arcs(widths: list[int], aims: dict[str, float], rng: np.random.Generator) -> tuple[float, list[set[int]]]:
    """Simulated annealing on the arcs. Every activity keeps a predecessor on the level before, so levels stay put."""
    firsts = np.cumsum([0, *widths]).tolist()
    level = [k for k, width in enumerate(widths) for _ in range(width)]

    def parent(k: int) -> int:
        return int(rng.integers(firsts[k - 1], firsts[k]))

    def miss(arcs: list[set[int]]) -> float:
        achieved = _measure(arcs)
        return sum(abs(achieved[name] - aim) for name, aim in aims.items())

    arcs = [{parent(k)} if k else set() for k in level]
    best = now = miss(arcs), arcs
    steps = min(60 * len(level), 300_000 // len(level)) if len(widths) > 1 else 0
    for step in range(steps):
        if best[0] <= _CLOSE:
            break
        activity = int(rng.integers(widths[0], len(level)))
        k, trial = level[activity], list(now[1])
        trial[activity] = trial[activity] ^ {parent(k) if rng.random() < 0.6 else int(rng.integers(firsts[k]))}
        if not any(level[before] == k - 1 for before in trial[activity]):
            trial[activity].add(parent(k))
        trial = _reduced(trial)
        if (loss := miss(trial)) - now[0] <= -0.2 / len(level) * (1 - step / steps) * math.log(1 - rng.random()):
            now = loss, trial
            best = min(best, now, key=lambda pair: pair[0])
    return best


def _reduced(predecessors: Sequence[set[int]]) -> list[set[int]]:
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


def _unevenness(widths: Sequence[int]) -> float:
    average = sum(widths) / len(widths)
    return _ratio(sum(abs(width - average) for width in widths), 2 * (len(widths) - 1) * (average - 1), 0)


def _measure(predecessors: Sequence[set[int]]) -> dict[str, float]:
    early: list[int] = []
    for before in predecessors:
        early.append(1 + max((early[other] for other in before), default=0))
    n, m = len(early), max(early)
    late = [m] * n
    for activity in reversed(range(n)):
        for other in predecessors[activity]:
            late[other] = min(late[other], late[activity] - 1)
    widths = np.bincount(early)[1:].tolist()
    spans = [early[activity] - early[other] for activity, before in enumerate(predecessors) for other in before]
    needed, short = n - widths[0], spans.count(1)
    return {
        "i1": n,
        "i2": _ratio(m - 1, n - 1, 1),
        "i3": _unevenness(widths),
        "i4": _ratio(short - needed, sum(a * b for a, b in pairwise(widths)) - needed, 1),
        "i5": _ratio(
            sum((m - span - 1) / (m - 2) for span in spans if span > 1) + short - needed, len(spans) - needed, 1
        ),
        "i6": _ratio(sum(late) - sum(early), (m - 1) * (n - m), 0),
    }


def _ratio(top: float, bottom: float, otherwise: float) -> float:
    return top / bottom if bottom else float(otherwise)

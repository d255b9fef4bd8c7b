"""Random networks aimed at the topological indicators of the RanGen2 generator (Vanhoucke and others)."""

import math
from typing import NamedTuple

import numpy as np

from ..model.activity import Activity
from ..model.errors import ProjectError, located
from ..model.progress import report
from ..model.project import Project
from ..model.values import Seed, count, number, random_source
from .topology import measure, reduced, unevenness

_ATTEMPTS = 6
_CLOSE = 0.005


class _Wiring(NamedTuple):
    """Each activity's predecessors, and how far their indicators are from the aims in all."""

    predecessors: list[set[int]]
    miss: float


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
    generator = random_source(rng)
    depth = round(aims.get("i2", 0.5) * (size - 1)) + 1
    aims_of_arcs = {name: aim for name, aim in aims.items() if name not in ("i2", "i3")}
    found = []
    for attempt in range(_ATTEMPTS):
        report("Generating a network", attempt / _ATTEMPTS)
        widths = _widths(size, depth, i3, generator)
        found.append(_wired(widths, aims_of_arcs, generator))
        if found[-1].miss <= _CLOSE:
            break
    predecessors = min(found, key=lambda wiring: wiring.miss).predecessors
    works = 1 / generator.uniform(low, high, size)
    activities = [
        Activity(a + 1, [p + 1 for p in sorted(before)], work=works[a]) for a, before in enumerate(predecessors)
    ]
    achieved = ", ".join(f"{name.upper()} = {value:.4g}" for name, value in measure(predecessors).items())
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
    return rng.permutation(min(seen, key=lambda w: abs(unevenness(w) - aim))).tolist()


def _wired(widths: list[int], aims: dict[str, float], rng: np.random.Generator) -> _Wiring:
    """Simulated annealing on the arcs. Every activity keeps a predecessor on the level before, so levels stay put."""
    firsts = np.cumsum([0, *widths]).tolist()
    levels = [level for level, width in enumerate(widths) for _ in range(width)]
    size = len(levels)

    def parent(level: int) -> int:
        return int(rng.integers(firsts[level - 1], firsts[level]))

    def judged(predecessors: list[set[int]]) -> _Wiring:
        achieved = measure(predecessors)
        return _Wiring(predecessors, sum(abs(achieved[name] - aim) for name, aim in aims.items()))

    def with_one_arc_toggled(predecessors: list[set[int]]) -> list[set[int]]:
        activity = int(rng.integers(widths[0], size))
        level = levels[activity]
        other = parent(level) if rng.random() < 0.6 else int(rng.integers(firsts[level]))
        changed = list(predecessors)
        changed[activity] = predecessors[activity] ^ {other}
        if not any(levels[before] == level - 1 for before in changed[activity]):
            changed[activity].add(parent(level))
        return reduced(changed)

    now = judged([{parent(level)} if level else set() for level in levels])
    best = now
    steps = min(60 * size, 300_000 // size) if len(widths) > 1 else 0
    for step in range(steps):
        if best.miss <= _CLOSE:
            break
        trial = judged(with_one_arc_toggled(now.predecessors))
        temperature = 0.2 / size * (1 - step / steps)
        if trial.miss - now.miss <= -temperature * math.log(1 - rng.random()):
            now = trial
        if now.miss < best.miss:
            best = now
    return best

"""Random durations, and the longest paths through them.

Estimates use randomised quasi-Monte Carlo: one Sobol point set, shifted at random for each of 16 replicates. Each
replicate is unbiased, so their spread gives the standard error. The random numbers of an activity depend on the seed
alone and not on the allocation, so two allocations are compared on common random numbers.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from ...model.kinds import AlternativeModel
from ...model.laws import BetaShaped, Law
from ...model.network import Network
from ...model.progress import report
from ...model.project import Project
from ..compiled import flatten, kernel

Array = np.ndarray

REPLICATES = 16
_SOBOL_ACTIVITIES = 256  # the less important ones get plain random numbers
_CHUNK = 128  # samples whose finish times stay in the cache together


def draw(laws: Sequence[Law], uniforms: Array) -> Array:
    """Turn each row of uniforms into durations, in place."""
    rows = defaultdict(list)
    for row, law in enumerate(laws):
        if isinstance(law, BetaShaped):
            _look_up(uniforms[row], *law._table)
        else:
            rows[law].append(row)
    for law, group in rows.items():
        uniforms[group] = law._draw(uniforms[group])
    return uniforms


@kernel
def _look_up(uniforms: Array, chances: Array, durations: Array) -> None:
    """Interpolate in place. A guide to where each stretch of probability begins spares the binary search."""
    size, last = len(chances), len(chances) - 2
    guide, at = np.empty(size + 1, np.int64), 0
    for cell in range(size + 1):
        while at < last and chances[at + 1] <= cell / size:
            at += 1
        guide[cell] = at
    for sample, u in enumerate(uniforms):
        at = guide[int(u * size)]
        while at < last and chances[at + 1] <= u:
            at += 1
        share = (u - chances[at]) / max(chances[at + 1] - chances[at], 1e-300)
        uniforms[sample] = durations[at] + min(max(share, 0.0), 1.0) * (durations[at + 1] - durations[at])


def taken(project: Project, size: int, rng: np.random.Generator) -> Array:
    """Which arcs of an alternative network are run, in each of `size` samples."""
    branching, run = AlternativeModel.of(project).branching, np.zeros((len(project.ids), size), bool)
    reached = {branching.source: np.ones(size, bool)}
    for node, arcs in branching.leaving.items():
        picks = rng.choice(arcs, size, p=[branching.probabilities[arc] for arc in arcs]) if arcs else None
        for arc in arcs:
            run[arc] = reached[node] & (picks == arc)
            end = branching.arcs[arc][1]
            reached[end] = run[arc] | reached.get(end, False)
    return run


def replicates(project: Project, samples: int, seed: Sequence[int]) -> Iterator[Array]:
    """Blocks of uniforms with a row for each activity, and at least `samples` columns in all."""
    size = 1 << max(-(-samples // REPLICATES) - 1, 1).bit_length()
    leading = _by_importance(project)[:_SOBOL_ACTIVITIES]
    points, rng = _sobol(len(leading), size), np.random.default_rng(seed)
    for replicate in range(REPLICATES):
        report("Simulating", replicate / REPLICATES)
        shape = (len(project.ids), size)
        uniforms = np.empty(shape) if len(leading) == shape[0] else rng.random(shape)
        _shift(points, rng.integers(2**32, size=len(leading), dtype=np.uint32), leading, uniforms)
        yield uniforms


def independent(project: Project, x: Array, size: int, rng: np.random.Generator) -> Array:
    """Completion times from plain random numbers."""
    (laws, factors), paths = project.model.forms(x), Paths(project.model.network)
    block = max(4_000_000 // len(laws), _CHUNK)
    times = np.empty(size)
    for start in range(0, size, block):
        draws = draw(laws, rng.random((len(laws), min(block, size - start))))
        if project.kind == "alternative":
            draws *= taken(project, draws.shape[1], rng)
        times[start : start + block] = paths.longest(draws, factors)
    return times


class Paths:
    """Longest paths for many samples. Activity a takes factors[a] * draws[a, sample]."""

    def __init__(self, network: Network) -> None:
        self._links = np.array(network.order, np.uint32), *flatten(network.predecessors)

    def longest(self, draws: Array, factors: Array) -> Array:
        return _longest(*self._links, draws, factors)

    def critical_counts(self, draws: Array, factors: Array) -> Array:
        """In how many samples each activity lies on a longest path; tied paths all count."""
        return _critical_counts(*self._links, draws, factors)

    def excess(self, draws: Array, factors: Array, threshold: float, squared: bool = False) -> tuple[float, Array]:
        """The sum of max(0, T - threshold) or of its square, and its derivative by each factor (pathwise)."""
        return _excess(*self._links, draws, factors, threshold, squared)


def _by_importance(project: Project) -> Array:
    """Variable activities with little slack first, since the first Sobol coordinates are the most even."""
    network, x = project.model.network, project.model.vector(None)
    (laws, factors), means = project.model.forms(x), project.model.mean_durations(x)
    through = np.add(network.earliest_finish(means), network.remaining(means)) - means
    spread = np.sqrt([law.var() for law in laws]) * factors
    return np.argsort(-spread * (through / (through.max() or 1)) ** 4, kind="stable")


@lru_cache(maxsize=4)
def _sobol(dimensions: int, size: int) -> Array:
    from scipy.stats import qmc  # slow to import, and only a simulation needs it

    points = qmc.Sobol(dimensions, bits=32, rng=0).random(size)
    return np.ascontiguousarray((points.T * 2**32).astype(np.uint32))


@kernel
def _shift(points: Array, shifts: Array, rows: Array, uniforms: Array) -> None:
    for k in range(len(rows)):
        source, row, shift = points[k], uniforms[rows[k]], shifts[k]
        for i in range(len(row)):
            row[i] = ((source[i] ^ shift) + 0.5) * 2.0**-32


@kernel
def _finish(
    order: Array, before_at: Array, before: Array, draws: Array, factors: Array, start: int, finish: Array, end: Array
) -> None:
    """Finish times of the samples from `start` on, as many as `end` has room for."""
    end[:] = 0.0
    for a in order:
        row, drawn, factor = finish[a], draws[a, start:], factors[a]
        row[:] = 0.0
        for link in range(before_at[a], before_at[a + 1]):
            other = finish[before[link]]
            for i in range(len(end)):
                row[i] = other[i] if other[i] > row[i] else row[i]
        for i in range(len(end)):
            row[i] += factor * drawn[i]
            end[i] = row[i] if row[i] > end[i] else end[i]


@kernel
def _longest(order: Array, before_at: Array, before: Array, draws: Array, factors: Array) -> Array:
    finish, times = np.empty((len(order), _CHUNK)), np.empty(draws.shape[1])
    for start in range(0, len(times), _CHUNK):
        _finish(order, before_at, before, draws, factors, start, finish, times[start : start + _CHUNK])
    return times


@kernel
def _critical_counts(order: Array, before_at: Array, before: Array, draws: Array, factors: Array) -> Array:
    finish, latest = np.empty((len(order), _CHUNK)), np.empty((len(order), _CHUNK))
    times, counts = np.empty(draws.shape[1]), np.zeros(len(order))
    for start in range(0, len(times), _CHUNK):
        end = times[start : start + _CHUNK]
        _finish(order, before_at, before, draws, factors, start, finish, end)
        latest[:] = np.inf
        for a in order[::-1]:
            row, drawn = latest[a], draws[a, start:]
            for i in range(len(end)):
                row[i] = min(row[i], end[i])
                counts[a] += row[i] - finish[a, i] <= 1e-12 * end[i]
                row[i] -= factors[a] * drawn[i]
            for link in range(before_at[a], before_at[a + 1]):
                other = latest[before[link]]
                for i in range(len(end)):
                    other[i] = row[i] if row[i] < other[i] else other[i]
    return counts


@kernel
def _excess(
    order: Array, before_at: Array, before: Array, draws: Array, factors: Array, threshold: float, squared: bool
) -> tuple[float, Array]:
    finish, times = np.empty((len(order), _CHUNK)), np.empty(draws.shape[1])
    is_last = np.ones(len(order), np.bool_)
    for a in before:
        is_last[a] = False
    lasts, total, gradient = np.flatnonzero(is_last).astype(np.uint32), 0.0, np.zeros(len(order))
    for start in range(0, len(times), _CHUNK):
        end = times[start : start + _CHUNK]
        _finish(order, before_at, before, draws, factors, start, finish, end)
        for i in range(len(end)):
            if end[i] <= threshold:
                continue
            over = end[i] - threshold
            total += over * over if squared else over
            options, low, high = lasts, 0, len(lasts)
            while low < high:  # walk the critical path backwards
                a, latest = options[low], -1.0
                for k in range(low, high):
                    if finish[options[k], i] > latest:
                        a, latest = options[k], finish[options[k], i]
                gradient[a] += draws[a, start + i] * (2 * over if squared else 1.0)
                options, low, high = before, int(before_at[a]), int(before_at[a + 1])
    return total, gradient

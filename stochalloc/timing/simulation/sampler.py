"""The sampler: every random duration in the product is drawn here, a block of runs at a time.

    uniform bits -> copula -> quantiles of each law -> risks -> a `Block`, for the `Passes`

The random numbers of an activity depend on the seed and on its part in the project, and not on the allocation, its
name or its row. So allocations are compared on common random numbers, and reordering a table changes nothing.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...model.kinds import AlternativeModel, ContinuousModel, Model
from ...model.laws import Law
from ...model.progress import report
from ..compiled import aligned, remembered
from . import uniforms
from .calendars import CalendarPasses, passes_for, paths_for
from .copula import Copula
from .passes import Passes
from .paths import Paths
from .quantiles import Quantiles
from .register import Register, Strikes
from .uniforms import REPLICATES

Array = np.ndarray

JUDGING, TUNING = 0, 1  # streams; any other whole number gives one more that is independent of these
_BLOCK = 2**17  # durations that stay in the processor's cache together
_NARROWEST = 64  # runs in a block


class Block(NamedTuple):
    """Some runs of one replicate, with a column for each. Its arrays are overwritten by the next block."""

    replicate: int
    units: Array  # each activity's own duration over its mean
    strikes: Strikes  # what the risks do
    taken: Array | None = None  # in an alternative network, whether each activity is run

    @property
    def nbytes(self) -> int:
        return self.units.nbytes + self.strikes.sizes.nbytes


class Sampler:
    """Draws the durations of a project whose activities have these laws, up to a scale each.

    There are `REPLICATES` replicates of `runs` runs, and a block holds `width` of them. A project with capacities is
    run by its `policy`.
    """

    def __init__(self, model: Model, laws: Sequence[Law], samples: int, policy: Any = None) -> None:
        self.model = model
        self._policy = policy
        self.runs = uniforms.runs_each(samples)
        self.size = REPLICATES * self.runs
        fitting = max(_BLOCK // len(laws), _NARROWEST)
        self.widest = 2 ** (fitting.bit_length() - 1)
        self.width = min(self.runs, self.widest)
        self.register = Register(model)
        is_shared = isinstance(model, ContinuousModel) and laws is model.shapes
        self.quantiles = _quantiles_of_shapes(model) if is_shared else Quantiles(laws)
        self.copula = Copula(model.copula) if model.copula else None
        self._forks = _forks(model) if isinstance(model, AlternativeModel) else []
        self._shared = self.register.coordinates + len(self._forks)  # these get the first coordinates

    def passes(self, width: int | None = None, *, with_starts: bool = False) -> Passes | CalendarPasses:
        if self._policy:
            return self._policy.passes(width or self.width)
        self.model.refuse_levelling()
        return passes_for(self.model.precedence, width or self.width, with_starts)

    def paths(self, width: int | None = None) -> Paths | CalendarPasses:
        if self._policy:
            return self._policy.paths(width or self.width)
        self.model.refuse_levelling()
        return paths_for(self.model.precedence, width or self.width)

    def blocks(self, seed: int, stream: int = JUDGING) -> Iterator[Block]:
        """Quasi-random runs: the same at every call, since drawing them again is about as quick as reading them."""
        shared = np.arange(self._shared)
        coordinates = np.concatenate([_ranks(self.model) + self._shared, shared])
        return self._drawn(uniforms.blocks(coordinates, self.runs, self.width, [seed, stream]), self.size)

    def twin_bits(self, seed: int) -> Iterator[tuple[int, Array, Array]]:
        """For each block, its replicate and the uniform bits of two independent sets of runs."""
        coordinates = np.concatenate([_ranks(self.model) + self._shared, np.arange(self._shared)])
        both = np.concatenate([2 * coordinates, 2 * coordinates + 1])
        for index, bits in enumerate(uniforms.blocks(both, self.runs, self.width, [seed, JUDGING])):
            report("Simulating", index * self.width / self.size)
            first, second = np.split(bits, 2)
            if self.copula is not None:
                self.copula.correlate(first)
                self.copula.correlate(second)
            yield index * self.width // self.runs, first, second

    def independent_blocks(self, size: int, rng: np.random.Generator) -> Iterator[Block]:
        """At least `size` runs from plain random numbers."""
        shape = (len(self.model.ids) + self._shared, self.width)
        source = (rng.integers(2**32, size=shape, dtype=np.uint32) for _ in range(0, size, self.width))
        return self._drawn(source, size)

    def times(self, blocks: Iterable[Block], means: Array) -> Array:
        """The completion time of every run in these blocks."""
        paths = self.paths()
        times = [np.empty(0)]
        for block in blocks:
            times.append(paths.times(*block.strikes.durations(block.units, means)))
        return np.concatenate(times)

    def _drawn(self, source: Iterable[Array], size: int) -> Iterator[Block]:
        """The bits have a row for each activity, then those of the risks, and then those of the forks."""
        units = aligned(len(self.model.ids), self.width)
        first_fork = len(units) + self.register.coordinates
        for index, bits in enumerate(source):
            report("Simulating", index * self.width / size)
            if self.copula is not None:
                self.copula.correlate(bits)
            self.quantiles.units(bits[: len(units)], out=units)
            taken = _taken(self._forks, bits[first_fork:]) if self._forks else None
            if taken is not None:
                units *= taken
            strikes = self.register.strikes(bits[len(units) : first_fork])
            yield Block(index * self.width // self.runs, units, strikes, taken)


def independent_times(model: Model, x: Array, size: int, rng: np.random.Generator, policy: Any = None) -> Array:
    """Completion times from plain random numbers."""
    sampler = Sampler(model, model.shapes_at(x), size * REPLICATES, policy)
    return sampler.times(sampler.independent_blocks(size, rng), model.mean_durations(x))[:size]


class _Fork(NamedTuple):
    """A node of an alternative network, at which one of the arcs happens."""

    entering: list[int]
    leaving: list[int]
    steps: Array  # the probability of each leaving arc or an earlier one, but for the last
    row: int  # of its uniform numbers


def _forks(model: AlternativeModel) -> list[_Fork]:
    """Each after those that lead to it."""
    branching = model.branching
    ranks = _ranks(model)
    leaving = {node: sorted(arcs, key=ranks.__getitem__) for node, arcs in branching.leaving.items() if arcs}
    rows = np.argsort(np.argsort([ranks[arcs[0]] for arcs in leaving.values()]))
    forks = []
    for arcs, row in zip(leaving.values(), rows):
        steps = np.cumsum([branching.probabilities[arc] for arc in arcs[:-1]])
        forks.append(_Fork(list(model.network.predecessors[arcs[0]]), arcs, steps, row))
    return forks


def _taken(forks: Sequence[_Fork], bits: Array) -> Array:
    """Which arcs are run, in each run."""
    taken = np.zeros((sum(len(fork.leaving) for fork in forks), bits.shape[1]), bool)
    for fork in forks:
        is_reached = taken[fork.entering].any(axis=0) if fork.entering else True
        picks = np.searchsorted(fork.steps, uniforms.to_chances(bits[fork.row]))
        for place, arc in enumerate(fork.leaving):
            taken[arc] = is_reached & (picks == place)
    return taken


@remembered
def _quantiles_of_shapes(model: ContinuousModel) -> Quantiles:
    """These do not depend on the allocation, so all the plans of a project share one set of tables."""
    return Quantiles(model.shapes)


@remembered
def _ranks(model: Model) -> Array:
    """Variable activities with little slack come first, since the first Sobol coordinates are the most even.

    Ties go by duration and by place in the schedule. All are shares of the project's length, so units do not matter.
    """
    laws, factors = model.forms(model.lowest)
    means = model.mean_durations(model.lowest)
    early = model.precedence.early_starts(means)
    length = (early + means).max() or 1.0
    slack = (model.precedence.late_starts(means, length) - early) / length
    spread = np.sqrt([law.var() for law in laws]) * factors
    importance = spread * (1 - slack) ** 4 / length
    keys = [-importance, -means / length, early / length, slack, model.mean_durations(model.highest) / length]
    order = np.lexsort(np.round(keys[::-1], 11))
    return np.argsort(order)

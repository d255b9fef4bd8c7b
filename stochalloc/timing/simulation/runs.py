"""Runs that are kept, so that a search can try many allocations on common random numbers.

Results have a row for each replicate and a column for each of its runs. The replicates are independent, and the runs
within one are not, so a standard error comes from the spread of the rows. An object serves one thread at a time.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from hashlib import blake2b
from threading import Lock
from weakref import WeakKeyDictionary

import numpy as np
from cachetools import LRUCache, cached

from ...model.caching import cached_property, forgettable
from ...model.kinds import LevelsModel, Model
from ...model.laws import Law
from ..compiled import aligned, remembered
from .sampler import JUDGING, TUNING, Block, Sampler
from .strata import weights_of
from .uniforms import REPLICATES

__all__ = ["JUDGING", "REPLICATES", "TUNING", "LevelRuns", "Runs", "share_runs"]

Array = np.ndarray

# What was drawn and worked out lately, by anyone in this process. The limits are in bytes.
_RECENT: LRUCache = LRUCache(48_000_000, getsizeof=lambda blocks: sum(block.nbytes for block in blocks))
_RECENT_TIMES: LRUCache = LRUCache(8_000_000, getsizeof=lambda times: times.nbytes)
_ORIGINALS: WeakKeyDictionary[Model, Model] = WeakKeyDictionary()


def share_runs(variant: Model, original: Model) -> None:
    """Let a model that differs only in the scale of some durations use the original's random numbers and tables."""
    _ORIGINALS[variant] = original


class Runs:
    """At least `samples` runs of a continuous project, as a function of its activities' mean durations.

    The means are those of `model.mean_durations`, before risks. Runs of different streams are independent, and those
    of `JUDGING` are the ones that `completion_time` uses. They take 8 bytes for each activity and run; with
    `keep=False` they take none, and are drawn again at each call. `laws` replace the shapes of the durations.

    `pooled` runs are kept in fewer, wider blocks. That is quicker, but of their gradients only the sum means anything.
    """

    def __init__(
        self,
        model: Model,
        samples: int,
        seed: int,
        stream: int = TUNING,
        *,
        keep: bool = True,
        pooled: bool = False,
        laws: Sequence[Law] | None = None,
    ) -> None:
        model = _ORIGINALS.get(model, model)
        self._sampler = Sampler(model, laws or model.shapes_at(model.lowest), samples)
        self._seed = seed
        self._stream = stream
        self.shape = (REPLICATES, self._sampler.runs)
        self.size = self._sampler.size
        self._width = min(self._sampler.widest, self.size) if keep and pooled else self._sampler.width
        self._paths = self._sampler.paths(self._width)
        self._identity = (object() if laws else _token(model), self.size, seed, stream)  # equal for the same runs
        self._kept: list[Block] = []
        if keep:
            self._kept = self._joined() if laws else self._recalled()

    def times(self, means: Array) -> Array:
        """The completion time of every run."""
        means = np.ascontiguousarray(means, float)
        times = [self._paths.times(*block.strikes.delayed(block.units, means)) for block in self._blocks()]
        return np.concatenate(times).reshape(self.shape)

    @forgettable
    @cached(_RECENT_TIMES, key=lambda self, means: (self._identity, blake2b(means.tobytes()).digest()), lock=Lock())
    def recalled_times(self, means: Array) -> Array:
        """`times`, not to be changed. The papers' searches try the same plans whatever the due date and the prices."""
        return self.times(means)

    def times_of_each(self, plans: Sequence[Array]) -> Array:
        """A row of completion times for each of several sets of means, from one drawing of the runs."""
        by_block = []
        for block in self._blocks():
            by_block.append([self._paths.times(*block.strikes.delayed(block.units, means)) for means in plans])
        return np.hstack(by_block)

    @cached_property
    def weights(self) -> Array:
        """What each run counts for in a probability."""
        return weights_of(self._sampler, self._seed, self._stream)

    def spelt_out(self) -> tuple[Array, Array]:
        """The factor on each activity's mean, and its delay, with a column for each run."""
        zeros = np.zeros(len(self._sampler.model.ids))
        units = []
        delays = []
        for block in self._blocks():
            draws, scales = block.strikes.delayed(block.units, zeros)
            units.append(block.units.copy())
            delays.append(draws * scales[:, None])
        return np.hstack(units), np.hstack(delays)

    def gradient(self, means: Array, weights: Array | float) -> Array:
        """The sum over the runs of weight * dT/d(means). `weights` is one number, or is shaped like the times."""
        return self.gradients(means, weights).sum(axis=0)

    def gradients(self, means: Array, weights: Array | float) -> Array:
        """That sum for each replicate."""
        means = np.ascontiguousarray(means, float)
        by_block = np.array(np.broadcast_to(weights, self.shape), float, order="C").reshape(-1, self._width)
        sums = np.zeros((REPLICATES, len(means)))
        for block, own in zip(self._blocks(), by_block):
            if own.any():
                self._forward(block, means)
                sums[block.replicate] += self._paths.gradient(own, block.units)
        return sums

    def times_with_gradients(self, means: Array, weigh: Callable[[Array], Array]) -> tuple[Array, Array]:
        """`times` and `gradients` from one forward pass, where `weigh` gives each run's weight from its own time."""
        means = np.ascontiguousarray(means, float)
        times = []
        sums = np.zeros((REPLICATES, len(means)))
        for block in self._blocks():
            times.append(self._forward(block, means))
            weights = np.ascontiguousarray(weigh(times[-1]), float)
            if weights.any():
                sums[block.replicate] += self._paths.gradient(weights, block.units)
        return np.concatenate(times).reshape(self.shape), sums

    def _forward(self, block: Block, means: Array) -> Array:
        return self._paths.forward(*block.strikes.delayed(block.units, means))

    def _blocks(self) -> Iterable[Block]:
        return self._kept or self._drawn()

    @forgettable
    @cached(_RECENT, key=lambda self: (self._identity, self._width), lock=Lock())
    def _recalled(self) -> list[Block]:
        """Each move of a slider, and each search that follows it, asks for the same runs again."""
        return self._joined()

    def _joined(self) -> list[Block]:
        """Copies of the drawn blocks, side by side where several fit in one."""
        drawn = self._drawn()
        joined = []
        for units in aligned(self.size // self._width, len(self._sampler.model.ids), self._width):
            parts = []
            for start in range(0, self._width, self._sampler.width):
                parts.append(next(drawn))
                units[:, start : start + self._sampler.width] = parts[-1].units
            sizes = np.hstack([part.strikes.sizes for part in parts])
            joined.append(Block(parts[0].replicate, units, parts[0].strikes._replace(sizes=sizes)))
        return joined

    def _drawn(self) -> Iterator[Block]:
        """Blocks whose units have the risks' factors in them."""
        for block in self._sampler.blocks(self._seed, self._stream):
            yield block._replace(units=block.strikes.stretched(block.units))


class LevelRuns:
    """At least `samples` runs of a project with levels. A choice gives the position of each activity's level.

    It takes 8 bytes for each run and level, and as much for each run and activity.
    """

    def __init__(self, model: LevelsModel, samples: int, seed: int, stream: int = TUNING) -> None:
        self._options: list[list[Array]] = [[] for _ in model.levels]  # by activity and level: (blocks, width)
        for level in range(max(map(len, model.levels))):
            laws = [own[min(level, len(own) - 1)].duration for own in model.levels]
            sampler = Sampler(model, laws, samples)
            drawn = _durations(sampler, laws, seed, stream)
            for activity, own in enumerate(model.levels):
                if level < len(own):
                    self._options[activity].append(drawn[:, activity].copy())
        self.shape = (REPLICATES, sampler.runs)
        self._paths = sampler.paths()
        self._current = drawn
        self._choice = np.array([len(own) - 1 for own in model.levels])

    def times(self, choice: Sequence[int] | Array) -> Array:
        """The completion time of every run."""
        self._choose(choice)
        ones = np.ones(len(self._choice))
        return np.concatenate([self._paths.times(block, ones) for block in self._current]).reshape(self.shape)

    def durations(self, activity: int, level: int) -> Array:
        """What one activity takes at one level, in every run."""
        return self._options[activity][level].reshape(self.shape)

    def _choose(self, choice: Sequence[int] | Array) -> None:
        for activity in np.flatnonzero(self._choice != choice).tolist():
            self._current[:, activity] = self._options[activity][choice[activity]]
        self._choice = np.array(choice)


@remembered
def _token(_: Model) -> object:
    """Stands for a model in a key, without keeping it alive."""
    return object()


def _durations(sampler: Sampler, laws: Sequence[Law], seed: int, stream: int) -> Array:
    """By block, activity and run."""
    means = np.array([law.mean() for law in laws])
    durations = np.empty((sampler.size // sampler.width, len(laws), sampler.width))
    for index, block in enumerate(sampler.blocks(seed, stream)):
        draws, scales = block.strikes.durations(block.units, means)
        durations[index] = draws * scales[:, None]
    return durations

"""Simulated runs as a table, for users and for objectives of their own."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...model.errors import ProjectError, TooLargeError, brief
from ...model.kinds import Model
from ...model.laws import Law
from ...model.values import name_of
from ..compiled import remembered
from .sampler import JUDGING, Block, Sampler

MOST_CELLS = 2**24  # runs times activities
_TIMES = ("duration", "start", "finish")


class RunTables:
    """At least `samples` runs, replicate after replicate, on the same random numbers for every allocation."""

    def __init__(self, model: Model, samples: int, seed: int, stream: int = JUDGING, policy: Any = None) -> None:
        size = len(model.ids)
        if samples * size > MOST_CELLS:
            raise TooLargeError(f"A table of runs may have at most {MOST_CELLS // size:,} for {size:,} activities.")
        self._model = model
        self._samples = samples
        self._policy = policy
        self._key = seed, stream
        self._laws: list[Law] = []

    def at(self, x: np.ndarray) -> pd.DataFrame:
        model = self._model
        if (laws := model.shapes_at(x)) != self._laws:
            self._draw(laws)
        _, units, strikes, taken = self._block
        draws, scales = strikes.durations(units, model.mean_durations(x))
        cells = np.empty((2 + len(_TIMES) * len(x), units.shape[1]))
        cells[0] = self._passes.forward(draws, scales)
        cells[1] = model.direct_cost(x) if taken is None else model.direct_costs(x) @ taken
        times = draws * scales[:, None], self._passes.starts, self._passes.finishes
        for rows, own in zip(np.split(cells[2:], len(_TIMES)), times):
            rows[:] = own if taken is None else np.where(taken, own, np.nan)
        return pd.DataFrame(cells.T, pd.RangeIndex(units.shape[1], name="run"), _columns(model), copy=False)

    def _draw(self, laws: list[Law]) -> None:
        """All the runs, as one block."""
        sampler = Sampler(self._model, laws, self._samples, self._policy)
        blocks = [block._replace(units=block.units.copy()) for block in sampler.blocks(*self._key)]
        strikes = blocks[0].strikes._replace(sizes=np.hstack([block.strikes.sizes for block in blocks]))
        taken = [block.taken for block in blocks if block.taken is not None]
        units = np.hstack([block.units for block in blocks])
        self._block = Block(0, units, strikes, np.hstack(taken) if taken else None)
        self._passes = sampler.passes(sampler.size, with_starts=True)
        self._laws = laws


def value_on(function: Callable[..., float], runs: pd.DataFrame) -> float:
    value = function(runs)
    if not isinstance(value, Real) or not np.isfinite(float(value)):
        raise ProjectError(f"The objective {name_of(function)} must return one finite number, not {brief(value)}.")
    return float(value)


@remembered
def _columns(model: Model) -> pd.MultiIndex:
    """Its codes are in order, which makes picking a column many times quicker."""
    size = len(model.ids)
    groups = [0, 1, *np.repeat(2 + np.arange(len(_TIMES)), size)]
    activities = [0, 0, *np.tile(1 + np.arange(size), len(_TIMES))]
    return pd.MultiIndex([["completion_time", "direct_cost", *_TIMES], ["", *model.ids]], [groups, activities])

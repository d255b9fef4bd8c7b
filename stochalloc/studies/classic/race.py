"""Which path turns out longest. Classic PERT assumes that it is always the same one; that it is not is merge bias."""

from collections.abc import Sequence

import numpy as np

from ...model.kinds import Model
from ...model.values import meets
from ...timing.simulation import errors
from ...timing.simulation.calendars import CalendarPasses
from ...timing.simulation.passes import TIE
from ...timing.simulation.sampler import Sampler
from ...timing.simulation.uniforms import REPLICATES
from .paths import Path, Paths


def chances_of_being_longest(
    model: Model, x: np.ndarray, paths: Paths, listed: Sequence[Path], samples: int, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """For each path, the share of simulated runs in which none is longer, and its standard error."""
    sampler = Sampler(model, model.shapes_at(x), samples)
    means = model.mean_durations(x)
    if model.has_calendars:
        shares = _shares_driving(sampler, means, listed, seed)
        return shares.mean(axis=0), errors.of_chance(shares, sampler.size)
    longest = sampler.paths()
    rows = sorted({activity for path in listed for activity in path})
    ends = []
    kept = []
    for block in sampler.blocks(seed):
        draws, scales = block.strikes.durations(block.units, means)
        ends.append(longest.times(draws, scales))
        kept.append(draws[rows] * scales[rows, None])
    durations = dict(zip(rows, np.hstack(kept)))
    wins = np.array([meets(np.concatenate(ends), paths.length_of(path, durations)) for path in listed])
    shares = wins.reshape(len(listed), REPLICATES, -1).mean(axis=2).T
    return shares.mean(axis=0), errors.of_chance(shares, sampler.size)


def _shares_driving(sampler: Sampler, means: np.ndarray, listed: Sequence[Path], seed: int) -> np.ndarray:
    """On several calendars a path has no one length. It is longest when all of it drives the end."""
    passes = sampler.passes()
    assert isinstance(passes, CalendarPasses)
    counts = np.zeros((REPLICATES, len(listed)))
    for block in sampler.blocks(seed):
        passes.forward(*block.strikes.durations(block.units, means))
        is_critical = passes.critical_runs(TIE)
        counts[block.replicate] += [is_critical[list(path)].all(axis=0).sum() for path in listed]
    return counts / sampler.runs

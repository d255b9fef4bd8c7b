"""Single runs of a project, to be looked at: when each activity happened, what was critical, and the chain's walk."""

from typing import NamedTuple

import numpy as np

from ..model.errors import MethodError
from ..model.kinds import AlternativeModel
from ..timing.completion import CompletionTime
from ..timing.simulation.sampler import Sampler

_SAMPLES = 1024  # which fixes the width of a block, so that drawing more runs leaves the earlier ones as they were


class Draws(NamedTuple):
    """The completion time of each run, and the activities of the last one."""

    times: np.ndarray
    starts: np.ndarray
    durations: np.ndarray
    is_critical: np.ndarray


def draw_runs(time: CompletionTime, count: int, seed: int) -> Draws:
    """`count` independent runs, at least one, under the allocation of `time`."""
    model = time.project.model
    if isinstance(model, AlternativeModel):
        raise MethodError("An alternative network runs only one of its paths; use Run.")
    sampler = Sampler(model, model.forms(time.x)[0], _SAMPLES)
    passes = sampler.passes()
    means = model.mean_durations(time.x)
    times = []
    for block in sampler.independent_blocks(count, np.random.default_rng(seed)):
        draws, scales = block.strikes.durations(block.units, means)
        times.append(passes.forward(draws, scales))
    durations = draws[:, (count - 1) % sampler.width] * scales
    starts = model.precedence.early_starts(durations)
    length = (starts + durations).max()
    slack = model.precedence.late_starts(durations, length) - starts
    return Draws(np.concatenate(times)[:count], starts, durations, slack <= 1e-9 * length)


def walk(time: CompletionTime, run: Draws, seed: int) -> list[int]:
    """The states of the chain through which the last run passed.

    Given their sum, the ends of an Erlang activity's phases lie uniformly at random within it.
    """
    chain = time.chain
    assert chain is not None
    generator = np.random.default_rng([seed, len(run.times)])
    shapes, _ = time.project.model.forms(time.x)
    ends = []
    for start, duration, shape in zip(run.starts, run.durations, shapes):
        inner = np.sort(generator.random(getattr(shape, "phases", 1) - 1))
        ends.append((start + duration * np.append(inner, 1)).tolist())
    states = [0]
    while moves := chain.moves(states[-1]):
        target, activity, _ = min(moves, key=lambda move: ends[move[1]][0])
        ends[activity].pop(0)
        states.append(target)
    return states

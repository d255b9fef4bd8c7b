"""Single runs of a project, to be looked at: when each activity happened, what was critical, and the chain's walk."""

from typing import NamedTuple

import numpy as np

from ..model.errors import MethodError
from ..model.values import TOLERANCE
from ..timing.completion import CompletionTime
from ..timing.markov.states import MarkovChain
from ..timing.simulation.sampler import Sampler
from .states import StateGraph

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
    if model.has_branches:
        raise MethodError("An alternative network runs only one of its paths; use Run.")
    sampler = Sampler(model, model.shapes_at(time.x), _SAMPLES, time.policy)
    paths = sampler.paths()
    means = model.mean_durations(time.x)
    times = []
    for block in sampler.independent_blocks(count, np.random.default_rng(seed)):
        draws, scales = block.strikes.durations(block.units, means)
        times.append(paths.times(draws, scales))
    durations = draws[:, (count - 1) % sampler.width] * scales
    if time.policy:
        passes = sampler.passes(1)
        passes.forward(durations[:, None], np.ones(len(durations)))
        starts = passes.starts[:, 0]
        spans = passes.finishes[:, 0] - starts if model.has_calendars else durations
        return Draws(np.concatenate(times)[:count], starts, spans, passes.critical_counts(TOLERANCE) > 0)
    precedence, spans = model.precedence.straightened(durations)
    is_critical = precedence.slack(spans) <= TOLERANCE * precedence.length(spans)
    return Draws(np.concatenate(times)[:count], precedence.early_starts(spans), spans, is_critical)


def walk(time: CompletionTime, chain: MarkovChain | StateGraph, run: Draws, seed: int) -> list[int]:
    """The states through which the last run passed, for as long as a simulated graph has them.

    Given their sum, the ends of an Erlang activity's phases lie uniformly at random within it.
    """
    generator = np.random.default_rng([seed, len(run.times)])
    model = time.project.model
    shapes = model.shapes_at(time.x)
    events = []
    for activity in model.network.order:
        phases = getattr(shapes[activity], "phases", 1) if isinstance(chain, MarkovChain) else 1
        shares = np.append(np.sort(generator.random(phases - 1)), 1)
        if not model.activities[activity].is_milestone:
            events += [(end, activity) for end in run.starts[activity] + run.durations[activity] * shares]
    states = [0]
    for _, activity in sorted(events, key=lambda event: event[0]):
        targets = [target for target, ending, _ in chain.moves(states[-1]) if ending == activity]
        if not targets:
            break
        states.append(targets[0])
    return states

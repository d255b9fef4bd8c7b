"""The best priority list that a seeded search finds, where the optimal policy is out of reach.

From the best rule, it moves one activity at a time to another place on the list, and keeps the move unless the mean
completion time rises. All lists are tried on the same few runs. The result replaces the rule only if it is also better
on other runs. How long it searches depends on the project's size, and never on the clock.
"""

import numpy as np

from ...model.kinds import Model
from ...model.progress import report
from ...model.resources import RULES
from ..simulation.sampler import TUNING, Sampler
from .passes import ListPasses
from .rules import priority_list

_RUNS = 256
_CHECKING = 4  # the stream of the other runs
_CHECKED = 2048
_WORK = 25_000  # moves times activities
_MOST_MOVES = 800


def best_list(model: Model, x: np.ndarray, seed: int) -> list[int]:
    assert model.shared is not None
    tuning = _Runs(model, x, _RUNS, seed, TUNING)
    planned = model.planned_durations(x)
    by_rule = min((priority_list(model, planned, rule) for rule in RULES), key=tuning.mean)
    best = by_rule
    least = tuning.mean(best)
    movable = [a for a in np.flatnonzero(model.shared.holds).tolist() if model.activities[a].started is None]
    begun = sum(activity.started is not None for activity in model.activities)
    moves = min(_WORK // len(best), _MOST_MOVES, 8 * len(movable) ** 2)
    rng = np.random.default_rng([seed, 5])
    for move in range(moves):
        report("Searching for the best priority list", move / moves)
        moved = movable[rng.integers(len(movable))]
        other = [activity for activity in best if activity != moved]
        place = best.index(moved) + rng.normal(0, max(len(best) / 6, 2))
        other.insert(int(np.clip(round(place), begun, len(other))), moved)
        if other != best and (mean := tuning.mean(other)) <= least:
            best, least = other, mean
    return min(by_rule, best, key=_Runs(model, x, _CHECKED, seed, _CHECKING).mean)


class _Runs:
    def __init__(self, model: Model, x: np.ndarray, samples: int, seed: int, stream: int) -> None:
        self._model = model
        means = model.mean_durations(x)
        blocks = Sampler(model, model.shapes_at(x), samples).blocks(seed, stream)
        drawn = (block.strikes.durations(block.units, means) for block in blocks)
        self._durations = np.hstack([draws * scales[:, None] for draws, scales in drawn])

    def mean(self, order: list[int]) -> float:
        return float(ListPasses(self._model, order).forward(self._durations, np.ones(len(order))).mean())

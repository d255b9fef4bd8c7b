"""Priority rules. Each ranks the activities once, from their planned durations and with no regard to capacities."""

import numpy as np

from ...model.kinds import Model
from ...model.network import Network


def priority_list(model: Model, durations: np.ndarray, rule: str) -> list[int]:
    """Who goes first. Ties go to the earlier row, and work that is under way goes before all else."""
    has_not_begun = [activity.started is None for activity in model.activities]
    keys = _keys(model, durations, rule)
    without_noise = np.round(keys / (np.abs(keys).max() or 1), 10)
    return np.lexsort((without_noise, has_not_begun)).tolist()


def _keys(model: Model, durations: np.ndarray, rule: str) -> np.ndarray:
    """The least goes first."""
    if rule == "mts":
        return -_successor_counts(model.network)
    late_starts = model.precedence.late_starts(durations, model.precedence.length(durations))
    return {
        "lft": late_starts + durations,
        "lst": late_starts,
        "spt": durations,
        "lpt": -durations,
        "slack": late_starts - model.precedence.early_starts(durations) + durations.max(),
    }[rule]


def _successor_counts(network: Network) -> np.ndarray:
    """Direct or not. A set of activities is a whole number with one bit for each."""
    after = [0] * len(network)
    for activity in reversed(network.order):
        for successor in network.successors[activity]:
            after[activity] |= after[successor] | 1 << successor
    return np.array([own.bit_count() for own in after], float)

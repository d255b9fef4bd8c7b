"""Where a project stands at its status date."""

from typing import NamedTuple

import numpy as np

# What becomes of work that is out of sequence, or overdue. The two that are retained are Primavera's.
OVERRIDE = "override"  # what has begun no longer waits for its predecessors
RETAINED = "retained"  # its remainder waits, and so does whatever follows finished work
RETAINED_FROM_ACTUALS = "retained-from-actuals"  # likewise, but start-to-start lags run from actual starts
AS_FILED = "as-filed"  # until a status date is given, overdue work stays in the past, where its tool left it
LOGICS = (OVERRIDE, RETAINED, RETAINED_FROM_ACTUALS, AS_FILED)


class Status(NamedTuple):
    """Each array has a value for every activity. A start or a finish is NaN if it has not happened by `time`."""

    time: float
    starts: np.ndarray
    finishes: np.ndarray
    shares_done: np.ndarray
    costs: np.ndarray  # so far; NaN where none was given
    planned_shares: np.ndarray  # what the classic tables count of each duration that is left
    is_held: bool  # whether nothing more starts before `time`
    notes: tuple[str, ...]

    def so_far_at(self, time: float) -> tuple[np.ndarray, np.ndarray]:
        """The shares done and the costs at an earlier time, if each activity has gone at an even pace."""
        ends = np.where(np.isnan(self.finishes), self.time, self.finishes)
        parts = parts_by(time, self.starts, ends)
        return parts * self.shares_done, parts * self.costs


def parts_by(time: float, starts: np.ndarray, finishes: np.ndarray) -> np.ndarray:
    """How much of each span has passed. One of no length passes all at once."""
    spans = finishes - starts
    return np.where(spans > 0, np.clip((time - starts) / np.where(spans > 0, spans, 1), 0, 1), time >= starts)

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

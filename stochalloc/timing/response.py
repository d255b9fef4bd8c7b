"""What a solver of continuous projects asks of an engine: how the completion time responds to the mean durations.

    mean        E[T]                     convex in the mean durations, since T is a maximum of sums
    tardiness   E[max(0, T - d)]         likewise
    score       -ndtri(P(T <= d))        how many standard deviations late the project would be, if T were normal
    variance    Var[T]

The score stands in for the chance of being on time. It orders plans in the same way, but is nearly a straight line
where the chance itself is flat at 0 or 1, so that a search always has a slope to follow.
"""

from typing import NamedTuple, Protocol

import numpy as np


class Measure(NamedTuple):
    """A value and its gradient by the mean durations. `error` bounds an exact engine's own error in the value."""

    value: float
    gradient: np.ndarray
    error: float = 0.0


class Outcome(Protocol):
    """The completion time at some mean durations."""

    def mean(self) -> Measure: ...

    def tardiness(self, due_date: float, tolerance: float) -> Measure: ...

    def score(self, due_date: float) -> Measure: ...

    def variance(self) -> Measure: ...


class Response(Protocol):
    exact: bool

    def at(self, means: np.ndarray) -> Outcome: ...

    def excess(self, means: np.ndarray, threshold: float) -> float:
        """E[max(0, T - threshold)] without the work of a gradient. At threshold zero it is the mean."""

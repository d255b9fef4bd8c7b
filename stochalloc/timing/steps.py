"""A completion time that takes only a few values."""

import numpy as np

from ..model.values import TOLERANCE, stretched
from .completion import CompletionTime
from .simulation.strata import ROUNDING


class StepTime(CompletionTime):
    """A subclass sets the increasing `_values` and their `_chances`. `pdf` gives the probability of each value."""

    _values: np.ndarray
    _chances: np.ndarray

    def mean(self) -> float:
        return self._moment(1)

    def var(self) -> float:
        return float((self._values - self.mean()) ** 2 @ self._chances)

    def _moment(self, order: int) -> float:
        return float(self._values**order @ self._chances)

    def _cdf(self, times: np.ndarray) -> np.ndarray:
        return step_cdf(self._values, self._chances, stretched(times))

    def _pdf(self, times: np.ndarray) -> np.ndarray:
        first = np.searchsorted(self._values, times * (1 - TOLERANCE))
        last = np.searchsorted(self._values, stretched(times), side="right")
        return np.array([self._chances[start:stop].sum() for start, stop in zip(first, last)])

    def _ppf(self, chances: np.ndarray) -> np.ndarray:
        return self._values[np.searchsorted(self._chances.cumsum()[:-1], chances * (1 - ROUNDING))]

    def _tardiness(self, due_date: float) -> float:
        late = self._values > stretched(due_date)
        return float((self._values[late] - due_date) @ self._chances[late])

    def reach(self) -> float:
        return float(self._ppf(np.array([0.9999]))[0])

    def outline(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if len(self._values) > 2 * len(times):
            return super().outline(times)
        corners = np.concatenate([[0], np.repeat(self._values, 2), [max(times[-1], self._values[-1])]])
        return corners, np.repeat(np.concatenate([[0], self._chances.cumsum()]), 2)


def step_cdf(values: np.ndarray, chances: np.ndarray, at: np.ndarray) -> np.ndarray:
    """P(X <= at) for increasing `values`."""
    steps = np.concatenate([[0], np.minimum(chances.cumsum()[:-1], 1), [1]])
    return steps[np.searchsorted(values, at, side="right")]

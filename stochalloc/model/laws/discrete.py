"""Durations that take one of a few values."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import limits
from ..caching import cached_property
from ..errors import FormulaError, located
from ..values import ROUNDING, number, rounded, written
from .base import Law


@dataclass(frozen=True, repr=False)
class Discrete(Law):
    """A few possible durations, as (duration, probability) pairs; a single pair is a constant."""

    _word = "discrete"
    outcomes: tuple[tuple[float, float], ...]

    def __post_init__(self) -> None:
        if not 0 < len(self.outcomes) <= limits.OUTCOMES:
            raise FormulaError(f"a discrete law needs from 1 to {limits.OUTCOMES:,} outcomes.")
        merged: dict[float, float] = {}
        for duration, probability in self.outcomes:
            with located(place="a duration"):
                duration = number(duration)
            with located(place=f"the probability of {duration:g}"):
                merged[duration] = merged.get(duration, 0.0) + number(probability)
        if abs((total := sum(merged.values())) - 1) > ROUNDING:
            raise FormulaError(f"the probabilities sum to {total:.6g}, not to 1.")
        kept = sorted(pair for pair in merged.items() if pair[1])
        object.__setattr__(self, "outcomes", tuple(kept) if len(kept) > 1 else ((kept[0][0], 1.0),))

    def __str__(self) -> str:
        if len(self.outcomes) == 1:
            return f"constant({written(self.outcomes[0][0])})"
        return f"discrete({', '.join(f'{written(t)}: {written(p)}' for t, p in self.outcomes)})"

    @cached_property
    def durations(self) -> np.ndarray:
        return np.array([duration for duration, _ in self.outcomes])

    @cached_property
    def probabilities(self) -> np.ndarray:
        """Scaled to sum to one, since those written may be rounded."""
        given = [probability for _, probability in self.outcomes]
        return np.array(given) / math.fsum(given)

    def mean(self) -> float:
        return float(self.durations @ self.probabilities)

    def var(self) -> float:
        return float((self.durations - self.mean()) ** 2 @ self.probabilities)

    def cdf(self, t: Any) -> Any:
        steps = np.concatenate([[0], self.probabilities.cumsum()[:-1], [1]])
        return steps[np.searchsorted(self.durations * (1 - 1e-13), t, side="right")]

    def ppf(self, q: Any) -> Any:
        return self.durations[np.searchsorted(self.probabilities.cumsum()[:-1], q)]

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        return np.maximum(t[:, None] - self.durations, 0) @ self.probabilities

    def scaled(self, factor: float) -> Law:
        return Discrete(tuple((rounded(factor * duration, 12), chance) for duration, chance in self.outcomes))

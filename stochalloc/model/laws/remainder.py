"""What is left of a duration, given that it has already lasted some time."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from ..caching import cached_property
from ..values import meets
from .base import Law
from .bounded import Uniform
from .discrete import Discrete
from .erlang import Erlang

_HOPELESS = 1e-9  # a chance of lasting so long, below which the law is taken not to allow it
_ALMOST_ONE = 1 - 2.0**-53


def remainder(law: Law, spent: float) -> Law | None:
    """None if the law allows nothing to be left."""
    if isinstance(law, Erlang) and law.phases == 1:
        return Erlang(law.mean())  # which has no memory
    if isinstance(law, Discrete):
        longer = ~meets(law.durations, spent)
        chances = law.probabilities[longer] / (law.probabilities[longer].sum() or 1)
        return Discrete(tuple(zip(law.durations[longer] - spent, chances))) if longer.any() else None
    if 1 - law.cdf(spent) < _HOPELESS:
        return None
    if isinstance(law, Uniform):
        return Uniform(max(law.low - spent, 0), law.high - spent)
    return Remainder(law, spent) if spent else law


@dataclass(frozen=True, repr=False)
class Remainder(Law):
    """`scale` times what is left of the `whole`. It has no written form, and is never saved."""

    whole: Law
    spent: float
    scale: float = 1.0

    def __str__(self) -> str:
        return f"what is left of {self.whole} after {self.spent:.4g}"

    def scaled(self, factor: float) -> Law:
        return replace(self, scale=factor * self.scale)

    def standard(self) -> Law:
        return replace(self, scale=1.0)

    def mean(self) -> float:
        return self._moments[0]

    def var(self) -> float:
        return self._moments[1]

    def cdf(self, t: Any) -> Any:
        return (self.whole.cdf(self.spent + np.maximum(t, 0) / self.scale) - self._over) / (1 - self._over)

    def ppf(self, q: Any) -> Any:
        q = np.asarray(q, float)
        chances = np.where(q < 1, np.minimum(self._over + q * (1 - self._over), _ALMOST_ONE), 1)
        return self.scale * np.maximum(self.whole.ppf(chances) - self.spent, 0)

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        further = np.maximum(t, 0) / self.scale
        before, *after = self.whole.shortfall(self.spent + np.append(0, further))
        return self.scale * (np.array(after) - before - self._over * further) / (1 - self._over)

    @cached_property
    def _over(self) -> float:
        """The chance, at the start, that it would be over by now."""
        return float(self.whole.cdf(self.spent))

    @cached_property
    def _moments(self) -> tuple[float, float]:
        """By Gauss's rule on the quantiles, in cells that narrow towards both tails."""
        half = np.concatenate([[0], np.geomspace(2.0**-40, 2.0**-6, 35), np.linspace(2.0**-5, 0.5, 31)])
        edges = np.append(half, 1 - half[-2::-1])
        nodes, weights = scipy.special.roots_sh_legendre(4)
        widths = np.diff(edges)[:, None]
        values = self.ppf(np.minimum(edges[:-1, None] + widths * nodes, _ALMOST_ONE))
        mean = float((values * widths * weights).sum())
        return mean, float(((values - mean) ** 2 * widths * weights).sum())

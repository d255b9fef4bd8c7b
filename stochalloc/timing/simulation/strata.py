"""Runs, weighed so that each combination of risks has its true probability.

A 20% risk puts P80 on a flat of the distribution. A count of runs gives 79.99% or 80.01% there, and so a percentile
at either end of the flat. With weights it gives 80%.
"""

from collections.abc import Iterator

import numpy as np

from ...model.caching import cached_property
from . import errors, uniforms
from .sampler import JUDGING, Sampler

Array = np.ndarray

ROUNDING = 1e-12  # relative, in a sum of probabilities
_MOST_RISKS = 8
_FEWEST = 2  # runs on each side of a split


def weights_of(sampler: Sampler, seed: int, stream: int = JUDGING) -> Array:
    """Of the sampler's runs, with a row for each replicate. The rows have the same total.

    Each risk in turn, from the one that delays most, splits those strata that have runs enough.
    """
    shape = (uniforms.REPLICATES, sampler.runs)
    strata = np.repeat(np.arange(shape[0]), shape[1])
    shares = np.full(shape[0], 1 / shape[0])
    for occurs, probability in _occurrences(sampler, seed, stream):
        halves = 2 * strata + occurs
        is_split = np.bincount(halves, minlength=2 * len(shares)).reshape(-1, 2).min(axis=1) >= _FEWEST
        halves = np.where(is_split[strata], halves, 2 * strata)
        parts = np.where(is_split[:, None], [1 - probability, probability], [1, 0])
        is_used = np.bincount(halves, minlength=parts.size) > 0
        shares = (shares[:, None] * parts).ravel()[is_used]
        strata = (is_used.cumsum() - 1)[halves]
    return (shares / np.bincount(strata))[strata].reshape(shape)


def _occurrences(sampler: Sampler, seed: int, stream: int) -> Iterator[tuple[Array, float]]:
    """For each of the greatest risks, the runs in which it occurs, and its probability."""
    register = sampler.register
    if not register.risks:
        return
    effects = register.effects(sampler.model.mean_durations(sampler.model.lowest))
    order = np.argsort(-effects, kind="stable")[:_MOST_RISKS]
    blocks = uniforms.blocks(2 * order, sampler.runs, sampler.runs, [seed, stream])
    for risk, bits in zip(order, np.hstack([block.copy() for block in blocks])):
        probability = register.risks[risk].probability
        yield uniforms.to_chances(bits) < probability, probability


class Weighed:
    """The distribution of completion times that have weights. Both have a row for each replicate."""

    def __init__(self, times: Array, weights: Array) -> None:
        self._times = times.reshape(weights.shape)
        self._weights = weights

    @cached_property
    def _steps(self) -> tuple[Array, Array]:
        order = self._times.argsort(axis=None)
        chances = self._weights.ravel()[order].cumsum(dtype=np.longdouble)
        return self._times.ravel()[order], (chances / chances[-1]).astype(float)

    def cdf(self, at: Array | float) -> Array:
        times, chances = self._steps
        return np.append(0, chances)[np.searchsorted(times, at, side="right")]

    def ppf(self, chance: Array | float) -> Array:
        times, chances = self._steps
        return times[np.searchsorted(chances[:-1], chance * (1 - ROUNDING))]

    def shares(self, at: float) -> Array:
        """The CDF in each replicate."""
        return (self._weights * (self._times <= at)).sum(axis=1) * len(self._weights)

    def safe_date(self, chance: float, margin: float) -> float:
        """The earliest time by which the CDF exceeds a chance by this many standard errors. A flat has no error."""
        if len(self._weights) == 1:
            return float(self.ppf(chance))
        times, chances = self._steps
        too_soon = int(np.searchsorted(chances[:-1], chance * (1 - ROUNDING))) - 1
        safe = too_soon + 1

        def is_safe(place: int) -> bool:
            shares = self.shares(times[place])
            return place == len(times) - 1 or shares.mean() - margin * errors.spread(shares) >= chance * (1 - ROUNDING)

        step = 1
        while not is_safe(safe):
            too_soon = safe
            safe = min(safe + step, len(times) - 1)
            step *= 2
        while safe - too_soon > 1:
            middle = (safe + too_soon) // 2
            too_soon, safe = (too_soon, middle) if is_safe(middle) else (middle, safe)
        return float(times[safe])

    def percentile_error(self, chance: float) -> float:
        """As `errors.of_percentile`, but not across a flat whose height is known."""
        if min(chance, 1 - chance) * self._times.size < 1:
            return np.inf
        value = float(self.ppf(chance))
        margin = errors.NORMAL * errors.of_chance(self.shares(value), self._times.size)
        earliest = float(self.ppf(max(chance - margin, 0)))
        return max(value - earliest, self.safe_date(chance, errors.NORMAL) - value) / errors.NORMAL

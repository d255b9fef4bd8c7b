"""Standard errors that can be trusted: 1.96 of them to each side hold the true value 95 times in 100.

The spread of the replicates shows only what the runs have seen. Each error here also allows for what is too rare
for them to have seen.
"""

import numpy as np
from scipy import special

from ...model.kinds import AlternativeModel
from .sampler import Sampler
from .uniforms import REPLICATES

Array = np.ndarray

NORMAL = special.ndtri(0.975)
_WIDENING = special.stdtrit(REPLICATES - 1, 0.975) / NORMAL  # Student's t, since the spread is itself an estimate
_UNSEEN = 3  # an event that no run of n shows may still have a probability of 3 / n


def spread(estimates: Array) -> Array:
    """The error of the average of these estimates, which have a row for each replicate."""
    return _WIDENING * estimates.std(axis=0, ddof=1) / np.sqrt(REPLICATES)


def of_chance(shares: Array, size: int) -> Array:
    """The error of a probability, from its estimate in each replicate of `size` runs in all."""
    return np.maximum(spread(shares), _UNSEEN / NORMAL / size)


def of_percentile(times: Array, chance: float) -> float:
    """The error of the CDF at the percentile, carried back to the axis of time (Woodruff's method)."""
    if min(chance, 1 - chance) * times.size < 1:
        return np.inf
    value = percentile(times, chance)
    margin = NORMAL * of_chance((times <= value).mean(axis=1), times.size)
    low, high = percentile(times, np.clip([chance - margin, chance + margin], 0, 1))
    return float(max(value - low, high - value) / NORMAL)


def percentile(times: Array, chances: Array | float) -> Array:
    """The earliest time by which this share of the runs has ended."""
    return np.quantile(times, chances, method="inverted_cdf")


def of_lateness(times: Array, due_date: float) -> float:
    """The error of the tardiness. Late runs that were not seen are taken to stand out as the longest ones do."""
    longest = np.partition(times, -REPLICATES, axis=None)[-REPLICATES:]
    overrun = np.ptp(longest) or times.std()
    seen = spread(np.maximum(times - due_date, 0).mean(axis=1))
    return float(max(seen, overrun * _UNSEEN / NORMAL / times.size))


def tails(sampler: Sampler, means: Array, length: float) -> tuple[Array, Array]:
    """For each activity and each risk, what the mean of T may owe to outcomes too rare for the runs to show.

    With a heavy tail, most sets of runs miss that part, and so agree with each other on a mean that is too low.
    """
    by_activity = means * sampler.quantiles.beyond(1 / sampler.size)
    if isinstance(sampler.model, AlternativeModel):
        chances = sampler.model.branching.chances_of_running()
        by_activity = chances * (by_activity + means * np.exp(-chances * sampler.size / _UNSEEN))
    by_risk = sampler.register.beyond(sampler.size) * np.where(sampler.register.is_factor, length, 1)
    return by_activity, by_risk


def together(parts: Array) -> float:
    """Missed tails all pull the same way, so a few add up. Among many, some are seen, and they partly cancel."""
    return float(min(parts.sum(), 2 * np.linalg.norm(parts)))

"""The response of simulated runs to the mean durations.

The share of runs that are late is a staircase, which has no slope. So each run's completion time is blurred by a
little normal noise, whose effect is known in closed form.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtri_exp

from ..compiled import kernel
from ..response import Measure
from .runs import Runs

Array = np.ndarray

_CLEAR = 8.5  # standard deviations past the due date, from which a run is late to the last digit


class Replicated(NamedTuple):
    """A measure in each replicate, with a row for each."""

    values: Array
    gradients: Array

    def pooled(self) -> Measure:
        return Measure(float(self.values.mean()), self.gradients.mean(axis=0))


class SampleResponse:
    """`blur` is the standard deviation of the noise, and must be above zero for a tardiness or a score."""

    exact = False

    def __init__(self, runs: Runs, blur: float = 0.0) -> None:
        self.runs = runs
        self.blur = blur

    def at(self, means: Array) -> "SampleOutcome":
        return SampleOutcome(self.runs, means, self.blur)

    def excess(self, means: Array, threshold: float) -> float:
        return float(np.maximum(self.runs.recalled_times(means) - threshold, 0).mean())


class SampleOutcome:
    """`seen` keeps each measure that was asked for, replicate by replicate."""

    def __init__(self, runs: Runs, means: Array, blur: float) -> None:
        self._runs = runs
        self._means = means
        self._blur = blur
        self.seen: dict[str, Replicated] = {}
        self.times: Array | None = None  # of every run, once a measure has been asked for

    def mean(self) -> Measure:
        times, gradients = self._weighted(np.ones_like)
        return self._keep("mean", times.mean(axis=1), gradients)

    def tardiness(self, due_date: float, tolerance: float) -> Measure:
        times, gradients = self._weighted(lambda times: _chances_late(times, due_date, self._blur))
        lateness = _lateness(times, due_date, self._blur)
        return self._keep("tardiness", lateness.mean(axis=1), gradients)

    def score(self, due_date: float) -> Measure:
        """Worked out in logarithms, on the less likely side, so that it holds when no run is near the due date."""
        times, by_chance = self._weighted(lambda times: np.exp(_log_density((times - due_date) / self._blur)))
        over = (times - due_date) / self._blur
        side = 1 if np.median(over) < 0 else -1
        log_chances = logsumexp(log_ndtr(side * over), axis=1) - np.log(over.shape[1])
        log_chance = logsumexp(log_chances) - np.log(len(over))
        score = side * ndtri_exp(log_chance)
        log_slope = _log_density(score)  # of the chance by the score
        if log_slope > -300:
            gradients = by_chance / np.exp(log_slope)
        else:
            weights = np.exp(_log_density(over) - log_slope)
            gradients = self._runs.gradients(self._means, weights) / over.shape[1]
        deviations = np.exp(log_chances - log_slope) - np.exp(log_chance - log_slope)
        return self._keep("score", score + side * deviations, gradients / self._blur)

    def variance(self) -> Measure:
        times = self._runs.times(self._means)
        gradient = self._runs.gradient(self._means, 2 * (times - times.mean())) / times.size
        return Measure(float(times.var()), gradient)

    def _weighted(self, weigh: Callable[[Array], Array]) -> tuple[Array, Array]:
        """The times, and for each replicate the average of weight * dT/d(means)."""
        times, sums = self._runs.times_with_gradients(self._means, weigh)
        self.times = times
        return times, sums / times.shape[1]

    def _keep(self, name: str, values: Array, gradients: Array) -> Measure:
        self.seen[name] = Replicated(values, gradients)
        return self.seen[name].pooled()


@kernel
def _chances_late(times: Array, due_date: float, blur: float) -> Array:
    chances = np.empty(len(times))
    for run in range(len(times)):
        chances[run] = _normal_cdf((times[run] - due_date) / blur)
    return chances


@kernel
def _lateness(times: Array, due_date: float, blur: float) -> Array:
    """E[max(0, time + noise - due date)], for each replicate and run."""
    lateness = np.empty(times.shape)
    for place in np.ndindex(times.shape):
        over = (times[place] - due_date) / blur
        density = 0.0 if over > _CLEAR else math.exp(-over * over / 2) / math.sqrt(2 * math.pi)
        lateness[place] = blur * (over * _normal_cdf(over) + density)
    return lateness


@kernel
def _normal_cdf(score: float) -> float:
    return 1.0 if score > _CLEAR else math.erfc(-score / math.sqrt(2)) / 2


def _log_density(score: Array) -> Array:
    """Of the standard normal law."""
    return -(score**2) / 2 - np.log(2 * np.pi) / 2

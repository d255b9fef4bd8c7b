"""Runs in which one activity's luck is swapped for that of a twin run, from which Sobol's indices follow.

For the total effect, its duration is drawn again, given all the others. For the first-order effect, it takes the twin's
duration, and the others follow as far as they are correlated with it. Without correlations the two are the same.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr, ndtri

from ...timing.simulation.sampler import Sampler
from ...timing.simulation.uniforms import to_bits, to_chances

Array = np.ndarray

_RIDGE = 1e-9  # which lets a correlation of one be inverted


class Swapper:
    def __init__(self, sampler: Sampler, means: Array) -> None:
        self._sampler = sampler
        self._means = means
        self._paths = sampler.paths()
        self._ones = np.ones(len(means))
        self._is_own_risk = np.array([len(targets) == 1 for targets in sampler.register.targets], bool)
        self._correlated = [] if sampler.copula is None else sampler.copula.rows.tolist()
        if sampler.copula is not None:
            self._matrix = sampler.copula.matrix()
            self._precision = np.linalg.inv(self._matrix + _RIDGE * np.eye(len(self._matrix)))

    def durations(self, bits: Array) -> Array:
        size = len(self._means)
        strikes = self._sampler.register.strikes(bits[size:])
        draws, scales = strikes.durations(self._sampler.quantiles.units(bits[:size]), self._means)
        return draws * scales[:, None]

    def times(self, durations: Array) -> Array:
        return self._paths.times(durations, self._ones)

    def swapped(self, bits: Array, twin: Array, slack: Array | None) -> Iterator[tuple[int, Array, Array]]:
        """Each activity that can matter, with the completion times for its first-order and for its total effect.

        With the `slack` of a plain network, one whose change fits in it in every run is passed over.
        """
        durations = self.durations(bits)
        is_own = np.append(np.ones(len(durations), bool), np.repeat(self._is_own_risk, 2))
        own_luck = np.where(is_own[:, None], twin, bits)  # a risk that strikes only it is a part of its duration
        others = self.durations(own_luck)
        changes = others - durations
        matters = changes != 0 if slack is None else (changes > slack) | ((changes != 0) & (slack == 0))
        for activity in sorted(set(np.flatnonzero(matters.any(axis=1)).tolist()) - set(self._correlated)):
            times = self._with(durations, activity, others[activity])
            yield activity, times, times
        if self._correlated:
            yield from self._swapped_together(durations, bits, own_luck)

    def _swapped_together(self, durations: Array, bits: Array, own_luck: Array) -> Iterator[tuple[int, Array, Array]]:
        rows = self._correlated
        scores, twin_scores = (ndtri(to_chances(own[rows])) for own in (bits, own_luck))
        again = own_luck.copy()
        again[rows] = to_bits(
            ndtr(scores + self._precision @ (twin_scores - scores) / np.diag(self._precision)[:, None])
        )
        given_others = self.durations(again)
        for k, activity in enumerate(rows):
            followed = bits.copy()
            followed[rows] = to_bits(ndtr(scores + np.outer(self._matrix[k], twin_scores[k] - scores[k])))
            for risk in np.flatnonzero([own == [activity] for own in self._sampler.register.targets]).tolist():
                place = slice(len(durations) + 2 * risk, len(durations) + 2 * risk + 2)
                followed[place] = own_luck[place]
            yield (
                activity,
                self.times(self.durations(followed)),
                self._with(durations, activity, given_others[activity]),
            )

    def _with(self, durations: Array, activity: int, other: Array) -> Array:
        drawn = durations[activity].copy()
        durations[activity] = other
        times = self.times(durations)
        durations[activity] = drawn
        return times

"""Making the uniform numbers of correlated activities depend on each other, as `model.correlations` explains."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse, special

from ...model.correlations import Block
from ..compiled import kernel
from . import tables

Array = np.ndarray

_REACH = 7  # standard deviations, beyond which 32 bits cannot tell a probability from 0 or 1
_STEPS = 512  # points of the normal CDF to a standard deviation
_CDF = special.ndtr(np.arange(-_REACH * _STEPS, _REACH * _STEPS + 2) / _STEPS) * 2**32


class Copula:
    """Works on all the correlated activities at once. They are listed cohort by cohort."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        cohorts = [cohort for block in blocks for cohort in block.cohorts]
        sizes = np.array([len(cohort) for cohort in cohorts])
        self.rows = np.concatenate(cohorts)
        self._cohort = np.repeat(np.arange(len(cohorts)), sizes)
        own = np.sqrt(np.maximum(1 - np.concatenate([block.within for block in blocks]), 0))
        self._own = own
        mixing = sparse.block_diag([sparse.coo_array(block.mixing) for block in blocks])
        # z = own e + (m - own * mean of e), and this matrix gives the bracket from the cohorts' totals of e
        self._shared = sparse.csr_array(mixing @ sparse.diags_array(sizes**-0.5) - sparse.diags_array(own / sizes))

    def matrix(self) -> Array:
        """The correlations of the normal scores of the `rows`."""
        mixing = np.diag(self._own[self._cohort]) + self._shared.toarray()[np.ix_(self._cohort, self._cohort)]
        return mixing @ mixing.T

    def correlate(self, bits: Array) -> None:
        """Change independent bits, with a row for each activity, in place."""
        scores = np.empty((len(self.rows), bits.shape[1]), np.float32)
        totals = np.zeros((len(self._own), bits.shape[1]))
        _score(self.rows, self._cohort, tables.normal_table(), bits, scores, totals)
        shared = self._shared @ totals
        _mix(self.rows, self._cohort, self._own, scores, shared, _CDF, bits)


@kernel
def _score(rows: Array, cohorts: Array, table: Array, bits: Array, scores: Array, totals: Array) -> None:
    """The independent normal scores e, and their total in each cohort."""
    cells = np.empty(bits.shape[1], np.uint32)
    places = np.empty(bits.shape[1], np.float32)
    room = np.empty(4 * bits.shape[1], np.float32)
    for member in range(len(rows)):
        tables.locate(bits[rows[member]], cells, places)
        tables.read(table, cells, places, room, scores[member])
        cohort = cohorts[member]
        for run in range(bits.shape[1]):
            totals[cohort, run] += scores[member, run]


@kernel
def _mix(rows: Array, cohorts: Array, own: Array, scores: Array, shared: Array, cdf: Array, bits: Array) -> None:
    """Form each correlated score, and turn it back into a uniform number by interpolating the normal CDF."""
    for member in range(len(rows)):
        row = rows[member]
        cohort = cohorts[member]
        for run in range(bits.shape[1]):
            score = own[cohort] * scores[member, run] + shared[cohort, run]
            place = (min(max(score, -_REACH), _REACH) + _REACH) * _STEPS
            below = int(place)
            chance = cdf[below] + (place - below) * (cdf[below + 1] - cdf[below])
            bits[row, run] = int(min(chance, 2.0**32 - 1))

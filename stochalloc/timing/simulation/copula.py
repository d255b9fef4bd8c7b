"""Making the uniform numbers of correlated activities depend on each other, as `model.correlations` explains."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse, special

from ...model.correlations import Block
from . import tables
from .uniforms import to_bits


class Copula:
    """Works on all the correlated activities at once. They are listed cohort by cohort."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        cohorts = [cohort for block in blocks for cohort in block.cohorts]
        sizes = np.array([len(cohort) for cohort in cohorts])
        self._rows = np.concatenate(cohorts)
        self._cohort = np.repeat(np.arange(len(cohorts)), sizes)
        own = np.sqrt(np.maximum(1 - np.concatenate([block.within for block in blocks]), 0))
        self._own = own[self._cohort, None]
        members = np.arange(len(self._rows))
        self._averaging = sparse.csr_array((1 / sizes[self._cohort], (self._cohort, members)))
        mixing = sparse.block_diag([sparse.coo_array(block.mixing) for block in blocks])
        # z = own e + (m - own * mean of e), and this matrix gives the bracket from the cohorts' means of e
        self._shared = sparse.csr_array(mixing @ sparse.diags_array(np.sqrt(sizes)) - sparse.diags_array(own))

    def correlate(self, bits: np.ndarray) -> None:
        """Change independent bits, with a row for each activity, in place."""
        scores = tables.normal_scores(bits[self._rows])
        shared = self._shared @ (self._averaging @ scores)
        scores *= self._own
        scores += shared[self._cohort]
        bits[self._rows] = to_bits(special.ndtr(scores, out=scores))

"""An activity's curves, cut into straight segments at a few amounts of resource."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....model.kinds.curves import Curves

Array = np.ndarray


class Breakpoints(NamedTuple):
    """Amounts of resource, in order of their activity and then of their size."""

    owners: Array
    amounts: Array

    @classmethod
    def of(cls, *allocations: Array) -> "Breakpoints":
        """From whole allocations, without repeats."""
        amounts = np.sort(allocations, axis=0).T
        is_new = np.diff(amounts, axis=1, prepend=-np.inf) > 1e-12 * amounts[:, -1:]
        return cls(np.nonzero(is_new)[0], amounts[is_new])

    def values(self, curve: Callable[[Array], tuple[Array, Array]], lower: Array) -> Array:
        """A function of whole allocations, at each breakpoint."""
        ranks = np.arange(len(self.owners)) - np.searchsorted(self.owners, self.owners)
        amounts = np.tile(lower, (ranks.max() + 1, 1))
        amounts[ranks, self.owners] = self.amounts
        return curve(amounts)[0][ranks, self.owners]


class Segments:
    """Those between neighbouring breakpoints. Their `widths` are shares of the span of the activity's breakpoints.

    The `first_` arrays describe each activity's first breakpoint. Slopes are by the share.
    """

    def __init__(self, curves: Curves, breakpoints: Breakpoints) -> None:
        owners, amounts = breakpoints
        is_first = np.diff(owners, prepend=-1) > 0
        costs = breakpoints.values(curves.costs, curves.lower)
        durations = breakpoints.values(curves.means, curves.lower)
        self.first_amounts = amounts[is_first]
        self.first_costs = costs[is_first]
        self.first_durations = durations[is_first]

        ends = np.flatnonzero(~is_first)
        self.owners = owners[ends]
        lengths = amounts[ends] - amounts[ends - 1]
        self.spans = self.totals(lengths)[self.owners]
        self.widths = lengths / self.spans
        self.cost_slopes = (costs[ends] - costs[ends - 1]) / self.widths
        self.duration_slopes = (durations[ends] - durations[ends - 1]) / self.widths

    def totals(self, values: Array) -> Array:
        """For each activity, the sum over its segments."""
        return np.bincount(self.owners, values, len(self.first_amounts))

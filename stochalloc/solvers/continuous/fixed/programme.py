"""A project with fixed durations as a linear programme, with the start times among its variables.

Each activity takes a blend of a few *columns*, which are points on its curves. Two columns describe linear crashing
exactly. On convex curves a blend is never better than the point between, so the plan is at least as good as the
programme says.

    minimise    base + excess                            lines in the cost, the resource, T and the tardiness L
    subject to  start[b] >= start[a] + of_source D[a] - of_target D[b] + lag     for each link from a to b
                T >= start[a] + D[a],   L >= T - d,   and each limit
                D[a] = its columns' durations, blended by weights that sum to one
"""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import OptimizeResult, linprog

from ....model.errors import MethodError
from ....model.kinds import ContinuousModel
from ....model.progress import report
from ..aims import COST, MEAN, ONE, RESOURCE, SCORE, TARDINESS, Aim, line

Array = np.ndarray

_TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
_DEAREST = 1e9  # beside the other costs; more would only cost digits


class Columns(NamedTuple):
    """Amounts of resource, in order of their activity and then of their size."""

    owners: Array
    amounts: Array

    @classmethod
    def of(cls, *allocations: Array) -> "Columns":
        """From whole allocations, without repeats."""
        amounts = np.sort(allocations, axis=0).T
        is_new = np.diff(amounts, axis=1, prepend=-np.inf) > 1e-12 * amounts[:, -1:]
        return cls(np.nonzero(is_new)[0], amounts[is_new])

    def values(self, curve: Callable[[Array], tuple[Array, Array]], lower: Array) -> Array:
        """A function of whole allocations, at each column."""
        ranks = np.arange(len(self.owners)) - np.searchsorted(self.owners, self.owners)
        amounts = np.tile(lower, (ranks.max() + 1, 1))
        amounts[ranks, self.owners] = self.amounts
        return curve(amounts)[0][ranks, self.owners]


class Solution(NamedTuple):
    x: Array
    durations: Array
    value: float
    # The dual, in the aim's own units. A column would help if its worth, by these prices, were below `worths`.
    of_cost: float
    of_resource: float
    of_duration: Array
    worths: Array


class Programme:
    """Variables, in this order: starts, durations, T, L, the excess, and the columns' weights."""

    def __init__(self, model: ContinuousModel, aim: Aim, columns: Columns) -> None:
        self._model = model
        self._columns = columns
        self._size = size = len(model.ids)
        self._end, self._late, self._excess, self._weights = range(2 * size, 2 * size + 4)
        self._width = self._weights + len(columns.owners)
        self._clock = max(model.path_range) or 1.0  # the unit of time
        self._due = aim.due_date / self._clock
        self._costs = columns.values(model.curves.costs, model.lowest)
        self._least_costs = np.minimum.reduceat(self._costs, np.searchsorted(columns.owners, np.arange(size)))

        self._aim = aim
        rows = [self._coefficients(row) for row in aim.rows]
        self._row_units = np.array([np.abs(row).max() or 1.0 for row in rows])
        self._objective = self._coefficients(aim.base)
        self._unit = np.abs(self._objective[self._weights :]).max() or np.abs(self._objective).max() or 1.0
        if aim.excess is not None:
            rows[0][self._excess] = -self._row_units[0]
            self._objective[self._excess] = self._row_units[0]
        self._objective = np.minimum(self._objective / self._unit, _DEAREST)

        links, link_limits = self._links()
        own = sparse.csr_array(np.reshape(rows, (-1, self._width)) / self._row_units[:, None])
        self._below = sparse.vstack([own, links])
        self._limits = np.append([-self._constant(row) for row in aim.rows] / self._row_units, link_limits)

    def solve(self, deadline: float, neighbours_only: Array | None = None) -> Solution | None:
        """The optimum, or None if there is none in time.

        An activity marked in `neighbours_only` may blend only two columns that are side by side, which makes the
        programme a mixed-integer one without a dual.
        """
        report("Solving the linear programme")
        size = self._size
        below, limits, equal, totals = self._below, self._limits, self._blends(), np.repeat([0.0, 1.0], size)
        objective = self._objective
        lower = np.zeros(self._width)
        lower[:size] = self._model.precedence.earliest / self._clock
        options = _TOLERANCES | {"time_limit": float(np.clip(deadline - time.monotonic(), 0.001, 1e9))}
        whole = None
        if neighbours_only is not None:
            choices, choice_limits = self._neighbours(neighbours_only)
            extra = choices.shape[1] - self._width
            below = sparse.vstack([_widened(below, extra), choices])
            limits = np.append(limits, choice_limits)
            equal = _widened(equal, extra)
            objective, lower = np.pad(objective, (0, extra)), np.pad(lower, (0, extra))
            whole = np.arange(len(lower)) >= self._width
            options["mip_rel_gap"] = 1e-7
        bounds = np.column_stack([lower, np.full(len(lower), np.inf)])
        programme = objective, below, limits, equal, totals, bounds
        result = linprog(*programme, options=options, integrality=whole)
        if result.status == 4:  # presolving can break down on columns that are nearly alike
            result = linprog(*programme, options=options | {"presolve": False}, integrality=whole)
        if result.status not in (0, 1, 2):
            raise MethodError(f"The linear programme could not be solved: {result.message}")
        if result.x is None or (result.status and whole is None):
            return None
        return self._solution(result)

    def _solution(self, result: OptimizeResult) -> Solution:
        size = self._size
        weights = np.maximum(result.x[self._weights : self._width], 0)
        owners, amounts = self._columns
        x = np.bincount(owners, weights * amounts, size) / np.bincount(owners, weights, size)
        durations = result.x[size : 2 * size] * self._clock
        value = result.fun * self._unit + self._constant(self._aim.base)
        multipliers = -result.ineqlin.marginals[: len(self._row_units)] * self._unit / self._row_units
        prices = self._aim.base + multipliers @ self._aim.rows
        of_duration, worths = result.eqlin.marginals.reshape(2, size) * self._unit
        worths += prices[COST] * self._least_costs + prices[RESOURCE] * self._model.lowest
        return Solution(x, durations, value, prices[COST], prices[RESOURCE], of_duration / self._clock, worths)

    def _coefficients(self, weights: Array) -> Array:
        """A line in the figures as one in the variables. Costs and resources count above each activity's least."""
        owners, amounts = self._columns
        found = np.zeros(self._width)
        found[self._end] = weights[MEAN] * self._clock
        found[self._late] = weights[TARDINESS] * self._clock
        found[self._weights :] = weights[COST] * (self._costs - self._least_costs[owners])
        found[self._weights :] += weights[RESOURCE] * (amounts - self._model.lowest[owners])
        return found

    def _constant(self, weights: Array) -> float:
        return weights[ONE] + weights[COST] * self._least_costs.sum() + weights[RESOURCE] * self._model.lowest.sum()

    def _links(self) -> tuple[sparse.csr_array, list[float]]:
        size = self._size
        terms: list[dict[int, float]] = [{self._end: 1, self._late: -1}]
        limits = [self._due]
        is_followed = np.zeros(size, bool)
        for link in self._model.precedence.records:
            durations = {size + link.source: link.of_source, size + link.target: -link.of_target}
            terms.append({link.source: 1, link.target: -1} | durations)
            limits.append(-link.lag / self._clock)
            is_followed[link.source] |= link.of_source >= 1 and link.lag >= 0
        for last in np.flatnonzero(~is_followed).tolist():
            terms.append({last: 1, size + last: 1, self._end: -1})
            limits.append(0.0)
        return _matrix(terms, self._width), limits

    def _blends(self) -> sparse.csr_array:
        """For each activity, its duration less that of its blend; and then, for each, the sum of its weights."""
        size = self._size
        owners = self._columns.owners
        weights = self._weights + np.arange(len(owners))
        durations = self._columns.values(self._model.curves.means, self._model.lowest) / self._clock
        values = np.concatenate([np.ones(size), -durations, np.ones(len(owners))])
        rows = np.concatenate([np.arange(size), owners, size + owners])
        columns = np.concatenate([size + np.arange(size), weights, weights])
        return sparse.csr_array((values, (rows, columns)), shape=(2 * size, self._width))

    def _neighbours(self, marked: Array) -> tuple[sparse.csr_array, list[float]]:
        """A further 0-or-1 variable for each stretch between columns. One is chosen, and only its ends have weight."""
        terms: list[dict[int, float]] = []
        limits = []
        width = self._width
        for activity in np.flatnonzero(marked):
            own = self._weights + np.flatnonzero(self._columns.owners == activity)
            stretches = list(range(width, width + max(len(own) - 1, 1)))
            width += len(stretches)
            terms.append(dict.fromkeys(stretches, 1))
            terms += [{weight: 1} | dict.fromkeys(stretches[max(k - 1, 0) : k + 1], -1) for k, weight in enumerate(own)]
            limits += [1.0] + [0.0] * len(own)
        return _matrix(terms, width), limits


def by_length(aim: Aim) -> Aim:
    """With fixed durations the best score belongs to the shortest project, and a limit on it means T <= d."""

    def changed(weights: Array) -> Array:
        if not weights[SCORE]:
            return weights
        return line(mean=1, constant=-aim.due_date)

    return Aim(changed(aim.base), aim.excess, tuple(map(changed, aim.limits)), aim.due_date)


def _matrix(terms: list[dict[int, float]], width: int) -> sparse.csr_array:
    starts = np.cumsum([0, *map(len, terms)])
    columns = [column for row in terms for column in row]
    values = [float(value) for row in terms for value in row.values()]
    return sparse.csr_array((values, columns, starts), shape=(len(terms), width))


def _widened(matrix: sparse.csr_array, extra: int) -> sparse.csr_array:
    return sparse.hstack([matrix, sparse.csr_array((matrix.shape[0], extra))])

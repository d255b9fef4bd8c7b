"""A project as a linear programme. Its `Rows` say how the measures of time follow from the durations.

A few *breakpoints* on an activity's curves, cut them into straight *segments*. The activity starts from
its first breakpoint and takes some of each segment. Linear crashing needs just one. On convex curves the best segments
come first, and a chord is never better than the curve, so the plan is at least as good as the programme says.

    minimise    base + excess                            lines in the cost, the resource, T and the tardiness L
    subject to  those rows, and each limit
                D[a] = its first breakpoint's duration + the sum of slope * amount taken, over its segments

Weights on the breakpoints would say the same, but they crowd together at an optimum, and HiGHS fails on the nearly
singular matrix that their weights then give.
"""

import time
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import OptimizeResult, linprog

from ....model.errors import MethodError
from ....model.kinds import ContinuousModel
from ....model.linear_objective import COST, MEAN, ONE, RESOURCE, SCORE, TARDINESS, LinearObjective, line
from ....model.progress import report
from .rows import Rows, clock_of, matrix, widened
from .segments import Breakpoints, Segments

Array = np.ndarray

_TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
_SOLVED, _OUT_OF_TIME, _INFEASIBLE = range(3)
_ILL_CONDITIONED = 4
_MEASURES = [MEAN, TARDINESS, SCORE]
_DEAREST = 1e9  # beside the other costs; more would only cost digits


class Solution(NamedTuple):
    x: Array
    durations: Array
    value: float
    measures: Array  # only the measures of time
    # The dual, in the objective's units. A breakpoint would help if its worth, by these prices, were below `worths`.
    of_cost: float
    of_resource: float
    of_duration: Array
    worths: Array


class Programme:
    """Variables, in this order: those of the rows, the excess, and how much is taken of each segment."""

    def __init__(
        self, model: ContinuousModel, objective: LinearObjective, breakpoints: Breakpoints, timing: Rows
    ) -> None:
        self._objective = objective
        self._timing = timing
        self._segments = Segments(model.curves, breakpoints)
        self._size = size = len(model.ids)
        self._measures = slice(size, size + len(_MEASURES))
        self._excess = timing.below.shape[1]
        self._taken = self._excess + 1
        self._width = self._taken + len(self._segments.owners)
        self._clock = clock_of(model)
        self._measure_units = np.array([self._clock, self._clock, timing.score_unit])

        rows = [self._coefficients(row) for row in objective.rows]
        self._row_units = np.array([max(np.abs(row[: self._taken]).max(), self._stake(row)) or 1.0 for row in rows])
        costs = self._coefficients(objective.base)
        self._unit = self._stake(costs) or np.abs(costs).max() or 1.0
        if objective.excess is not None:
            rows[0][self._excess] = -self._row_units[0]
            costs[self._excess] = self._row_units[0]
        self._costs = costs

        own = sparse.csr_array(np.reshape(rows, (-1, self._width)) / self._row_units[:, None])
        self._below = sparse.vstack([own, widened(timing.below, self._width)])
        self._limits = np.append([-self._constant(row) for row in objective.rows] / self._row_units, timing.limits)

    def standard_form(self) -> tuple[Array, sparse.csr_array, Array, sparse.csr_array, Array, Array]:
        """As for `linprog`: the costs, the rows below their limits, those equal to their totals, and the bounds."""
        costs = np.minimum(self._costs / self._unit, _DEAREST)
        return costs, self._below, self._limits, *self._durations(), self._bounds()

    def cost_of_time(self, price: float) -> tuple[int, float]:
        """The variable for the project's length, and its cost in the standard form at this price."""
        return self._measures.start, price * self._clock / self._unit

    def plan_of(self, variables: Array) -> tuple[Array, Array]:
        """The allocation, and the durations."""
        segments = self._segments
        taken = np.clip(variables[self._taken : self._width], 0, segments.widths)
        return segments.first_amounts + segments.totals(taken * segments.spans), variables[: self._size] * self._clock

    def solve(self, deadline: float, in_order: Array | None = None) -> Solution | None:
        """The optimum, or None if there is none in time.

        An activity marked `in_order` must use up each segment before the next, which makes the programme a
        mixed-integer one without a dual.
        """
        report("Solving the linear programme")
        costs, below, limits, equal, totals, bounds = self.standard_form()
        options = _TOLERANCES | {"time_limit": float(np.clip(deadline - time.monotonic(), 0.001, 1e9))}
        whole = None
        if in_order is not None:
            gates = self._gates(in_order)
            extra = gates.shape[1] - self._width
            costs = np.pad(costs, (0, extra))
            below = sparse.vstack([widened(sparse.csr_array(below), len(costs)), gates])
            limits = np.pad(limits, (0, gates.shape[0]))
            equal = widened(equal, len(costs))
            bounds = np.vstack([bounds, np.tile([0, 1], (extra, 1))])
            whole = np.arange(len(costs)) >= self._width
            whole[self._measures.stop : self._excess] = self._timing.own_whole
            options["mip_rel_gap"] = 1e-7
            if self._timing.own_whole.any():  # it only chooses, and HiGHS cannot keep to these with whole numbers
                options = {name: value for name, value in options.items() if name not in _TOLERANCES}
        result = linprog(costs, below, limits, equal, totals, bounds, options=options, integrality=whole)
        if result.status == _ILL_CONDITIONED:  # its presolve can lose more digits than these tolerances leave
            options["presolve"] = False
            result = linprog(costs, below, limits, equal, totals, bounds, options=options, integrality=whole)
        if result.status not in (_SOLVED, _OUT_OF_TIME, _INFEASIBLE):
            raise MethodError(f"The linear programme could not be solved: {result.message}")
        if result.x is None or (result.status != _SOLVED and whole is None):
            return None
        is_underpriced = self._costs / self._unit > _DEAREST
        if result.x[: self._width][is_underpriced].any():  # a huge price has to be paid, so it sets the scale
            self._unit = 10 * self._costs.max() / _DEAREST
            return self.solve(deadline, in_order)
        return self._solution(result)

    def _solution(self, result: OptimizeResult) -> Solution:
        x, durations = self.plan_of(result.x)
        measures = line()
        measures[_MEASURES] = result.x[self._measures] * self._measure_units
        value = result.fun * self._unit + self._constant(self._objective.base)
        multipliers = -result.ineqlin.marginals[: len(self._row_units)] * self._unit / self._row_units
        prices = self._objective.base + multipliers @ self._objective.rows
        of_duration = result.eqlin.marginals * self._unit / self._clock
        worths = self._worths(prices[COST], prices[RESOURCE], of_duration)
        return Solution(x, durations, value, measures, prices[COST], prices[RESOURCE], of_duration, worths)

    def _worths(self, of_cost: float, of_resource: float, of_duration: Array) -> Array:
        """The least that each activity comes to at these prices: its first breakpoint, and every segment that gains."""
        own = self._segments
        first = of_cost * own.first_costs + of_resource * own.first_amounts + of_duration * own.first_durations
        gradients = of_cost * own.cost_slopes + of_resource * own.spans + of_duration[own.owners] * own.duration_slopes
        return first + own.totals(np.minimum(gradients, 0) * own.widths)

    def _coefficients(self, weights: Array) -> Array:
        """A line in the measures as one in the variables, less its `_constant`."""
        found = np.zeros(self._width)
        found[self._measures] = weights[_MEASURES] * self._measure_units
        found[self._taken :] = weights[COST] * self._segments.cost_slopes + weights[RESOURCE] * self._segments.spans
        return found

    def _constant(self, weights: Array) -> float:
        own = self._segments
        return weights[ONE] + weights[COST] * own.first_costs.sum() + weights[RESOURCE] * own.first_amounts.sum()

    def _stake(self, coefficients: Array) -> float:
        """The most that one activity's segments can move a line."""
        return self._segments.totals(np.abs(coefficients[self._taken :]) * self._segments.widths).max()

    def _bounds(self) -> Array:
        bounds = np.tile([0, np.inf], (self._width, 1))
        bounds[self._measures.stop : self._excess] = self._timing.own_bounds
        bounds[self._taken :, 1] = self._segments.widths
        return bounds

    def _durations(self) -> tuple[sparse.csr_array, Array]:
        """For each activity: its duration, less what its segments add, is that of its first breakpoint."""
        size = self._size
        segments = self._segments
        values = np.append(np.ones(size), -segments.duration_slopes / self._clock)
        rows = np.append(np.arange(size), segments.owners)
        columns = np.append(np.arange(size), np.arange(self._taken, self._width))
        equal = sparse.csr_array((values, (rows, columns)), shape=(size, self._width))
        return equal, segments.first_durations / self._clock

    def _gates(self, marked: Array) -> sparse.csr_array:
        """A further 0-or-1 variable between neighbouring segments. At 1 the first is used up; at 0 the second is shut.

        Each row is at most zero.
        """
        owners = self._segments.owners
        widths = self._segments.widths
        terms: list[dict[int, float]] = []
        gate = self._width
        for first in np.flatnonzero((owners[:-1] == owners[1:]) & marked[owners[1:]]).tolist():
            terms.append({gate: widths[first], self._taken + first: -1})
            terms.append({self._taken + first + 1: 1, gate: -widths[first + 1]})
            if first and owners[first - 1] == owners[first]:
                terms.append({gate: 1, gate - 1: -1})  # implied, unless a segment is too narrow to be noticed
            gate += 1
        return matrix(terms, gate)


def by_length(objective: LinearObjective) -> LinearObjective:
    """With fixed durations the best score belongs to the shortest project, and a limit on it means T <= d."""

    def changed(weights: Array) -> Array:
        if not weights[SCORE]:
            return weights
        return line(mean=1, constant=-objective.due_date)

    return LinearObjective(
        changed(objective.base), objective.excess, tuple(map(changed, objective.limits)), objective.due_date
    )

"""One linear programme, solved at one price of time after another. Each solve starts from the last one's basis."""

from typing import Any

import numpy as np
from scipy import sparse

from ....model.progress import report
from .programme import Programme

Array = np.ndarray

_SETTINGS = (
    "use_preprocessing: false primal_feasibility_tolerance: 1e-10 dual_feasibility_tolerance: 1e-10 "
    "solution_feasibility_tolerance: 1e-8"
)


class Pricing:
    """SciPy's HiGHS starts afresh at every call, so this uses GLOP. `programme` must have no price on time."""

    def __init__(self, programme: Programme) -> None:
        from ortools.linear_solver import linear_solver_pb2, pywraplp  # slow to import

        self._programme = programme
        self._response = linear_solver_pb2.MPSolutionResponse()
        self._solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString(_SETTINGS)
        costs, below, limits, equal, totals, bounds = programme.standard_form()
        self._variables = [solver.NumVar(low, high, "") for low, high in bounds.tolist()]
        self._add_rows(below, np.full(len(limits), -np.inf), limits)
        self._add_rows(equal, totals, totals)
        for variable, cost in zip(self._variables, costs.tolist()):
            solver.Objective().SetCoefficient(variable, cost)

    def cheapest(self, price: float) -> tuple[Array, Array] | None:
        """The allocation and its durations, or None if GLOP cannot prove them."""
        report("Solving the linear programme")
        column, cost = self._programme.cost_of_time(price)
        self._solver.Objective().SetCoefficient(self._variables[column], cost)
        if self._solver.Solve() != self._solver.OPTIMAL:
            return None
        self._solver.FillSolutionResponseProto(self._response)
        return self._programme.plan_of(np.array(self._response.variable_value))

    def _add_rows(self, rows: Any, lows: Array, highs: Array) -> None:
        rows = sparse.csr_array(rows)
        for row, (low, high) in enumerate(zip(lows.tolist(), highs.tolist())):
            constraint = self._solver.RowConstraint(low, high, "")
            own = slice(rows.indptr[row], rows.indptr[row + 1])
            for column, value in zip(rows.indices[own].tolist(), rows.data[own].tolist()):
                constraint.SetCoefficient(self._variables[column], value)

"""The search for a user's function of the simulated runs. Every plan is tried on the same random numbers.

Nothing is known of the function, so no gap is claimed. Levels get a local search. Continuous amounts get sequential
quadratic programming on central differences, first wide, which sees past the steps of a quantile, and then narrow.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy.optimize import minimize

from ..model.kinds import LevelsModel
from ..model.progress import report
from ..timing.simulation.run_table import RunTables, value_on
from ..timing.simulation.sampler import TUNING
from .budget import no_plan_within_both
from .continuous.choosing import start_of, within_limits
from .continuous.trace import Round, SearchTrace
from .levels.neighbourhood import best_nearby
from .plan import Plan
from .request import DEFAULT_SECONDS, Request
from .time_limit import OutOfTimeError, no_plan_in_time, request_for

Array = np.ndarray

_WIDTHS = (0.1, 0.02, 0.002)  # of a difference, as a share of an activity's range
_MOST_STEPS = 40  # at each width
_INSIDE = 1e-8  # the share of a limit that is left unused, since the optimiser ends a hair to either side


def own_objective(request: Request) -> Plan:
    request = request_for(request.within(DEFAULT_SECONDS), 0.9)
    project = request.project
    function = project.objective
    assert callable(function)
    tables = RunTables(project.model, request.engine.tuning_samples(project) // 2, request.engine.seed, TUNING)

    def value(x: Array) -> float:
        return value_on(function, tables.at(x))

    trace = None
    if isinstance(model := project.model, LevelsModel):
        x, evaluations, converged = best_nearby(request, lambda levels: (value(model.amounts(levels)),))
    else:
        descent = _Descent(request, value)
        trace = descent.trace()
        x, evaluations, converged = np.array(trace.end), descent.evaluations, not request.out_of_time
    lead = "The best plan found" if converged else "Stopped at the time limit, with the best plan found"
    message = f"{lead} on simulated runs, judged on fresh ones. No gap is claimed for an objective of your own."
    return request.answer(x, np.nan, message, converged=converged, evaluations=evaluations, trace=trace, simulated=True)


class _Descent:
    """Its variables are shares of each activity's range."""

    def __init__(self, request: Request, value: Callable[[Array], float]) -> None:
        self.evaluations = 0
        self._request = request
        self._value = value
        self._model = model = request.project.model
        self._free = np.flatnonzero(model.highest > model.lowest)
        self._range = (model.highest - model.lowest)[self._free]
        self._best: Round | None = None  # within the limits
        self._rounds: list[Round] = []

    def trace(self) -> SearchTrace:
        with suppress(OutOfTimeError):
            self._search()
        if self._best is None:
            raise no_plan_in_time() if self._request.out_of_time else no_plan_within_both(self._request.project, False)
        return SearchTrace(self._model.ids, tuple(self._rounds), self._best.start, self._best.cost)

    def _search(self) -> None:
        """From the start, and from the middle of the ranges, as the function may be flat at either."""
        model = self._model
        starts = [self._shares(start_of(self._request)), np.full(len(self._free), 0.5)]
        others = [self._shares(x) for x in (model.lowest, model.cheapest, model.highest)]
        values = [self._at(starts[0])]
        self._note_round()
        values += [self._at(shares) for shares in [*starts[1:], *others]]
        unit = np.ptp(values) or abs(values[0]) or 1.0
        if not len(self._free):
            return
        for start in starts:
            self._descend(start, _WIDTHS[0], unit)
        for width in _WIDTHS[1:]:
            self._descend(self._shares(np.array(self._best.start)) if self._best else starts[0], width, unit)

    def _descend(self, shares: Array, width: float, unit: float) -> None:
        scale = len(shares) / unit  # so that each variable has a gradient of about one
        minimize(
            lambda own: scale * self._at(own),
            shares,
            jac=lambda own: scale * self._gradient(own, width),
            method="SLSQP",
            bounds=[(0, 1)] * len(shares),
            constraints=self._limits(),
            callback=lambda _: self._note_round(),
            options={"maxiter": _MOST_STEPS, "ftol": 1e-4 * width},
        )

    def _gradient(self, shares: Array, width: float) -> Array:
        gradient = np.empty(len(shares))
        for k, step in enumerate(width * np.eye(len(shares))):
            below = np.clip(shares - step, 0, 1)
            above = np.clip(shares + step, 0, 1)
            gradient[k] = (self._at(above) - self._at(below)) / (above[k] - below[k])
        return gradient

    def _limits(self) -> list[dict]:
        project = self._request.project

        def within(limit: float, used: Callable[[Array], float]) -> dict:
            return {"type": "ineq", "fun": lambda shares: 1e3 * (1 - _INSIDE - used(self._x(shares)) / (limit or 1))}

        limits = [(project.total_resource, self._model.resource_used), (project.budget, self._model.direct_cost)]
        return [within(limit, used) for limit, used in limits if limit is not None]

    def _at(self, shares: Array) -> float:
        if self._best and self._request.out_of_time:
            raise no_plan_in_time()
        report("Searching on simulated runs")
        self.evaluations += 1
        x = self._x(shares)
        value = self._value(x)
        if within_limits(self._request.project, x) and (self._best is None or value < self._best.cost):
            self._best = Round(tuple(x.tolist()), value)
        return value

    def _note_round(self) -> None:
        if self._best and self._best not in self._rounds[-1:]:
            self._rounds.append(self._best)

    def _x(self, shares: Array) -> Array:
        x = self._model.lowest.copy()
        x[self._free] += shares * self._range
        return np.clip(x, self._model.lowest, self._model.highest)

    def _shares(self, x: Array) -> Array:
        return (x - self._model.lowest)[self._free] / self._range

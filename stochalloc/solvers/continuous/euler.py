"""Azaron and Memariani, "Bicriteria Resource Allocation Problem in PERT Networks", corollary 2.

Goal attainment in which the mean completion time is replaced by K Euler steps of the backward equations P' = Q P.
Long steps are unstable at high rates, and an optimiser would exploit that, so every P stays within [0, 1] as in the
paper. The problem is not convex; the answer is the local optimum reached from the exact one, or from `start`.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, minimize

from ...model.errors import MethodError, TooLargeError, located
from ...model.kinds import ContinuousModel
from ...model.linear_objective import MEAN, line
from ...model.objectives import objective_of, terms_of
from ...model.progress import report
from ...model.values import count
from ...timing.markov.chain import Chain
from ...timing.markov.completion import chain_of
from ...timing.markov.phase_type import PhaseType
from ..plan import Plan
from ..request import Request
from .choosing import within_limits
from .convex import convex

_STEPS = 10
_MOST_UNKNOWNS = 20_000  # states times steps


@dataclass(frozen=True)
class EulerTrace:
    """The approximate CDF at 0, dt, ..., K dt, and the mean that it implies."""

    dt: float
    cdf: tuple[float, ...]
    mean: float

    def table(self) -> pd.DataFrame:
        """As the paper's Table 5."""
        return pd.DataFrame({"time": self.dt * np.arange(len(self.cdf)), "cdf": self.cdf})


def euler(request: Request, *, steps: int | None = None, dt: float | None = None) -> Plan:
    """`steps` is the paper's K. By default ten steps of a round length span up to twice the mean, and if they are
    unstable, more and shorter ones span the same."""
    project = request.project
    model = ContinuousModel.of(project)
    if "goals" not in objective_of(project).uses or request.engine.name == "simulation":
        raise MethodError("The euler method needs the objective 'goals' and the exact engine.")
    splits = [1, 2, 4, 8] if steps is None and dt is None else [1]
    with located(place="steps"):
        steps = count(steps or _STEPS, _MOST_UNKNOWNS)
    chain = chain_of(project, request.engine.max_states)
    _check_size(chain, steps)
    start = model.vector(convex(request).allocation) if request.start is None else request.start
    span = 2.2 * PhaseType(chain, model.mean_durations(start)).mean
    longest = dt or _round_down(span / steps)
    for split in splits:
        programme = _Programme(request, chain, steps * split, longest / split)
        for first in (start, model.lowest):
            if plan := programme.solve(first):
                return plan
            if request.out_of_time:
                raise MethodError("The time limit ran out before the Euler model had a stable plan. Allow it longer.")
    raise MethodError(f"Euler steps of dt = {programme.dt:g} take the probabilities outside [0, 1]. Use a smaller dt.")


def _check_size(chain: Chain, steps: int) -> None:
    if chain.states * steps > _MOST_UNKNOWNS:
        raise TooLargeError(
            f"The euler method has an unknown for each of {chain.states:,} states at each of {steps:,} steps, and its "
            f"limit is {_MOST_UNKNOWNS:,}. Take fewer steps, or use the default method."
        )


class _Programme:
    """The paper's nonlinear programme 16. Its variables are x and z, each in a unit of about its own size."""

    def __init__(self, request: Request, chain: Chain, steps: int, dt: float) -> None:
        _check_size(chain, steps)
        self.dt = dt
        self._request = request
        self._model = ContinuousModel.of(request.project)
        self._objective = terms_of(request.project)
        self._chain = chain
        self._steps = steps
        self._evaluations = 0

    def solve(self, start: np.ndarray) -> Plan | None:
        """A local optimum, or None if no stable point is found."""
        curves = self._model.curves
        objective = self._objective
        assert objective.excess is not None
        measures = self._assess(start)[1]
        x_unit = np.where(curves.upper > 0, curves.upper / 3, 1.0)
        z_unit = np.abs(objective.base[:-1]) @ np.abs(measures[:-1]) / 10 or 1.0
        lines = np.array(
            [objective.base, objective.base + objective.excess, *objective.limits]
        )  # the two shortfalls, and then the limits
        is_shortfall = np.arange(len(lines)) < 2
        sizes = np.abs(lines[:, :-1]) @ np.abs(measures[:-1]) / 10
        sizes[sizes == 0] = 1

        def slack(v: np.ndarray) -> np.ndarray:
            done, measures = self._assess(v[:-1] * x_unit)
            spare = (v[-1] * z_unit * is_shortfall - lines @ measures) / sizes
            chances = done[1:, :-1].ravel()
            return np.concatenate([spare - 1e-10, chances, 1 - chances])

        def stop_in_time(_: np.ndarray) -> None:
            if self._request.out_of_time:
                raise StopIteration

        lowest = np.append(curves.lower / x_unit, -np.inf)
        highest = np.append(curves.useful_upper / x_unit, np.inf)
        result = minimize(
            lambda v: v[-1],
            np.append(start / x_unit, objective.value(measures) / z_unit),
            method="SLSQP",
            bounds=Bounds(lowest, highest),
            constraints={"type": "ineq", "fun": slack},
            callback=stop_in_time,
            options={"ftol": 1e-11, "maxiter": 200},
        )
        x = curves.within(result.x[:-1] * x_unit, self._request.project.total_resource)
        return self._plan(x, result.success)

    def _assess(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The probabilities at every step, and the measures with the mean that they imply."""
        report("Solving the Euler model")
        self._evaluations += 1
        x = np.clip(x, self._model.lowest, self._model.highest)
        cost, means = self._model.curves.at(x)
        done = backward_steps(self._chain, means, self._steps, self.dt)
        mean = (1 - done[:, 0]).sum() * self.dt  # the area above the CDF
        return done, line(cost=cost, resource=x.sum(), mean=mean, constant=1)

    def _plan(self, x: np.ndarray, converged: bool) -> Plan | None:
        done, measures = self._assess(x)
        is_stable = done.min() >= -1e-6 and done.max() <= 1 + 1e-6
        if not is_stable or not within_limits(self._request.project, x):
            return None
        how = "A local optimum of"
        if not converged:
            how = "Stopped at the time limit, on" if self._request.out_of_time else "The search did not settle, on"
        message = (
            f"{how} {self._steps} Euler steps of {self.dt:g}, which put the mean at {measures[MEAN]:.6g}. "
            "z uses that mean; the other measures are exact."
        )
        if done[-1, 0] < 0.9:
            message += (
                f" The steps end when the project is only {done[-1, 0]:.0%} likely to be over: take more of them."
            )
        trace = EulerTrace(self.dt, tuple(done[:, 0].tolist()), float(measures[MEAN]))
        return self._request.answer(
            x, self._objective.value(measures), message, converged=converged, evaluations=self._evaluations, trace=trace
        )


def backward_steps(chain: Chain, means: np.ndarray, steps: int, dt: float) -> np.ndarray:
    """Row k holds, for each state, the approximate probability of ending within k steps: equation 16b."""
    sources = chain.sources()
    flow = PhaseType(chain, means).rates[chain.step] * dt
    done = np.zeros((steps + 1, chain.states))
    done[0, -1] = 1
    for k in range(steps):
        change = np.bincount(sources, flow * (done[k, chain.target] - done[k, sources]), chain.states)
        done[k + 1] = np.clip(done[k] + change, -1e6, 1e6)
    return done


def _round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** np.floor(np.log10(value or 1))
    for digit in (5, 2):
        if digit * power <= value:
            return float(digit * power)
    return float(power)

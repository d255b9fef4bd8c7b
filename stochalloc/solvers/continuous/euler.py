"""Azaron and Memariani, "Bicriteria Resource Allocation Problem in PERT Networks", corollary 2.

Goal attainment in which the mean completion time is replaced by K Euler steps of the backward equations P' = Q P.
Long steps are unstable at high rates, and an optimiser would exploit that, so every P stays within [0, 1] as in the
paper. The problem is not convex; the answer is the local optimum reached from the exact one, or from `start`.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, minimize

from ...model.errors import MethodError, TooLargeError, located
from ...model.kinds import ContinuousModel
from ...model.progress import report
from ...model.values import count
from ...timing.markov.chain import Chain
from ...timing.markov.completion import chain_of
from ...timing.markov.phase_type import PhaseType
from ..plan import Plan
from ..request import Request
from .convex import convex
from .problem import objective_of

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
    project, curves = request.project, ContinuousModel.of(request.project).curves
    if project.objective != "goals" or request.engine.name == "simulation":
        raise MethodError("The euler method needs the objective 'goals' and the exact engine.")
    with located(place="steps"):
        steps = steps and count(steps, _MOST_UNKNOWNS)
    chain = chain_of(project, request.engine.max_states)
    _check_size(chain, steps or _STEPS)
    start = project.model.vector(convex(request).allocation) if request.start is None else request.start
    span = 2.2 * PhaseType(chain, curves.means(start)[0]).mean
    longest = dt or _round_down(span / (steps or _STEPS))
    for split in (1,) if dt or steps else (1, 2, 4, 8):
        taken, length = (steps or _STEPS) * split, longest / split
        _check_size(chain, taken)
        for first in (start, curves.lower):
            if found := _optimise(request, chain, first, taken, length):
                return found
    raise MethodError(f"Euler steps of dt = {length:g} take the probabilities outside [0, 1]. Use a smaller dt.")


def _check_size(chain: Chain, steps: int) -> None:
    if chain.states * steps > _MOST_UNKNOWNS:
        raise TooLargeError(
            f"The euler method has an unknown for each of {chain.states:,} states at each of {steps:,} steps, and its "
            f"limit is {_MOST_UNKNOWNS:,}. Take fewer steps, or use the default method."
        )


def _optimise(request: Request, chain: Chain, start: np.ndarray, steps: int, dt: float) -> Plan | None:
    """The nonlinear programme 16 in the variables (x, z), or None if no stable point is found."""
    project = request.project
    curves, (pieces, _), total = ContinuousModel.of(project).curves, objective_of(project), project.total_resource

    @lru_cache(maxsize=1)
    def assess(*amounts: float) -> tuple[np.ndarray, float, np.ndarray]:
        report("Solving the Euler model")
        x = np.clip(amounts, curves.lower, curves.upper)
        done = backward_steps(chain, curves.means(x)[0], steps, dt)
        mean = (1 - done[:, 0]).sum() * dt
        return done, mean, pieces @ (curves.costs(x)[0].sum(), mean, 1)

    def slack(v: np.ndarray) -> np.ndarray:
        done, _, shortfalls = assess(*v[:-1])
        spare = [] if total is None else [total - v[:-1].sum()]
        return np.concatenate([v[-1] - shortfalls, spare, done[1:, :-1].ravel(), 1 - done[1:, :-1].ravel()])

    result = minimize(
        lambda v: v[-1],
        np.append(start, assess(*start)[2].max()),
        method="SLSQP",
        bounds=Bounds(np.append(curves.lower, -np.inf), np.append(curves.useful_upper, np.inf)),
        constraints={"type": "ineq", "fun": slack},
        options={"ftol": 1e-10, "maxiter": 200},
    )
    x = curves.within(result.x[:-1], total)
    done, mean, shortfalls = assess(*x)
    if done.min() < -1e-6 or done.max() > 1 + 1e-6:
        return None
    message = (
        f"A local optimum of {steps} Euler steps of {dt:g}, which put the mean at {mean:.6g}. "
        "z uses that mean; the other figures are exact."
    )
    if done[-1, 0] < 0.9:
        message += f" The steps end when the project is only {done[-1, 0]:.0%} likely to be over: take more of them."
    trace = EulerTrace(dt, tuple(done[:, 0].tolist()), float(mean))
    return request.answer(
        x, shortfalls.max(), message, converged=result.success, evaluations=assess.cache_info().misses, trace=trace
    )


def backward_steps(chain: Chain, means: np.ndarray, steps: int, dt: float) -> np.ndarray:
    """Row k holds, for each state, the approximate probability of ending within k steps: equation 16b."""
    sources, flow = chain.sources(), PhaseType(chain, means).rates[chain.step] * dt
    done = np.zeros((steps + 1, chain.states))
    done[0, -1] = 1
    for k in range(steps):
        change = np.bincount(sources, flow * (done[k, chain.target] - done[k, sources]), chain.states)
        done[k + 1] = np.clip(done[k] + change, -1e6, 1e6)
    return done


def _round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** np.floor(np.log10(value or 1))
    return float(max((digit for digit in (2, 5) if digit * power <= value), default=1) * power)

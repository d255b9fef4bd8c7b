"""The best policy for a continuous project, whose resources may change at any moment.

After the due date the price of time is constant, so V does not depend on the time, and takes one sweep. From there
`equations.cost_to_go` is integrated back to time 0, with ever shorter steps until two results agree.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..plan import Plan
from ..request import Request
from ..time_limit import OutOfTimeError, on_time
from . import equations
from .controls import MENU_ACCURACY
from .dynamics import Dynamics
from .policy import SteeringPolicy
from .prices import lateness_of_mean
from .refusals import steerable_chain
from .values import SteadyValues, TimedValues, Values

_ROUNDING = 1e-12
_REFINEMENT = 16  # of the tolerance of a step, which about halves its length
_STEP_ERRORS = 30  # that add up in a typical pass; no smaller error is claimed
_FINEST = 1e-14


class _Solved(NamedTuple):
    values: Values
    objective: float
    error: float
    evaluations: int
    stopped: str = ""  # why the accuracy was not reached


def steer(request: Request, *, accuracy: float | None = None) -> Plan:
    """`accuracy` is the relative error allowed in the expected cost: 1e-6 for a small chain, and otherwise 1e-5."""
    project = request.project
    dynamics = Dynamics(project, steerable_chain(project, request.engine))
    equations.load(dynamics.controls)
    if project.lateness == "of-mean":
        with on_time(request):
            solved = _Solved(*lateness_of_mean(dynamics))
    else:
        solved = _expected_lateness(request, dynamics, accuracy)
    noise = 10 * MENU_ACCURACY if dynamics.controls.has_fine_menu else _ROUNDING
    return request.answer(
        None,
        solved.objective + dynamics.prices.constant,
        solved.stopped or "The best policy: each running activity's resource follows the time and what has finished.",
        converged=not solved.stopped,
        gap=solved.error + noise * solved.objective,
        evaluations=solved.evaluations,
        policy=SteeringPolicy(dynamics, solved.values),
    )


def _expected_lateness(request: Request, dynamics: Dynamics, accuracy: float | None) -> _Solved:
    project = dynamics.project
    prices = dynamics.prices
    with on_time(request):
        late = dynamics.steady(prices.time + prices.lateness)
        most = float((late if prices.lateness >= 0 else dynamics.steady(prices.time))[0])
    if not project.due_date or not prices.lateness or most == 0:
        return _Solved(SteadyValues(late), float(late[0]), 0.0, 1)

    accuracy = min(max(accuracy or (1e-6 if dynamics.is_small else 1e-5), 1e-10), 1e-3)
    floor = _negligible_cost(dynamics, most)
    fewest = 3 if dynamics.is_small else 2
    passes = _passes(dynamics, late, most, floor, tolerance=accuracy / 100 * _REFINEMENT ** (fewest - 1))
    solved = None
    try:
        with on_time(request):
            for done, solved in enumerate(passes, start=1):
                if done >= fewest and solved.error <= accuracy * (solved.objective + floor):
                    return solved
    except OutOfTimeError:
        if solved is None:
            raise
        return solved._replace(stopped="Stopped at the time limit, with a rough policy.")
    assert solved is not None
    return solved._replace(stopped="Rounding keeps the policy from that accuracy.")


def _passes(dynamics: Dynamics, late: np.ndarray, most: float, floor: float, tolerance: float) -> Iterator[_Solved]:
    """Ever finer passes. The change from the one before is about that one's error, and so well above this one's.

    Two passes can agree by chance, so the change before that counts too, and so does the tolerance itself.
    """
    coarse = None
    change = 0.0
    steps = 0
    while tolerance >= _FINEST:
        fine = TimedValues(dynamics, late, floor, tolerance)
        steps += fine.steps
        cost = max(float(fine.at_start[0]), 0.0)
        error = most
        if coarse is not None:
            expected = change / _REFINEMENT
            changes = fine.at_start - coarse
            change = max(abs(float(changes[0])) / (cost + floor), fine.relative(changes, fine.at_start))
            error = (cost + floor) * max(change, expected, _STEP_ERRORS * tolerance)
        yield _Solved(fine, cost, error, steps)
        coarse = fine.at_start
        tolerance /= _REFINEMENT


def _negligible_cost(dynamics: Dynamics, most: float) -> float:
    """What is added to V in measuring errors, so that a cost which fades to nothing is not followed for ever."""
    model = dynamics.model
    least = model.direct_costs(model.cheapest).sum()
    return float(max(0.01 * least, 1e-6 * min(most, dynamics.dearest or most)))

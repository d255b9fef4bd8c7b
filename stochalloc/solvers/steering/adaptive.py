"""The best policy for a continuous project, whose resources may change at any moment.

After the due date the price of time is constant, so V does not depend on the time, and takes one sweep. From there
`equations.cost_to_go` is integrated back to time 0, with ever shorter steps until two results agree.
"""

from typing import NamedTuple

from ..deadline import OutOfTimeError, on_time
from ..plan import Plan
from ..request import Request
from . import equations
from .controls import MENU_ACCURACY
from .dynamics import Dynamics
from .policy import SteeringPolicy
from .prices import lateness_of_mean
from .refusals import steerable_chain
from .values import SteadyValues, TimedValues, Values

_ROUNDING = 1e-12
_REFINEMENT = 16  # of the tolerance of a step, which about halves its length
_FINEST = 1e-13


class _Solved(NamedTuple):
    values: Values
    objective: float
    error: float
    evaluations: int
    stopped: str = ""  # why the accuracy was not reached


def steer(request: Request, *, accuracy: float = 2e-6) -> Plan:
    """`accuracy` is the relative error allowed in the expected cost."""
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
        solved.objective,
        solved.stopped or "The best policy: each running activity's resource follows the time and what has finished.",
        converged=not solved.stopped,
        gap=solved.error + noise * solved.objective,
        evaluations=solved.evaluations,
        policy=SteeringPolicy(dynamics, solved.values),
    )


def _expected_lateness(request: Request, dynamics: Dynamics, accuracy: float) -> _Solved:
    project = dynamics.project
    with on_time(request):
        late = dynamics.steady(project.indirect_cost + (project.lateness_cost or 0.0))
    if not project.due_date or not project.lateness_cost or late[0] == 0:
        return _Solved(SteadyValues(late), float(late[0]), 0.0, 1)

    floor = _negligible_cost(dynamics, late[0])
    tolerance = min(max(accuracy, _FINEST * _REFINEMENT), 1e-4) * 4
    with on_time(request):
        coarse = TimedValues(dynamics, late, floor, tolerance)
    error = float(late[0])
    steps = coarse.steps
    while (tolerance := tolerance / _REFINEMENT) >= _FINEST:
        try:
            with on_time(request):
                fine = TimedValues(dynamics, late, floor, tolerance)
        except OutOfTimeError:
            return _Solved(coarse, _cost(coarse), error, steps, "Stopped at the time limit, with a rough policy.")
        steps += fine.steps
        scale = _cost(fine) + floor
        change = fine.at_start - coarse.at_start
        error = max(abs(change[0]), scale * fine.relative(change, fine.at_start), scale * tolerance)
        if error <= accuracy * scale:
            return _Solved(fine, _cost(fine), float(error), steps)
        coarse = fine
    return _Solved(coarse, _cost(coarse), float(error), steps, "Rounding keeps the policy from that accuracy.")


def _cost(values: TimedValues) -> float:
    return max(float(values.at_start[0]), 0.0)


def _negligible_cost(dynamics: Dynamics, most: float) -> float:
    """What is added to V in measuring errors, so that a cost which fades to nothing is not followed for ever."""
    model = dynamics.model
    least = model.direct_costs(model.cheapest).sum()
    return float(max(0.01 * least, 1e-6 * min(most, dynamics.dearest or most)))

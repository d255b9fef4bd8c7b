"""The first round of the Fibonacci search alone, quickly enough to follow a slider on a large project.

A convex cost lies above its tangent, so a probe can gain no more than its slope promises. Activities are therefore
probed in order of promise, until none that is left could beat the best so far. The round moves the same activity to
the same place as the paper's, and only its table of probes is shorter.
"""

import numpy as np

from ..plan import Plan
from ..request import Request
from .choosing import start_of
from .fibonacci import PROBE, WIDTH, line_search, probes_of, steepest
from .landscape import Landscape, check_applies, moved
from .trace import Probe, Round, SearchTrace


def first_round(request: Request) -> Plan:
    check_applies(request)
    landscape = Landscape(request)
    ids = request.project.ids
    x = start_of(request, landscape.resource_unit)
    cost = landscape.value(x)
    probes = _promising_probes(request, landscape, x, cost, PROBE * landscape.resource_unit)
    step = Round(tuple(x.tolist()), cost, probes)
    if best := steepest(probes):
        brackets = line_search(request, landscape, x, best, WIDTH * landscape.resource_unit)
        step = Round(step.start, cost, probes, best.activity, brackets)
        amount, cost = brackets[-1].best
        x = moved(x, ids.index(best.activity), amount)
    is_whole = not request.out_of_time
    return request.answer(
        x,
        cost,
        "Stopped after the first round." if is_whole else "Stopped at the time limit.",
        is_partial=is_whole,
        method="fibonacci",
        converged=False,
        trace=SearchTrace(ids, (step,), tuple(x.tolist()), cost),
        simulated=not landscape.exact,
    )


def _promising_probes(
    request: Request, landscape: Landscape, x: np.ndarray, cost: float, size: float
) -> tuple[Probe, ...]:
    real = np.flatnonzero(landscape.curves.real)
    gradients = landscape.tangent(x)
    if gradients is None:
        return probes_of(request, landscape, x, cost, size, real.tolist())
    lowest, highest = landscape.room(x)
    can_move = np.where(gradients < 0, highest - x, x - lowest) > size / 5
    promises = -np.abs(gradients) * size * can_move
    probes: tuple[Probe, ...] = ()
    for activity in real[np.argsort(promises[real], kind="stable")].tolist():
        best = steepest(probes)
        if probes and promises[activity] >= (best.change if best else 0):
            break
        probes += probes_of(request, landscape, x, cost, size, [activity])
    return probes

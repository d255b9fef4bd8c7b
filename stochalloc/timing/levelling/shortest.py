"""The shortest schedule, from OR-Tools' CP-SAT.

It counts time in whole ticks. Where the durations share no unit they are rounded down, which relaxes the problem, so
its bound stays true; the hand-overs of its answer then give a real schedule.
"""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import numpy as np

from ...model.progress import report
from ...model.ticks import common_unit
from .problem import Problem

_FINEST = 2**24  # ticks in the first schedule
_WORK_A_SECOND = 0.2  # of the solver's own clock, which counts work and not time, so that an answer can be repeated


class Shortest(NamedTuple):
    """The starts and finishes are in ticks, and are None if nothing better was found."""

    starts: np.ndarray | None
    finishes: np.ndarray | None
    lower_bound: float


def shortest(problem: Problem, first: np.ndarray, seconds: float, deadline: float) -> Shortest:
    """`first` has the starts of a schedule to improve on. The limit was `seconds`, and ends at `deadline`."""
    from ortools.sat.python import cp_model  # slow to import

    length = problem.length(first)
    times = np.abs([*problem.durations, *problem.earliest, *(gap.distance for gap in problem.gaps)])
    tick = float(common_unit(times.tolist()))
    is_exact = length / tick <= _FINEST
    tick = tick if is_exact else length / _FINEST

    def ticks(span: Any) -> Any:
        return np.floor(span / tick + 0.5 * is_exact).astype(np.int64)

    durations = np.maximum(ticks(problem.durations), problem.holds)
    lengthened = int((durations - ticks(problem.durations)).sum())
    horizon = math.ceil(length / tick) + lengthened
    model = cp_model.CpModel()
    starts = [model.new_int_var(int(earliest), horizon, "") for earliest in ticks(problem.earliest)]
    end = model.new_int_var(0, horizon, "")
    for start, activity in zip(starts, problem.model.activities):
        if activity.pinned:
            model.add(start == int(ticks(activity.not_before)))
    for gap in problem.gaps:
        model.add(starts[gap.target] >= starts[gap.source] + int(ticks(gap.distance)))
    for start, duration, hint in zip(starts, durations.tolist(), ticks(first).tolist()):
        model.add(end >= start + duration)
        model.add_hint(start, hint)
    spells = [model.new_fixed_size_interval_var(start, int(own), "") for start, own in zip(starts, durations)]
    for needs, capacity in zip(problem.needs.T, problem.capacities.tolist()):
        users = np.flatnonzero(needs)
        model.add_cumulative([spells[user] for user in users], needs[users].tolist(), capacity)
    model.minimize(end)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 0
    solver.parameters.max_time_in_seconds = max(deadline - time.monotonic(), 0)
    solver.parameters.max_deterministic_time = _WORK_A_SECOND * seconds
    solver.parameters.catch_sigint_signal = False
    if _solved(solver, model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Shortest(None, None, 0.0)
    found = np.array([solver.value(start) for start in starts])
    return Shortest(found, found + durations, (round(solver.best_objective_bound) - lengthened) * tick)


def _solved(solver: Any, model: Any) -> Any:
    """It runs in a thread of its own, so that this one can hear that it has been cancelled."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model)
        try:
            while wait([running], timeout=0.05).not_done:
                report("Searching for the shortest schedule")
        finally:
            while not running.done():
                solver.stop_search()
                wait([running], timeout=0.01)
        return running.result()

"""Random runs of a project, under a policy or a fixed plan.

The luck of a run is the hidden work of each phase, which is exponential with mean 1. A phase ends when the integral of
its rate reaches its work. One seed gives every policy and every plan the same luck.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.errors import located
from ...model.objectives import run_prices
from ...model.progress import report
from ...model.project import Project
from ...model.values import Seed, count, random_source
from ...timing.compiled import kernel
from ...timing.engines import Engine
from ...timing.markov.completion import chain_of
from .controls import Controls, choose
from .dynamics import Dynamics
from .equations import WIDEST, Arrays
from .values import SteadyValues, Values

_MOST_CELLS = 4_000_000  # runs times phases, at once
_MOST_RUNS = 10**7


class Runs(NamedTuple):
    """By run: the state, the direct cost so far, and for each phase its work left and the time at which it ended."""

    state: np.ndarray
    spent: np.ndarray
    work: np.ndarray
    ended: np.ndarray


def hidden_work(dynamics: Dynamics, runs: int, generator: np.random.Generator) -> np.ndarray:
    return generator.standard_exponential((runs, len(dynamics.chain.owner)))


def run(dynamics: Dynamics, controls: Controls, values: Values, work: np.ndarray) -> Runs:
    """Take a run for each row of `work` to its end. All advance together, so V is read in the order of time."""
    runs = Runs(np.zeros(len(work), np.int64), np.zeros(len(work)), work, np.zeros(work.shape))
    for spell in values.spells():
        report("Simulating")
        if _advance(dynamics.chain.arrays, controls, values.at(spell.middle), spell.start, spell.end, runs) == 0:
            break
    return runs


def outcomes(dynamics: Dynamics, controls: Controls, values: Values, runs: int, rng: Seed) -> pd.DataFrame:
    """The completion time, the direct cost and the total cost of each run."""
    with located(place="The number of runs"):
        runs = count(runs, _MOST_RUNS, least=0)
    generator = random_source(rng)
    times = np.empty(runs)
    spent = np.empty(runs)
    batch = _MOST_CELLS // (len(dynamics.chain.owner) + 1)
    for done in range(0, runs, batch):
        found = run(dynamics, controls, values, hidden_work(dynamics, min(batch, runs - done), generator))
        times[done : done + batch] = found.ended.max(axis=1, initial=0)
        spent[done : done + batch] = found.spent
    total = total_cost(dynamics.project, spent, times)
    return pd.DataFrame({"completion_time": times, "direct_cost": spent, "total_cost": total})


def simulate_fixed(
    project: Project, allocation: Mapping[str, float] | None, runs: int = 10_000, rng: Seed = None
) -> pd.DataFrame:
    """The table of `SteeringPolicy.simulate` for a fixed plan. An activity pays for as long as it runs."""
    dynamics = dynamics_of(project)
    held = dynamics.pace.held(dynamics.model.vector(allocation))
    return outcomes(dynamics, held, SteadyValues(np.zeros(dynamics.chain.states)), runs, rng)


def dynamics_of(project: Project) -> Dynamics:
    """For running a project. Its objective and its limits do not matter here."""
    return Dynamics(project.with_defaults(), chain_of(project, Engine.of("exact").max_states))


def total_cost(project: Project, direct_cost: np.ndarray | float, time: np.ndarray | float) -> np.ndarray:
    """What a run pays. Its own lateness is charged, under either kind of `lateness`."""
    lateness = np.maximum(time - (project.due_date or 0.0), 0.0)
    return run_prices(project).total(direct_cost, time, lateness)


@kernel
def _advance(chain: Arrays, controls: Controls, value: np.ndarray, start: float, end: float, runs: Runs) -> int:
    """Take every run from `start` to `end` under one V, and count those that are then unfinished."""
    first, target, step = chain
    rates = np.empty(WIDEST)
    unfinished = 0
    for k in range(len(runs.state)):
        state = runs.state[k]
        time = start
        while state < len(value) - 1:
            length = end - time
            ending = np.int64(-1)
            spending = 0.0
            for move in range(first[state], first[state + 1]):
                _, rate, spend = choose(controls, step[move], value[state] - value[target[move]])
                rates[move - first[state]] = rate
                spending += spend
                if runs.work[k, step[move]] < rate * length:
                    length = runs.work[k, step[move]] / rate
                    ending = np.int64(move)
            for move in range(first[state], first[state + 1]):
                runs.work[k, step[move]] -= rates[move - first[state]] * length
            runs.spent[k] += spending * length
            time += length
            if ending < 0:
                unfinished += 1
                break
            runs.ended[k, step[ending]] = time
            state = target[ending]
        runs.state[k] = state
    return unfinished

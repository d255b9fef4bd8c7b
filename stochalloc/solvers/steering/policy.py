"""The policy that the adaptive method gives for a continuous project."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from ...model.errors import ProjectError, TooLargeError, brief, located
from ...model.values import FrozenDict, Seed, count, number
from ...timing.markov.states import MarkovChain
from . import equations
from .completion import SteeredTime
from .dynamics import Dynamics
from .runs import outcomes
from .values import Values

_MOST_CELLS = 10_000_000  # of a table of resources


class SteeringPolicy:
    """Gives each running activity its resource, from the time and what has finished.

    It is the `policy` of a continuous project's "adaptive" plan. Call it to get the resources.

    References
    ----------
    It answers the closing question of Azaron and Memariani, "Bicriteria Resource Allocation Problem in PERT Networks".

    Examples
    --------
    >>> import stochalloc as sa
    >>> project = sa.example("three_activities").replace(due_date=25, lateness_cost=10, lateness="expected")
    >>> policy = sa.solve(project, "adaptive").policy
    >>> [round(policy(time, finished=["1", "2"])["3"], 2) for time in (0, 20, 25)]
    [1.0, 2.04, 3.0]
    """

    def __init__(self, dynamics: Dynamics, values: Values) -> None:
        self.dynamics = dynamics
        self.values = values
        self.completion_time = SteeredTime(dynamics, values)

    def __call__(
        self, time: float, finished: Iterable[str] = (), phases: Mapping[str, int] | None = None
    ) -> Mapping[str, float]:
        """The resource for each running activity.

        Parameters
        ----------
        time : float
            Since the project began.
        finished : iterable of ids
            The activities that are over. Milestones may be left out.
        phases : mapping of id to int, optional
            For a running Erlang activity, how many of its phases are over; by default none.

        Examples
        --------
        >>> import stochalloc as sa
        >>> policy = sa.solve(sa.example("three_activities"), "adaptive").policy
        >>> list(policy(0))
        ['1', '3']
        """
        state = self._state(finished, phases or {})
        _, activities, x = self._decide(_time(time), np.array([state]))
        ids = self.dynamics.model.ids
        return FrozenDict({ids[activity]: amount for activity, amount in sorted(zip(activities.tolist(), x.tolist()))})

    @property
    def chain(self) -> MarkovChain:
        """The states, as `resources` and `course` number them. Its rates are those of the project as entered."""
        return self.dynamics.states

    @property
    def direct_cost(self) -> float:
        """What the resource costs on average."""
        return self.completion_time.direct_cost

    def resources(self, time: float, states: Iterable[int] | None = None) -> pd.DataFrame:
        """The resource of each running activity in each state, at one time.

        Parameters
        ----------
        time : float
            Since the project began.
        states : iterable of int, optional
            Their numbers in `chain`; by default all.

        Returns
        -------
        pandas.DataFrame
            A row for each state and a column for each activity, which is NaN where it is not running.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.solve(sa.example("three_activities"), "adaptive").policy.resources(0).count(axis=1).tolist()
        [2, 2, 1, 1, 1, 0]
        """
        ids = self.dynamics.model.ids
        numbers = np.arange(len(self.chain)) if states is None else np.array([self._number(s) for s in states], int)
        if len(numbers) * len(ids) > _MOST_CELLS:
            raise TooLargeError(f"A table of {len(numbers):,} states is too large. Say which states you want.")
        rows, activities, x = self._decide(_time(time), self.dynamics.stored[numbers])
        table = np.full((len(numbers), len(ids)), np.nan)
        table[rows, activities] = x
        return pd.DataFrame(table, pd.Index(numbers, name="state"), list(ids))

    def course(self, state: int = 0, times: Iterable[float] | None = None) -> pd.DataFrame:
        """The resource of each running activity against the time, for as long as the project stays in one state.

        Parameters
        ----------
        state : int
            Its number in `chain`; by default the start.
        times : iterable of float, optional
            By default 251, from 0 to a quarter past the last time at which the policy changes or the due date.

        Returns
        -------
        pandas.DataFrame
            A row for each time, and a column for each running activity.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.solve(sa.example("three_activities"), "adaptive").policy.course(0).shape
        (251, 2)
        """
        stored = self.dynamics.stored[[self._number(state)]]
        if times is None:
            end = max(self.values.horizon, self.dynamics.project.due_date or 0.0) or self.completion_time.mean()
            times = np.linspace(0, 1.25 * end, 251)
        index = pd.Index([_time(time) for time in times], float, name="time")
        _, activities, _ = self._decide(self.values.horizon, stored)
        table = np.array([self._decide(time, stored)[2] for time in index]).reshape(len(index), len(activities))
        order = np.argsort(activities)
        return pd.DataFrame(table[:, order], index, [self.dynamics.model.ids[a] for a in activities[order]])

    def simulate(self, runs: int = 10_000, rng: Seed = None) -> pd.DataFrame:
        """Run the project many times, following the policy.

        Parameters
        ----------
        runs : int
            How many.
        rng : int or numpy.random.Generator, optional
            The source of randomness.

        Returns
        -------
        pandas.DataFrame
            The `completion_time`, `direct_cost` and `total_cost` of each run. A run pays for its own lateness, so the
            total's mean is the plan's `expected_cost`.

        Examples
        --------
        >>> import stochalloc as sa
        >>> plan = sa.solve(sa.example("three_activities"), "adaptive")
        >>> bool(abs(plan.policy.simulate(100_000, rng=0).total_cost.mean() - plan.expected_cost) < 0.5)
        True
        """
        return outcomes(self.dynamics, self.dynamics.controls, self.values, runs, rng)

    def __repr__(self) -> str:
        return f"<SteeringPolicy for {self.dynamics.project.name!r}, with {self.dynamics.chain.states:,} states>"

    def _decide(self, time: float, states: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each way out of these stored states: which of them it leaves, its activity and its resource."""
        chain = self.dynamics.chain
        first = chain.first[states].astype(int)
        sizes = chain.first[states + 1] - first
        rows = np.repeat(np.arange(len(states)), sizes)
        moves = first[rows] + np.arange(len(rows)) - (sizes.cumsum() - sizes)[rows]
        here, onward = self.values.at(time, np.append(states[rows], chain.target[moves])).reshape(2, -1)
        steps = chain.step[moves]
        activities = chain.owner[steps]
        x = equations.resources(self.dynamics.controls, steps, here - onward)
        model = self.dynamics.model
        return rows, activities, x.clip(model.lowest[activities], model.highest[activities])

    def _number(self, state: int) -> int:
        with located(place="The number of the state"):
            return count(state, self.dynamics.chain.states - 1, least=0)

    def _state(self, finished: Iterable[str], phases: Mapping[str, int]) -> int:
        """Walk from the start, ending one phase after another. Steps are numbered in precedence order."""
        chain = self.dynamics.chain
        ids = self.dynamics.model.ids
        total = np.bincount(chain.owner, minlength=len(ids))
        over = np.zeros(len(ids), int)
        for name, given in phases.items():
            activity = self._position(name)
            with located(ids[activity], "phases"):
                over[activity] = count(given, int(total[activity]), least=0)
        names = [finished] if isinstance(finished, str) else finished
        for name in names:
            over[self._position(name)] = total[self._position(name)]

        state = 0
        for step, activity in enumerate(chain.owner.tolist()):
            if over[activity] == 0:
                continue
            over[activity] -= 1
            moves = self.dynamics.moves(state)
            onward = chain.target[moves][chain.step[moves] == step]
            if not len(onward):
                raise ProjectError(f"Activity {brief(ids[activity])} cannot have run: a predecessor is not finished.")
            state = int(onward[0])
        return state

    def _position(self, name: str) -> int:
        position = self.dynamics.model.position.get(str(name))
        if position is None:
            raise ProjectError(f"The policy has no activity {brief(name)}.")
        return position


def _time(time: float) -> float:
    with located(place="The time"):
        return number(time)

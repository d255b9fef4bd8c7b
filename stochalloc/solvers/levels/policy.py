"""The policy that the series recursion gives."""

from dataclasses import dataclass

import numpy as np

from ...model.errors import ProjectError, brief, located
from ...model.values import TOLERANCE, FrozenDict, Seed, count, number, random_source
from .instance import Instance, Part


@dataclass(frozen=True)
class ValueTable:
    """W and the level that attains it, by time used (rows) and resource left (columns), all in ticks."""

    times: np.ndarray
    resources: np.ndarray
    values: np.ndarray
    levels: np.ndarray

    def choose(self, time: np.ndarray | float, left: np.ndarray | int) -> np.ndarray:
        """The position of the best level. A time between those of the table counts as the next later one."""
        rows = np.minimum(np.searchsorted(self.times, time), len(self.times) - 1)
        columns = np.searchsorted(self.resources, left, side="right") - 1
        return self.levels[rows, columns]


class SeriesPolicy:
    """Chooses each level when its activity is about to start. It is the `policy` of an "adaptive" plan.

    Attributes
    ----------
    budgets : mapping
        The resource of each chain, which is known by its activities' ids.

    References
    ----------
    Hashemin, Fatemi Ghomi and Modarres, "Optimal constrained non-renewable resource allocation in PERT networks with
    discrete activity times", equation 1.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.solve(sa.example("levels_series"), "adaptive").policy.budgets
    {('1', '2'): 7.0}
    """

    def __init__(self, instance: Instance, chains: list[list[ValueTable]], shares: list[int]) -> None:
        self._instance = instance
        self._chains = chains
        self._shares = shares
        amount = instance.budget.ticks.amount
        self.budgets = FrozenDict({part.ids: amount(share) for part, share in zip(instance.parts, shares)})

    def level(self, activity: str, time_left: float, resource_left: float) -> float:
        """The resource to give an activity that is about to start.

        Parameters
        ----------
        activity : str
            Its id.
        time_left : float
            Until the due date.
        resource_left : float
            Of its chain's budget.

        Returns
        -------
        float
            One of the activity's levels.

        Examples
        --------
        >>> import stochalloc as sa
        >>> policy = sa.solve(sa.example("levels_series"), "adaptive").policy
        >>> policy.level("2", time_left=5, resource_left=3), policy.level("2", time_left=3, resource_left=3)
        (2.0, 3.0)
        """
        instance = self._instance
        part, position, stage = self._find(str(activity))
        due_date = instance.project.due_date or 0
        with located(place="The time and resource left"):
            used = due_date - number(time_left, signed=True) - TOLERANCE * due_date
            left = instance.budget.ticks.within(number(resource_left))
        if left < stage.resources[0]:
            raise ProjectError(f"{resource_left:g} of resource cannot fund the chain from {brief(activity)} on.")
        level = stage.choose(used / float(instance.clock.unit), left)
        return instance.budget.resources[part.activities[position]][level]

    def simulate(self, size: int = 10_000, rng: Seed = None) -> np.ndarray:
        """Run the project many times, following the policy.

        Parameters
        ----------
        size : int
            The number of runs.
        rng : int or numpy.random.Generator, optional
            The source of randomness.

        Returns
        -------
        numpy.ndarray
            The completion time of each run.

        Examples
        --------
        >>> import stochalloc as sa
        >>> policy = sa.solve(sa.example("levels_series"), "adaptive").policy
        >>> float((policy.simulate(100_000, rng=0) <= 6).mean().round(2))
        0.97
        """
        with located(place="The number of runs"):
            size = count(size, 10**9, least=0)
        generator = random_source(rng)
        ends = np.zeros(size, np.int64)
        for part, stages, share in zip(self._instance.parts, self._chains, self._shares):
            time = np.zeros(size, np.int64)
            left = np.full(size, share)
            for stage, needs, durations, chances in zip(stages, part.needs, part.durations, part.chances):
                levels = stage.choose(time, left)
                thresholds = chances.cumsum(axis=1)[levels, :-1]
                outcomes = (generator.random((size, 1)) > thresholds).sum(axis=1)
                time += durations[outcomes]
                left -= np.array(needs)[levels]
            ends = np.maximum(ends, time)
        return self._instance.clock.amount(ends)

    def __repr__(self) -> str:
        return f"<SeriesPolicy with budgets {dict(self.budgets)}>"

    def _find(self, activity: str) -> tuple[Part, int, ValueTable]:
        for part, stages in zip(self._instance.parts, self._chains):
            if activity in part.ids:
                position = part.ids.index(activity)
                return part, position, stages[position]
        raise ProjectError(f"The policy has no activity {brief(activity)}.")

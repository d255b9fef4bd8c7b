"""The best adaptive policy: each level is chosen once its branch is known, from the time and resource left."""

from typing import NamedTuple

import numpy as np

from ...model.errors import MethodError, ProjectError, brief, located
from ...model.project import Project
from ...model.values import Seed, count, number, random_source
from ..budget import Budget, check_papers_problem
from ..plan import Plan
from ..request import Request
from .choices import Choices
from .recursion import Recursion, solve_recursion

_WORTH_PAYING = 2e-7  # the least gain for which a dearer level is chosen


class PolicyTable(NamedTuple):
    """For drawing: `levels[r, k]` is the position of the level with `amounts[r]` and k * `step` of time left."""

    arc: int
    amounts: np.ndarray
    levels: np.ndarray
    step: float


def adaptive(request: Request) -> Plan:
    if request.engine.name == "simulation":
        raise MethodError("The adaptive method is exact. To simulate its policy, call plan.policy.simulate().")
    check_papers_problem(request.project, request.method)
    budget = Budget(request.project)
    choices = Choices.of(request.project, budget)
    solved = solve_recursion(request, choices, share=1.0)
    message = "The best policy: each level is chosen once its branch is known, from the time and resource left."
    rows = sum(len(choices.resources[choices.start(arc)]) for arc in range(len(choices.options)))
    return request.answer(
        None,
        solved.value,
        message if solved.finished else "Stopped at the time limit, with the best policy on a coarse lattice of times.",
        converged=solved.finished,
        gap=solved.error,
        evaluations=rows * (solved.recursion.due + 1),
        policy=BranchingPolicy(request.project, budget, solved.recursion),
    )


class BranchingPolicy:
    """Chooses each level once its branch is known. It is the `policy` of an alternative network's "adaptive" plan.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.solve(sa.example("branching_nine"), "adaptive").policy.level("1", time_left=9, resource_left=14)
    4.0
    """

    def __init__(self, project: Project, budget: Budget, recursion: Recursion) -> None:
        self._project = project
        self._budget = budget
        self._recursion = recursion
        self._choices = recursion.choices

    def level(self, activity: str, time_left: float, resource_left: float) -> float:
        """The resource to give an activity that is about to start.

        Parameters
        ----------
        activity : str
            Its id.
        time_left : float
            Until the due date.
        resource_left : float
            Of the total resource.

        Returns
        -------
        float
            One of the activity's levels.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.solve(sa.example("branching_nine"), "adaptive").policy.level("7", time_left=4, resource_left=5)
        4.0
        """
        arc = self._arc(activity)
        levels, _ = self._decide(arc, self._time(time_left), self._left(arc, resource_left))
        return self._budget.resources[arc][levels[0]]

    def chance(self, activity: str, time_left: float, resource_left: float) -> float:
        """The probability of ending on time by this policy, when an activity is about to start.

        Parameters
        ----------
        activity, time_left, resource_left
            As for `level`.

        Examples
        --------
        >>> import stochalloc as sa
        >>> round(sa.solve(sa.example("branching_nine"), "adaptive").policy.chance("1", 9, 14), 3)
        0.8
        """
        arc = self._arc(activity)
        _, chances = self._decide(arc, self._time(time_left), self._left(arc, resource_left))
        return float(np.clip(chances[0], 0, 1))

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
        >>> times = sa.solve(sa.example("branching_nine"), "adaptive").policy.simulate(100_000, rng=0)
        >>> float((times <= 9).mean().round(2))
        0.8
        """
        with located(place="The number of runs"):
            size = count(size, 10**9, least=0)
        generator = random_source(rng)
        choices = self._choices
        time = np.zeros(size)
        left = np.full(size, choices.total)
        waiting = {node: np.zeros(size, bool) for node in choices.branching.leaving}
        waiting[choices.branching.source][:] = True
        for node, arcs in choices.branching.leaving.items():
            here = np.flatnonzero(waiting.pop(node))
            if not arcs:
                continue
            taken = generator.choice(arcs, len(here), p=[choices.probabilities[arc] for arc in arcs])
            for arc in np.unique(taken).tolist():
                runs = here[taken == arc]
                levels, _ = self._decide(arc, choices.due_date - time[runs], left[runs])
                for level, option in enumerate(choices.options[arc]):
                    group = runs[levels == level]
                    time[group] += option.law.rvs(len(group), generator)
                    left[group] -= option.need
                waiting[choices.end(arc)][runs] = True
        return time

    def table(self, activity: str) -> PolicyTable:
        """One activity's level for every amount of resource left, and for times left from 0 to the due date.

        Parameters
        ----------
        activity : str

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.solve(sa.example("branching_nine"), "adaptive").policy.table("3").amounts.tolist()
        [9.0, 10.0]
        """
        arc = self._arc(activity)
        lefts = self._choices.resources[self._choices.start(arc)]
        lattice = self._recursion.lattice
        times = lattice.points[: self._recursion.due + 1]
        levels, _ = self._decide(arc, times, lefts[:, None])
        return PolicyTable(arc, self._budget.ticks.amount(lefts), levels, lattice.step)

    def __repr__(self) -> str:
        return f"<BranchingPolicy for {self._project.name!r}>"

    def _decide(self, arc: int, times: np.ndarray, lefts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each time and amount left: the cheapest level that is best, and its chance."""
        distinct = np.unique(lefts)
        rows = np.searchsorted(distinct, lefts)
        times = np.minimum(times, self._choices.due_date)
        best = np.full(np.broadcast_shapes(times.shape, lefts.shape), -1.0)
        levels = np.zeros(best.shape, np.int16)
        for level, curves in enumerate(self._recursion.by_level(arc, distinct)):
            chances = curves.at(times, rows)
            levels[chances > best + _WORTH_PAYING] = level
            best = np.maximum(best, chances)
        return levels, best

    def _arc(self, activity: str) -> int:
        arc = self._project.model.position.get(str(activity))
        if arc is None:
            raise ProjectError(f"The policy has no activity {brief(activity)}.")
        return arc

    def _time(self, time_left: float) -> np.ndarray:
        with located(place="The time left"):
            is_rounding = isinstance(time_left, float) and abs(time_left) <= self._recursion.slack
            return np.array([0.0 if is_rounding else number(time_left, signed=True)])

    def _left(self, arc: int, resource_left: float) -> np.ndarray:
        with located(place="The resource left"):
            left = self._budget.ticks.within(number(resource_left))
        least = self._choices.resources[self._choices.start(arc)][0]
        if left < least:
            raise ProjectError(
                f"The policy covers activity {brief(self._project.ids[arc])} with at least "
                f"{self._budget.ticks.amount(least):g} of resource left."
            )
        return np.array([left])

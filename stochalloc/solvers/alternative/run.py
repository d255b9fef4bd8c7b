"""Algorithm 2 of Hashemin and Fatemi Ghomi: allocate as the project runs, solving what remains at every node."""

from collections.abc import Mapping
from typing import NamedTuple

import networkx as nx
import numpy as np

from ...model.display import Displayed, Summary
from ...model.errors import InfeasibleError, MethodError, ProjectError, brief, located
from ...model.kinds import AlternativeModel
from ...model.project import Project
from ...model.values import FrozenDict, choice, exact, number
from ...timing.alternative.paths import alternative
from ...timing.completion import Seed
from ..solve import METHODS, solve
from .adaptive import BranchingPolicy


class Advice(NamedTuple):
    """The level for an activity, and the on-time probability that the method expects with it."""

    level: float
    chance: float


class Step(NamedTuple):
    """An activity that has been run."""

    activity: str
    level: float
    duration: float


class Run(Displayed):
    """One run of an alternative network. Tell it which branch happened and how long that took, in turn.

    With "lexicographic" this is the paper's Algorithm 2; "branch-and-bound" re-solves for the best fixed plan instead,
    and "adaptive" follows the best policy.

    >>> import stochalloc as sa
    >>> run = sa.Run(sa.example("branching_nine"))
    >>> run.start("1")
    4.0
    >>> run.finish(0.7)
    >>> run.time_left, run.resource_left, dict(run.branches)
    (8.3, 10.0, {'2': 0.25, '3': 0.75})
    """

    def __init__(self, project: Project, method: str = "lexicographic") -> None:
        self.project = project = alternative(project)
        with located(place="The method"):
            self.method = choice(method, METHODS["alternative"], MethodError)
        self.node = AlternativeModel.of(project).branching.source
        """The node that was reached last."""
        self.history: tuple[Step, ...] = ()
        self.running: tuple[str, float] | None = None
        """The activity that has started and not finished, with its level."""
        self._policy: BranchingPolicy | None = None
        self._advice: dict[str, Advice] = {}

    @property
    def time_left(self) -> float:
        return float(exact(self.project.due_date or 0) - sum(exact(step.duration) for step in self.history))

    @property
    def resource_left(self) -> float:
        """After the finished activities."""
        total = self.project.resource_range()[1] if self.project.total_resource is None else self.project.total_resource
        return float(exact(total) - sum(exact(step.level) for step in self.history))

    @property
    def finished(self) -> bool:
        return not self.branches

    @property
    def branches(self) -> Mapping[str, float]:
        """The activities that leave the node, with their probabilities."""
        branching = AlternativeModel.of(self.project).branching
        return FrozenDict({self.project.ids[a]: branching.probabilities[a] for a in branching.leaving[self.node]})

    @property
    def possible(self) -> tuple[str, ...]:
        """The activities that can still be run, or are running."""
        first = [self.running[0]] if self.running else list(self.branches)
        return tuple(self.project.ids[arc] for arc in self._onward(first))

    @property
    def chance(self) -> float:
        """The probability of ending on time. The fixed-plan methods assume that their present plan is kept."""
        if self.finished:
            return float(self.time_left >= 0)
        if self.running:
            return self.advice(self.running[0]).chance
        return sum(p * self.advice(activity).chance for activity, p in self.branches.items())

    def advice(self, activity: str) -> Advice:
        """What the method would give an activity that leaves the node."""
        activity = self.project.ids[self._arc(activity)]
        if activity not in self._advice:
            self._advice[activity] = self._advise(activity)
        return self._advice[activity]

    def start(self, activity: str, level: float | None = None) -> float:
        """Say which branch happened. Returns the level for it: the advised one, unless you give your own."""
        if self.running:
            raise ProjectError(f"Activity {brief(self.running[0])} is still running; finish it first.")
        arc = self._arc(activity)
        name = self.project.ids[arc]
        amount = self.advice(name).level if level is None else float(self.project.model.vector({name: level})[arc])
        if self._rest(name).resource_used({name: amount}) > self.resource_left * (1 + 1e-12):
            raise InfeasibleError(
                f"Level {amount:g} would leave too little resource for some path after {brief(name)}."
            )
        self.running = name, amount
        return amount

    def finish(self, duration: float) -> None:
        """Say how long the running activity took."""
        name, level = self._current()
        with located(name, "duration"):
            self.history = (*self.history, Step(name, level, number(duration)))
        self.node = AlternativeModel.of(self.project).branching.arcs[self.project.ids.index(name)][1]
        self.running, self._advice = None, {}

    def draw_branch(self, rng: Seed = None) -> str:
        """A random branch, to pass to `start`."""
        if self.finished:
            raise ProjectError("The project has ended.")
        return str(np.random.default_rng(rng).choice(list(self.branches), p=list(self.branches.values())))

    def draw_duration(self, rng: Seed = None) -> float:
        """A random duration of the running activity, to pass to `finish`."""
        name, amount = self._current()
        levels = self.project.activities[self.project.ids.index(name)].levels
        return float(next(level for level in levels if level.resource == amount).duration.rvs(1, rng)[0])

    def _advise(self, activity: str) -> Advice:
        situation = activity, self.time_left, self.resource_left
        if self.time_left < 0:
            return Advice(self.project.activities[self._arc(activity)].levels[0].resource, 0.0)
        if self.method == "adaptive":
            policy = self._policy = self._policy or solve(self.project, "adaptive").policy
            return Advice(policy.level(*situation), policy.chance(*situation))
        plan = solve(
            self._rest(activity).replace(due_date=self.time_left, total_resource=self.resource_left), self.method
        )
        assert plan.allocation is not None
        return Advice(plan.allocation[activity], plan.objective)

    def _rest(self, activity: str) -> Project:
        """Step 2: the network that remains once `activity` is known to happen."""
        kept = (self.project.activities[arc] for arc in self._onward([activity]))
        return Project([a.replace(probability=1) if a.id == activity else a for a in kept])

    def _onward(self, activities: list[str]) -> list[int]:
        graph, arcs = self.project.model.network.graph(), [self.project.ids.index(name) for name in activities]
        return sorted(set(arcs).union(*(nx.descendants(graph, arc) for arc in arcs)))

    def _arc(self, activity: str) -> int:
        if self.finished:
            raise ProjectError("The project has ended.")
        with located(place=f"The branch from node {brief(self.node)}"):
            return self.project.ids.index(choice(str(activity), self.branches))

    def _current(self) -> tuple[str, float]:
        if self.running is None:
            raise ProjectError("No activity is running; start one first.")
        return self.running

    def _summary(self) -> Summary:
        facts = [("Node", self.node), ("Time left", self.time_left), ("Resource left", self.resource_left)]
        facts += [("Running", self.running and self.running[0]), ("Chance of ending on time", self.chance)]
        return Summary(f"Run of {self.project.name}", facts, ["Activity", "Level", "Duration"], self.history)

"""What a method would do at each point of a run."""

from typing import NamedTuple

import networkx as nx

from ...model.kinds import AlternativeModel
from ...model.project import Project
from ...model.values import TOLERANCE
from ..solve import solve
from .adaptive import BranchingPolicy


class Advice(NamedTuple):
    """The result of `Run.advice`.

    Attributes
    ----------
    level : float
        The resource to give the activity.
    chance : float
        The on-time probability that the method expects with it.
    """

    level: float
    chance: float


class Adviser:
    """It remembers its advice, so runs of one project can share one. An adaptive `policy` may be given if known."""

    def __init__(self, project: Project, method: str, policy: BranchingPolicy | None = None) -> None:
        self._project = project
        self._model = AlternativeModel.of(project)
        self._method = method
        self._policy = policy
        self._known: dict[tuple[str, float, float, float | None], Advice] = {}

    def advice(self, activity: str, time_left: float, resource_left: float, level: float | None = None) -> Advice:
        """Given a `level`, the activity has that one, and the method chooses only for the rest."""
        situation = activity, time_left, resource_left, level
        if situation not in self._known:
            self._known[situation] = self._worked_out(*situation)
        return self._known[situation]

    def onward(self, activities: list[str]) -> list[int]:
        """The positions of these activities, and of all that can follow them."""
        graph = self._model.network.graph()
        arcs = [self._model.position[name] for name in activities]
        return sorted(set(arcs).union(*(nx.descendants(graph, arc) for arc in arcs)))

    def rest(self, activity: str, level: float | None = None) -> Project:
        """Step 2 of Algorithm 2: the network that remains once `activity` is known to happen, perhaps at `level`."""
        first = self._project.activities[self._model.position[activity]].replace(probability=1)
        if level is not None:
            first = first.replace(levels=[own for own in first.levels if own.resource == level])
        kept = [self._project.activities[arc] for arc in self.onward([activity])]
        activities = [first if own.id == activity else own for own in kept]
        return Project(activities, uncertainty=self._project.uncertainty)

    def _worked_out(self, activity: str, time_left: float, resource_left: float, level: float | None) -> Advice:
        project = self._project
        if time_left < 0:
            lowest = self._model.lowest[self._model.position[activity]].item()
            return Advice(lowest if level is None else level, 0.0)
        # Rounding is allowed for in proportion to the whole of a limit, not to what is left of it.
        if resource_left > 0:
            resource_left += TOLERANCE * max((project.total_resource or 0) - resource_left, 0)
        if self._method == "adaptive" and level is None:
            policy = self._policy or solve(project, "adaptive").policy
            self._policy = policy
            situation = activity, time_left, resource_left
            return Advice(policy.level(*situation), policy.chance(*situation))
        if time_left > 0:
            time_left += TOLERANCE * ((project.due_date or 0) - time_left)
        rest = self.rest(activity, level).replace(due_date=time_left, total_resource=resource_left)
        plan = solve(rest, self._method)
        if level is None:
            assert plan.allocation is not None
            level = plan.allocation[activity]
        return Advice(level, plan.objective)

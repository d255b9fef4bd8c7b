"""A project with discrete durations, in the form that the exact methods work on."""

from dataclasses import dataclass

import numpy as np

from ...model.errors import MethodError, brief
from ...model.laws import Discrete
from ...model.network import Network
from ...model.values import Ticks
from ..budget import Budget
from ..request import Request

TIE = 1e-11  # relative difference below which two probabilities are the same
MOST_TIES = 20


@dataclass(frozen=True)
class Part:
    """Some of the activities, in precedence order, with the network between them. Times and resource are in ticks.

    `chances[i][l, o]` is the probability that its i-th activity, at level l, takes `durations[i][o]`.
    """

    activities: list[int]
    ids: tuple[str, ...]
    network: Network
    needs: list[list[int]]
    durations: list[np.ndarray]
    chances: list[np.ndarray]

    @property
    def least(self) -> int:
        return sum(needs[0] for needs in self.needs)

    @property
    def most(self) -> int:
        return sum(needs[-1] for needs in self.needs)


class Instance:
    """`parts` are the independent subnetworks. Milestones are left out, so that they do not tie parts together."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.project = project = request.project
        if request.engine.name == "simulation":
            raise MethodError("This method is exact. To simulate, use the local-search method.")
        self._laws: list[list[Discrete]] = []
        for activity in project.activities:
            self._laws.append([level.duration for level in activity.levels if isinstance(level.duration, Discrete)])
            if len(self._laws[-1]) < len(activity.levels):
                raise MethodError(
                    f"The exact methods need discrete durations, but a level of activity {brief(activity.id)} has a "
                    "continuous law. Use the local-search method, which simulates."
                )
        self.budget = Budget(project)
        self.clock = Ticks((t for laws in self._laws for law in laws for t in law.durations), len(project.ids))
        self.due = self.clock.within(project.due_date or 0)
        self.real = [a for a in project.model.network.order if not project.activities[a].is_milestone] or [0]
        self.parts = [self.part(activities) for activities in project.model.network.components(self.real)]

    def part(self, activities: list[int]) -> Part:
        durations, chances = [], []
        for laws in (self._laws[a] for a in activities):
            ticks = [self.clock.of(law.durations) for law in laws]
            durations.append(values := np.unique(np.concatenate(ticks)))
            places = (np.searchsorted(values, own) for own in ticks)
            chances.append(np.array([np.bincount(at, law.probabilities, len(values)) for at, law in zip(places, laws)]))
        ids, needs = tuple(self.project.ids[a] for a in activities), [self.budget.needs[a] for a in activities]
        return Part(activities, ids, self.project.model.network.among(activities), needs, durations, chances)

    def admissible(self, part: Part) -> int:
        """The most that a part can get while the others have their least: step 1 of Algorithm 3."""
        return min(part.most, self.budget.total - sum(other.least for other in self.parts) + part.least)

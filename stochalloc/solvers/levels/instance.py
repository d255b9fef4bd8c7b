"""A project with discrete durations, in the form that the exact methods work on."""

from dataclasses import dataclass

import numpy as np

from ...model.errors import MethodError, brief
from ...model.kinds import LevelsModel
from ...model.laws import Discrete
from ...model.network import Network
from ...model.ticks import Ticks
from ..budget import Budget
from ..request import Request

TIE = 1e-11  # relative difference below which two probabilities are the same
MOST_TIES = 20
_SIMULATE = "Use the local-search method, which simulates."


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
        refuse_simulation(request)
        self.request = request
        self.project = request.project
        self.model = LevelsModel.of(self.project)
        self.model.refuse_extras("The exact methods", _SIMULATE)
        self._laws = _discrete_laws(self.model)
        self.budget = Budget(self.project)
        self.clock = Ticks((t for laws in self._laws for law in laws for t, _ in law.outcomes), len(self._laws))
        self.due = self.clock.within(self.project.due_date or 0)
        self.real = [a for a in self.model.network.order if not self.model.activities[a].is_milestone] or [0]
        self.parts = [self.part(activities) for activities in self.model.network.components(self.real)]

    def part(self, activities: list[int]) -> Part:
        """These activities as one part."""
        outcomes = [self._outcomes(activity) for activity in activities]
        return Part(
            activities,
            ids=tuple(self.model.ids[activity] for activity in activities),
            network=self.model.network.among(activities),
            needs=[self.budget.needs[activity] for activity in activities],
            durations=[durations for durations, _ in outcomes],
            chances=[chances for _, chances in outcomes],
        )

    def admissible(self, part: Part) -> int:
        """The most that a part can get while the others have their least: step 1 of Algorithm 3."""
        others = self.budget.least - part.least
        return min(part.most, self.budget.total - others)

    def assured(self, part: Part) -> int:
        """What is left for a part even if the others have their most."""
        others = self.budget.most - part.most
        return max(part.least, self.budget.total - others)

    def _outcomes(self, activity: int) -> tuple[np.ndarray, np.ndarray]:
        """Every duration that some level can give, and each level's probabilities for them."""
        laws = self._laws[activity]
        ticks = [self.clock.of(law.durations.tolist()) for law in laws]
        durations = np.array(sorted(set(np.concatenate(ticks).tolist())))  # for so few, quicker than np.unique
        chances = [
            np.bincount(durations.searchsorted(own), law.probabilities, len(durations)) for own, law in zip(ticks, laws)
        ]
        return durations, np.array(chances)


def refuse_simulation(request: Request) -> None:
    if request.engine.name == "simulation":
        raise MethodError("This method is exact. To simulate, use the local-search method.")


def _discrete_laws(model: LevelsModel) -> list[list[Discrete]]:
    found = []
    for name, levels in zip(model.ids, model.levels):
        laws = [level.duration for level in levels if isinstance(level.duration, Discrete)]
        if len(laws) < len(levels):
            raise MethodError(
                f"The exact methods need discrete durations, but a level of activity {brief(name)} has a "
                f"continuous law. {_SIMULATE}"
            )
        found.append(laws)
    return found

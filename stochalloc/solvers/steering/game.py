"""One run of a project that somebody steers by hand, and the same luck under a fixed plan and under a policy."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...model.errors import ProjectError, located
from ...model.project import Project
from ...model.values import number
from ...timing.markov.states import MarkovChain
from .policy import SteeringPolicy
from .runs import dynamics_of, hidden_work, total_cost


class Segment(NamedTuple):
    """A stretch of time in which an activity ran with one resource."""

    activity: str
    start: float
    end: float
    resource: float


class Course:
    """A run whose work is hidden. The seed fixes that work, whatever the resources, the prices and the due date.

    Examples
    --------
    >>> import stochalloc as sa
    >>> course = Course(sa.example("three_activities"), seed=1)
    >>> while not course.done:
    ...     ended = course.advance(dict.fromkeys(course.running, 2))
    >>> course.finished, round(course.spent / sum(s.end - s.start for s in course.segments), 6)
    (('1', '2', '3'), 4.0)
    """

    def __init__(self, project: Project, seed: int) -> None:
        self._dynamics = dynamics_of(project)
        self._ids = project.ids
        self._work = hidden_work(self._dynamics, 1, np.random.default_rng(seed))[0]
        self._stored = 0  # the state, as the chain's arrays number it
        self._x = self._dynamics.model.as_entered()
        self._segments: dict[int, list[Segment]] = {}
        self.project = self._dynamics.project
        self.time = 0.0
        self.spent = 0.0  # the direct cost so far

    @property
    def chain(self) -> MarkovChain:
        return self._dynamics.states

    @property
    def state(self) -> int:
        """Its number in `chain`, and in a policy's."""
        return int(self._dynamics.numbers[self._stored])

    @property
    def running(self) -> tuple[str, ...]:
        return self.chain.active(self.state)

    @property
    def finished(self) -> tuple[str, ...]:
        """Milestones aside."""
        return self.chain.finished(self.state)

    @property
    def phases(self) -> dict[str, int]:
        """How many phases of each running activity are over."""
        owner = self._dynamics.chain.owner
        return {self._ids[owner[step]]: int((owner[:step] == owner[step]).sum()) for step in self._steps}

    @property
    def resources(self) -> dict[str, float]:
        """What each running activity has now, and keeps unless it is given another."""
        return {name: float(self._x[self._dynamics.model.position[name]]) for name in self.running}

    @property
    def done(self) -> bool:
        return self._stored == self._dynamics.chain.states - 1

    @property
    def segments(self) -> tuple[Segment, ...]:
        """The Gantt chart so far, activity by activity."""
        return tuple(segment for activity in sorted(self._segments) for segment in self._segments[activity])

    @property
    def total_cost(self) -> float:
        """The direct cost, and what the time so far costs. A reward for being early comes only at the end."""
        project = self.project if self.done or not self.project.early_reward else self.project.replace(early_reward=0)
        return float(total_cost(project, self.spent, self.time))

    def advance(self, resources: Mapping[str, float], until: float | None = None) -> str | None:
        """Run to the next end of a phase, and return whose it was; or to the time `until` if that comes first."""
        if self.done:
            raise ProjectError("The project has ended.")
        with located(place="The time to run until"):
            until = np.inf if until is None else max(number(until), self.time)
        model = self._dynamics.model
        self._x = model.vector(dict(model.by_id(self._x)) | dict(resources))

        steps = self._steps
        activities = self._dynamics.chain.owner[steps].tolist()
        rates, spends = np.hstack([self._dynamics.pace.at(activity, self._x[[activity]]) for activity in activities])
        ends = self.time + self._work[steps] / rates
        end = float(min(ends.min(), until))
        self._work[steps] = np.maximum(self._work[steps] - rates * (end - self.time), 0.0)
        self.spent += float(spends.sum()) * (end - self.time)
        for activity in activities:
            self._record(activity, end)
        self.time = end
        if end < ends.min():
            return None
        self._stored = int(self._dynamics.chain.target[self._dynamics.moves(self._stored)][ends.argmin()])
        return self._ids[activities[ends.argmin()]]

    @property
    def _steps(self) -> np.ndarray:
        return self._dynamics.chain.step[self._dynamics.moves(self._stored)]

    def _record(self, activity: int, end: float) -> None:
        own = self._segments.setdefault(activity, [])
        resource = float(self._x[activity])
        if own and own[-1].resource == resource:
            own[-1] = own[-1]._replace(end=end)
        elif end > self.time:
            own.append(Segment(self._ids[activity], self.time, end, resource))


def play_fixed(project: Project, allocation: Mapping[str, float] | None, seed: int) -> Course:
    """The finished run of a fixed plan, with this seed's luck."""
    course = Course(project, seed)
    while not course.done:
        course.advance(allocation or {})
    return course


def play_policy(policy: SteeringPolicy, seed: int) -> Course:
    """The finished run of a policy, with this seed's luck."""
    course = Course(policy.dynamics.project, seed)
    for spell in policy.values.spells():
        while not course.done and course.time < spell.end:
            resources = policy(spell.middle, course.finished, course.phases)
            course.advance(resources, None if spell.end == np.inf else spell.end)
    return course

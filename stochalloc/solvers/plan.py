"""What a solver is asked, what it finds, and the plan that the user gets."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..model.display import Displayed, Summary
from ..model.project import Project
from ..timing.completion import CompletionTime, with_error
from ..timing.engines import Engine

_OBJECTIVE_NAMES = {"cost": "Expected total cost", "goals": "Goal shortfall z", "on-time": "On-time probability"}


@dataclass(frozen=True)
class Request:
    """Everything that methods have in common. `deadline` is on the monotonic clock."""

    project: Project
    engine: Engine
    start: np.ndarray | None = None
    deadline: float = np.inf

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() > self.deadline

    def within(self, seconds: float) -> "Request":
        """This request, with a time limit if it has none: a combinatorial search could otherwise run for years."""
        return replace(self, deadline=time.monotonic() + seconds) if self.deadline == np.inf else self


@dataclass(frozen=True)
class Found:
    """A method's answer: an allocation `x`, or a `policy`. The other fields are those of `Plan`."""

    x: np.ndarray | None
    objective: float
    message: str
    converged: bool = True
    gap: float | None = None
    evaluations: int = 0
    trace: Any = None
    ties: tuple[np.ndarray, ...] = ()
    policy: Any = None
    simulated: bool = False
    standard_error: float | None = None
    method: str | None = None  # if the work was handed to another


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Displayed):
    """The result of `solve`."""

    project: Project
    """The project as solved, with any default filled in."""
    method: str
    engine: str
    """"exact" or "simulation": how `objective` was computed."""
    allocation: Mapping[str, float] | None
    """The resource of each activity. None for an adaptive method, which gives a `policy` instead."""
    objective: float
    """The expected total cost, the goal shortfall z, or the on-time probability."""
    gap: float | None
    """A proven bound on the distance from `objective` to the optimum, or None if the method proves none."""
    standard_error: float | None
    """Of `objective`, when it is simulated."""
    converged: bool
    """Whether the method met its own stopping rule; `message` says why it stopped."""
    message: str
    evaluations: int
    """How many allocations, whole or partial, it looked at."""
    trace: Any = None
    """The method's steps, as data. Each method has its own form."""
    ties: tuple[Mapping[str, float], ...] = field(default=())
    """Other allocations that are just as good, where the method looks for them."""
    policy: Any = None
    """For an adaptive method, the rule that picks each level when its turn comes."""
    _engine: Engine = field(default_factory=Engine.of)

    @cached_property
    def completion_time(self) -> CompletionTime | None:
        """The distribution under `allocation`."""
        if self.allocation is None:
            return None
        return self._engine.completion_time(self.project, self.project._vector(self.allocation))

    @property
    def mean(self) -> float | None:
        """The mean completion time."""
        return None if self.completion_time is None else self.completion_time.mean()

    @property
    def on_time_probability(self) -> float | None:
        """The probability of ending by the due date, if there is one."""
        if self.project.objective == "on-time":
            return self.objective
        due_date = self.project.due_date
        return None if due_date is None or self.completion_time is None else self.completion_time.cdf(due_date)

    @property
    def direct_cost(self) -> float | None:
        """What the resource costs, in a continuous project."""
        if self.project.kind != "continuous":
            return None
        return float(self.project._curves.costs(self.project._vector(self.allocation))[0].sum())

    def to_frame(self) -> pd.DataFrame:
        """One row for each activity: its resource, mean duration and, in a continuous project, its cost."""
        project = self.project
        frame = pd.DataFrame({"activity": project.ids, "name": [activity.name for activity in project.activities]})
        if self.allocation is not None:
            x = project._vector(self.allocation)
            frame = frame.assign(resource=x, mean_duration=project._mean_durations(x))
            if project.kind == "continuous":
                frame = frame.assign(cost=project._curves.costs(x)[0])
        return frame

    def _summary(self) -> Summary:
        project, ending = self.project, self.completion_time
        facts: list[tuple[str, object]] = [
            ("Method", self.method),
            ("Engine", self.engine),
            (_OBJECTIVE_NAMES[project.objective], with_error(self.objective, self.standard_error)),
            ("Gap to the optimum", "not proven" if self.gap is None else f"at most {self.gap:.2g}"),
            ("Direct cost", self.direct_cost),
            ("Resource used", self.allocation and project.resource_used(self.allocation)),
            ("Mean completion time", ending and with_error(ending.mean(), ending.standard_error())),
            ("Due date", project.due_date),
        ]
        if ending and project.objective != "on-time" and project.due_date is not None:
            facts.append(
                ("On-time probability", with_error(ending.cdf(project.due_date), ending.standard_error("cdf")))
            )
        frame = self.to_frame()[: None if self.allocation else 0]
        header = [name.replace("_", " ").capitalize() for name in frame.columns]
        ties = [f"Just as good: {', '.join(f'{x:g}' for x in tie.values())}" for tie in self.ties[:5]]
        return Summary(
            f"Plan for {project.name}", facts, header, frame.values.tolist(), [self.message, *ties, *project.notes]
        )

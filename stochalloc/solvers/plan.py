"""The plan that the user gets."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from ..model.display import Displayed, Summary
from ..model.kinds import ContinuousModel
from ..model.project import Project
from ..timing.completion import CompletionTime, with_error
from ..timing.engines import Engine

_OBJECTIVE_NAMES = {
    "cost": "Expected total cost",
    "goals": "Goal shortfall z",
    "deadline": "Cost of meeting the deadline",
    "on-time": "On-time probability",
}
FIGURES = (
    "method",
    "engine",
    "objective",
    "gap",
    "statistical_gap",
    "standard_error",
    "direct_cost",
    "mean",
    "on_time_probability",
    "converged",
    "message",
)  # a plan's single values, as the command, exports and sweeps report them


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
    gap: float | None = None
    """A proven bound on the distance from `objective` to the optimum, or None if the method proves none."""
    standard_error: float | None = None
    """Of `objective`, when it is simulated."""
    converged: bool = True
    """Whether the method met its own stopping rule; `message` says why it stopped."""
    message: str = ""
    evaluations: int = 0
    """How many allocations, whole or partial, it looked at."""
    trace: Any = None
    """The method's steps, as data. Each method has its own form."""
    ties: tuple[Mapping[str, float], ...] = field(default=())
    """Other allocations that are just as good, where the method looks for them."""
    policy: Any = None
    """For an adaptive method, the rule that picks each level when its turn comes."""
    statistical_gap: float | None = None
    """For a simulated plan of a convex problem: its distance from the optimum is at most this, with 95% confidence."""
    engine_options: Engine = field(default_factory=Engine.of)
    """For the package's own use: the engine, seed and limits with which further figures are computed."""

    @cached_property
    def completion_time(self) -> CompletionTime | None:
        """The distribution under `allocation`."""
        if self.allocation is None:
            return None
        return self.engine_options.completion_time(self.project, self.project.model.vector(self.allocation))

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
        return float(ContinuousModel.of(self.project).curves.costs(self.project.model.vector(self.allocation))[0].sum())

    def to_frame(self) -> pd.DataFrame:
        """One row for each activity: its resource, mean duration and, in a continuous project, its cost."""
        project = self.project
        frame = pd.DataFrame({"activity": project.ids, "name": [activity.name for activity in project.activities]})
        if self.allocation is not None:
            x = project.model.vector(self.allocation)
            frame = frame.assign(resource=x, mean_duration=project.model.mean_durations(x))
            if project.kind == "continuous":
                frame = frame.assign(cost=ContinuousModel.of(project).curves.costs(x)[0])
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

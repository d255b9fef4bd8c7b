"""The plan that the user gets."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import pandas as pd

from ..model.caching import cached_property
from ..model.display import Displayed, Summary
from ..model.project import Project
from ..timing.completion import PERCENTILES, CompletionTime
from ..timing.engines import Engine
from ..timing.text import due_fact, with_error
from .advice import advice
from .objectives import PAPERS_OBJECTIVE, expected_cost, objective_name

# A plan's single values, as the command, exports and sweeps report them.
FIGURES = (
    *("method", "engine", "objective", "gap", "statistical_gap", "standard_error", "direct_cost", "expected_cost"),
    *("mean", "on_time_probability", "converged", "message"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Displayed):
    """The result of `solve` or `evaluate`. What does not apply is None.

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("search_stalls"))
    >>> round(plan.objective, 2), round(plan.expected_cost, 2), round(plan.on_time_probability, 2)
    (38.84, 78.29, 0.6)
    """

    project: Project
    """The project as solved, with any default filled in."""
    method: str
    engine: str
    """"exact" or "simulation": how `objective` was computed."""
    allocation: Mapping[str, float] | None
    """The resource of each activity. None for an adaptive method, which gives a `policy` instead."""
    objective: float
    """The cost, the goal shortfall z, or the on-time probability. Under "of-mean", see `expected_cost` too."""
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
    ties: tuple[Mapping[str, float], ...] = ()
    """Other allocations that are just as good, where the method looks for them."""
    policy: Any = None
    """For an adaptive method, the rule that picks each level when its turn comes."""
    statistical_gap: float | None = None
    """For a simulated plan of a convex problem: its distance from the optimum is at most this, with 95% confidence."""
    engine_options: Engine = field(default_factory=Engine.of)
    """For the package's own use: the engine, seed and limits with which further figures are computed."""
    faults: tuple[str, ...] = ()
    """For the package's own use: a sentence for each limit that the allocation breaks."""
    is_partial: bool = False
    """For the package's own use: whether only the first part of the method was asked for."""

    @property
    def status(self) -> str:
        """What kind of answer this is, for a program to act on; `message` says it in words.

        "optimal": within its `gap`, or its `statistical_gap`, of the optimum. "finished": the method met its own
        stopping rule, and proves nothing. "stopped": it was cut short, as by a time limit. "given": an allocation of
        your own. "infeasible": the allocation breaks a limit.
        """
        if self.faults:
            return "infeasible"
        if self.method == "given":
            return "given"
        if not self.converged:
            return "stopped"
        return "finished" if self.gap is None and self.statistical_gap is None else "optimal"

    @cached_property
    def completion_time(self) -> CompletionTime | None:
        """The distribution under `allocation`, or under the `policy` of a continuous project."""
        if self.allocation is None:
            return getattr(self.policy, "completion_time", None)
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
        if self.allocation is None:
            return getattr(self.policy, "direct_cost", None)
        costs = self.project.model.direct_costs(self.project.model.vector(self.allocation))
        return None if costs is None else float(costs.sum())

    @property
    def expected_cost(self) -> float | None:
        """What the plan really costs on average: direct and indirect cost and, if it is charged, expected lateness."""
        if self.project.objective not in ("cost", "deadline"):
            return None
        if self.direct_cost is None or self.completion_time is None:
            return None
        if objective_name(self.project) != PAPERS_OBJECTIVE:
            return self.objective
        return expected_cost(self.project, self.direct_cost, self.completion_time).value

    @property
    def remarks(self) -> list[str]:
        """For the package's own use: the sentences that are printed beneath the figures."""
        ties = [f"Just as good: {', '.join(f'{x:g}' for x in tie.values())}" for tie in self.ties[:5]]
        return [self.message, *ties, *self.project.notes]

    def to_frame(self) -> pd.DataFrame:
        """The plan as a table.

        Returns
        -------
        DataFrame
            One row for each activity: its resource, its mean duration and, in a continuous project, its cost.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.solve(sa.example("three_activities")).to_frame().resource.round(2).tolist()
        [1.43, 1.49, 1.48]
        """
        model = self.project.model
        frame = pd.DataFrame({"activity": model.ids, "name": [activity.name for activity in model.activities]})
        if self.allocation is None:
            return frame
        x = model.vector(self.allocation)
        frame = frame.assign(resource=x, mean_duration=model.mean_durations(x))
        costs = model.direct_costs(x)
        return frame if costs is None else frame.assign(cost=costs)

    def changed(self, **fields: Any) -> Self:
        """For the package's own use: a copy with other figures for the same allocation."""
        plan = replace(self, **fields)
        if "completion_time" in vars(self):
            vars(plan)["completion_time"] = self.completion_time
        return plan

    def _summary(self) -> Summary:
        frame = self.to_frame()
        header = [name.replace("_", " ").capitalize() for name in frame.columns]
        rows = frame.values.tolist() if self.allocation else []
        notes = self.remarks
        if self.project.objective == "deadline" and self.converged and self.allocation:
            notes.insert(0, advice(self.project, self.project.model.vector(self.allocation)))
        return Summary(f"Plan for {self.project.name}", self._facts(), header, rows, notes)

    def _facts(self) -> list[tuple[str, object]]:
        project = self.project
        ending = self.completion_time
        name = objective_name(project)
        facts: dict[str, object] = {"Method": self.method, "Engine": self.engine}
        facts[name] = with_error(self.objective, self.standard_error)
        if name == PAPERS_OBJECTIVE and ending and self.direct_cost is not None:
            facts["Expected total cost"] = with_error(*expected_cost(project, self.direct_cost, ending))
        facts["Gap to the optimum"] = "not proven" if self.gap is None else f"at most {self.gap:.2g}"
        if self.statistical_gap is not None:
            facts["Statistical gap"] = f"at most {self.statistical_gap:.2g}, with 95% confidence"
        facts["Direct cost"] = self.direct_cost
        facts["Resource used"] = self.allocation and project.resource_used(self.allocation)
        facts["Mean completion time"] = ending and with_error(ending.mean(), ending.standard_error())
        facts["Due date"] = due_fact(project)
        if ending and project.due_date is not None:
            chance = with_error(ending.cdf(project.due_date), ending.standard_error("cdf"))
            facts.setdefault("On-time probability", chance)
        if ending and project.calendar:
            facts |= {f"P{share} date": project.calendar.finish_date(ending.ppf(share / 100)) for share in PERCENTILES}
        return list(facts.items())

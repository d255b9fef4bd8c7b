"""The plan that the user gets."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import pandas as pd

from ..model.caching import cached_property
from ..model.display import Displayed, Summary
from ..model.objectives import PAPERS_OBJECTIVE, Value, objective_name, objective_of
from ..model.project import Project
from ..timing.completion import PERCENTILES, CompletionTime
from ..timing.engines import Engine
from ..timing.levelling.hand_overs import HandOver
from ..timing.text import due_fact, with_error
from .advice import advice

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
    """The project as solved, with any default filled in. With capacities, it has the `hand_overs` as links."""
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
    seconds: float | None = None
    """How long `solve` took."""
    hand_overs: tuple[HandOver, ...] | None = None
    """With capacities, the order that was held fixed: each has a `giver`, a `taker` and a `resource`."""
    unordered: Project | None = None
    """For the package's own use: the project before it was given those links."""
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
        if objective_of(self.project).is_chance:
            return self.objective
        due_date = self.project.due_date
        return None if due_date is None or self.completion_time is None else self.completion_time.cdf(due_date)

    @property
    def direct_cost(self) -> float | None:
        """What the resource costs; in an alternative network, on the dearest path. Bare levels have no cost."""
        if self.allocation is None:
            return getattr(self.policy, "direct_cost", None)
        model = self.project.model
        return model.direct_cost(model.vector(self.allocation)) if self.project.is_priced else None

    @property
    def expected_cost(self) -> float | None:
        """What the plan really costs on average: direct and indirect cost and, if they count, lateness and reward."""
        paid = self._paid
        return paid and paid.value

    @property
    def _paid(self) -> Value | None:
        prices = objective_of(self.project).prices(self.project)
        if prices is None or self.direct_cost is None or self.completion_time is None:
            return None
        if objective_name(self.project) != PAPERS_OBJECTIVE:
            return Value(self.objective, self.standard_error or 0.0)
        return prices.expected(self.direct_cost, self.completion_time)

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
            One row for each activity: its resource, its mean duration and, where there are costs, its cost.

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
        return frame.assign(cost=model.direct_costs(x)) if self.project.is_priced else frame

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
        if objective_of(self.project).confidence(self.project) and self.converged and self.allocation:
            notes.insert(0, advice(self.project, self.project.model.vector(self.allocation)))
        return Summary(f"Plan for {self.project.name}", self._facts(), header, rows, notes)

    def _facts(self) -> list[tuple[str, object]]:
        project = self.project
        ending = self.completion_time
        name = objective_name(project)
        facts: dict[str, object] = {"Method": self.method, "Engine": self.engine}
        facts[name] = with_error(self.objective, self.standard_error)
        if name == PAPERS_OBJECTIVE and (paid := self._paid):
            facts["Expected total cost"] = with_error(*paid)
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

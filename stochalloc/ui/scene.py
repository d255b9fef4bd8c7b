"""One project as the sliders stand, and the results that the tabs draw from it."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from threading import Lock
from typing import Any, TypeVar

import pandas as pd
from cachetools import LRUCache

from ..model.errors import MethodError, TooLargeError
from ..model.goals import Goals
from ..model.project import Project
from ..solvers.continuous.pareto import ParetoFront, pareto_front
from ..solvers.plan import Plan
from ..solvers.solve import evaluate, solve
from ..studies.comparison import RIVALS
from ..studies.curves import budget_curve, due_date_curve
from ..studies.sweep import warm_start
from ..timing.completion import CompletionTime
from ..timing.engines import completion_time

T = TypeVar("T")

LIVE_STATES = 100_000  # beyond this a slider could not keep up, so the dashboard simulates
_SOLVE_SECONDS = 20
_PAPER_SECONDS = 2  # for the papers' methods, which are there to be watched


class Memory:
    """One visitor's recent results. Each is kept under just what it depends on, so other sliders leave it alone."""

    def __init__(self, max_states: int = LIVE_STATES) -> None:
        self.max_states = max_states
        self.warm: Plan | None = None
        self._results: LRUCache = LRUCache(32)
        self._lock = Lock()

    def recall(self, key: Hashable, compute: Callable[[], T]) -> T:
        with self._lock:
            if key in self._results:
                return self._results[key]
        result = compute()
        with self._lock:
            return self._results.setdefault(key, result)

    def clear(self) -> None:
        with self._lock:
            self.warm = None
            self._results.clear()


class Scene:
    """`goals` are those of the sliders, which the project holds only once they matter to it."""

    def __init__(self, project: Project, memory: Memory, goals: Goals | None = None) -> None:
        self.project, self._memory, self.goals = project, memory, goals
        self.engine: dict[str, Any] = {"max_states": memory.max_states}

    def recall(self, key: Hashable, compute: Callable[[], T], *, without: tuple[str, ...] = ()) -> T:
        """A result for this project, kept across changes to the settings that it is `without`."""
        names = ("activities", "due_date", "lateness_cost", "lateness", "total_resource", "objective", "goals")
        return self._memory.recall((key, *(getattr(self.project, n) for n in names if n not in without)), compute)

    def variant(self, **changes: Any) -> "Scene":
        return Scene(self.project.replace(**changes), self._memory, self.goals)

    @property
    def plan(self) -> Plan:
        """The best plan."""
        return self.recall("plan", self._solve)

    def by(self, method: str, **options: Any) -> Plan:
        """Another method's plan."""
        return self.recall(
            (method, *options.items()),
            lambda: solve(self.project, method, time_limit=_PAPER_SECONDS, **self.engine, **options),
        )

    def rivals(self) -> list[Plan]:
        """The plan of every method that will take this project."""
        plans = []
        for method in RIVALS[self.project.kind]:
            with suppress(MethodError, TooLargeError):
                plans.append(self.plan if method == "branch-and-bound" else self.by(method))
        return plans

    def given(self, allocation: Mapping[str, float]) -> Plan:
        return self.recall(tuple(allocation.items()), lambda: evaluate(self.project, allocation, **self.engine))

    @property
    def start(self) -> CompletionTime:
        """The completion time before optimising."""

        def compute() -> CompletionTime:
            return completion_time(self.project.replace(due_date=None), **self.engine)

        return self.recall("start", compute, without=("total_resource", *_PRICES, "due_date"))

    def front(self, against: str = "mean") -> ParetoFront:
        def compute() -> ParetoFront:
            return pareto_front(self.project, 17 if len(self.project.ids) <= 20 else 11, against=against, **self.engine)

        return self.recall(("front", against), compute, without=_PRICES + ("due_date",) * (against != "on-time"))

    def curve(self, against: str) -> pd.DataFrame:
        """The best probability against "total_resource" or "due_date", which that slider does not change."""
        small = len(self.project.ids) <= 15
        trace, points = (
            (budget_curve, 40 if small else 12)
            if against == "total_resource"
            else (due_date_curve, 30 if small else 12)
        )
        options = {"points": points, "time_limit": _PAPER_SECONDS, **self.engine}
        return self.recall(against, lambda: trace(self.project, **options), without=(against,))

    def _solve(self) -> Plan:
        """A large exact problem starts from the last answer. The least cost is unique, so this only saves time."""
        warm = self._memory.warm
        start = warm_start(self.project, warm) if warm and warm.gap is not None and len(self.project.ids) > 15 else None
        self._memory.warm = plan = solve(self.project, start=start, time_limit=_SOLVE_SECONDS, **self.engine)
        return plan


_PRICES = ("lateness_cost", "lateness", "objective", "goals")

"""One project as the sliders stand, and the results that the tabs draw from it."""

import copy
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from threading import Lock
from typing import Any, TypeVar

import pandas as pd
from cachetools import LRUCache

from ..model.caching import cached_property
from ..model.errors import MethodError, StochallocError, TooLargeError
from ..model.goals import Goals
from ..model.project import Project
from ..model.settings import SETTINGS, names_with_role
from ..plots.drawing.style import Scenario
from ..solvers.continuous.pareto import ParetoFront, fixed_front
from ..solvers.plan import Plan
from ..solvers.solve import evaluate, method_name, solve
from ..studies.comparison import rivals_for
from ..studies.curves import budget_curve, due_date_curve
from ..studies.settings import warm_start
from ..timing.compiled import compilations
from ..timing.completion import CompletionTime
from ..timing.engines import Engine, completion_time
from .state.state import Document, Pin

T = TypeVar("T")

_MISSING: Any = object()
LIVE_STATES = 100_000  # beyond this a slider could not keep up, so the dashboard simulates
PAPER_SECONDS = 2  # for the papers' methods, which are there to be watched
_SOLVE_SECONDS = 20
_WARM_FROM = 16  # activities, with which a search starts from the last answer
_DRAFTED_FROM = 100  # activities
_DRAFT_SHARE = 8  # a draft has one in so many of the runs

# A result depends on every setting, unless it is said not to.
PRICES = names_with_role("objective", "term")
DECISION = (*PRICES, *names_with_role("date", "limit"))


class Memory:
    """One visitor's recent results. Each is kept under just what it depends on, so other sliders leave it alone.

    A refusal is a result too: asking again would only take as long to give the same one.
    """

    def __init__(self, max_states: int = LIVE_STATES) -> None:
        self.max_states = max_states
        self.warm: Plan | None = None
        self.warm_front: ParetoFront | None = None
        self.pinned: dict[Hashable, Plan] = {}
        self._results: LRUCache = LRUCache(64)
        self._lock = Lock()

    def __contains__(self, key: Hashable) -> bool:
        with self._lock:
            return key in self._results

    def recall(self, key: Hashable, compute: Callable[[], T]) -> T:
        with self._lock:
            result = self._results.get(key, _MISSING)
        if result is _MISSING:
            compiled = compilations()
            result = _result_or_refusal(compute)
            if compilations() != compiled:  # which may have used up its time limit
                result = _result_or_refusal(compute)
            with self._lock:
                result = self._results.setdefault(key, result)
        if isinstance(result, StochallocError):
            raise copy.copy(result)
        return result

    def clear(self) -> None:
        with self._lock:
            self.warm = None
            self.warm_front = None
            self._results.clear()


def _result_or_refusal(compute: Callable[[], T]) -> T | StochallocError:
    try:
        return compute()
    except StochallocError as error:
        return copy.copy(error)  # without its traceback, which holds all that was being worked on


class Scene:
    """`goals` are those of the sliders, which the project holds only once they matter to it.

    Until the visitor asks for a better plan, `is_optimised` is false, and the views show the project as entered.
    """

    def __init__(self, project: Project, memory: Memory, goals: Goals | None = None, is_optimised: bool = True) -> None:
        self.project = project
        self.goals = goals
        self.is_optimised = is_optimised
        self.engine: dict[str, Any] = {"max_states": memory.max_states}
        self._memory = memory
        self._draft_samples: int | None = None
        self._as_entered = project
        self._pins: tuple[Pin, ...] = ()

    @classmethod
    def of(cls, document: Document, memory: Memory, is_optimised: bool) -> "Scene":
        baseline = document.baseline
        entered = baseline.as_entered(document.settings)
        if not is_optimised and document.lacks_due_date:
            entered = entered.replace(due_date=None)
        project = baseline.applied(document.settings) if is_optimised else entered
        scene = cls(project, memory, baseline.goals(document.settings) if baseline.has_bounds else None, is_optimised)
        scene._as_entered = entered
        scene._pins = document.pins
        return scene

    @property
    def original(self) -> "Scene":
        """Of the project as entered, in which the bounds and the limits at the side have no say."""
        return Scene(self._as_entered, self._memory, self.goals, is_optimised=False)

    def solve_pins(self) -> dict[str, Plan]:
        """The best plan of each pinned scenario, by its name. Those are kept for as long as they are pinned."""
        keys = [(pin.baseline, *pin.settings.items()) for pin in self._pins]
        known = self._memory.pinned
        plans = [
            known.get(key) or Scene(pin.baseline.applied(pin.settings), self._memory).plan
            for key, pin in zip(keys, self._pins)
        ]
        self._memory.pinned = dict(zip(keys, plans))
        return {Scenario.at(number, f"Pin {number}"): plan for number, plan in enumerate(plans, 1)}

    pins = cached_property(solve_pins)

    def recall(self, key: Hashable, compute: Callable[[], T], *, without: tuple[str, ...] = ()) -> T:
        """A result for this project, kept across changes to the settings that it is `without`."""
        return self._memory.recall(self._key(key, without), compute)

    def draft(self) -> "Scene | None":
        """The scene with a plan from fewer runs, if the last plan shows that the real one will take a moment."""
        last = self._memory.warm
        is_slow = last is not None and last.engine == "simulation" and len(self.project.ids) >= _DRAFTED_FROM
        if not (is_slow and self.is_optimised) or self._key("plan") in self._memory:
            return None
        draft = copy.copy(self)
        draft._draft_samples = Engine.of().judging_samples(self.project) // _DRAFT_SHARE
        return draft

    def of_project(self, project: Project) -> "Scene":
        return Scene(project, self._memory, self.goals)

    def variant(self, **changes: Any) -> "Scene":
        return self.of_project(self.project.replace(**changes))

    @property
    def in_order(self) -> "Scene":
        """For what cannot keep to capacities by itself: with the order of the best plan held fixed."""
        return self.of_project(self.plan.project) if self.project.model.is_levelled else self

    @property
    def plan(self) -> Plan:
        """The best plan."""
        return self.recall("plan", self._solve)

    @cached_property
    def entered(self) -> CompletionTime:
        """The completion time as entered, before any optimising."""
        project = self._as_entered
        time = self.original.recall("entered", lambda: completion_time(project, **self.engine), without=DECISION)
        return time.for_project(project)

    @property
    def ending(self) -> CompletionTime:
        """The completion time that the views are about: the best plan's, once that has been asked for."""
        time = self.plan.completion_time if self.is_optimised else self.entered
        assert time is not None
        return time

    def by(self, method: str, seconds: float = PAPER_SECONDS, **options: Any) -> Plan:
        """Another method's plan."""

        def compute() -> Plan:
            return solve(self.project, method, time_limit=seconds, **self.engine, **options)

        return self.recall((method, *options.items()), compute)

    def rivals(self) -> list[Plan]:
        """The plan of every method that will take this project."""
        plans = []
        for method in rivals_for(self.project):
            with suppress(MethodError, TooLargeError):
                plans.append(self.plan if method == method_name(self.project, None) else self.by(method))
        return plans

    def given(self, allocation: Mapping[str, float]) -> Plan:
        return self.recall(tuple(allocation.items()), lambda: evaluate(self.project, allocation, **self.engine))

    def front(self, against: str = "mean") -> ParetoFront:
        if self.project.model.is_levelled:
            return self.in_order.front(against)

        def compute() -> ParetoFront:
            points = 17 if len(self.project.ids) <= 20 else 11
            similar = self._memory.warm_front if len(self.project.ids) >= _WARM_FROM else None
            front = fixed_front(self.project, Engine.of(**self.engine), points, against, similar)
            if against == "mean":
                self._memory.warm_front = front
            return front

        unused = PRICES if against == "on-time" else (*PRICES, "due_date")
        return self.recall(("front", against), compute, without=unused)

    def curve(self, against: str) -> pd.DataFrame:
        """The best probability against "total_resource" or "due_date", which that slider does not change."""
        trace = budget_curve if against == "total_resource" else due_date_curve
        points = 36 if len(self.project.ids) <= 15 else 12
        options = {"points": points, "time_limit": PAPER_SECONDS, **self.engine}
        return self.recall(against, lambda: trace(self.project, **options), without=(against,))

    def _key(self, key: Hashable, without: tuple[str, ...] = ()) -> Hashable:
        """Results that ignore a setting do not depend on the plan, so a draft can share them."""
        project = self.project
        settings = [getattr(project, name) for name in SETTINGS if name not in without]
        marks = (
            project.assumed.difference(without),
            None if "due_date" in without else project.due_day,
            project.status_day,
        )
        return key, None if without else self._draft_samples, project.model, *marks, *settings

    def _solve(self) -> Plan:
        """A large convex problem starts from the last answer. Its optimum is unique, so this only saves time."""
        warm = self._memory.warm
        start = None
        if warm and (warm.gap, warm.statistical_gap) != (None, None) and len(self.project.ids) >= _WARM_FROM:
            start = warm_start(self.project, warm)
        plan = solve(self.project, start=start, samples=self._draft_samples, time_limit=_SOLVE_SECONDS, **self.engine)
        if not self._draft_samples:
            self._memory.warm = plan
        return plan

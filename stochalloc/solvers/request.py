"""What a method is asked. Every method is a function from a `Request` to a `Plan`."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..model.project import Project
from ..timing.engines import Engine
from .plan import Plan

DEFAULT_SECONDS = 60  # for an exact combinatorial search that is given no time limit


@dataclass(frozen=True)
class Request:
    """Everything that methods have in common. `deadline` is on the monotonic clock."""

    project: Project
    engine: Engine
    start: np.ndarray | None = None
    deadline: float = np.inf
    method: str = ""

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() > self.deadline

    def within(self, seconds: float) -> "Request":
        """This request, with a time limit if it has none: a combinatorial search could otherwise run for years."""
        if self.deadline < np.inf:
            return self
        return replace(self, deadline=time.monotonic() + seconds)

    def answer(
        self,
        x: np.ndarray | None,
        objective: float,
        message: str,
        *,
        converged: bool = True,
        ties: Iterable[np.ndarray] = (),
        simulated: bool = False,
        **details: Any,
    ) -> Plan:
        """The plan with the allocation `x`, or with none if `details` hold a policy. They are fields of `Plan`.

        `solve` judges a `simulated` plan again on fresh runs, and works out an `objective` that is NaN.
        """
        by_id = self.project.model.by_id
        engine = replace(self.engine, name="simulation") if simulated else self.engine
        return Plan(
            project=self.project,
            method=details.pop("method", self.method),
            engine="simulation" if simulated else "exact",
            allocation=None if x is None else by_id(x),
            objective=float(objective),
            converged=bool(converged),
            message=message,
            ties=tuple(map(by_id, ties)),
            engine_options=engine,
            **details,
        )

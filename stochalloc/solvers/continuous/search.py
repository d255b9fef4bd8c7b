"""What the searches have in common. There is one for each engine, and each can minimise any objective."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ...model.kinds import ContinuousModel
from ...model.linear_objective import LinearObjective
from ..request import Request
from .problem import Point
from .trace import Round


class Optimum(NamedTuple):
    """The best allocation found. No allowed one has a value below `bound`; without a bound, `doubt` says why not."""

    x: np.ndarray
    measures: np.ndarray
    value: float
    converged: bool
    bound: float | None = None
    doubt: str | None = None
    multipliers: np.ndarray | None = None


class Search(ABC):
    """`rounds` collects the iterates, for the trace."""

    exact = True

    def __init__(self, request: Request) -> None:
        self.request = request
        self.model = ContinuousModel.of(request.project)
        self.rounds: list[Round] = []
        self.evaluations = 0

    @abstractmethod
    def minimise(
        self, objective: LinearObjective, start: np.ndarray, feasible: np.ndarray, thorough: bool = True
    ) -> Optimum:
        """`feasible` keeps every limit. Unless `thorough`, a problem that is not convex gets only this one start."""

    def visit(self, objective: LinearObjective, point: Point) -> bool:
        """Record an iterate, and say whether to stop."""
        self.rounds.append(Round(tuple(point.x.tolist()), objective.value(point.measures)))
        return self.request.out_of_time

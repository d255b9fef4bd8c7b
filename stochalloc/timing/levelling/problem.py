"""The resource-constrained project scheduling problem, for one set of durations."""

from typing import NamedTuple

import numpy as np

from ...model.kinds import Model
from ...model.values import TOLERANCE


class Gap(NamedTuple):
    """A link, as the least time from the start of its source to the start of its target."""

    source: int
    target: int
    distance: float


class Problem:
    """With `keeps_order`, nothing starts before its predecessors do, even where a negative lag would allow it."""

    def __init__(self, model: Model, durations: np.ndarray, keeps_order: bool = False) -> None:
        assert model.shared is not None
        self.model = model
        self.needs = model.shared.needs
        self.capacities = model.shared.capacities
        self.holds = model.shared.holds
        self.earliest = model.precedence.earliest
        self.critical_path = model.precedence.length(durations)
        self.rounding = TOLERANCE * (self.critical_path or 1.0) / 8
        # Work that has been crashed to nothing still takes its turn, since under another plan it lasts.
        self.durations = np.where(self.holds, np.maximum(durations, 2 * self.rounding), durations)
        lengths = self.durations.tolist()
        least = 0 if keeps_order else -np.inf
        self.gaps = [
            Gap(link.source, link.target, max(link.distance(lengths), least)) for link in model.precedence.records
        ]
        self.leaving: list[list[Gap]] = [[] for _ in lengths]
        for gap in self.gaps:
            self.leaving[gap.source].append(gap)

    def links_into(self) -> np.ndarray:
        return np.bincount(np.array([gap.target for gap in self.gaps], int), minlength=len(self.durations))

    def length(self, starts: np.ndarray) -> float:
        return float((starts + self.durations).max())

    def simple_bound(self) -> float:
        """No schedule is shorter than the critical path, or than any resource's work over its capacity."""
        work = self.durations @ self.needs
        return max(self.critical_path, float((work / np.maximum(self.capacities, 1)).max(initial=0)))

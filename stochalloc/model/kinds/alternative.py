"""The model of an alternative network, in which only one path is run."""

from typing import Any

from ..errors import ProjectError
from ..network import route
from .branching import Branching
from .levels import LevelsModel


class AlternativeModel(LevelsModel):
    """Activities have levels, and are the arcs of `branching`. Each limit applies to each path."""

    kind = "alternative"
    description = "an alternative network"
    has_branches = True

    def __init__(self, *parts: Any) -> None:
        super().__init__(*parts)
        if self.extras:
            raise ProjectError(f"An alternative network cannot have {' or '.join(self.extras)}.")
        if self.is_levelled:
            raise ProjectError("An alternative network runs one activity at a time, so it cannot have capacities.")
        self.branching = Branching(self.activities, self.network)

    def total(self, amounts: Any) -> float:
        return float(max(self.network.earliest_finish(amounts)))

    def _why_short(self, least: str) -> str:
        path = [self.ids[index] for index in self.network.longest_path(self.lowest)]
        return f"cannot fund the path {route(path)}, which needs a minimum of {least}"

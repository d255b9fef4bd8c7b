"""The nodes of an alternative network, at each of which exactly one outgoing arc happens."""

import math
from collections.abc import Sequence

import numpy as np

from ..activity import Activity
from ..errors import ProjectError, brief, located
from ..network import Network
from ..values import ROUNDING


class Branching:
    """Nodes are known by name, and arcs by their position in the project."""

    def __init__(self, activities: Sequence[Activity], network: Network) -> None:
        self.arcs = [activity.arc for activity in activities if activity.arc]
        self.leaving: dict[str, list[int]] = {}  # every node, each after those that lead to it
        for index in network.order:
            self.leaving.setdefault(self.arcs[index][0], []).append(index)
        self.sinks = list(dict.fromkeys(end for _, end in self.arcs if end not in self.leaving))
        self.leaving.update({sink: [] for sink in self.sinks})
        self.source, *others = dict.fromkeys(self.arcs[i][0] for i in network.order if not network.predecessors[i])
        if others:
            names = ", ".join(map(brief, [self.source, *others[:10]]))
            with located(activities[self.leaving[others[0]][0]].id, "arc"):
                raise ProjectError(f"an alternative network has one source, but this one has several: {names}.")
        self.probabilities = [1.0 if a.probability is None else a.probability for a in activities]
        for node, arcs in self.leaving.items():
            total = math.fsum(self.probabilities[index] for index in arcs)
            if arcs and abs(total - 1) > ROUNDING:
                with located(activities[arcs[0]].id, "probability", place=f"Node {brief(node)}"):
                    raise ProjectError(f"the probabilities of the branches that leave it sum to {total:.6g}, not to 1.")
            for index in arcs:
                self.probabilities[index] /= total

    def reach(self) -> dict[str, float]:
        """The probability that the project passes through each node."""
        chance = dict.fromkeys(self.leaving, 0.0) | {self.source: 1.0}
        for node, arcs in self.leaving.items():
            for index in arcs:
                chance[self.arcs[index][1]] += chance[node] * self.probabilities[index]
        return chance

    def chances_of_running(self) -> np.ndarray:
        """The probability that each arc is run."""
        reach = self.reach()
        return np.array([reach[start] for start, _ in self.arcs]) * self.probabilities

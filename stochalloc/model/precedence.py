"""When activities may start, for given durations D: the forward and the backward pass of the critical path method.

Every link, whatever its type, is one inequality between two starts:

    start[target] >= start[source] + of_source * D[source] - of_target * D[target] + lag

    type         FS   SS   FF   SF
    of_source     1    0    1    0     plus the share, if the lag is a percentage
    of_target     0    0    1    1

An activity runs without a break, never starts before its earliest time, and the project ends with the latest finish.
For an activity that is under way, "start" and D are those of the work that remains. With several calendars, see
`calendar_precedence`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .activity import Activity
from .caching import cached_property
from .errors import ProjectError, brief, located
from .links import Link
from .network import Network


class LinkRecord(NamedTuple):
    """A link between two activities, which are known by their positions."""

    source: int
    target: int
    type: str = "FS"
    lag: float = 0.0
    share: float = 0.0
    calendar: str | None = None  # of the lag

    @property
    def of_source(self) -> float:
        return self.share + (self.type[0] == "F")

    @property
    def of_target(self) -> float:
        return float(self.type[1] == "F")

    def distance(self, durations: Sequence[float]) -> float:
        """How long after the source's start the target may start."""
        return self.of_source * durations[self.source] - self.of_target * durations[self.target] + self.lag


class Precedence:
    """`entering[a]` lists the links into activity a, and `earliest[a]` is the time before which it cannot start."""

    def __init__(self, activities: Sequence[Activity], network: Network) -> None:
        self.order = network.order
        self.earliest = np.array([activity.not_before for activity in activities])
        self._activities = activities
        self._network = network

    @cached_property
    def is_plain(self) -> bool:
        """Whether the network says it all: links are finish-to-start without lags, and no start is set."""
        for activity in self._activities:
            if activity.not_before or activity.pinned or activity.started is not None:
                return False
            if any(isinstance(item, Link) for item in activity.predecessors):
                return False
        return True

    @cached_property
    def entering(self) -> tuple[tuple[LinkRecord, ...], ...]:
        position = {activity.id: index for index, activity in enumerate(self._activities)}
        return tuple(self._links_into(target, position) for target in range(len(self._activities)))

    @cached_property
    def records(self) -> tuple[LinkRecord, ...]:
        """Every link that can hold an activity back, each after all those into its source."""
        return tuple(link for target in self.order for link in self.entering[target])

    @cached_property
    def backward(self) -> np.ndarray:
        """Which activities a path can cross from finish to start, so that a longer one may end the project sooner."""
        if self.is_plain:
            return np.zeros(len(self.order), bool)
        enters_at = np.zeros(len(self.order))
        leaves_at = np.ones(len(self.order))
        for link in self.records:
            enters_at[link.target] = max(enters_at[link.target], link.of_target)
            leaves_at[link.source] = min(leaves_at[link.source], link.of_source)
        return leaves_at < enters_at

    def early_starts(self, durations: np.ndarray) -> np.ndarray:
        """The forward pass."""
        lengths = durations.tolist()
        starts = self.earliest.tolist()
        for source, target, of_source, of_target, lag in self._numbers:
            start = starts[source] + (of_source * lengths[source] - of_target * lengths[target] + lag)
            if start > starts[target]:
                starts[target] = start
        return np.array(starts)

    @cached_property
    def _numbers(self) -> list[tuple[int, int, float, float, float]]:
        """The records' terms, worked out once. That makes a forward pass several times quicker."""
        if self.is_plain:
            before = self._network.predecessors
            return [(source, target, 1.0, 0.0, 0.0) for target in self.order for source in before[target]]
        return [(link.source, link.target, link.of_source, link.of_target, link.lag) for link in self.records]

    def late_starts(self, durations: np.ndarray, end: float) -> np.ndarray:
        """The backward pass: the latest starts with which everything is over by `end`."""
        lengths = durations.tolist()
        starts = (end - durations).tolist()
        for link in reversed(self.records):
            starts[link.source] = min(starts[link.source], starts[link.target] - link.distance(lengths))
        return np.array(starts)

    def early_finishes(self, durations: np.ndarray) -> np.ndarray:
        return self.early_starts(durations) + durations

    def length(self, durations: np.ndarray) -> float:
        """The latest finish."""
        return float(self.early_finishes(durations).max())

    def slack(self, durations: np.ndarray) -> np.ndarray:
        """How much later each activity may start, without delaying the end."""
        early = self.early_starts(durations)
        return self.late_starts(durations, (early + durations).max()) - early

    def straightened(self, durations: np.ndarray) -> tuple["Precedence", np.ndarray]:
        """Links and durations that give the same early times by the inequality above. These already do."""
        return self, durations

    def work_between(self, name: str | None, first: float, last: float) -> float:
        """How long the calendar of this name works between two project times."""
        return last - first

    def time_after(self, name: str | None, time: float, work: float) -> float:
        """The project time by which it has worked so much more."""
        return time + work

    def _links_into(self, target: int, position: dict[str, int]) -> tuple[LinkRecord, ...]:
        activity = self._activities[target]
        if activity.pinned:
            return ()
        if activity.arc or self.is_plain:
            return tuple(LinkRecord(source, target) for source in self._network.predecessors[target])
        records = []
        for link in activity.links:
            record = LinkRecord(
                position[link.id], target, link.type, link.wait, link.share, link.calendar or activity.calendar
            )
            started = self._activities[record.source].started
            if started is None:
                records.append(record)
            elif link.share:
                with located(activity.id, "predecessors"):
                    raise ProjectError(f"{brief(link.id)} has started, so give the lag from it as a time.")
            elif link.type[0] == "F":
                records.append(record)
            else:
                records.append(self._from_actual_start(record, started))
        return tuple(records)

    def _from_actual_start(self, link: LinkRecord, started: float) -> LinkRecord:
        """A start that has happened lies before the remaining work, by the time already spent."""
        spent = self.work_between(link.calendar, started, self._activities[link.source].not_before)
        return link._replace(lag=link.lag - spent)

"""Renewable resources, such as crews and cranes. An activity holds its `needs` while it runs, and then gives them back.

They have nothing to do with the resource x, which is used up, and which changes a duration and a cost.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from .activity import Activity
from .errors import InfeasibleError, ProjectError, brief, located, suggestion
from .ticks import Ticks
from .values import FrozenDict, meets

RULES = {
    "lft": "Earliest late finish",
    "lst": "Earliest late start",
    "mts": "Most successors",
    "spt": "Shortest duration",
    "lpt": "Longest duration",
    "slack": "Least slack",
}
LEVELLING = {
    "The best order": "best",
    **{f"{words} ({name})": name for name, words in RULES.items()},
    "Ignore capacities": "none",
}


def resource_names(activities: Sequence[Activity]) -> list[str]:
    """Of all that some activity needs, in alphabetical order."""
    return sorted({name for activity in activities for name in activity.needs}, key=lambda name: (name.lower(), name))


class SharedResources:
    """`needs[a, k]` and `capacities[k]` are in whole ticks, so that what just fits does. A milestone holds nothing.

    A resource without a capacity is unlimited, and is left out.
    """

    def __init__(self, activities: Sequence[Activity], capacities: Mapping[str, float], levelling: str) -> None:
        _check(activities, capacities)
        self.levelling = levelling
        self.names = [name for name in resource_names(activities) if name in capacities]
        self.ticks = []
        self.needs = np.zeros((len(activities), len(self.names)), np.int64)
        self.capacities = np.zeros(len(self.names), np.int64)
        for k, name in enumerate(self.names):
            amounts = [0.0 if activity.is_milestone else activity.needs.get(name, 0.0) for activity in activities]
            self.ticks.append(Ticks(amounts, len(amounts) * 2**30))  # which keeps a sum within 30 bits
            self.needs[:, k] = self.ticks[k].of(amounts)
            enough = min(self.ticks[k].within(capacities[name], rounds_up=False), self.needs[:, k].sum())
            self.capacities[k] = max(enough, self.needs[:, k].max())
        is_scarce = self.needs.sum(axis=0) > self.capacities
        self.needs[:, ~is_scarce] = 0
        self.holds: np.ndarray = np.asarray(self.needs.any(axis=1))
        self.can_bind = bool(is_scarce.any())
        self._check_pinned(activities)

    def _check_pinned(self, activities: Sequence[Activity]) -> None:
        """What cannot wait must be running already, before anything else can take its resources."""
        holders = np.flatnonzero(self.holds).tolist()
        now = min((activities[a].not_before for a in holders), default=0)
        pinned = [a for a in holders if activities[a].pinned]
        for a in pinned:
            if activities[a].started is None or activities[a].not_before > now:
                with located(activities[a].id, "pinned"):
                    raise ProjectError(
                        "it cannot wait for a resource. Unpin it, clear its needs, or ignore capacities."
                    )
        in_use = self.needs[pinned].sum(axis=0)
        for k in np.flatnonzero(in_use > self.capacities).tolist():
            users = ", ".join(activities[a].id for a in pinned if self.needs[a, k])
            error = InfeasibleError(
                f"Activities {brief(users)} are running at once, and need {self.ticks[k].amount(int(in_use[k])):g} of "
                f"{brief(self.names[k])}, which is more than its capacity. Raise that, or ignore capacities."
            )
            error.field = "capacities"
            error.remedy = {"levelling": "none"}
            raise error


def _check(activities: Sequence[Activity], capacities: Mapping[str, float]) -> None:
    unlimited = [name for name in resource_names(activities) if name not in capacities]
    for name in capacities.keys() - set(resource_names(activities)):
        if hint := suggestion(name, unlimited):
            with located(field="capacities", place="The capacities"):
                raise ProjectError(f"no activity needs {brief(name)}.{hint}")
    limited = {name.casefold(): name for name in capacities}
    for activity in activities:
        for name, need in activity.needs.items():
            if name not in capacities and (alike := limited.get(name.casefold())):
                with located(activity.id, "needs"):
                    raise ProjectError(
                        f"it has {brief(name)}, and the capacity is of {brief(alike)}. Spell them alike."
                    )
            if not (activity.is_milestone or meets(need, capacities.get(name, np.inf))):
                largest = max(other.needs.get(name, 0) for other in activities)
                error = InfeasibleError(
                    f"Activity {brief(activity.id)} needs {need:g} of {brief(name)}, but its capacity is only "
                    f"{capacities[name]:g}. Raise it to at least {largest:g}."
                )
                error.activity = activity.id
                error.field = "needs"
                error.remedy = {"capacities": FrozenDict({**capacities, name: largest})}
                raise error

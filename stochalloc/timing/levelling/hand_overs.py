"""Who hands each unit of a resource to whom. As links, the hand-overs keep to every capacity, whatever the durations.

See Artigues, Michelon and Reusser, "Insertion techniques for static and dynamic resource-constrained project
scheduling".
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...model.activity import Activity
from ...model.kinds import Model
from ...model.project import Project

_STORE = -1  # gives the units that nobody has used yet


class HandOver(NamedTuple):
    """`taker` cannot start until `giver` has finished with the `resource`."""

    giver: str
    taker: str
    resource: str


def hand_overs(model: Model, starts: np.ndarray, finishes: np.ndarray, rounding: float) -> tuple[HandOver, ...]:
    """Only those that the links do not imply. A taker turns first to whoever it follows anyway, then to the store, and
    then to whoever finished longest ago."""
    shared = model.shared
    assert shared is not None
    before = [0] * len(starts)  # for each activity, a bit for each one that is sure to have finished
    holders: list[dict[int, int]] = [{_STORE: capacity} for capacity in shared.capacities.tolist()]
    ends = [*finishes.tolist(), -np.inf]
    found = []
    place = np.argsort(model.network.order)
    for taker in np.lexsort((place, starts)).tolist():
        for link in model.precedence.entering[taker]:
            if link.of_source >= 1 and not link.of_target and link.lag >= 0:
                before[taker] |= before[link.source] | 1 << link.source
        for k in np.flatnonzero(shared.needs[taker]).tolist():
            wanted = int(shared.needs[taker, k])
            while wanted:
                done = [giver for giver in holders[k] if ends[giver] <= starts[taker] + 2 * rounding]
                followed = [giver for giver in done if giver != _STORE and before[taker] >> giver & 1]
                giver = min(followed or done, key=ends.__getitem__)
                if not followed and giver != _STORE:
                    found.append(HandOver(model.ids[giver], model.ids[taker], shared.names[k]))
                    before[taker] |= before[giver] | 1 << giver
                given = min(wanted, holders[k][giver])
                wanted -= given
                holders[k][giver] -= given
                if not holders[k][giver]:
                    del holders[k][giver]
            holders[k][taker] = int(shared.needs[taker, k])
    return tuple(found)


def with_hand_overs(project: Project, added: Iterable[HandOver]) -> Project:
    """The ordinary project that has them as links, and so needs no levelling. Arcs become plain predecessors."""
    model = project.model
    givers: dict[str, list[str]] = {}
    for hand_over in added:
        givers.setdefault(hand_over.taker, []).append(hand_over.giver)
    activities = []
    giving = {giver for own in givers.values() for giver in own}
    for activity, left, before in zip(project.activities, model.activities, model.baseline.network.predecessors):
        if activity.arc:
            activity = activity.replace(arc=None, predecessors=[model.ids[other] for other in before])
        if left.pinned and activity.id in giving:  # it waits for nothing, and may hand over to its own predecessor
            activity = activity.replace(predecessors=(), **_start_of(activity, left))
        if activity.id in givers:
            activity = activity.replace(predecessors=[*activity.predecessors, *givers[activity.id]])
        activities.append(activity)
    if model.status is None:
        return project.varied(activities=activities, levelling="none")
    activities = [activity.with_checked(resumes=None) for activity in activities]
    return project.varied(activities=activities, levelling="none", status_date=project.status_day or model.status.time)


def _start_of(activity: Activity, left: Activity) -> dict[str, float | None]:
    """A start that was only implied by its links must be kept without them."""
    return {"actual_start": left.started} if activity.has_progress and activity.actual_start is None else {}

"""A range of its own for one activity, or for all those in a branch of the outline."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from .activity import Activity, is_one_number
from .errors import ProjectError, brief, suggestion
from .laws import Law
from .values import ids


def with_range(activities: Sequence[Activity], factor: Law | str | None, of: str | Iterable[str]) -> list[Activity]:
    """The activities, with this uncertainty on those that `of` names."""
    members = _members(activities)
    chosen: set[str] = set()
    for name in ids([of] if isinstance(of, str | int) else of):
        if name not in members:
            raise ProjectError(f"There is no activity or summary {brief(name)}.{suggestion(name, members)}")
        affected = {activity.id for activity in members[name] if is_one_number(activity)}
        if not affected:
            raise ProjectError(f"A range applies to a duration that is one number, and {brief(name)} has none.")
        chosen |= affected
    return [activity.replace(uncertainty=factor) if activity.id in chosen else activity for activity in activities]


def _members(activities: Sequence[Activity]) -> dict[str, list[Activity]]:
    """The activities that each name stands for. An id goes before a summary of the same name."""
    branches = defaultdict(list)
    for activity in activities:
        for depth, summary in enumerate(activity.outline, 1):
            for name in {summary, " > ".join(activity.outline[:depth])}:
                branches[name].append(activity)
    return branches | {activity.id: [activity] for activity in activities}

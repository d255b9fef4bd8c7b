"""New bounds on the resource of every activity at once."""

from collections.abc import Iterable

from .activity import Activity
from .errors import ProjectError, brief, located
from .shape import shape
from .values import items, number


def rebounded(activities: Iterable[Activity], **bounds: float) -> list[Activity]:
    """`lower` and `upper` replace each activity's own, unless those are facts about it.

    They are for one that is held to a single amount while others are not, and for a crashing line, which ends at x = 2.
    """
    activities = list(activities)
    are_all_held = all(activity.lower == activity.upper for activity in activities)
    changed = []
    for activity in activities:
        is_held = activity.lower == activity.upper and not (are_all_held or activity.levels)
        own = bounds
        if is_held or _is_crashing_line(activity):
            own = {name: _within(activity, name, value) for name, value in bounds.items()}
        changed.append(activity.replace(**own))
    return changed


def as_pair(bounds: object) -> tuple[float, float]:
    with located(field="bounds", place="The bounds"):
        ends = [number(end) for end in items(bounds, "a lower and an upper one")]
        if len(ends) != 2:
            raise ProjectError(f"expected a lower and an upper one, not {brief(bounds)}.")
    return ends[0], ends[1]


def _is_crashing_line(activity: Activity) -> bool:
    time = activity.mean_duration
    if time is None or (activity.lower, activity.upper) != (1, 2) or activity.min_duration:
        return False
    return shape(time, 1.0, 2.0).straight and bool(time(2.0) < time(1.0))


def _within(activity: Activity, name: str, value: float) -> float:
    with located(field=name, place=name):
        return min(max(number(value), activity.lower), activity.upper)

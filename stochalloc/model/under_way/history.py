"""What has happened, with the dates filled in that the progress only implies."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..activity import Activity
from ..calendar_precedence import precedence_of
from ..errors import brief
from ..kinds import Model
from ..scaling import planned_duration
from ..values import counted

Array = np.ndarray

_AGREES = 0.01  # of a planned duration, since tools round the share complete to a whole percent


class History(NamedTuple):
    """A start or a finish is NaN if it has not happened."""

    starts: Array
    finishes: Array
    latest: float  # the last moment that the progress implies


def history_of(baseline: Model) -> History:
    """Work without dates is taken to have run to plan, as soon as the work before it allowed."""
    activities = baseline.activities
    worked = np.array([_worked(baseline, activity) for activity in activities])
    placed = [_placed(baseline, activity, done) for activity, done in zip(activities, worked)]
    precedence = precedence_of(placed, baseline.network, baseline.calendar)
    starts = _or_else([activity.actual_start for activity in activities], precedence.early_starts(worked))
    reached = _or_else([activity.actual_finish for activity in activities], precedence.early_finishes(worked))
    begun = np.array(list(map(has_begun, activities)))
    finished = np.array(list(map(has_finished, activities)))
    return History(
        np.where(begun, np.minimum(starts, reached), np.nan),
        np.where(finished, reached, np.nan),
        round(float(reached[begun].max(initial=0)), 12),
    )


def latest_actual(activities: Iterable[Activity]) -> float:
    """The last of the actual dates that were given."""
    dates = (time for activity in activities for time in (activity.actual_start, activity.actual_finish))
    return max(filter(None, dates), default=0.0)


def has_finished(activity: Activity) -> bool:
    return activity.actual_finish is not None or activity.complete == 1


def has_begun(activity: Activity) -> bool:
    return activity.actual_start is not None or bool(activity.complete) or has_finished(activity)


def stated_remainder(activity: Activity) -> float | None:
    """What is said to remain, as a duration."""
    if activity.remaining is None and activity.complete is not None:
        return round(planned_duration(activity) * (1 - activity.complete), 12)
    return activity.remaining


def stated_share(activity: Activity) -> float | None:
    """What is said to be done, as a share."""
    if activity.complete is None and activity.remaining is not None:
        planned = planned_duration(activity)
        return max(1 - activity.remaining / planned, 0.0) if planned else 0.0
    return activity.complete


def notes_on_disagreement(activities: Iterable[Activity]) -> list[str]:
    """A sentence if what remains of some running work is not what its share complete would leave."""
    names = [activity.id for activity in activities if _disagrees(activity)]
    if not names:
        return []
    return [
        f"{first_and_others(names)} has a remaining duration that does not fit its share complete. "
        "The forecast uses what remains; the share counts only for earned value."
    ]


def first_and_others(names: Sequence[str]) -> str:
    """Such as "Activity 'C' (and 2 others)"."""
    first = f"Activity {brief(names[0])}"
    return f"{first} (and {counted(len(names) - 1, 'other')})" if len(names) > 1 else first


def _disagrees(activity: Activity) -> bool:
    if activity.remaining is None or activity.complete is None or not has_begun(activity):
        return False
    planned = planned_duration(activity)
    return abs(activity.remaining - planned * (1 - activity.complete)) > _AGREES * planned


def _worked(baseline: Model, activity: Activity) -> float:
    """How long it has run, for all that is known."""
    if activity.actual_start is not None and activity.actual_finish is not None:
        return baseline.precedence.work_between(activity.calendar, activity.actual_start, activity.actual_finish)
    share = 1.0 if has_finished(activity) else stated_share(activity) or 0.0
    return planned_duration(activity) * share * has_begun(activity)


def _placed(baseline: Model, activity: Activity, worked: float) -> Activity:
    """Held to its actual dates. One that has not begun holds nothing back."""
    start = activity.actual_start
    if start is None and activity.actual_finish is not None:
        start = max(baseline.precedence.time_after(activity.calendar, activity.actual_finish, -worked), 0.0)
    if start is not None:
        return activity.with_checked(not_before=start, pinned=True)
    return activity if has_begun(activity) else activity.with_checked(not_before=0.0, pinned=False)


def _or_else(given: list[float | None], implied: Array) -> Array:
    known = np.array(given, float)
    return np.where(np.isnan(known), implied, known)

"""A project as it stands at the status date: what has finished keeps its dates, and the rest runs from then.

A running activity takes what is said to remain or else its own law, given how long it has lasted. A status date before
some actual dates replays history: those, and all that is said of running work, are not yet known.
"""

import numpy as np

from ..activity import PROGRESS_FIELDS, Activity
from ..calendar import in_words
from ..kinds import Model
from ..laws.remainder import remainder
from ..scaling import planned_duration
from ..values import meets
from .history import (
    History,
    first_and_others,
    history_of,
    latest_actual,
    notes_on_disagreement,
    stated_remainder,
    stated_share,
)
from .links import Relinker
from .remainders import nothing_of, part_of, whole_law, with_law
from .status import AS_FILED, RETAINED, RETAINED_FROM_ACTUALS, Status

_NO_PROGRESS = dict.fromkeys(PROGRESS_FIELDS)


def as_it_stands(
    baseline: Model, status_date: float | None, logic: str, is_levelled: bool
) -> tuple[list[Activity], Status]:
    """What is left of each activity, and how far each has come."""
    history = history_of(baseline)
    standing = _Standing(baseline, history, status_date, logic, is_levelled)
    status = standing.status()
    if standing.is_replay:
        shares, costs = _Standing(baseline, history, None, logic, is_levelled).status().so_far_at(status.time)
        status = status._replace(shares_done=shares, costs=costs)
    return Relinker(baseline, standing.left, status, logic).activities(), status


def without_progress(activity: Activity) -> Activity:
    return activity.with_checked(**_NO_PROGRESS)


class _Standing:
    def __init__(
        self, baseline: Model, history: History, status_date: float | None, logic: str, is_levelled: bool
    ) -> None:
        self._baseline = baseline
        self._history = history
        self._is_implied = status_date is None
        self._now = history.latest if status_date is None else status_date
        self._is_held = logic != AS_FILED or status_date is not None or is_levelled
        self._is_levelled = is_levelled
        self._is_retained = logic in (RETAINED, RETAINED_FROM_ACTUALS)
        self.is_replay = not meets(latest_actual(baseline.activities), self._now)
        self._starts, self._finishes = (self._known(times) for times in (history.starts, history.finishes))
        self._shares = np.zeros(len(baseline.ids))
        self._planned_shares = np.ones(len(baseline.ids))
        self._outlasted: list[str] = []
        self.left = [self._left_of(position) for position in range(len(baseline.ids))]

    def _left_of(self, position: int) -> Activity:
        activity = self._baseline.activities[position]
        start, finish = float(self._starts[position]), float(self._finishes[position])
        if not np.isnan(finish):
            self._shares[position] = 1
            return nothing_of(activity).with_checked(started=start, not_before=finish, pinned=True)
        if not np.isnan(start):
            return self._running(position, start)
        left = without_progress(activity)
        if activity.remaining is not None and np.isnan(self._history.starts[position]):
            left = part_of(left, activity.remaining).with_checked(not_before=left.not_before, pinned=left.pinned)
        is_over = activity.started is not None and activity.is_milestone
        return left.with_checked(not_before=max(left.not_before, self._now)) if self._is_held and not is_over else left

    def status(self) -> Status:
        costs = np.array([activity.actual_cost for activity in self._baseline.activities], float)
        progress = self._starts, self._finishes, self._shares, costs, self._planned_shares
        return Status(self._now, *progress, self._is_held, tuple(self._notes()))

    def _known(self, times: np.ndarray) -> np.ndarray:
        """Unless history is replayed, all that is said to have happened has done so by now."""
        if self.is_replay:
            times = np.where(meets(times, self._now), times, np.nan)
        return np.minimum(times, self._now)

    def _running(self, position: int, start: float) -> Activity:
        activity = self._baseline.activities[position]
        stated = None if self.is_replay else stated_remainder(activity)
        if stated is None:
            left = self._by_its_law(position, start)
        else:
            left = part_of(without_progress(activity), stated)
            self._shares[position] = stated_share(activity)
        return left.with_checked(started=start, not_before=self._resumes(activity, start), pinned=not self._is_retained)

    def _by_its_law(self, position: int, start: float) -> Activity:
        activity = without_progress(self._baseline.activities[position])
        spent = self._baseline.precedence.work_between(activity.calendar, start, self._now)
        whole = whole_law(activity, self._baseline.uncertainty)
        law = remainder(whole, spent)
        if law is None:
            self._outlasted += [] if meets(spent, whole.mean()) else [activity.id]
            self._shares[position] = 1
            return nothing_of(activity)
        to_plan = max(planned_duration(activity) - spent, 0)
        self._planned_shares[position] = to_plan / law.mean()
        self._shares[position] = spent / (spent + (to_plan or law.mean()))
        return with_law(activity, law)

    def _resumes(self, activity: Activity, start: float) -> float:
        if self.is_replay or self._is_levelled:
            return self._now
        if self._is_held:
            return max(self._now, activity.resumes or 0)
        return self._now if activity.resumes is None else max(start, activity.resumes)

    def _notes(self) -> list[str]:
        when = in_words(self._now, self._baseline.calendar)
        notes = []
        if not self._is_held:
            notes.append(
                "Work that is overdue stays where the file has it, though that is in the past. "
                "Give a status date for a forecast in which nothing more starts before it."
            )
        elif self._is_implied:
            notes.append(f"No status date was given, so it is the latest moment that the progress implies: {when}.")
        elif self.is_replay:
            notes.append(
                f"The status date, {when}, is before some actual dates. They, and all that is said of running work, "
                "are taken as not yet known."
            )
        if self._outlasted:
            notes.append(
                f"{first_and_others(self._outlasted)} has outlasted all that its duration allows, and is "
                "taken to end at the status date. Say what remains of it."
            )
        if not self.is_replay:
            notes += notes_on_disagreement(self._baseline.activities)
        return notes

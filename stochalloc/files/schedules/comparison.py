"""The computed dates beside those that the file stores: the finish, and then every activity."""

from collections.abc import Sequence

import numpy as np

from ...model.project import Project
from ...model.values import counted
from .clock import SAME
from .outline import Row

_MOST_LISTED = 40
_MOST_EXPLAINED = 3


def errors_of(project: Project, rows: Sequence[Row]) -> np.ndarray:
    """For each activity, how much later the file has it finish; NaN if the file does not say."""
    stored = {row.id: row.stored_finish for row in rows}
    return np.array([stored[name] for name in project.ids], float) - _finishes(project)


def _finishes(project: Project) -> np.ndarray:
    model = project.model
    return model.precedence.early_finishes(model.planned_durations(model.as_entered()))


def comparison(project: Project, rows: Sequence[Row]) -> str:
    model = project.model
    finishes = _finishes(project)
    by_id = {row.id: row for row in rows}
    own_rows = [by_id[name] for name in model.ids]
    errors = errors_of(project, rows)
    differs = np.abs(errors) > SAME
    of_finish, agrees = _of_finish(project, float(finishes.max()))
    compared = int(np.isfinite(errors).sum())
    if not differs.any():
        if not compared:
            return of_finish
        each = f"of all {compared:,} activities that were compared" if compared > 1 else "of its one activity"
        return f"{of_finish} {'So are' if agrees else 'But the file agrees on'} the dates {each}."
    in_order = sorted(np.flatnonzero(differs).tolist(), key=lambda a: min(finishes[a], finishes[a] + errors[a]))
    roots = [a for a in in_order if not differs[list(model.network.predecessors[a])].any()]
    explained = [_explained(own_rows[a], errors[a]) for a in roots[:_MOST_EXPLAINED]]
    listed = ", ".join(model.ids[a] for a in in_order[:_MOST_LISTED])
    listed += f" and {len(in_order) - _MOST_LISTED:,} more" * (len(in_order) > _MOST_LISTED)
    count = (
        f"{len(in_order):,} of {counted(compared, 'activity', 'activities')} {'ends' if len(in_order) == 1 else 'end'}"
    )
    return f"{of_finish} {'But ' * agrees}{count} otherwise than stored: {listed}. {' '.join(explained)}"


def _of_finish(project: Project, length: float) -> tuple[str, bool]:
    calendar = project.calendar
    assert calendar is not None
    finish = calendar.finish_date(length)
    stored = project.stored_finish
    if stored is None:
        return f"The computed finish is {finish}. The file stores none to compare it with.", False
    if stored == finish:
        return f"The computed finish, {finish}, is the one stored in the file.", True
    days = round(calendar.end_of(finish) - calendar.end_of(stored), 2)
    distance = _days(days, "working day") if days else _days((finish - stored).days, "day")
    return f"The computed finish, {finish}, is {distance} than the stored one, {stored}.", False


def _explained(row: Row, stored_later_by: float) -> str:
    """For an activity whose predecessors all agree. A cause is named only where the file shows it."""
    named = f"{row.id} ({row.name})" if row.name else row.id
    cause = row.why_later if stored_later_by > 0 else row.why_earlier
    why = f": it {cause}" if cause else ", and the file does not show why"
    return f"{named} ends {_days(-stored_later_by, 'working day')} though its predecessors agree{why}."


def _days(days: float, unit: str) -> str:
    size = f"{round(abs(days), 2):g}"
    return f"{size} {unit}{'' if size == '1' else 's'} {'later' if days > 0 else 'earlier'}"

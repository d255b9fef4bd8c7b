"""What makes a risk analysis of a schedule meaningless: places where a delay is not passed on, or is made up."""

from collections.abc import Sequence

from ...model.activity import Activity
from ...model.kinds import Model
from .paths import Paths

_NAMED = 5
_LONG_LAG = 0.1  # of the project's length


def health_check(model: Model, paths: Paths) -> tuple[str, ...]:
    """A sentence for each kind of weakness that is found. Work that has begun is no longer in doubt."""
    open_starts, open_ends, pinned, held, long_lags, leads = [], [], [], [], [], []
    today = min((activity.not_before for activity in model.activities if activity.started is None), default=0)
    for index, activity in enumerate(model.activities):
        is_finished = activity.started is not None and activity.is_milestone
        slack_at_end = paths.length - paths.early[index] - paths.durations[index]
        if not model.network.successors[index] and slack_at_end > paths.rounding and not is_finished:
            open_ends.append(activity)
        if activity.started is not None:
            continue
        if not model.network.predecessors[index] and activity.not_before > today:
            open_starts.append(activity)
        if activity.pinned:
            pinned.append(activity)
        elif activity.not_before > today and _is_held_by_its_date(paths, index):
            held.append(activity)
        if any(link.wait > _LONG_LAG * paths.length for link in activity.links):
            long_lags.append(activity)
        if any(link.wait < 0 or link.share < 0 for link in activity.links):
            leads.append(activity)
    findings = [
        ("No successor", open_ends, "A delay there holds up nothing but the end."),
        ("No predecessor", open_starts, "Such work starts on its date whatever happens before."),
        ("Pinned to a date", pinned, "No delay passes through there, so the risk is understated."),
        ("Held by a date, not by a link", held, "That date absorbs earlier delays, and earlier gains are lost."),
        ("A lag of over a tenth of the project", long_lags, "A lag is certain; if it stands for work, make it a task."),
        ("A negative lag", leads, "It assumes that one knows in advance when the predecessor will end."),
    ]
    return tuple(f"{what}: {_listed(found)}. {why}" for what, found, why in findings if found)


def _is_held_by_its_date(paths: Paths, index: int) -> bool:
    links = paths.precedence.entering[index]
    return bool(links) and all(paths.room(link) > paths.rounding for link in links)


def _listed(activities: Sequence[Activity]) -> str:
    named = ", ".join(f"{a.id} ({a.name})" if a.name not in ("", a.id) else a.id for a in activities[:_NAMED])
    more = f" and {len(activities) - _NAMED:,} more" if len(activities) > _NAMED else ""
    return f"{'activity' if len(activities) == 1 else 'activities'} {named}{more}"

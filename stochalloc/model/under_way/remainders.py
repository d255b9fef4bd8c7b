"""What is left of one activity. Its cost shrinks with its work, so a plan prices only what is still to come."""

from dataclasses import replace

from ..activity import Activity, Level, is_one_number
from ..law_syntax import FIXED
from ..laws import Discrete, Erlang, Law
from ..scaling import planned_duration, scaled_durations


def whole_law(activity: Activity, uncertainty: Law) -> Law:
    """Of its duration as entered."""
    planned = planned_duration(activity)
    own = activity.levels[0].duration if activity.levels else activity.work
    if not planned:
        return Discrete(((0.0, 1.0),))
    if activity.phases > 1:
        return Erlang(planned, activity.phases)
    follows = (
        is_one_number(activity.replace(levels=activity.levels[:1])) if activity.levels else is_one_number(activity)
    )
    if follows or own is None:
        return (activity.uncertainty or uncertainty).scaled(planned)
    return own.scaled(planned / own.mean())


def nothing_of(activity: Activity) -> Activity:
    """A milestone in its place."""
    return Activity(
        activity.id,
        activity.predecessors,
        name=activity.name,
        arc=activity.arc,
        work=None if activity.levels else 0,
        levels=[Level(0, 0)] if activity.levels else (),
        outline=activity.outline,
    )


def part_of(activity: Activity, duration: float) -> Activity:
    """Planned to take this long, and as uncertain as the whole was."""
    planned = planned_duration(activity)
    if not duration:
        return nothing_of(activity)
    if not planned:
        return activity.replace(levels=[(0, duration)]) if activity.levels else activity.replace(work=duration)
    share = duration / planned
    part = activity.replace(**scaled_durations(activity, share))
    if part.levels:
        return part.replace(levels=[replace(level, cost=level.cost and share * level.cost) for level in part.levels])
    return part.replace(cost=f"{share:.12g}*({part.cost})") if part.cost else part


def with_law(activity: Activity, law: Law) -> Activity:
    """With this law as entered. More resource shortens it in the same proportion as it did the whole."""
    part = part_of(activity, law.mean())
    factor = FIXED if not law.var() else law.scaled(1 / law.mean())
    if part.levels:
        return part.replace(
            levels=[Level(own.resource, own.duration.mean(), own.cost) for own in part.levels], uncertainty=factor
        )
    return part.replace(work=part.work and part.work.mean(), phases=1, uncertainty=factor)

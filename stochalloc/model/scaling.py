"""An activity that takes longer or less long, at any resource."""

from dataclasses import replace
from typing import Any

import numpy as np

from .activity import Activity


def planned_duration(activity: Activity) -> float:
    """At x = 1, as near as a formula's bounds allow, or at the lowest level."""
    if activity.levels:
        return activity.levels[0].duration.mean()
    if activity.mean_duration is not None:
        typed = activity.mean_duration(np.clip(1.0, activity.lower, activity.upper))
    else:
        typed = activity.work.mean() if activity.work else 0.0
    return float(max(typed, activity.min_duration))


def scaled_durations(activity: Activity, factor: float) -> dict[str, Any]:
    """The fields with which it takes `factor` times as long."""
    if activity.levels:
        return {"levels": [replace(level, duration=level.duration.scaled(factor)) for level in activity.levels]}
    floor = factor * activity.min_duration
    if activity.work is not None:
        return {"work": activity.work.scaled(factor), "min_duration": floor}
    return {"mean_duration": f"{factor:.12g}*({activity.mean_duration})", "min_duration": floor}

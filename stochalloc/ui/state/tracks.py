"""How far each slider reaches, which follows from the project."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from ...model.assumptions import lateness_cost
from ...model.settings import SETTINGS
from ...model.ticks import common_unit
from .baseline import Baseline


class Reach(NamedTuple):
    """A slider's soft bounds, and its step if a round one will not do."""

    start: float
    end: float
    step: float | None = None


def reaches(baseline: Baseline) -> dict[str, Reach]:
    """Of the sliders that no other slider stretches."""
    project = baseline.project
    values = baseline.values
    model = project.model
    slow, fast = model.path_range
    soonest = 0 if model.has_branches else min(fast, slow, values["due_date"]) / 2
    latest = max(2 * slow, 1.25 * values["due_date"])
    price = lateness_cost(model)
    found = {}
    for name, setting in SETTINGS.items():
        if setting.is_slider and name not in ("confidence", "total_resource"):
            found[name] = Reach(0, 2 * max(price if setting.is_price else 1, values[name] or 0))
    found["due_date"] = Reach(int(soonest), int(latest) + 1, 1) if project.calendar else Reach(soonest, latest)
    found["status_date"] = Reach(0, int(slow) + 1, 1) if project.calendar else Reach(0, slow)
    dearest = model.direct_cost(model.dearest)
    found["budget"] = Reach(model.direct_cost(model.cheapest), max(dearest, 1.1 * (values["budget"] or 0)))
    if not baseline.has_bounds:
        return found
    low, high = values["bounds"]
    may_stretch = baseline.shares_bounds and not any(a.mean_duration or a.cost for a in project.activities)
    return found | {
        "bounds": Reach(low / 2, high * 1.5) if may_stretch else Reach(low, high),
        "goal_cost": Reach(0, max(dearest, values["goal_cost"])),
        "goal_mean": Reach(0, max(1.5 * slow, values["goal_mean"])),
    }


def total_reach(baseline: Baseline, values: Mapping[str, Any]) -> Reach:
    """Of the total resource, which moves with the bounds."""
    least, most = baseline.resource_range(values.get("bounds"))
    if baseline.has_bounds:
        return Reach(least, most)
    amounts = {level.resource for activity in baseline.project.activities for level in activity.levels}
    return Reach(least, most, max(float(common_unit(amounts)), (most - least) / 1000))


def capacity_reach(baseline: Baseline, resource: str) -> Reach:
    """From the largest need to what everything at once would take, or not far beyond the project's own capacity."""
    needs = [activity.needs.get(resource, 0.0) for activity in baseline.project.activities]
    own = baseline.project.capacities.get(resource)
    step = float(common_unit([*needs, 1]))
    most = math.fsum(needs) if own is None else max(min(math.fsum(needs), 2 * max(own, *needs) + step), own)
    return Reach(max(needs), most, max(step, (most - max(needs)) / 1000))

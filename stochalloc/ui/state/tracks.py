"""How far each slider reaches, which follows from the project."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ...model.assumptions import lateness_cost
from ...model.kinds import ContinuousModel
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
    slow, fast = project.model.path_range
    soonest = 0 if project.kind == "alternative" else min(fast, slow, values["due_date"]) / 2
    latest = max(2 * slow, 1.25 * values["due_date"])
    found = {"due_date": Reach(int(soonest), int(latest) + 1, 1) if project.calendar else Reach(soonest, latest)}
    if not baseline.is_continuous:
        return found
    model = ContinuousModel.of(project)
    low, high = values["bounds"]
    may_stretch = baseline.shares_bounds and not any(a.mean_duration or a.cost for a in project.activities)
    price = lateness_cost(model)
    cheapest = float(model.direct_costs(model.cheapest).sum())
    dearest = float(model.direct_costs(model.curves.useful_upper).sum())
    return found | {
        "bounds": Reach(low / 2, high * 1.5) if may_stretch else Reach(low, high),
        "lateness_cost": Reach(0, 2 * max(price, values["lateness_cost"])),
        "indirect_cost": Reach(0, 2 * max(price, values["indirect_cost"])),
        "budget": Reach(cheapest, max(dearest, 1.1 * (values["budget"] or 0))),
        "goal_cost": Reach(0, max(dearest, values["goal_cost"])),
        "goal_mean": Reach(0, max(1.5 * slow, values["goal_mean"])),
    }


def total_reach(baseline: Baseline, values: Mapping[str, Any]) -> Reach:
    """Of the total resource, which moves with the bounds."""
    least, most = baseline.resource_range(values.get("bounds"))
    if baseline.is_continuous:
        return Reach(least, most)
    amounts = {level.resource for activity in baseline.project.activities for level in activity.levels}
    return Reach(least, most, max(float(common_unit(amounts)), (most - least) / 1000))

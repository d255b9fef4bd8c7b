"""The settings at the side, as parameters."""

from typing import Any

import param

from ...model.settings import LEVERS, SETTINGS

GOALS = ("goal_cost", "goal_mean", "cost_weight")
LIMITS = ("total_resource", "budget")
NAMES = (*LEVERS, "bounds", *GOALS)

_OBJECTIVES = {
    "Least expected cost": "cost",
    "Cheapest way to meet the due date": "deadline",
    "Best chance of being on time": "on-time",
    "Attain two goals": "goals",
}
_LATENESS = {"Each late run": "expected", "The mean (as in the paper)": "of-mean"}
RANGES = {
    "5% under to 10% over": "triangular(0.95, 1, 1.1)",
    "10% under to 25% over": "triangular(0.9, 1, 1.25)",
    "10% under to 50% over": "triangular(0.9, 1, 1.5)",
    "25% under to 25% over": "triangular(0.75, 1, 1.25)",
    "20% under to 100% over": "triangular(0.8, 1, 2)",
}
_FROM_ZERO = (0, None)


def _described(name: str) -> dict[str, str]:
    return {"label": SETTINGS[name].label, "doc": SETTINGS[name].doc}


class Settings(param.Parameterized):
    """The sliders' values. Set these from Python and the explorer follows; watch them to follow it.

    Each has a label, a doc and bounds. Its soft bounds follow the project, and are the reach of its slider.
    """

    due_date = param.Number(1.0, bounds=_FROM_ZERO, **_described("due_date"))
    lateness_cost = param.Number(0.0, bounds=_FROM_ZERO, **_described("lateness_cost"))
    bounds = param.Range(
        (1.0, 3.0),
        bounds=_FROM_ZERO,
        label="Allocation bounds",
        doc="The least and the most resource of every activity; where they differ, limits on their own bounds.",
    )
    total_resource = param.Number(None, bounds=_FROM_ZERO, **_described("total_resource"))
    lateness = param.Selector(objects=_LATENESS, label="Lateness is charged on", doc=SETTINGS["lateness"].doc)
    objective = param.Selector(objects=_OBJECTIVES, **_described("objective"))
    uncertainty = param.String("exponential(1)", **_described("uncertainty"))
    indirect_cost = param.Number(0.0, bounds=_FROM_ZERO, **_described("indirect_cost"))
    confidence = param.Number(0.9, bounds=(0, 1), softbounds=(0.5, 0.99), step=0.01, **_described("confidence"))
    budget = param.Number(None, bounds=_FROM_ZERO, **_described("budget"))
    goal_cost = param.Number(0.0, bounds=_FROM_ZERO, label="Cost goal", doc="The direct cost that one hopes for.")
    goal_mean = param.Number(0.0, bounds=_FROM_ZERO, label="Time goal", doc="The mean time that one hopes for.")
    cost_weight = param.Number(
        0.5,
        bounds=(0, 1),
        softbounds=(0.02, 0.98),
        step=0.02,
        label="Cost weight",
        doc="The cost goal's share of the two weights. The smaller it is, the less that goal may be missed.",
    )

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in NAMES}


def is_allowed(name: str, value: Any) -> bool:
    try:
        Settings(**{name: value})
    except ValueError:
        return False
    return True

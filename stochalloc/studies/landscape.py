"""The objective of a continuous project at many allocations, for drawing the ground that a search walks on."""

from weakref import WeakKeyDictionary

import numpy as np

from ..solvers.continuous.landscape import Landscape
from ..solvers.plan import Plan
from ..solvers.request import Request

_KNOWN: WeakKeyDictionary[Plan, dict] = WeakKeyDictionary()  # stepping through a search asks for the same ground


def landscape(plan: Plan, around: tuple[float, ...], activities: tuple[int, ...], points: int) -> list[np.ndarray]:
    """Vary some activities between their bounds, holding the others. Returns one axis for each, then the values."""
    known, key = _KNOWN.setdefault(plan, {}), (around, activities, points)
    if key not in known:
        known[key] = _survey(plan, *key)
    return known[key]


def _survey(plan: Plan, around: tuple[float, ...], activities: tuple[int, ...], points: int) -> list[np.ndarray]:
    ground = Landscape(Request(plan.project, plan.engine_options))
    axes = [np.linspace(ground.curves.lower[a], ground.curves.upper[a], points) for a in activities]
    values, x = np.empty([points] * len(axes)), np.array(around)
    for index in np.ndindex(values.shape):
        x[list(activities)] = [axis[i] for axis, i in zip(axes, index)]
        values[index] = ground.value(x)
    return [*axes, values]

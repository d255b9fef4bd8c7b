"""The objective of a continuous project at many allocations, for drawing the ground that a search walks on."""

from weakref import WeakKeyDictionary

import numpy as np

from ..model.errors import MethodError
from ..solvers.continuous.landscape import Landscape, has_landscape
from ..solvers.plan import Plan
from ..solvers.request import Request

_KNOWN: WeakKeyDictionary[Plan, dict] = WeakKeyDictionary()  # stepping through a search asks for the same ground


def landscape(plan: Plan, around: tuple[float, ...], activities: tuple[int, ...], points: int) -> list[np.ndarray]:
    """Vary some activities between their bounds, holding the others. Returns one axis for each, then the values.

    The grid passes through `around`.
    """
    if not has_landscape(plan.project):
        raise MethodError("This objective has no cost to draw. Use the objective 'cost'.")
    known = _KNOWN.setdefault(plan, {})
    key = (around, activities, points)
    if key not in known:
        known[key] = _survey(plan, *key)
    return known[key]


def _survey(plan: Plan, around: tuple[float, ...], activities: tuple[int, ...], points: int) -> list[np.ndarray]:
    ground = Landscape(Request(plan.project, plan.engine_options))
    lower = ground.curves.lower
    upper = ground.curves.upper
    varied = list(activities)
    total = plan.project.total_resource
    if total is not None and len(varied) > 1:  # no further than the others leave room for
        spare = total - sum(around) + (np.array(around) - lower)[varied].sum()
        upper = np.minimum(upper, lower + 1.1 * max(spare, 0))
    axes = [np.union1d(np.linspace(lower[a], upper[a], points), [around[a]]) for a in activities]
    values = np.empty([len(axis) for axis in axes])
    x = np.array(around)
    for index in np.ndindex(values.shape):
        x[varied] = [axis[i] for axis, i in zip(axes, index)]
        values[index] = ground.value(x)
    return [*axes, values]

"""The objective of a continuous project at many allocations, for drawing the ground that a search walks on."""

from collections.abc import Sequence

import numpy as np

from ..solvers.plan import Plan
from ..solvers.continuous.problem import Problem


def landscape(plan: Plan, around: Sequence[float], activities: Sequence[int], points: int) -> list[np.ndarray]:
    """Vary some activities between their bounds, holding the others. Returns one axis for each, then the values."""
    problem = Problem(plan.project, plan._engine.response(plan.project))
    axes = [np.linspace(problem.curves.lower[a], problem.curves.upper[a], points) for a in activities]
    values, x = np.empty([points] * len(axes)), np.array(around)
    for index in np.ndindex(values.shape):
        x[list(activities)] = [axis[i] for axis, i in zip(axes, index)]
        values[index] = problem.value(x)
    return [*axes, values]

"""Classic PERT: the project is taken to be its critical path, and that path's length to be normal."""

import math
from typing import NamedTuple

import numpy as np

from ...model import laws
from ...model.kinds import Model
from ...model.values import meets
from .paths import Paths

_erfc = np.vectorize(math.erfc, otypes=[float])  # SciPy's takes longer to import than a schedule takes to print


class Pert(NamedTuple):
    """The critical path of greatest variance and its figures. Without a due date, the last two are None."""

    path: tuple[str, ...]
    mean: float
    variance: float
    z: float | None
    on_time_probability: float | None

    def cdf(self, times: np.ndarray) -> np.ndarray:
        """The chance of ending by each time, as classic PERT has it."""
        if not self.variance:
            return meets(self.mean, times) * 1.0
        return _erfc((self.mean - times) / (2 * self.variance) ** 0.5) / 2


def variances(model: Model, x: np.ndarray) -> np.ndarray:
    """((b - a) / 6)^2 for three estimates, and otherwise the variance of the law."""
    shapes, scales = model.forms(x)
    own = [
        ((law.high - law.low) / 6) ** 2 if isinstance(law, laws.Pert | laws.Triangular) else law.var() for law in shapes
    ]
    return np.array(own) * scales**2


def classic_pert(model: Model, paths: Paths, each_variance: np.ndarray, due_date: float | None) -> Pert:
    variance, path = paths.most_variable(each_variance.tolist())
    pert = Pert(tuple(model.ids[activity] for activity in path), paths.length, variance, None, None)
    if due_date is None:
        return pert
    z = (due_date - pert.mean) / variance**0.5 if variance else None
    return pert._replace(z=z, on_time_probability=float(pert.cdf(np.array(due_date))))

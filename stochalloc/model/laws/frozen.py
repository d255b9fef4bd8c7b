"""Any other continuous law, from SciPy."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from .base import Law


@dataclass(frozen=True, repr=False)
class SciPyLaw(Law):
    """A frozen continuous scipy.stats distribution that has no written form, and so cannot be saved."""

    frozen: Any

    def scaled(self, factor: float) -> Law:
        names = [*(self.frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
        given = {"loc": 0, "scale": 1} | dict(zip(names, self.frozen.args)) | self.frozen.kwds
        return SciPyLaw(self.frozen.dist(**given | {name: factor * given[name] for name in ("loc", "scale")}))

    def __str__(self) -> str:
        arguments = [*map(str, self.frozen.args), *(f"{key}={value}" for key, value in self.frozen.kwds.items())]
        return f"scipy.stats.{self.frozen.dist.name}({', '.join(arguments)})"

    def mean(self) -> float:
        return float(self.frozen.mean())

    def var(self) -> float:
        return float(self.frozen.var())

    def cdf(self, t: Any) -> Any:
        return self.frozen.cdf(t)

    def ppf(self, q: Any) -> Any:
        return self.frozen.ppf(q)

    def shortfall(self, t: np.ndarray) -> np.ndarray:
        edges = np.concatenate([[0], np.maximum(t, 0)])
        nodes, weights = scipy.special.roots_sh_legendre(4)
        widths = np.diff(edges)
        return np.cumsum(widths * (self.cdf(edges[:-1, None] + widths[:, None] * nodes) @ weights))

"""An objective in the form that solvers work on: linear in a few *measures* of a plan.

The measures are the direct cost C, the resource R, and four of the completion time (see `timing.response`). The problem
is to minimise `base + max(0, excess)` while every limit is at most zero. With L for the tardiness:

    objective            base                   excess                  own limit
    cost, expected       C + h E[T] + c L
    cost, of-mean        C + h E[T]             c (E[T] - d)
    goals                one goal's shortfall   the other's, less it
    deadline             C + h E[T]                                     score - (the confidence's score)
    on-time              score

The total resource and the budget are further limits on each.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import scipy

if TYPE_CHECKING:
    from .project import Project

COST, RESOURCE, MEAN, TARDINESS, SCORE, VARIANCE, ONE = range(7)
MEASURES = {MEAN: "mean", TARDINESS: "tardiness", SCORE: "score", VARIANCE: "variance"}


def line(
    cost: float = 0,
    resource: float = 0,
    mean: float = 0,
    tardiness: float = 0,
    score: float = 0,
    variance: float = 0,
    constant: float = 0,
) -> np.ndarray:
    """The weight of each measure; or, with a constant of one, the measures themselves."""
    return np.array([cost, resource, mean, tardiness, score, variance, constant], float)


@dataclass(frozen=True, eq=False)
class LinearObjective:
    """With an `other_base`, the objective is the lesser of the two. That is concave, so each is minimised by itself."""

    base: np.ndarray
    excess: np.ndarray | None = None
    limits: tuple[np.ndarray, ...] = ()
    due_date: float = 0.0
    other_base: np.ndarray | None = None

    @property
    def convex_pieces(self) -> list["LinearObjective"]:
        if self.other_base is None:
            return [self]
        return [replace(self, base=base, other_base=None) for base in (self.base, self.other_base)]

    @property
    def rows(self) -> np.ndarray:
        """The lines that have a multiplier: the excess, if there is one, and then the limits."""
        excess = [] if self.excess is None else [self.excess]
        return np.array([*excess, *self.limits]).reshape(-1, len(self.base))

    @property
    def caps(self) -> np.ndarray:
        """The most that each multiplier can be. An excess costs just itself, while a limit must hold at any price."""
        excess = [] if self.excess is None else [1.0]
        return np.array(excess + [np.inf] * len(self.limits))

    def uses(self, measure: int) -> bool:
        in_other = self.other_base is not None and self.other_base[measure]
        return bool(self.base[measure] or in_other or self.rows[:, measure].any())

    def value(self, measures: np.ndarray) -> float:
        excess = 0.0 if self.excess is None else max(self.excess @ measures, 0.0)
        other = np.inf if self.other_base is None else self.other_base @ measures
        return float(min(self.base @ measures, other) + excess)

    def allows(self, measures: np.ndarray) -> bool:
        """Whether every limit holds, but for the last digits."""
        return all(limit @ measures <= 1e-12 * (np.abs(limit) @ np.abs(measures)) for limit in self.limits)


def least(base: np.ndarray, project: "Project") -> LinearObjective:
    """Minimise a line within the project's total resource and budget."""
    limits = []
    if project.total_resource is not None:
        limits.append(line(resource=1, constant=-project.total_resource))
    if project.budget is not None:
        limits.append(line(cost=1, constant=-project.budget))
    return LinearObjective(base, limits=tuple(limits), due_date=project.due_date or 0.0)


def larger_of(of_cost: np.ndarray, of_time: np.ndarray, project: "Project") -> LinearObjective:
    """The base is the one that moves less, so that its digits are not lost beside the other's."""
    model = project.model
    length = max(model.path_range)
    typical = line(cost=model.direct_costs(model.highest).sum(), mean=length, variance=length**2)
    base, other = sorted([of_cost, of_time], key=lambda weights: weights @ typical)
    return replace(least(base, project), excess=other - base)


def with_score(objective: LinearObjective, score: float) -> LinearObjective:
    """The objective, with a limit on the score."""
    return replace(objective, limits=(line(score=1, constant=-score), *objective.limits))


def without_score(objective: LinearObjective) -> LinearObjective:
    limits = tuple(limit for limit in objective.limits if not limit[SCORE])
    return replace(objective, base=objective.base - line(score=objective.base[SCORE]), limits=limits)


def confidence_of(objective: LinearObjective) -> float:
    """The chance of being on time that its limits ask for, which may be none."""
    return max((float(scipy.special.ndtr(limit[ONE])) for limit in objective.limits if limit[SCORE]), default=0.0)


def least_direct_cost(objective: LinearObjective) -> LinearObjective:
    """The least direct cost within the objective's other limits."""
    return replace(without_score(objective), base=line(cost=1))


def best_chance(project: "Project") -> LinearObjective:
    return least(line(score=1), project)

"""What a search is after, written as straight lines in a few *figures* of a plan.

The figures are the direct cost C, the resource R, and four measures of the completion time (see `timing.response`).
An aim is to minimise `base + max(0, excess)` while every limit is at most zero:

    objective            base                   excess                  own limit
    cost, expected       C + h E[T] + c L
    cost, of-mean        C + h E[T]             c (E[T] - d)
    goals                one goal's shortfall   the other's, less it
    deadline             C + h E[T]                                     score - (the confidence's score)
    on-time              score

where L is the tardiness. The total resource and the budget are further limits on each. To add an objective, give it a
row in `_AIMS`, and its name and its value in `solvers/objectives.py`.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from ...model.kinds import ContinuousModel
from ...model.project import Project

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
    """The weight of each figure; or, with a constant of one, the figures themselves."""
    return np.array([cost, resource, mean, tardiness, score, variance, constant], float)


@dataclass(frozen=True, eq=False)
class Aim:
    base: np.ndarray
    excess: np.ndarray | None = None
    limits: tuple[np.ndarray, ...] = ()
    due_date: float = 0.0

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

    def uses(self, figure: int) -> bool:
        return bool(self.base[figure] or self.rows[:, figure].any())

    def value(self, figures: np.ndarray) -> float:
        excess = 0.0 if self.excess is None else max(self.excess @ figures, 0.0)
        return float(self.base @ figures + excess)

    def allows(self, figures: np.ndarray) -> bool:
        """Whether every limit holds, but for the last digits."""
        return all(limit @ figures <= 1e-12 * (np.abs(limit) @ np.abs(figures)) for limit in self.limits)


def aim_of(project: Project) -> Aim:
    """The project's own objective."""
    return _AIMS[project.objective](project)


def least(base: np.ndarray, project: Project) -> Aim:
    """Minimise a line within the project's total resource and budget."""
    limits = []
    if project.total_resource is not None:
        limits.append(line(resource=1, constant=-project.total_resource))
    if project.budget is not None:
        limits.append(line(cost=1, constant=-project.budget))
    return Aim(base, limits=tuple(limits), due_date=project.due_date or 0.0)


def least_cost(project: Project) -> Aim:
    price = project.lateness_cost or 0.0
    if project.lateness == "expected" or not price:
        return least(line(cost=1, mean=project.indirect_cost, tardiness=price), project)
    aim = least(line(cost=1, mean=project.indirect_cost), project)
    return replace(aim, excess=price * line(mean=1, constant=-aim.due_date))


def attain_goals(project: Project) -> Aim:
    goals = project.goals
    assert goals is not None
    of_cost = line(cost=1, constant=-goals.cost) / goals.cost_weight
    of_time = line(mean=1, constant=-goals.mean) / goals.mean_weight
    return larger_of(of_cost, of_time, project)


def larger_of(of_cost: np.ndarray, of_time: np.ndarray, project: Project) -> Aim:
    """The base is the one that moves less, so that its digits are not lost beside the other's."""
    model = ContinuousModel.of(project)
    length = max(model.path_range)
    typical = line(cost=model.direct_costs(model.highest).sum(), mean=length, variance=length**2)
    base, other = sorted([of_cost, of_time], key=lambda weights: weights @ typical)
    return replace(least(base, project), excess=other - base)


def meet_deadline(project: Project) -> Aim:
    return with_score(least(line(cost=1, mean=project.indirect_cost), project), -ndtri(project.confidence))


def with_score(aim: Aim, score: float) -> Aim:
    """The aim, with a limit on the score."""
    return replace(aim, limits=(line(score=1, constant=-score), *aim.limits))


def without_score(aim: Aim) -> Aim:
    limits = tuple(limit for limit in aim.limits if not limit[SCORE])
    return replace(aim, base=aim.base - line(score=aim.base[SCORE]), limits=limits)


def confidence_of(aim: Aim) -> float:
    """The chance of being on time that its limits ask for, which may be none."""
    return max((float(ndtr(limit[ONE])) for limit in aim.limits if limit[SCORE]), default=0.0)


def cheap_aim(aim: Aim) -> Aim:
    """The least direct cost within the aim's other limits."""
    return replace(without_score(aim), base=line(cost=1))


def best_chance(project: Project) -> Aim:
    return least(line(score=1), project)


_AIMS = {"cost": least_cost, "goals": attain_goals, "deadline": meet_deadline, "on-time": best_chance}

"""The targets of goal attainment."""

from dataclasses import asdict, dataclass

from .errors import located
from .values import number


@dataclass(frozen=True)
class Goals:
    """Targets for goal attainment: minimise z with direct cost <= cost + cost_weight z, and likewise for the mean.

    Parameters
    ----------
    cost, mean : float
        The goals for the direct cost and the mean completion time: the paper's b1 and b2.
    cost_weight, mean_weight : float
        The paper's w1 and w2. The smaller weight marks the goal that matters more.

    References
    ----------
    Azaron and Memariani, "Bicriteria Resource Allocation Problem in PERT Networks".

    Examples
    --------
    >>> import stochalloc as sa
    >>> project = sa.example("three_activities").replace(objective="goals", goals=sa.Goals(cost=30, mean=10))
    >>> plan = sa.solve(project)
    >>> round(plan.direct_cost - 30, 3) == round(plan.mean - 10, 3)
    True
    """

    cost: float
    mean: float
    cost_weight: float = 0.5
    mean_weight: float = 0.5

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            with located(field="goals", place=f"The goals' {name}"):
                object.__setattr__(self, name, number(value, positive=name.endswith("weight")))

    def without_noise(self, shortfall: float, direct_cost: float) -> float:
        """For the package's own use: a shortfall z to show. A goal that is met to five digits is met."""
        size = min(direct_cost / self.cost_weight, self.mean / self.mean_weight)
        return 0.0 if abs(shortfall) < 1e-5 * size else shortfall

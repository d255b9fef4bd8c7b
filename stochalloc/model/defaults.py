"""A due date and a lateness cost for a project that has none, chosen so that the trade-off is real."""

from typing import TYPE_CHECKING

from .kinds import ContinuousModel
from .values import rounded

if TYPE_CHECKING:
    from .project import Project


def missing_settings(project: "Project") -> dict[str, float]:
    """Values for those that the project lacks."""
    model = project.model
    missing = {}
    if project.due_date is None:
        slow, fast = model.path_range
        missing["due_date"] = rounded(0.75 * slow + 0.25 * fast, 3 if slow >= 100 else 2)
    charges_lateness = project.objective in ("cost", "goals")
    if project.lateness_cost is None and charges_lateness:
        missing["lateness_cost"] = lateness_cost(ContinuousModel.of(project))
    return missing


def lateness_cost(model: ContinuousModel) -> float:
    """One and a half times the average price of speeding up."""
    slow, fast = model.path_range
    spend = model.direct_costs(model.curves.useful_upper).sum() - model.direct_costs(model.lowest).sum()
    if slow <= fast or spend <= 0:
        return 1.0
    return rounded(1.5 * spend / (slow - fast))

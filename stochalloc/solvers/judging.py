"""The last step of every method: a plan's objective is worked out afresh, and its limits are checked."""

from typing import Any

import numpy as np

from ..model.objectives import objective_of, objective_value
from ..model.values import meets
from .plan import Plan
from .request import Request


def given_plan(request: Request, x: np.ndarray, message: str, **details: Any) -> Plan:
    """For an allocation that may break a limit."""
    plan = finished(request.answer(x, np.nan, message, **details), checks_limits=True)
    return plan.changed(converged=plan.converged and not plan.faults)


def finished(plan: Plan, checks_limits: bool = False) -> Plan:
    """The objective is worked out if the plan was tuned on simulated runs, or left it open."""
    if plan.allocation is None:
        return plan
    if plan.engine != "simulation" and not np.isnan(plan.objective):
        return plan
    ending = plan.completion_time
    assert ending is not None
    value, error = objective_value(plan.project, ending.x, ending)
    if ending.engine == "exact" and not objective_of(plan.project).is_simulated:
        plan = plan.changed(engine="exact", objective=float(value))
    else:
        plan = plan.changed(engine="simulation", objective=float(value), standard_error=float(error), gap=None)
        checks_limits = True  # chance can still undo a margin
    if checks_limits and (faults := _faults(plan)):
        return plan.changed(message=" ".join([plan.message, *faults]), faults=tuple(faults))
    return plan


def _faults(plan: Plan) -> list[str]:
    """A sentence for each limit that a plan breaks."""
    project = plan.project
    faults = []
    used = project.resource_used(plan.allocation)
    if project.total_resource is not None and not meets(used, project.total_resource):
        faults.append(f"It uses {used:.6g}, over the total resource of {project.total_resource:g}.")
    if project.budget is not None and not meets(plan.direct_cost, project.budget):
        faults.append(f"It costs {plan.direct_cost:.6g}, over the budget of {project.budget:g}.")
    confidence = objective_of(project).confidence(project)
    if confidence and not meets(confidence, plan.on_time_probability):
        faults.append(f"Its chance of being on time, {plan.on_time_probability:.4g}, is below {confidence:g}.")
    return faults

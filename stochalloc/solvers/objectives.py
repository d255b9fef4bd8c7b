"""What each objective is called, and what it comes to under a given allocation."""

from typing import NamedTuple

import numpy as np

from ..model.kinds import ContinuousModel
from ..model.project import Project
from ..model.values import meets
from ..timing.completion import CompletionTime

_NAMES = {
    "cost": "Expected total cost",
    "goals": "Goal shortfall z",
    "deadline": "Cost of meeting the deadline",
    "on-time": "On-time probability",
}
PAPERS_OBJECTIVE = "The paper's objective"


class Value(NamedTuple):
    """A figure and its standard error, which is zero if the engine is exact."""

    value: float
    error: float


def objective_name(project: Project) -> str:
    """Charging only the lateness of the mean gives a figure that is no expected cost, so it is not called one."""
    if project.objective == "cost" and project.lateness == "of-mean":
        return PAPERS_OBJECTIVE
    return _NAMES[project.objective]


def objective_value(project: Project, x: np.ndarray, ending: CompletionTime) -> Value:
    if project.objective == "on-time":
        return Value(ending.cdf(project.due_date), ending.standard_error("cdf"))
    direct_cost = float(ContinuousModel.of(project).direct_costs(x).sum())
    if project.objective == "goals":
        return _shortfall(project, direct_cost, ending)
    if project.objective == "cost" and project.lateness == "of-mean":
        return _with_lateness_of_mean(project, direct_cost, ending)
    return expected_cost(project, direct_cost, ending)


def expected_cost(project: Project, direct_cost: float, ending: CompletionTime) -> Value:
    """What one really pays on average. Only the objective "cost" charges for lateness."""
    value = direct_cost + project.indirect_cost * ending.mean()
    error = project.indirect_cost * ending.standard_error()
    if project.objective == "cost" and project.lateness_cost:
        value += project.lateness_cost * ending.tardiness()
        error += project.lateness_cost * ending.standard_error("tardiness")
    return Value(value, error)


def _with_lateness_of_mean(project: Project, direct_cost: float, ending: CompletionTime) -> Value:
    mean = ending.mean()
    error = ending.standard_error()
    due_date = project.due_date or 0.0
    price = project.lateness_cost or 0.0
    lateness = 0.0 if meets(mean, due_date) else mean - due_date
    could_be_late = mean + 3 * error > due_date
    value = direct_cost + project.indirect_cost * mean + price * lateness
    return Value(value, (project.indirect_cost + price * could_be_late) * error)


def _shortfall(project: Project, direct_cost: float, ending: CompletionTime) -> Value:
    goals = project.goals
    assert goals is not None
    of_cost = (direct_cost - goals.cost) / goals.cost_weight
    of_mean = (ending.mean() - goals.mean) / goals.mean_weight
    return Value(max(of_cost, of_mean), ending.standard_error() / goals.mean_weight)

"""The few large figures above every view, each with how it was computed; and one line on how far to trust them."""

from collections.abc import Mapping
from typing import NamedTuple

from ...model.calendar import in_words
from ...model.objectives import PAPERS_OBJECTIVE, objective_name, objective_of, objective_value
from ...model.wording import figure, percent
from ...plots.drawing.style import plus_or_minus
from ...solvers.plan import Plan
from ...timing.completion import CompletionTime
from ..html.markup import Html, tag

_SHORT_NAMES = {"Expected total cost": "Expected cost", "Cost of meeting the deadline": "Total cost"}


class Figure(NamedTuple):
    value: str
    basis: str


def figures(shown: Mapping[str, Figure], whose: str = "", others: Mapping[str, Figure] | None = None) -> Html:
    """With the same figures of another allocation beneath, if there are `others`."""
    boxes = []
    for name, (value, basis) in shown.items():
        comparison = tag("em", f"{whose}: {others[name].value}") if others and name in others else ""
        boxes.append(tag("div.figure", tag("span", name), tag("b", value), tag("small", basis), comparison))
    return tag("div.figures", *boxes)


def verdict(plan: Plan) -> str:
    if plan.status == "finished" and plan.hand_overs is not None:
        return (
            "These figures are for the best plan found that fixes who gets each resource next. Reacting may do better."
        )
    if plan.status == "finished":
        return "These figures are for the best plan found, which is not proven to be the best possible."
    if plan.status != "optimal":
        return plan.message + (f" At most {figure(plan.gap, 2)} from the optimum." if plan.gap else "")
    lead = "These figures are for the best plan."
    if plan.gap is None:
        return f"{lead} With 95% confidence it is {_within(plan, plan.statistical_gap)} of the optimum."
    if objective_of(plan.project).is_chance and plan.objective == 0:
        return f"{lead} {plan.message}"
    within = f" to within {figure(plan.gap, 1)}" if plan.gap > max(1e-4, 1e-6 * abs(plan.objective)) else ""
    if plan.project.model.has_branches:
        return f"These figures are for the best plan that fixes every level in advance, proven{within}."
    ties = ""
    if plan.ties:
        ties = "; another plan ties with it" if len(plan.ties) == 1 else "; other plans tie with it"
    return f"{lead} Proven optimal{within}{ties}."


def _within(plan: Plan, gap: float | None) -> str:
    if objective_of(plan.project).is_chance:
        return f"within {figure(max(100 * (gap or 0), 0.001), 2)} points"
    return f"within {figure(max(gap or 0, 0.001), 2)}"


def without_prices(ending: CompletionTime) -> dict[str, Figure]:
    """Those that rest on nothing assumed about cost."""
    return _times(ending) | _chance(ending, None)


def figures_of(ending: CompletionTime, plan: Plan | None = None) -> dict[str, Figure]:
    """The objective comes first. A plan, if the allocation is one's, knows that best."""
    project = ending.project
    times = _times(ending)
    chance = _chance(ending, plan)
    if not project.is_priced:
        return chance | times | _resource(ending)
    objective = objective_of(project)
    direct = project.model.direct_cost(ending.x)
    spent = {
        "Dearest path costs" if project.model.has_branches else "Direct cost": Figure(
            figure(direct), "no limit" if project.budget is None else _of(project.budget)
        )
    }
    if objective.is_chance:
        return chance | times | spent | _resource(ending)
    value, error = objective_value(project, ending.x, ending)
    if plan is not None:
        value = plan.objective
    if "goals" in objective.uses and project.goals:
        shortfall = Figure(figure(project.goals.without_noise(value, direct)), _basis(error))
        return spent | times | {"Goal shortfall z": shortfall} | chance
    name = objective_name(project)
    costs = {_SHORT_NAMES.get(name, name): Figure(figure(value), _basis(error))}
    if name == PAPERS_OBJECTIVE and (prices := objective.prices(project)):
        paid, error = prices.expected(direct, ending)
        costs["True expected cost"] = Figure(figure(paid), _basis(error))
    if project.model.has_levels:
        return costs | times | chance | spent | _resource(ending)
    adds_to_direct_cost = project.indirect_cost or project.budget is not None
    return costs | times | chance | (spent if adds_to_direct_cost else _resource(ending))


def _times(ending: CompletionTime) -> dict[str, Figure]:
    calendar = ending.project.calendar
    mean = in_words(ending.mean(), calendar) if calendar else figure(ending.mean())
    if not ending.var():
        return {"Finish" if calendar else "Length": Figure(mean, "exact")}
    unit = " days" if calendar else ""
    found = {"Mean finish" if calendar else "Mean time": Figure(mean, _basis(ending.standard_error(), unit))}
    if calendar:
        error = ending.standard_error("ppf", 0.8)
        found["P80 date"] = Figure(in_words(ending.ppf(0.8), calendar), _basis(error, unit))
    return found


def _chance(ending: CompletionTime, plan: Plan | None) -> dict[str, Figure]:
    due_date = ending.project.due_date
    if due_date is None:
        return {}
    chance = plan.on_time_probability if plan else ending.cdf(due_date)
    doubt = "; assumed date" if "due_date" in ending.project.assumed else ""
    if not ending.var():
        return {"On time": Figure("Yes" if chance else "No", "exact" + doubt)}
    return {"On time": Figure(percent(chance or 0), _basis(100 * ending.standard_error("cdf"), "%") + doubt)}


def _resource(ending: CompletionTime) -> dict[str, Figure]:
    project = ending.project
    name = "Dearest path uses" if project.model.has_branches else "Resource used"
    limit = "no limit" if project.total_resource is None else _of(project.total_resource)
    return {name: Figure(figure(project.model.resource_used(ending.x), 3), limit)}


def _of(limit: float) -> str:
    return f"of {figure(limit)}"


def _basis(error: float, unit: str = "") -> str:
    return f"simulated, {plus_or_minus(error)}{unit}" if error else "exact"

"""The Pareto front, and how the allocation shifts along it."""

from collections.abc import Mapping

import numpy as np

from ...model.errors import MethodError
from ...model.goals import Goals
from ...model.kinds import ContinuousModel
from ...model.objectives import objective_of
from ...model.wording import figure, percent
from ...solvers.continuous.pareto import ParetoFront
from ...solvers.plan import Plan
from ..drawing.dates import when
from ..drawing.marks import Axis, Mark, mark
from ..drawing.names import short, short_labels
from ..drawing.picture import Picture
from ..drawing.style import padded, series
from .checking import checked
from .decisions import allocation_lines
from .results import basis, ending, star

_NAMES = {"mean": "Mean completion time", "on-time": "On-time probability", "variance": "Variance of completion time"}
_TITLES = {"mean": "Pareto front", "on-time": "Cost against on-time probability", "variance": "Cost against variance"}


@checked
def pareto_front(
    front: ParetoFront,
    plan: Plan | None = None,
    *,
    show_goal: bool = False,
    others: Mapping[str, ParetoFront | Plan] | None = None,
) -> Picture:
    """Direct cost against time.

    Parameters
    ----------
    front : ParetoFront
    plan : Plan, optional
        To mark with a star.
    show_goal : bool
        Whether to add the goal point of the plan's project, and the ray from it.
    others : mapping of name to ParetoFront or Plan, optional
        Scenarios to draw beside it. With the adaptive front among them, the caption gives the value of reacting.

    Examples
    --------
    >>> import stochalloc as sa
    >>> front = sa.pareto_front(sa.example("three_activities"), points=5)
    >>> policies = sa.pareto_front(front.project, points=5, method="adaptive")
    >>> sa.plots.pareto_front(front, others={"Policies": policies}).title
    'Pareto front'
    """
    name = _NAMES[front.against]
    others = others or {}
    adaptive = next((other for other in others.values() if isinstance(other, ParetoFront) and other.prices), None)
    marks = {}
    for index, (label, other) in enumerate(others.items()):
        marks[f"other {index}"] = _rival(front, other, short(label, 28), *series(index + (adaptive is not None), label))
    marks |= _own(front, beside_policies=adaptive is not None)

    caption = _range_caption(front)
    if plan is not None:
        cost, value = _place(front, plan)
        which = "The plan for the goals" if "goals" in objective_of(plan.project).uses else "This plan"
        marks["plan"] = star(cost, value, "Direct cost", name, which)
        caption += f"; {which.lower()} pays {figure(cost, 3)} for {_written(front, value)}"
        if show_goal and plan.project.goals and front.against == "mean":
            ray, caption = _goal(plan.project.goals, cost, value)
            marks |= ray
    if adaptive is not None and not front.prices:
        caption = _value_of_reacting(front, adaptive) or caption

    costs, values = (np.concatenate([each.data[side] for each in marks.values()]) for side in "xy")
    calendar = front.project.calendar if front.against == "mean" else None
    up = Axis(name, padded(values, share=0.08), percent=front.against == "on-time", calendar=calendar)
    title = _TITLES[front.against] + (basis(front.engine) or " (not proven)" * (not front.proven))
    return Picture(title, caption + ".", Axis("Direct cost", padded(costs, share=0.04)), up, marks)


def _own(front: ParetoFront, beside_policies: bool) -> dict[str, Mark]:
    x = np.array(front.direct_costs)
    y = np.array(front.values)
    legend = "Best possible" if front.proven else "Best found"
    if front.prices or beside_policies:
        legend = "Policies" if front.prices else "Fixed plans"
    pointing = {"key": list(range(len(front))), "hover": {"Direct cost": x, _NAMES[front.against]: y}}
    return {
        "front": mark("line", x=x, y=y, line_color="accent", line_width=2, legend=legend),
        "points": mark("scatter", x=x, y=y, size=7, fill_color="accent", line_color="paper", **pointing),
    }


def _rival(front: ParetoFront, other: ParetoFront | Plan, legend: str, color: str, dash: str) -> Mark:
    if isinstance(other, Plan):
        x, y = np.array([_place(front, other)]).T
        style = {"marker": "diamond", "size": 14, "fill_color": color, "line_color": "paper"}
    elif isinstance(other, ParetoFront) and other.against == front.against:
        x, y = np.array([other.direct_costs, other.values])
        style = {"line_color": color, "line_dash": dash, "line_width": 2}
    else:
        raise MethodError(f"{legend} must be a plan, or a front against the {_NAMES[front.against].lower()}.")
    hover = {"Direct cost": x, _NAMES[front.against]: y}
    return mark("scatter" if isinstance(other, Plan) else "line", x=x, y=y, legend=legend, hover=hover, **style)


def _place(front: ParetoFront, plan: Plan) -> tuple[float, float]:
    time = ending(plan)
    if plan.direct_cost is None:
        raise MethodError("Only the plan of a continuous project has a cost to put beside a front.")
    if front.against == "on-time":
        return plan.direct_cost, time.cdf(front.project.due_date)
    return plan.direct_cost, time.mean() if front.against == "mean" else time.var()


def _written(front: ParetoFront, value: float) -> str:
    if front.against == "on-time":
        return percent(value)
    return when(front.project, value) if front.against == "mean" else figure(value, 3)


def _range_caption(front: ParetoFront) -> str:
    if len(front) == 1:
        return "The limits leave no trade-off: one plan is both cheapest and best"
    costs = front.direct_costs
    worst, best = (_written(front, front.values[end]) for end in (0, -1))
    return (
        f"Raising the direct cost from {figure(costs[0], 3)} to {figure(costs[-1], 3)} takes the "
        f"{_NAMES[front.against].lower()} from {worst} to {best}"
    )


def _goal(goals: Goals, cost: float, mean: float) -> tuple[dict[str, Mark], str]:
    z = max((cost - goals.cost) / goals.cost_weight, (mean - goals.mean) / goals.mean_weight)
    x = goals.cost + goals.cost_weight * z
    y = goals.mean + goals.mean_weight * z
    cross = {"marker": "x", "size": 13, "line_color": "good", "line_width": 3}
    marks = {
        "ray": mark("line", x=[goals.cost, x], y=[goals.mean, y], line_color="good", line_dash="dashed", line_width=2),
        "slack": mark("line", x=[x, cost], y=[y, mean], line_color="good", line_dash="dotted", line_width=1.5),
        "goal": mark("scatter", x=[goals.cost], y=[goals.mean], legend="Goal", **cross),
    }
    if not goals.without_noise(z, cost):
        return marks, f"The goal lies on the front: its plan pays {figure(cost, 3)} for a mean of {figure(mean, 3)}"
    reach = "lies beyond the front, so the ray runs out" if z > 0 else "can be beaten, so the ray runs back"
    return marks, (
        f"The goal {reach} to a weighted shortfall z of {figure(z)}; "
        f"its plan pays {figure(cost, 3)} for a mean of {figure(mean, 3)}"
    )


def _value_of_reacting(fixed: ParetoFront, adaptive: ParetoFront) -> str:
    """At the fixed plans. A chord of the convex adaptive front lies above it, so the saving is at least this."""
    means = np.array(fixed.values)
    costs = np.array(fixed.direct_costs)
    steered = np.interp(means, adaptive.values[::-1], adaptive.direct_costs[::-1], left=np.inf)
    best = int((costs - steered).argmax())
    saving = costs[best] - steered[best]
    if not saving > 1e-6 * costs[best]:
        return ""
    return (
        f"The gap between the fronts is the value of being able to react: for a mean of {figure(means[best], 3)}, a "
        f"policy saves at least {figure(saving, 2)} of the fixed plan's {figure(costs[best], 3)}"
    )


@checked
def front_allocations(front: ParetoFront, plan: Plan | None = None) -> Picture:
    """Each activity's resource along the front, for the activities that move most.

    Parameters
    ----------
    front : ParetoFront
    plan : Plan, optional
        To mark with a line.

    Examples
    --------
    >>> import stochalloc as sa
    >>> front = sa.pareto_front(sa.example("three_activities"), points=5)
    >>> sa.plots.front_allocations(front).title
    'Allocation along the front'
    """
    if not front.allocations:
        raise MethodError("An adaptive front has policies, not allocations. Use the front of the default method.")
    costs = np.array(front.direct_costs)
    amounts = np.array([list(x.values()) for x in front.allocations])
    marks, up, some = allocation_lines(front.project, costs, amounts, "Direct cost")
    if plan is not None:
        marks["plan"] = mark("vspan", x=[plan.direct_cost], line_color="warning", line_width=1.5)
    caption = "There is only one plan on the front."
    if len(front) > 1:
        model = ContinuousModel.of(front.project)
        spent = model.direct_costs(amounts[1]) - model.direct_costs(amounts[0])
        name = short_labels(front.project)[spent.argmax()]
        caption = f"Activity {name} gets the largest part of the first extra spending.{some}"
    return Picture("Allocation along the front", caption, Axis("Direct cost", padded(costs, share=0.04)), up, marks)

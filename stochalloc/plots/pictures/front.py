"""The Pareto front, and how the allocation shifts along it."""

import numpy as np

from ...model.kinds import ContinuousModel
from ...solvers.continuous.pareto import ParetoFront
from ...solvers.plan import Plan
from ..drawing.marks import Axis, mark
from ..drawing.picture import Picture
from ..drawing.style import DASHES, figure, hue, padded, percent, titles
from .checking import checked
from .results import basis, ending, star

_NAMES = {"mean": "Mean completion time", "on-time": "On-time probability", "variance": "Variance of completion time"}
_MOST_LINES = 8


@checked
def pareto_front(front: ParetoFront, plan: Plan | None = None, *, show_goal: bool = False) -> Picture:
    """Cost against time, with a plan marked. `show_goal` adds its project's goal point and the ray from it."""
    costs, values, name = np.array(front.direct_costs), np.array(front.values), _NAMES[front.against]
    write = percent if front.against == "on-time" else lambda value: figure(value, 3)
    marks = {
        "front": mark(
            "line",
            x=costs,
            y=values,
            line_color="accent",
            line_width=2,
            legend="Best possible" if front.proven else "Best found",
        ),
        "points": mark(
            "scatter",
            x=costs,
            y=values,
            key=list(range(len(front))),
            size=7,
            fill_color="accent",
            line_color="paper",
            hover={"Direct cost": costs, name: values},
        ),
    }
    xs, ys = [*costs], [*values]
    caption = (
        f"Raising the direct cost from {figure(costs[0], 3)} to {figure(costs[-1], 3)} takes the {name.lower()} from "
        f"{write(values[0])} to {write(values[-1])}"
        if len(front) > 1
        else "The limits leave no trade-off: one plan is both cheapest and best"
    )
    if plan is not None:
        time, cost = ending(plan), plan.direct_cost or 0.0
        value = {"mean": time.mean, "variance": time.var, "on-time": lambda: time.cdf(front.project.due_date)}[
            front.against
        ]()
        which = "The plan for the goals" if plan.project.objective == "goals" else "This plan"
        xs.append(cost)
        ys.append(value)
        marks["plan"] = star(cost, value, "Direct cost", name, which)
        caption += f"; {which.lower()} pays {figure(cost, 3)} for {write(value)}"
        if show_goal and (goals := plan.project.goals) and front.against == "mean":
            z = max((cost - goals.cost) / goals.cost_weight, (value - goals.mean) / goals.mean_weight)
            ray = {
                "x": [goals.cost, goals.cost + goals.cost_weight * z],
                "y": [goals.mean, goals.mean + goals.mean_weight * z],
            }
            marks["ray"] = mark("line", **ray, line_color="good", line_dash="dashed", line_width=2)
            slack = {"x": [ray["x"][1], cost], "y": [ray["y"][1], value]}  # where one goal is met with room to spare
            marks["slack"] = mark("line", **slack, line_color="good", line_dash="dotted", line_width=1.5)
            marks["goal"] = mark(
                "scatter",
                x=[goals.cost],
                y=[goals.mean],
                marker="x",
                size=13,
                line_color="good",
                line_width=3,
                legend="Goal",
            )
            xs, ys = xs + ray["x"], ys + ray["y"]
            reach = "lies beyond the front, so the ray runs out" if z > 0 else "can be beaten, so the ray runs back"
            caption = (
                f"The goal {reach} to a weighted shortfall z of {figure(z)}; "
                f"its plan pays {figure(cost, 3)} for a mean of {write(value)}"
            )
    title = (
        "Pareto front"
        if front.against == "mean"
        else f"Cost against {front.against.replace('on-time', 'on-time probability')}"
    ) + (basis(front.engine) or ("" if front.proven else " (not proven)"))
    up = Axis(name, padded(ys, share=0.08), percent=front.against == "on-time")
    return Picture(title, caption + ".", Axis("Direct cost", padded(xs, share=0.04)), up, marks)


@checked
def front_allocations(front: ParetoFront, plan: Plan | None = None) -> Picture:
    """Each activity's resource along the front, for the activities that move most."""
    costs, amounts = np.array(front.direct_costs), np.array([list(x.values()) for x in front.allocations])
    project, moves = front.project, np.ptp(amounts, axis=0)
    real = np.flatnonzero(ContinuousModel.of(project).curves.real).tolist()
    drawn = sorted(sorted(real, key=lambda a: -moves[a])[:_MOST_LINES])
    names, marks = titles(project), {}
    for rank, a in enumerate(drawn):
        marks[f"activity {rank}"] = mark(
            "line",
            x=costs,
            y=amounts[:, a],
            line_color=hue(a),
            line_dash=DASHES[rank % len(DASHES)],
            line_width=2.5,
            legend=project.ids[a][: 24 // len(drawn)],
            hover={"Activity": [names[a]] * len(costs), "Direct cost": costs, "x": amounts[:, a]},
        )
    if len(front) == 1:  # a line through one point would not show
        colors, hover = [hue(a) for a in drawn], {"Activity": [names[a] for a in drawn], "x": amounts[0, drawn]}
        x = costs.repeat(len(drawn))
        marks["only"] = mark("scatter", x=x, y=hover["x"], size=10, fill_color=colors, line_color="paper", hover=hover)
    if plan is not None:
        marks["plan"] = mark("vspan", x=[plan.direct_cost], line_color="warning", line_width=1.5)
    caption = "There is only one plan on the front."
    if len(front) > 1:
        first = names[int((amounts[1] - amounts[0]).argmax())]
        some = f"; the {len(drawn)} that move most are drawn" if len(drawn) < len(real) else ""
        caption = f"The first extra spending goes mostly to activity {first}{some}."
    up = Axis("Resource x", padded(amounts[:, drawn]))
    return Picture("Allocation along the front", caption, Axis("Direct cost", padded(costs, share=0.04)), up, marks)

"""Methods side by side."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...model.errors import MethodError
from ...solvers.plan import Plan
from ...studies.landscape import landscape
from ..drawing.contours import contour_lines
from ..drawing.marks import Axis, labels, mark
from ..drawing.picture import Picture
from ..drawing.style import DASHES, MARKERS, figure, padded, percent, short
from .checking import checked, require
from .results import basis
from .search import objective_name, trace_of

_COLORS = ("accent", "warning", "good", "ink")
_MEANINGS = {
    "lexicographic": "likeliest path first",
    "branch-and-bound": "best fixed plan",
    "adaptive": "deciding as it runs",
}


@checked
def methods(plans: Sequence[Plan]) -> Picture:
    """The objective that each plan reaches."""
    values, chance = np.array([plan.objective for plan in plans]), plans[0].project.objective == "on-time"
    write, y = (lambda v: percent(v, 2)) if chance else (lambda v: figure(v, 6)), -np.arange(len(plans), dtype=float)
    best, worst = (plans[i] for i in np.argsort(values * (-1 if chance else 1), kind="stable")[[0, -1]])
    hover = {
        "Method": [plan.method for plan in plans],
        objective_name(best): values,
        "Stopped": [short(p.message, 90) for p in plans],
    }
    marks = {
        "bars": mark(
            "quad",
            left=0 * values,
            right=values,
            bottom=y - 0.3,
            top=y + 0.3,
            fill_color="accent",
            fill_alpha=0.75,
            line_color=None,
            hover=hover,
        ),
        "values": labels(
            zip(np.maximum(values, 0), y), map(write, values), text_align="left", x_offset=6, text_font_size="12px"
        ),
    }
    caption = f"Every method reaches {write(best.objective)} here."
    if len(plans) == 1:
        caption = f"Only {best.method} has a result here: {write(best.objective)}."
    elif write(best.objective) != write(worst.objective):
        ends = [
            f"{p.method}{f' ({_MEANINGS[p.method]})' if p.method in _MEANINGS else ''} reaches {write(p.objective)}"
            for p in (best, worst)
        ]
        caption = f"The method {ends[0]}, and {ends[1]}."
    across = Axis(
        objective_name(best), (0, 1.17) if chance else padded([0], values, 1.2 * values, share=0), percent=chance
    )
    up = Axis("Method", (0.4 - len(plans), 0.6), {float(row): plan.method for row, plan in zip(y, plans)}, firm=True)
    return Picture("Methods side by side" + basis(best.engine), caption, across, up, marks)


@checked
def convergence(plans: Sequence[Plan]) -> Picture:
    """The objective after each round of several searches on one project."""
    marks, what = {}, objective_name(plans[0])
    for k, plan in enumerate(plans):
        y = np.array(trace_of(plan).costs())
        x, color = np.arange(len(y), dtype=float), _COLORS[k % 4]
        marks[f"line {k}"] = mark("line", x=x, y=y, line_color=color, line_dash=DASHES[k % 5], line_width=2)
        marks[f"dots {k}"] = mark(
            "scatter",
            x=x,
            y=y,
            marker=MARKERS[k % 5],
            size=7,
            fill_color=color,
            line_color=None,
            legend=plan.method,
            hover={"Round": x, what: y},
        )
    caption = ", ".join(
        f"{p.method} ends at {figure(p.objective, 5)} ({p.evaluations:,} evaluation{'s' * (p.evaluations != 1)})"
        for p in plans
    )
    rounds, costs = (np.concatenate([m.data[side] for m in marks.values()]) for side in "xy")
    across = Axis("Round", padded(rounds, share=0.03), whole=True)
    return Picture(
        "The methods side by side" + basis(plans[0].engine),
        caption.capitalize() + ".",
        across,
        Axis(what, padded(costs)),
        marks,
    )


@checked
def search_path(
    plan: Plan, first: str, second: str, *, optimum: Plan | None = None, rounds: int | None = None
) -> Picture:
    """A search's first `rounds`, over the contours of the objective in two activities; the rest stay where it ends."""
    trace = trace_of(plan)
    if str(first) == str(second) or not {str(first), str(second)} <= set(trace.ids):
        raise MethodError("Choose two different activities to see the contours.")
    pair = [trace.ids.index(str(first)), trace.ids.index(str(second))]
    x, y, values = landscape(plan, trace.end, tuple(pair), 21 if len(trace.ids) <= 12 else 11)
    path = trace.path().to_numpy()[: None if rounds is None else rounds + 1, pair]
    costs = np.array(trace.costs()[: len(path)])
    marks = {
        "contours": contour_lines(x, y, values.T, objective_name(plan)),
        "path": mark("line", x=path[:, 0], y=path[:, 1], line_color="warning", line_width=2.5, legend=plan.method),
        "stops": mark(
            "scatter",
            x=path[:, 0],
            y=path[:, 1],
            size=7,
            fill_color="warning",
            line_color="paper",
            hover={"Round": np.arange(len(path), dtype=float), objective_name(plan): costs},
        ),
    }
    caption = (
        f"The search moves along one axis at a time, and is now at ({figure(path[-1, 0], 3)}, {figure(path[-1, 1], 3)})"
    )
    if optimum is not None and optimum.allocation:
        goal = [optimum.allocation[trace.ids[a]] for a in pair]
        marks["optimum"] = mark(
            "scatter", x=goal[:1], y=goal[1:], marker="x", size=13, line_color="accent", line_width=3, legend="Optimum"
        )
        caption += f"; the optimum is at ({figure(goal[0], 3)}, {figure(goal[1], 3)})"
    across, up = (
        Axis(f"Resource x of activity {short(trace.ids[a])}", padded(ends, share=0.03)) for a, ends in zip(pair, (x, y))
    )
    return Picture("Path over the contours" + basis(plan.engine), caption + ".", across, up, marks)


@checked
def experiment(results: pd.DataFrame) -> Picture:
    """The result of `fibonacci_experiment`: how far above the best cost each method ends, network by network."""
    require(results, "studies.fibonacci_experiment", "network", "rates", "method", "cost")
    best = results.groupby(["network", "rates"]).cost.transform("min")
    table, marks, words = results.assign(excess=results.cost / best - 1), {}, []
    for k, (method, rows) in enumerate(table.groupby("method", sort=False)):
        x, y = rows.network.to_numpy(float) + 0.2 * (k - 1), rows.excess.to_numpy()
        hover = {"Network": rows.network.to_numpy(float), "Rates": rows.rates.tolist(), "Excess": y}
        marks[str(method)] = mark(
            "scatter",
            x=x,
            y=y,
            marker=MARKERS[k % 5],
            size=6,
            fill_color=_COLORS[k % 4],
            fill_alpha=0.6,
            line_color=None,
            legend=str(method),
            hover=hover,
        )
        words.append(f"{method} {y.mean():.3%}")
    up = Axis("Cost above the best found", padded([0, 0.002], table.excess), percent=True)
    caption = f"On average each method ends this far above the best cost: {', '.join(words)}."
    return Picture(
        "The experiment",
        caption,
        Axis("Network", padded(table.network - 0.5, table.network + 0.5), whole=True),
        up,
        marks,
    )

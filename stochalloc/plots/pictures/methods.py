"""Methods side by side."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from ...model.objectives import objective_name, objective_of
from ...model.wording import figure, percent
from ...solvers.plan import Plan
from ..drawing.marks import Axis, labels, mark
from ..drawing.names import short
from ..drawing.picture import Picture
from ..drawing.style import dash_of, marker_of, padded
from .bars import row_axis
from .checking import checked, require
from .results import basis, ran_out, true_cost
from .search import trace_of

_COLORS = ("accent", "warning", "good", "ink")
_MEANINGS = {
    "lexicographic": "likeliest path first",
    "branch-and-bound": "best fixed plan",
    "adaptive": "deciding as it runs",
}


@checked
def methods(plans: Sequence[Plan]) -> Picture:
    """The objective that each plan reaches. A method that was cut short is shown as such, and not compared.

    Parameters
    ----------
    plans : sequence of Plan
        For one project.

    Examples
    --------
    >>> import stochalloc as sa
    >>> plans = [sa.solve(sa.example("branching_greedy"), name) for name in ("lexicographic", "adaptive")]
    >>> sa.plots.methods(plans).title
    'Methods side by side'
    """
    project = plans[0].project
    what = objective_name(project)
    is_chance = objective_of(project).is_chance
    write = partial(percent, decimals=2) if is_chance else partial(figure, digits=6)
    values = np.array([plan.objective for plan in plans])
    y = -np.arange(len(plans), dtype=float)
    hover = {"Method": [plan.method for plan in plans], what: values, "Stopped": [short(p.message, 90) for p in plans]}
    texts = [write(plan.objective) + true_cost(plan) for plan in plans]
    marks = {
        "bars": mark(
            "quad",
            left=0 * values,
            right=values,
            bottom=y - 0.3,
            top=y + 0.3,
            fill_color="accent",
            fill_alpha=[0.25 if ran_out(plan) or plan.faults else 0.75 for plan in plans],
            line_color=None,
            hover=hover,
        ),
        "values": labels(zip(np.maximum(values, 0), y), texts, text_align="left", x_offset=6, text_font_size="12px"),
    }
    room = 1.2 + 0.025 * max(len(true_cost(plan)) for plan in plans)
    across = Axis(what, (0, 1.17) if is_chance else padded([0], values, room * values, share=0), percent=is_chance)
    up = row_axis([_name(plan) for plan in plans], "Method")
    title = "Methods side by side" + basis(*(plan.engine for plan in plans))
    return Picture(title, _verdict(plans, write), across, up, marks)


def _color(position: int) -> str:
    return _COLORS[position % len(_COLORS)]


def _name(plan: Plan) -> str:
    return plan.method + (" (infeasible)" if plan.faults else " (cut short)" * ran_out(plan))


def _verdict(plans: Sequence[Plan], write: Callable[[float], str]) -> str:
    """Only methods that ended by their own rule, within every limit, are compared."""
    stopped = [plan.method for plan in plans if ran_out(plan)]
    unfinished = f" Cut short, so without a result: {', '.join(stopped)}." if stopped else ""
    if infeasible := [plan.method for plan in plans if plan.faults and not ran_out(plan)]:
        unfinished += f" Infeasible, so not compared: {', '.join(infeasible)}."
    ended = [plan for plan in plans if not ran_out(plan) and not plan.faults]
    if not ended:
        return unfinished.strip()
    ended.sort(key=lambda plan: objective_of(plan.project).loss(plan.objective))
    best, worst = ended[0], ended[-1]
    if len(ended) == 1:
        return f"Only {best.method} has a result here: {write(best.objective)}.{unfinished}"
    if write(best.objective) == write(worst.objective):
        return f"Every method{' that ended' * bool(unfinished)} reaches {write(best.objective)} here.{unfinished}"
    ends = []
    for plan in (best, worst):
        meaning = f" ({_MEANINGS[plan.method]})" if plan.method in _MEANINGS else ""
        ends.append(f"{plan.method}{meaning} reaches {write(plan.objective)}")
    return f"The method {ends[0]}, and {ends[1]}.{unfinished}"


@checked
def convergence(plans: Sequence[Plan]) -> Picture:
    """The objective after each round of several searches on one project.

    Parameters
    ----------
    plans : sequence of Plan
        From the methods "convex", "fibonacci" and "grid", or from a function of your own.

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("three_activities"))
    >>> search = sa.solve(sa.example("three_activities"), "fibonacci")
    >>> sa.plots.convergence([plan, search]).title
    'The methods side by side'
    """
    what = objective_name(plans[0].project)
    marks = {}
    for k, plan in enumerate(plans):
        y = np.array(trace_of(plan).costs())
        x = np.arange(len(y), dtype=float)
        color = _color(k)
        marks[f"line {k}"] = mark("line", x=x, y=y, line_color=color, line_dash=dash_of(k), line_width=2)
        marks[f"dots {k}"] = mark(
            "scatter",
            x=x,
            y=y,
            marker=marker_of(k),
            size=7,
            fill_color=color,
            line_color=None,
            legend=_name(plan),
            hover={"Round": x, what: y},
        )
    caption = ", ".join(map(_ending, plans))
    rounds, costs = (np.concatenate([m.data[side] for m in marks.values()]) for side in "xy")
    across = Axis("Round", padded(rounds, share=0.03), whole=True)
    return Picture(
        "The methods side by side" + basis(plans[0].engine),
        caption.capitalize() + "." + _true_costs(plans),
        across,
        Axis(what, padded(costs)),
        marks,
    )


def _true_costs(plans: Sequence[Plan]) -> str:
    costs = [figure(plan.expected_cost or 0) for plan in plans if true_cost(plan)]
    return f" The true expected costs are {', '.join(costs)}." if costs else ""


def _ending(plan: Plan) -> str:
    work = f"{plan.evaluations:,} evaluation{'s' * (plan.evaluations != 1)}"
    verb = "was cut short" if ran_out(plan) else "ends"
    return f"{plan.method} {verb} at {figure(plan.objective, 5)} after {work}"


@checked
def experiment(results: pd.DataFrame) -> Picture:
    """How far above the best cost each method ends, network by network.

    Parameters
    ----------
    results : DataFrame
        From `studies.fibonacci_experiment`.

    Examples
    --------
    >>> import stochalloc as sa
    >>> results = sa.studies.fibonacci_experiment([6], starts=1)
    >>> sa.plots.experiment(results).title
    'The experiment'
    """
    require(results, "studies.fibonacci_experiment", "network", "rates", "method", "cost")
    best = results.groupby(["network", "rates"]).cost.transform("min")
    table = results.assign(excess=results.cost / best - 1)
    marks = {}
    words = []
    for k, (method, rows) in enumerate(table.groupby("method", sort=False)):
        x = rows.network.to_numpy(float) + 0.2 * (k - 1)  # side by side
        y = rows.excess.to_numpy()
        hover = {"Network": rows.network.to_numpy(float), "Rates": rows.rates.tolist(), "Excess": y}
        marks[str(method)] = mark(
            "scatter",
            x=x,
            y=y,
            marker=marker_of(k),
            size=6,
            fill_color=_color(k),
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

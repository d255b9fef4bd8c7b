"""The Fibonacci search: one round, along the activity that it moves."""

from typing import Any

import numpy as np

from ...model.errors import MethodError
from ...model.objectives import objective_name
from ...model.wording import figure
from ...solvers.continuous.trace import Round, SearchTrace
from ...solvers.plan import Plan
from ...studies.landscape import landscape
from ..drawing.marks import Axis, Mark, mark, rule
from ..drawing.names import label_of
from ..drawing.picture import Picture
from ..drawing.style import hue, padded
from .checking import checked
from .results import basis, in_sentence, ran_out, true_cost

_TITLE = "Fibonacci search"


@checked
def fibonacci_search(
    plan: Plan, round: int = 0, bracket: int | None = None, *, optimum: Plan | None = None, relative: bool = False
) -> Picture:
    """One round of the Fibonacci search: the cost curve, the probes and the shrinking interval.

    Parameters
    ----------
    plan : Plan
        From the method "fibonacci".
    round : int
        From 0.
    bracket : int, optional
        The last bracket to draw.
    optimum : Plan, optional
        Lets the caption say how far from it the search ends.
    relative : bool
        Whether to measure cost from the round's start.

    Examples
    --------
    >>> import stochalloc as sa
    >>> search = sa.solve(sa.example("three_activities"), "fibonacci")
    >>> sa.plots.fibonacci_search(search, round=1).title
    'Fibonacci search'
    """
    trace = trace_of(plan)
    if plan.method != "fibonacci":
        raise MethodError(f"This picture needs a plan from the fibonacci method, not {plan.method}.")
    what = objective_name(plan.project)
    title = _TITLE + " (out of time)" * ran_out(plan)
    if not (trace.rounds and trace.rounds[0].probes):
        reason = (
            "There is nothing to allocate." if plan.converged else "The first round did not end in the time allowed."
        )
        return Picture(title, reason, Axis("Resource x", (0, 1)), Axis(what, (0, 1)))
    if not 0 <= round < len(trace.rounds):
        raise MethodError(f"The search has rounds 0 to {len(trace.rounds) - 1}; there is no round {round}.")
    step = trace.rounds[round]
    name = step.activity or min(step.probes, key=lambda probe: (not probe.allowed, probe.change)).activity
    activity = trace.ids.index(name)
    zero = step.cost if relative else 0.0
    x, y = landscape(plan, step.start, (activity,), 33 if len(trace.ids) <= 20 else 13)
    here = step.start[activity]
    probes = [probe for probe in step.probes if probe.activity == name]
    brackets = step.brackets[: None if bracket is None else bracket + 1]
    tried = np.reshape([[(b.left, b.left_cost), (b.right, b.right_cost)] for b in brackets], (-1, 2))
    probed = np.array([(here + probe.step, probe.cost) for probe in probes])
    low, high = padded(y - zero, probed[:, 1] - zero)
    rows = low - (high - low) * 0.42 * (np.arange(len(brackets)) + 0.5) / max(len(step.brackets), 1)
    lows = np.array([b.low for b in brackets])
    highs = np.array([b.high for b in brackets])

    def dots(points: np.ndarray, legend: str, **style: Any) -> Mark:
        hover = {"x": points[:, 0], what: points[:, 1]}
        return mark("scatter", x=points[:, 0], y=points[:, 1] - zero, hover=hover, legend=legend, **style)

    marks = {
        "curve": mark("line", x=x, y=y - zero, line_color=hue(activity), line_width=2.5, hover={"x": x, what: y}),
        "brackets": mark(
            "segment",
            x0=lows,
            y0=rows,
            x1=highs,
            y1=rows,
            line_color="muted",
            line_width=2.5,
            line_cap="square",
            legend="Bracket",
            hover={"From": lows, "To": highs, "Width": highs - lows},
        ),
        "tried": dots(tried, "Points tried", size=6, fill_color="ink", line_color="paper"),
        "probes": dots(probed, "Probes", size=10, marker="triangle", fill_color="warning", line_color="paper"),
    }
    if plan.project.total_resource is not None:
        most = here + plan.project.total_resource - sum(step.start)
        if most < x[-1] - 1e-9:
            marks["limit"] = rule(most, "Most affordable", "ink")
    if bracket is not None and brackets:
        marks["latest"] = dots(tried[-2:], "", size=15, fill_color=None, line_color="accent", line_width=2)
    across = Axis(f"Resource x of activity {label_of(plan.project, name)}", padded(x, probed[:, 0], share=0.02))
    bottom = low - (high - low) * 0.46 if step.brackets else low  # the brackets lie under the curve
    up = Axis(f"Change in {in_sentence(what)}" if relative else what, (bottom, high))
    caption = _bracket_caption(step, bracket) if bracket is not None and brackets else _caption(plan, round, optimum)
    return Picture(title + basis(plan.engine), caption, across, up, marks)


def trace_of(plan: Plan) -> SearchTrace:
    trace = plan.trace
    if not isinstance(trace, SearchTrace):
        raise MethodError("This picture needs a plan from the convex, fibonacci or grid method.")
    return trace


def _caption(plan: Plan, round: int, optimum: Plan | None) -> str:
    trace = trace_of(plan)
    step = trace.rounds[round]
    rounds = len(trace.rounds)
    if step.activity is None:
        move = f"In round {round + 1} no allowed probe is better"
    else:
        start = step.start[trace.ids.index(step.activity)]
        end, _ = step.brackets[-1].best
        name = label_of(plan.project, step.activity)
        move = f"Round {round + 1} moves activity {name} from {figure(start, 3)} to {figure(end, 3)}"
    if not plan.converged and not ran_out(plan):
        return f"{move}, the steepest of all the probes. Only so much of the search is drawn here."
    if ran_out(plan):
        return (
            f"The search ran out of time in round {rounds}, so {figure(plan.objective, 5)} is where it had got to, "
            f"not its result. {move}."
        )
    ends = f"the search ends in round {rounds} at {figure(plan.objective, 5)}{true_cost(plan)}"
    if optimum is None or plan.engine != "exact" or optimum.gap is None or not optimum.converged:
        return f"{move}; {ends}."
    excess = plan.objective - optimum.objective
    distance = "the optimum" if excess < 1e-6 * abs(optimum.objective) else f"{figure(excess, 2)} above the optimum"
    return f"{move}; {ends}, {distance}."


def _bracket_caption(step: Round, index: int) -> str:
    index = min(index, len(step.brackets) - 1)
    b = step.brackets[index]
    costs = f"x = {b.left:.4f} gives {figure(b.left_cost, 6)} and x = {b.right:.4f} gives {figure(b.right_cost, 6)}"
    if index == len(step.brackets) - 1:
        return f"{costs}; the bracket is now narrow enough, so the better one is kept."
    return f"{costs}, so the {'right' if b.left_cost < b.right_cost else 'left'} end of the bracket is cut off."

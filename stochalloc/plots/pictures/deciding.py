"""Deciding as an alternative network runs: the policy for one activity, and the odds along one run."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...model.errors import MethodError
from ...model.wording import figure, percent
from ...solvers.alternative.adaptive import BranchingPolicy
from ...solvers.plan import Plan
from ..drawing.marks import Axis, labels, mark
from ..drawing.names import short_labels
from ..drawing.picture import Picture
from ..drawing.style import hue, padded
from .checking import checked
from .probability_curve import ON_TIME

_COLUMNS = 120


@checked
def policy_map(plan: Plan, activity: str) -> Picture:
    """The level that a policy gives one activity, by time left and resource left.

    Parameters
    ----------
    plan : Plan
        From the method "adaptive", on an alternative network.
    activity : str

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("branching_nine"), "adaptive")
    >>> sa.plots.policy_map(plan, "5").title
    'Policy for activity 5'
    """
    project = plan.project
    policy = plan.policy
    if not isinstance(policy, BranchingPolicy):
        raise MethodError("This picture needs an adaptive plan of an alternative network.")
    arc, amounts, table, step = policy.table(activity)
    levels = project.activities[arc].levels
    left, right, y, choice = _stretches(table, step).T
    chosen = np.array([levels[int(c)].resource for c in choice])
    end = project.due_date or 1.0
    right = np.minimum(right, end) if project.due_date else right + 1
    shade = 0.12 + 0.6 * choice / max(len(levels) - 1, 1)
    hover = {"Level": chosen, "Time left from": left, "to": right, "Resource left": amounts[y.astype(int)]}
    wide = (right - left > end / 14) & (len(amounts) <= 20)
    marks = {
        "levels": mark(
            "quad",
            left=left,
            right=right,
            bottom=y - 0.5,
            top=y + 0.5,
            fill_color=hue(arc),
            fill_alpha=shade,
            line_color="paper",
            hover=hover,
        ),
        "names": labels(np.column_stack([(left + right) / 2, y])[wide], [f"x = {figure(v)}" for v in chosen[wide]]),
    }
    name = short_labels(project)[arc]
    used = np.unique(chosen)
    caption = f"Activity {name} gets level {figure(used[0])} however much time and resource are left."
    if len(used) > 1:
        caption = (
            f"Activity {name} gets from {figure(used[0])} to {figure(used[-1])}: "
            "the policy spends more only where that raises the chance of ending on time."
        )
    ticks = {
        float(row): figure(amounts[row]) + "+" * (row == len(amounts) - 1)
        for row in range(0, len(amounts), len(amounts) // 12 + 1)
    }
    up = Axis("Resource left", (-0.5, len(amounts) - 0.5), ticks, firm=True)
    return Picture(f"Policy for activity {name}", caption, Axis("Time left", (0, end), firm=True), up, marks)


def _stretches(table: np.ndarray, step: float) -> np.ndarray:
    """(from, to, row, choice) for each stretch of time with one choice. A row with too many is sampled evenly."""
    stretches = []
    for row, choices in enumerate(table):
        edges = [0, *(np.flatnonzero(np.diff(choices)) + 1), len(choices)]
        if len(edges) > _COLUMNS:
            edges = np.linspace(0, len(choices), _COLUMNS).astype(int).tolist()
        stretches += [(a * step, b * step, row, choices[a]) for a, b in pairwise(edges) if b > a]
    return np.array(stretches)


@checked
def odds(steps: Sequence[tuple[str, float]]) -> Picture:
    """How the chance of ending on time moved during a run.

    Parameters
    ----------
    steps : sequence of (str, float)
        What happened, and `Run.chance` after it.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.odds([("the start", 0.5)]).caption
    'Before anything has happened, the chance of ending on time is 50.0%.'
    """
    x = np.arange(len(steps), dtype=float)
    y = np.array([chance for _, chance in steps])
    hover = {"After": [event for event, _ in steps], "Probability": y}
    marks = {
        "line": mark("line", x=x, y=y, line_color="accent", line_width=2.5),
        "points": mark("scatter", x=x, y=y, size=9, fill_color="accent", line_color="paper", hover=hover),
    }
    caption = f"Before anything has happened, the chance of ending on time is {percent(y[0])}."
    if len(steps) > 1:
        caption = (
            f"The chance began at {percent(y[0])}; "
            f"the last event ({steps[-1][0]}) took it from {percent(y[-2])} to {percent(y[-1])}."
        )
    across = Axis("Events so far", padded([0, max(len(steps) - 1, 8)], share=0.04), whole=True, firm=True)
    up = Axis("Chance of ending on time", ON_TIME.span, percent=True, firm=True)
    return Picture("The odds", caption, across, up, marks)

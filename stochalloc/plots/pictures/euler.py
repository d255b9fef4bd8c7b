"""The Euler model of the bicriteria paper, against the truth."""

import numpy as np

from ...model.errors import MethodError
from ...model.wording import figure
from ...solvers.continuous.euler import EulerTrace
from ...solvers.plan import Plan
from ..drawing.dates import time_axis
from ..drawing.marks import mark
from ..drawing.picture import Picture
from .checking import checked
from .distribution import PROBABILITY, cdf_line, horizon
from .results import ending


@checked
def euler_error(plan: Plan, optimum: Plan | None = None) -> Picture:
    """The CDF that an `euler` plan believes in, against the exact one at the same allocation.

    Parameters
    ----------
    plan : Plan
        From the method "euler".
    optimum : Plan, optional
        The default method's, for the caption.

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("time_cost_1"), "euler")
    >>> sa.plots.euler_error(plan).title
    'The Euler method'
    """
    trace = plan.trace
    if not isinstance(trace, EulerTrace):
        raise MethodError("This picture needs a plan from the euler method.")
    time = ending(plan)
    y = np.array(trace.cdf)
    x = trace.dt * np.arange(len(y))
    end = max(horizon(time), x[-1] * 1.02)
    marks = {
        "exact": cdf_line(time, end, "Exact", "accent", width=2.5),
        "steps": mark("line", x=x, y=y, line_color="warning", line_dash="dashed", line_width=1.5),
        "points": mark(
            "scatter",
            x=x,
            y=y,
            size=7,
            fill_color="warning",
            line_color="paper",
            legend="Euler steps",
            hover={"Time": x, "Euler": y, "Exact": time.cdf(x)},
        ),
    }
    caption = (
        f"{len(y) - 1} steps of {figure(trace.dt)} put the mean at {figure(trace.mean, 5)}, "
        f"where it is {figure(time.mean(), 5)}"
    )
    if optimum is not None:
        best = round(optimum.objective, 4)
        caption += f"; they claim z = {figure(plan.objective, 5)}, and the true optimum is {figure(best, 5)}"
    return Picture("The Euler method", caption + ".", time_axis(time.project, (0, end)), PROBABILITY, marks)

"""The completion time against simpler estimates of it: classic PERT, a simulation, and the Euler model."""

import numpy as np
from scipy.special import ndtr

from ...model.errors import MethodError
from ...solvers.continuous.euler import EulerTrace
from ...solvers.plan import Plan
from ...timing.completion import CompletionTime
from ..drawing.marks import Axis, labels, mark, rule
from ..drawing.picture import Picture
from ..drawing.style import figure, padded, percent
from .checking import checked
from .distribution import PROBABILITY, cdf_line, horizon
from .results import Result, basis, ending

_RUNS = 2000
_PERCENTILES = np.array([0.5, 0.8, 0.95])


@checked
def completion_density(result: Result) -> Picture:
    """The density, with the classic PERT normal estimate and a histogram of simulated runs."""
    time = ending(result)
    end, (mean, sd) = horizon(time), classic_pert(time)
    x, edges = np.linspace(0, 1.4 * end, 200), np.linspace(0, end, 41)
    y, bars = time.pdf(x), np.histogram(time.rvs(_RUNS, rng=0), edges)[0] / (_RUNS * edges[1])
    marks = {
        "runs": mark(
            "quad",
            left=edges[:-1],
            right=edges[1:],
            bottom=0 * bars,
            top=bars,
            fill_color="faint",
            fill_alpha=0.6,
            line_color="paper",
            legend=f"{_RUNS:,} simulated runs",
        ),
        "density": mark(
            "line", x=x, y=y, line_color="accent", line_width=2.5, legend="Density", hover={"Time": x, "Density": y}
        ),
    }
    normal = np.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi)) if sd else 0 * x
    marks["normal"] = mark(
        "line", x=x, y=normal, line_color="warning", line_dash="dashed", line_width=2, legend="Classic PERT"
    )
    bias = time.mean() / mean - 1 if mean else 0
    verdict = (
        f"{percent(bias, 0)} longer, because any path can turn out longest"
        if bias > 0.005
        else "the same, since one path dominates"
    )
    caption = f"Planning on averages expects {figure(mean, 3)}; the true mean is {figure(time.mean(), 3)}, {verdict}."
    up = Axis("Probability density", (0, 1.08 * max(y.max(), bars.max(), normal.max()) or 1))
    return Picture("Density" + basis(time.engine), caption, Axis("Time", (0, end)), up, marks)


@checked
def percentiles(result: Result, fitted: CompletionTime | None = None) -> Picture:
    """The CDF with P50, P80 and P95, against classic PERT and simulated runs, or else a `fitted` Erlang model."""
    time = ending(result)
    end, (mean, sd), times = horizon(time), classic_pert(time), time.ppf(_PERCENTILES)
    x = np.linspace(0, 1.4 * end, 200)
    normal = ndtr((np.append(x, times[-1]) - mean) / (sd or 1e-12))
    marks = {
        "normal": mark(
            "line", x=x, y=normal[:-1], line_color="warning", line_dash="dashed", line_width=2, legend="Classic PERT"
        )
    }
    marks["plan"] = cdf_line(time, end, "CDF", "accent", width=2.5)
    if fitted is None:
        sampled = np.searchsorted(np.sort(time.rvs(_RUNS, rng=0)), x[::4], side="right") / _RUNS
        marks["runs"] = mark(
            "scatter", x=x[::4], y=sampled, size=4, fill_color="ink", line_color=None, legend="Simulated runs"
        )
    else:
        marks["fitted"] = cdf_line(fitted, end, "Erlang fit (exact)", "good", "dotted")
    marks["points"] = mark(
        "scatter",
        x=times,
        y=_PERCENTILES,
        marker="diamond",
        size=13,
        fill_color="accent",
        line_color="paper",
        hover={"Time": times},
    )
    names = [f"P{100 * q:.0f} = {figure(t, 3)}" for q, t in zip(_PERCENTILES, times)]
    marks["names"] = labels(zip(times, _PERCENTILES), names, text_align="left", x_offset=8, y_offset=12)
    caption = (
        f"A date of {figure(times[-1], 3)} is met in 95% of runs; "
        f"classic PERT would promise {percent(normal[-1])} for it."
    )
    return Picture(
        "Percentiles" + basis(time.engine), caption, Axis("Time", (0, max(end, 1.25 * times[-1]))), PROBABILITY, marks
    )


@checked
def lateness_terms(result: Result) -> Picture:
    """Both measures of lateness for one allocation, as the due date varies."""
    time = ending(result)
    end, mean, due = horizon(time), time.mean(), time.project.due_date
    x = np.linspace(0, 1.4 * end, 300)
    late = 1 - time.cdf(x)
    expected = np.maximum(mean - np.append(0, np.cumsum((late[1:] + late[:-1]) / 2) * x[1]), 0)
    marks = {
        "expected": mark(
            "line",
            x=x,
            y=expected,
            line_color="accent",
            line_width=2.5,
            legend="Each late run",
            hover={"Due date": x, "Lateness": expected.round(2)},
        ),
        "of mean": mark(
            "line",
            x=[0, mean, x[-1]],
            y=[mean, 0, 0],
            line_color="good",
            line_dash="dotted",
            line_width=2.5,
            legend="The mean (paper)",
        ),
    }
    caption = "The lateness of the mean has a kink and is never the larger of the two."
    if due is not None:
        marks["due"] = rule(due, "Due date")
        caption = (
            f"At a due date of {figure(due)} the mean is late by {figure(round(max(mean - due, 0), 6), 3)}, "
            f"and a run is late by {figure(time.tardiness(), 3)} on average."
        )
    return Picture(
        "Two kinds of lateness" + basis(time.engine),
        caption,
        Axis("Due date", (0, end)),
        Axis("Lateness", padded([0, mean], share=0.03)),
        marks,
    )


@checked
def euler_error(plan: Plan, optimum: Plan | None = None) -> Picture:
    """The CDF that an `euler` plan believes in, against the exact one at the same allocation."""
    if not isinstance(trace := plan.trace, EulerTrace):
        raise MethodError("This picture needs a plan from the euler method.")
    time, y = ending(plan), np.array(trace.cdf)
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
        caption += (
            f"; they claim z = {figure(plan.objective, 5)}, and the true optimum is {figure(optimum.objective, 5)}"
        )
    return Picture("The Euler method", caption + ".", Axis("Time", (0, end)), PROBABILITY, marks)


def classic_pert(time: CompletionTime) -> tuple[float, float]:
    """The mean and standard deviation along the one path that is longest on mean durations."""
    project = time.project
    if project.kind == "alternative":
        raise MethodError("Classic PERT does not apply to an alternative network; use path_cdfs.")
    means, (laws, factors) = project.model.mean_durations(time.x), project.model.forms(time.x)
    path = project.model.network.longest_path(means)
    return float(means[path].sum()), float(sum(laws[a].var() * factors[a] ** 2 for a in path) ** 0.5)

"""The completion time against simpler estimates of it: classic PERT, a simulation, and the lateness of the mean."""

import numpy as np

from ...model.errors import MethodError
from ...model.values import meets
from ...model.wording import figure, percent
from ...studies.classic.pert import Pert
from ...studies.classic.schedule import schedule
from ...timing.completion import CompletionTime
from ..drawing.dates import due_label, time_axis, time_hover, when
from ..drawing.marks import Axis, Mark, labels, mark, rule
from ..drawing.picture import Picture
from ..drawing.style import padded
from .bars import histogram
from .checking import checked
from .distribution import PROBABILITY, cdf_line, horizon, onset, times_across
from .results import Result, basis, ending

_RUNS = 2000
_PERCENTILES = np.array([0.5, 0.8, 0.95])


@checked
def completion_density(result: Result) -> Picture:
    """The density, with the classic PERT normal estimate and a histogram of simulated runs.

    Parameters
    ----------
    result : Plan or CompletionTime

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("three_activities"))
    >>> sa.plots.completion_density(plan).title
    'Density'
    """
    time = ending(result)
    pert = _classic_pert(time)
    start, end = _span(time, pert)
    x = times_across(start, end, 200)
    y = time.pdf(x)
    edges = np.linspace(start, end, 41)
    heights = np.histogram(time.rvs(_RUNS, rng=0), edges)[0] / (_RUNS * np.diff(edges))
    marks = {
        "runs": histogram(edges, heights, fill_alpha=0.6, legend=f"{_RUNS:,} simulated runs"),
        "density": mark(
            "line",
            x=x,
            y=y,
            line_color="accent",
            line_width=2.5,
            legend="Density",
            hover=time_hover(time.project, x) | {"Density": y},
        ),
    }
    sd = pert.variance**0.5
    normal = np.exp(-(((x - pert.mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi)) if sd else 0 * x
    marks["normal"] = _classic_line(x, normal)
    verdict = _verdict(time, pert.mean)
    expected, true = (when(time.project, value) for value in (pert.mean, time.mean()))
    caption = f"Planning on averages expects {expected}; the true mean is {true}, {verdict}."
    up = Axis("Probability density", (0, 1.08 * max(y.max(), heights.max(), normal.max()) or 1))
    return Picture("Density" + basis(time.engine), caption, time_axis(time.project, (start, end)), up, marks)


@checked
def percentiles(result: Result, fitted: CompletionTime | None = None) -> Picture:
    """The CDF with P50, P80 and P95, against classic PERT and simulated runs.

    Parameters
    ----------
    result : Plan or CompletionTime
    fitted : CompletionTime, optional
        An Erlang model's, to draw in place of the runs.

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("three_activities"))
    >>> sa.plots.percentiles(plan).title
    'Percentiles'
    """
    time = ending(result)
    pert = _classic_pert(time)
    start, end = _span(time, pert)
    times = time.ppf(_PERCENTILES)
    x = times_across(start, end, 200)
    marks = {"normal": _classic_line(x, pert.cdf(x))}
    marks["plan"] = cdf_line(time, end, "CDF", "accent", width=2.5, start=start)
    if fitted is None:
        sampled = np.searchsorted(np.sort(time.rvs(_RUNS, rng=0)), x[::4], side="right") / _RUNS
        marks["runs"] = mark(
            "scatter", x=x[::4], y=sampled, size=4, fill_color="ink", line_color=None, legend="Simulated runs"
        )
    else:
        marks["fitted"] = cdf_line(fitted, end, "Erlang fit (exact)", "good", "dotted", start=start)
    marks["points"] = mark(
        "scatter",
        x=times,
        y=_PERCENTILES,
        marker="diamond",
        size=13,
        fill_color="accent",
        line_color="paper",
        hover=time_hover(time.project, times),
    )
    names = [f"P{100 * q:.0f} = {when(time.project, t)}" for q, t in zip(_PERCENTILES, times)]
    marks["names"] = labels(zip(times, _PERCENTILES), names, text_align="left", x_offset=8, y_offset=12)
    caption = (
        f"A date of {when(time.project, times[-1])} is met in 95% of runs; "
        f"classic PERT would promise {percent(pert.cdf(times)[-1])} for it."
    )
    return Picture(
        "Percentiles" + basis(time.engine),
        caption,
        time_axis(time.project, (start, max(end, times[-1] + 0.25 * (times[-1] - start)))),
        PROBABILITY,
        marks,
    )


@checked
def lateness_terms(result: Result) -> Picture:
    """Both measures of lateness for one allocation, as the due date varies.

    Parameters
    ----------
    result : Plan or CompletionTime

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("three_activities"))
    >>> sa.plots.lateness_terms(plan).title
    'Two kinds of lateness'
    """
    time = ending(result)
    end = horizon(time)
    mean = time.mean()
    due = time.project.due_date
    x = np.linspace(0, 1.4 * end, 300)
    late = 1 - time.cdf(x)
    area_so_far = np.append(0, np.cumsum((late[1:] + late[:-1]) / 2) * x[1])  # the whole area is the mean
    expected = np.maximum(mean - area_so_far, 0)
    marks = {
        "expected": mark(
            "line",
            x=x,
            y=expected,
            line_color="accent",
            line_width=2.5,
            legend="Each late run",
            hover=time_hover(time.project, x, "Due date") | {"Lateness": expected},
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
        marks["due"] = rule(due, due_label(time.project))
        caption = (
            f"At the {due_label(time.project).lower()} of {when(time.project, due, 4)} the mean is late by "
            f"{figure(0 if meets(mean, due) else mean - due, 3)}, "
            f"and a run is late by {figure(time.tardiness(), 3)} on average."
        )
    return Picture(
        "Two kinds of lateness" + basis(time.engine),
        caption,
        time_axis(time.project, (0, end), "Due date"),
        Axis("Lateness", padded([0, mean], share=0.03)),
        marks,
    )


def _classic_pert(time: CompletionTime) -> Pert:
    if time.project.model.has_branches:
        raise MethodError("Classic PERT does not apply to an alternative network; use path_cdfs.")
    return schedule(time.project, time.project.model.by_id(time.x)).pert


def _classic_line(x: np.ndarray, y: np.ndarray) -> Mark:
    return mark("line", x=x, y=y, line_color="warning", line_dash="dashed", line_width=2, legend="Classic PERT")


def _span(time: CompletionTime, pert: Pert) -> tuple[float, float]:
    """Times that show the distribution and its classic estimate."""
    end = horizon(time)
    return min(onset(time), max(pert.mean - 3 * pert.variance**0.5 - 0.02 * end, 0)), end


def _verdict(time: CompletionTime, classic: float) -> str:
    """Why the true mean differs from the classic one."""
    model = time.project.model
    bias = time.mean() / classic - 1 if classic else 0
    if abs(bias) <= 0.005:
        return "the same, since one path dominates"
    on_means = model.path_length(time.x)
    causes = {
        "the durations' ranges are lopsided": abs(on_means - classic) > 0.005 * classic,
        "activities wait for resources": model.is_levelled,
        "risks strike": any(risk.probability for risk in model.risks),
        "any path can turn out longest": model.network.count_paths() > 1 and time.mean() > on_means,
    }
    because = " and ".join(cause for cause, applies in causes.items() if applies)
    return f"{percent(abs(bias), 0)} {'longer' if bias > 0 else 'shorter'}" + f", because {because}" * bool(because)

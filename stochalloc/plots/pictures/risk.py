"""The pictures of a schedule risk analysis."""

from typing import Any

import numpy as np
import pandas as pd

from ...model.values import counted
from ...model.wording import figure, percent
from ...timing.completion import PERCENTILES
from ...timing.levelling.levelled import planned_length
from ..drawing.dates import due_label, time_axis, time_hover, when
from ..drawing.marks import SIZE, Axis, Size, labels, mark, rule
from ..drawing.names import full_names, labels_by_id, short, title, titles
from ..drawing.picture import Picture
from ..drawing.style import hue, padded
from .bars import bars, histogram, row_axis, rows_that_fit
from .checking import checked, require
from .distribution import PROBABILITY
from .results import Result, basis, ending, real_activities

_BINS = 36
_TALLEST = 0.6  # of the picture's height


@checked
def finish_dates(result: Result) -> Picture:
    """The histogram of the finish with its S-curve, the planned finish, and P50, P80 and P90.

    Parameters
    ----------
    result : Plan or CompletionTime
        Of any project but an alternative network.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.finish_dates(sa.completion_time(sa.example("library_fit_out"))).title
    'When it will finish (simulated)'
    """
    time = ending(result)
    project = time.project
    planned = planned_length(project, time.x)
    start, end = padded([planned], time.ppf([0.001, 0.995]), share=0.08)
    edges = np.linspace(start, end, _BINS + 1)
    if project.calendar:  # whole days
        width = np.ceil((end - start) / _BINS)
        edges = np.arange(np.floor(start), end + width, width)
    shares = np.diff(time.cdf(edges))
    x, y = time.outline(np.linspace(start, end, 160))
    chances = np.array(PERCENTILES) / 100
    dates = time.ppf(chances)
    names = [f"P{share} {when(project, date)}" for share, date in zip(PERCENTILES, dates)]
    marks = {
        "histogram": histogram(
            edges,
            _TALLEST * shares / shares.max(),
            fill_alpha=0.7,
            legend="How often (relative)",
            hover=time_hover(project, edges[1:]) | {"Share of runs": shares},
        ),
        "planned": rule(planned, "Planned finish", "ink", "dotted"),
    }
    if project.due_date is not None and abs(project.due_date - planned) > 1e-6 * planned:
        marks["due"] = rule(project.due_date, due_label(project))
    beside: dict[str, Any] = {"text_align": "right", "x_offset": -9, "y_offset": np.array([-3, 3, -5])}
    hover = time_hover(project, x) | {"Probability": y}
    marks |= {
        "names": labels(zip(dates, chances), names, background_fill_color="paper", **beside),  # which hides the rules
        "curve": mark("line", x=x, y=y, line_color="accent", line_width=2.5, legend="S-curve", hover=hover),
        "points": mark(
            "scatter", x=dates, y=chances, marker="diamond", size=13, fill_color="accent", line_color="paper"
        ),
    }
    caption = (
        f"The planned finish, {when(project, planned, 4)}, is met with probability {percent(time.cdf(planned))}; "
        f"to be 80% sure, allow until {when(project, dates[1], 4)}."
    )
    across = time_axis(project, (max(start, 0), end))
    return Picture("When it will finish" + basis(time.engine), caption, across, PROBABILITY, marks)


@checked
def risk_tornado(ranking: pd.DataFrame, *, size: Size = SIZE) -> Picture:
    """Risks and activities, by the time that taking each one's uncertainty away would save.

    Parameters
    ----------
    ranking : DataFrame
        From `studies.risk_ranking`.
    size : (int, int)
        The drawing area in pixels.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.risk_tornado(sa.studies.risk_ranking(sa.example("library_fit_out"))).title
    'What adds the most time (simulated)'
    """
    require(ranking, "studies.risk_ranking", "kind", "id", "name", "mean_saving", "p80_saving")
    largest = np.maximum(ranking.mean_saving, ranking.p80_saving).to_numpy()
    shown = ranking.iloc[np.argsort(-largest, kind="stable")].head(rows_that_fit(size))
    full = _row_names(shown, 200)
    rows = np.arange(len(shown))
    at_p80 = shown.p80_saving.to_numpy()
    in_mean = shown.mean_saving.to_numpy()
    marks = {}
    for kind, legend, color in (("risk", "Risk, at P80", "warning"), ("activity", "Own range, at P80", "accent")):
        own = (shown.kind == kind).to_numpy()
        hover = {"Name": [name for name, is_own in zip(full, own) if is_own]}
        hover |= {"P80 saving": at_p80[own], "Its error": shown.p80_error.to_numpy()[own]}
        if own.any():
            marks[kind] = bars(rows[own], 0, at_p80[own], color, hover, legend=legend)
    style = {"marker": "diamond", "size": 10, "fill_color": "ink", "line_color": "paper", "legend": "In the mean"}
    hover = {"Name": full, "Mean saving": in_mean, "Its error": shown.mean_error.to_numpy()}
    marks["mean"] = mark("scatter", x=in_mean, y=-1.0 * rows, hover=hover, **style)
    caption = "Nothing is uncertain, so there is nothing to rank."
    if len(shown):
        is_noise = abs(in_mean[0]) <= max(2 * shown.mean_error.iloc[0], 0.005 * abs(at_p80[0]))
        mean = "and the mean would hardly move" if is_noise else f"and the mean by {figure(in_mean[0], 3)}"
        caption = f'Without the uncertainty of "{short(full[0], 60)}", P80 would fall by {figure(at_p80[0], 3)} {mean}.'
        caption += _left_out(len(ranking) - len(shown), ranking)
    across = Axis("Time saved by removing it", padded([0], in_mean, at_p80, share=0.03))
    up = row_axis(_row_names(shown, size[0] // 18))
    return Picture("What adds the most time (simulated)", caption, across, up, marks)


@checked
def criticality(result: Result, *, size: Size = SIZE) -> Picture:
    """The activities that are most often on the longest path.

    Parameters
    ----------
    result : Plan or CompletionTime
        Of any project.
    size : (int, int)
        The drawing area in pixels.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.criticality(sa.completion_time(sa.example("three_activities"))).title
    'Criticality'
    """
    time = ending(result)
    project = time.project
    chances = np.array(list(time.criticality().values()))
    errors = np.array(list(time.standard_error("criticality").values()))
    means = project.model.mean_durations(time.x)
    real = real_activities(project) or [0]
    shown = sorted(real, key=lambda a: (-round(chances[a], 3), -means[a]))[: rows_that_fit(size)]
    names = titles(project, size[0] // 18)
    full = full_names(project)
    hover = {"Activity": [full[a] for a in shown], "Criticality": chances[shown], "Standard error": errors[shown]}
    marks = {"bars": bars(range(len(shown)), 0, chances[shown], [hue(a) for a in shown], hover)}
    always = int((chances[real] > 0.995).sum())
    sometimes = int((chances[real] > 0.05).sum()) - always
    first = counted(always, "is", "are") if always else "none is"
    second = counted(sometimes, "more is", "more are") if always else counted(sometimes, "is", "are")
    caption = (
        f"Of {counted(len(real), 'activity', 'activities')}, {first} nearly always on the "
        f"longest path, and {second} on it in "
        f"over one run in twenty.{f' The first {len(shown)} are shown.' if len(shown) < len(real) else ''}"
    )
    across = Axis("Share of runs on the longest path", (0, 1.02), percent=True, firm=True)
    return Picture("Criticality" + basis(time.engine), caption, across, row_axis([names[a] for a in shown]), marks)


def _row_names(rows: pd.DataFrame, most: int) -> list[str]:
    """An activity goes by its usual label, and a risk by its name."""
    label = labels_by_id(rows.attrs.get("ids", rows.id))
    names = []
    for kind, id, name in zip(rows.kind, rows.id, rows.name):
        is_risk = kind == "risk"
        names.append(short(name or id, most) if is_risk else title(id, name, label[id], most))
    return names


def _left_out(count: int, ranking: pd.DataFrame) -> str:
    count += ranking.attrs.get("not_listed", 0)
    return f" {count:,} smaller {'ones are' if count > 1 else 'one is'} not shown." if count else ""

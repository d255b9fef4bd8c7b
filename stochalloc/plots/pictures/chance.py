"""Chance made visible: one run, and many."""

import numpy as np

from ...model.values import counted, meets
from ...model.wording import percent
from ...studies.chance import Draws
from ...timing.completion import CompletionTime
from ..drawing.dates import due_label, time_axis, time_hover, when
from ..drawing.marks import SIZE, Axis, Size, mark, rule
from ..drawing.names import full_names, titles
from ..drawing.picture import Picture
from ..drawing.style import hue
from .bars import bars, histogram, row_axis, rows_that_fit
from .distribution import horizon

_BINS = 30


def one_run(time: CompletionTime, run: Draws, *, size: Size = SIZE) -> Picture:
    """The Gantt chart of the last run, with its critical path outlined. If rows are short, that path comes first."""
    project = time.project
    finishes = run.starts + run.durations
    real = np.flatnonzero(run.durations > 0).tolist() or [0]
    chosen = sorted(real, key=lambda a: (not run.is_critical[a], -run.durations[a]))[: rows_that_fit(size)]
    shown = np.array(sorted(chosen))
    rows = np.arange(len(shown))
    full = full_names(project)
    hover = {"Activity": [full[a] for a in shown], "Took": run.durations[shown]}
    hover |= time_hover(project, finishes[shown], "Finish")
    critical = run.is_critical[shown]
    outline = {"line_color": "ink", "line_width": 2, "legend": "Critical in this run"}
    marks = {
        "bars": bars(rows, run.starts[shown], finishes[shown], [hue(a) for a in shown], hover),
        "critical": bars(rows[critical], run.starts[shown][critical], finishes[shown][critical], None, {}, **outline),
    }
    outcome = ""
    if project.due_date is not None:
        marks["due"] = rule(project.due_date, due_label(project))
        outcome = ", on time" if meets(run.times[-1], project.due_date) else ", which is late"
    some = (
        f" Of its {len(real):,} activities, {counted(len(shown), 'is', 'are')} shown." if len(shown) < len(real) else ""
    )
    caption = f"This run ends at {when(project, run.times[-1])}{outcome}. The outlined activities decided that.{some}"
    names = titles(project, size[0] // 22)
    across = time_axis(project, (0, max(horizon(time), 1.03 * run.times[-1])))
    return Picture(f"Run {len(run.times):,}", caption, across, row_axis([names[a] for a in shown]), marks)


def many_runs(time: CompletionTime, run: Draws) -> Picture:
    """The share of the runs that end in each stretch of time, against the share that should."""
    project = time.project
    count = len(run.times)
    end = max(horizon(time), time.ppf(0.995))
    start = max(time.ppf(1e-4) - 0.1 * end, 0)
    edges = np.linspace(start, end, _BINS + 1)
    runs = np.diff(np.searchsorted(np.sort(run.times), edges, side="right"))
    expected = np.diff(time.cdf(edges))
    middles = (edges[1:] + edges[:-1]) / 2
    has_jumps = np.abs(np.diff(expected)).sum() > 4 * expected.max()  # then it is drawn bar by bar
    marks = {
        "runs": histogram(
            edges,
            runs / count,
            legend=f"Your {count:,} run{'s' * (count > 1)}",
            hover={"Runs": runs.astype(float), "Expected": count * expected},
        ),
        "curve": mark(
            "line",
            x=np.repeat(edges, 2)[1:-1] if has_jumps else middles,
            y=np.repeat(expected, 2) if has_jumps else expected,
            line_color="accent",
            line_width=2.5,
            legend="Exact" if time.engine == "exact" else "In the long run",
        ),
    }
    date = time.ppf(0.5) if project.due_date is None else project.due_date
    marks["due"] = rule(date, "Median" if project.due_date is None else due_label(project))
    met = int(meets(run.times, date).sum())
    beyond = int((run.times > end).sum())
    caption = (
        f"{met:,} of {count:,} ended by {when(project, date)}, which is {percent(met / count)}; in the long run it is "
        f"{percent(time.cdf(date))}.{f' {beyond:,} ended beyond the right edge.' if beyond else ''}"
    )
    up = Axis("Share of runs", (0, 1.1 * max(expected.max(), runs.max() / count)), percent=True)
    return Picture("All your runs", caption, time_axis(project, (start, end)), up, marks)

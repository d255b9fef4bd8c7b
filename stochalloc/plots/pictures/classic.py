"""The critical path method and classic PERT, and what they leave out."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from ...model.network import route, routes
from ...model.wording import figure, percent
from ...studies.classic.schedule import TIMES, Schedule, schedule
from ...timing.completion import CompletionTime
from ..drawing.dates import due_label, time_axis, time_hover, when
from ..drawing.diagram import diagram
from ..drawing.marks import HIDDEN, SIZE, Axis, Mark, Size, labels, mark, rule
from ..drawing.names import label_of, listed, short
from ..drawing.picture import Picture
from .bars import bars, row_axis, rows_that_fit
from .checking import checked, require
from .distribution import PROBABILITY, cdf_line
from .results import Result, basis, ending


@checked
def critical_path(classic: Schedule, step: int | None = None, *, size: Size = SIZE) -> Picture:
    """The network with each activity's early and late times in its box, and the critical activities shaded.

    Parameters
    ----------
    classic : Schedule
        From `stochalloc.schedule`.
    step : int, optional
        Show only what is known after this many lines of `Schedule.steps`.
    size : (int, int)
        The drawing area in pixels.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.critical_path(sa.schedule(sa.example("house")), step=1).title
    'Forward pass'
    """
    project = classic.project
    table = classic.to_frame()
    hover = {
        name.replace("_", " ").capitalize(): table[name].to_numpy() for name in ("duration", "slack", "free_slack")
    }
    if step is None:
        hover |= {name.replace("_", " ").capitalize(): table[name].to_numpy() for name in TIMES[:4]}
        marks = diagram(
            project, size, _boxes(classic, table, table.index, table.index), 0.4 * table.critical.to_numpy(), hover
        )
        return Picture("Critical path", _critical_caption(classic) + _zoom_note(marks), HIDDEN, HIDDEN, marks)
    done = classic.steps()[: max(step, 1)]
    early = {line.activity for line in done if line.direction == "forward"}
    late = {line.activity for line in done if line.direction == "backward"}
    shade = 0.4 * (table.critical & table.index.isin(late)).to_numpy()
    marks = diagram(
        project,
        size,
        _boxes(classic, table, early, late),
        shade,
        {"Duration": hover["Duration"]},
        [project.model.position[done[-1].activity]],
    )
    return Picture(f"{done[-1].direction.capitalize()} pass", done[-1].text + _zoom_note(marks), HIDDEN, HIDDEN, marks)


@checked
def merge_bias(result: Result) -> Picture:
    """The true distribution of the completion time, beside the normal curve of classic PERT.

    Parameters
    ----------
    result : Plan or CompletionTime
        Of any project but an alternative network.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.merge_bias(sa.completion_time(sa.example("pert"))).caption[:64]
    'Classic PERT gives a 65.4% chance of finishing by 22; the true c'
    """
    time = ending(result)
    project = time.project
    pert = schedule(project, time.allocation).pert
    date = pert.mean if project.due_date is None else project.due_date
    spread = max(time.std(), pert.variance**0.5, 0.05 * time.mean())
    start = max(min(pert.mean - 3 * spread, date - 0.3 * spread), 0)
    end = max(time.mean() + 3 * spread, date + 0.3 * spread) or 1.0
    x = np.sort(np.append(np.linspace(0, 1.4 * end, 300), pert.mean * np.array([1 - 1e-8, 1])))
    y = pert.cdf(x)
    claimed = float(pert.cdf(np.array(date)))
    true = time.cdf(date)
    hover = time_hover(project, x) | {"Probability": y}
    marks = {
        "date": rule(date, "Planned length" if project.due_date is None else due_label(project), "muted"),
        "classic": mark(
            "line", x=x, y=y, line_color="warning", line_dash="dashed", line_width=2, legend="Classic PERT", hover=hover
        ),
        "true": cdf_line(time, end, "True", "accent", width=2.5),
        "chances": mark(
            "scatter", x=[date, date], y=[claimed, true], size=9, fill_color=["warning", "accent"], line_color="paper"
        ),
    }
    caption = (
        f"Classic PERT gives a {percent(claimed)} chance of finishing by {when(project, date, 4)}; the true chance is "
        f"{percent(true)}{_why(claimed - true, time, pert.mean)}."
    )
    if not time.var():
        caption = "Every duration is fixed, so both are one step at the project's length. Add uncertainty to part them."
    title = "Classic PERT against the truth" + basis(time.engine)
    return Picture(title, caption, time_axis(project, (start, end)), PROBABILITY, marks)


@checked
def longest_paths(classic: Schedule, paths: pd.DataFrame | None = None, *, size: Size = SIZE) -> Picture:
    """Each near-critical path's chance of turning out the longest.

    Parameters
    ----------
    classic : Schedule
        From `stochalloc.schedule`.
    paths : DataFrame, optional
        From `Schedule.paths`, which is called if this is not given.
    size : (int, int)
        The drawing area in pixels.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.longest_paths(sa.schedule(sa.example("pert"))).title
    'Which path turns out longest (simulated)'
    """
    paths = classic.paths() if paths is None else paths
    require(paths, "Schedule.paths", "path", "length", "chance_longest")
    shown = paths.head(rows_that_fit(size))
    labelled = [[label_of(classic.project, name) for name in path] for path in shown.path]
    names = [f"{rank}. {_told_apart(path, labelled[0], size[0] // 18)}" for rank, path in enumerate(labelled, 1)]
    chances = shown.chance_longest.to_numpy()
    rows = np.arange(len(shown))
    colors = ["warning" if slack == 0 else "accent" for slack in shown.slack]
    hover = {"Path": [short(text, 200) for text in routes(labelled)], "Planned length": shown.length.to_numpy()}
    hover |= {"Chance": chances, "Standard error": shown.standard_error.to_numpy()}
    written = [f"{percent(chance, 0)}, planned {figure(length)}" for chance, length in zip(chances, shown.length)]
    marks = {
        "bars": bars(rows, 0, chances, colors, hover),
        "values": labels(zip(chances, -rows), written, text_align="left", x_offset=4),
    }
    which = "every path" if paths.attrs.get("is_all") and len(shown) == len(paths) else f"the {len(shown)} longest"
    caption = (
        f"Classic PERT takes path 1 to be the longest in every run. It is in {percent(chances[0], 0)} of them; the "
        f"bars show {which}."
    )
    end = 1.55 * max(chances.max(), 0.01)  # with room for the words, but no tick beyond certainty
    ticks = {share: percent(share, 0) for share in (0, 0.25, 0.5, 0.75, 1)} if end > 1.1 else None
    across = Axis("Chance of being the longest", (0, end), ticks, percent=True)
    return Picture("Which path turns out longest (simulated)", caption, across, row_axis(names), marks)


def _told_apart(path: list[str], first: list[str], most: int) -> str:
    """The whole path if it fits, and otherwise where it parts from the first."""
    if len(route(path)) <= most or path == first:
        return listed(path, " → ", most)
    own = [label for label in path if label not in first]
    if own:
        return "via " + listed(own, ", ", most - 4)
    return "without " + listed([label for label in first if label not in path], ", ", most - 8)


def _boxes(classic: Schedule, table: pd.DataFrame, early: Collection[str], late: Collection[str]) -> list[str]:
    """A time that is not known yet is a blank as wide, so that the boxes keep their size."""

    def written(time: float, is_known: bool) -> str:
        text = figure(round(time, 9), 3)
        return text if is_known else "_" * len(text)

    boxes = [
        f"ES {written(row.early_start, name in early)}  D {written(row.duration, True)}  "
        f"EF {written(row.early_finish, name in early)}\n"
        f"LS {written(row.late_start, name in late)}  LF {written(row.late_finish, name in late)}"
        for name, row in zip(table.index, table.itertuples())
    ]
    if status := classic.project.model.status:
        for a in np.flatnonzero(~np.isnan(status.finishes)):
            boxes[a] = f"ES {written(status.starts[a], True)}  EF {written(status.finishes[a], True)}\nDone"
    return boxes


def _zoom_note(marks: Mapping[str, Mark]) -> str:
    names = marks["names"]
    return "" if names.zoom == 1 and "\nES " in names.data["text"][0] else " Zoom in to see the times."


def _critical_caption(classic: Schedule) -> str:
    count = classic.critical_path_count
    paths = f"{count:,} critical paths" if count < 10**9 else "very many critical paths"
    if count == 1:
        labelled = [label_of(classic.project, name) for name in classic.critical_paths[0]]
        paths = f"the critical path {listed(labelled, ' → ', 90)}"
    duration = "what is left of the duration" if classic.project.model.status else "the duration"
    return (
        f"The shaded activities have no slack, and form {paths} of length {figure(classic.length)}. "
        f"D is {duration}; ES and EF the earliest start and finish; LS and LF the latest that delay nothing."
    )


def _why(optimism: float, time: CompletionTime, planned: float) -> str:
    if optimism > 0.005:
        leans_late = time.project.critical_path_length(time.allocation) > 1.001 * planned
        ranges = "durations are on average longer than planned, and " * leans_late
        risks = ", and for its risks" * bool(time.project.risks)
        return f", because {ranges}the project waits for whichever path turns out longest{risks}"
    if optimism < -0.005:
        return ", because a sum of a few skewed durations is not normal"
    return ", so here it does no harm"

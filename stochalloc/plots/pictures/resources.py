"""A schedule over the load on each shared resource, and its length against a capacity."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...model.errors import MethodError, located
from ...model.needs_syntax import needs_text
from ...model.resources import RULES
from ...model.values import count, counted, meets
from ...model.wording import figure
from ...studies.classic.levelling import loads
from ...studies.classic.schedule import Schedule
from ...timing.completion import CompletionTime
from ..drawing.dates import time_axis
from ..drawing.marks import SIZE, Axis, Mark, Size, labels, mark, rule
from ..drawing.names import full_names, short, titles
from ..drawing.picture import Picture
from ..drawing.style import hue, padded
from .bars import bars
from .checking import checked
from .distribution import completion_cdf
from .results import basis

_ROW = 11  # pixels
_NAMED_ROW = 13
_BAND = 44  # for each resource
_AXIS_AND_LEGEND = 70
_MOST_RESOURCES = 4


@checked
def resource_use(schedule: Schedule, step: int | None = None, *, size: Size = SIZE) -> Picture:
    """A Gantt chart over the load on each shared resource. A load above its capacity is marked.

    Parameters
    ----------
    schedule : Schedule
        Of a project whose activities have `needs`.
    step : int, optional
        Show only so many of its `decisions`.
    size : (int, int)
        The drawing area in pixels, which decides how much fits.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.resource_use(sa.schedule(sa.example("shared_crane"))).title
    'Resources over time'
    """
    project = schedule.project
    if not project.model.has_needs:
        raise MethodError("No activity of this project needs a shared resource. Give some their needs.")
    table = schedule.to_frame()
    starts = (table.early_finish - table.duration).to_numpy()
    durations = table.duration.to_numpy()
    with located(place="The step"):
        decisions = (schedule.decisions or ())[: None if step is None else count(step, 10**9)]
    is_placed = np.ones(len(table), bool)
    if step and decisions:
        is_placed = table.index.isin([name for decision in decisions for name in decision.started])

    whole = schedule.loads()
    names = _busiest(whole, schedule)
    room = max(size[1] - _AXIS_AND_LEGEND - _BAND * len(names), 4 * _NAMED_ROW)
    rows = _rows(schedule, starts, durations, most=room // 3)
    band = max(_BAND * len(rows) / room, 1.6)  # in rows
    marks = _activities(schedule, rows, starts, durations, is_placed)
    ticks = {}
    if len(rows) * _ROW <= room:
        row_names = titles(project, size[0] // 30)
        ticks = {-float(row): row_names[a] for row, a in enumerate(rows)}
    in_use = loads(project, starts, durations * is_placed)
    for place, name in enumerate(names):
        floor = 0.3 - len(rows) - band * (place + 1)
        capacity = project.capacities.get(name)
        height = 0.8 * band / (max(whole[name].max(), capacity or 0) or 1)
        marks |= _load(place, in_use[name], capacity, floor, height, schedule.length)
        ticks[floor + 0.4 * band] = short(name, size[0] // 30)
    for key in [key for key in marks if key.startswith("over")][1:]:
        marks[key] = replace(marks[key], legend="")
    caption = _caption(schedule, whole)
    if step and decisions:
        marks["now"] = rule(decisions[-1].time, "", "ink", "solid")
        caption = decisions[-1].text
    caption += _left_out(int((durations > 0).sum()) - len(rows), [name for name in whole if name not in names])
    up = Axis(" ", (-len(rows) - band * len(names), 0.6), ticks, firm=True)
    return Picture("Resources over time", caption, time_axis(project, (0, 1.04 * schedule.length or 1)), up, marks)


def _busiest(whole: pd.DataFrame, schedule: Schedule) -> list[str]:
    """Those that come nearest to their capacities, or go furthest over, in their own order."""
    capacities = schedule.project.capacities
    shares = {name: whole[name].max() / (capacities.get(name) or np.inf) for name in whole}
    chosen = sorted(shares, key=lambda name: -shares[name])[:_MOST_RESOURCES]
    return [name for name in shares if name in chosen]


def _rows(schedule: Schedule, starts: np.ndarray, durations: np.ndarray, most: int) -> list[int]:
    """In the order in which they start. Where not all fit, those that need resources longest."""
    activities = schedule.project.activities
    real = sorted(np.flatnonzero(durations).tolist(), key=lambda a: (not activities[a].needs, -durations[a]))
    return sorted(real[:most], key=lambda a: (starts[a], a))


def _activities(
    schedule: Schedule, rows: list[int], starts: np.ndarray, durations: np.ndarray, is_placed: np.ndarray
) -> dict[str, Mark]:
    project = schedule.project
    chain = set(schedule.critical_chain or ()) if is_placed.all() else set()
    places = [row for row, a in enumerate(rows) if is_placed[a]]
    shown = [rows[row] for row in places]
    names = full_names(project)
    hover = {
        "Activity": [names[a] for a in shown],
        "Start": starts[shown],
        "Finish": (starts + durations)[shown],
        "Needs": [short(needs_text(project.activities[a].needs), 80) for a in shown],
    }
    marks = {"bars": bars(places, starts[shown], (starts + durations)[shown], [hue(a) for a in shown], hover)}
    if critical := [row for row in places if project.ids[rows[row]] in chain]:
        own = [rows[row] for row in critical]
        outline = {"fill_alpha": 0, "line_color": "ink", "line_width": 1.5, "legend": "Critical chain"}
        marks["chain"] = bars(critical, starts[own], (starts + durations)[own], "paper", {}, **outline)
    return marks


def _load(
    place: int, load: pd.Series, capacity: float | None, floor: float, height: float, end: float
) -> dict[str, Mark]:
    """`height` is that of one unit. Only the first resource's marks are in the legend, but for an overload."""
    times = load.index.to_numpy(float)
    amounts = load.to_numpy(float)[:-1]
    spells = {"left": times[:-1], "right": times[1:], "line_color": None}
    hover = {"Resource": [str(load.name)] * len(amounts), "In use": amounts, "From": times[:-1]}
    tops = floor + height * amounts
    legend = "In use" * (place == 0)
    marks = {
        f"load {place}": mark(
            "quad", **spells, bottom=floor + 0 * tops, top=tops, fill_color="faint", hover=hover, legend=legend
        )
    }
    if capacity is None:
        peak = amounts.max(initial=0)
        marks[f"amount {place}"] = labels([(end, floor + height * peak)], [figure(peak)], text_align="left", x_offset=4)
        return marks
    ceiling = floor + height * capacity
    line = {"line_color": "ink", "line_dash": "dashed", "legend": "Capacity" * (place == 0)}
    marks[f"capacity {place}"] = mark("line", x=[0.0, end], y=[ceiling, ceiling], **line)
    marks[f"amount {place}"] = labels([(end, ceiling)], [figure(capacity)], text_align="left", x_offset=4)
    if (is_over := ~meets(amounts, capacity)).any():
        edges = {"left": times[:-1][is_over], "right": times[1:][is_over], "top": tops[is_over]}
        marks[f"over {place}"] = mark(
            "quad", **edges, bottom=ceiling + 0 * edges["top"], fill_color="warning", line_color=None, legend="Overload"
        )
    return marks


def _caption(schedule: Schedule, whole: pd.DataFrame) -> str:
    given = schedule.unordered
    length = figure(schedule.length)
    if schedule.lower_bound is None:
        over = [name for name, most in given.capacities.items() if name in whole and not meets(whole[name].max(), most)]
        if not over:
            return f"With everything as early as its links allow it takes {length}, and nothing is overloaded."
        peaks = [
            f"{figure(whole[name].max())} of {short(name, 30)}, where there is {figure(given.capacities[name])}"
            for name in over[:2]
        ]
        others = f" Also overloaded: {short(', '.join(over[2:]), 40)}." if len(over) > 2 else ""
        return f"With capacities ignored it takes {length}, but it needs up to {'; and '.join(peaks)}.{others}"
    unlevelled = given.model.planned_length(schedule.x)
    how = f"The rule {given.levelling}" if given.levelling in RULES else "The best order found"
    proof = f"a lower bound is {figure(schedule.lower_bound)}"
    if schedule.lower_bound == schedule.length:
        proof = "no schedule is shorter"
    fixed = "" if given.model.is_certain else " Here every duration is fixed."
    return f"{how} takes {length}, against {figure(unlevelled)} with no capacities; {proof}.{fixed}"


def _left_out(activities: int, resources: list[str]) -> str:
    parts = [counted(activities, "more activity", "more activities")] if activities else []
    parts += [f"the load on {short(', '.join(resources), 60)}"] if resources else []
    return f" Not drawn: {' and '.join(parts)}." if parts else ""


def length_against_capacity(name: str, schedules: Sequence[Schedule], now: float | None) -> Picture:
    """For schedules that differ only in that capacity, from the least up."""
    x = np.array([own.unordered.capacities[name] for own in schedules])
    y = np.array([own.length for own in schedules])
    bounds = np.array([own.lower_bound for own in schedules])
    label = f"Capacity of {short(name, 30)}"
    dots = {"size": 7, "fill_color": "accent", "line_color": "paper", "hover": {label: x, "Length": y}}
    marks = {
        "line": mark("line", x=x, y=y, line_color="accent", line_width=2, legend="Length"),
        "dots": mark("scatter", x=x, y=y, **dots),
    }
    if (bounds < y).any():
        marks["bound"] = mark("line", x=x, y=bounds, line_color="muted", line_dash="dotted", legend="Lower bound")
    enough = int(y.argmin())
    caption = f"With {figure(x[0])} of {short(name, 30)} it takes {figure(y[0])}"
    caption += (
        f", and with {figure(x[enough])} it takes {figure(y[enough])}." if enough else ", and more is no quicker."
    )
    if now is not None:
        marks["now"] = rule(now, "Now")
    if now in x[:-1]:
        place = int(np.flatnonzero(x == now)[0])
        saved = y[place] - y[place + 1]
        effect = f"{'saves' if saved > 0 else 'adds'} {figure(abs(saved))}" if saved else "saves nothing"
        caption += f" Going from {figure(x[place])} to {figure(x[place + 1])} {effect}."
    across = Axis(label, padded(x, [] if now is None else [now]), whole=bool((x == x.round()).all()))
    return Picture("Length against capacity", caption, across, Axis("Length", padded(y, bounds)), marks)


def rules_against_best(best: CompletionTime, by_rule: Mapping[str, CompletionTime]) -> Picture:
    picture = completion_cdf(best, {f"Rule {name}": time for name, time in by_rule.items()})
    marks = {
        key: replace(own, legend="The best") if own.legend == "This plan" else own for key, own in picture.marks.items()
    }
    means = {name: time.mean() for name, time in by_rule.items()}
    ends = [
        f"{figure(means[name])} ({name}: {RULES[name].lower()})"
        for name in dict.fromkeys([min(means, key=means.__getitem__), max(means, key=means.__getitem__)])
    ]
    caption = f"With {best.policy.name if best.policy else 'any order'} it takes {figure(best.mean())}"
    caption += " on average; " if best.var() else "; "
    caption += (
        f"these rules range from {' to '.join(ends)}."
        if len(ends) > 1
        else f"each of these rules takes {figure(min(means.values()))}."
    )
    title = "The rules and the best" + basis(*(time.engine for time in [best, *by_rule.values()]))
    return replace(picture, title=title, caption=caption, marks=marks)

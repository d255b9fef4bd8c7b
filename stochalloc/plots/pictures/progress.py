"""A project as it runs, from the table of `studies.replay`. Each picture shows it up to the table's last row."""

from typing import Any

import numpy as np
import pandas as pd

from ...model.calendar import Calendar, in_words
from ...model.wording import figure, percent
from ..drawing.marks import Axis, Mark, labels, mark
from ..drawing.picture import Picture
from ..drawing.style import padded
from .checking import checked, require

# The two lines of a fever chart, each as the share of the buffer that is used at the start and at the end.
_WATCH = (0.15, 0.75)
_ACT = (0.3, 0.9)
_BEHIND = 0.7  # an SPI that is too low to pass over


@checked
def forecast_fan(table: pd.DataFrame) -> Picture:
    """The forecast finish at each status date, beside the forecasts of earned value and earned schedule.

    Parameters
    ----------
    table : DataFrame
        From `studies.replay`.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.forecast_fan(sa.studies.replay(sa.example("under_way"), points=3)).title
    'Forecast finish (simulated)'
    """
    times = _times(table)
    calendar = _calendar(table)
    due = table.attrs["due_date"]
    lows, highs = table.p10.to_numpy(), table.p90.to_numpy()
    edges = np.concatenate([times[:1], (times[1:] + times[:-1]) / 2, times[-1:]])
    band = {"left": edges[:-1], "right": edges[1:], "bottom": lows, "top": highs, "hover": {"P10": lows, "P90": highs}}
    marks = {
        "band": mark("quad", **band, fill_color="accent", fill_alpha=0.2, line_color=None, legend="P10 to P90"),
        "median": _line(table, "p50", "Median", "accent", width=2.5),
        "by spi": _line(table, "length_by_spi", "By SPI", "muted", "dotted"),
        "by spi(t)": _line(table, "length_by_spi_t", "By SPI(t)", "good", "dashed"),
        "now": _now(times[-1], table.p50.iloc[-1]),
    }
    if due is not None:
        marks["due"] = mark("hspan", y=[due], line_color="warning", line_dash="dashed", legend="Due date")
    first, last = table.iloc[0], table.iloc[-1]
    words = (_when(time, calendar) for time in (last.status_date, last.p10, last.p90))
    caption = "At {}, four runs in five end between {} and {}".format(*words)
    if len(table) > 1 and first.p90 - first.p10 > last.p90 - last.p10:
        caption += f": {percent((last.p90 - last.p10) / (first.p90 - first.p10), 0)} as wide as at the start"
    if last.p90 == last.p10:
        caption = f"At {_when(last.status_date, calendar)}, the finish is known: {_when(last.p50, calendar)}"
    reach = table.attrs.get("finishes") or [*lows, *highs]
    up = Axis("Finish", padded(reach, table.attrs["length"], due or lows[0], share=0.15), calendar=calendar)
    if table.attrs["has_report"] and last.status_date == table.attrs["end"]:
        caption += ". Only this last date uses the reported remaining durations"
    if off := [
        name for name, end in (("SPI", last.length_by_spi), ("SPI(t)", last.length_by_spi_t)) if end > up.span[1]
    ]:
        caption += f". The finish by {' and by '.join(off)} is off the chart"
    return Picture(
        "Forecast finish" + " (simulated)" * bool(table.standard_error.any()),
        caption + ".",
        _across(table),
        up,
        _drawn(marks),
    )


@checked
def earned_value(table: pd.DataFrame) -> Picture:
    """The planned value, the earned value and the actual cost over time.

    Parameters
    ----------
    table : DataFrame
        From `studies.replay`.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.earned_value(sa.studies.replay(sa.example("under_way"), points=3)).title
    'Earned value'
    """
    times = _times(table)
    last = table.iloc[-1]
    planned_times, planned = map(np.array, table.attrs["baseline"])
    end = max(table.attrs["end"], planned_times[-1])
    x, y = np.append(planned_times, end), np.append(planned, planned[-1])
    style = {"line_color": "muted", "line_width": 2, "legend": "Planned value"}
    lag = {"x": np.array([last.earned_schedule, times[-1]]), "y": np.full(2, last.earned_value)}
    marks = {
        "planned": mark("line", x=x, y=y, **style, hover={"Time": x, "Planned value": y}),
        "spent": _line(table, "actual_cost", "Actual cost", "warning", "dashed"),
        "earned": _line(table, "earned_value", "Earned value", "accent", width=2.5),
        "lag": mark("line", **lag, line_color="ink", line_dash="dotted", line_width=2),
        "now": _now(times[-1], last.earned_value),
    }
    behind = times[-1] - last.earned_schedule
    unit = " working days" * bool(table.attrs["calendar"])
    pace = (
        f"{figure(abs(behind), 3)}{unit} {'behind' if behind > 0 else 'ahead of'} the plan"
        if abs(behind) > 1e-9 * end
        else "on plan"
    )
    caption = f"Work worth {figure(last.earned_value)} is done, of {figure(last.planned_value)} planned"
    caption += "" if np.isnan(last.actual_cost) else f", and has cost {figure(last.actual_cost)}"
    caption += f". In time, along the dotted line, it is {pace}."
    up = Axis("Cost", (0, padded(0, planned, table.actual_cost)[1]))
    return Picture(
        "Earned value", caption, Axis("Time", (0, 1.02 * end or 1), calendar=_calendar(table)), up, _drawn(marks)
    )


@checked
def performance_indices(table: pd.DataFrame) -> Picture:
    """SPI, which returns to 1 however late the project is, beside SPI(t), which does not; and CPI.

    Parameters
    ----------
    table : DataFrame
        From `studies.replay`.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.performance_indices(sa.studies.replay(sa.example("under_way"), points=3)).title
    'Performance indices'
    """
    _times(table)
    last = table.iloc[-1]
    marks = {
        "one": mark("hspan", y=[1.0], line_color="faint"),
        "cpi": _line(table, "cpi", "CPI", "warning", "dashed"),
        "spi": _line(table, "spi", "SPI", "accent", width=2.5),
        "spi(t)": _line(table, "spi_t", "SPI(t)", "good", "dashdot"),
    }
    caption = "Nothing was due yet, so there is no index."
    if np.isfinite(last.spi) and np.isfinite(last.spi_t):
        caption = f"SPI is {last.spi:.2f} and SPI(t) is {last.spi_t:.2f}; below 1 means late."
        if last.status_date > table.attrs["length"] and last.spi > last.spi_t:
            caption += " Once everything was due, SPI can only climb back to 1."
    values = table[["spi", "spi_t", "cpi"]].to_numpy()
    up = Axis("Index", padded(0.6, 1.2, np.minimum(values, 3)))
    return Picture("Performance indices", caption, _across(table), up, _drawn(marks))


@checked
def fever_chart(table: pd.DataFrame) -> Picture:
    """How much of the project buffer is used, against how much of the critical chain is done.

    Parameters
    ----------
    table : DataFrame
        From `studies.replay`.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.fever_chart(sa.studies.replay(sa.example("under_way"), points=3)).title
    'Fever chart'
    """
    times = _times(table)
    x, y = table.chain_done.to_numpy(), table.buffer_used.to_numpy()
    ends = np.array([0.0, 1.0])
    hover = {"Chain done": x, "Buffer used": y, "Status date": times}
    marks = {
        "watch": mark("line", x=ends, y=np.array(_WATCH), line_color="good", line_dash="dashed", line_width=1.5),
        "act": mark("line", x=ends, y=np.array(_ACT), line_color="warning", line_dash="dashed", line_width=1.5),
        "zones": labels([(0.1, 0.85), (0.9, 0.08)], ["Act", "Safe"], text_color="muted"),
        "course": mark("line", x=x, y=y, line_color="accent", line_width=2.5, hover=hover),
        "now": _now(x[-1], y[-1]),
    }
    passed = sum(y[-1] > np.interp(x[-1], ends, line) for line in (_WATCH, _ACT))
    zone = ("that is safe", "it is time to make a plan", "it is time to act")[passed]
    buffer = "the margin to the due date" if table.attrs["has_own_buffer"] else "half of the chain"
    used = f"{percent(y[-1], 0)} of the buffer is used" if y[-1] >= 0 else "none of the buffer is used"
    zone = zone if x[-1] < 1 else "it has held" if y[-1] <= 1 else "it has not held"
    caption = f"With {percent(x[-1], 0)} of the chain done, {used}"
    if table.attrs["lacks_margin"]:
        caption += ". That does not protect the due date, to which the baseline leaves no margin."
    else:
        caption += f": {zone}."
    if not passed and table.spi.iloc[-1] < _BEHIND:
        caption += " Other work is behind, which this chart does not show."
    caption += f" The buffer, {figure(table.attrs['buffer'], 3)}, is {buffer}."
    across = Axis("Critical chain done", (-0.02, 1.02), percent=True, firm=True)
    return Picture("Fever chart", caption, across, Axis("Buffer used", padded(0, 1, y), percent=True), marks)


def _times(table: pd.DataFrame) -> np.ndarray:
    require(table, "studies.replay", "status_date", "p50", "spi", "buffer_used")
    return table.status_date.to_numpy()


def _calendar(table: pd.DataFrame) -> Calendar | None:
    return table.attrs["calendar"] and Calendar(**table.attrs["calendar"])


def _when(time: float, calendar: Calendar | None) -> str:
    return in_words(time, calendar) if calendar else figure(time, 3)


def _across(table: pd.DataFrame) -> Axis:
    return Axis("Status date", (0, 1.02 * table.attrs["end"] or 1), calendar=_calendar(table))


def _line(table: pd.DataFrame, column: str, name: str, color: str, dash: str = "solid", width: float = 2) -> Mark:
    known = table[np.isfinite(table[column])]
    x, y = known.status_date.to_numpy(), known[column].to_numpy()
    style: dict[str, Any] = {"line_color": color, "line_dash": dash, "line_width": width}
    return mark("line", x=x, y=y, **style, legend=name, hover={"Status date": x, name: y})


def _now(x: float, y: float) -> Mark:
    return mark("scatter", x=[float(x)], y=[float(y)], size=10, fill_color="accent", line_color="paper")


def _drawn(marks: dict[str, Mark]) -> dict[str, Mark]:
    return {name: own for name, own in marks.items() if len(own)}

"""The dates of the slack table."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...model.calendar_precedence import CalendarPrecedence
from ...model.kinds import Model
from .paths import Paths


def with_dates(table: pd.DataFrame, model: Model, durations: np.ndarray) -> pd.DataFrame:
    """A milestone has one date, that of the day which it ends."""
    calendar = model.calendar
    if calendar is None:
        return table
    calendar.finish_date(table.early_finish.max())  # which refuses one beyond all dates
    first_days = {when: calendar.start_dates(table[f"{when}_start"].to_numpy()) for when in ("early", "late")}
    if isinstance(precedence := model.precedence, CalendarPrecedence):
        spans = {"early": precedence.early_span(durations)}
        spans["late"] = precedence.late_span(durations, table.early_finish.max())
        has_begun = np.array([activity.started is not None for activity in model.activities])
        table = _with_late_times(table, *precedence.times_of(spans["late"]), has_begun)
        for when, span in spans.items():
            first_days[when] = np.where(has_begun, first_days[when], calendar.days_at(span.starts, finishing=False))
    dates: dict[str, list] = {}
    for when, firsts in first_days.items():
        lasts = calendar.finish_dates(table[f"{when}_finish"].to_numpy())
        dates |= {f"{when}_start_date": np.minimum(firsts, lasts).tolist(), f"{when}_finish_date": lasts.tolist()}
    return table.assign(**dates)


def _with_late_times(
    table: pd.DataFrame, starts: np.ndarray, finishes: np.ndarray, has_begun: np.ndarray
) -> pd.DataFrame:
    """Work that drives the end may still have slack, where what follows it waits for another calendar anyway."""
    slack = np.maximum(finishes - table.early_finish, 0).round(3)
    return table.assign(
        late_start=np.where(has_begun, table.late_start, starts),
        late_finish=finishes,
        slack=slack,
        free_slack=np.minimum(table.free_slack, slack),
        critical=table.critical | (slack == 0),
    )


def steps_by_date(table: pd.DataFrame, paths: Paths) -> Iterator[tuple[str, str, str]]:
    """The two passes on several calendars, where a finish is not a start plus a duration."""
    rows = list(table.itertuples())
    for activity in paths.precedence.order:
        row = rows[activity]
        tight = [table.index[k.source] for k in paths.precedence.entering[activity] if paths.room(k) <= paths.rounding]
        why = f"as soon as {' and '.join(dict.fromkeys(tight))} and its calendar allow" if tight else "its earliest day"
        work = f"Its {row.duration:.5g} days of work end on {row.early_finish_date}."
        yield "forward", row.Index, f"{row.Index}: the early start is {row.early_start_date}, {why}. {work}"
    for activity in reversed(paths.precedence.order):
        row = rows[activity]
        late = f"the late finish is {row.late_finish_date}, and the late start {row.late_start_date}"
        yield "backward", row.Index, f"{row.Index}: {late}, so the slack is {row.slack:.5g}."

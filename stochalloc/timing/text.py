"""Figures of a completion time as text."""

import numpy as np

from ..model.calendar import Calendar
from ..model.project import Project
from ..model.wording import marked


def with_error(value: float, error: float | None) -> str:
    """A number, with its standard error if it has one."""
    if not error:
        return f"{value:.6g}"
    decimals = int(np.clip(1 - np.floor(np.log10(error)), 0, 10))
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def with_date(time: float, calendar: Calendar) -> str:
    """A time at which something ends, as both a date and a working day."""
    return f"{calendar.finish_date(time)} (working day {time:g})"


def due_fact(project: Project) -> object:
    """The due date for a printed result, if there is one."""
    due = project.due_date
    shown = with_date(due, project.calendar) if project.calendar and due is not None else due
    return marked(shown, "due_date", project.assumed)

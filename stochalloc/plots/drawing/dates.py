"""Time in a picture, which speaks in dates when the project has a calendar."""

from typing import Any

import numpy as np

from ...model.calendar import in_words
from ...model.project import Project
from ...model.wording import figure
from .marks import Axis, Span


def time_axis(project: Project, span: Span, label: str = "Time") -> Axis:
    if project.calendar and label == "Time":
        label = "Date"
    return Axis(label, span, calendar=project.calendar)


def when(project: Project, time: float, digits: int = 3) -> str:
    """A time at which something ends, for a caption."""
    return in_words(time, project.calendar) if project.calendar else figure(time, digits)


def time_hover(project: Project, times: np.ndarray, label: str = "Time", starts: bool = False) -> dict[str, Any]:
    """Times as lines of a hover: the numbers and, with a calendar, the days on which work ends or `starts`."""
    calendar = project.calendar
    if calendar is None:
        return {label: times}
    days = calendar.start_dates(times) if starts else calendar.finish_dates(times)
    if label == "Time":
        return {"Date": days.astype(str).tolist(), "Working day": times}
    return {label: days.astype(str).tolist(), f"{label}, working day": times}


def due_label(project: Project) -> str:
    return "Assumed due date" if "due_date" in project.assumed else "Due date"

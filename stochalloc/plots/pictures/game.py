"""The pictures of the game in which a visitor steers a run by hand."""

from collections.abc import Mapping

import numpy as np

from ...model.wording import figure
from ...solvers.steering.game import Course
from ..drawing.dates import due_label, time_axis
from ..drawing.marks import SIZE, Axis, Size, mark, rule
from ..drawing.names import full_names, titles
from ..drawing.picture import Picture
from ..drawing.style import hue, padded
from .bars import row_axis, rows_that_fit
from .results import real_activities


def course_so_far(course: Course, end: float, *, size: Size = SIZE) -> Picture:
    """The Gantt chart of a run that is being steered, out to at least `end`. A thicker bar had more resource."""
    project = course.project
    model = project.model
    begun = [model.position[segment.activity] for segment in course.segments]
    real = real_activities(project)
    if len(real) > rows_that_fit(size):
        ends = dict(zip(begun, (segment.end for segment in course.segments)))
        real = sorted(sorted(real, key=lambda a: -ends.get(a, -1))[: rows_that_fit(size)])
    drawn = [(a, segment) for a, segment in zip(begun, course.segments) if a in real]
    y = -np.array([real.index(a) for a, _ in drawn], float)
    x = np.array([segment.resource for _, segment in drawn])
    half = 0.08 + 0.36 * x / model.highest.max()
    full = full_names(project)
    marks = {
        "work": mark(
            "quad",
            left=np.array([segment.start for _, segment in drawn]),
            right=np.array([segment.end for _, segment in drawn]),
            bottom=y - half,
            top=y + half,
            fill_color=[hue(a) for a, _ in drawn],
            line_color=None,
            hover={"Activity": [full[a] for a, _ in drawn], "Resource x": x},
        ),
        "due": rule(project.due_date or 0, due_label(project)),
        "now": rule(course.time, "Now", "ink", "solid"),
    }
    state = "The project has ended" if course.done else "Nobody knows how much work is left"
    caption = (
        f"Time {figure(course.time, 3)}, cost so far {figure(course.total_cost)}. {state}; a thicker bar had more x."
    )
    names = titles(project, size[0] // 22)
    across = time_axis(project, (0, max(end, 1.05 * course.time)))
    return Picture("Your run", caption, across, row_axis([names[a] for a in real]), marks)


def tally(costs: Mapping[str, list[float]]) -> Picture:
    """What each player has paid in each play so far. The first is the visitor."""
    marks = {}
    for (name, paid), color, marker in zip(costs.items(), ("warning", "muted", "accent"), ("star", "square", "circle")):
        y = np.array(paid)
        x = np.arange(1.0, len(y) + 1)
        style = {"marker": marker, "size": 16 if marker == "star" else 9, "fill_color": color, "line_color": None}
        marks[name] = mark("scatter", x=x, y=y, legend=name, hover={"Play": x, "Cost": y}, **style)
    means = ", ".join(f"{name.lower()} {figure(sum(paid) / len(paid))}" for name, paid in costs.items())
    plays = max(map(len, costs.values()))
    caption = f"On average: {means}. Luck moves a cost far more than skill does, so one run proves little."
    across = Axis("Play", (0.4, max(plays, 5) + 0.6), whole=True)
    title = f"Your {plays} play{'s' * (plays > 1)}"
    return Picture(title, caption, across, Axis("Total cost", padded(*costs.values(), share=0.12)), marks)

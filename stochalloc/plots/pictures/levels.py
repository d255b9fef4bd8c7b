"""Pictures for resource levels: the chosen levels, and every level's law."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...model.errors import MethodError
from ...model.kinds import LevelsModel
from ...model.laws import Discrete, Law
from ...model.project import Project
from ...model.values import counted
from ...model.wording import figure
from ...solvers.levels.trace import LevelsTrace
from ...solvers.plan import Plan
from ..drawing.diagram import diagram
from ..drawing.marks import HIDDEN, SIZE, Axis, Mark, Size, mark
from ..drawing.names import full_names, short, short_labels
from ..drawing.picture import Picture
from ..drawing.style import hue, padded
from .checking import checked
from .results import ending, real_activities

_BANDS = ((0.05, 2), (0.25, 7))  # the chance beyond each end of a bar, and the bar's thickness


class _Row(NamedTuple):
    """One level of one activity, as `level_laws` draws it."""

    y: int
    law: Law
    name: str
    color: str
    alpha: float


@checked
def chosen_levels(plan: Plan, *, size: Size = SIZE) -> Picture:
    """The network with each activity's level, its subnetwork, and the activities that the paper conditions on.

    Parameters
    ----------
    plan : Plan
        Of a project with resource levels.
    size : (int, int)
        The drawing area in pixels, which decides how much fits.

    Examples
    --------
    >>> import stochalloc as sa
    >>> project = sa.example("levels_bridge")
    >>> sa.plots.chosen_levels(sa.solve(project)).title
    'Chosen levels'
    """
    project = plan.project
    model = project.model
    x = ending(plan).x
    if not isinstance(model, LevelsModel) or model.has_branches:
        raise MethodError("This picture needs a project with resource levels, and no branches.")
    parts = plan.trace.subnetworks if isinstance(plan.trace, LevelsTrace) else ()
    part_of = {name: f"part {k}" for k, part in enumerate(parts, 1) for name in part.activities}
    conditioned = [a for a, name in enumerate(project.ids) if any(name in part.conditioned for part in parts)]
    notes = [
        f"x = {figure(amount)}" + f", {part_of.get(name)}" * (len(parts) > 1 and name in part_of)
        for name, amount in zip(project.ids, x)
    ]
    shade = np.array([0.45 * choice / max(len(own) - 1, 1) for own, choice in zip(model.levels, model.choices(x))])
    hover = {
        "Level": x,
        "Mean duration": model.mean_durations(x),
        "Subnetwork": [part_of.get(name, "") for name in project.ids],
    }
    caption = f"Above the lowest level (shaded): {(shade > 0).sum()} of {counted(len(x), 'activity', 'activities')}"
    if parts:
        caption += f"; the network is {'one part' if len(parts) == 1 else f'{len(parts)} independent parts'}"
    if conditioned:
        caption += ", and the paper conditions on those with two borders"
    marks = diagram(project, size, notes, shade, hover, conditioned)
    return Picture("Chosen levels", caption + ".", HIDDEN, HIDDEN, marks)


@checked
def level_laws(project: Project, allocation: Mapping[str, float] | None = None, *, size: Size = SIZE) -> Picture:
    """Every activity's duration at every level, as many as fit.

    Parameters
    ----------
    project : Project
        With resource levels.
    allocation : mapping of id to float, optional
        Its levels stand out.
    size : (int, int)
        The drawing area in pixels, which decides how much fits.

    Examples
    --------
    >>> import stochalloc as sa
    >>> project = sa.example("levels_bridge")
    >>> sa.plots.level_laws(project).title
    'Durations by level'
    """
    model = project.model
    if not isinstance(model, LevelsModel):
        raise MethodError("This picture needs a project with resource levels.")
    real = real_activities(project)
    levels = [(a, level) for a in real for level in model.levels[a]]
    shown = levels[: max(size[1] // 12, 1)]
    given = {str(name): amount for name, amount in (allocation or {}).items()}
    names = short_labels(project)
    full = full_names(project)
    rows = []
    ticks = {}
    for place, (a, level) in enumerate(shown):
        at = f" at {figure(level.resource)}"
        is_chosen = given.get(project.ids[a]) == level.resource
        alpha = 1.0 if is_chosen or allocation is None else 0.35
        rows.append(_Row(-place, level.duration, full[a] + at, hue(a), alpha))
        ticks[float(-place)] = ("▸ " if is_chosen else "") + names[a] + at
    dots = _dots(rows, largest=min(size[1] / max(len(shown), 1) * 1.05, 22))
    bars = _bars(rows)
    keys = {
        "a dot's area is the probability of that duration": len(dots),
        "bars hold 50% and 90% of runs": len(bars),
        "▸ marks the chosen levels": allocation,
        f"only the first {len(shown)} of {len(levels)} levels fit": len(shown) < len(levels),
    }
    caption = "; ".join(key for key, applies in keys.items() if applies) or "there are only milestones"
    across = Axis("Duration", padded([0], dots.data["x"], bars.data["x1"]))
    up = Axis("Activity and level", (0.3 - len(shown), 0.7), ticks, firm=True)
    return Picture("Durations by level", caption.capitalize() + ".", across, up, {"dots": dots, "bars": bars})


def _dots(rows: list[_Row], largest: float) -> Mark:
    """A dot for each duration of each discrete law."""
    owners: list[_Row] = []
    times: list[float] = []
    chances: list[float] = []
    for row in rows:
        if isinstance(row.law, Discrete):
            owners.extend([row] * len(row.law.durations))
            times.extend(row.law.durations)
            chances.extend(row.law.probabilities)
    return mark(
        "scatter",
        x=times,
        y=[row.y for row in owners],
        size=largest * np.sqrt(chances),
        fill_color=[row.color for row in owners],
        fill_alpha=[row.alpha for row in owners],
        line_color=None,
        hover={"Activity": [row.name for row in owners], "Duration": np.array(times), "Probability": np.array(chances)},
    )


def _bars(rows: list[_Row]) -> Mark:
    """A thin and a thick bar for each other law."""
    bars = [(row, tail, width) for row in rows if not isinstance(row.law, Discrete) for tail, width in _BANDS]
    owners = [row for row, _, _ in bars]
    y = [row.y for row in owners]
    return mark(
        "segment",
        x0=[row.law.ppf(tail) for row, tail, _ in bars],
        x1=[row.law.ppf(1 - tail) for row, tail, _ in bars],
        y0=y,
        y1=y,
        line_width=[width for _, _, width in bars],
        line_color=[row.color for row in owners],
        line_alpha=[row.alpha for row in owners],
        hover={"Activity": [row.name for row in owners], "Law": [short(str(row.law), 60) for row in owners]},
    )

"""Pictures for resource levels: the chosen levels, every level's law, and the best probability as a curve."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...model.errors import MethodError
from ...model.kinds import AlternativeModel, LevelsModel
from ...model.laws import Discrete
from ...model.project import Project
from ...solvers.levels.trace import LevelsTrace
from ...solvers.plan import Plan
from ..drawing.diagram import diagram
from ..drawing.marks import HIDDEN, SIZE, Axis, Size, mark, rule
from ..drawing.names import full_names, short, short_labels
from ..drawing.picture import Picture
from ..drawing.style import figure, hue, padded, percent
from .checking import checked
from .results import basis, ending, star

ON_TIME = Axis("Best on-time probability", (-0.03, 1.06), percent=True, firm=True)


@checked
def chosen_levels(plan: Plan, *, size: Size = SIZE) -> Picture:
    """The network with each activity's level, its subnetwork, and the activities that the paper conditions on.

    Parameters
    ----------
    plan : Plan
        Of a project with resource levels.
    size : (int, int)
        The drawing area in pixels, which decides how much fits.

    Returns
    -------
    Picture

    Examples
    --------
    >>> import stochalloc as sa
    >>> project = sa.example("levels_bridge")
    >>> sa.plots.chosen_levels(sa.solve(project)).title
    'Chosen levels'
    """
    project, x = plan.project, ending(plan).x
    if not isinstance(project.model, LevelsModel) or isinstance(project.model, AlternativeModel):
        raise MethodError("This picture needs a project with resource levels, and no branches.")
    parts = plan.trace.subnetworks if isinstance(plan.trace, LevelsTrace) else ()
    part_of = {name: f"part {k}" for k, part in enumerate(parts, 1) for name in part.activities}
    conditioned = [a for a, name in enumerate(project.ids) if any(name in part.conditioned for part in parts)]
    notes = [
        f"x = {figure(amount)}" + f", {part_of.get(name)}" * (len(parts) > 1 and name in part_of)
        for name, amount in zip(project.ids, x)
    ]
    shade = np.array(
        [
            0.45 * level / max(len(a.levels) - 1, 1)
            for a, level in zip(project.activities, LevelsModel.of(project).choices(x))
        ]
    )
    hover = {
        "Level": x,
        "Mean duration": project.model.mean_durations(x),
        "Subnetwork": [part_of.get(n, "") for n in project.ids],
    }
    caption = f"{(shade > 0).sum()} of {len(x)} activities are above their lowest level (shaded)"
    if parts:
        caption += f"; the network is {'one part' if len(parts) == 1 else f'{len(parts)} independent parts'}"
    if conditioned:
        caption += ", and the paper conditions on those with two borders"
    return Picture(
        "Chosen levels", caption + ".", HIDDEN, HIDDEN, diagram(project, size, notes, shade, hover, conditioned)
    )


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

    Returns
    -------
    Picture

    Examples
    --------
    >>> import stochalloc as sa
    >>> project = sa.example("levels_bridge")
    >>> sa.plots.level_laws(project).title
    'Durations by level'
    """
    if not isinstance(model := project.model, LevelsModel):
        raise MethodError("This picture needs a project with resource levels.")
    real = [(a, activity) for a, activity in enumerate(project.activities) if not activity.is_milestone]
    rows = [(a, level) for a, _ in real for level in model.levels[a]]
    names, full = short_labels(project), full_names(project)
    shown = rows[: max(size[1] // 12, 1)]
    dots, bars, ticks = [], [], {}
    for row, (a, level) in enumerate(shown):
        law, name = level.duration, f"{names[a]} at {figure(level.resource)}"
        chosen = allocation is not None and allocation.get(project.ids[a]) == level.resource
        ticks[float(-row)] = f"▸ {name}" if chosen else name
        look = (
            -row,
            hue(a),
            1.0 if chosen or allocation is None else 0.35,
            f"{full[a]} at {figure(level.resource)}",
            short(str(law), 60),
        )
        if isinstance(law, Discrete):
            dots += [(t, p, *look) for t, p in zip(law.durations, law.probabilities)]
        else:
            bars += [(law.ppf(tail), law.ppf(1 - tail), width, *look) for tail, width in ((0.05, 2), (0.25, 7))]
    dot, bar = (
        _columns(dots, "time chance y color alpha name law"),
        _columns(bars, "low high width y color alpha name law"),
    )
    marks = {
        "dots": mark(
            "scatter",
            x=dot["time"],
            y=dot["y"],
            size=min(size[1] / max(len(shown), 1) * 1.05, 22) * np.sqrt(dot["chance"]),
            fill_color=dot["color"],
            fill_alpha=dot["alpha"],
            line_color=None,
            hover={"Activity": dot["name"], "Duration": np.array(dot["time"]), "Probability": np.array(dot["chance"])},
        ),
        "bars": mark(
            "segment",
            x0=bar["low"],
            x1=bar["high"],
            y0=bar["y"],
            y1=bar["y"],
            line_width=bar["width"],
            line_color=bar["color"],
            line_alpha=bar["alpha"],
            hover={"Activity": bar["name"], "Law": bar["law"]},
        ),
    }
    keys = {
        "a dot's area is the probability of that duration": dots,
        "bars hold 50% and 90% of runs": bars,
        "▸ marks the chosen levels": allocation,
        f"only the first {len(shown)} of {len(rows)} levels fit": len(shown) < len(rows),
    }
    caption = "; ".join(key for key, applies in keys.items() if applies) or "there are only milestones"
    across = Axis("Duration", padded([0], dot["time"], bar["high"]))
    up = Axis("Activity and level", (0.3 - len(shown), 0.7), ticks, firm=True)
    return Picture("Durations by level", caption.capitalize() + ".", across, up, marks)


def _columns(rows: list[tuple], names: str) -> dict[str, list]:
    return {name: [row[k] for row in rows] for k, name in enumerate(names.split())}


@checked
def probability_curve(curve: pd.DataFrame, plan: Plan | None = None) -> Picture:
    """The best on-time probability against the total resource or the due date.

    Parameters
    ----------
    curve : DataFrame
        From `budget_curve` or `due_date_curve`.
    plan : Plan, optional
        To mark with a star.

    Returns
    -------
    Picture

    Examples
    --------
    >>> import stochalloc as sa
    >>> project = sa.example("levels_bridge")
    >>> sa.plots.probability_curve(sa.budget_curve(project)).title
    'Probability against total resource'
    """
    against = curve.columns[0]
    if against not in ("total_resource", "due_date") or "on_time_probability" not in curve:
        raise MethodError("This picture needs the table from budget_curve or due_date_curve.")
    name = against.replace("_", " ").capitalize()
    x, y = curve[against].to_numpy(float), curve.on_time_probability.to_numpy(float)
    now, reach = None, [*x]
    if plan is not None:
        now = getattr(plan.project, against)
        if against == "total_resource":
            reach += plan.project.resource_range()
            now = (
                plan.project.resource_used(plan.allocation)
                if plan.method == "given"
                else reach[-1]
                if now is None
                else now
            )
        reach.append(now)
    low, high = padded(reach, share=0.04)
    even = against == "due_date" and len(x) > 11 and np.allclose(np.diff(x, 2), 0) and not np.allclose(x, x.round(2))
    line = (x, y) if even else (np.append(np.repeat(x, 2)[1:], 2 * high - low), np.repeat(y, 2))
    marks = {
        "curve": mark("line", x=line[0], y=line[1], line_color="accent", line_width=2.5, legend="Best possible"),
        "steps": mark(
            "scatter", x=x, y=y, size=6, fill_color="accent", line_color="paper", hover={name: x, "Probability": y}
        ),
    }
    caption = (
        f"The best probability rises from {percent(y[0])} at {figure(x[0])} to {percent(y[-1])} at {figure(x[-1])}."
    )
    if plan is not None and now is not None:
        marks = {"now": rule(now, "", "faint", "solid")} | marks
        marks["plan"] = star(now, plan.objective, name, "Probability")
        ahead = np.flatnonzero((x > now * (1 + 1e-9)) & (y > plan.objective + 1e-6))
        gain = (
            f"going to {figure(x[ahead[0]])} would allow {percent(y[ahead[0]])}"
            if len(ahead)
            else "more would not help"
        )
        caption = f"With a {name.lower()} of {figure(now)} this plan has {percent(plan.objective)}; {gain}."
    title = f"Probability against {name.lower()}" + basis("simulation" if (curve.engine == "simulation").any() else "")
    calendar = plan.project.calendar if plan is not None and against == "due_date" else None
    return Picture(title, caption, Axis(name, (low, high), calendar=calendar), ON_TIME, marks)

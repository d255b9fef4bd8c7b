"""How the decision responds: each activity's resource as something moves."""

import numpy as np

from ...model.project import Project
from ...model.settings import setting_label
from ...model.wording import figure
from ...studies.decisions import DecisionPath, Turn
from ...studies.settings import levers
from ..drawing.dates import when
from ..drawing.marks import Axis, Mark, mark, rule
from ..drawing.names import full_names, label_of, short_labels
from ..drawing.picture import Picture
from ..drawing.style import dash_of, hue, marker_of, padded
from .checking import checked
from .results import in_sentence, real_activities, table_basis
from .sweeps import setting_axis

_MOST_LINES = 8
_MOST_QUOTED = 2  # turns in a caption


def allocation_lines(
    project: Project, places: np.ndarray, amounts: np.ndarray, across: str
) -> tuple[dict[str, Mark], Axis, str]:
    """A line for each activity that moves most; their axis; and a sentence if some are left out.

    `amounts` has a row for each place.
    """
    real = real_activities(project)
    moves = np.ptp(amounts, axis=0) if len(places) else np.zeros(len(project.ids))
    drawn = sorted(sorted(real, key=lambda a: -moves[a])[:_MOST_LINES])
    names = full_names(project)
    marks = {}
    for rank, a in enumerate(drawn):
        y = amounts[:, a]
        common = {"x": places, "y": y, "legend": short_labels(project)[a]}
        hover = {"Activity": [names[a]] * len(places), across: places, "x": y}
        if len(places) == 1:  # a line through one point would not show
            style = {"size": 10, "marker": marker_of(rank), "fill_color": hue(a), "line_color": "paper"}
        else:
            style = {"line_color": hue(a), "line_dash": dash_of(rank), "line_width": 2.5}
        marks[f"activity {rank}"] = mark("scatter" if len(places) == 1 else "line", hover=hover, **common, **style)
    some = f" The {len(drawn)} of {len(real):,} activities that move most are drawn." * (len(drawn) < len(real))
    return marks, Axis("Resource x", padded(amounts[:, drawn])), some


@checked
def decision_path(path: DecisionPath) -> Picture:
    """Each activity's resource as a setting moves, with rings where it meets a bound or switches level.

    Parameters
    ----------
    path : DecisionPath
        From `studies.decision_path`.

    Examples
    --------
    >>> import stochalloc as sa
    >>> path = sa.studies.decision_path(sa.example("levels_series"), "total_resource")
    >>> sa.plots.decision_path(path).title
    'The plan as the total resource moves'
    """
    project = path.project
    solved = path.table[path.table.status == "ok"]
    places = solved[path.setting].to_numpy(float)
    amounts = solved[[f"x[{name}]" for name in project.ids]].to_numpy(float)
    if project.model.has_levels:  # a level holds until the next value
        places = np.repeat(places, 2)[1:]
        amounts = np.repeat(amounts, 2, axis=0)[:-1]
    marks, up, some = allocation_lines(project, places, amounts, setting_label(path.setting))

    limits = [turn for turn in path.turns if not turn.activity]
    if limits:
        hover = {"Here": [turn.event for turn in limits]}
        style = {"line_color": "ink", "line_dash": "dotted", "line_width": 1.5, "legend": "Limit binds"}
        marks["limits"] = mark("vspan", x=np.array([turn.high for turn in limits]), hover=hover, **style)
    turns = [turn for turn in path.turns if turn.activity]
    marks["turns"] = _turns(path, turns)
    now = levers(project).get(path.setting)
    if now is not None:
        marks["now"] = rule(now, "Now")

    caption = _caption(path, limits + turns) + some if len(solved) else "No plan is possible at any of these values."
    across = setting_axis(path.table, path.setting, [] if now is None else [now])
    title = f"The plan as the {in_sentence(setting_label(path.setting))} moves" + table_basis(path.table)
    return Picture(title, caption, across, up, marks)


def _turns(path: DecisionPath, turns: list[Turn]) -> Mark:
    """A ring where each activity's line turns."""
    position = path.project.model.position
    names = full_names(path.project)
    by_value = path.table.set_index(path.setting)
    return mark(
        "scatter",
        x=np.array([turn.high for turn in turns]),
        y=np.array([by_value.at[turn.high, f"x[{turn.activity}]"] for turn in turns]),
        size=9 if len(turns) <= 20 else 5,
        fill_color="paper",
        line_color=[hue(position[turn.activity]) for turn in turns],
        line_width=2,
        hover={"Activity": [names[position[turn.activity]] for turn in turns], "Here": [turn.event for turn in turns]},
    )


def _caption(path: DecisionPath, turns: list[Turn]) -> str:
    if not turns:
        return "No bound, limit or level changes over these values."
    project = path.project
    parts = []
    for turn in sorted(turns[:_MOST_QUOTED]):
        is_time = path.setting in ("due_date", "goal_mean")
        low, high = (when(project, end) if is_time else figure(end, 3) for end in (turn.low, turn.high))
        where = f"at {high}" if low == high else f"between {low} and {high}"
        who = f"activity {label_of(project, turn.activity)} " if turn.activity else ""
        parts.append(f"{where} {who}{turn.event}")
    more = len(turns) - len(parts)
    rest = f" Hover for {more:,} more {'turns' if more > 1 else 'turn'}." if more else ""
    sentence = "; ".join(parts)
    return f"{sentence[0].upper()}{sentence[1:]}.{rest}"

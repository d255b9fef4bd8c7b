"""A search's path over the contours of the objective."""

from typing import Any

import numpy as np
from contourpy import contour_generator
from scipy.spatial import ConvexHull

from ...model.errors import MethodError
from ...model.kinds import ContinuousModel
from ...model.objectives import objective_name
from ...model.project import Project
from ...model.values import meets
from ...model.wording import figure
from ...solvers.plan import Plan
from ...studies.landscape import landscape
from ..drawing.arrows import lines
from ..drawing.marks import Axis, Mark, mark
from ..drawing.names import short_labels
from ..drawing.picture import Picture
from ..drawing.style import padded
from .checking import checked
from .results import basis, ran_out
from .search import trace_of


@checked
def search_path(
    plan: Plan, first: str, second: str, *, optimum: Plan | None = None, rounds: int | None = None
) -> Picture:
    """A search's path over the contours of the objective in two activities.

    Parameters
    ----------
    plan : Plan
        From the method "fibonacci", "grid" or "convex".
    first, second : str
        The activities along the axes.
    optimum : Plan, optional
        To mark. The other activities are held as in it, so that it is the lowest point of the contours; without it,
        they are held where the search ends.
    rounds : int, optional
        How many rounds to draw.

    Examples
    --------
    >>> import stochalloc as sa
    >>> search = sa.solve(sa.example("three_activities"), "fibonacci")
    >>> sa.plots.search_path(search, "1", "2").title
    'Path over the contours'
    """
    trace = trace_of(plan)
    project = plan.project
    if str(first) == str(second) or not {str(first), str(second)} <= set(trace.ids):
        raise MethodError("Choose two different activities to see the contours.")
    pair = [trace.ids.index(str(first)), trace.ids.index(str(second))]
    goal = optimum.allocation if optimum is not None else None
    centre = np.array([goal[name] for name in trace.ids] if goal else trace.end)
    x, y, values = landscape(plan, tuple(centre), tuple(pair), 21 if len(trace.ids) <= 12 else 11)
    excess = _excess(project, centre, pair, x, y)
    path = trace.path().to_numpy()[: None if rounds is None else rounds + 1, pair]
    what = objective_name(project)
    is_convex = ContinuousModel.of(project).curves.convex
    marks = {"contours": _contours(x, y, np.ma.masked_where(~meets(excess, 1), values), what, is_convex)}
    if not meets(excess, 1).all():
        marks["limit"] = mark(
            "multi_line", **lines(_level(x, y, excess, 1)), line_color="ink", line_dash="dashed", legend="Limit"
        )
    marks["path"] = mark("line", x=path[:, 0], y=path[:, 1], line_color="warning", line_width=2.5, legend=plan.method)
    hover = {"Round": np.arange(len(path), dtype=float), what: np.array(trace.costs()[: len(path)])}
    marks["stops"] = mark(
        "scatter", x=path[:, 0], y=path[:, 1], size=7, fill_color="warning", line_color="paper", hover=hover
    )

    is_at_end = len(path) > len(trace.rounds)
    where = "ran out of time at" if ran_out(plan) and is_at_end else "is now at"
    caption = f"The search {where} {_point(path[-1])}"
    held = "where the search ends"
    if optimum is not None and goal:
        best = "optimum" if optimum.gap is not None and optimum.converged else "best plan found"
        style = {"marker": "x", "size": 13, "line_color": "accent", "line_width": 3, "legend": best.capitalize()}
        marks["optimum"] = mark("scatter", x=centre[pair[:1]], y=centre[pair[1:]], **style)
        caption += f"; the {best} is at {_point(centre[pair])}"
        held = f"at the {best}"
    if ContinuousModel.of(project).curves.real.sum() > 2:
        caption += f". The contours hold the other activities {held}, while the search moves those too"
    names = short_labels(project)
    across = Axis(f"Resource x of activity {names[pair[0]]}", padded(x, path[:, 0], share=0.03))
    up = Axis(f"Resource x of activity {names[pair[1]]}", padded(y, path[:, 1], share=0.03))
    return Picture("Path over the contours" + basis(plan.engine), caption + ".", across, up, marks)


def _point(place: np.ndarray) -> str:
    return f"({figure(place[0], 3)}, {figure(place[1], 3)})"


def _excess(project: Project, centre: np.ndarray, pair: list[int], x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """At each point of the grid, the largest share of a limit that is used."""
    model = ContinuousModel.of(project)
    shares = np.zeros((len(x), len(y)))
    amounts = centre.copy()
    for row, column in np.ndindex(shares.shape):
        amounts[pair] = x[row], y[column]
        if project.total_resource:
            shares[row, column] = amounts.sum() / project.total_resource
        if project.budget:
            shares[row, column] = max(shares[row, column], model.direct_costs(amounts).sum() / project.budget)
    return shares


def _level(x: np.ndarray, y: np.ndarray, values: np.ndarray, height: float) -> list[Any]:
    return list(contour_generator(x, y, values.T).lines(height)) if len(x) > 1 and len(y) > 1 else []


def _joined(pieces: list[np.ndarray]) -> list[np.ndarray]:
    """A convex objective has one hollow. Along a kink the grid breaks it into islands, which are joined here."""
    islands = [piece for piece in pieces if np.array_equal(piece[0], piece[-1])]
    if len(islands) < len(pieces):
        return [piece for piece in pieces if not np.array_equal(piece[0], piece[-1])]
    if len(islands) < 2:
        return islands
    points = np.vstack(islands)
    corners = ConvexHull(points, qhull_options="QJ").vertices
    return [points[[*corners, corners[0]]]]


def _contours(x: np.ndarray, y: np.ndarray, values: np.ma.MaskedArray, name: str, is_convex: bool) -> Mark:
    """Lines crowd near the least value, where a search ends. None is drawn beyond a limit."""
    routes: list[np.ndarray] = []
    heights = []
    allowed = values.compressed()
    if len(allowed) and np.ptp(allowed):
        for height in allowed.min() + np.ptp(allowed) * np.linspace(0.07, 0.95, 11) ** 2:
            found = _level(x, y, values, height)
            found = _joined(found) if is_convex else found
            routes += found
            heights += [height] * len(found)
    hover = {name: np.array(heights, float)}
    return mark("multi_line", **lines(routes), line_color="faint", line_width=1.2, hover=hover)

"""The project's network in miniature, with the resource that the best plan gives to each activity."""

import numpy as np

from ...model.project import Project
from ...model.wording import figure
from ...plots.drawing.layout import layered
from ...plots.drawing.names import full_names, short_labels
from ...plots.drawing.style import CHARACTER, hue
from ..html.markup import Html, tag

MOST = 150  # activities
_WIDTH = 330
_HEIGHT = 124
_BOX_HEIGHT = 30
_ARROW = tag(
    "marker", tag("path", d="M0 0l6 3-6 3z"), id="head", refX=6, refY=3, markerWidth=6, markerHeight=6, orient="auto"
)


def sketch(project: Project, x: np.ndarray) -> Html:
    """Boxes with x written in them if there is room, and otherwise dots that are filled by how much they get."""
    model = project.model
    layout = layered(model.network)
    height = min(_HEIGHT, 46 * layout.rows)
    labels = short_labels(project)
    amounts = [f"x = {figure(amount, 3)}" for amount in x]
    room = np.array([_WIDTH / layout.columns, height / layout.rows])
    width = CHARACTER * max(map(len, [*labels, *amounts])) + 6
    has_boxes = width + 14 <= room[0] and room[1] >= _BOX_HEIGHT
    half = np.array([width, _BOX_HEIGHT]) / 2 if has_boxes else np.full(2, np.clip(room.min() * 0.42, 1.5, 12))
    shares = (x - model.lowest) / np.maximum(model.highest - model.lowest, 1e-300)

    def placed(points: np.ndarray) -> np.ndarray:
        return np.abs(points - (0, 1)) * (_WIDTH, height)

    parts = [_ARROW]
    for route in layout.routes.values():
        points = placed(route)
        points[0, 0] += half[0]
        points[-1, 0] -= half[0]
        written = " ".join(f"{across:.0f},{down:.0f}" for across, down in points)
        parts.append(tag("polyline", points=written, marker_end="url(#head)" if half[0] >= 6 else None))
    for a, (name, centre) in enumerate(zip(full_names(project), placed(layout.places))):
        lines = []
        if has_boxes:
            lines = [labels[a], amounts[a]]
        elif half[0] >= 10:
            lines = [figure(x[a], 2)]
        parts.append(_node(f"{name}: {amounts[a]}", lines, centre, half, hue(a), shares[a]))
    drawing = tag("svg", *parts, viewBox=f"0 0 {_WIDTH} {height}", role="img", aria_label="The project's network")
    caption = "The activities in order. Hover for names and x"
    if has_boxes:
        caption = "The activities in order, and their x in the best plan"
    return tag("figure.sketch", drawing, tag("figcaption", caption))


def _node(hover: str, lines: list[str], centre: np.ndarray, half: np.ndarray, colour: str, share: float) -> Html:
    left, top = (centre - half).round(1)
    width, height = (2 * half).round(1)
    paint = {"stroke": colour, "stroke_width": 1.5, "fill": colour, "fill_opacity": round(0.06 + 0.6 * share, 2)}
    box = tag("rect", x=left, y=top, width=width, height=height, rx=min(half[1], 6), **paint)
    first = centre[1] + 10 - 6 * len(lines)
    texts = [tag("text", line, x=round(centre[0], 1), y=round(first + 12 * row, 1)) for row, line in enumerate(lines)]
    return tag("g", tag("title", hover), box, *texts)

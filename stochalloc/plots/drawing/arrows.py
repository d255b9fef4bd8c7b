"""The arrows of a diagram: their lines, their heads, and room for their labels."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from .marks import Mark, Size, mark

Box = tuple[float, float, float, float]  # centre x, centre y, width, height, in pixels


def arrowheads(
    routes: list[np.ndarray],
    size: Size,
    clearances: Sequence[Any],
    colors: list[str] | str = "muted",
    head: int = 8,
    zoom: float = 1,
) -> Mark:
    """A head on each route, where it meets the box (width, height) around its last point, at that `zoom`."""
    ends = np.array([route[-2:] for route in routes]).reshape(-1, 2, 2)
    start, run = ends[:, 0], ends[:, 1] - ends[:, 0]
    pixels = run * size * zoom
    with np.errstate(divide="ignore"):
        inside = (np.reshape(clearances, (-1, 2)) / 2 + 1) / np.abs(pixels)
    back = inside.min(axis=1) + 0.6 * head / np.hypot(*pixels.T)
    x, y = (start + run * np.maximum(1 - back, 0.5)[:, None]).T
    angle = np.arctan2(pixels[:, 1], pixels[:, 0]) - np.pi / 2
    return mark(
        "scatter", x=x, y=y, angle=angle, marker="triangle", size=head, fill_color=colors, line_color=None, zoom=zoom
    )


def lines(routes: list[np.ndarray]) -> dict[str, list[list[float]]]:
    """Routes as the data of a multi_line mark."""
    return {"xs": [route[:, 0].tolist() for route in routes], "ys": [route[:, 1].tolist() for route in routes]}


def free_spot(route: np.ndarray, width: float, size: Size, taken: list[Box]) -> np.ndarray | None:
    """Take a point on or beside a straight route where a label overlaps nothing, if there is one."""
    level = abs(route[-1, 1] - route[0, 1]) * size[1] < 25
    for lift, share in product((0, 9, -9, 17, -17) if level else (0,), (0.47, 0.38, 0.58, 0.3, 0.66, 0.24)):
        spot = route[0] + share * (route[-1] - route[0]) + (0, lift / size[1])
        x, y = spot * size
        if all(abs(x - bx) * 2 >= width + w or abs(y - by) * 2 >= 13 + h for bx, by, w, h in taken):
            taken.append((x, y, width, 13))
            return spot
    return None

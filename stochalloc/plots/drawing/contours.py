"""Contour lines of values on a grid."""

from typing import Any

import numpy as np
from contourpy import contour_generator

from .layout import lines
from .marks import Mark, mark


def contour_lines(x: np.ndarray, y: np.ndarray, values: np.ndarray, name: str) -> Mark:
    """`values[row, column]` lies at (x[column], y[row]). Lines crowd near the least value, where a search ends."""
    routes: list[Any] = []
    heights = []
    if np.ptp(x) and np.ptp(y) and np.ptp(values):
        generator = contour_generator(x, y, values)
        for height in values.min() + np.ptp(values) * np.linspace(0.07, 0.95, 11) ** 2:
            found = generator.lines(height)
            routes += found
            heights += [height] * len(found)
    return mark(
        "multi_line", **lines(routes), line_color="faint", line_width=1.2, hover={name: np.array(heights, float)}
    )

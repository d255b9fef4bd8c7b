"""Named bars that lie on their side, the first at the top; and the upright bars of a histogram."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..drawing.marks import Axis, Mark, Size, mark

_ROW = 16  # pixels
_AXIS_AND_LEGEND = 60


def rows_that_fit(size: Size) -> int:
    return max((size[1] - _AXIS_AND_LEGEND) // _ROW, 3)


def row_axis(names: Sequence[str], label: str = " ") -> Axis:
    """The label is a space, since an axis with none at all is hidden."""
    ticks = {-float(row): name for row, name in enumerate(names)}
    return Axis(label, (0.4 - max(len(names), 1), 0.6), ticks, firm=True)


def bars(rows: Any, left: Any, right: Any, color: Any, hover: Mapping[str, Any], **style: Any) -> Mark:
    """`rows` count from the top."""
    y = -np.asarray(rows, float)
    edges = {"left": left + 0 * y, "right": right + 0 * y, "bottom": y - 0.34, "top": y + 0.34}
    return mark("quad", **edges, fill_color=color, hover=hover, **({"line_color": None} | style))


def histogram(edges: np.ndarray, heights: np.ndarray, **style: Any) -> Mark:
    """A grey bar between each edge and the next."""
    box = {"left": edges[:-1], "right": edges[1:], "bottom": 0 * heights, "top": heights}
    return mark("quad", **box, fill_color="faint", line_color="paper", **style)

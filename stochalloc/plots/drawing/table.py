"""The numbers in a picture, as a table."""

import pandas as pd

from .marks import Drawing, Mark

_PLACES = (  # for each axis, the columns of a mark that lie along it, and what their headings add to its label
    {"x": "", "left": ", from", "right": ", to", "x0": ", from", "x1": ", to"},
    {"y": "", "bottom": ", from", "top": ", to", "y0": ", from", "y1": ", to"},
)


def columns_of(mark: Mark, picture: Drawing) -> dict[str, str]:
    """By heading, the columns of a mark that mean something: its places on numbered axes, and its hover.

    A mark with neither hover nor a legend is decoration, and has none.
    """
    if not (mark.hover or mark.legend):
        return {}
    columns: dict[str, str] = {}
    for axis, places in zip((picture.x, picture.y), _PLACES):
        if axis.label and axis.ticks is None:
            columns |= {axis.quantity + suffix: name for name, suffix in places.items() if name in mark.data}
    placed = set(columns.values())
    return columns | {heading: name for heading, name in mark.tips.items() if name not in placed}


def table(picture: Drawing) -> pd.DataFrame:
    parts = []
    for name, mark in picture.marks.items():
        columns = {heading: mark.data[column] for heading, column in columns_of(mark, picture).items()}
        columns |= mark.listed
        if columns and len(mark):
            parts.append(pd.DataFrame({"Series": mark.legend or name, **columns}))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=["Series"])

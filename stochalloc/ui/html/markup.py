"""Small pieces of HTML. Every function escapes what it is given, unless that is already `Html`."""

from collections.abc import Collection, Iterable, Sequence
from html import escape

import pandas as pd

from ...model.display import cell

MOST_ROWS = 300


class Html(str):
    """Text that is already HTML."""


def safe(value: object) -> str:
    return value if isinstance(value, Html) else escape(cell(value))


def joined(parts: Iterable[object]) -> Html:
    return Html("".join(map(safe, parts)))


def tag(name: str, /, *children: object, **attributes: object) -> Html:
    """An element. `name` may carry classes, as in "p.note"; `data_key="a"` is data-key="a"; False leaves one out."""
    element, *classes = name.split(".")
    written = f' class="{" ".join(classes)}"' if classes else ""
    for attribute, value in attributes.items():
        if value is True:
            written += f" {attribute.replace('_', '-')}"
        elif value is not False and value is not None:
            written += f' {attribute.replace("_", "-")}="{escape(str(value))}"'
    if element == "input":
        return Html(f"<input{written}>")
    return Html(f"<{element}{written}>{joined(children)}</{element}>")


def region(name: str, element: str = "div") -> Html:
    """The place of a region of the screen."""
    return tag(element, data_region=name)


def notes(lines: Iterable[str]) -> Html:
    return joined(tag("p.note", line) for line in lines if line)


def problem(lead: str, message: str, *actions: Html) -> Html:
    return tag("div.problem", tag("b", lead), " ", message, " ", *actions, role="alert")


def frame(data: pd.DataFrame, marked: Collection[tuple[int, int]] = (), title: str = "", index: str = "") -> Html:
    """A DataFrame as a table, with its index as the first column if that is given a name."""
    header = [name if str(name).startswith("x[") else str(name).replace("_", " ") for name in data.columns]
    rows = [["" if pd.isna(value) else value for value in row] for row in data.astype(object).values]
    if index:
        header = [index, *map(cell, data.columns)]
        rows = [[name, *row] for name, row in zip(data.index, rows)]
    return table(header, rows, marked, title)


def table(
    header: Sequence[object],
    rows: Sequence[Sequence[object]],
    marked: Collection[tuple[int, int]] = (),
    title: str = "",
    words: Collection[int] = (),
    total: int = 0,
) -> Html:
    """`marked` holds the (row, column) of cells to stand out. The columns in `words` hold text, which may wrap.

    `total` counts the rows, if only the first are given.
    """
    marked = set(marked)
    lines = [tag("caption", title)] if title else []
    lines.append(tag("tr", *(tag("th.words" if c in words else "th", name) for c, name in enumerate(header))))
    shown = rows[:MOST_ROWS]
    for r, row in enumerate(shown):
        cells = [_table_cell(value, (r, c) in marked, c in words) for c, value in enumerate(row)]
        lines.append(tag("tr", *cells))
    if more := max(total, len(rows)) - len(shown):
        lines.append(tag("tr", tag("td", f"… and {more:,} more", colspan=len(header))))
    return tag("table", *lines)


def _table_cell(value: object, is_marked: bool, is_words: bool) -> Html:
    name = "td"
    if is_marked:
        name += ".marked"
    if is_words:
        name += ".words"
    return tag(name, value)

"""Small pieces of HTML. Every function takes plain text and escapes it."""

from collections.abc import Collection, Iterable, Sequence
from html import escape

import pandas as pd

from ..model.display import cell

_MOST_ROWS = 300


class Html(str):
    """Text that is already HTML."""


def safe(value: object) -> str:
    return value if isinstance(value, Html) else escape(cell(value))


def heading(title: str, caption: str) -> str:
    return f'<h3>{escape(title)}</h3><p class="caption">{escape(caption)}</p>'


def notes(lines: Iterable[str]) -> str:
    return "".join(f'<p class="note">{escape(line)}</p>' for line in lines if line)


def problem(lead: str, message: str) -> str:
    return f'<div class="problem" role="alert"><b>{escape(lead)}</b> {escape(message)}</div>'


def link(text: str, key: object) -> Html:
    """A button that reports `key` to its Text component."""
    return Html(f'<button data-key="{escape(str(key))}">{escape(text)}</button>')


def frame(data: pd.DataFrame, marked: Collection[tuple[int, int]] = (), title: str = "", index: str = "") -> str:
    """A DataFrame as a table, with its index as the first column if that is given a name."""
    header = [str(name).replace("_", " ") if not str(name).startswith("x[") else name for name in data.columns]
    rows = [["" if pd.isna(value) else value for value in row] for row in data.astype(object).values]
    if index:
        header, rows = [index, *map(cell, data.columns)], [[name, *row] for name, row in zip(data.index, rows)]
    return table(header, rows, marked, title)


def table(
    header: Sequence[object],
    rows: Sequence[Sequence[object]],
    marked: Collection[tuple[int, int]] = (),
    title: str = "",
    words: bool = False,
) -> str:
    """`marked` holds the (row, column) of cells to stand out. `words` aligns the columns left."""
    lines = ["<tr>" + "".join(f"<th>{safe(name)}</th>" for name in header) + "</tr>"]
    for r, row in enumerate(rows[:_MOST_ROWS]):
        cells = (f"<td{' class=marked' * ((r, c) in marked)}>{safe(value)}</td>" for c, value in enumerate(row))
        lines.append(f"<tr>{''.join(cells)}</tr>")
    if len(rows) > _MOST_ROWS:
        lines.append(f'<tr><td colspan="{len(header)}">… and {len(rows) - _MOST_ROWS:,} more</td></tr>')
    caption = f"<caption>{escape(title)}</caption>" * bool(title)
    return f"<table{' class=words' * words}>{caption}{''.join(lines)}</table>"

"""An exercise as pages to print."""

import re
from collections.abc import Callable, Iterable
from html import escape

import pandas as pd

from ..plots.drawing.style import FONT
from ..plots.printing.inline import inline_svg
from .parts import Cell, Problem, Question

_STYLE = f"""
body {{ font: 11pt/1.4 {FONT}; color: black; background: white; max-width: 46em; margin: 1.5em auto; padding: 0 1em; }}
h1 {{ font-size: 16pt; margin: 0; }} section, figure {{ break-inside: avoid; margin: 1em 0; }} p {{ margin: .4em 0; }}
table {{ border-collapse: collapse; margin: .4em 0; }} th {{ text-align: left; font-weight: 600; }}
th, td {{ border: 1px solid #999; padding: .15em .6em; }} table.answers td {{ min-width: 5em; }}
table.answers td:only-of-type {{ min-width: 11em; }} @page {{ margin: 16mm; }}
ol {{ margin: .3em 0; }} svg {{ width: 100%; height: auto; }}
"""
_DECIMALS = {1: "one decimal", 2: "two decimals", 3: "three decimals"}


def page(title: str, whose: str, body: str) -> bytes:
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{escape(title)}</title>'
    head += f'<link rel="icon" href="data:,"><style>{_STYLE}</style>'
    top = f"<h1>{escape(title)}</h1><p>For {escape(whose)}</p>"
    return f'<!DOCTYPE html><html lang="en"><head>{head}</head><body>{top}{body}</body></html>'.encode(errors="replace")


def question(problem: Problem, table: pd.DataFrame) -> str:
    parts = [_asked(number, own) + grid(own, lambda _: "") for number, own in enumerate(problem.questions, 1)]
    return given(problem, table) + "".join(f"<section>{part}</section>" for part in parts)


def solution(problem: Problem, table: pd.DataFrame) -> str:
    parts = []
    for number, own in enumerate(problem.questions, 1):
        working = own.working or dict.fromkeys(cell.step for cell in own.cells)
        steps = "".join(f"<li>{escape(step)}</li>" for step in working)
        parts.append(
            f"<section>{_asked(number, own)}<ol>{steps}</ol>{grid(own, lambda cell: escape(cell.answer))}</section>"
        )
    picture = problem.draw().fitted((640, 300))
    figure = f"<figure>{inline_svg(picture, (640, 300))}<figcaption>{escape(picture.caption)}</figcaption></figure>"
    return f"{given(problem, table)}{''.join(parts)}<p><b>The point.</b> {escape(problem.point)}</p>{figure}"


def given(problem: Problem, table: pd.DataFrame) -> str:
    """What is said of an activity in the row of its first level is said again for its others."""
    first: dict[str, list[object]] = {}
    rows = [_row("th", map(escape, table.columns))]
    for cells in table.values.tolist():
        usual = first.setdefault(cells[0], cells)
        rows.append(_row("td", (_shown(other if own == "" else own) for own, other in zip(cells, usual))))
    return f"<p>{escape(problem.story)}</p><table>{''.join(rows)}</table>"


def wording(asked: Question) -> str:
    """With the precision that is wanted."""
    decimals = {cell.decimals for cell in asked.cells} - {0}
    return asked.text + (f" Work to {_DECIMALS[max(decimals)]} where it is not a whole number." if decimals else "")


def grid(asked: Question, content: Callable[[Cell], str]) -> str:
    """A table with a box for each cell. `content` gives its HTML."""
    rows: dict[str, list[Cell]] = {}
    for cell in asked.cells:
        rows.setdefault(cell.row, []).append(cell)
    columns = [cell.column for cell in next(iter(rows.values()))]
    head = _row("th", ["", *map(escape, columns)]) if any(columns) else ""
    body = [
        f"<tr><th>{escape(name)}</th>{''.join(f'<td>{content(cell)}</td>' for cell in own)}</tr>"
        for name, own in rows.items()
    ]
    return f'<table class="answers">{head}{"".join(body)}</table>'


def _asked(number: int, asked: Question) -> str:
    return f"<p><b>{number}.</b> {escape(wording(asked))}</p>"


def _row(kind: str, cells: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<{kind}>{cell}</{kind}>' for cell in cells)}</tr>"


def _shown(value: object) -> str:
    """A discrete law or a need is spelt out for a student who has not met its written form."""
    text = re.sub(r"^workers\[(\d)\]$", r"\1 workers", "1 worker" if value == "workers" else str(value))
    if text.startswith("discrete("):
        text = ", or ".join(outcome.replace(": ", " with chance ") for outcome in text[9:-1].split(", "))
    return escape(text)

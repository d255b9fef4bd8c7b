"""A table as LaTeX, in which every cell is text and never a command. It needs the package booktabs."""

import math
import re
from numbers import Real
from typing import Any

import pandas as pd

_ESCAPES = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}"},
    **{"→": r"$\rightarrow$", "±": r"$\pm$", "−": "$-$", "∅": r"$\emptyset$", "…": r"\dots{}", "≤": r"$\leq$"},
}
_DIGITS = 6


def to_latex(table: pd.DataFrame) -> bytes:
    """Columns of numbers stand to the right, and have six significant digits."""
    columns = [table.iloc[:, k].dropna().tolist() for k in range(table.shape[1])]
    sides = "".join("r" if all(_is_number(cell) or cell == "" for cell in cells) else "l" for cells in columns)
    body = [_row(row) for row in table.astype(object).itertuples(index=False)]
    lines = [rf"\begin{{tabular}}{{{sides}}}", r"\toprule", _row(table.columns), r"\midrule", *body, r"\bottomrule"]
    return "\n".join([r"% Needs \usepackage{booktabs}", *lines, r"\end{tabular}", ""]).encode(errors="replace")


def _row(cells: Any) -> str:
    return " & ".join(map(_cell, cells)) + r" \\"


def _cell(value: Any) -> str:
    if isinstance(value, tuple | list):
        return ", ".join(map(_cell, value))
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    if _is_number(value):
        return _number(value)
    text = "".join(_ESCAPES.get(letter, letter) if letter.isprintable() else " " for letter in str(value))
    return re.sub(r"-(?=-)", "-{}", text)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _number(value: Any) -> str:
    if math.isinf(value):
        return r"$\infty$" if value > 0 else r"$-\infty$"
    text = f"{value:.0f}" if 10**_DIGITS <= abs(value) < 1e15 else f"{value + 0:.{_DIGITS}g}"
    digits, _, power = text.partition("e")
    if power:
        return rf"${digits} \times 10^{{{int(power)}}}$"
    return f"${text}$" if value < 0 else text

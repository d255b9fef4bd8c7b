"""What an exercise is made of: questions, each with some cells to fill in."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ..model.project import Project
from ..plots.drawing.picture import Picture


class Cell(NamedTuple):
    """`step` is the working that leads to its `value`. A number is asked for to so many `decimals`."""

    row: str
    column: str
    value: float | str
    step: str
    decimals: int = 0

    @property
    def label(self) -> str:
        column = re.sub(r"^[A-Z](?=[a-z])", lambda letter: letter[0].lower(), self.column)
        return f"{self.row}, {column}" if column else self.row

    @property
    def answer(self) -> str:
        return self.value if isinstance(self.value, str) else f"{self.value + 1e-9:z.{self.decimals}f}"

    def accepts(self, typed: str) -> bool:
        """A list of activities may be written in any way. The last decimal may be one out, through rounding."""
        if isinstance(self.value, str):
            return sorted(re.findall(r"[^\W_]", typed.upper())) == sorted(re.findall(r"[^\W_]", self.value.upper()))
        margin = 10.0**-self.decimals if self.decimals else 0
        return any(abs(number - self.value) <= margin + 1e-7 for number in readings(typed))


class Question(NamedTuple):
    """`working` has the steps in their order, where the order of the cells would give it away."""

    text: str
    cells: Sequence[Cell]
    working: Sequence[str] = ()


class Problem(NamedTuple):
    """`point` is what the solution ends with, and `draw` gives its picture."""

    project: Project
    story: str
    questions: Sequence[Question]
    point: str
    draw: Callable[[], Picture]


def readings(typed: str) -> list[float]:
    """What a typed number may mean. It may be a fraction or a percentage, with either decimal mark, or be in days."""
    text = "".join(typed.lower().split()).replace("−", "-")
    text = re.sub(r"days?$", "", text)
    found = re.fullmatch(r"([-+]?(?:\d[\d.,]{0,30}|[.,]\d{1,30}))(?:/([1-9]\d{0,15})|(%))?", text, re.ASCII)
    if not found:
        return []
    spellings = [found[1].replace(",", "."), *([found[1].replace(",", "")] if re.search(r",\d{3}\b", found[1]) else [])]
    divisor = 100 if found[3] else int(found[2] or 1)
    return [float(own) / divisor for own in spellings if own.count(".") <= 1]


def short(value: float) -> str:
    """A number within a line of working."""
    return f"{round(value, 4) + 0.0:g}"


def summed(terms: Iterable[float]) -> str:
    """Such as "2 + 3 = 5"."""
    values = list(terms)
    return " + ".join(map(short, values)) + f" = {short(sum(values))}" * (len(values) > 1)

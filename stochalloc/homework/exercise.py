"""An exercise, drawn from a topic and a seed."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from ..files import disk
from ..files.project_table import plain_table
from ..files.spreadsheets import to_csv
from ..model.caching import cached_property
from ..model.errors import MethodError, ProjectError, brief, located, suggestion
from ..model.project import Project
from ..model.values import choice, label
from . import choices, classic, continuous, running, sheets
from .dice import Dice
from .parts import Cell, Problem
from .topics import TOPICS

_MAKERS: dict[str, Callable[[Dice], Problem | None]] = {
    "cpm": classic.cpm,
    "pert": classic.pert,
    "crashing": classic.crashing,
    "markov": continuous.markov_chain,
    "fibonacci": continuous.fibonacci,
    "levels": choices.levels,
    "alternative": choices.alternative,
    "levelling": running.levelling,
    "earned-value": running.earned_value,
}
_LONGEST_SEED = 200


class Exercise:
    """A question, its worked solution and its key. `stochalloc.exercise` makes one, and a notebook shows its question.

    Attributes
    ----------
    topic, seed : str
    project : Project
    table : DataFrame
        The activities, as the question prints them.
    key : DataFrame
        For each cell to fill in: its `question`, its `label`, the `answer`, and the `step` that leads to it.

    Examples
    --------
    >>> import stochalloc as sa
    >>> len(sa.exercise("cpm", "s1234").table)
    7
    """

    def __init__(self, topic: str, seed: str, problem: Problem) -> None:
        self.topic = topic
        self.seed = seed
        self.problem = problem
        self.title = TOPICS[topic]
        self.project: Project = problem.project.replace(name=self.title)

    @cached_property
    def table(self) -> pd.DataFrame:
        return plain_table(self.project)

    @property
    def key(self) -> pd.DataFrame:
        numbered = enumerate(self.problem.questions, 1)
        rows = [(number, cell.label, cell.answer, cell.step) for number, own in numbered for cell in own.cells]
        return pd.DataFrame(rows, columns=["question", "label", "answer", "step"])

    @property
    def cells(self) -> dict[str, Cell]:
        """For the package's own use: by label."""
        return {cell.label: cell for question in self.problem.questions for cell in question.cells}

    def check(self, answers: Mapping[str, object]) -> dict[str, bool]:
        """Whether each answer is right. The last decimal that is asked for may be one out.

        Parameters
        ----------
        answers : mapping
            From labels of the `key` to numbers, or to text as a student would write it.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.exercise("cpm", "s1234").check({"A, early start": 0, "B, early start": "1"})
        {'A, early start': True, 'B, early start': False}
        """
        cells = self.cells
        for name in answers.keys() - cells.keys():
            raise ProjectError(f"This exercise has no cell {brief(name)}.{suggestion(name, cells)}")
        return {name: cells[name].accepts(str(answer)) for name, answer in answers.items()}

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write question.html, table.csv, solution.html and key.csv. The two pages print, and open offline.

        Parameters
        ----------
        folder : path
            It is made if need be. If it has other files of those names, nothing is written.

        Examples
        --------
        >>> import tempfile, stochalloc as sa
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     sa.exercise("cpm", "s1234").save(folder)
        """
        files = {
            "question.html": self.question_page(self.seed),
            "table.csv": to_csv(self.table),
            "solution.html": self.solution_page(self.seed),
            "key.csv": to_csv(self.key),
        }
        disk.write_new(Path(folder), files)

    def question_page(self, whose: str) -> bytes:
        """For the package's own use."""
        return sheets.page(self.title, whose, sheets.question(self.problem, self.table))

    def solution_page(self, whose: str) -> bytes:
        """For the package's own use."""
        return sheets.page(f"{self.title}: the solution", whose, sheets.solution(self.problem, self.table))

    def __repr__(self) -> str:
        return f"<Exercise: {self.title}, with the seed {self.seed!r}>"

    def _repr_html_(self) -> str:
        return f"<h3>{self.title}</h3>{sheets.question(self.problem, self.table)}"


def exercise(topic: str, seed: str | int) -> Exercise:
    """An exercise that is small enough to do by hand, and has a point. A seed always gives the same one.

    Parameters
    ----------
    topic : str
        "cpm", "pert", "crashing", "markov", "fibonacci", "levels", "alternative", "levelling" or "earned-value".
    seed : str or int
        Such as a student's number.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.exercise("crashing", 20271234).key.columns.tolist()
    ['question', 'label', 'answer', 'step']
    """
    with located(place="The topic"):
        topic = topic_called(topic)
    with located(place="The seed"):
        seed = label(seed).strip()
        if len(seed) > _LONGEST_SEED:
            raise ProjectError(f"it may have at most {_LONGEST_SEED} characters.")
    dice = Dice(f"{topic} {seed}")
    problem = None
    while problem is None:
        problem = _MAKERS[topic](dice)
    return Exercise(topic, seed, problem)


def topic_called(name: object) -> str:
    """Its longer names will do too, such as "Markov chain" or "earned_value"."""
    words = str(name).strip().lower().replace("_", "-").replace(" ", "-").replace("leveling", "levelling")
    return choice(next((topic for topic in TOPICS if words.startswith(f"{topic}-")), words), TOPICS, MethodError)

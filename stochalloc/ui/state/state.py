"""The one state of a page. Events make a new one, and the page is drawn from it."""

import datetime
import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ...examples import EXAMPLES, example
from ...files.tables.table import Table
from ...model.activity import is_one_number
from ...model.assumptions import PLANNED, notes_on_costs, setting_of
from ...model.errors import StochallocError
from ...model.objectives import Objective, objective_called, objectives_for
from ...model.project import Project
from ...model.settings import SETTINGS, bears_on
from ...model.values import FrozenDict
from ..html.markup import Html
from .baseline import Baseline
from .settings import GOALS


class Place(NamedTuple):
    """A cell of an editor: the position of its activity or risk, its column, and its resource level if it has one."""

    item: int
    role: str
    level: float | None = None


class Wrong(NamedTuple):
    """What was typed in a cell, and why it has not been applied."""

    text: str
    reason: str


Pending = Mapping[Place, Wrong]


class Pin(NamedTuple):
    """A scenario that is kept for comparison."""

    baseline: Baseline
    settings: Mapping[str, Any]


@dataclass(frozen=True)
class Document:
    """A project as one visitor has it. Its `key` is the name of an example, or the id of a project of their own."""

    key: str
    baseline: Baseline
    settings: Mapping[str, Any] = field(default_factory=dict)  # those given at the side, which go over the project's
    pending: Mapping[str, Pending] = field(default_factory=dict)  # by the name of the table
    views: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # what was chosen in each, by its title
    pins: tuple[Pin, ...] = ()
    opens_as_entered: bool = False
    has_asked: bool = True  # for a better plan than the project as entered

    @classmethod
    def of_example(cls, name: str) -> "Document":
        return cls(name, Baseline(example(name)))

    @classmethod
    def of(cls, project: Project, as_entered: bool = False) -> "Document":
        for name in EXAMPLES:
            if project.name == example(name).name and project == example(name) and not as_entered:
                return cls.of_example(name)
        return cls(new_key(), Baseline(project), opens_as_entered=as_entered, has_asked=not as_entered)

    @property
    def project(self) -> Project:
        """As it was opened or last edited, before the settings at the side."""
        return self.baseline.project

    @property
    def name(self) -> str:
        return self.project.name

    @property
    def is_own(self) -> bool:
        return self.key not in EXAMPLES

    @property
    def values(self) -> dict[str, Any]:
        """Where each slider stands."""
        return self.baseline.standing(self.settings)

    @property
    def assumed(self) -> frozenset[str]:
        return self.baseline.assumed - self.settings.keys()

    @property
    def objective(self) -> Objective:
        return objective_called(self.values["objective"])

    @property
    def is_priced(self) -> bool:
        return self.project.model.has_costs or self.values["budget"] is not None or not self.objective.is_chance

    @property
    def effective_settings(self) -> set[str]:
        """Those that make a difference to the best plan. Bare resource levels are not offered any about money."""
        names = {name for name in self.values if name not in SETTINGS or bears_on(self.objective, name)}
        if "goals" not in self.objective.uses:
            names -= set(GOALS)
        if not self.is_priced:
            names -= {"objective", "budget"}
        if not self.project.model.has_needs:
            names.discard("capacities")
        if self.project.model.status is None and self.values["status_date"] is None:
            names.discard("status_date")
        if not self.values["capacities"]:
            names.discard("levelling")
        if len(self.objectives) < 2:
            names.discard("objective")
        if not any(is_one_number(activity) and not activity.uncertainty for activity in self.project.activities):
            names.discard("uncertainty")
        return names

    @property
    def objectives(self) -> dict[str, Any]:
        """The menu of them, from each title to its value."""
        values = [*objectives_for(type(self.project.model)), self.project.objective, self.values["objective"]]
        return {objective_called(value).title: value for value in values}

    @property
    def lacks_due_date(self) -> bool:
        """Whether its due date is one that was made up for it. A schedule's own planned finish is not."""
        return "due_date" in self.assumed and self.project.rules["due_date"] != PLANNED

    @property
    def due_day(self) -> datetime.date | None:
        """The due date as it was given, or else the day on which it falls."""
        due = self.settings.get("due_date", self.project.due_day)
        if isinstance(due, datetime.date):
            return due
        calendar = self.project.calendar
        return calendar.finish_date(self.values["due_date"]) if calendar else None

    def notes(self, is_optimised: bool) -> list[str]:
        """The project's, less those on a setting that has been given since, or is not in use yet."""
        moot = {name for name in SETTINGS if not (is_optimised and bears_on(self.objective, name))}
        moot = (moot - {"due_date", "uncertainty"}) | self.settings.keys()
        if self.values["levelling"] != "none":
            moot.add("levelling")
        else:
            moot.discard("levelling")
        if self.lacks_due_date and not is_optimised:
            moot.add("due_date")
        costs = notes_on_costs(self.project.model) if is_optimised and self.is_own else []
        notes = self.project.notes
        if self.project.model.status or "status_date" in self.settings:  # whose notes follow the settings at the side
            with suppress(StochallocError):
                shaping = {
                    name: self.settings[name] for name in ("status_date", "uncertainty") if name in self.settings
                }
                notes = self.baseline.as_entered(shaping).notes
        return [*(note for note in notes if setting_of(note) not in moot), *costs]

    def given(self, **settings: Any) -> "Document":
        """With these settings given. One that the project itself has, and was given there, need not be kept twice."""
        frozen = {name: FrozenDict(value) for name, value in settings.items() if isinstance(value, Mapping)}
        merged = {**self.settings, **settings, **frozen}
        return replace(self, settings={n: value for n, value in merged.items() if not self.baseline.has(n, value)})


class Stored(NamedTuple):
    """A project of the visitor's own that only their browser has, so far."""

    name: str


@dataclass(frozen=True)
class Import:
    """The last file that was brought in, and how it is to be read. `table` has its cells, if it is a table."""

    pasted: str = ""
    name: str = ""
    content: str | bytes = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    roles: Mapping[int, str] = field(default_factory=dict)
    table: Table | None = None
    problem: str = ""
    question: str = ""  # the option that would settle the problem
    choices: tuple[str, ...] = ()  # and its values
    is_previewed: bool = False


class Step(NamedTuple):
    """Where a lesson stands. `guess` is the number of the choice that was made."""

    lesson: str
    number: int = 1
    guess: int | None = None


@dataclass(frozen=True)
class State:
    documents: Mapping[str, Document | Stored]  # the visitor's own, and the open one
    key: str
    tab: str = "Overview"
    own_views: Mapping[str, Any] = field(default_factory=dict)  # that a notebook has added, by title
    listed_views: tuple[str, ...] = ()  # the titles on the menus, if not all
    last_tabs: Mapping[str, str] = field(default_factory=dict)  # by group
    importing: Import = Import()
    step: Step | None = None
    lessons: Mapping[str, bytes] = field(default_factory=dict)  # the files that were uploaded, by name
    is_explaining: bool = False
    term: str = ""  # of the glossary
    notice: Html = field(default_factory=Html)  # on the last event

    @classmethod
    def of(cls, document: Document) -> "State":
        return cls({document.key: document}, document.key)

    @property
    def document(self) -> Document:
        document = self.documents[self.key]
        assert isinstance(document, Document)
        return document

    def showing(self, document: Document) -> "State":
        """With this document as the open one. The visitor's own others stay, and an example is not kept."""
        own = {key: other for key, other in self.documents.items() if key not in EXAMPLES}
        return replace(self, documents=own | {document.key: document}, key=document.key)

    def changed(self, **fields: Any) -> "State":
        """With some fields of the open document changed."""
        return self.showing(replace(self.document, **fields))

    def given(self, **settings: Any) -> "State":
        return self.showing(self.document.given(**settings))

    def edited(self, project: Project, **fields: Any) -> "State":
        """With the project itself changed. An edit of an example makes a copy."""
        document = self.document
        baseline = document.baseline if project is document.project else Baseline(project)
        return self.changed(key=document.key if document.is_own else new_key(), baseline=baseline, **fields)

    def saying(self, notice: Html) -> "State":
        return replace(self, notice=notice)


def new_key() -> str:
    return secrets.token_hex(4)

"""Lessons are TOML files, so that a lecturer can write one. docs/dashboard.md has the format."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from ...examples import EXAMPLES, example
from ...files import disk
from ...model.caching import forgettable
from ...model.errors import FileError, brief, located, suggestion
from ...model.plain import check_keys
from ...model.values import choice, count, text
from ..html import forms
from ..html.glossary import GLOSSARY, TERM
from ..state import address
from ..state.baseline import Baseline
from ..state.settings import control_names, is_allowed
from ..tabs import Tab, views_for
from .figures import FIGURES

_BUNDLED = ("uncertainty", "fibonacci", "bicriteria", "levels", "alternative", "resources", "progress")


@dataclass(frozen=True)
class Setup:
    """Where a lesson puts the dashboard. What is left out stays as it is; `view` is as in the tab's own link."""

    example: str | None = None
    tab: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    view: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Step:
    """It begins `before`, asks, and once a choice is made goes to `after` and reveals. `answer` counts from 1.

    `hide` is true for all the results, or names the cards, that stay out of sight until the choice is made.
    """

    before: Setup
    say: str
    ask: str
    choices: tuple[str, ...]
    answer: int
    after: Setup
    reveal: str
    hide: bool | tuple[str, ...]

    def setting(self, is_answered: bool) -> tuple[str | None, Mapping[str, Any]]:
        """The example, and the settings that are given over it, before or after the choice."""
        if is_answered and self.after.example:
            return self.after.example, self.after.settings
        return self.before.example, {**self.before.settings, **(self.after.settings if is_answered else {})}


@dataclass(frozen=True)
class Lesson:
    title: str
    about: str
    steps: tuple[Step, ...]

    def step(self, number: int) -> Step:
        """They count from 1."""
        return self.steps[number - 1]


@cache
def bundled_lessons() -> dict[str, Lesson]:
    found = lessons_in(Path(__file__).parent / "lessons")
    return {name: found[name] for name in _BUNDLED}


def lessons_in(folder: str | os.PathLike[str]) -> dict[str, Lesson]:
    """Each by the stem of its file."""
    paths = sorted(Path(folder).glob("*.toml"))
    if not paths:
        raise FileError(f"There are no lessons, which end in .toml, in {folder}.")
    return {path.stem: parse_lesson(disk.read(path), path.name) for path in paths}


@forgettable
@lru_cache(maxsize=32)
def parse_lesson(content: bytes, name: str) -> Lesson:
    with located(place=name):
        try:
            document = tomllib.loads(content.decode("utf-8-sig"))
        except UnicodeDecodeError:
            raise FileError("a lesson must be saved as UTF-8 text.") from None
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise FileError(f"this is not TOML: {error}.") from None
        check_keys(document, ("title", "about", "step"))
        if not (isinstance(document.get("step"), list) and document["step"]):
            raise FileError("a lesson needs at least one [[step]].")
        steps = []
        for number, table in enumerate(document["step"], 1):
            with located(place=f"step {number}"):
                steps.append(_step(_table(table)))
        return Lesson(_words(document, "title"), _words({"about": ""} | document, "about"), tuple(steps))


def setup_from(table: Mapping[str, Any]) -> Setup:
    settings = dict(_table(table.get("settings", {})))
    check_keys(settings, control_names())
    for name, value in settings.items():
        settings[name] = value = tuple(value) if isinstance(value, list) else value
        if not is_allowed(name, value):
            raise FileError(f"{brief(value)} is not a value of {name}.")
    with located(place="example"):
        project = table.get("example") and choice(table["example"], EXAMPLES)
    return Setup(project, table.get("tab") and text(table["tab"]), settings, _table(table.get("view", {})))


def _step(table: dict[str, Any]) -> Step:
    state = ("example", "tab", "settings", "view")
    check_keys(table, (*state, "say", "ask", "choices", "answer", "then", "reveal", "hide"))
    check_keys(_table(table.get("then", {})), state)
    before = setup_from(table)
    after = setup_from(table.get("then", {}))
    if not (before.example and before.tab):
        raise FileError("a step names its example and its tab, so that a link can begin there.")
    view = _checked_view(before, before.example, before.tab)
    with located(place="then"):
        _checked_view(after, after.example or before.example, after.tab or before.tab)
    if not (isinstance(table.get("choices"), list) and len(table["choices"]) > 1):
        raise FileError("choices must be a list of two or more.")
    choices = tuple(map(text, table["choices"]))
    with located(place="answer"):
        answer = count(table.get("answer"), len(choices))
    say, ask, reveal = (_words(table, key) for key in ("say", "ask", "reveal"))
    return Step(before, say, ask, choices, answer, after, reveal, _hidden(table.get("hide", False), view))


def _checked_view(setup: Setup, name: str, title: str) -> type[Tab]:
    """Its view, once its settings and its view's controls are known to suit the example."""
    views = views_for(example(name))
    with located(place="tab"):
        view = views[choice(title, views)]
    _, complaints = address.settings_in(address.fields_of(address.query(setup.settings)), Baseline(example(name)))
    if complaints:
        raise FileError(f"settings: {complaints[0]}")
    with located(place="view"):
        check_keys(dict(setup.view), tuple(view.linked()))
        for key, value in setup.view.items():
            if getattr(view.param[key], "objects", True):  # an empty menu is filled from the project, and checked then
                forms.read(view, key, value)
    return view


def _hidden(value: Any, view: type[Tab]) -> bool | tuple[str, ...]:
    if isinstance(value, bool):
        return value
    if not isinstance(value, list):
        raise FileError(f"hide is true or false, without quotation marks, or a list of cards; not {brief(value)}.")
    names = {card.title: name for name, card in view.cards().items()}
    with located(place="hide"):
        return tuple(names[choice(title, names)] for title in value)


def _table(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise FileError(f"expected a table of names and values, not {brief(value)}.")
    return value


def _words(table: Mapping[str, Any], key: str) -> str:
    if key not in table:
        raise FileError(f"{key} is missing.")
    with located(place=key):
        for shown, term in TERM.findall(text(table[key])):
            if (term or shown) not in GLOSSARY:
                raise FileError(f"the glossary has no {brief(term or shown)}.{suggestion(term or shown, GLOSSARY)}")
        for name in re.findall(r"\{([a-z]+_[a-z_]+)\}", table[key]):
            choice(name, FIGURES, FileError)
        return text(table[key])

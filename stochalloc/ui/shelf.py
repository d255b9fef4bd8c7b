"""The projects that a visitor can pick: the examples, and their own, which only their browser stores."""

import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..examples import EXAMPLES, example
from ..model.project import Project
from ..plots.drawing.names import short

_GROUPS = {
    "Least cost: the Fibonacci paper": ("three_activities", "search_stalls", "seventeen_states", "house"),
    "Textbook problems and a real schedule": ("pert", "crashing", "library_fit_out"),
    "Cost against time: the bicriteria paper": tuple(name for name in EXAMPLES if name.startswith("time_cost")),
    "Resource levels: the discrete paper": tuple(name for name in EXAMPLES if name.startswith("levels")),
    "Branching: the alternative networks paper": tuple(name for name in EXAMPLES if name.startswith("branching")),
}


@dataclass
class Kept:
    """A project of the visitor's own. `project` is None while only the browser has it.

    `query` holds the settings as they last stood, in the form of an address.
    """

    name: str
    project: Project | None = None
    query: str = ""
    notes: list[str] = field(default_factory=list)
    is_stored: bool = False


class Shelf:
    """`current` is the name of an example, or the id of a kept project."""

    def __init__(self) -> None:
        self.kept: dict[str, Kept] = {}
        self.current = ""

    @property
    def own(self) -> Kept | None:
        return self.kept.get(self.current)

    def add(self, project: Project) -> None:
        """Make a project the current one. Whatever was there stays on the shelf."""
        for name in EXAMPLES:
            if project.name == example(name).name and project == example(name):
                self.current = name
                return
        self.current = next((id for id, kept in self.kept.items() if kept.project is project), secrets.token_hex(4))
        self.kept.setdefault(self.current, Kept(project.name, project))

    def edit(self, project: Project) -> None:
        """An edit of an example makes a copy."""
        if self.own is None:
            self.current = secrets.token_hex(4)
        self.kept[self.current] = Kept(project.name, project)

    def learn(self, entries: Iterable[Mapping[str, Any]]) -> None:
        """Take in what the browser says that it stores."""
        for entry in entries:
            notes = [str(note) for note in entry["notes"]]
            self.kept.setdefault(str(entry["id"]), Kept(str(entry["name"]), None, str(entry["query"]), notes, True))

    def choices(self) -> dict[str, Any]:
        """For the picker: groups of labels and values."""
        yours: dict[str, str] = {}
        taken = {example(name).name for name in EXAMPLES}
        for id, kept in self.kept.items():
            label = name = short(kept.name, 40)
            copies = 1
            while label in yours or label in taken:
                copies += 1
                label = f"{name} ({copies})"
            yours[label] = id
        groups = {group: {example(name).name: name for name in names} for group, names in _GROUPS.items()}
        return ({"Your projects": yours} if yours else {}) | groups

"""A project of the visitor's own as the browser stores it: the text of its file, and an entry with all the rest."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from ...files import project_file
from ...model.assumptions import PLANNED, TRADE_OFF, USUAL, Note, setting_of
from ...model.caching import forgettable
from ...model.project import Project
from ...model.settings import UNITS
from ..events.projects import is_undecided
from ..state import address
from ..state.baseline import Baseline
from ..state.state import Document, Place, Wrong
from .links import settings_of


@forgettable
@lru_cache(maxsize=8)
def text_of(baseline: Baseline) -> str:
    return project_file.write(baseline.project)


def entry_of(document: Document) -> dict[str, Any]:
    notes = document.project.notes
    return {
        "name": document.name,
        "query": in_order(address.query(settings_of(document))),
        "notes": list(notes),
        "about": [setting_of(note) for note in notes],
        "pending": {
            name: [[*place, *wrong] for place, wrong in cells.items()] for name, cells in document.pending.items()
        },
        "entered": document.opens_as_entered,
    }


def in_order(query: str) -> str:
    """So that the same settings are the same text, whichever release wrote them."""
    return "&".join(sorted(query.split("&")))


def document_from(key: str, entry: Mapping[str, Any], text: str) -> Document:
    project = project_file.parse(text)
    if "about" in entry:
        notes = [Note.on(name, note) if name else note for note, name in zip(entry["notes"], entry["about"])]
        project = project.replace(notes=notes)
    else:
        project = _migrated(project, entry["notes"])
    baseline = Baseline(project)
    fields = address.fields_of(entry["query"])
    pending = {
        name: {Place(*cell[:3]): Wrong(*cell[3:]) for cell in cells} for name, cells in entry.get("pending", {}).items()
    }
    return Document(
        key,
        baseline,
        settings=address.settings_in(fields, baseline)[0],
        pending=pending,
        opens_as_entered=entry.get("entered", is_undecided(project)),
        has_asked=fields.get("plan") != "entered",
    )


def _migrated(project: Project, notes: list[str]) -> Project:
    """Release 0.2 stored what it had assumed, and the unit of time, only in the words of its notes."""
    rules = {}
    kept = []
    for note in notes:
        if found := re.match("No (due date|lateness cost|uncertainty) was given", note):
            name = found[1].replace(" ", "_")
            rules[name] = USUAL if name == "uncertainty" else PLANNED if "planned" in note else TRADE_OFF
        else:
            kept.append(note)
    unit = re.search(rf"Times are in ({'|'.join(UNITS)})", " ".join(kept))
    project = project.replace(notes=kept, time_unit=unit and unit[1])
    planned = {"due_date": project.due_date} if rules.get("due_date") == PLANNED and project.stored_finish else {}
    return project.assuming(rules, **planned)

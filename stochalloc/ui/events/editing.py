"""Changing the project in its tables."""

from collections.abc import Callable
from dataclasses import replace

from ...files.loading import read_risks
from ...model.activity import is_one_number
from ...model.errors import ProjectError, StochallocError, brief
from ...model.law_syntax import factor_law
from ...model.project import Project
from ...model.risks import Risk
from ...model.values import choice, counted
from ..editing import edits
from ..editing.edits import TABLES, Draft
from ..editing.grid import table_of
from ..html.markup import Html, tag
from ..state.event import Event
from ..state.settings import LIMITS
from ..state.state import State
from ..tabs.register import Register
from .handlers import Tools, on


@on("edit.fill", slow=True)
def fill(state: State, event: Event, _: Tools) -> State:
    """The value is a `block` of text, the `row` at which it begins, and the `roles` of the columns from there on."""
    roles = [choice(role, TABLES[event.arg].headers) for role in event.value["roles"]]
    block = event.value["block"]
    headers = [TABLES[event.arg].headers[role].casefold() for role in roles]
    if (
        len(block) > 1
        and len(block[0]) > 1
        and [text.strip().casefold() for text in block[0]] == headers[: len(block[0])]
    ):
        block = block[1:]
    rows = {int(event.value["row"]) + k: dict(zip(roles, map(str, line))) for k, line in enumerate(block)}
    if any(text.strip() for line in block for text in line[len(roles) :]):
        widths = counted(max(map(len, block)), "column"), counted(len(roles), "column")
        raise ProjectError(f"The block has {widths[0]}, and there is room for {widths[1]} from the selected cell on.")
    return _edited(state, event.arg, lambda draft: edits.fill(draft, event.arg, rows))


@on("edit.add", slow=True)
def add(state: State, event: Event, _: Tools) -> State:
    end = len(table_of(state.document.baseline, event.arg).rows)
    return _edited(state, event.arg, lambda draft: edits.insert(draft, event.arg, end, follows=True))


@on("edit.insert", slow=True)
def insert(state: State, event: Event, _: Tools) -> State:
    return _edited(state, event.arg, lambda draft: edits.insert(draft, event.arg, event.value[0]))


@on("edit.level", slow=True)
def add_level(state: State, event: Event, _: Tools) -> State:
    return _edited(state, event.arg, lambda draft: edits.add_level(draft, event.value[0]))


@on("edit.delete", slow=True)
def delete(state: State, event: Event, _: Tools) -> State:
    return _edited(state, event.arg, lambda draft: edits.delete(draft, event.arg, _rows(event)))


@on("edit.up", slow=True)
@on("edit.down", slow=True)
def move(state: State, event: Event, _: Tools) -> State:
    by = -1 if event.name == "up" else 1
    return _edited(state, event.arg, lambda draft: edits.move(draft, event.arg, _rows(event), by))


@on("edit.register", slow=True)
def upload_register(state: State, event: Event, _: Tools) -> State:
    """Its risks join those that there are. One with the id of another takes its place, which is said."""
    name, content = event.value
    project = state.document.project
    read = read_risks(content, name, project.replace(time_unit=project.time_unit or "days", notes=()))
    new = {risk.id: risk for risk in read.risks}
    old = {risk.id: risk for risk in project.risks}
    notes = [f"Loaded {counted(len(new), 'risk')} from {name}."]
    if kept := old.keys() - new.keys():
        notes.append(f"The {counted(len(kept), 'other risk')} that you had {'is' if len(kept) == 1 else 'are'} kept.")
    if replaced := [brief(id) for id in new if old.get(id, new[id]) != new[id]]:
        notes.append(f"The file's version takes the place of yours for {', '.join(replaced)}; Undo brings that back.")
    notes += [note for note in read.notes if note not in project.notes]
    risks: list[Risk] = list((old | new).values())
    return _edited(state, "risks", lambda draft: Draft(draft.project.replace(risks=risks), draft.pending, tuple(notes)))


@on("edit.range", slow=True)
def set_range(state: State, _: Event, tools: Tools) -> State:
    view = tools.view(state)
    if not isinstance(view, Register):
        return state
    members = view.members()
    chosen = [a.id for a in view.project.activities if a.id in members and is_one_number(a)]
    if not chosen:
        raise ProjectError("A range acts on a duration that is one number, and this part has none.")
    law = factor_law(view.spread) if view.spread else None
    done = f"The range is set for {counted(len(chosen), 'activity', 'activities')}."
    if len(chosen) < len(members):
        done += " The others have laws of their own, which stay."

    def ranged(draft: Draft) -> Draft:
        return Draft(draft.project.with_uncertainty(law, chosen), draft.pending, (done,))

    return _edited(state, "risks", ranged)


def _rows(event: Event) -> range:
    first, last = event.value
    return range(int(first), int(last) + 1)


def _edited(state: State, table: str, edit: Callable[[Draft], Draft]) -> State:
    """A limit never stands in an edit's way. One that can no longer be met stays as given, and the page says so."""
    document = state.document
    limits = {name: getattr(document.project, name) for name in LIMITS}
    unlimited = document.project.replace(**dict.fromkeys(LIMITS))
    project, pending, notes = edits.settled(edit(Draft(unlimited, document.pending)))
    if project is unlimited and pending == document.pending:
        return state
    project, unmet = (document.project, {}) if project is unlimited else _within(project, limits)
    state = state.edited(project, pending=pending, settings=unmet | dict(document.settings))
    table_of(state.document.baseline, table).columns(unfolded=False)  # its rows are written now, off the event loop
    return replace(state, notice=tag("div.toast.panel", " ".join(notes), role="status") if notes else Html())


def _within(project: Project, limits: dict[str, float | None]) -> tuple[Project, dict[str, float | None]]:
    """The project under those limits that it can meet, and the others."""
    unmet = {}
    for name, limit in limits.items():
        try:
            project = project.replace(**{name: limit})
        except StochallocError:
            unmet[name] = limit
    return project, unmet

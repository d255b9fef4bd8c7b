"""Bringing a project in, by upload or paste."""

from dataclasses import replace
from pathlib import PurePosixPath

from ...files.loading import Options, from_grid, unpack
from ...files.schedules.reading import is_schedule
from ...files.tables.table import Table, split_header
from ...model.errors import Question, StochallocError, without_hint
from ...model.project import Project
from ...model.values import counted
from ..html import forms, markup
from ..html.markup import tag
from ..state.event import Event
from ..state.state import Import, State
from ..tabs import views_for
from ..tabs.import_form import Reading
from .handlers import Tools, on
from .navigation import go, show
from .projects import from_elsewhere, imported


@on("import.upload", slow=True)
def upload(state: State, event: Event, _: Tools) -> State:
    return _read(state, Import(state.importing.pasted, event.value.name, event.value.content))


@on("import.pasted", step=False)
def paste(state: State, event: Event, _: Tools) -> State:
    return replace(state, importing=replace(state.importing, pasted=str(event.value)))


@on("import.load", slow=True)
def load_pasted(state: State, _: Event, __: Tools) -> State:
    pasted = state.importing.pasted
    return _read(state, Import(pasted, "Pasted table", pasted))


@on("import.role")
def choose_role(state: State, event: Event, _: Tools) -> State:
    roles = {**state.importing.roles, int(event.arg): str(event.value)}
    return replace(state, importing=replace(state.importing, roles=roles))


@on("import.option")
def choose_option(state: State, event: Event, _: Tools) -> State:
    options = {**state.importing.options, event.arg: forms.read(Reading(), event.arg, event.value)}
    return replace(state, importing=replace(state.importing, options=options))


@on("import.answer", slow=True)
def answer(state: State, event: Event, _: Tools) -> State:
    importing = state.importing
    if not importing.question:
        return state
    return _read(state, replace(importing, options={**importing.options, importing.question: event.arg}))


@on("import.again", slow=True)
def read_again(state: State, _: Event, __: Tools) -> State:
    importing = state.importing
    columns: dict[str, list[int]] = {"predecessors": []} if importing.roles else {}
    for column, role in importing.roles.items():
        if role:
            columns.setdefault(role, []).append(column + 1)
    return _read(state, importing, columns)


@on("import.preview", step=False)
def preview(state: State, _: Event, __: Tools) -> State:
    return go(replace(state, importing=replace(state.importing, is_previewed=True)), "Project")


def _read(state: State, importing: Import, columns: dict[str, list[int]] | None = None) -> State:
    options = Options(columns=columns or None, **{name: value for name, value in importing.options.items() if value})
    table = None
    try:
        found = unpack(importing.content, importing.name, options)
        if not isinstance(found, Project):
            table = split_header(found)
            found = from_grid(found, PurePosixPath(importing.name).stem, options, table)
    except StochallocError as error:
        return replace(state, importing=_refused(_with_table(importing, table), error))
    if table is not None or is_schedule(importing.content, importing.name):
        found = from_elsewhere(found)
    importing = _with_table(importing, table)
    if table is None:
        importing = Import(importing.pasted, importing.name)  # there is nothing to read again, so it is let go
    return _opened(replace(state, importing=importing, step=None), found)


def _with_table(importing: Import, table: Table | None) -> Import:
    """With the roles as read or guessed. A column without a header may be the overflow of the one before it."""
    roles: dict[int, str] = {}
    if table:
        for column in range(table.width):
            has_spilled = not table.heading(column) and roles.get(column - 1) in ("predecessors", "")
            roles[column] = table.roles.get(column, "" if has_spilled else "ignore")
    return Import(importing.pasted, importing.name, importing.content, importing.options, roles, table)


def _refused(importing: Import, error: StochallocError) -> Import:
    importing = replace(importing, problem=without_hint(error), is_previewed=bool(importing.content))
    if not isinstance(error, Question):
        return importing
    if error.choices:
        return replace(importing, question=error.option, choices=tuple(error.choices))
    what = "each column's role" if error.option == "columns" else "the decimal mark"
    return replace(importing, problem=f"{importing.problem} Choose {what} below.")


def _opened(state: State, project: Project) -> State:
    """A project that is new to the product goes to its schedule, where it can be compared with its source."""
    document = imported(project)
    state = show(state, document)
    if not document.has_asked and "Schedule" in views_for(project):
        state = go(state, "Schedule")
    check = forms.link("Check how the columns were read", "import.preview") if state.importing.table else ""
    milestones = sum(activity.is_milestone for activity in project.activities)
    among = f", {milestones:,} of them milestones" if milestones > 1 else ""
    loaded = f"Loaded {counted(len(project.ids), 'activity', 'activities')} from {state.importing.name}{among}. "
    notes = " ".join(document.notes(document.has_asked))
    return state.saying(tag("div.panel", tag("b", loaded), check, markup.notes([notes])))

"""Opening what an address names, which for a project of the visitor's own means asking their browser for it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...model.errors import StochallocError
from ..events import Outcome, Tools
from ..events.handlers import on
from ..events.navigation import go, show
from ..html import markup
from ..state import address
from ..state.address import OWN
from ..state.event import Event
from ..state.state import Document, State, Stored
from ..tabs import views_for
from . import links, visit
from .entries import document_from

ARRIVE = "page.arrive"
FETCHED = "project.fetched"

_SOMEONE_ELSES = "This link is to a project in someone's own browser. Ask them for its file."
_NOT_KEPT = "This link is to a project that the browser had not kept. If you downloaded it, upload that file."


@on(ARRIVE, step=False, slow=True)
def arrive(state: State, event: Event, tools: Tools) -> State:
    """The value has the address's `fields`, the stored `projects`, the one `found` for it, and the last `visit`."""
    fields = event.value["fields"]
    parts = event.value.get("visit") or {}
    stored = {str(entry["id"]): Stored(str(entry["name"])) for entry in event.value["projects"]}
    state = visit.with_lessons(replace(state, documents={**stored, **state.documents}), parts)
    if fields.get("example") == OWN:
        found = event.value.get("found")
        is_served = state.document.is_own and not fields.keys() & {"project", "stored"}
        if not (is_served or found):
            return state.saying(markup.problem("", _NOT_KEPT if "stored" in fields else _SOMEONE_ELSES))
        if not is_served:
            try:
                state = show(state, _document(found))
            except StochallocError as error:
                return _cannot_open(state, error)
            fields = _less_settings(fields, state.document) if parts else fields
    return visit.restored(links.followed(state, fields, tools), parts)


@on(FETCHED, slow=True)
def fetched(state: State, event: Event, _: Tools) -> State:
    if not event.value:
        others = {key: document for key, document in state.documents.items() if key != event.arg}
        return replace(state, documents=others, notice=markup.problem("", "That project was forgotten in another tab."))
    try:
        return show(replace(state, step=None), _document(event.value))
    except StochallocError as error:
        return _cannot_open(state, error)


@on("page.back")
def go_back(state: State, event: Event, tools: Tools) -> State | Outcome:
    """To an earlier address, whose `project` is a document's key. Within one project, only the view changes."""
    fields = event.value
    key = fields.get("project", state.key) if fields.get("example") == OWN else fields.get("example")
    place = state.step and tuple(None if part is None else str(part) for part in state.step)
    same_step = place == (tuple(map(fields.get, ("lesson", "step", "guess"))) if "lesson" in fields else None)
    if fields.get("example") != OWN and not (key == state.key and same_step):
        return links.followed(state, fields, tools)
    document = state.documents.get(key)
    if not isinstance(document, Document):
        return Outcome(state, is_step=False, order=("fetch", key) if document else None)
    state = show(replace(state, step=state.step if same_step else None), document)
    title = fields.get("tab")
    return Outcome(go(state, title) if title in views_for(document.project) else state, is_step=False)


def _document(found: Mapping[str, Any]) -> Document:
    return document_from(str(found["entry"]["id"]), found["entry"], str(found["text"]))


def _less_settings(fields: Mapping[str, str], document: Document) -> dict[str, str]:
    """On a reload the stored settings count, since another tab may have changed them since this address was made."""
    place = {name: value for name, value in fields.items() if name not in (*document.values, "plan")}
    return place | address.fields_of(address.query(links.settings_of(document)))


def _cannot_open(state: State, error: StochallocError) -> State:
    return state.saying(markup.problem("It cannot be opened.", f"The stored project is damaged: {error}"))

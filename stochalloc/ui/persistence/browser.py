"""A served page's dealings with its browser: the address, the stored projects, and what the tab keeps."""

from collections.abc import Callable, Mapping
from typing import Any

from ..events import Tools
from ..html import markup
from ..html.markup import Html
from ..state import address
from ..state.event import Event
from ..state.state import State
from . import arrival, links, visit
from .storage import Storage

_COPIED = (
    "This project was changed in another tab, so your changes here are kept as a second project. "
    "After a reload, both are in the list."
)


class Browser:
    """`first_state` is what the server opens with, and `fields` are those of the address by which the visitor came."""

    def __init__(self, order: Callable[[str, Any], None], first_state: State, fields: Mapping[str, str]) -> None:
        self.first_state = first_state
        self.storage = Storage(order)
        self.storage.leave_out(first_state.document)
        self._fields = dict(fields)

    def first_sight(self, tools: Tools) -> State:
        """What to send before the browser has said what it keeps, which may hold what the address seems to lack."""
        if self._fields.get("example") == address.OWN:
            return self.first_state
        return links.followed(self.first_state, self._fields, tools).saying(Html())

    def arrival(self, hello: Mapping[str, Any]) -> Event:
        return Event(arrival.ARRIVE, {**hello, "fields": self._fields})

    def going_back(self, event: Event) -> Event:
        """From an earlier address to its fields, with the project under the key that it has here."""
        fields = address.fields_of(event.value)
        if "project" in fields:
            fields["project"] = self.storage.key_of(fields["project"])
        return event._replace(value=fields)

    def note_reading(self, event: Event, state: State) -> None:
        """A project that has just been read from the storage need not be written back."""
        found = event.value.get("found") if event.key == arrival.ARRIVE else event.value
        if event.key in (arrival.ARRIVE, arrival.FETCHED) and found and found["entry"]["id"] == state.key:
            self.storage.has_read(state.document, found["entry"]["query"])

    def has_stored(self, key: str, id: str) -> Html:
        """Returns what the visitor should be told. Without an id, there was no room."""
        if not id:
            self.storage.has_failed(key)
        elif self.storage.has_stored(key, id):
            return markup.problem("", _COPIED)
        return Html()

    def regions(self, state: State, tools: Tools, theme: str) -> dict[str, str]:
        """The address, what Back counts as one place, and the parts of the visit."""
        fields = links.fields_of(state, tools, self.storage.fields(state.key)) | ({"theme": theme} if theme else {})
        place = state.key, state.tab, state.step and state.step[:2]
        kept = {f"visit {name}": part for name, part in visit.parts_of(state).items()}
        return {"address": "?" + address.query(fields), "place": str(place), **kept}

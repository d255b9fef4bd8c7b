"""Keeping the browser's storage in step with the visitor's own projects."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from ...model.errors import StochallocError
from ..html import markup
from ..html.markup import Html
from ..runtime.worker import Update
from ..state.baseline import Baseline
from ..state.state import Document, State
from .entries import entry_of, in_order, text_of

_NO_ROOM = "The browser has no room to keep it as it now stands, so download it, or forget another project."


class _Written(NamedTuple):
    baseline: Baseline
    entry: Mapping[str, Any]


class Storage:
    """The browser has the last word on each project: the id that it is under, or that there was no room for it.

    Where another tab has changed a project since this one read it, this tab's version is given a new id.
    """

    def __init__(self, order: Callable[[str, Any], None]) -> None:
        self._order = order
        self._written: dict[str, _Written] = {}
        self._ids: dict[str, str] = {}
        self._failures: dict[str, str] = {}
        self._served: Document | None = None

    def leave_out(self, document: Document) -> None:
        """The file that the server was started with is stored only once it has been edited."""
        self._served = document

    def has_read(self, document: Document, query: str) -> None:
        """`query` is that of the stored entry, whose settings an address may have gone over."""
        self._written[document.key] = _Written(document.baseline, entry_of(document) | {"query": in_order(query)})
        self._ids.setdefault(document.key, document.key)

    def has_stored(self, key: str, id: str) -> bool:
        """Returns whether that was under a new id."""
        is_copy = id != self._ids.get(key, key)
        self._ids[key] = id
        self._failures.pop(key, None)
        return is_copy

    def has_failed(self, key: str, reason: str = _NO_ROOM) -> None:
        self._failures[key] = reason

    def key_of(self, id: str) -> str:
        return next((key for key, known in self._ids.items() if known == id), id)

    def fields(self, key: str) -> dict[str, str]:
        """For the address, which names a project only once it is there to come back to."""
        if self._served and key == self._served.key and key not in self._written:
            return {}
        return {"project": self._ids[key]} if key in self._ids and key not in self._failures else {"stored": "no"}

    def warning(self, key: str) -> Html:
        return markup.problem("This project is not saved.", self._failures[key]) if key in self._failures else Html()

    def updates(self, state: State) -> Iterator[Update]:
        """Orders for what has changed. Writing a large project takes a moment, so this runs off the event loop."""
        for key in self._written.keys() - state.documents.keys():
            yield partial(self._forget, key)
        for key, document in state.documents.items():
            if isinstance(document, Document) and document.is_own and not self._is_as_served(document):
                yield from self._update(key, document)

    def _is_as_served(self, document: Document) -> bool:
        served = self._served
        is_untouched = served is not None and (document.baseline, document.pending) == (served.baseline, {})
        return is_untouched and document.key not in self._written

    def _update(self, key: str, document: Document) -> Iterator[Update]:
        written = _Written(document.baseline, entry_of(document))
        if written == self._written.get(key):
            return
        before = self._written.get(key)
        is_there = before is not None and before.baseline is document.baseline and key not in self._failures
        try:
            text = None if is_there else text_of(document.baseline)
        except StochallocError as error:
            yield partial(self.has_failed, key, str(error))
        else:
            yield partial(self._store, key, written, text)

    def _store(self, key: str, written: _Written, text: str | None) -> None:
        self._written[key] = written
        self._order("store", {"key": key, "entry": written.entry, "text": text})

    def _forget(self, key: str) -> None:
        del self._written[key]
        self._order("forget", key)

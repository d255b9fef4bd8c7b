"""Links and coming back: the address holds the view and the sliders, and the browser's storage holds own projects.

The server keeps nothing, so a link never shares anyone's project.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from ..examples import EXAMPLES, example
from ..files import project_file
from ..files.loading import loads
from ..model.errors import StochallocError
from ..model.project import Project
from . import address, markup
from .address import OWN
from .listening import Listener
from .screen import Event
from .shelf import Kept
from .worker import Update

if TYPE_CHECKING:
    from .session import Session

_SOMEONE_ELSES = "This link is to a project in someone's own browser. Ask them for its file."


class Keeper(Listener):
    """Only a whole served page has an address and uses the storage; a widget does neither."""

    def __init__(self, session: "Session") -> None:
        self._session = session
        self._is_on = False
        self._awaited: dict[str, str] | None = None  # the address, while its project is still in the browser
        self._served: Project | None = None
        self._written: tuple[Project, str] | None = None

    def start(self, fields: Mapping[str, str]) -> None:
        """Follow the address by which the visitor came."""
        session = self._session
        self._is_on = True
        self._served = session.shelf.own.project if session.shelf.own else None
        if fields.get("theme") in ("dark", "light"):
            session.theme = fields["theme"]
        if fields.get("example") == OWN:
            self._awaited = dict(fields)
            return
        if fields.get("example") in EXAMPLES and fields["example"] != session.shelf.current:
            session.open(example(fields["example"]))
        self._follow(fields)

    def arrive(self, entries: Sequence[Mapping[str, Any]]) -> None:
        """The browser has said which projects it stores, the latest first."""
        shelf = self._session.shelf
        shelf.learn(entries)
        fields = self._awaited
        if fields is None:
            return
        stored = [str(entry["id"]) for entry in entries]
        wanted = fields.get("project") or next(iter(stored), "")
        if wanted in stored:
            self._session.is_live = False
            self._session.screen.order("fetch", wanted)
            return
        self._awaited = None
        if self._served:
            self._follow(fields)
        else:
            self._session.notice = markup.problem("", _SOMEONE_ELSES)

    def prepare(self, project: Project) -> None:
        """Write a new project's file ahead of `record`."""
        if self._is_on:
            self._written = project, project_file.write(project)

    def record(self) -> None:
        """Bring the address and the storage up to date."""
        session = self._session
        own = session.shelf.own
        state: dict[str, Any] = session.baseline.moved(session.settings.as_dict())
        if not session.has_asked:
            state["plan"] = "entered"
        if own:
            self._store(own, address.query(state))
        if not self._is_on:
            return
        fields: dict[str, Any] = {"example": OWN if own else session.shelf.current}
        if own and own.is_stored:
            fields["project"] = session.shelf.current
        fields |= {"tab": session.tab.title} | state | session.tab.link() | session.teacher.link()
        if session.theme:
            fields["theme"] = session.theme
        session.screen.regions["address"] = "?" + address.query(fields)

    def on_pick(self, event: Event) -> None:
        session = self._session
        kept = session.shelf.kept.get(event.value)
        session.teacher.leave_lesson()
        if kept is None:
            session.open(example(event.value))
        elif kept.project is None:
            session.screen.order("fetch", event.value)
        else:
            self._open(event.value, kept.project)

    def on_fetched(self, event: Event) -> None:
        self._session.is_live = True
        self._session.perform(partial(self._parse, event.arg, str(event.value)))

    def on_forget(self, _: Event) -> None:
        session = self._session
        if session.shelf.kept.pop(session.shelf.current, None):
            session.screen.order("forget", session.shelf.current)
            session.open(example(EXAMPLES[0]))

    def on_not_stored(self, _: Event) -> None:
        self._session.notice = markup.problem("", "The browser has no room to keep this project, so download it.")

    def _parse(self, id: str, text: str) -> Iterator[Update]:
        try:
            project = loads(text, "The stored project").replace(notes=self._session.shelf.kept[id].notes)
        except StochallocError as error:
            yield partial(self._refuse, str(error))
        else:
            self._session.prepare(project)
            yield partial(self._open, id, project)

    def _refuse(self, reason: str) -> None:
        self._awaited = None  # its settings are not for whichever project is picked next
        self._session.notice = markup.problem("It cannot be opened.", reason)

    def _open(self, id: str, project: Project) -> None:
        session = self._session
        kept = session.shelf.kept[id]
        kept.project = project
        session.shelf.current = id
        fields = self._awaited or address.fields_of(kept.query)
        self._awaited = None
        session.begin(project, as_entered=fields.get("plan") == "entered")
        self._follow(fields)

    def _follow(self, fields: Mapping[str, str]) -> None:
        session = self._session
        if session.teacher.follow(fields):
            return
        session.settings.param.update(address.settings_in(fields, session.baseline))
        if fields.get("tab") in session.views:
            session.has_asked = fields.get("plan") != "entered"
            session.go(fields["tab"])
            session.tab.follow(fields)

    def _store(self, own: Kept, query: str) -> None:
        """The file that the server was started with is stored only once it has been edited."""
        has_changed = query != own.query or not own.is_stored
        own.query = query
        if not (self._is_on and has_changed and own.project) or own.project is self._served:
            return
        entry = {"id": self._session.shelf.current, "name": own.name, "query": query, "notes": own.project.notes}
        with suppress(StochallocError):
            text = None if own.is_stored else self._text_of(own.project)
            self._session.screen.order("store", entry | {"text": text})
            own.is_stored = True

    def _text_of(self, project: Project) -> str:
        if self._written and self._written[0] is project:
            return self._written[1]
        return project_file.write(project)

"""One visitor's loop: an event makes a new state, and the page is drawn from that.

Events are answered strictly in turn. The frame is drawn at once, and the rest is handed to a worker as one job, which
abandons the job before it.
"""

import logging
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from ..model.errors import StochallocError
from ..solvers.plan import Plan
from .events import Outcome, Tools, handler_of, respond
from .events.handlers import refused
from .html import markup
from .html.cards import Room
from .html.markup import Html, joined, tag
from .page import frame
from .page.headline import headline
from .page.results import Results
from .persistence.browser import Browser
from .runtime import workarounds
from .runtime.screen import Screen, tabulator
from .runtime.uploads import Uploads
from .runtime.worker import Job, Update, Worker, let_it_paint
from .scene import Memory, Scene
from .state.event import UPLOADED, Event
from .state.history import History
from .state.mirror import Mirror
from .state.state import State
from .tabs import Tab
from .teaching import panels as teaching
from .teaching.lessons import Lesson, bundled_lessons

log = logging.getLogger(__name__)


class Session:
    """`on_change` is called after each change of state; and, if `wants_plan`, `on_plan` with each plan or refusal."""

    def __init__(self, state: State, max_states: int, lessons: Mapping[str, Lesson] | None = None) -> None:
        self.document = workarounds.served_document()
        self.history = History(state)
        self.tools = Tools(Memory(max_states), bundled_lessons() | dict(lessons or {}))
        self.mirror = Mirror(lambda settings: self.change(self.state.given(**settings)))
        self.screen = Screen(self.hear, is_served=bool(self.document))
        self.results = Results(self.screen, self.document, self.close)
        self.worker = Worker(self.results, workarounds.server_loop(self.document))
        self.browser: Browser | None = None  # only a whole served page has an address and storage
        self.is_live = not self.document  # a served page is sent first, and filled in once the browser has it
        self.has_left = False
        self.theme = ""  # until the visitor picks one, that of the page around
        self.on_change: Callable[[], None] = lambda: None
        self.on_plan: Callable[[Plan | StochallocError], None] = lambda plan: None
        self.wants_plan: Callable[[], bool] = lambda: False
        self._uploads = Uploads()
        self._waiting: deque[Event] = deque()  # the first is being answered, if it is slow
        self._watcher_problem = Html()
        self._words: object = None  # which of a lesson's are shown
        self._depth = 0  # of nested changes
        self._drawn = state.document.baseline
        self.screen.regions["page"] = frame.page(bool(self.document))

    @property
    def state(self) -> State:
        return self.history.now

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Make several changes, and refresh once."""
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
            self.refresh()

    def change(self, state: State, is_step: bool = True) -> None:
        """Go to a state that comes from Python, and not from the page."""
        self._accept(Outcome(state, is_step))
        self.refresh()

    def attach(self, fields: Mapping[str, str]) -> None:
        """Become a whole page, which was reached by an address with these fields."""
        self.browser = Browser(self.screen.order, self.state, fields)
        self.history.amend(self.browser.first_sight(self.tools))
        self.theme = fields["theme"] if fields.get("theme") in ("dark", "light") else ""

    def hear(self, event: Event) -> None:
        """Those that are about the display and the line are dealt with at once. The others wait their turn."""
        if event.key in _AT_ONCE:
            _AT_ONCE[event.key](self, event)
            return
        if event.how == UPLOADED:
            try:
                event = event._replace(value=self._uploads.add(event.value))
            except StochallocError as error:
                self.change(refused(self.state, str(error)).state, is_step=False)
                return
            if event.value is None:
                return
        self._waiting.append(event)
        if len(self._waiting) == 1:
            self._answer_waiting()

    def refresh(self, is_redraw: bool = False) -> None:
        if self._depth:
            return
        self._draw_frame()
        self._tell(self.on_change)
        if self.is_live and not self._waiting:
            self.results.expect(is_redraw)
            self.worker.submit(self.job())
        elif self.wants_plan() and not (self._waiting or self.has_left):  # code follows what no browser shows
            self.worker.submit(partial(self._plan_for_watchers, self.state))

    def job(self) -> Job:
        """The work for the state as it is now."""
        return partial(self._updates, self.state, self.tools.view(self.state))

    def close(self) -> None:
        """The visitor has left."""
        self.is_live = False
        self.has_left = True
        self.worker.cancel()
        self.tools.memory.clear()

    # From an event to the next state.

    def _answer_waiting(self) -> None:
        while self._waiting:
            event = self._waiting[0]
            if event.key in ("page.undo", "page.redo"):
                getattr(self.history, event.name)()
            elif handler_of(event).is_slow:
                self._begin_slow(event)
                return
            else:
                self._accept(respond(self.state, self._translated(event), self._tools_now()))
            self._waiting.popleft()
        self.screen.is_behind = False
        self.refresh()

    def _begin_slow(self, event: Event) -> None:
        state = self.state
        tools = self._tools_now()

        def finish(outcome: Outcome) -> None:
            if self.state is state:  # or else Python has changed it meanwhile, and the event is answered again
                self._waiting.popleft()
                self._accept(outcome)
                if self.browser:
                    self.browser.note_reading(event, self.state)
            self._answer_waiting()

        def job() -> Iterator[Update]:
            yield partial(finish, respond(state, event, tools))

        self.screen.is_behind = True
        self.results.expect()
        self.worker.submit(job)

    def _accept(self, outcome: Outcome) -> None:
        self._watcher_problem = Html()
        (self.history.record if outcome.is_step else self.history.amend)(outcome.state)
        if outcome.order:
            self.screen.order(*outcome.order)

    def _translated(self, event: Event) -> Event:
        return self.browser.going_back(event) if self.browser and event.key == "page.back" else event

    def _tools_now(self) -> Tools:
        return replace(self.tools, pictures=dict(self.results.pictures), remedies=dict(self.results.remedies))

    # What changes no state.

    def _on_hello(self, event: Event) -> None:
        """A browser has begun to show the page."""
        self.results.is_dark = event.value["theme"] == "dark"
        self._measure(event.value["sizes"])
        is_first = not self.is_live
        self.is_live = True
        if self.browser and is_first:
            self.history.amend(self.browser.first_state)
            self.hear(self.browser.arrival(event.value))
        else:
            self.refresh()

    def _on_resize(self, event: Event) -> None:
        self._measure(event.value)
        self.refresh(is_redraw=True)

    def _on_theme(self, event: Event) -> None:
        self.results.is_dark = event.value == "dark"
        self.theme = "dark" if self.results.is_dark else "light"
        self.refresh()

    def _on_cancel(self, _: Event) -> None:
        self.worker.cancel()
        if not self._waiting:
            self.results.cancelled()
            return
        self._waiting.popleft()
        self.history.amend(self.state.saying(tag("div.panel", "That was cancelled, and nothing was changed.")))
        self._answer_waiting()

    def _on_stored(self, event: Event) -> None:
        """The browser says under which id it has stored a project, if it could."""
        if self.browser and (notice := self.browser.has_stored(event.arg, event.value)):
            self.history.amend(self.state.saying(notice))
        self._draw_frame()

    def _measure(self, sizes: Mapping[str, Any]) -> None:
        for place, (width, height, scale) in sizes.items():
            self.results.rooms[place] = Room(min(width, 8000), min(height, 8000), min(max(scale, 1), 3))

    # From the state to the page.

    def _draw_frame(self) -> None:
        state = self.state
        document = state.document
        if document.baseline is not self._drawn:
            self.tools.memory.clear()
            self._drawn = document.baseline
        view = self.tools.view(state)
        self.mirror.show(document)
        lessons = self.tools.lessons(state)
        self.results.show(view, state.key, teaching.withheld(state, lessons))
        self._draw_panels(view)
        words = teaching.words(state, lessons, None)
        if words != self._words:  # its figures come with the results
            self.screen.regions["lesson"] = self._words = words
        self.screen.regions.update(
            bar=frame.bar(state, view),
            history=frame.undo_and_redo(self.history),
            views=frame.views(state, view),
            side=frame.side(state, view, self.mirror.settings),
            controls=joined(view.controls()),
            theme=self.theme,
        )
        if self.browser and self.is_live and not self._waiting:
            self.screen.regions.update(self.browser.regions(state, self.tools, self.theme))

    def _draw_panels(self, view: Tab) -> None:
        state = self.state
        unsaved = self.browser.storage.warning(state.key) if self.browser else Html()
        notices = [state.notice, self._watcher_problem, unsaved, frame.warnings(state, view)]
        self.screen.regions["panels"] = joined([*notices, teaching.panels(state, self.tools.lessons(state))])

    def _updates(self, state: State, view: Tab) -> Iterator[Update]:
        try:
            yield from self._page_updates(state, view)
        except StochallocError:
            yield from self._plan_for_watchers(state)
            raise

    def _plan_for_watchers(self, state: State) -> Iterator[Update]:
        if not self.wants_plan():
            return
        answer: Plan | StochallocError
        try:
            answer = Scene.of(state.document, self.tools.memory, is_optimised=True).plan
        except StochallocError as error:
            answer = error
        yield partial(self._tell, partial(self.on_plan, answer))

    def _page_updates(self, state: State, view: Tab) -> Iterator[Update]:
        if self.browser:
            yield from self.browser.storage.updates(state)
        lessons = self.tools.lessons(state)
        if state.step:
            yield self._lesson_words(state, lessons)
        is_hidden = teaching.withheld(state, lessons).everything
        has_work = view.has_headline or any(card.is_computed for card in view.cards().values())
        if is_hidden or not (has_work or self.wants_plan()):
            yield self.results.headline(Html(), "")
            return
        scene = self.tools.scene(state)
        is_own = state.document.is_own
        if view.takes_draft and self.worker.busy:  # in a script it is not, and nobody would see a draft
            yield from self._drafted(scene, view, is_own)
        trouble = None
        try:
            yield self.results.headline(*headline(scene, view, is_own))
        except StochallocError as error:
            if not view.works_without_plan:
                raise
            trouble = error
        yield from self._plan_for_watchers(state)
        yield from self.results.updates(view, scene)
        yield partial(self._learn, state, view)
        if trouble:
            raise trouble

    def _lesson_words(self, state: State, lessons: Mapping[str, Lesson]) -> Update:
        scene = None
        with suppress(StochallocError):
            scene = self.tools.scene(state)
        return partial(self.screen.regions.update, lesson=teaching.words(state, lessons, scene))

    def _tell(self, watchers: Callable[[], None]) -> None:
        """The user's own code may fail, which is said on the page, and stops nothing else."""
        try:
            watchers()
        except Exception as error:
            log.exception("A function that follows the explorer failed")
            lead = "A function of yours that follows this explorer failed, so what it shows is stale:"
            self._watcher_problem = markup.problem(lead, str(error) or repr(error))
            self._draw_panels(self.tools.view(self.state))

    def _drafted(self, scene: Scene, view: Tab, is_own: bool) -> Iterator[Update]:
        """A quick first answer. Whether there is any plan at all is left for the real one to say."""
        if draft := scene.draft():
            with suppress(StochallocError):
                yield self.results.headline(*headline(draft, view, is_own), is_draft=True)
                yield from self.results.updates(view, draft)
                yield let_it_paint

    def _learn(self, state: State, view: Tab) -> None:
        """Drawing a view has shown how far its controls reach."""
        self.tools.known = {(state.key, state.tab): view.known}
        self.screen.regions["controls"] = joined(view.controls())


_AT_ONCE: dict[str, Callable[[Session, Event], None]] = {
    "page.resume": lambda session, _: session.refresh(),
    "page.tabulator": lambda session, _: session.screen.order("tabulator", tabulator()),
    "page.hello": Session._on_hello,
    "page.resize": Session._on_resize,
    "page.theme": Session._on_theme,
    "page.cancel": Session._on_cancel,
    "project.stored": Session._on_stored,
}

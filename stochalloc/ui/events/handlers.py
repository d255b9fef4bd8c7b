"""The table of handlers, and what one is given and may give back."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from ...model.errors import StochallocError, without_hint
from ...plots.drawing.picture import Picture
from ..html import markup
from ..html.markup import Html
from ..scene import Memory, Scene
from ..state.event import DRAGGED, Event
from ..state.state import State
from ..tabs import Tab, views_in
from ..tabs.base import Context, Offer
from ..teaching.lessons import Lesson, parse_lesson

Act = TypeVar("Act", bound=Callable[..., Any])

log = logging.getLogger(__name__)


@dataclass
class Tools:
    """What a handler may read beside the state: kept results, the server's lessons, and what the page last showed."""

    memory: Memory
    offered_lessons: Mapping[str, Lesson]
    pictures: Mapping[str, Picture] = field(default_factory=dict)
    remedies: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    known: Mapping[tuple[str, str], Mapping[str, Any]] = field(default_factory=dict)  # by document and view

    def lessons(self, state: State) -> dict[str, Lesson]:
        return {**self.offered_lessons, **{name: parse_lesson(file, name) for name, file in state.lessons.items()}}

    def scene(self, state: State) -> Scene:
        """A look at a view that needs a plan does not change what the other views show."""
        document = state.document
        return Scene.of(document, self.memory, document.has_asked or views_in(state)[state.tab].needs_plan)

    def view(self, state: State) -> Tab:
        document = state.document
        context = Context(
            baseline=document.baseline,
            settings=document.values,
            has_asked=document.has_asked,
            is_own=document.is_own,
            pending=document.pending,
            importing=state.importing,
            lessons={name: Offer(it.title, it.about, len(it.steps)) for name, it in self.lessons(state).items()},
            scene=lambda: self.scene(state),
        )
        kind = views_in(state)[state.tab]
        return kind(context, document.views.get(state.tab, {}), self.known.get((state.key, state.tab), {}))


class Outcome(NamedTuple):
    """The next state, whether that is a step to undo, and something for the browser to do once."""

    state: State
    is_step: bool = True
    order: tuple[str, Any] | None = None


class Handler(NamedTuple):
    act: Callable[[State, Event, Tools], State | Outcome]
    is_step: bool
    is_slow: bool


_HANDLERS: dict[str, Handler] = {}


def on(key: str, *, step: bool = True, slow: bool = False) -> Callable[[Act], Act]:
    """Marks a function as the handler of a key, or of a whole topic. A slow one runs off the event loop.

    Looking around is no `step`: undo passes over it, to the last thing that was changed.
    """

    def register(act: Act) -> Act:
        _HANDLERS[key] = Handler(act, step, slow)
        return act

    return register


def handler_of(event: Event) -> Handler:
    return _HANDLERS.get(event.key) or _HANDLERS.get(event.topic) or Handler(lambda state, *_: state, False, False)


def respond(state: State, event: Event, tools: Tools) -> Outcome:
    """What fails changes nothing, and says why."""
    handler = handler_of(event)
    try:
        result = handler.act(state.saying(Html()), event, tools)
    except StochallocError as error:
        return refused(state, without_hint(error))
    except Exception as error:
        log.exception("The explorer could not handle %s", event.key)
        return refused(state, f"An internal error occurred: {error!r}.")
    if isinstance(result, Outcome):
        return result
    return Outcome(result, handler.is_step and event.how != DRAGGED)


def refused(state: State, reason: str) -> Outcome:
    return Outcome(state.saying(markup.problem("Nothing was changed.", reason)), is_step=False)

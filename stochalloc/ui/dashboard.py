"""The explorer as a whole page."""

import os
from typing import Any
from weakref import WeakSet

import panel as pn

from ..examples import EXAMPLES
from ..model import limits
from ..model.project import Project, checked
from .events.navigation import show
from .events.projects import imported
from .html.markup import tag
from .rehearsal import compile_ahead
from .runtime import workarounds
from .runtime.memory import tidy_soon
from .scene import LIVE_STATES
from .session import Session
from .state.state import Document, State
from .teaching.lessons import lessons_in

_sessions: WeakSet[Session] = WeakSet()


def dashboard(
    project: Project | None = None,
    *,
    lessons: str | os.PathLike[str] | None = None,
    max_visitors: int = limits.VISITORS,
) -> Any:
    """A page for one visitor; call `.servable()` on it in a script for `panel serve`.

    Parameters
    ----------
    project : Project, optional
        What it opens with; by default, the first example. One without a due date of its own opens as entered.
    lessons : path, optional
        A folder of lesson files, to offer beside the bundled ones.
    max_visitors : int
        Once this process has so many, the next gets a page that says the server is full.

    Examples
    --------
    >>> import stochalloc as sa
    >>> page = sa.ui.dashboard(sa.example("house")).servable(title="Our house")
    """
    is_served = bool(workarounds.served_document())
    if is_served:
        workarounds.tune_process()
        compile_ahead()
        if _visitors() >= max_visitors:
            return _full(max_visitors)
    state = State.of(Document.of_example(EXAMPLES[0]))
    if project is not None:
        state = show(state, imported(checked(project)))
    session = Session(state, LIVE_STATES, lessons_in(lessons) if lessons else None)
    if is_served:
        session.attach(_asked_for())
        _sessions.add(session)
        pn.state.on_session_destroyed(lambda _: _see_off(session))
    session.refresh()
    session.screen.is_page = is_served
    session.screen.take_snapshot()
    return session.screen


def _asked_for() -> dict[str, str]:
    """The fields of the address by which this visitor came."""
    return {name: values[0].decode(errors="replace") for name, values in pn.state.session_args.items() if values}


def _see_off(session: Session) -> None:
    session.close()
    tidy_soon(lambda: _visitors() > 0)


def _visitors() -> int:
    return sum(map(_is_present, list(_sessions)))


def _is_present(session: Session) -> bool:
    """A visitor who is still arriving counts, and one who has left does not."""
    if session.is_live:
        return workarounds.is_connected(session.document)
    return bool(session.document.session_context) and not session.has_left


def _full(visitors: int) -> Any:
    sentence = f"This server is full: it has {visitors} visitors, and more would slow it for everyone."
    advice = "Reload this page in a minute, or install stochalloc and run `stochalloc serve` on your own machine."
    return pn.pane.HTML(tag("div", tag("h2", sentence), tag("p", advice), role="alert"), margin=40, disable_math=True)

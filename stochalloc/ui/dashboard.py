"""The explorer as a whole page."""

import os
from typing import Any
from weakref import WeakSet

import panel as pn

from ..examples import EXAMPLES, example
from ..model.project import Project
from ..timing.engines import checked
from . import address, entered, workarounds
from .markup import tag
from .scene import LIVE_STATES
from .session import Session
from .teaching.lessons import lessons_in
from .tidying import tidy_soon

MAX_VISITORS = 60

_sessions: WeakSet[Session] = WeakSet()


def dashboard(
    project: Project | None = None,
    *,
    lessons: str | os.PathLike[str] | None = None,
    max_visitors: int = MAX_VISITORS,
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

    Returns
    -------
    A Panel component

    Examples
    --------
    >>> import stochalloc as sa
    >>> page = sa.ui.dashboard(sa.example("house")).servable(title="Our house")
    """
    is_served = bool(workarounds.served_document())
    if is_served:
        workarounds.tune_process()
        if _visitors() >= max_visitors:
            return _full(max_visitors)
    fields = address.asked_for() if is_served else {}
    session = Session(LIVE_STATES)
    session.teacher.lessons |= lessons_in(lessons) if lessons else {}
    with session.changing():
        if project is None:
            session.open(example(fields["example"] if fields.get("example") in EXAMPLES else EXAMPLES[0]))
        else:
            session.open(entered.as_imported(checked(project)), as_entered=entered.is_fresh(project))
        if is_served:
            session.keeper.start(fields)
    if is_served:
        _sessions.add(session)
        pn.state.on_session_destroyed(lambda _: _see_off(session))
    session.screen.is_page = is_served
    session.screen.take_snapshot()
    return session.screen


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

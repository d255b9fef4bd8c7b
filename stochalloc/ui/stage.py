"""The main area: the tab bar, the answer, a status line and the open tab. It shows what a worker hands it."""

import asyncio
import logging
import time
from collections.abc import Callable
from contextlib import nullcontext
from html import escape

import panel as pn
import panel_material_ui as pmui

from ..model.errors import StochallocError
from ..solvers.plan import Plan
from ..timing.compiled import is_compiling
from . import markup
from .answer import answer, verdict
from .cards import Card, PlotCard
from .delivery import deliver, is_connected, is_served
from .tabs import Tab
from .widgets import Text
from .worker import Update, running_loop

_SETTLE_SECONDS = 0.7  # of quiet, after which held axes follow their pictures
_FADE_SECONDS = 0.3  # of work, after which what is out of date fades and progress is shown
_COMPILING = "First start: compiling the numerical kernels, which happens only once"
_TAB_STYLE = {"minHeight": 40, "& .MuiTab-root": {"minHeight": 40, "minWidth": 0, "textTransform": "none", "px": 1.5}}

log = logging.getLogger(__name__)


class Stage:
    def __init__(
        self, on_cancel: Callable[[], None], on_retry: Callable[[], None], on_leave: Callable[[], None]
    ) -> None:
        self.tab: Tab | None = None
        self._on_leave = on_leave
        self.menu = pmui.TabMenu(items=["Overview"], active=0, variant="scrollable", sx=_TAB_STYLE, margin=0)
        self.menu.sizing_mode = "stretch_width"
        self.answer = Text(margin=(8, 4, 0, 4), min_height=72)
        self.status = Text(on_click=lambda key: (on_cancel if key == "cancel" else on_retry)(), margin=(0, 4, 2, 4))
        self.body = pn.Column(sizing_mode="stretch_width", margin=0)
        self.layout = pn.Column(self.menu, self.answer, self.status, self.body, sizing_mode="stretch_width")
        self._document = pn.state.curdoc if is_served() else None
        self._since, self._building = 0.0, True
        self._verdict, self._answered = "", False
        self._settling: asyncio.TimerHandle | None = None
        self._say("Solving…")

    @property
    def cards(self) -> list[Card]:
        return self.tab.cards if self.tab else []

    def show_tab(self, tab: Tab) -> None:
        if self.tab:
            self.tab.leave()
        self.tab = tab
        self.body.objects = [tab.layout]

    def expect(self, hold: bool) -> None:
        """New work is on its way; until it arrives, everything shown is out of date."""
        self._answered, self._since = False, time.perf_counter()
        self._building |= not hold
        self.rest()
        for card in self.cards:
            if isinstance(card, PlotCard):
                card.hold = hold and (card.fresh or card.hold)
            card.fresh = False

    def rest(self) -> None:
        if self._settling:
            self._settling.cancel()

    def answer_with(self, plan: Plan) -> Update:
        html, line = answer(plan), verdict(plan)

        def update() -> None:
            self.answer.html, self._verdict, self._answered = html, line, True

        return update

    def dispatch(self, change: Update) -> None:
        """Make a change that no event of the page's own led to, and send it as one message."""
        document = self._document
        if document is None:
            change()
            pn.io.push_notebook(self.layout)
        elif is_connected(document):
            deliver(document, change)
        else:
            self._on_leave()

    def publish(self, updates: list[Update], progress: tuple[str, float | None] | None) -> None:
        # Bokeh walks the whole page each time a model is added, unless it is frozen; then it walks it once, regardless.
        since = self._since
        document = self._document if updates and self._building else None
        with document.models.freeze() if document else nullcontext():
            for update in updates:
                update()
        if self._since != since:
            return  # an update has started other work, which will report for itself
        self._building &= progress is not None
        if progress is None:
            self._dim(pending=False)
            self._say(self._verdict)
            self._settle_later()
        elif time.perf_counter() - self._since > _FADE_SECONDS:
            self._dim(pending=True)
            task, fraction = (_COMPILING, None) if is_compiling() else progress
            value = "" if fraction is None else f' value="{fraction:.2f}"'
            self._say(f"{task}…", f"<progress{value}></progress>", markup.link("Cancel", "cancel"))

    def fail(self, error: Exception) -> None:
        if not isinstance(error, StochallocError):
            log.error("The explorer failed", exc_info=error)
        message = str(error) if isinstance(error, StochallocError) else f"An internal error occurred: {error!r}."
        self._dim(pending=True)
        for card in self.cards:
            card.excuse("There is nothing to show until the problem above is mended.")
        self.status.html = markup.problem("Stale: showing the last good result." if self.answer.html else "", message)

    def cancelled(self) -> None:
        self._dim(pending=True)
        self._say("Cancelled. Faded results are stale.", after=markup.link("Resume", "retry"))

    def _dim(self, pending: bool) -> None:
        self.answer.styles = {"opacity": "0.4" if pending and not self._answered else "1"}
        for card in self.cards:
            card.dim(pending and not card.fresh)

    def _say(self, text: str, before: str = "", after: str = "") -> None:
        self.status.html = f'<div class="status" role="status">{before}<span>{escape(text)}</span>{after}</div>'

    def _settle_later(self) -> None:
        if loop := running_loop():
            self._settling = loop.call_later(_SETTLE_SECONDS, self.dispatch, self._settle)
        else:
            self._settle()

    def _settle(self) -> None:
        for card in self.cards:
            if isinstance(card, PlotCard):
                card.canvas.settle()

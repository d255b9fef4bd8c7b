"""The part of the page that waits for computing: the headline, a status line and the cards of the open view."""

import logging
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ...model.errors import StochallocError, without_hint
from ...plots.drawing.blueprint import Look
from ...plots.drawing.picture import Picture
from ...plots.drawing.style import DARK, LIGHT
from ...timing.compiled import is_compiling
from ..html import cards, forms, markup
from ..html.cards import Card, Room, Sheet
from ..html.markup import Html, joined, region, tag
from ..runtime import workarounds
from ..runtime.screen import Screen
from ..runtime.worker import Update
from ..scene import Scene
from ..tabs import Tab
from ..teaching.panels import Withheld
from .remedies import offer

_FADE_SECONDS = 0.3  # of work, after which what is out of date fades and progress is shown
_DRAFT = "A quick first answer, from fewer runs. It is being refined."
_COMPILING = "First start: compiling the numerical kernels, which happens only once"

log = logging.getLogger(__name__)


class Results:
    """A card's `place` is the title of its tab and its own name."""

    def __init__(self, screen: Screen, document: Any, on_leave: Callable[[], None]) -> None:
        self.is_dark = False
        self.rooms: dict[str, Room] = {}
        self.pictures: dict[str, Picture] = {}
        self.remedies: dict[str, Mapping[str, Any]] = {}
        self._screen = screen
        self._regions = screen.regions
        self._document = document
        self._on_leave = on_leave
        self._cards: dict[str, Card] = {}
        self._subject: object = None
        self._is_secret = False
        self._is_quiet = False
        self._withheld = Withheld()
        self._made: set[str] = set()
        self._fresh: set[str] = set()  # what is up to date: "headline", and places
        self._since = 0.0
        self._verdict = ""
        self._is_draft = False

    def show(self, tab: Tab, subject: object, withheld: Withheld) -> None:
        """Lay out a view, and draw what needs no computing. With a new `subject`, nothing of the last one stays."""
        before = self._cards
        self._cards = {tab.place(name): card for name, card in tab.cards().items()}
        if self._cards != before or subject != self._subject or withheld != self._withheld:
            self._begin_again(before)
        if subject != self._subject or tab.is_secret != self._is_secret or not tab.has_headline or withheld.everything:
            self.clear_headline()
        self._subject = subject
        self._is_secret = tab.is_secret
        self._withheld = withheld
        for name, card in tab.cards().items():
            if withheld.hides(name):
                self._put(tab.place(name), Sheet(card.title, "Hidden until you have chosen."), "")
            elif not card.is_computed:
                self._put(tab.place(name), getattr(tab, name)(), "")

    def _begin_again(self, before: Mapping[str, Card]) -> None:
        for place in before:
            self._regions.pop(f"card {place}", None)
            self._regions.pop(f"data {place}", None)
        self.pictures = {}
        self._made = set()
        for place, card in self._cards.items():
            self._regions[f"card {place}"] = cards.waiting(card, place)
        self._lay_out(fades=False)

    def clear_headline(self) -> None:
        """So that nothing of the last answer is seen while another is worked out."""
        self._regions["headline"] = ""
        self._is_draft = False
        self._verdict = ""
        self._say("Solving…")

    def expect(self, is_redraw: bool = False) -> None:
        """New work is on its way; until it arrives, everything shown is out of date.

        A redraw of finished work at another size shows no progress: that would change the size again, for ever.
        """
        self._is_quiet = is_redraw and (self._is_quiet or not self._screen.is_busy)
        self._fresh = self._always_fresh
        self._since = time.perf_counter()
        self._screen.is_busy = True

    def headline(self, html: Html, verdict: str, is_draft: bool = False) -> Update:
        """The cards that follow a draft's headline are drafts too, and are out of date once the real one is shown."""

        def update() -> None:
            self._regions["headline"] = html
            self._verdict = verdict
            self._is_draft = is_draft
            self._fresh = self._always_fresh | {"headline"}
            if is_draft:
                self._say(_DRAFT)

        return update

    def updates(self, tab: Tab, scene: Scene) -> Iterator[Update]:
        """Make the cards, off the event loop and the quickest first. If one cannot be made, it alone says why."""
        tab.prepare(scene)
        computed = {name: card for name, card in tab.cards().items() if self._is_computed(name, card)}
        for name, card in sorted(computed.items(), key=lambda item: item[1].cost):
            place = tab.place(name)
            room = self.rooms.get(place) or Room(1100 if "wide" in card.shape else 540, 240)
            try:
                for content in tab.contents(name, scene, room.size):
                    yield self._prepared(place, content, room, tab.is_clickable(name))
            except StochallocError as error:
                yield self._prepared(place, Sheet(card.title, str(error), remedy=error.remedy), room, False)

    def dispatch(self, change: Update) -> None:
        """Make a change that no event of the page's own led to, and send it as one message."""

        def send() -> None:
            change()
            self._screen.flush()

        if self._document is None:
            send()
        elif workarounds.is_connected(self._document):
            workarounds.deliver(self._document, send)
        else:
            self._on_leave()

    def publish(self, updates: list[Update], progress: tuple[str, float | None] | None) -> None:
        since = self._since
        for update in updates:
            update()
        if self._since != since:
            return  # an update has started other work, which will report for itself
        if progress is None:
            self._rest(fades=False)
            self._say(self._verdict)
        elif time.perf_counter() - self._since > _FADE_SECONDS and not self._is_quiet:
            self._lay_out(fades=True)
            task, fraction = (_COMPILING, None) if is_compiling() else progress
            bar = tag("progress", value=fraction and round(fraction, 2), aria_label="Progress")
            self._say(_DRAFT if self._is_draft else "", bar, f"{task}…", forms.link("Cancel", "page.cancel"))

    def fail(self, error: Exception) -> None:
        if not isinstance(error, StochallocError):
            log.error("The explorer failed", exc_info=error)
            error = StochallocError(f"An internal error occurred: {error!r}.")
        self._excuse("There is nothing to show until the problem above is mended.")
        lead = "Stale: showing the last good result." if self._made - self._fresh else ""
        self._regions["status"] = markup.problem(lead, without_hint(error), self._offer("status", error.remedy))

    def cancelled(self) -> None:
        self._excuse("Cancelled.")
        self._say("Cancelled. Faded results are stale.", forms.link("Resume", "page.resume"))

    @property
    def _always_fresh(self) -> set[str]:
        return {place for place, card in self._cards.items() if not self._is_computed(place.rpartition("/")[2], card)}

    def _is_computed(self, name: str, card: Card) -> bool:
        return card.is_computed and not self._withheld.hides(name)

    def _prepared(self, place: str, content: Picture | Sheet, room: Room, is_clickable: bool) -> Update:
        if isinstance(content, Sheet):
            return partial(self._put, place, content, "")
        if self._withheld.captions:
            content = replace(content, caption="")
        look = Look(DARK if self.is_dark else LIGHT, room.scale, room.size[0])
        return partial(self._put, place, content, cards.drawn(content, look, is_clickable))

    def _put(self, place: str, content: Picture | Sheet, drawn: str) -> None:
        self._fresh.add(place)
        self._made.add(place)
        self._regions[f"data {place}"] = content.data if isinstance(content, Sheet) else drawn
        if isinstance(content, Sheet):
            if content.guest:
                self._screen.host(*content.guest)
            self._regions[f"card {place}"] = cards.of_sheet(content, self._offer(place, content.remedy))
        else:
            self.pictures[place] = content
            self._regions[f"card {place}"] = cards.of_picture(content, place)

    def _offer(self, place: str, remedy: Mapping[str, Any] | None) -> Html:
        if not remedy:
            return Html()
        self.remedies[place] = remedy
        return forms.button(offer(remedy), "page.remedy", place, "main")

    def _excuse(self, reason: str) -> None:
        if self._is_draft:
            self._fresh = self._always_fresh
        for place in self._cards.keys() - self._made:
            self._regions[f"card {place}"] = cards.of_sheet(Sheet(self._cards[place].title, reason), Html())
        self._rest(fades=True)

    def _rest(self, fades: bool) -> None:
        self._screen.is_busy = False
        self._lay_out(fades)

    def _lay_out(self, fades: bool) -> None:
        def stale(part: str) -> str:
            return ".stale" if fades and part not in self._fresh else ""

        boxes = [
            region(f"card {place}", ".".join(["section", "card", *card.shape.split()]) + stale(place))
            for place, card in self._cards.items()
        ]
        top = [region("panels"), region("headline", "div" + stale("headline")), region("status")]
        parts = [region("views", "div.views"), *top, region("controls", "div.controls"), tag("div.cards", *boxes)]
        self._regions["main"] = joined(parts)

    def _say(self, *parts: object) -> None:
        self._regions["status"] = tag("div.status", *parts, role="status") if any(parts) else ""

"""Views that a user adds from a notebook: a title, and cards that are functions of the plan or any Panel object."""

import logging
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from inspect import getdoc, isroutine
from typing import Any, NamedTuple

from param.parameterized import resolve_ref

from ...model.errors import MethodError, ProjectError, StochallocError, brief, located
from ...model.values import choice, name_of, text
from ...plots import Picture
from ..html.cards import MOST_GUESTS, Guest, Sheet, guest_room, sheet
from ..scene import Scene
from . import VIEWS
from .base import Tab

log = logging.getLogger(__name__)


class Menu(NamedTuple):
    own: dict[str, type[Tab]]
    listed: tuple[str, ...]


def menu_of(views: Iterable[Any]) -> Menu:
    """From the argument `views` of `Explorer`."""
    titles = list(dict.fromkeys(view.title for view in VIEWS))
    own: dict[str, type[Tab]] = {}
    listed: list[str] = []
    with located(place="The views"):
        for item in views:
            if item is ...:
                listed += titles
            elif isinstance(item, str):
                listed.append(choice(item, titles, MethodError))
            else:
                added = {text(title): _view(title, cards) for title, cards in _titled(item).items()}
                own |= added
                listed += added
        if not listed:
            raise ProjectError("give at least one.")
    return Menu(own, tuple(dict.fromkeys(listed)))


def _titled(item: Any) -> Mapping[str, Any]:
    if isinstance(item, Mapping):
        return item
    if not _is_function(item):
        raise ProjectError(f"expected a title, a function of the plan, or cards by title; not {brief(item)}.")
    return {_title(item): item}


def _view(title: str, cards: Any) -> type[Tab]:
    cards = list(cards) if isinstance(cards, list | tuple) else [cards]
    if not 0 < len(cards) <= MOST_GUESTS:
        raise ProjectError(f"{brief(title)} must have from 1 to {MOST_GUESTS} cards.")
    members: dict[str, Any] = {"title": title, "group": title}
    for number, card in enumerate(cards):
        heading = _title(card) if _is_function(card) and name_of(card) != "lambda" else title
        members[f"card_{number}"] = sheet(heading, "wide tall" * (len(cards) == 1))(_maker(heading, number, card))
    return type("OwnView", (Tab,), members)


def _maker(title: str, number: int, card: Any) -> Callable[[Tab, Scene], Picture | Sheet]:
    caption = (getdoc(card) or "").partition("\n")[0] if isroutine(card) and _is_function(card) else ""

    def make(_: Tab, scene: Scene) -> Picture | Sheet:
        shown = _called(card, scene) if _is_function(card) else card
        if shown is None:
            raise StochallocError(f"Your function {name_of(card)} returned None, so there is nothing to show.")
        if isinstance(shown, Picture):
            return shown
        return Sheet(title, caption, guest_room(number), guest=Guest(number, shown))

    return make


def _called(function: Callable[..., Any], scene: Scene) -> Any:
    plan = scene.plan
    try:
        return function(plan)
    except StochallocError:
        raise
    except Exception as error:
        log.exception("A card of the user's own failed")
        raise StochallocError(f"Your function {name_of(function)} failed: {error!r}.") from None


def _is_function(card: Any) -> bool:
    """What `pn.bind` returns is a function too, but has its arguments already."""
    return (isroutine(card) or isinstance(card, partial)) and not resolve_ref(card)


def _title(function: Any) -> str:
    words = name_of(function).replace("_", " ").strip()
    return words[:1].upper() + words[1:]

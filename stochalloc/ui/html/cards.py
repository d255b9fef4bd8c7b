"""The boxes that a view is made of: a title, one sentence, and a plot or a table."""

import json
import re
from base64 import b64encode
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...plots.drawing.blueprint import Look, blueprint
from ...plots.drawing.marks import Size
from ...plots.drawing.picture import Picture
from ...plots.drawing.style import inert
from . import forms, icons
from .markup import Html, joined, tag

Maker = TypeVar("Maker", bound=Callable[..., Any])

_SHORT_LINE = 4  # points; many lines as short as this are quicker to send as plain lists
MOST_GUESTS = 8  # cards in a view of the user's own


class Guest(NamedTuple):
    """Anything that Panel can show, and the number of the card that it stands in."""

    number: int
    content: Any


class Sheet(NamedTuple):
    """What a card shows if not a picture. With a `remedy`, it offers those settings in one click.

    `data` is for the editor in its body, if it has one.
    """

    title: str
    caption: str
    body: Html = Html()
    remedy: Mapping[str, Any] | None = None
    data: str = ""
    guest: Guest | None = None


class Card(NamedTuple):
    """`shape` has "wide" to span the view, "tall" for two rows, "roomy" for a higher one, "whole" not to scroll.

    Cards with a lower `cost` are made first.
    """

    title: str
    is_plot: bool
    shape: str
    cost: int
    is_computed: bool = True


class Room(NamedTuple):
    """What the browser says of a plot: its pixels, and how much larger than usual its type is."""

    width: float
    height: float
    scale: float = 1.0

    @property
    def size(self) -> Size:
        """The drawing area, as it would be in ordinary type."""
        return max(round(self.width / self.scale) - 12, 60), max(round(self.height / self.scale) - 12, 60)


def plot(title: str, shape: str = "", cost: int = 0) -> Callable[[Maker], Maker]:
    """Marks a method of a tab as making a card, from (scene, size) to a picture. It may yield drafts first."""
    return _marking(Card(title, True, shape, cost))


def sheet(title: str, shape: str = "", cost: int = 0) -> Callable[[Maker], Maker]:
    """Marks a method of a tab as making a card, from the scene to a `Sheet`."""
    return _marking(Card(title, False, shape, cost))


def panel(title: str, shape: str = "") -> Callable[[Maker], Maker]:
    """Marks a method of a tab as giving a `Sheet` at once, whether or not the project can be solved."""
    return _marking(Card(title, False, shape, 0, is_computed=False))


def _marking(card: Card) -> Callable[[Maker], Maker]:
    def mark(make: Maker) -> Maker:
        vars(make)["card"] = card
        return make

    return mark


def waiting(card: Card, place: str) -> Html:
    """A card that has not been made yet. Its plot is there already, so that the browser can measure it."""
    caption = tag("p.caption", tag("progress", aria_label="Computing"), " Computing…")
    return joined([tag("header", tag("h3", card.title)), caption, _plot(place) if card.is_plot else ""])


def of_picture(picture: Picture, place: str) -> Html:
    name = file_name(picture.title)
    saving = [
        tag("button", "Picture as SVG", data_do="svg", data_name=name),
        tag("button", "Picture as PNG", data_do="png", data_name=name),
        forms.button("Picture as PDF", "file.picture", place),
        forms.button("Data as CSV", "file.data", place),
    ]
    tools = [
        _tool(icons.ZOOM_IN, "Zoom in, then drag to move", "in"),
        _tool(icons.ZOOM_OUT, "Zoom out", "out"),
        _tool(icons.FIT, "Show the whole picture", "fit"),
        tag("details", tag("summary", icons.SAVE, aria_label="Save", title="Save"), tag("div", *saving)),
    ]
    return joined([_header(picture.title, *tools), tag("p.caption", picture.caption), _plot(place)])


def of_sheet(content: Sheet, offer: Html) -> Html:
    body = content.body
    if body and not content.data:  # an editor scrolls by itself
        body = tag("div.scroll", body, tabindex=0)
    return joined([_header(content.title), tag("p.caption", content.caption, " ", offer), body])


def guest_room(number: int) -> Html:
    return tag("div.guest", data_guest=number)


def drawn(picture: Picture, look: Look, clickable: bool) -> str:
    """A picture as the browser takes it. An axis that names what it `measures` may be held still during a drag."""
    axes = picture.x, picture.y
    models = blueprint(picture, [axis.span for axis in axes], look, clickable)
    for model in models.values():
        if "data" in model:
            model["data"] = {name: _packed(values) for name, values in model["data"].items()}
    measures = ["" if axis.firm else axis.label for axis in axes]
    whole = {"title": inert(picture.title), "measures": measures, "blueprint": models}
    return json.dumps(whole, separators=(",", ":"), default=lambda value: value.tolist())


def file_name(title: str) -> str:
    return re.sub(r"\W+", "_", title).strip("_")[:60] or "project"


def _header(title: str, *tools: Html) -> Html:
    return tag("header", tag("h3", title), tag("div.tools", *tools, _tool(icons.ENLARGE, "Enlarge", "enlarge")))


def _tool(icon: Html, purpose: str, action: str) -> Html:
    return tag("button", icon, aria_label=purpose, title=purpose, data_do=action)


def _plot(place: str) -> Html:
    return tag("div.plot", data_plot=place)


def _packed(values: Any) -> Any:
    """A column of numbers as bytes, which is quick, and keeps the NaN that JSON has no word for."""
    if len(values) and isinstance(values[0], list | np.ndarray):
        points = np.concatenate(values)
        is_plain = len(points) <= _SHORT_LINE * len(values) and np.isfinite(points).all()
        return values if is_plain else [_packed(part) for part in values]
    is_numeric = isinstance(values, np.ndarray) and values.dtype.kind in "fiu"
    if is_numeric or all(isinstance(value, (float, Real)) for value in values):
        return {"floats": b64encode(np.asarray(values, "<f8").tobytes()).decode()}
    return [None if value != value else value for value in values]

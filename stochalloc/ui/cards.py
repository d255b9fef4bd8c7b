"""The boxes that a tab is made of: a title, one sentence, and a plot or a table."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import panel as pn

from ..model.errors import StochallocError
from ..plots.drawing.canvas import Canvas
from ..plots.drawing.marks import Size
from ..plots.drawing.picture import Picture
from . import markup
from .widgets import Text
from .worker import Update

_FRAME = {"border": "1px solid var(--line)", "border-radius": "10px", "padding": "10px 12px 6px", "min-width": "0"}


class Sheet(NamedTuple):
    """What a table card shows."""

    title: str
    caption: str
    html: str = ""


class Card:
    """`height` is a CSS length, and a `wide` card spans the grid."""

    def __init__(self, title: str, height: str, wide: bool, on_click: Callable[[Any], None] | None = None) -> None:
        self.title, self.fresh, self._height = title, False, height
        self.text = Text(markup.heading(title, ""), on_click)
        styles = _FRAME | {"height": height, "--table-height": f"calc({height} - 80px)", "box-sizing": "border-box"}
        self.layout = pn.Column(self.text, styles=styles | ({"grid-column": "1 / -1"} if wide else {}), margin=0)
        self.layout.sizing_mode = "stretch_width"

    def draw(self, make: Callable[..., Any], *arguments: Any, **options: Any) -> Update:
        """Compute now, off the event loop, and return the update. If only this card cannot be made, it says why."""
        try:
            return partial(self._put, make(*arguments, **options))
        except StochallocError as error:
            return partial(self._put, Sheet(self.title, str(error)))

    def excuse(self, reason: str) -> None:
        """Say why, if the card is still blank."""
        if self.text.html == markup.heading(self.title, ""):
            self.text.html = markup.heading(self.title, reason)

    def dim(self, dimmed: bool) -> None:
        self.layout.styles = {**self.layout.styles, "opacity": "0.4" if dimmed else "1"}

    def _put(self, content: Any) -> None:
        self.fresh = True
        self._show(content)

    def _show(self, content: Any) -> None:
        table = f'<div class="scroll" tabindex="0">{content.html}</div>' if content.html else ""
        self.text.html = markup.heading(content.title, content.caption) + table
        height = self._height if table or len(self.layout) > 1 else "auto"  # a lone sentence needs no more room
        if height != self.layout.styles["height"]:
            self.layout.styles = {**self.layout.styles, "height": height}


class PlotCard(Card):
    def __init__(
        self,
        title: str,
        height: str,
        wide: bool,
        dark: bool,
        on_click: Callable[[Any], None] | None,
        on_resize: Callable[[], None],
    ) -> None:
        super().__init__(title, height, wide)
        self.canvas = Canvas(dark, on_click, width_policy="max", height_policy="max", width=None, height=None)
        self.hold, self._on_resize = False, on_resize
        self._size, self._fitted = ((1080, 300) if wide else (510, 230)), False
        self._pane = pn.pane.Bokeh(self.canvas.figure, margin=0, autodispatch=False)
        self.layout.append(self._pane)
        for name in ("inner_width", "inner_height"):
            self.canvas.figure.on_change(name, self._resized)

    @property
    def size(self) -> Size:
        """The drawing area in pixels. A picture that asks for it is drawn again when it changes."""
        self._fitted = True
        return self._size

    def _resized(self, name: str, _old: object, new: int) -> None:
        side, size = int(name == "inner_height"), list(self._size)
        if new and new > 60 and abs(new - size[side]) > 0.02 * size[side]:
            size[side] = new
            self._size = size[0], size[1]
            if self._fitted:
                self._on_resize()

    def _show(self, content: Picture | Sheet) -> None:
        self._pane.visible = isinstance(content, Picture)
        if isinstance(content, Picture):
            self.canvas.show(content, hold=self.hold)
            content = Sheet(content.title, content.caption)
        super()._show(content)

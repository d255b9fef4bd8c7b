"""The one Panel component of an explorer: named regions go out to the browser, and what the visitor does comes back.

A region holds HTML, in which further regions may stand, or the blueprint of a plot. Only what has changed is sent.
"""

import json
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, ClassVar

import panel as pn
import param
from panel.custom import Children

from ...plots.drawing.blueprint import function
from ...plots.drawing.style import DARK, LIGHT
from ..state.event import Event
from .line import Line
from .workarounds import Component, GuestRoom

_SCRIPTS = ("morph", "plot", "grid", "inputs", "line", "storage", "screen")


@cache
def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


@cache
def tabulator() -> dict[str, str]:
    """The script and the styles of the copy that comes with Panel. They are sent only once an editor is opened."""
    folder = max((Path(pn.__file__).parent / "dist/bundled/datatabulator").glob("tabulator-tables@*")) / "dist"
    paths = {"script": folder / "js/tabulator.min.js", "styles": folder / "css/tabulator_simple.min.css"}
    return {part: path.read_text(encoding="utf-8").split("# sourceMappingURL")[0] for part, path in paths.items()}


def _colours(theme: str, palette: dict[str, str]) -> str:
    variables = " ".join(f"--{role}: {colour};" for role, colour in palette.items())
    return f'.screen[data-theme="{theme}"] {{ {variables} }}'


class Screen(Component):
    snapshot = param.String("{}", doc="The regions with which a browser begins, before it has said hello.")
    is_page = param.Boolean(doc="Whether it fills the window.")
    is_served = param.Boolean(doc="Whether a server runs it, and not a notebook.")
    rooms = Children(doc="A column for each card that may hold a Panel object. A served dashboard has none.")

    _esm = "\n".join(
        [
            function("reveal", "plot"),
            function("image", "view, type, title, paper"),
            *(_asset(f"{name}.js") for name in _SCRIPTS),
        ]
    )
    _stylesheets: ClassVar[list[str]] = [
        "\n".join(
            [
                _colours("light", LIGHT),
                _colours("dark", DARK),
                _asset("layout.css"),
                _asset("parts.css"),
                _asset("grid.css"),
            ]
        )
    ]

    def __init__(self, listener: Callable[[Event], None], **params: Any) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0, **params)
        self.regions: dict[str, str] = {}
        self.is_busy = False
        self.is_behind = False  # while events wait their turn, which have been heard but not yet answered
        self._listener = listener
        self._line = Line()

    def order(self, action: str, details: Any) -> None:
        """Have the browser do something once, such as save a file."""
        self._line.order(action, details)

    def open_rooms(self, count: int) -> None:
        """Before it is shown: changing its children would have the browser build it anew."""
        self.rooms = [
            GuestRoom(sizing_mode="stretch_width", margin=0, styles={"overflow-x": "auto"}) for _ in range(count)
        ]
        self._guests: list[Any] = [None] * count

    def host(self, number: int, content: Any) -> None:
        if content is not self._guests[number]:
            self._guests[number] = content
            self.rooms[number].objects = [pn.panel(content)]

    def take_snapshot(self) -> None:
        self.snapshot = json.dumps(self.regions)

    def flush(self) -> None:
        """Send what has changed, if any browser is listening."""
        if self._line.is_open:
            self._send_msg(json.dumps(self._line.reply(self.regions, self.is_busy, self.is_behind)))

    def _handle_msg(self, message: dict[str, Any]) -> None:
        try:
            for event in self._line.events_in(message):
                self._listener(event)
        finally:
            self.flush()

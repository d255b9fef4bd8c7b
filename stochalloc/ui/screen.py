"""The one Panel component of an explorer: named regions go out to the browser, and what the visitor does comes back.

A region holds HTML, in which further regions may stand, or the blueprint of a plot. Only what has changed is sent.
"""

import json
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any, ClassVar, NamedTuple

import param

from ..plots.drawing.blueprint import script
from ..plots.drawing.style import DARK, LIGHT
from .workarounds import Component

_SCRIPTS = ("morph", "plot", "inputs", "line", "storage", "screen")


class Event(NamedTuple):
    """A control was used. Its `key` is "listener.name", and `arg` tells apart the controls that share a key."""

    key: str
    value: Any = ""
    arg: str = ""

    @property
    def listener(self) -> str:
        return self.key.partition(".")[0]

    @property
    def name(self) -> str:
        return self.key.partition(".")[2]


@cache
def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _colours(theme: str, palette: dict[str, str]) -> str:
    variables = " ".join(f"--{role}: {colour};" for role, colour in palette.items())
    return f'.screen[data-theme="{theme}"] {{ {variables} }}'


class Screen(Component):
    snapshot = param.String("{}", doc="The regions with which a browser begins, before it has said hello.")
    is_page = param.Boolean(doc="Whether it fills the window.")
    is_served = param.Boolean(doc="Whether a server runs it, and not a notebook.")

    _esm = "\n".join([f"function reveal(plot) {{{script('reveal')}}}", *(_asset(f"{name}.js") for name in _SCRIPTS)])
    _stylesheets: ClassVar[list[str]] = [
        "\n".join([_colours("light", LIGHT), _colours("dark", DARK), _asset("layout.css"), _asset("parts.css")])
    ]

    def __init__(self, listener: Callable[[Event], None], **params: Any) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0, **params)
        self.regions: dict[str, str] = {}
        self.is_busy = False
        self._listener = listener
        self._sent: dict[str, str] = {}
        self._orders: list[tuple[str, Any]] = []
        self._heard: dict[str, int] = {}  # the number of the last message from each browser

    def order(self, action: str, details: Any) -> None:
        """Have the browser do something once, such as save a file."""
        self._orders.append((action, details))

    def take_snapshot(self) -> None:
        self.snapshot = json.dumps(self.regions)

    def flush(self) -> None:
        """Send what has changed, if any browser is listening."""
        if not self._heard:
            return
        changed: dict[str, str | None] = dict.fromkeys(self._sent.keys() - self.regions.keys())
        changed |= {name: content for name, content in self.regions.items() if content != self._sent.get(name)}
        message = {"regions": changed, "orders": self._orders, "heard": self._heard, "busy": self.is_busy}
        self._sent = dict(self.regions)
        self._orders = []
        self._send_msg(json.dumps(message))

    def _handle_msg(self, message: dict[str, Any]) -> None:
        sender = str(message["sender"])
        if sender not in self._heard:
            self._sent = {}
        self._heard[sender] = max(int(message["number"]), self._heard.get(sender, 0))
        try:
            self._listener(Event(str(message["key"]), message["value"], str(message["arg"])))
        finally:
            self.flush()

"""The server's end of the line, which may drop, delay or repeat a message. `assets/line.js` is the browser's end."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..state.event import Event

_MOST_EARLY = 1000  # messages that wait for an earlier one; any more are sent again later
_MOST_ORDERS = 50  # that wait for a browser's word that it has carried them out


@dataclass
class _Sender:
    """One browser. Its messages are counted as `received` once all before them are, and then as `answered`."""

    received: int = 0
    answered: int = 0
    missed: int = 0  # the last that it has sent, if it has asked and some have not come
    early: dict[int, Event] = field(default_factory=dict)


class Line:
    def __init__(self) -> None:
        self._senders: dict[str, _Sender] = {}
        self._replies = 0
        self._shown: Mapping[str, str] | None = None  # None if the next reply must have every region
        self._orders: list[tuple[int, str, Any]] = []
        self._ordered = 0
        self._orders_sent = 0

    @property
    def is_open(self) -> bool:
        return bool(self._senders)

    def order(self, action: str, details: Any) -> None:
        self._ordered += 1
        self._orders = [*self._orders[-_MOST_ORDERS:], (self._ordered, action, details)]

    def events_in(self, message: Mapping[str, Any]) -> Iterator[Event]:
        """Those whose turn has come with this message: each once, and in the order in which they were sent."""
        name = str(message["sender"])
        is_new = name not in self._senders
        sender = self._senders.setdefault(name, _Sender())
        obeyed = self._orders_sent if is_new else int(message.get("obeyed", self._orders_sent))
        self._orders = [order for order in self._orders if order[0] > obeyed]
        if is_new or message.get("whole"):
            self._shown = None
        if "number" not in message:
            sender.missed = int(message["sent"])
            return
        number = int(message["number"])
        if sender.received < number <= sender.received + _MOST_EARLY:
            parts = message["value"], str(message["arg"]), str(message.get("how", ""))
            sender.early[number] = Event(str(message["key"]), *parts)
        while event := sender.early.pop(sender.received + 1, None):
            sender.received += 1
            yield event

    def reply(self, regions: Mapping[str, str], is_busy: bool, is_behind: bool) -> dict[str, Any]:
        """With the regions that have changed since the last. While `is_behind`, no more events count as answered."""
        before = self._shown or {}
        changed: dict[str, str | None] = dict.fromkeys(before.keys() - regions.keys())
        changed |= {name: content for name, content in regions.items() if content != before.get(name)}
        is_whole = self._shown is None
        self._replies += 1
        senders = self._senders
        for sender in senders.values():
            sender.answered = sender.answered if is_behind else sender.received
        reply = {
            "number": self._replies,
            "whole": is_whole,
            "regions": changed,
            "orders": [order for order in self._orders if is_whole or order[0] > self._orders_sent],
            "heard": {name: sender.answered for name, sender in senders.items()},
            "received": {name: sender.received for name, sender in senders.items()},
            "missed": {name: sender.missed for name, sender in senders.items() if sender.missed > sender.received},
            "busy": is_busy,
        }
        for sender in senders.values():
            sender.missed = 0
        self._shown = dict(regions)
        self._orders_sent = self._ordered
        return reply

"""Visitors' threads take turns, short jobs first.

Python runs one thread at a time whatever we do. Left to compete, thirty busy threads would leave the event loop a
thirtieth of that time, and nobody's result would be sent.
"""

import time
from threading import Event, Lock
from typing import ClassVar

_SLICE = 0.02  # seconds of work, after which a job offers its turn
_LEASE = 0.1  # a job that keeps the turn longer is inside a kernel, so the next one starts beside it
_LONGEST_WAIT = 2.0  # a job goes behind shorter ones, but not behind those that come this much later


class Ticket:
    """One job's place in the queue that all jobs of the process share."""

    _lock = Lock()
    _waiting: ClassVar[dict["Ticket", float]] = {}  # and when each is due
    _holder: "Ticket | None" = None

    def __init__(self) -> None:
        self._called, self._began, self._served = Event(), 0.0, 0.0
        self._withdrawn = False

    def take_turn(self) -> None:
        """Return when it is this job's turn, which is at once if it is early in one. Call it often."""
        now = time.monotonic()
        if now - self._began < _SLICE:
            return
        self._served += now - self._began if self._began else 0.0
        with Ticket._lock:
            if self._withdrawn:
                return
            self._called.clear()
            Ticket._waiting[self] = now + min(10 * self._served, _LONGEST_WAIT)
            self._call_next()
        while not self._called.wait(_LEASE):
            with Ticket._lock:
                self._call_next()

    def stand_aside(self, seconds: float) -> None:
        """Do nothing for a while, and let others have the turn meanwhile."""
        with Ticket._lock:
            self._served += time.monotonic() - self._began
            self._began = 0.0  # so its lease is over, and it must queue again
            self._call_next()
        time.sleep(seconds)

    def withdraw(self) -> None:
        """Give up the turn or the wait for it, for good. Any thread may call this."""
        with Ticket._lock:
            self._withdrawn = True
            Ticket._waiting.pop(self, None)
            self._called.set()
            self._call_next()

    @staticmethod
    def _call_next() -> None:
        holder, now = Ticket._holder, time.monotonic()
        if holder is None or holder._withdrawn or holder in Ticket._waiting or now - holder._began > _LEASE:
            Ticket._holder = first = min(Ticket._waiting, key=Ticket._waiting.__getitem__, default=None)
            if first:
                del Ticket._waiting[first]
                first._began = now
                first._called.set()

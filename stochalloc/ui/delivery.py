"""Getting a change to a visitor's page, from outside any event of its own."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import panel as pn
from panel.io import document as internals
from panel.io.state import set_curdoc

from .worker import Update

# Panel 1.9 strands a message that is queued while another is being written, which would leave a stale answer on the
# page. Later versions have no `_WRITE_MSGS`, and no such fault.
_WRITING = internals._WRITE_BLOCK if hasattr(internals, "_WRITE_MSGS") else {}


def is_served() -> bool:
    """Whether this code runs for a visitor of a server, and not in a notebook or a script."""
    return bool(pn.state.curdoc and pn.state.curdoc.session_context)


def server_loop() -> asyncio.AbstractEventLoop | None:
    """The event loop of this visitor's server. From Bokeh 3.10 on, a page's code runs in threads beside it."""
    server = getattr(pn.state.curdoc and pn.state.curdoc.session_context, "server_context", None)
    loop = server and server.application_context.io_loop
    return getattr(loop, "asyncio_loop", loop)


def is_connected(document: Any) -> bool:
    """False once the visitor has left, though the server keeps the page a little longer."""
    return bool(document.session_context and getattr(document.session_context.session, "connection_count", 1))


@contextmanager
def rebuilding() -> Iterator[None]:
    """Add many models to the page with one walk of it, and in one message.

    `hold(freeze=True)` sends the models before it records them, and Panel 1.11 then drops their changes as unsent.
    """
    document: Any = pn.state.curdoc
    with pn.io.hold(document), document.models.freeze():
        yield


def deliver(document: Any, change: Update) -> None:
    """Make a change as soon as the page is free, and send it as one message."""

    async def locked() -> None:
        while document in _WRITING:
            await asyncio.sleep(0.002)
        with set_curdoc(document), pn.io.hold(document):
            change()

    document.add_next_tick_callback(locked)

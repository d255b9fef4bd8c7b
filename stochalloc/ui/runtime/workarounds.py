"""Everything that leans on private parts of Panel or changes the whole process, each with its reason.

`tests/ui/test_workarounds.py` fails when one of them is no longer needed, or no longer works.
"""

import asyncio
import ctypes
import gc
import importlib.util
import os
import platform
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import Any

import panel as pn
import param
from bokeh.core.serialization import Serialized
from bokeh.models import ImportedStyleSheet
from panel.custom import JSComponent
from panel.io import document as internals
from panel.io import location, notebook
from panel.io.state import set_curdoc
from panel.models.esm import ESMEvent
from threadpoolctl import threadpool_limits

# Panel 1.9 strands a message that is queued while another is being written, which would leave a stale answer on the
# page. Later versions have no `_WRITE_MSGS`, and no such fault.
WRITING = internals._WRITE_BLOCK if hasattr(internals, "_WRITE_MSGS") else {}

# Bokeh 3.10 builds pages in several threads at once, but Panel changes shared state while it builds one.
BUILDING = Lock()

_WAIT = "setTimeout(load_or_wait, 100)"

_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
_M_ARENA_MAX = -8  # from malloc.h


@cache
def tune_process() -> None:
    """For a server only. A notebook's process is the user's own, and is left alone."""
    threadpool_limits(1, user_api="blas")  # the matrices are small, so more threads only spin on cores that others need
    sys.setswitchinterval(0.001)  # the event loop waits this long for a busy thread after each write to a socket
    gc.freeze()  # every full collection stops all visitors, and need not walk the libraries again
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, 1)  # or each job's thread gets a heap of its own, whose free space no other uses


def return_free_memory() -> None:
    """Linux's usual allocator keeps what has been freed, unless it is asked for it."""
    if _GLIBC:
        _GLIBC.malloc_trim(0)


def load_extension() -> None:
    """Load Panel into a notebook unless the user has. It is inline, or the output would be blank offline."""
    if not pn.extension._loaded:
        with _loading_at_once():
            pn.extension(inline=True)


@contextmanager
def _loading_at_once() -> Iterator[None]:
    """Panel's script waits a moment before it loads Bokeh. An ipywidget that is drawn in that moment fails for good."""
    write_script = notebook._autoload_js

    def without_the_wait(*arguments: Any, **named: Any) -> str:
        before, wait, after = write_script(*arguments, **named).rpartition(_WAIT)
        return before + ("load_or_wait()" if wait else "") + after

    notebook._autoload_js = without_the_wait
    try:
        yield
    finally:
        notebook._autoload_js = write_script


def lacks_jupyter_bokeh() -> bool:
    """Without it, VS Code would show sliders that reach no kernel. Panel knows VS Code by the same variables."""
    is_needed = _uses_ipywidgets() or "VSCODE_PID" in os.environ or "VSCODE_CWD" in os.environ
    return is_needed and importlib.util.find_spec("jupyter_bokeh") is None


def _uses_ipywidgets() -> bool:
    return pn.config.comms in ("vscode", "ipywidgets")


class _Unstyled:
    def _get_properties(self, document: Any) -> dict[str, Any]:
        """In an ipywidget, Panel would fetch its own styles from the internet. They are not needed."""
        properties = super()._get_properties(document)  # type: ignore[misc]
        if _uses_ipywidgets():
            sheets = properties["stylesheets"]
            properties["stylesheets"] = [sheet for sheet in sheets if not isinstance(sheet, ImportedStyleSheet)]
        return properties


class Component(_Unstyled, JSComponent):
    """A component that also works inside an ipywidget, which is how VS Code shows it."""

    def _send_msg(self, data: Any) -> None:
        """Panel sends to the document that it built the model for, but jupyter_bokeh shows the model in another."""
        super()._send_msg(data)
        for ref, (model, _) in list(self._models.items()):
            if ref in pn.state._views and model.document not in (None, pn.state._views[ref][2]):
                model.document.callbacks.send_event(ESMEvent(model=model, data=data))


class GuestRoom(_Unstyled, pn.Column):
    """A column that works offline inside an ipywidget, and loses no click when its content is replaced."""

    def _get_model(self, document: Any, *others: Any, **named: Any) -> Any:  # type: ignore[override]
        take_events_singly(document)
        return super()._get_model(document, *others, **named)


def take_events_singly(document: Any) -> None:
    """Bokeh drops a whole message if one of its events is about a model that has just been removed.

    A notebook sends events in batches, so a click would be lost with the last word of a replaced plot.
    """

    def apply_singly(patch: Any, **options: Any) -> None:
        whole = patch if isinstance(patch, Serialized) else Serialized(patch)
        for event in whole.content["events"]:
            single = Serialized(whole.content | {"events": [event]}, whole.buffers)
            type(document).apply_json_patch(document, single, **options)

    document.apply_json_patch = apply_singly


class LimitSlider(pn.widgets.FloatSlider):
    """Panel's own sliders cannot stand for None, which here rests at the far end."""

    value = param.Number(default=None, allow_None=True)
    value_throttled = param.Number(default=None, allow_None=True, constant=True)

    def _process_param_change(self, changes: dict[str, Any]) -> dict[str, Any]:
        if self.value is None and changes.keys() & {"value", "end"}:
            changes = changes | {"value": self.end}
        return super()._process_param_change(changes)


def add_limit_slider(parameter: type) -> None:
    """Have `pn.Param` use it for parameters of this type. Newer ones go to `input_widgets` while the value is None."""
    if parameter in pn.Param.mapping:
        return
    pn.Param.mapping[parameter] = LimitSlider
    usual: Any = pn.Param.input_widgets[float]

    def widget_for(own: param.Parameter) -> Any:
        if isinstance(own, parameter):
            return LimitSlider
        return usual if isinstance(usual, type) else usual(own)

    pn.Param.input_widgets[float] = widget_for


def add_routes(server: Any, routes: list[Any]) -> None:
    """Ahead of all others. As `extra_patterns` they would come after the static files of a page that is served at /."""
    server._tornado.add_handlers(".*", routes)


def accept_ipv6(server: Any) -> None:
    """Panel splits a host such as [::1]:5006 at every colon and fails, and Bokeh refuses to list it as an origin."""
    server._tornado.websocket_origins.add(f"[::1]:{server.port}")
    parse = location._get_location_params

    def parse_any(protocol: str | None, host: str | None, uri: str | None) -> Any:
        return parse(protocol, host and re.sub(r"^\[.*\]", "localhost", host), uri)

    location._get_location_params = parse_any


def served_document() -> Any:
    """The document of the visitor for whom this code runs; None in a notebook or a script."""
    document = pn.state.curdoc
    return document if document and document.session_context else None


def server_loop(document: Any) -> asyncio.AbstractEventLoop | None:
    """The event loop of a document's server. From Bokeh 3.10 on, a page's code runs in threads beside it."""
    server = getattr(document and document.session_context, "server_context", None)
    loop = server and server.application_context.io_loop
    return getattr(loop, "asyncio_loop", loop)


def is_connected(document: Any) -> bool:
    """False once the visitor has left, though the server keeps the page a little longer."""
    return bool(document.session_context and getattr(document.session_context.session, "connection_count", 1))


def deliver(document: Any, change: Callable[[], None]) -> None:
    """Make a change that no event of the page's own led to, as soon as the page is free."""

    async def locked() -> None:
        while document in WRITING:
            await asyncio.sleep(0.002)
        with set_curdoc(document):
            change()

    document.add_next_tick_callback(locked)

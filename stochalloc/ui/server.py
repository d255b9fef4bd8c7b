"""`stochalloc serve`."""

from threading import Lock

import panel as pn

from ..model import limits
from ..model.errors import StochallocError
from ..model.project import Project
from .dashboard import dashboard

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_BUILDING = Lock()


def serve(project: Project | None, *, port: int, address: str, show: bool) -> None:
    """Serve until interrupted. Opened to other machines, it accepts whichever of its names they reach it by."""
    origins = [f"localhost:{port}", f"127.0.0.1:{port}"] if address in _LOOPBACK and port else ["*"]
    try:
        pn.serve(
            dict.fromkeys(("/", "/dashboard"), lambda: _build(project)),  # links made under `panel serve` work too
            port=port,
            address=address,
            show=show,
            title="stochalloc",
            websocket_origin=origins,
            websocket_max_message_size=2 * limits.FILE_BYTES,
            check_unused_sessions_milliseconds=2000,
            unused_session_lifetime_milliseconds=15000,
        )
    except (OSError, OverflowError) as error:
        reason = getattr(error, "strerror", None) or error
        raise StochallocError(f"Cannot listen on {address}, port {port}: {reason}. Choose another --port.") from None


def _build(project: Project | None) -> None:
    """One page at a time. Bokeh 3.10 would build several in threads, but Panel changes shared state while it builds."""
    with _BUILDING:
        dashboard(project).server_doc(title="stochalloc")

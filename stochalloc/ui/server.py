"""`stochalloc serve`."""

import os

import panel as pn

from ..model import limits
from ..model.errors import StochallocError
from ..model.project import Project
from .dashboard import dashboard
from .rehearsal import compile_ahead
from .routes import ROUTES
from .runtime import workarounds
from .teaching.lessons import lessons_in

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def serve(
    project: Project | None,
    *,
    port: int,
    address: str,
    show: bool,
    lessons: str | os.PathLike[str] | None = None,
    max_visitors: int = limits.VISITORS,
) -> None:
    """Serve until interrupted. Opened to other machines, it accepts whichever of its names they reach it by."""
    if lessons:
        lessons_in(lessons)  # a mistake in one is reported now, and not to the first visitor

    def build() -> None:
        with workarounds.BUILDING:
            dashboard(project, lessons=lessons, max_visitors=max_visitors).server_doc(title="stochalloc")

    origins = [f"localhost:{port}", f"127.0.0.1:{port}"] if address in _LOOPBACK and port else ["*"]
    try:
        server = pn.serve(
            dict.fromkeys(("/", "/dashboard"), build),  # links made under `panel serve` work too
            port=port,
            address=address,
            show=show,
            title="stochalloc",
            location=False,
            start=False,
            verbose=False,
            websocket_origin=origins,
            websocket_max_message_size=2 * limits.FILE_BYTES,
            check_unused_sessions_milliseconds=2000,
            unused_session_lifetime_milliseconds=15000,
        )
    except (OSError, OverflowError) as error:
        reason = getattr(error, "strerror", None) or error
        raise StochallocError(f"Cannot listen on {address}, port {port}: {reason}. Choose another --port.") from None
    workarounds.add_routes(server, ROUTES)
    if ":" in address:
        workarounds.accept_ipv6(server)
    host = f"[{address}]" if ":" in address else address
    print(f"Launching server at http://{host}:{server.port}", flush=True)
    compile_ahead()
    server.run_until_shutdown()

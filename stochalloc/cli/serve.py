"""`stochalloc serve`: the dashboard."""

from argparse import ArgumentParser, Namespace

import stochalloc as sa

from ..model import limits
from .projects import FILE_HELP, add_reading, project_of

_SERVING = ("port", "address", "show", "lessons", "max_visitors")


def add_flags(command: ArgumentParser) -> None:
    command.add_argument("file", nargs="?", metavar="FILE", help=FILE_HELP)
    command.add_argument("--port", type=int, default=5006, metavar="N", help="default: 5006")
    command.add_argument("--address", default="localhost", metavar="A", help="where to listen; default: localhost")
    command.add_argument("--show", action="store_true", help="open a browser")
    command.add_argument("--lessons", metavar="FOLDER", help="with lesson files of your own")
    purpose = f"at once; default: {limits.VISITORS}"
    command.add_argument("--max-visitors", type=int, default=limits.VISITORS, metavar="N", help=purpose)
    add_reading(command)


def run(options: Namespace) -> None:
    if not 0 <= options.port <= 65535:
        raise sa.StochallocError(f"There is no port {options.port}. Choose a --port from 0 to 65535.")
    project = project_of(options) if options.file else None
    from ..ui import server  # Panel is slow to import

    server.serve(project, **{name: getattr(options, name) for name in _SERVING})

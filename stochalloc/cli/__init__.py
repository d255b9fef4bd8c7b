"""The command line. Only the command that is asked for is imported, so that `--help` comes at once."""

import argparse
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from types import ModuleType

from .. import __version__
from ..model.errors import StochallocError

_COMMANDS = {
    "serve": "run the dashboard",
    "schedule": "early and late dates, slack, critical paths and classic PERT, for the project as entered",
    "analyze": "how long the project takes at x = 1, or at its lowest levels",
    "solve": "find the best allocation",
    "notebooks": "copy the course's notebooks into a folder, or write them as a static site",
    "exercise": "write homework with its solution and its key, for one student or a class",
    "papers": "what the four papers print, beside what is computed here",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. An error is named on standard error, with exit status 2."""
    if arguments is None:  # the process is ours
        gc.set_threshold(20_000)  # or a quarter of the time to load the libraries goes on looking for garbage
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    try:
        options = _parser(arguments).parse_args(arguments)
        _module(options.command).run(options)
        sys.stdout.flush()
    except StochallocError as error:
        return _failed(f"{type(error).__name__}: {error}")
    except MemoryError:
        return _failed("out of memory. Lower --max-states, or use --engine simulation.")
    except KeyboardInterrupt:
        return _failed("cancelled", status=130)
    except BrokenPipeError:  # the reader, such as head, has seen enough
        _discard_output()
    except OSError as error:  # files give a FileError, so this is standard output
        _discard_output()
        return _failed(f"cannot write the result: {error.strerror}.")
    return 0


def _parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stochalloc", description="Allocate resource in a project network with random durations."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND", dest="command")
    for name, purpose in _COMMANDS.items():
        command = commands.add_parser(name, help=purpose)
        if name in arguments[:1]:
            _module(name).add_flags(command)
    return parser


def _module(command: str) -> ModuleType:
    """Each command has the module of its name, with the functions `add_flags` and `run`."""
    return importlib.import_module(f".{command}", __name__)


def _failed(reason: str, status: int = 2) -> int:
    print(f"stochalloc: {reason}", file=sys.stderr)
    return status


def _discard_output() -> None:
    """Python would otherwise try once more to write it, as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

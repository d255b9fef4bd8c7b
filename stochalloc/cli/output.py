"""What a command prints, and the files that it writes."""

import ctypes
import json
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..model.display import Summary
from ..model.errors import FileError


def add_output(command: ArgumentParser) -> None:
    purpose = "also write a .csv, .tex, .xlsx or .html"
    command.add_argument("--output", action="append", default=[], metavar="PATH", help=purpose)


def check_outputs(options: Namespace) -> None:
    """Before the work, not after."""
    inputs = {"project": options.file, "risk register": options.risks}
    for path in options.output:
        from ..exporting import export_format  # which imports the solvers

        export_format(path)
        for what, source in inputs.items():
            if source and _is_same_file(path, source):
                raise FileError(f"--output {path} would replace the {what} with the result. Choose another name.")


def _is_same_file(path: str, other: str) -> bool:
    return os.path.exists(path) and os.path.exists(other) and os.path.samefile(path, other)


def show(figures: Any, summary: Summary | None) -> None:
    text = json.dumps(figures, indent=2, default=str) if summary is None else summary.text(most_rows=None)
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, errors="replace").decode(encoding))


@contextmanager
def only_our_output() -> Iterator[None]:
    """HiGHS now and then prints a line of its own, which would spoil the JSON. It goes to standard error instead."""
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)

"""Files that only MPXJ reads. It runs on Java, in a process of its own, and writes a format that is read here."""

import importlib.util
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from ...model import limits
from ...model.errors import FileError, TooLargeError
from ...model.progress import report
from .. import disk
from . import converter

SECONDS = 120.0


def converted(content: bytes, target: str, otherwise: str) -> bytes:
    """`target` is "xml" for MS Project's, or "xer". `otherwise` says how to do without."""
    if not all(map(importlib.util.find_spec, ("mpxj", "jpype"))):
        raise FileError(
            f'reading it needs Java and the extra mpp: pip install ".[mpp]" in stochalloc\'s folder. {otherwise}'
        )
    with TemporaryDirectory() as folder:
        source, result = Path(folder, "source"), Path(folder, "result")
        source.write_bytes(content)
        outcome = _run([sys.executable, "-P", converter.__file__, str(source), str(result), target])
        if outcome == converter.NO_JAVA:
            advice = "Install a Java runtime, version 11 or later, or set JAVA_HOME to one."
            raise FileError(f"reading it needs Java, which was not found. {advice} {otherwise}")
        if outcome:
            raise FileError(
                f"MPXJ cannot read it: it is damaged, protected by a password, or of another kind. {otherwise}"
            )
        disk.check_size(result.stat().st_size, limits.SCHEDULE_BYTES)
        return result.read_bytes()


def _run(command: list[str]) -> int:
    deadline = time.monotonic() + SECONDS
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet) as process:
        try:
            while process.poll() is None:
                report("Converting the file")
                if time.monotonic() > deadline:
                    raise TooLargeError(f"MPXJ had not read it after {SECONDS:g} seconds. Save it as XML or XER.")
                time.sleep(0.05)
        finally:
            process.kill()
    return process.returncode

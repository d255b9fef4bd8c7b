"""Bytes from and to disk."""

import os
import secrets
import shutil
from pathlib import Path

from ..model import limits
from ..model.errors import FileError, TooLargeError


def read(path: Path) -> bytes:
    """A file's bytes, or just enough of them to show that it is over the limit."""
    try:
        with path.open("rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise FileError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None


def check_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise TooLargeError(f"the file is larger than the limit of {limits.FILE_BYTES // 10**6} MB.")


def write(path: Path, content: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves the old file whole."""
    real = path.resolve()
    scratch = real.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        try:
            with scratch.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if real.exists():
                shutil.copymode(real, scratch)
            scratch.replace(real)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(f"Cannot write {path}: {error.strerror}.") from None

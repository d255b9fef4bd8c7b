"""Bytes from and to disk."""

import os
import secrets
import shutil
import stat
from collections.abc import Mapping
from pathlib import Path

from ..model import limits
from ..model.errors import FileError, TooLargeError


def read(path: Path) -> bytes:
    """A file's bytes, or just enough of them to show that it is over the limit."""
    try:
        with path.open("rb") as file:
            return file.read(limits.SCHEDULE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise FileError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None


def check_size(size: int, most: int = limits.FILE_BYTES) -> None:
    if size == 0:
        raise FileError("the file is empty, so there are no rows to read.")
    if size > most:
        raise TooLargeError(f"the file is larger than the limit of {most // 10**6} MB.")


def write(path: Path, content: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves the old file whole."""
    try:
        real = path.resolve()
        _check_replaceable(real)
        _replace(real, content)
    except (OSError, ValueError, RuntimeError) as error:
        raise FileError(f"Cannot write {path}: {getattr(error, 'strerror', None) or error}.") from None


def write_new(folder: Path, files: Mapping[str, bytes]) -> None:
    """The folder is made if need be. If it has a different file under any of the names, none is written."""
    changed = [name for name, content in files.items() if (folder / name).exists() and read(folder / name) != content]
    if changed:
        raise FileError(
            f"{folder} has its own version of {', '.join(changed[:20])}{' and more' * (len(changed) > 20)}, so nothing "
            "was written. Choose another folder, or move those files away first."
        )
    for name, content in files.items():
        make_folder((folder / name).parent)
        if not (folder / name).exists():
            write(folder / name, content)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise FileError(f"Cannot make the folder {folder}: {getattr(error, 'strerror', error)}.") from None


def _check_replaceable(path: Path) -> None:
    """Renaming asks only the folder's permission, and the administrator needs none, so look at the file's own."""
    if not path.exists():
        return
    if not path.is_file():
        raise FileError("it is a folder or a device, not a file")
    if not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise FileError("it is read-only. Choose another name, or make it writable")


def _replace(path: Path, content: bytes) -> None:
    scratch = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with scratch.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, scratch)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)

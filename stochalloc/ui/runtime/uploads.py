"""Files arrive from the browser in pieces. Only those bytes are read; a file's name is never used as a path."""

from base64 import b64decode
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from ...files.disk import check_size
from ...model import limits
from ...model.errors import located


class File(NamedTuple):
    name: str
    content: bytes


class Uploads:
    """Each piece names the limit of the control that it came through, which can only lower the general one."""

    def __init__(self) -> None:
        self._label: tuple[str, int] = ("", 0)
        self._pieces: dict[int, bytes] = {}

    def add(self, piece: Mapping[str, Any]) -> File | None:
        """The whole file, once this is its last piece."""
        most = min(int(piece.get("most", limits.SCHEDULE_BYTES)), limits.SCHEDULE_BYTES)
        name = PurePosixPath(str(piece["name"])).name
        if (name, piece["size"]) != self._label:
            self._label = name, piece["size"]
            self._pieces = {}
        self._pieces[int(piece["index"])] = b64decode(piece["bytes"])
        received = sum(map(len, self._pieces.values()))
        if len(self._pieces) < piece["count"] and received <= most:
            return None
        pieces, self._pieces = self._pieces, {}
        with located(place=name):
            check_size(max(piece["size"], received), most)
        return File(name, b"".join(pieces[index] for index in sorted(pieces)))

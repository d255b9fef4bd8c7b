"""What the browser says when a control is used."""

from typing import Any, NamedTuple

SLID = "slid"  # by a slider's thumb, and not typed
DRAGGED = "dragged"  # the same, later in one drag
UPLOADED = "uploaded"  # the value is a file or, until it is put together, a piece of one


class Event(NamedTuple):
    """Its `key` is "topic.name". `arg` tells apart the controls that share a key, and `how` is one of the above."""

    key: str
    value: Any = ""
    arg: str = ""
    how: str = ""

    @property
    def topic(self) -> str:
        return self.key.partition(".")[0]

    @property
    def name(self) -> str:
        return self.key.partition(".")[2]

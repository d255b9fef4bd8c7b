"""Cells that name other activities: `B, C`, `B;C`, `DF`, `Book venue`, `3FS`, or one of many ways to say none."""

import re
from collections import Counter
from collections.abc import Mapping

from ...model.errors import FileError, ProjectError, brief, suggestion

_NOTHING = re.compile(
    r"[-–—−_/.∅ø ]*|n\.?/?a\.?|nan|none|null|nil|no|0|start|end|"
    r"keine?r?|ningun[ao]|aucune?|nenhuma?|nessun[ao]|geen|brak|нет|无",
    re.IGNORECASE,
)
_SEPARATOR = re.compile(r"([,;|\n&]| and | und | y | et )")
_TYPED_LINK = re.compile(
    r"(.{1,100}?) ?[(:]? ?(FS|SS|FF|SF|EA|AA|EE|AE|FC|CC|CF)? ?(?:([-+]) ?(\d[\d.,]*) ?(?:%|[^\W\d]*)\??)?\)?",
    re.IGNORECASE,
)
_FINISH_TO_START = ("FS", "EA", "FC")
_MOST_JOINED = 6  # pieces of one name that has separators in it


def is_nothing(cell: str) -> bool:
    return bool(_NOTHING.fullmatch(cell))


def unsupported_link(text: str) -> FileError:
    return FileError(f"{brief(text)} has a lag or is not finish-to-start. Model a wait as an activity of its own.")


class References:
    """Finds ids, exactly if it can, and otherwise in any letter case or by an activity's name."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self._ids = {id_: position for position, id_ in enumerate(names)}
        loose = {(_key(text), id_) for id_, name in names.items() for text in (id_, name) if text}
        counts = Counter(key for key, _ in loose)
        self._loose = {key: id_ for key, id_ in loose if counts[key] == 1}
        self.run_together = ""
        """A cell that was read as several ids with nothing between them."""

    def __call__(self, cell: str) -> list[str]:
        if found := self._find(cell):
            return [found]
        if cell[:1] + cell[-1:] in ("[]", "()", "{}"):
            cell = re.sub("['\"]", "", cell[1:-1])
        pieces, ids, start = _SEPARATOR.split(cell), [], 0
        while start < len(pieces):  # the even pieces lie between separators
            longest = (
                range(min(start + 2 * _MOST_JOINED, len(pieces)), start + 2, -2)
                if pieces[start].strip() not in self._ids
                else ()
            )
            joined = next(
                ((end, found) for end in longest if (found := self._find("".join(pieces[start : end | 1])))), None
            )
            ids += [joined[1]] if joined else self._piece(pieces[start].strip())
            start = (joined[0] | 1) + 1 if joined else start + 2
        return ids

    def fits(self, cell: str) -> bool:
        try:
            self(cell)
        except (FileError, ProjectError):
            return False
        return True

    def _find(self, text: str) -> str | None:
        return text if text in self._ids else self._loose.get(_key(text))

    def _piece(self, text: str) -> list[str]:
        if found := self._find(text):
            return [found]
        if is_nothing(text):
            return []
        link = _TYPED_LINK.fullmatch(text)
        if link and (link[2] or link[3]) and (found := self._find(link[1])):
            if (link[2] or "FS").upper() not in _FINISH_TO_START or (link[4] or "").strip("0.,"):
                raise unsupported_link(text)
            return [found]
        if len(parts := re.split(r"[\s/+-]+", text)) > 1 and all(several := [self._find(part) for part in parts]):
            ids = [found for found in several if found]
            if len(ids) == 2 and "-" in text and abs(self._ids[ids[0]] - self._ids[ids[1]]) > 1:
                raise FileError(f"{brief(text)} could be two activities or a range. List them with commas.")
            return ids
        if not text.isdigit() and len(text) <= 60 and (spelled := self._spell(text)):
            self.run_together = self.run_together or text
            return spelled
        hint = (
            " A spreadsheet may have turned a list such as 1,2 into a number."
            if re.fullmatch(r"\d+\.\d+", text)
            else ""
        )
        raise ProjectError(f"unknown predecessor or successor {brief(text)}.{hint or suggestion(text, self._ids)}")

    def _spell(self, text: str) -> list[str]:
        """The one way to cut `text` into different ids, if there is one."""
        ways: list[list[list[str]]] = [[[]]]
        for end in range(1, len(text) + 1):
            cuts = ((start, self._find(text[start:end])) for start in range(end) if ways[start])
            ways.append(
                [[*way, found] for start, found in cuts if found for way in ways[start] if found not in way][:2]
            )
        if len(ways[-1]) > 1:
            readings = " or ".join(", ".join(way) for way in ways[-1])
            raise FileError(f"{brief(text)} could mean {readings}. Put commas between the ids.")
        return ways[-1][0] if ways[-1] else []


def _key(text: str) -> str:
    return re.sub(r"^0*(\d+)(\.0)?$", r"\1", " ".join(text.casefold().split()))

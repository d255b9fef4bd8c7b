"""Cells that name other activities: `B, C`, `DF`, `Book venue`, `3SS+2 days`, or one of many ways to say none."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from ...model.caching import cached_property
from ...model.errors import FileError, ProjectError, brief, suggestion
from .quantities import unit_of
from .vocabulary import plain

_NOTHING = re.compile(
    r"[-‐‑–—―−_/.∅ø* ]*|n\.?/?a\.?|nan|none|null|nil|no|0|start|end|begin|finish|inicio|fin|\(none\)|"
    r"keine?r?|ningun[ao]|aucune?|nenhuma?|nessun[ao]|geen|brak|yok|tidak ada|không|нет|无|なし",
    re.IGNORECASE,
)
_SEPARATOR = re.compile(r"([,;|\n&、，；،]| and | und | y | et | e | dan )")
_QUOTED = re.compile(r'("(?:[^"\\]|\\.){1,2000}")([^,;"]{0,60})')
_HYPHEN = re.compile(r" ?[-–] ?")
# The types in English, German, Spanish, French, Portuguese and Russian scheduling tools.
_TYPE_WORDS = {
    "FS": "FS EA FC FD TI FI ОН",
    "SS": "SS AA CC DD II НН",
    "FF": "FF EE TT ОО",
    "SF": "SF AE CF DF IT IF НО",
}
_TYPES = {word: kind for kind, words in _TYPE_WORDS.items() for word in words.split()}
_SIZE = r"\d[\d.,/]{0,30}(?:e[-+]?\d{1,3})? ?(?:%|[^\W\d]{1,10}\.?)?"
_TYPED = re.compile(rf"[ (\[:-]{{0,3}}({'|'.join(_TYPES)})(?:[ ,:=]{{0,2}}(?:lag )?([-+−]? ?{_SIZE}))?\??[)\]]?", re.I)
_LAG_ONLY = re.compile(rf" ?\(?([-+−] ?{_SIZE})\??\)?")
_GANTT_PROJECT = re.compile(r"-(FS|SS|FF|SF)[=>](-?)P(-?)(\d{1,9})D")
_DECIMAL_LAG = re.compile(r"([-+] ?\d{1,9}),(\d{1,9} ?(%|[^\W\d]{1,10}))")
_CODED = re.compile(r"(\w{1,4})(?:[.:)]| [-–—]) .+|.+ \((\w{1,4})\)")  # "A. Dig" and "Dig (A)" answer to A
_MOST_JOINED = 6  # pieces of one name that has separators in it


class Reference(NamedTuple):
    """An activity as a cell names it. The type and the lag are empty unless the cell gives them."""

    id: str
    type: str = ""
    lag: str = ""


def is_nothing(cell: str) -> bool:
    return bool(_NOTHING.fullmatch(cell))


def has_value(cell: str) -> bool:
    """For a cell of numbers. A zero means no links, but it is a time or a cost."""
    return cell == "0" or not is_nothing(cell)


def link_type(cell: str) -> str:
    """FS, SS, FF or SF, from such as "ss", "PR_FF" or "Finish-to-Start"."""
    words = re.sub(r"^pr |\bto\b", "", plain(cell)).replace("end", "finish")
    initials = re.sub("(f)inish|(s)tart| ", r"\1\2", words).upper()
    if initials not in _TYPES:
        raise FileError(f"{brief(cell)} is not a link type; use FS, SS, FF or SF.")
    return _TYPES[initials]


def quoted(name: str) -> str:
    """An id as it can stand in a list: in quotation marks, if it might be taken for anything else."""
    is_safe = re.fullmatch(r"\w+([ .-]\w+)*", name) and not _SEPARATOR.search(name)
    return name if is_safe and not _TYPED.fullmatch(name[-3:]) else json.dumps(name, ensure_ascii=False)


class References:
    """Finds ids, exactly if it can, and otherwise in any letter case or by an activity's name.

    `cells` are all the lists of the table, which together show whether a hyphen separates ids.
    """

    def __init__(self, names: Mapping[str, str], cells: Iterable[str] = ()) -> None:
        self._ids = {id_: position for position, id_ in enumerate(names)}
        self._names = names
        self._simple_ids = {id_ for id_ in names if id_.isalnum() and not _SEPARATOR.search(f" {id_} ")}
        self._has_commas = any("," in id_ + name for id_, name in names.items())
        self._cells = list(cells)
        self.run_together = ""
        """A cell that was read as several ids with nothing between them."""

    def __call__(self, cell: str) -> list[Reference]:
        could_be_one = cell and ("," not in cell or self._has_commas)
        if could_be_one and (found := self._find(cell)):
            return [Reference(found)]
        if names := self._plain_list(cell):
            return [Reference(name) for name in names]
        if cell[:1] + cell[-1:] in ("[]", "()", "{}"):
            cell = re.sub("['\"]", "", cell[1:-1])
        references = []
        start = 0
        for match in _QUOTED.finditer(cell):
            if found_quoted := self._in_quotes(match[1], match[2].rstrip()):
                references += [*self._listed(cell[start : match.start()]), found_quoted]
                start = match.end()
        return references + self._listed(cell[start:])

    def ids(self, cell: str) -> list[str] | None:
        """The ids that a cell names; None if it cannot be read."""
        try:
            return [reference.id for reference in self(cell)]
        except (FileError, ProjectError):
            return None

    def fits(self, cell: str) -> bool:
        return self.ids(cell) is not None

    def suggest(self, error: ProjectError) -> str:
        """The nearest id to the one that an error is about. That search is slow, so it is left to the last."""
        return suggestion(error.text, self._ids) if isinstance(error, UnknownActivity) else ""

    @cached_property
    def _loose(self) -> dict[str, str]:
        names = self._names
        loose = _unambiguous((found[1] or found[2], id_) for id_ in names if (found := _CODED.fullmatch(id_)))
        loose |= _unambiguous((name, id_) for id_, name in names.items() if name)
        return loose | _unambiguous((id_, id_) for id_ in names)

    def _find(self, text: str) -> str | None:
        return text if text in self._ids else self._loose.get(_key(text))

    def _plain_list(self, cell: str) -> list[str]:
        """The ids in a cell that has only those, with commas between them. Nearly all do, and need no search."""
        names = [name.strip(" ") for name in cell.split(",")]
        return names if self._simple_ids.issuperset(names) else []

    @cached_property
    def _hyphens_separate(self) -> bool:
        """A range has two ends, and a table that has ranges needs some other way to write a list."""
        cells = self._cells
        parted = [_HYPHEN.split(cell) for cell in cells if not self._find(cell)]
        lists = [parts for parts in parted if len(parts) > 1 and all(map(self._find, parts))]
        if any(len(parts) > 2 for parts in lists):
            return True
        return len(lists) > 1 and not any(_SEPARATOR.search(cell) for cell in cells)

    def _in_quotes(self, name: str, rest: str) -> Reference | None:
        with suppress(ValueError):
            if found := self._find(json.loads(name)):
                return self._link(found, rest) if rest else Reference(found)
        return None

    def _listed(self, cell: str) -> list[Reference]:
        pieces = _SEPARATOR.split(_DECIMAL_LAG.sub(_with_point, cell))  # the even ones lie between separators
        references: list[Reference] = []
        start = 0
        while start < len(pieces):
            end = self._end_of_name(pieces, start)
            references += self._piece("".join(pieces[start:end]).strip())
            start = end + 1
        return references

    def _end_of_name(self, pieces: list[str], start: int) -> int:
        """A name may have separators in it, so the longest run of pieces that is one name counts."""
        if pieces[start].strip() in self._ids:
            return start + 1
        longest = min(start + 2 * _MOST_JOINED - 1, len(pieces))
        for end in range(longest, start + 1, -2):
            if self._find("".join(pieces[start:end])):
                return end
        return start + 1

    def _piece(self, text: str) -> list[Reference]:
        if found := self._find(text) or self._find(text.rstrip(".")):
            return [Reference(found)]
        if is_nothing(text):
            return []
        if ids := self._several(text) or self._spelled(text):
            return [Reference(name) for name in ids]
        for cut in range(len(text) - 1, max(len(text) - 60, 0), -1):
            found = self._find(text[:cut])
            if found and (link := self._link(found, text[cut:])):
                return [link]
        raise UnknownActivity(text)

    @staticmethod
    def _link(name: str, rest: str) -> Reference | None:
        if found := _GANTT_PROJECT.fullmatch(rest):
            return Reference(name, found[1], f"{found[2] or found[3]}{found[4]} days")
        if found := _TYPED.fullmatch(rest):
            return Reference(name, _TYPES.get(found[1].upper(), ""), _signed(found[2] or ""))
        found = _LAG_ONLY.fullmatch(rest)
        if not found:
            return None
        could_be_an_id = rest[-1].isdigit() and (name[-1].isdigit() or rest[0] == "-")
        return None if could_be_an_id else Reference(name, "", _signed(found[1]))

    def _several(self, text: str) -> list[str]:
        """Ids with spaces, slashes, colons, plus signs or hyphens between them."""
        for between in (r"\s+", r"[\s/+:]+", r"[\s/+:–-]+"):
            parts = re.split(between, text)
            ids = [found for found in map(self._find, parts) if found]
            if len(ids) == len(parts):
                break
        else:
            return []
        could_be_range = "-" in between and len(ids) == 2 and self._ids[ids[1]] - self._ids[ids[0]] > 1
        if could_be_range and not self._hyphens_separate and _HYPHEN.search(text):
            raise FileError(f"{brief(text)} could be two activities or a range. List them with commas.")
        return ids

    def _spelled(self, text: str) -> list[str]:
        """The one way to cut `text` into different ids, if there is one."""
        if text[0].isdigit() or len(text) > 60 or not text.isalnum():
            return []
        ways: list[list[list[str]]] = [[[]]]  # for each length, up to two ways to spell that much
        for end in range(1, len(text) + 1):
            cuts = [(start, self._find(text[start:end])) for start in range(end) if ways[start]]
            longer = [[*way, found] for start, found in cuts if found for way in ways[start] if found not in way]
            ways.append(longer[:2])
        if len(ways[-1]) > 1:
            readings = " or ".join(", ".join(way) for way in ways[-1])
            raise FileError(f"{brief(text)} could mean {readings}. Put commas between the ids.")
        if not ways[-1]:
            return []
        self.run_together = self.run_together or text
        return ways[-1][0]


class UnknownActivity(ProjectError):
    def __init__(self, text: str) -> None:
        was_a_list = re.fullmatch(r"\d+\.\d+", text)
        hint = " A spreadsheet may have turned a list such as 1,2 into a number." if was_a_list else ""
        super().__init__(f"unknown predecessor or successor {brief(text)}.{hint}")
        self.text = text


def _unambiguous(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    keyed = [(_key(text), id_) for text, id_ in pairs]
    counts = Counter(key for key, _ in keyed)
    return {key: id_ for key, id_ in keyed if counts[key] == 1 and key}


def _with_point(lag: re.Match[str]) -> str:
    """The comma in 3FS+1,5 days is a decimal mark, but not that in 3FS+1,5SS."""
    return f"{lag[1]}.{lag[2]}" if lag[3] == "%" or unit_of(lag[3]) else lag[0]


def _signed(lag: str) -> str:
    return re.sub(r"^\+? ?|(?<=-) ", "", lag.replace("−", "-"))


def _key(text: str) -> str:
    words = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    number = words.removesuffix(".0")
    return (number.lstrip("0") or "0") if number.isdecimal() else words

"""What a JSON document says about its activities outside their own records: maps by id, and pairs of ids."""

from collections.abc import Iterator
from typing import Any

from .vocabulary import hinted

_DEEPEST = 4  # levels that are looked into


def parts_of(document: Any, path: str = "", depth: int = 0) -> Iterator[tuple[str, Any]]:
    """Every value in nested objects, under a path such as "project.links"."""
    if isinstance(document, dict) and depth < _DEEPEST:
        for key, value in document.items():
            inner = f"{path}.{key}" if path else key
            yield inner, value
            yield from parts_of(value, inner, depth + 1)


def is_map_of(ids: set[str], part: Any) -> bool:
    """Whether an object has activities for keys, and for each of them what one cell can hold."""
    if not isinstance(part, dict) or 2 * len(ids & part.keys()) <= len(part):
        return False
    return not any(isinstance(value, dict) for value in part.values())


def pairs_of(ids: list[str], part: Any) -> list[list[str]]:
    """The links in a list such as [["A", "B"]], from earlier to later: as written, unless all would point backwards."""
    if not isinstance(part, list) or not all(isinstance(item, list) and len(item) == 2 for item in part):
        return []
    pairs = [list(map(str, item)) for item in part]
    place = {name: position for position, name in enumerate(ids)}
    known = [pair for pair in pairs if place.keys() >= set(pair)]
    if 2 * len(known) <= len(pairs):
        return []
    return [pair[::-1] for pair in pairs] if all(place[a] > place[b] for a, b in known) else pairs


def heading_of(path: str) -> str:
    """A map is named in the plural, and a column in the singular."""
    key = path.rpartition(".")[2]
    return key if hinted(key) else key.removesuffix("s")

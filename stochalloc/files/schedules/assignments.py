"""The resources of a scheduling tool's file, and their assignments to its rows."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...model.errors import FileError
from .clock import amount
from .outline import Row, leaves_of


class Resource(NamedTuple):
    """One that is held and given back. Without a `capacity` it is unlimited."""

    name: str
    capacity: float | None


class Assignment(NamedTuple):
    row: str  # its id
    resource: str  # its key in the file
    units: float | None


def assign(
    rows: list[Row], resources: Mapping[str, Resource], assignments: Iterable[Assignment], ignored: Counter[str]
) -> dict[str, float]:
    """Give the rows their needs, and return the capacities. Resources with one name are told apart by their keys."""
    uses = Counter(resource.name for resource in resources.values())
    names = {
        key: own.name if own.name.strip() and uses[own.name] == 1 else f"{own.name} #{key}".strip()
        for key, own in resources.items()
    }
    working = {row.id: row for row in leaves_of(rows)}
    for row_id, key, units in assignments:
        if row_id in working and key in names and units is not None:
            needs = working[row_id].fields.setdefault("needs", {})
            needs[names[key]] = needs.get(names[key], 0) + units
        else:
            ignored["assignments that hold no resource for one activity"] += 1
    return {names[key]: own.capacity for key, own in resources.items() if own.capacity is not None}


def units_in(text: str | None, usual: float | None = 1.0, whole: float = 1.0) -> float | None:
    """None if they cannot be read, which is no reason to refuse a schedule."""
    try:
        units = amount(text, "units") / whole if text else usual
    except FileError:
        return None
    return round(units, 6) if units is not None and 0 <= units < 1e9 else None

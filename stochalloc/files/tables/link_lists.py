"""Links that are listed in a table of their own, as Primavera's sheet TASKPRED or the edges of a graph are."""

from collections.abc import Sequence

from ...model.errors import FileError, brief
from .grid import Grid, Row
from .quantities import unit_in
from .records import LinkCells, Record
from .vocabulary import THREE_POINTS, hinted, plain


def is_link_list(header: Sequence[str]) -> bool:
    roles = _roles(header).keys()
    return roles >= {"before", "after"} and not set(map(hinted, header)) & {"duration", *THREE_POINTS}


def add_links(records: list[Record], grid: Grid) -> int:
    """Give each record the links that lead into it, and say how many there were."""
    start = max(k for k, row in enumerate(grid.rows[:5]) if is_link_list(row.cells))
    header = grid.rows[start].cells
    roles = _roles(header)
    unit = unit_in(Row(0, header).at(roles.get("lag")))
    by_id = {record["id"]: record for record in reversed(records)}
    rows = grid.rows[start + 1 :]
    for row in rows:
        before, after, kind, lag = (row.at(roles.get(role)) for role in ("before", "after", "link_type", "lag"))
        if after not in by_id:
            raise FileError(f"row {row.number} of the list of links leads to the unknown activity {brief(after)}.")
        lag = f"{lag} {unit}".strip() if lag[-1:].isdigit() else lag
        by_id[after].links.append(LinkCells("predecessors", before, kind, lag))
    return len(rows)


def _roles(header: Sequence[str]) -> dict[str, int]:
    ends = {"predecessors": "before", "from": "before", "successors": "after", "to": "after"}
    roles: dict[str, int] = {}
    for column, cell in enumerate(header[:100]):
        role = "link_type" if plain(cell) == "type" else hinted(cell)
        roles.setdefault(ends.get(role, role), column)
    own = [roles[role] for role in ("id", "task") if role in roles]
    if own and len(roles.keys() & {"before", "after"}) == 1:
        roles.setdefault("before", own[0])
        roles.setdefault("after", own[0])
    return roles

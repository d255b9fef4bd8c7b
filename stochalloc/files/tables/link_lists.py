"""Links that are listed in a table of their own, as Primavera's sheet TASKPRED or the edges of a graph are."""

from ...model.errors import FileError, brief
from .grid import Grid, Row
from .quantities import unit_in
from .records import LinkCells, Record
from .vocabulary import is_link_list, link_roles


def add_links(records: list[Record], grid: Grid) -> int:
    """Give each record the links that lead into it, and say how many there were."""
    start = max(k for k, row in enumerate(grid.rows[:5]) if is_link_list(row.cells))
    header = grid.rows[start].cells
    roles = link_roles(header)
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

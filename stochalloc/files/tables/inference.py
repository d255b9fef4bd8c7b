"""The roles that no header gives, from what the columns hold. Where two readings are possible, it refuses."""

import re

from .quantities import is_amount
from .references import References, is_nothing
from .table import ColumnError, Table
from .vocabulary import LINKS, THREE_POINTS

_DURATIONS = ("duration", "mean_duration", *THREE_POINTS)


def infer(table: Table, taken: set[int], links_known: bool) -> None:
    """`taken` are the columns that the user has spoken for, and `links_known` that they spoke of predecessors."""

    def free() -> list[int]:
        return [c for c in range(table.width) if c not in table.roles and c not in taken and any(table.cells(c))]

    if not table.has("id", "from"):
        if not (columns := free()):
            raise ColumnError("cannot tell which column holds the activities' ids.")
        table.roles |= dict(zip(columns, ("from", "to") if _are_arcs(table, columns) else ("id",)))
    if not (links_known or table.has(*LINKS, "from")):
        _predecessors(table, free())
    if not table.has(*_DURATIONS):
        _durations(table, free())
    if not table.header and (words := [c for c in free() if c < max(table.roles) and not _numeric(table, c)]):
        table.roles.setdefault(words[0], "name")


def _are_arcs(table: Table, columns: list[int]) -> bool:
    """Two columns of nodes and one of durations, where the second column cannot be predecessors."""
    if len(columns) != 3 or table.has(*LINKS) or not _numeric(table, columns[2]) or _refers(table, *columns[:2]):
        return False
    starts, ends = table.cells(columns[0]), table.cells(columns[1])
    nodes = all(re.fullmatch(r"\w+", end) and (end in starts or not is_nothing(end)) for end in ends)
    return nodes and (len(set(starts)) < len(starts) or bool(set(starts) & set(ends)))


def _predecessors(table: Table, free: list[int]) -> None:
    ids = table.column("id") or 0
    links = [column for column in free if _refers(table, ids, column)]
    worded = [column for column in links if not _numeric(table, column)]
    if table.header:  # under a header that is not understood, bare numbers are as likely to be something else
        links = worded
    elif worded and worded == list(range(worded[0], worded[-1] + 1)):
        links = worded[:1]  # the rest have spilled over
    if len(links) == 1:
        table.roles[links[0]] = "predecessors"
    elif len(free) > (0 if table.has(*_DURATIONS) else 1):
        raise ColumnError(f"cannot tell which column holds the predecessors{_among(table, links or free)}.")
    else:
        table.notes.append("There is no column of predecessors, so all activities start at once.")


def _durations(table: Table, free: list[int]) -> None:
    numbers = [column for column in free if _numeric(table, column)]
    if len(numbers) == 3 and _ascending(table, numbers):
        table.roles |= dict(zip(numbers, THREE_POINTS))
    elif len(numbers) == 1:
        table.roles[numbers[0]] = "duration"
    else:
        raise ColumnError(f"cannot tell which column holds the durations{_among(table, numbers or free)}.")


def _numeric(table: Table, column: int) -> bool:
    return all(map(is_amount, table.cells(column)))


def _refers(table: Table, ids: int, column: int) -> bool:
    """Whether every cell of a column names other activities or none, and there are some of each."""
    known, cells = References({row.at(ids): "" for row in table.body}), table.cells(column)
    if not all(map(known.fits, cells)):
        return False
    found = list(map(known, cells))
    return any(found) and not all(found) and not any(own in names for own, names in zip(table.cells(ids), found))


def _ascending(table: Table, columns: list[int]) -> bool:
    try:
        rows = [[float(cell.replace(",", ".")) for cell in cells] for cells in zip(*map(table.cells, columns))]
    except ValueError:
        return False
    return all(row == sorted(row) for row in rows)


def _among(table: Table, columns: list[int]) -> str:
    return f", among {', '.join(map(table.title, columns[:12]))}" if columns else ""

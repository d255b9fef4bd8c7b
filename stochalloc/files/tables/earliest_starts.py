"""Whether a column of earliest starts sets limits, or only shows the forward pass."""

import re
from collections.abc import Collection

from .table import Table
from .vocabulary import LINKS, plain


def find_earliest_starts(table: Table, given: Collection[str]) -> None:
    """An "Earliest start" is a limit if it is given for only some activities, and otherwise the forward pass."""
    results = [column for column in table.free() if table.hint(column) == "result"]
    earliest = [column for column in results if re.match(r"earl.*(start|begin)", plain(table.heading(column)))]
    if len(earliest) != 1 or table.has("not_before") or "not_before" in given:
        return
    if len(results) > 1:  # among other working it is the forward pass, unless only it has gaps
        has_gaps = [column for column in results if 4 * table.cells(column).count("") > len(table.sample)]
        table.roles |= dict.fromkeys(earliest if has_gaps == earliest else [], "not_before")
        return
    is_sparse = None in table.values(results[0]) or not table.has(*LINKS, "from", "arc")
    if is_sparse or _exceeds_links(table, results[0]):
        table.roles[results[0]] = "not_before"
    elif _is_later_than_linked(table, results[0]):
        question = f"{table.title(results[0])} is later than the links demand. If it is only working, ignore it"
        raise table.doubt(question, results, {results[0]: "not_before"})


def _is_later_than_linked(table: Table, column: int) -> bool:
    """Whether some activity starts over a day after its predecessors end. Only plain links are looked at."""
    ids = table.cells(table.column("id"))
    starts = table.values(column)
    durations = table.values(table.column("duration"))
    ends = {name: start + time for name, start, time in zip(ids, starts, durations) if start is not None and time}
    for start, cell in zip(starts, table.cells(table.column("predecessors"))):
        names = re.split("[,; ]+", cell)
        if start and ends.keys() >= set(names) and start > max(ends[name] for name in names) + 1:
            return not table.has("lag", "link_type")
    return False


def _exceeds_links(table: Table, column: int) -> bool:
    """The forward pass gives every activity without predecessors the same start, and the others later ones."""
    links = table.cells(table.column("predecessors"))
    free = {start for start, cell in zip(table.cells(column), links) if cell in ("", "-")}
    return len(free) > 1 or table.values(column).count(0) > sum(cell in ("", "-") for cell in links) > 0

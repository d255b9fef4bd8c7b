"""Rows that were left out must not be the links of a project that was read without any."""

import re

from ...model.errors import FileError, brief
from .grid import Grid
from .records import Record
from .table import Table


def check_rows_left_out(grid: Grid, table: Table, kept: list[Record]) -> None:
    if len(kept) + 1 >= len(grid.rows) or table.has("from", "arc") or any(record.links for record in kept):
        return
    ids = {record["id"] for record in kept}
    used = {record.row for record in kept}
    linking = []
    for row in grid.rows:
        words = re.findall(r"[\w.]+", " ".join(row.cells[:200]))
        named = {word.rstrip(".") for word in words} & ids
        is_chance = all(map(str.isdecimal, named)) and not ids.issuperset(words)
        if row.number not in used and len(named) > 1 and not is_chance and row.cells != table.header:
            linking.append(row)
    if len(linking) > 1:
        raise FileError(
            f"row {linking[0].number}, {brief(' '.join(linking[0].cells))}, and others seem to link activities. "
            "List the predecessors in a column of the table, or under the headers From and To."
        )

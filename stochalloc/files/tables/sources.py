"""Grids from DataFrames, networkx graphs and JSON records."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...model.activity import Level
from ...model.errors import FileError, brief
from ...model.law_syntax import law
from .beside_records import heading_of, is_map_of, pairs_of, parts_of
from .grid import Grid, Row, check_rows, rows_of
from .risks import is_register
from .vocabulary import LINKS, THREE_POINTS, hinted, is_link_list

_DEEPEST = 20  # levels of JSON that are looked into
_TIMED = {"duration", "mean_duration", "resource", "median", "finish", *THREE_POINTS}


def from_frame(frame: pd.DataFrame) -> Grid:
    """An index that is not just row numbers counts as a column, and as the ids if no column has them."""
    check_rows(len(frame), frame.columns)
    if isinstance(frame.columns, pd.MultiIndex):
        parts = ([str(part) for part in column if not str(part).startswith("Unnamed:")] for column in frame.columns)
        frame = frame.set_axis(list(map(" ".join, parts)), axis="columns")
    roles = {hinted(str(column)) for column in frame.columns}
    if frame.index.name is not None or isinstance(frame.index, pd.MultiIndex):
        frame = frame.reset_index(allow_duplicates=True)
    elif not roles & {"id", "task", "name", "from"} and not isinstance(frame.index, pd.RangeIndex):
        frame = frame.rename_axis("id").reset_index()
    if isinstance(frame.columns, pd.RangeIndex):
        return Grid(text_rows(frame.itertuples(index=False)))
    header = ["" if str(column).startswith("Unnamed:") else column for column in frame.columns]
    return Grid(text_rows([header, *frame.itertuples(index=False)], first=0))


def from_graph(graph: Any) -> Grid:
    """Activities are the nodes if those carry durations, and otherwise the edges. Attributes become columns."""
    if not graph.is_directed():
        raise FileError("the graph must be directed, with each edge leading from earlier to later.")
    keys = {str(key) for _, data in graph.nodes(data=True) for key in data}
    if "levels" not in keys and _TIMED.isdisjoint(map(hinted, keys)):
        return _from_records([{"from": start, "to": end, **data} for start, end, data in graph.edges(data=True)])
    records = []
    for node, data in graph.nodes(data=True):
        links = [{**edge, "id": source} for source, _, edge in graph.in_edges(node, data=True)]
        records.append({"id": node, **data, "predecessors": links})
    return _from_records(records)


def from_json(document: Any) -> Grid | None:
    """The records in JSON that is no project file: a list of objects or of rows, or an object of them, at any depth."""
    found = _tables_in(document, "", 0)
    if not any(_TIMED & set(map(hinted, grid.rows[0].cells)) for grid in found.values()):
        found |= _from_map_of_durations(document)
    lists = [key for key, grid in found.items() if is_link_list(grid.rows[0].cells)]
    registers = [key for key, grid in found.items() if "risk" in key.lower() and is_register(grid.rows[0].cells)]
    timed = [key for key, grid in found.items() if _TIMED & set(map(hinted, grid.rows[0].cells))]
    likely = [key for key in timed or found if key not in (*lists, *registers)]
    if len(likely) > 1:
        raise FileError(f"several lists could hold the project: {', '.join(map(brief, likely[:10]))}. Keep one.")
    if not likely:
        return None
    used = [*likely, *lists[:1], *registers[:1]]
    grid = replace(
        found[likely[0]], links=found[lists[0]] if lists else None, risks=found[registers[0]] if registers else None
    )
    if not likely[0]:
        return grid
    for path, part in parts_of(document):
        if not any(path == own or path.startswith(f"{own}.") for own in used) and (more := _with(grid, path, part)):
            grid = more
            used.append(path)
    ignored = [brief(key) for key in document if key not in {path.partition(".")[0] for path in used}]
    return replace(grid, notes=(f"Ignored fields: {', '.join(ignored[:20])}.",) if ignored else ())


def _from_map_of_durations(document: Any) -> dict[str, Grid]:
    for path, part in parts_of(document):
        if hinted(heading_of(path)) == "duration" and isinstance(part, dict) and is_map_of(set(part), part):
            return {path: Grid(text_rows([["id", heading_of(path)], *part.items()], first=0))}
    return {}


def _with(grid: Grid, path: str, part: Any) -> Grid | None:
    """The grid with a part that speaks of its activities: a map as a further column, or pairs as its links."""
    if not isinstance(part, dict | list) or not part:
        return None
    header, *rows = grid.rows
    for column in [k for k, cell in enumerate(header.cells) if hinted(cell) in ("id", "task", "name")]:
        ids = [row.at(column) for row in rows]
        if is_map_of(set(ids), part):
            assert isinstance(part, dict)
            if unknown := sorted(part.keys() - set(ids)):
                raise FileError(f"{brief(path)} speaks of the unknown activity {brief(unknown[0])}.")
            width = max(len(row.cells) for row in grid.rows)
            added = [heading_of(path), *(_text(_as_cell(part.get(name))) for name in ids)]
            lines = ((row.number, [*map(row.at, range(width)), cell]) for row, cell in zip(grid.rows, added))
            return replace(grid, rows=list(rows_of(lines)))
        if not grid.links and (pairs := pairs_of(ids, part)):
            return replace(grid, links=Grid(text_rows([["from", "to"], *pairs], first=0)))
    return None


def _as_cell(value: Any) -> Any:
    """With links that are objects as text."""
    return (
        [_link_text(item) if isinstance(item, dict) else item for item in value] if isinstance(value, list) else value
    )


def _tables_in(node: Any, path: str, depth: int) -> dict[str, Grid]:
    grid = _as_grid(node)
    if grid and grid.rows:
        return {path: grid}
    found: dict[str, Grid] = {}
    if isinstance(node, dict) and depth < _DEEPEST:
        for key, value in node.items():
            found |= _tables_in(value, f"{path}.{key}" if path else key, depth + 1)
    return found


def _as_grid(node: Any) -> Grid | None:
    if isinstance(node, list) and node and all(isinstance(item, dict) for item in node):
        return _from_records(node)
    if isinstance(node, list) and node and all(isinstance(item, list) for item in node):
        return Grid(text_rows(node))
    if not isinstance(node, dict) or not node:
        return None
    values = list(node.values())
    if all(isinstance(value, dict) and _TIMED & set(map(hinted, value)) for value in values):
        return _from_records([{"id": key, **value} for key, value in node.items()])
    if _TIMED & set(map(hinted, node)) and all(isinstance(value, list) for value in values):
        if len(set(map(len, values))) > 1:
            raise FileError("the lists in the JSON object differ in length, so they are not the columns of a table.")
        return Grid(text_rows([list(node), *zip(*values)], first=0))
    return None


def _from_records(records: list[dict[Any, Any]]) -> Grid:
    rows = [row for record in records for row in _flattened(record, 1)]
    if all(row["outline level"] == 1 for row in rows):
        for row in rows:
            del row["outline level"]
    header = list(dict.fromkeys(key for row in rows for key in row))
    if len(header) > 500:
        raise FileError(f"the records have {len(header):,} different fields, which is too many to be activities.")
    return Grid(text_rows([header, *([row.get(key) for key in header] for row in rows)], first=0))


def _flattened(record: dict[Any, Any], depth: int) -> list[dict[Any, Any]]:
    """A record's rows: one for each of its levels, and then those of the records nested in it."""
    row: dict[Any, Any] = {"outline level": depth}
    below = []
    for key, value in record.items():
        role = hinted(str(key))
        is_records = isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)
        if key == "levels":
            continue
        if is_records and role in LINKS:
            row[key] = list(map(_link_text, value))
        elif is_records and depth < _DEEPEST and _TIMED & {hinted(str(k)) for item in value for k in item}:
            below += [inner for item in value for inner in _flattened(item, depth + 1)]
        elif isinstance(value, dict):
            row |= {_inner_header(str(key), str(inner)): part for inner, part in value.items()}
        else:
            row[key] = value
    levels = [row | cells for cells in _levels(record)]
    return (levels or [row]) + below


def _inner_header(outer: str, inner: str) -> str:
    return inner if len(inner) < 3 or hinted(inner) == "unit" else f"{outer} {inner}"


def _levels(record: dict[Any, Any]) -> list[dict[str, Any]]:
    levels = record.get("levels") or []
    if isinstance(levels, Mapping):
        levels = list(levels.items())
    rows = []
    for level in levels if isinstance(levels, list | tuple) else [levels]:
        if isinstance(level, Level):
            level = vars(level)
        if isinstance(level, Mapping):
            level = level.get("resource"), level.get("duration"), level.get("cost")
        if not isinstance(level, list | tuple) or len(level) not in (2, 3):
            raise FileError(f"a level is a resource and a duration, and perhaps a cost; not {brief(level)}.")
        resource, duration, cost = (*level, None)[:3]
        rows.append({"resource level": resource, "duration": duration} | ({} if cost is None else {"cost": cost}))
    return rows


def _link_text(link: dict[Any, Any]) -> str:
    by_role = {"link_type" if key == "type" else hinted(str(key)): _text(value) for key, value in link.items()}
    name = next((by_role[role] for role in ("id", "task", *LINKS, "from", "name") if role in by_role), brief(link))
    if not by_role.get("link_type") and not by_role.get("lag"):
        return name
    return f"{name} {by_role.get('link_type') or 'FS'} {by_role.get('lag', '')}".strip()


def text_rows(rows: Iterable[Iterable[Any]], first: int = 1) -> list[Row]:
    """Rows of any values, as text. Blank ones are passed over cheaply, as a sheet may have a million."""
    numbered = ((number, tuple(row)) for number, row in enumerate(rows, first))
    return list(rows_of((number, map(_text, row)) for number, row in numbered if any(v is not None for v in row)))


def _text(value: Any, depth: int = 0) -> str:
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return ", ".join(_text(item, depth + 1) for item in value) if depth < _DEEPEST else "..."
    if isinstance(value, float | np.floating):
        return number_text(float(value))
    if isinstance(value, datetime.timedelta):
        return f"{number_text(value / datetime.timedelta(days=1))} days"
    if isinstance(value, dict):
        return "{...}"
    return str(law(value) if hasattr(value, "ppf") else value)


def number_text(value: float) -> str:
    if np.isnan(value):
        return ""
    if value.is_integer():
        return f"{value:.0f}"
    is_like_thousands = len(str(value).partition(".")[2]) == 3 and "e" not in str(value)
    return f"{value}0" if is_like_thousands else str(value)  # 1.234 is a real number here

"""Which column is which: by the user's word first, then by the header, and last by what a column holds."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...model.errors import FileError, brief, located
from ...model.values import choice
from .grid import Grid, Row, header_score
from .quantities import is_amount
from .references import References, is_nothing
from .vocabulary import ROLES, THREE_POINTS, TRIOS, plain, role_of

Column = str | int | None
Columns = Mapping[str, Column | Sequence[Column]]

LINKS = ("predecessors", "successors")
CRASH = ("crash_duration", "crash_by", "normal_cost", "crash_cost", "crash_cost_per_unit")
_SAMPLE = 300  # rows that stand for a column


class ColumnError(FileError):
    """The roles of the columns cannot be told for sure."""


@dataclass
class Table:
    """`roles` maps a column's position to its role. Only predecessors and successors may have several columns."""

    header: list[str]
    body: list[Row]
    roles: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def width(self) -> int:
        return max(len(self.header), *(len(row.cells) for row in self.body))

    def column(self, role: str) -> int | None:
        return next((column for column, own in self.roles.items() if own == role), None)

    def has(self, *roles: str) -> bool:
        return any(role in self.roles.values() for role in roles)

    def title(self, column: int) -> str:
        named = column < len(self.header) and self.header[column]
        return brief(self.header[column]) if named else f"column {column + 1}"

    def cells(self, column: int) -> list[str]:
        return [row.at(column) for row in self.body[:_SAMPLE] if len(row.cells) > 1]


def split_header(grid: Grid) -> Table:
    """Find the header, if there is one, and set aside the titles above it."""
    rows, top = grid.rows, grid.rows[:60]
    start = max(range(len(top)), key=lambda k: header_score(top[k]), default=0)
    titled = bool(top) and header_score(top[start]) >= 2
    if not titled:
        start = next((k for k, row in enumerate(top) if len(row.cells) > 1 and any(map(is_amount, row.cells))), 0)
        titled = start > 0 and sum(map(bool, top[start - 1].cells)) > 1
        start -= titled
    header, body = (rows[start].cells if titled else []), [row for row in rows[start + titled :] if not titled or row.cells != rows[start].cells]
    if not body:
        raise FileError("there are no rows of activities.")
    notes = [f"The {'row' if start == 1 else f'{start} rows'} above the table {'is' if start == 1 else 'are'} ignored."] * bool(start)
    return Table(header, body, notes=[*grid.notes, *notes])


def assign_roles(table: Table, given: Columns) -> None:
    """Fill in `table.roles`. On a ColumnError, what is sure so far stays filled in."""
    taken = _by_user(table, given)
    _by_header(table, given, taken)
    _drop_unusable(table, given)
    if table.width > 500:
        raise ColumnError(f"a row has {table.width:,} cells, which is too many to be one activity.")
    guessed = dict(table.roles)
    _by_content(table, given, taken)
    if found := [f"{table.title(c)} as {role.replace('_', ' ')}" for c, role in sorted(table.roles.items()) if c not in guessed]:
        table.notes.append(f"Going by their contents, the table is read with {', '.join(found)}.")
    for group in (THREE_POINTS, ("from", "to")):
        if table.has(*group) and (missing := [role for role in group if not table.has(role)]):
            raise ColumnError(f"a column for {missing[0]} is missing; {', '.join(group)} go together.")


def _by_user(table: Table, given: Columns) -> set[int]:
    taken: set[int] = set()
    for role, named in given.items():
        with located(place="a column's role"):
            choice(role, [*ROLES, "ignore"], ColumnError)
        for name in named if isinstance(named, list | tuple) else [named]:
            if name is None:
                continue
            if (column := _position(table, name)) in taken or (table.has(role) and role not in LINKS):
                raise ColumnError(f"{table.title(column)} cannot be {role}: a column has one role, and a role one column.")
            taken.add(column)
            if role != "ignore":
                table.roles[column] = role
    return taken


def _position(table: Table, name: str | int) -> int:
    for same in (str.__eq__, lambda a, b: plain(a) == plain(b) != ""):
        if isinstance(name, str) and (matches := [k for k, header in enumerate(table.header) if same(header, name)]):
            return matches[0]
    if str(name).isdecimal() and 1 <= int(name) <= table.width:
        return int(name) - 1
    known = ", ".join(map(brief, filter(None, table.header[:30]))) or "none, so give a number"
    raise ColumnError(f"there is no column {brief(name)}. The headers are {known}; columns are numbered from 1 to {table.width}.")


def _by_header(table: Table, given: Columns, taken: set[int]) -> None:
    free = {column: header for column, header in enumerate(table.header) if column not in taken}
    words = {plain(header): column for column, header in free.items()}
    claims: dict[str, list[tuple[int, int]]] = defaultdict(list)
    trio = next((trio for trio in TRIOS if words.keys() >= set(trio)), ())
    for role, word in zip(THREE_POINTS, trio):
        claims[role].append((2, words[word]))
    for column, header in free.items():
        if plain(header) not in trio and (found := role_of(header)):
            claims[found[0]].append((found[1], column))
    tasks = claims.pop("task", [])
    if "id" not in claims and "id" not in given:
        claims["id"] = tasks or claims.pop("name", [])
    elif "name" not in claims:
        claims["name"] = tasks
    doubt = None
    for role, rivals in claims.items():
        best = [column for sureness, column in rivals if sureness == max(rivals)[0]]
        if role in given or not rivals:
            continue
        if role in LINKS:
            table.roles.update({column: role for _, column in rivals})
        elif len(best) == 1 or role in ("name", "lag", "link_type"):
            table.roles[best[0]] = role
        elif role != "duration" or "most_likely" not in claims:
            doubt = f"{' and '.join(map(table.title, best))} could each be the {role.replace('_', ' ')}."
    if doubt:
        raise ColumnError(doubt)


def _drop_unusable(table: Table, given: Columns) -> None:
    """A table often has more columns than one model can use. The richest description of the durations wins."""

    def drop(*roles: str) -> None:
        table.roles = {column: role for column, role in table.roles.items() if role not in roles or role in given}

    def rename(old: str, new: str) -> None:
        if (column := table.column(old)) is not None and old not in given and not table.has(new):
            table.roles[column] = new

    def mentions_x(role: str) -> bool:
        return (column := table.column(role)) is not None and any(re.search(r"\bx\b", cell) for cell in table.cells(column))

    if not (table.has("from") and table.has("to")) or table.has(*LINKS):
        drop("from", "to")
    if table.has("from", "to") and "from" in given:
        drop(*LINKS)
    if not mentions_x("mean_duration"):
        rename("mean_duration", "duration")
    if "duration" in given:
        drop(*THREE_POINTS)
    if table.has("most_likely") and not table.has("optimistic", "pessimistic"):
        rename("most_likely", "duration")
    if table.has(*THREE_POINTS):
        drop("duration", "min_duration", *CRASH)
    if table.has("crash_cost", "crash_cost_per_unit"):
        rename("min_duration", "crash_duration")
        rename("cost", "normal_cost")
    if not (table.has("crash_duration", "crash_by") and table.has("crash_cost", "crash_cost_per_unit")):
        drop(*CRASH)
    if not mentions_x("cost"):
        drop("cost")
    if (column := table.column("resource")) is not None and "level" not in plain("".join(table.header[column : column + 1])):
        names = [] if (ids := table.column("id")) is None else table.cells(ids)
        if all(names) and len(set(names)) == len(names) and not (table.has("probability") and table.has("from")):
            drop("resource")
    if not table.has("resource", "from"):
        drop("probability")


def _by_content(table: Table, given: Columns, taken: set[int]) -> None:
    def free() -> list[int]:
        return [c for c in range(table.width) if c not in table.roles and c not in taken and any(table.cells(c))]

    def numeric(column: int) -> bool:
        return all(map(is_amount, table.cells(column)))

    if not table.has("id", "from") and len(columns := free()) >= 2:
        first, second = (table.cells(column) for column in columns[:2])
        repeats, has_sink = len(set(first)) < len(first), bool(set(second) - set(first)) and bool(set(first) & set(second))
        if len(columns) == 3 and not table.has(*LINKS) and (repeats or has_sink) and numeric(columns[2]) and all(re.fullmatch(r"\w+", c) and (c in first or not is_nothing(c)) for c in second) and not _refers(table, columns[0], columns[1]):
            table.roles |= {columns[0]: "from", columns[1]: "to"}
    if not table.has("id", "from") and (columns := free()):
        table.roles[columns[0]] = "id"
    if (ids := table.column("id")) is not None and not table.has(*LINKS, "from") and not given.keys() & set(LINKS):
        links = [column for column in free() if _refers(table, ids, column)]
        if table.header:  # under a header that is not understood, bare numbers are as likely to be something else
            links = [column for column in links if not numeric(column)]
        if len(links) > 1 and not any(map(numeric, links)) and links == list(range(links[0], links[-1] + 1)) and not table.header:
            links = links[:1]  # the rest have spilled over
        if len(links) > 1 and len(unsure := [column for column in links if not numeric(column)]) >= 1 and not table.header:
            links = unsure[:1]
        if len(links) == 1:
            table.roles[links[0]] = "predecessors"
        elif len(free()) > (not table.has("duration", "mean_duration", *THREE_POINTS)):
            raise ColumnError(f"cannot tell which column holds the predecessors{_among(table, links or free())}.")
        else:
            table.notes.append("There is no column of predecessors, so all activities start at once.")
    if not table.has("duration", "mean_duration", *THREE_POINTS):
        numbers = [column for column in free() if numeric(column)]
        if len(numbers) == 3 and _ascending(table, numbers):
            table.roles |= dict(zip(numbers, THREE_POINTS))
        elif len(numbers) == 1:
            table.roles[numbers[0]] = "duration"
        else:
            raise ColumnError(f"cannot tell which column holds the durations{_among(table, numbers or free())}.")
    if not table.has("id", "from"):
        raise ColumnError("cannot tell which column holds the activities' ids.")
    if not table.header and not table.has("name") and (words := [c for c in free() if c < max(table.roles) and not numeric(c)]):
        table.roles[words[0]] = "name"


def _refers(table: Table, ids: int, column: int) -> bool:
    """Whether every cell of a column names other activities, or none."""
    known, own = References({row.at(ids): "" for row in table.body}), table.cells(ids)
    cells = table.cells(column)
    if not all(map(known.fits, cells)):
        return False
    found = list(map(known, cells))
    return any(found) and not all(found) and not any(name in names for name, names in zip(own, found))


def _ascending(table: Table, columns: list[int]) -> bool:
    try:
        rows = [[float(cell.replace(",", ".")) for cell in cells] for cells in zip(*map(table.cells, columns))]
    except ValueError:
        return False
    return all(row == sorted(row) for row in rows)


def _among(table: Table, columns: list[int]) -> str:
    return f", among {', '.join(map(table.title, columns[:12]))}" if columns else ""

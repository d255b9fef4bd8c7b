"""Which column is which: by the user's word first, then by the header, and last by what a column holds."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from ...model.errors import FileError, brief, located
from ...model.values import choice
from .inference import infer
from .table import ColumnError, Table
from .vocabulary import CRASH, LINKS, ROLES, THREE_POINTS, TRIOS, plain, role_of

Column = str | int | None
Columns = Mapping[str, Column | Sequence[Column]]


def assign_roles(table: Table, given: Columns) -> None:
    """Fill in `table.roles`. On a ColumnError, what is sure so far stays filled in."""
    if table.width > 500:
        raise FileError(f"a row has {table.width:,} cells, which is too many to be one activity.")
    taken = _by_user(table, given)
    _by_header(table, given, taken)
    _drop_unusable(table, given)
    guessed = dict(table.roles)
    infer(table, taken, links_known=bool(given.keys() & set(LINKS)))
    if found := [
        f"{table.title(c)} as {role.replace('_', ' ')}" for c, role in sorted(table.roles.items()) if c not in guessed
    ]:
        table.notes.append(f"Going by their contents, the table is read with {', '.join(found)}.")
    for group in (THREE_POINTS, ("from", "to")):
        if table.has(*group) and (missing := [role for role in group if not table.has(role)]):
            raise ColumnError(f"a column for {missing[0]} is missing; {', '.join(group)} go together.")


def _by_user(table: Table, given: Columns) -> set[int]:
    taken: set[int] = set()
    for role, named in given.items():
        with located(place="a column's role"):
            choice(role, [*ROLES, "ignore"], ColumnError)
        for name in [named] if named is None or isinstance(named, str | int) else named:
            if name is None:
                continue
            if (column := _position(table, name)) in taken or (table.has(role) and role not in LINKS):
                raise ColumnError(
                    f"{table.title(column)} cannot be {role}: a column has one role, and a role one column."
                )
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
    raise ColumnError(
        f"there is no column {brief(name)}. The headers are {known}; columns are numbered from 1 to {table.width}."
    )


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
        return (column := table.column(role)) is not None and any(
            re.search(r"\bx\b", cell) for cell in table.cells(column)
        )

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
    if (column := table.column("resource")) is not None and "level" not in plain(
        "".join(table.header[column : column + 1])
    ):
        names = [] if (ids := table.column("id")) is None else table.cells(ids)
        if all(names) and len(set(names)) == len(names) and not (table.has("probability") and table.has("from")):
            drop("resource")
    if not table.has("resource", "from"):
        drop("probability")

"""Which column is which: by the user's word first, then by headers that the cells bear out, and last by the cells."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress

from ...model.errors import FileError, brief, located
from ...model.values import choice
from .cells import is_flag
from .dates import is_date
from .earliest_starts import find_earliest_starts
from .inference import infer_network
from .measures import infer_measures
from .progress import is_share
from .quantities import has_digit, is_amount, unit_of
from .questions import check_complete
from .references import has_value, link_type
from .table import ColumnError, Table
from .vocabulary import (
    CRASH_TIMES,
    LINKS,
    MONEY,
    REPEATABLE,
    ROLES,
    THREE_POINTS,
    TIMES,
    TRIOS,
    family_in,
    plain,
    role_of,
    speaks_of_crashing,
)

Column = str | int | None
Columns = Mapping[str, Column | Sequence[Column]]

_ALWAYS_CLAIMED = ("id", "task", "name", "duration", *LINKS)  # even by a column that is empty, or holds slips


def assign_roles(table: Table, given: Columns) -> None:
    """Fill in `table.roles`. On a ColumnError they hold the best guess."""
    if table.width > 5000:
        raise FileError(f"a row has {table.width:,} cells, which is too many to be one activity.")
    _by_user(table, given)
    doubts = _by_header(table, given)
    _drop_unusable(table, given)
    named = dict(table.roles)
    for step in (infer_network, infer_measures, find_earliest_starts, check_complete):
        try:
            step(table, given.keys())
        except ColumnError as doubt:
            doubts.append(doubt)
    if doubts:
        raise doubts[0]
    inferred = [(column, role) for column, role in sorted(table.roles.items()) if named.get(column) != role]
    if inferred:
        readings = ", ".join(f"{table.title(column)} as {role.replace('_', ' ')}" for column, role in inferred)
        table.notes.append(f"Going by their contents, the table is read with {readings}.")


def _by_user(table: Table, given: Columns) -> None:
    if not isinstance(given, Mapping):
        raise ColumnError(f"columns maps a role to a header or a number; {brief(given)} does not.")
    for role, named in given.items():
        with located(place="a column's role"):
            choice(role, [*ROLES, "ignore"], ColumnError)
        names = named if isinstance(named, list | tuple) else [named]
        for column in (_position(table, name) for name in names if name is not None):
            if column in table.set_aside or (table.has(role) and role not in REPEATABLE):
                rule = "a column has one role, and a role one column"
                raise ColumnError(f"{table.title(column)} cannot be {role}: {rule}.")
            table.set_aside.add(column)
            if role != "ignore":
                table.roles[column] = role


def _position(table: Table, name: object) -> int:
    if name in table.header and name:
        return table.header.index(str(name))
    headers = list(map(plain, table.header))
    if isinstance(name, str) and plain(name) and plain(name) in headers:
        return headers.index(plain(name))
    if re.fullmatch(r"[0-9]{1,9}", str(name)) and 1 <= int(str(name)) <= table.width:
        return int(str(name)) - 1
    known = ", ".join(map(brief, filter(None, table.header[:30]))) or "none, so give a number"
    raise ColumnError(
        f"there is no column {brief(name)}. The headers are {known}; columns are numbered from 1 to {table.width}."
    )


def _by_header(table: Table, given: Columns) -> list[ColumnError]:
    claims = _claims(table)
    tasks = claims.pop("task", {})
    if "id" not in claims and "id" not in given:
        claims["id"] = tasks or claims.pop("name", {})
        if len(tasks) > 1 and "name" not in claims:
            claims["name"] = dict(list(tasks.items())[1:])
    elif "name" not in claims:
        claims["name"] = tasks
    doubts = []
    for role, rivals in claims.items():
        if role in given or role not in ROLES or not rivals:
            continue
        best = [column for column, sureness in rivals.items() if sureness == max(rivals.values())]
        if role in REPEATABLE:  # Primavera lists links twice: as bare ids, and in detail
            detailed = [column for column in rivals if "detail" in plain(table.heading(column))]
            table.roles |= dict.fromkeys(detailed or rivals, role)
        elif role not in (*TIMES, *MONEY) or all(table.cells(c) == table.cells(best[0]) for c in best):
            table.roles[best[0]] = role
        elif role not in ("duration", "normal_cost"):  # for those two, the numbers may tell normal from crashed
            question = f"{table.titles(best)} could each be the {role.replace('_', ' ')}"
            doubts.append(table.doubt(question, best, {best[0]: role}))
    return doubts


def _claims(table: Table) -> dict[str, dict[int, int]]:
    """For each role, the columns whose headers suggest it, and how surely."""
    headers = {column: header for column, header in enumerate(table.header) if column not in table.set_aside}
    words = {plain(header): column for column, header in headers.items()}
    claims: dict[str, dict[int, int]] = defaultdict(dict)
    trio = next((trio for trio in TRIOS if words.keys() >= set(trio)), ())
    for role, word in zip(THREE_POINTS, trio):
        claims[role][words[word]] = 2
    for column, header in headers.items():
        hint = role_of(header)
        if hint and plain(header) not in trio and _bears_out(table, column, hint.role, hint.sureness):
            claims[hint.role][column] = hint.sureness
    if "duration" in claims:  # a column of numbers goes before one that is empty or holds words
        claims["duration"] = {c: s for c, s in claims["duration"].items() if table.is_numeric(c)} or claims["duration"]
    return claims


def _bears_out(table: Table, column: int, role: str, sureness: int) -> bool:
    cells = list(filter(has_value, table.cells(column)))
    if role in ("start", "finish"):
        return any(map(is_date, cells))
    if role == "duration" and sureness < 2 and not table.is_numeric(column):
        return False
    if role == "duration" and cells and all(map(family_in, cells)):
        return False
    if role in _ALWAYS_CLAIMED:
        return True
    if role in ("optimistic", "pessimistic") and sureness == 2:
        return any(map(has_digit, cells))
    if role == "crash_duration" and sureness:  # some rows may say in words that they cannot be crashed
        return 3 * sum(map(is_amount, cells)) > len(cells)
    if role in (*TIMES, *MONEY, "outline_level", "lead"):
        return 2 * sum(has_digit(cell[:12]) for cell in cells) > len(cells)
    if role == "uncertainty":  # as against a rating, such as "High"
        return any(cell.lower() == "none" or has_digit(cell) for cell in table.cells(column))
    if role == "complete":  # as against a time of completion
        is_time = plain(table.heading(column)) == "completion" and "outline number" not in map(plain, table.header)
        return all(map(is_share, table.cells(column))) and ("%" in table.heading(column) or not is_time)
    if role in ("actual_start", "actual_finish", "remaining", "resumes", "actual_cost"):
        return any(map(has_digit, cells))
    if role in ("calendar", "lag_calendar"):  # a table cannot say when such a calendar works
        return False
    if role == "crashable":
        return all(map(is_flag, table.cells(column)))
    if role == "unit":
        return any(map(unit_of, cells))
    return bool(cells) or role in ("from", "to")


def _drop_unusable(table: Table, given: Columns) -> None:
    """Some headers mean one thing in a table of formulas or levels, and another in any other table."""

    def drop(*roles: str) -> None:
        table.roles = {column: role for column, role in table.roles.items() if role not in roles or role in given}

    def rename(old: str, new: str) -> None:
        if old not in given and new not in given:
            table.rename(old, new)

    def mentions_x(role: str) -> bool:
        return any(re.search(r"\bx\b", cell) for cell in table.cells(table.column(role)))

    if not (table.has("from") and table.has("to")) or table.has(*LINKS):
        drop("from", "to")
    if any(re.search(r"[\d: ](SS|FF|SF)|FS ?[-+\d]", cell) for cell in table.cells(table.column("predecessors"))):
        drop("successors")  # they repeat the links, often without their types
    if table.has("from", "arc") and given.keys() & {"from", "arc"}:
        drop(*LINKS)
    if not mentions_x("mean_duration"):
        rename("mean_duration", "duration")
    if not mentions_x("cost") and not table.has("mean_duration"):
        rename("cost", "normal_cost")
        drop("cost")
    if "duration" in given and not given.keys() & set(THREE_POINTS):
        drop(*THREE_POINTS)
    if table.has("resource") and not _has_levels(table):
        drop("resource")
    if not table.has("resource", "from"):
        drop("probability")
    could_be_crashed = table.has(*CRASH_TIMES, "min_duration", "optimistic", "normal_cost")
    if not could_be_crashed and not speaks_of_crashing(table.heading(table.column("crash_cost_per_unit"))):
        rename("crash_cost_per_unit", "cost_per_unit")
    types = table.column("link_type")
    if plain(table.heading(types)) != "link type" and not any(map(_is_link_type, table.cells(types))):
        drop("link_type")  # a "Dependency type" may be "mandatory"


def _has_levels(table: Table) -> bool:
    """Whether "Resource" or "Level" tells apart the rows of one activity, rather than counting its workers."""
    column = table.column("resource")
    assert column is not None
    if table.has("probability") and table.has("from"):
        return True
    if not table.is_numeric(column):
        return False
    rows = [row for row in table.sample if row.at(column)]
    labels = table.columns("id") or table.columns("from", "to")
    names = {tuple(map(row.at, labels)) for row in rows}
    levels = {(*map(row.at, labels), row.at(column)) for row in rows}
    if labels and (len(levels) > len(names) or ("",) in names):
        return True
    has_sections = any(not row.at(table.column("duration")) for row in rows)
    is_called_level = "level" in plain(table.heading(column)) and not has_sections
    return is_called_level or (table.has("probability") and len(names) < len(rows))


def _is_link_type(cell: str) -> bool:
    with suppress(FileError):
        return bool(link_type(re.split("[,;]", cell)[0]))
    return False

"""The network's columns, from which column refers to which. Where two readings are possible, it asks."""

import re
from collections.abc import Collection
from contextlib import suppress
from itertools import combinations, pairwise

from ...model.errors import FileError, brief
from .dates import is_date
from .quantities import is_amount, spells_unit
from .references import References, has_value, is_nothing, link_type
from .table import ColumnError, Table
from .vocabulary import LINKS, MONEY, THREE_POINTS, family_in, plain

_NODE = r"(\w{1,12})"
_ARC = re.compile(rf"(?:(\w{{1,12}}):? ?(?=\())?[(\[]? ?{_NODE} ?(?:-+>|=>|[-–—→>,;]| to ) ?{_NODE} ?[)\]]?")
_NOT_LINKS = r"parent|summary|group|phase|categ|class|grade|priorit|team|owner|resourc|assign|respons|parallel|concurr"
_MOST_COLUMNS = 30  # that are tried in each role


def arc_in(cell: str) -> tuple[str, str, str] | None:
    """The label, if any, and the two nodes of a cell such as 1-2, (1, 2) or A (1-2)."""
    found = _ARC.fullmatch(cell)
    return (found[1] or "", found[2], found[3]) if found else None


def infer_network(table: Table, given: Collection[str]) -> None:
    """Settle the ids and the links. `given` are the roles that the user has spoken of."""
    _find_word_for_none(table)
    if not table.has(*LINKS, "from", "arc") and not set(given) & set(LINKS):
        _find_arcs(table, given)
        if not table.has("from", "arc"):
            _find_links(table, given)
    elif table.has(*LINKS) and "id" not in given:
        _choose_ids(table)
    if not table.has("id", "from", "arc") and not table.counts_rows:
        _first_as_ids(table)
    _find_link_types(table)
    _find_outline(table)
    _find_names(table, given)
    _ask_about_other_links(table)


def _ask_about_other_links(table: Table) -> None:
    """A column that names other activities must be explained: by its header, or by links that say the same."""
    ids = table.column("id")
    if ids is None or not table.has(*LINKS) or not table.free():
        return
    read = {frozenset(pair) for column in table.columns(*LINKS) for pair in _pairs(table, ids, column)}
    for column in table.free()[:_MOST_COLUMNS]:
        is_explained = table.hint(column) or re.search(_NOT_LINKS, plain(table.heading(column)))
        is_spill = not table.heading(column) and column > table.columns(*LINKS)[-1]  # which is read with them
        if is_explained or is_spill or table.is_numeric(column) or not (role := _direction(table, ids, column)):
            continue
        pairs = _pairs(table, ids, column)
        if 2 * sum(frozenset(pair) not in read for pair in pairs) > max(len(pairs), 2):
            question = f"{table.title(column)} names other activities too; give it a role, or the role ignore"
            raise table.doubt(question, [column], {column: "ignore" if table.has(role) else role})


def _pairs(table: Table, ids: int, column: int) -> list[tuple[str, str]]:
    known = _known(table, ids, table.cells(column))
    return [(own, name) for own, cell in zip(table.cells(ids), table.cells(column)) for name in known.ids(cell) or ()]


def _find_word_for_none(table: Table) -> None:
    """Some activity must come first. So if all other cells name activities, a word in its row can only mean none."""
    ids = next(iter(_id_columns(table)), None)
    for column in [*table.columns(*LINKS), *table.free()][:_MOST_COLUMNS]:
        cells = table.cells(column)
        if ids is None or column == ids or len(cells) < 2 or any(map(is_nothing, cells)):
            continue
        word = cells[-1] if table.roles.get(column) == "successors" else cells[0]
        names = table.cells(ids)
        is_unlike_ids = not re.search(r"\d", word) and not word.isupper() and len(word) > max(map(len, names))
        known = _known(table, ids, cells)
        others = [cell for cell in cells if cell != word]
        if (is_unlike_ids or word == "-1") and not known.fits(word) and others and all(map(known.fits, others)):
            table.blank_out(column, word)
            table.notes.append(f"In {table.title(column)}, {brief(word)} is taken to mean none.")


def _first_as_ids(table: Table) -> None:
    columns = table.columns("outline_number") or table.free()
    if not columns:
        raise ColumnError("cannot tell which column holds the activities' ids.")
    table.roles[columns[0]] = "id"


def _find_arcs(table: Table, given: Collection[str]) -> None:
    ids = [] if "id" in given else table.columns("id")
    columns = [*ids, *table.columns("name"), *table.free()][:_MOST_COLUMNS]
    for column in columns:
        arcs = [arc[1:] for arc in map(arc_in, table.cells(column)) if arc]
        if len(arcs) > 0.7 * len(table.sample) and _form_a_network(arcs):
            if not any(_direction(table, column, other) for other in table.free() if not table.is_numeric(other)):
                table.roles[column] = "arc"
            return
    others = [column for column in table.free()[:4] if table.hint(column) not in ("result", "cost", *MONEY)]
    free = [column for column in table.free()[:_MOST_COLUMNS] if table.hint(column) != "result"]
    worded = [column for column in free if not table.is_numeric(column) or not all(map(has_value, table.cells(column)))]
    for first, second in pairwise(others):
        arcs = list(zip(table.cells(first), table.cells(second)))
        could_be_times = (all(table.cells(column)) for column in table.free() if column > second)
        leaves_a_duration = table.has("duration", *THREE_POINTS) or any(could_be_times)
        if not leaves_a_duration or not all(re.fullmatch(_NODE, node) for arc in arcs for node in arc):
            continue
        if any(_direction(table, ids_, c) for ids_ in _id_columns(table) for c in worded):  # which explains more
            return
        if _form_a_network(arcs) and _has_one_start(arcs) and not _direction(table, first, second):
            table.roles |= {first: "from", second: "to"}
            return


def _form_a_network(arcs: list[tuple[str, str]]) -> bool:
    """Whether some arc carries on from another, and none returns to where it began."""
    starts = {start for start, _ in arcs}
    ends = {end for _, end in arcs}
    return bool(starts & ends) and bool(starts - ends) and all(start != end for start, end in arcs)


def _has_one_start(arcs: list[tuple[str, str]]) -> bool:
    """Or nearly: two columns of unrelated numbers have many loose ends."""
    starts = {start for start, _ in arcs}
    ends = {end for _, end in arcs}
    return len(starts - ends) <= 1 + len(arcs) // 8 and len(ends - starts) <= 1 + len(arcs) // 3


def _id_columns(table: Table) -> list[int]:
    """The columns that could hold the ids, the likeliest first."""
    columns = [*table.columns("id"), *table.columns("name", "outline_number"), *table.free()][:_MOST_COLUMNS]
    found = []
    for column in columns:
        cells = table.cells(column)
        is_varied = 2 * len(set(cells) - {""}) > len(cells)
        if table.roles.get(column) == "id" or (is_varied and table.hint(column) not in ("duration", "result", *MONEY)):
            found.append(column)
    return found


def _known(table: Table, ids: int, cells: list[str]) -> References:
    return References({row.at(ids): "" for row in table.body if row.at(ids)}, cells)


def _misses(known: References, cells: list[str]) -> int:
    return sum(not known.fits(cell) for cell in cells)


def _choose_ids(table: Table) -> None:
    """The ids are the column that the links name, whatever its header says."""
    cells = [cell for cell in table.link_cells()[:300] if not is_nothing(cell)]
    own = table.column("id")
    names = {row.at(own): row.at(table.column("name")) for row in table.body if row.at(own)}
    misses = _misses(References(names, cells), cells)
    if not misses:
        return
    rivals = {column: _misses(_known(table, column, cells), cells) for column in _id_columns(table)}
    best = min(rivals, key=rivals.__getitem__, default=None)
    by_position = References({str(k): "" for k in range(1, len(table.body) + 1)}, cells)
    has_numbers = any(row.at(own).isdecimal() for row in table.sample)
    if best is not None and rivals[best] < misses and 3 * rivals[best] <= len(cells):
        _make_ids(table, best)
    elif not has_numbers and all(map(by_position.fits, cells)):
        table.counts_rows = True
        table.notes.append("The links are read as row numbers, with the first activity as 1.")
        _make_ids(table, None)


def _make_ids(table: Table, column: int | None) -> None:
    former = table.column("id")
    if former is not None:
        del table.roles[former]
    if column is not None:
        table.roles[column] = "id"
    if former is not None and former != column and not table.has("name") and not table.is_numeric(former):
        table.roles[former] = "name"


def _direction(table: Table, ids: int, column: int) -> str:
    """The role of a column that names other activities in some rows and none in others; otherwise nothing."""
    cells = table.cells(column)
    if column == ids or not any(map(is_nothing, cells)):
        return ""
    known = _known(table, ids, cells)
    position = {row.at(ids): k for k, row in reversed(list(enumerate(table.body)))}
    steps = []
    slips = 0
    for own, cell in zip(table.cells(ids), cells):
        names = known.ids(cell)
        slips += names is None
        if (slips and table.is_numeric(column)) or slips > len(cells) // 5 or own in (names or ()):
            return ""
        steps += [position[name] - position[own] for name in names or ()]
    if not steps:
        return ""
    return "successors" if min(steps) > 0 else "predecessors"


def _find_links(table: Table, given: Collection[str]) -> None:
    free = [column for column in table.free()[:_MOST_COLUMNS] if table.hint(column) != "result"]
    candidates = table.columns("id") if "id" in given else _id_columns(table)[:5]
    for ids in candidates or free[:1]:
        found = {column: role for column in free if (role := _direction(table, ids, column))}
        sure = [column for column in found if _surely_links(table, column)]
        if not sure:
            continue
        _make_ids(table, ids)
        is_spill = sure == list(range(sure[0], sure[-1] + 1)) and not any(map(table.heading, sure[1:]))
        is_spill = is_spill and not _mirror(table, ids, *sure[:2])
        if is_spill or all(found[a] != found[b] for a, b in combinations(sure, 2)):
            table.roles |= {column: found[column] for column in (sure[:1] if is_spill else sure)}
            return
        question = f"cannot tell which column holds the predecessors, among {table.titles(sure)}"
        raise table.doubt(question, sure, {column: found[column] for column in sure})
    if not table.has("id"):
        _first_as_ids(table)
    _ask_about_links(table, free)
    table.notes.append("There is no column of predecessors, so all activities start at once.")


def _mirror(table: Table, ids: int, *columns: int) -> bool:
    """Whether two columns give mostly the same links, one as predecessors and the other as successors."""
    first, *others = (set(_pairs(table, ids, column)) for column in columns)
    return any(2 * len(first & {pair[::-1] for pair in other}) > len(other) for other in others)


def _ask_about_links(table: Table, free: list[int]) -> None:
    """No column surely holds links. Raise a doubt if one of the `free` ones might."""
    ids = table.column("id") or 0
    matrix = [column for column in table.free() if table.heading(column) in table.cells(ids)]
    if len(matrix) > 1:
        question = f"{table.titles(matrix)} look like a matrix of links. List the predecessors in one column instead"
        raise table.doubt(question, matrix, {})
    possible = {column: role for column in free if (role := _direction(table, ids, column))}
    worded = [c for c in table.free() if not table.hint(c) and not table.is_numeric(c) and _has_gaps(table, c)]
    naming = [c for c in free if c != ids and not table.is_numeric(c) and _mostly_names(table, ids, c)]
    if suspects := list(possible) or naming or worded:
        question = f"cannot tell which column holds the predecessors, among {table.titles(suspects)}"
        raise table.doubt(question, suspects, {suspects[0]: possible.get(suspects[0], "predecessors")})


def _mostly_names(table: Table, ids: int, column: int) -> bool:
    """Whether half of a column's cells name activities other than their own."""
    cells = table.cells(column)
    known = _known(table, ids, cells)
    named = [set(known.ids(cell) or ()) - {own} for own, cell in zip(table.cells(ids), cells)]
    return 2 * sum(map(bool, named)) >= len(cells)


def _has_gaps(table: Table, column: int) -> bool:
    """Links leave some activities with none. So may remarks, but those run to many words."""
    cells = table.cells(column)
    return any(map(is_nothing, cells)) and any(len(cell.split()) < 4 and not is_nothing(cell) for cell in cells)


def _surely_links(table: Table, column: int) -> bool:
    """Bare numbers under a header that is not understood are as likely to be something else."""
    cells = table.cells(column)
    if not table.header or not all(map(str.isdecimal, cells)):
        return True
    return len(cells) >= 5 and 3 * cells.count("0") <= len(cells) and cells[0] == "0"


def _find_link_types(table: Table) -> None:
    if not table.has(*LINKS):
        return
    for column in table.free():
        cells = [cell for cell in table.cells(column) if not is_nothing(cell)]
        words = [part.strip() for cell in cells for part in re.split("[,;]", cell)]
        with suppress(FileError):  # some word is no link type
            types = [link_type(word) for word in words]
            if "FS" in types or "SS" in words:
                table.roles[column] = "link_type"


def _find_outline(table: Table) -> None:
    for column in table.free()[:_MOST_COLUMNS]:
        cells = [row.at(column) for row in table.body[:300] if row.at(column)]
        if not table.has("outline_number") and is_outline(cells):
            table.roles[column] = "outline_number"
        elif not table.has("outline_level") and plain(table.heading(column)) == "level" and table.is_numeric(column):
            table.roles[column] = "outline_level"


def is_outline(cells: list[str]) -> bool:
    """Whether cells count as 1, 1.1, 1.2, 2, 2.1 do: each goes one deeper or on by one."""
    if len(cells) < 3 or not all(re.fullmatch(r"[0-9]{1,6}(\.[0-9]{1,6})*\.?", cell) for cell in cells):
        return False
    numbers = [[int(part) for part in cell.removesuffix(".").removesuffix(".0").split(".")] for cell in cells]
    for before, after in pairwise(numbers):
        shared = next((k for k, (a, b) in enumerate(zip(before, after)) if a != b), min(len(before), len(after)))
        expected = before[shared] + 1 if shared < len(before) else 1
        if after[shared : shared + 1] != [expected] or set(after[shared + 1 :]) - {1}:
            return False
    return any(len(number) > 1 for number in numbers)


def _find_names(table: Table, given: Collection[str]) -> None:
    if table.has("name") or "name" in given:
        return
    for column in table.free():
        cells = table.cells(column)
        is_worded = not any(is_amount(cell) or is_date(cell) or is_nothing(cell) for cell in cells)
        is_worded = is_worded and not all(map(family_in, cells))
        is_worded = is_worded and not all(map(spells_unit, cells))
        is_inside = column < max(table.roles, default=0) and not table.hint(column)
        if is_worded and is_inside and len(set(cells)) > 0.8 * len(cells):
            table.roles[column] = "name" if table.has("id") or len(max(cells, key=len)) > 3 else "id"
            return

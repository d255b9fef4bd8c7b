"""Where the table lies in a grid: under which header, which way round, and what stands beside and below it."""

import math
import re
from dataclasses import dataclass, field
from itertools import zip_longest

from ...model.errors import FileError, brief
from .grid import Grid, Row, best_header_score, check_rows, header_score, rows_of
from .headless import labelled
from .quantities import is_measure, rough_value, unit_in, unit_of
from .references import is_nothing
from .vocabulary import CRASH_TIMES, LINKS, MONEY, SPREADS, THREE_POINTS, hinted, is_link_list, plain

_TOP = 60  # rows in which to look for the header
_OF_RESOURCES = ("resource", "resource name", "role", "default role", "e mail", "email", "phone", "standard rate")
_LABELS = ("id", "task", "name")
_ADDITIONS = (*LINKS, *THREE_POINTS, *CRASH_TIMES, *MONEY, *SPREADS, "duration", "cost")


@dataclass
class Block:
    header: list[str]
    body: list[Row]
    notes: list[str] = field(default_factory=list)
    place: str = ""  # where a further table begins, in words
    links: Grid | None = None


def main_block(grid: Grid) -> Block:
    """The table of activities, joined by any other that says more about the same activities."""
    rows = grid.rows
    notes = []
    check_rows(len(rows), (cell for row in rows[:_TOP] for cell in row.cells[:200]))
    if not grid.delimiter and ":" in "".join(rows[-1].cells if rows else ()):
        rows = list(rows_of(labelled([(row.number, "\t".join(row.cells)) for row in rows]))) or rows
    if turned := _turned(rows):
        rows = turned
        notes.append("The activities run across the page, so each column is read as a row.")
    block = _under_header(rows)
    block.notes[:0] = notes
    widest = max((len(row.cells) for row in block.body), default=0)
    if grid.delimiter == " " and len(block.header) > widest > 0:
        regrouped = _regrouped(block.header)
        is_aligned = any(1 < len(row.cells) <= len(regrouped) for row in block.body)
        block.header = regrouped if is_aligned else []
    elif grid.delimiter == "  " and len(block.header) > widest > 0:
        regrouped = _regrouped(" ".join(block.header).split())
        block.header = regrouped if widest <= len(regrouped) < len(block.header) else block.header
    if block.header:
        for other in [*_cut_below(block), *_cut_beside(block)]:
            if _has_a_row_for_each_link(other) and set(map(hinted, block.header)).isdisjoint((*LINKS, "from")):
                block.links = Grid([Row(0, other.header), *other.body])
            else:
                _join(block, other)
    return block


def _has_a_row_for_each_link(links: Block) -> bool:
    firsts = [next(filter(None, row.cells)) for row in links.body]
    is_by_activity = hinted(next(filter(None, links.header))) in _LABELS and len(set(firsts)) == len(firsts)
    return is_link_list(links.header) and not is_by_activity


def _turned(rows: list[Row]) -> list[Row]:
    """The rows of a table whose headers run down its first column; nothing if this is no such table."""
    wide = [row for row in rows[:_TOP] if len(row.cells) > 2]
    if len(wide) < 2:
        return []
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in wide)
    labels = Row(0, [row.at(margin) for row in wide])
    has_numeric_row = any(all(map(is_measure, row.cells[margin + 1 :])) for row in wide[1:])
    if not has_numeric_row or any(map(is_measure, labels.cells)):
        return []
    columns = range(margin + 1, min(len(wide[0].cells), 200))
    has_numeric_column = any(all(is_measure(row.at(c)) for row in wide[1:]) for c in columns)
    if has_numeric_column and header_score(labels) <= max(best_header_score(rows), 1):
        return []
    if best_header_score(rows) >= max(header_score(labels), 2):
        return []
    bands: list[list[Row]] = []  # a long table is often continued underneath
    for row in (row for row in rows if row.number >= wide[0].number and (len(row.cells) > margin + 1)):
        if not bands or row.at(margin) == labels.cells[0]:
            bands.append([])
        bands[-1].append(row)
    lines = [line for band in bands for line in zip_longest(*(row.cells[margin:] for row in band), fillvalue="")]
    return [Row(number, list(line)) for number, line in enumerate(lines, 1) if any(line)]


def _under_header(rows: list[Row]) -> Block:
    top = rows[:_TOP]
    start = _header_position(top)
    if start is None:
        start = next((k for k, row in enumerate(top) if _is_data(row)), 0)
        header: list[str] = []
        body = rows[start:]
    else:
        header = rows[start].cells
        body = rows[start + 1 :]
        if len(body) > 1 and _continues_header(body[0], body[1:_TOP]):
            header = _merged(header, body.pop(0).cells)
        elif start and _groups_header(rows[start - 1], header):
            start -= 1
            header = _merged(rows[start].cells, header)
    if not start:
        return Block(header, body)
    above = "row above the table is" if start == 1 else f"{start} rows above the table are"
    return Block(header, body, [f"The {above} ignored."])


def _is_data(row: Row) -> bool:
    return len(row.cells) > 1 and any(map(is_measure, row.cells))


def _header_position(top: list[Row]) -> int | None:
    """The first row that names what a project needs, or else the row of words above the first numbers."""
    merits = [_header_merit(row) for row in top]
    if merits and max(merits)[0]:
        return merits.index(max(merits))
    first = next((k for k, row in enumerate(top) if _is_data(row)), 0)
    return first - 1 if first and sum(map(bool, top[first - 1].cells)) > 1 else None


def _header_merit(row: Row) -> tuple[bool, int]:
    """Further tables hold the working, and have more columns; so only the kinds of column that matter count."""
    roles = set(map(hinted, row.cells[:200]))
    kinds = (_LABELS, (*LINKS, "from"), ("duration", "mean_duration", *THREE_POINTS, "start"))
    found = sum(not roles.isdisjoint(kind) for kind in kinds)
    is_field_names = all(re.fullmatch(r"[a-z]+(_[a-z]+)+", cell) for cell in row.cells)
    return header_score(row) >= 2, 2 * found - is_field_names - ("result" in roles)


def _continues_header(row: Row, body: list[Row]) -> bool:
    """Whether a row has words above columns of numbers, and is not just an activity with a slip in it."""
    if any(is_measure(cell) or cell[:1].isdigit() for cell in row.cells):
        return False
    worded = [k for k, cell in enumerate(row.cells[:200]) if not is_nothing(cell)]
    above_numbers = [k for k in worded if 2 * sum(is_measure(below.at(k)) for below in body) > len(body)]
    has_header_words = any(hinted(row.at(k)) or unit_of(row.at(k).strip("()[]")) for k in above_numbers)
    return has_header_words or len(above_numbers) > 1 or (bool(above_numbers) and not row.at(0))


def _groups_header(above: Row, header: list[str]) -> bool:
    """Whether the row above fills a header's gaps, or tells its repeated words apart."""
    if len(above.cells) < 2 or any(map(is_measure, above.cells)):
        return False
    fills_gaps = any(cell and not own for cell, own in zip_longest(above.cells, header))
    words = list(filter(None, header))
    return any(map(hinted, above.cells)) and (fills_gaps or len(set(words)) < len(words))


def _merged(upper: list[str], lower: list[str]) -> list[str]:
    """One header from two rows. A merged cell leaves blanks to its right, which it also stands above."""
    header = []
    group = ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        if top or not bottom:
            group = top if bottom else ""
        if not bottom or not group or bottom == group:
            header.append(bottom or top)
        elif unit_of(bottom.strip("()[]")) or not plain(bottom):
            header.append(f"{group} ({bottom.strip('()[]')})")
        elif (
            hinted(f"{group} {bottom}") in (*MONEY, *CRASH_TIMES)
            or not (hinted(bottom) or len(bottom) < 3)
            or (hinted(bottom) == "duration" and hinted(group) != "duration")
        ):
            header.append(f"{group} {bottom}")
        else:
            header.append(f"{bottom} ({unit_in(group)})" if unit_in(group) else bottom)
    return header


def _regrouped(words: list[str]) -> list[str]:
    """Spaces part the words of a header as well as its cells. A cell ends with a word that names a role."""
    header: list[str] = []
    waiting: list[str] = []
    for word in words:
        if header and not waiting and (word[0] in "([" or (word[0].islower() and header[-1][0].isupper())):
            header[-1] += f" {word}"
            continue
        waiting.append(word)
        if hinted(word) and plain(word) not in ("normal", "crash", "expected"):
            header.append(" ".join(waiting))
            waiting = []
    return [] if waiting else header


def _cut_below(block: Block) -> list[Block]:
    """Take off the tables that follow under headers of their own. The same header again is a page break."""
    blocks = [Block(block.header, [])]
    seen: set[str] = set()
    for above, row, following in zip([None, *block.body], block.body, [*block.body[1:], None]):
        if row.cells == blocks[-1].header and not (following and following.at(0) in seen):
            continue
        if _is_another_header(row, is_apart=above is not None and row.number > above.number + 1):
            blocks.append(Block(row.cells, [], place=f"from row {row.number} on"))
        else:
            blocks[-1].body.append(row)
            seen |= {row.at(0)} - {""}
    block.body = blocks[0].body
    return blocks[1:]


def _is_another_header(row: Row, is_apart: bool) -> bool:
    """It begins as a table of activities does or, after a blank row, heads some column of times."""
    first, *others = filter(None, row.cells)
    if _is_data(row):
        return False
    if (hinted(first) in _LABELS or is_link_list(row.cells)) and header_score(row) >= 2:
        return True
    return is_apart and any(hinted(cell) == "duration" and cell.isalpha() and len(cell) > 3 for cell in others)


def _cut_beside(block: Block) -> list[Block]:
    """Take off a table that stands to the right, beyond an empty column."""
    width = min(len(block.header), 200)
    for gap in range(2, width - 1):
        if block.header[gap] or any(row.at(gap) for row in block.body[:_TOP]):
            continue
        left = set(map(hinted, block.header[:gap]))
        right = list(filter(None, block.header[gap:]))
        if not right or left.isdisjoint(_ADDITIONS):
            continue
        begins_with_ids = hinted(right[0]) in _LABELS or right[0] in block.header[:gap]
        if not begins_with_ids:
            continue
        first = block.header.index(right[0], gap)
        rows = [Row(row.number, row.cells[first:]) for row in block.body if row.at(first)]
        beside = Block(block.header[first:], rows, place=f"from column {first + 1} on")
        block.header = block.header[:gap]
        block.body = [_narrowed(row, gap) for row in block.body if any(row.cells[:gap])]
        return [beside]
    return []


def _narrowed(row: Row, width: int) -> Row:
    cells = row.cells[:width]
    while not cells[-1]:
        cells.pop()
    return row._replace(cells=cells)


def _join(block: Block, other: Block) -> None:
    """Add another table's columns where they say something new, or its rows where it carries the first one on."""
    place = other.place
    key = next(k for k, cell in enumerate(block.header) if cell)
    other_key = next(k for k, cell in enumerate(other.header) if cell)
    ids = {row.at(key) for row in block.body}
    by_id = {row.at(other_key): row for row in other.body if row.at(other_key) in ids}
    if not by_id and other.header == block.header[: len(other.header)] and not any(block.header[len(other.header) :]):
        block.body += other.body
        return
    own = set(map(hinted, block.header))
    if "optimistic" in own:
        own |= {"duration", *SPREADS}
    if own & set(LINKS):
        own |= set(LINKS)
    new = [k for k, cell in enumerate(other.header) if hinted(cell) in _ADDITIONS and hinted(cell) not in own]
    if not new or not by_id:
        block.notes.append(f"The other table, {place}, is ignored.")
        return
    if reason := _why_unrelated(block, other, {row.at(key): row for row in block.body}, by_id):
        block.notes.append(f"The other table, {place}, is ignored, since {reason}.")
        return
    width = max(len(block.header), *(len(row.cells) for row in block.body))
    if width * len(block.body) > 200_000:
        raise FileError(f"a second table, {place}, has {brief(other.header[new[0]])}. Put it all in one table.")
    block.header = [*block.header, *[""] * (width - len(block.header)), *(other.header[k] for k in new)]
    for index, row in enumerate(block.body):
        if partner := by_id.get(row.at(key)):
            cells = [*map(row.at, range(width)), *map(partner.at, new)]
            block.body[index] = row._replace(cells=cells)
    block.notes.append(f"The other table, {place}, is joined to the first by its ids.")


def _why_unrelated(block: Block, other: Block, own: dict[str, Row], partners: dict[str, Row]) -> str:
    """Equal ids may be chance. What else the two tables both say must agree."""
    roles = {hinted(cell): column for column, cell in enumerate(block.header)}
    for column, cell in enumerate(other.header):
        role = hinted(cell)
        if role in roles and role in ("name", "task", "duration"):
            pairs = [(own[name].at(roles[role]), row.at(column)) for name, row in partners.items()]
            if 2 * sum(_differ(*pair) for pair in pairs) > len(pairs):
                return f"its {brief(cell)} differs from the first table's"
    is_numbered = all(map(str.isdecimal, partners))
    has_only_costs = {hinted(cell) for cell in other.header} & set(_ADDITIONS) <= {
        "cost",
        "normal_cost",
        "cost_per_unit",
    }
    if is_numbered and has_only_costs and any(plain(cell) in _OF_RESOURCES for cell in other.header):
        return "it lists resources"
    return ""


def _differ(first: str, second: str) -> bool:
    values = rough_value(first), rough_value(second)
    if values[0] is not None and values[1] is not None:
        return not math.isclose(values[0], values[1], rel_tol=0.02)
    return bool(first and second) and plain(first) not in plain(second) and plain(second) not in plain(first)

"""Which rows are activities, which are summaries above them, and which are only titles, totals or working."""

import math
import re
from itertools import accumulate, pairwise

from ...model.errors import FileError, brief
from .grid import Row
from .inference import is_outline
from .quantities import estimates_in, has_digit, is_amount, rough_value
from .records import Record, summary_rows
from .references import References, is_nothing
from .table import Table
from .vocabulary import LINKS, TIMES, plain, says_total

_MILESTONE = re.compile(
    r"(project )?(start|begin|end|finish(ed)?|complet(e|ed|ion)|done|close|closure|stop)( of( the)? project| project)?|"
    r"(\w+ )?(milestone|gate)( \w+)?|dummy|meilenstein|hito|jalon|ende|fin|fim|inicio"
)
_TIMED = (*TIMES, "mean_duration", "finish")
_NUMBER = re.compile(r"[\d.]+")
_CODE = re.compile(r"\w|[A-Za-z]{2}|[A-Z]{3}|\w{1,5}[-.]?[\d.]+\w?")
_SECTION = re.compile(r"(phase|stage|section|part|fase|etapa|etape) (\w{1,3}|one|two|three|four)\b.*")


def activity_rows(table: Table, found: list[Record]) -> list[Record]:
    """The records of activities and summaries, with their outline levels. What is left out is noted."""
    linked = _linked(found)
    _mark_milestones(table, [record for record in found if record.row in linked and not _times(record)])
    kept = _without_remarks(found, linked, table)
    if not kept:
        kept = found  # so that the first of them says what is wrong with it
    _set_levels(table, kept)
    summaries = summary_rows(kept)
    if not summaries:
        for record in kept:
            record.level = None
    shapes = {_shape(record["id"]) for record in kept if _is_timed(record)}
    kept = [r for r in kept if r.row in summaries or not _is_section(r, linked, shapes)] or kept
    rows = {record.row for record in kept}
    if left_out := [record for record in found if record.row not in rows]:
        listed = ", ".join(f"row {record.row} ({brief(_label(record))})" for record in left_out[:8])
        more = f" and {len(left_out) - 8} more" if len(left_out) > 8 else ""
        table.notes.append(f"Ignored as titles, totals or remarks: {listed}{more}.")
    return kept


def _mark_milestones(table: Table, untimed: list[Record]) -> None:
    """A linked row without a time is a milestone if any of its cells says so. Otherwise the time was forgotten."""
    rows = {row.number: row for row in table.body} if untimed else {}
    role = "most_likely" if table.has("most_likely") else "duration"
    marked = [r for r in untimed if any(_MILESTONE.fullmatch(plain(cell)) for cell in _words(table, rows[r.row]))]
    if not marked or not table.has(role) or table.has("resource", "outline_level", "outline_number"):
        return
    for record in marked:
        record.cells[role] = "0"
    table.notes.append(f"Without a duration, these are milestones: {', '.join(brief(_label(r)) for r in marked[:8])}.")


def _words(table: Table, row: Row) -> list[str]:
    """A row's cells, but for its links."""
    return [cell for column, cell in enumerate(row.cells[:200]) if table.roles.get(column) not in LINKS]


def _label(record: Record) -> str:
    return record["id"] or next(filter(None, record.cells.values()), "")


def _linked(found: list[Record]) -> set[int]:
    """The rows that name another, or that another names. Those belong to the network for sure."""
    rows = {record["id"]: record.row for record in reversed(found) if record["id"]}
    cells = [link.names for record in found for link in record.links]
    known = References({record["id"]: record["name"] for record in found if record["id"]}, cells)
    linked = {record.row for record in found if record["from"] and record["to"]}
    named = [[name for link in record.links for name in known.ids(link.names) or ()] for record in found]
    shapes = set(map(_shape, set().union(*named)))
    for record, names in zip(found, named):
        if _is_working(record, shapes):
            continue
        linked.update(rows[name] for name in names)
        if names and (_is_timed(record) or " " not in record["id"] or not all(map(str.isdecimal, names))):
            linked.add(record.row)
    return linked


def _is_working(record: Record, shapes: set[str]) -> bool:
    """Whether a row states a result, as "Critical path, 12, A-B-D" does. It names activities without being one."""
    if _shape(record["id"]) != "words":
        return False
    words = plain(record["id"])
    return words == "critical path" or ("words" not in shapes and bool(says_total(words) or "slack" in words))


def _times(record: Record) -> list[str]:
    return record.filled(_TIMED)


def _is_timed(record: Record) -> bool:
    if record["mean_duration"] or record["finish"]:
        return True
    return any(is_amount(cell) or estimates_in(cell) for cell in _times(record))


def _shape(name: str) -> str:
    """Ids in one table tend to be of one kind: numbers, short codes, or words."""
    if _NUMBER.fullmatch(name):
        return "number"
    return "code" if _CODE.fullmatch(name) else "words"


def _without_remarks(found: list[Record], linked: set[int], table: Table) -> list[Record]:
    """Drop totals anywhere, and after the network's last row whatever does not look like the rows before."""
    last = max(linked, default=0) or next((record.row for record in found if _is_timed(record)), 0)
    shapes = {_shape(record["id"]) for record in found if record.row in linked and record["id"]}
    kept: list[Record] = []
    seen: set[str] = set()
    has_ended = False
    rows = {row.number: row for row in table.body}
    for position, record in enumerate(found):
        is_beyond = record.row > last and not table.has("resource")
        is_stranger = bool(shapes) and _shape(record["id"]) not in shapes
        if record.row not in linked and (
            _is_total(record, kept, is_stranger) or _is_called_total(record, rows[record.row], kept)
        ):
            has_ended = is_beyond
            continue
        is_title = is_stranger or not record["id"] or (bool(linked) and _SECTION.fullmatch(plain(record["id"])))
        if is_title and record.row not in linked and _heads_with_a_sum(record, found[position + 1 : position + 200]):
            continue
        follows_a_gap = is_beyond and bool(kept) and record.row > kept[-1].row + 1
        if follows_a_gap and not _is_timed(record):
            has_ended = True
        if is_beyond and linked and not _could_be_activity(record, is_stranger, has_ended, seen):
            has_ended = True
            continue
        if follows_a_gap:
            has_ended = True
        kept.append(record)
        seen.add(record["id"])
    return kept


def _could_be_activity(record: Record, is_stranger: bool, has_ended: bool, seen: set[str]) -> bool:
    if re.search("=|:$", record["id"]) or (has_ended and (is_stranger or record["id"] in seen)):
        return False
    if _is_timed(record):
        return not (is_stranger and record["id"] and _shape(record["id"]) == "words")
    return not (is_stranger or has_ended or len(record["id"].split()) > 3)


def _is_total(record: Record, above: list[Record], is_stranger: bool) -> bool:
    if any(not is_nothing(link.names) and not is_amount(link.names) for link in record.links) and not is_stranger:
        return False
    if record["resource"]:
        return False
    if says_total(record["id"]) or (not record["id"] and says_total(record["name"])):
        return is_stranger or not record["id"] or not re.fullmatch(r".*total \w+ \w+.*", plain(record["id"]))
    if record["id"] and not is_stranger:
        return False
    if not _times(record) or not above:
        return False
    if _sums_up(record, above[:-1000:-1]):
        return True
    return not (record["id"] or record["name"] or record["arc"] or record["from"] or record.links)


def _is_called_total(record: Record, row: Row, above: list[Record]) -> bool:
    """Whether any cell says so, in a row that has no id or else holds the sum."""
    if record["resource"] or not any(says_total(cell) for cell in row.cells[:200]):
        return False
    return not (record["id"] or record["from"]) or _sums_up(record, above[:-1000:-1])


def _heads_with_a_sum(record: Record, below: list[Record]) -> bool:
    """Whether a row holds the sum of the times in its section, outside any outline."""
    if not below or record.links or record["from"] or record["resource"]:
        return False
    is_summary = below[0].indent > record.indent or record["outline_level"] or record["outline_number"]
    return not is_summary and _sums_up(record, below)


def _sums_up(record: Record, others: list[Record]) -> bool:
    """Whether a row's duration is the sum of the first two or more of these."""
    value = rough_value(record["duration"])
    if not value:
        return False
    sums = list(accumulate(rough_value(other["duration"]) or 0.0 for other in others))
    return any(math.isclose(value, total) for total in sums[1:])


def _is_section(record: Record, linked: set[int], shapes: set[str]) -> bool:
    """A row without a time that nothing is linked to, unless it is plainly an activity whose time was forgotten."""
    if record.row in linked or record["resource"] or any(map(has_digit, _times(record))):
        return False
    if any(not is_nothing(link.names) for link in record.links) and _shape(record["id"]) in shapes:
        return False
    if not record["id"] or _shape(record["id"]) not in shapes:
        return True
    return _shape(record["id"]) == "words" and not _times(record) and (bool(linked) or len(record["id"].split()) > 2)


def _set_levels(table: Table, found: list[Record]) -> None:
    """From a column of levels or of outline numbers, from ids such as 2 and 2.1, or from indented names."""
    if table.has("resource", "from", "arc", "outline"):
        return
    if table.has("outline_level") and all(record["outline_level"] for record in found if _is_timed(record)):
        for record in found:
            record.level = record.optional("outline_level", _whole_number) or 0
        return
    role = "outline_number" if table.has("outline_number") else "id"
    levels = _by_prefix([record[role] for record in found])
    heads = [record for (record, _), (a, b) in zip(pairwise(found), pairwise(levels)) if b > a]
    is_numbered = role == "outline_number" or is_outline([record["id"] for record in found])
    if not heads or (any(map(_is_timed, heads)) and not is_numbered) or _waits_for_its_head(found, levels):
        levels = [record.indent for record in found]
        steps = {b - a for a, b in pairwise(levels) if b > a}
        is_stray_space = steps == {1} and not table.has("start")
        if is_stray_space or _waits_for_its_head(found, levels):
            return
    for record, level in zip(found, levels):
        record.level = level


def _by_prefix(codes: list[str]) -> list[int]:
    """The depth of each code, where 2.1 stands under 2 and B1 under B."""
    levels = []
    above: list[str] = []
    for code in (code.removesuffix(".").removesuffix(".0") for code in codes):
        while above and not _extends(code, above[-1]):
            above.pop()
        levels.append(len(above))
        above.append(code)
    return levels


def _extends(code: str, head: str) -> bool:
    if not head or len(code) <= len(head) or not code.startswith(head):
        return False
    following = code[len(head)]
    return following in ".-" or (following.isdigit() and head[-1].isalpha())


def _waits_for_its_head(found: list[Record], levels: list[int]) -> bool:
    """A row cannot both sum up the next one and come before it."""
    for (record, below), (level, deeper) in zip(pairwise(found), pairwise(levels)):
        follows = any(link.role == "predecessors" and link.names == record["id"] for link in below.links)
        if deeper > level and follows and _is_timed(record):
            return True
    return False


def _whole_number(cell: str) -> int:
    if not re.fullmatch(r"[0-9]{1,3}(\.0)?", cell):
        raise FileError(f"expected a whole number, not {brief(cell)}.")
    return int(float(cell))

"""Two layouts without a row of headers, as rows under one: a label in every cell, and bare counted lists."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise

from .vocabulary import hinted

Rows = list[tuple[int, list[str]]]  # each with the number of its line

_LABELS = (
    re.compile(r"(?:^|[,;|\t] *|  +)([^\W\d][\w ()$/]{0,30}?) ?[:=](?= |\w|-|$)"),
    re.compile(r"(?:^|[,;|\t ]+)([^\W\d]\w{0,30}) ?[:=]"),
)
_LONGEST = 2000  # characters in a labelled line
_TOP = 60  # lines that decide


def labelled(lines: Sequence[tuple[int, str]]) -> Rows:
    """From lines such as "From: 1, To: 2, Time: 4"; nothing if they are not. Other lines are left whole."""
    for label in _LABELS:
        top = [_pairs(label, line) for _, line in lines[:_TOP] if re.search(r"\d", line)]
        fitting = [pairs for pairs in top if pairs]
        begin_alike = len({pairs[0][0] for pairs in fitting}) == 1
        if begin_alike and len(fitting) > max(0.6 * len(top), 1) and sum(bool(hinted(k)) for k, _ in fitting[0]) > 1:
            return _under_labels([(number, line, dict(_pairs(label, line))) for number, line in lines])
    return []


def _pairs(label: re.Pattern[str], line: str) -> list[tuple[str, str]]:
    before, *parts = label.split(line.strip(" \t\r\n-*•")) if len(line) < _LONGEST else [line]
    pairs = [(key.strip().capitalize(), value.strip(' \t,;|"')) for key, value in zip(parts[::2], parts[1::2])]
    return pairs if not before and len(pairs) == len(dict(pairs)) > 1 else []


def _under_labels(lines: list[tuple[int, str, dict[str, str]]]) -> Rows:
    header = list(dict.fromkeys(key for *_, cells in lines for key in cells))[:200]
    first = next(place for place, (*_, cells) in enumerate(lines) if cells)
    rows = [(number, [cells.get(key, "") for key in header] if cells else [line]) for number, line, cells in lines]
    return [*rows[:first], (lines[first][0] - 1, header), *rows[first:]]


def counted_lists(text: str) -> tuple[Rows, str]:
    """From the number of activities, their durations, and pairs of them, with a note; nothing if it is not that.

    The number of pairs may stand after that of the activities, or before the pairs.
    """
    if not re.fullmatch(r"[\d.\s]+", text):
        return [], ""
    head, *lines = [line.split() for line in text.splitlines() if line.strip()] or [[]]
    if len(head) not in (1, 2) or not all(_is_whole(word) for word in head):
        return [], ""
    size = int(head[0])
    words = [word for line in lines for word in line]
    durations, ends = words[:size], words[size:]
    stated = head[1:] or ends[: len(ends) % 2]
    ends = ends[len(stated) - len(head[1:]) :]
    is_table = {len(line) for line in lines} == {3}  # of arcs, whose numbers may add up by chance
    if is_table or size not in accumulate(map(len, lines)) or not ends or not all(map(_is_whole, [*stated, *ends])):
        return [], ""
    numbers = list(map(int, ends))
    first = min(*numbers, 1)
    if len(ends) % 2 or (stated and 2 * int(stated[0]) != len(ends)) or max(numbers) >= first + size:
        return [], ""
    before: list[list[str]] = [[] for _ in durations]
    for source, target in list(pairwise(numbers))[::2]:
        before[target - first].append(str(source))
    rows = [[str(first + k), duration, ", ".join(before[k])] for k, duration in enumerate(durations)]
    note = f"The numbers are read as {size} durations, of activities counted from {first}, and then links in pairs."
    return list(enumerate([["Activity", "Duration", "Predecessors"], *rows])), note


def _is_whole(word: str) -> bool:
    return word.isdecimal() and len(word) < 9

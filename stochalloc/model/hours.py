"""The hours that are worked on one day, and how they are written: "08:00-12:00 13:00-17:00"."""

import re
from collections.abc import Iterable

from .errors import ProjectError, brief
from .values import text

Periods = tuple[tuple[int, int], ...]  # each from and to, in minutes from midnight

DAY = 24 * 60
OFFICE_HOURS = "08:00-12:00 13:00-17:00"
_PERIOD = re.compile(r"(\d\d?)(?::([0-5]\d))?-(\d\d?)(?::([0-5]\d))?", re.ASCII)


def periods_in(hours: object) -> Periods:
    found = []
    for word in re.sub(r"\s*[-–]\s*", "-", text(hours)[:1000]).replace(",", " ").split():
        parts = _PERIOD.fullmatch(word)
        first, last = (60 * int(parts[k]) + int(parts[k + 1] or 0) for k in (1, 3)) if parts else (0, 0)
        if not first < last <= DAY:
            raise ProjectError(f"expected hours within one day, such as {OFFICE_HOURS}; not {brief(word)}.")
        found.append((first, last))
    return merged(found)


def merged(periods: Iterable[tuple[int, int]]) -> Periods:
    """In order, with those that touch or overlap made one."""
    kept: list[tuple[int, int]] = []
    for first, last in sorted(periods):
        if kept and first <= kept[-1][1]:
            kept[-1] = kept[-1][0], max(kept[-1][1], last)
        elif first < last:
            kept.append((first, last))
    return tuple(kept)


def written_hours(periods: Periods) -> str:
    return " ".join(f"{first // 60:02}:{first % 60:02}-{last // 60:02}:{last % 60:02}" for first, last in periods)


def minutes_in(periods: Periods) -> int:
    return sum(last - first for first, last in periods)

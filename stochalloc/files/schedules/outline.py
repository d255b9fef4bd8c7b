"""From the rows of a scheduling tool, summaries included, to activities.

A summary is not work, so its links pass to the activities beneath it. A link into it holds back all of them, a link
from its finish waits for all of them, and a link from its start follows the one that starts first.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ...model import limits
from ...model.activity import Activity
from ...model.calendar import MAIN
from ...model.errors import FileError, TooLargeError, brief, located
from ...model.links import Link
from ...model.progress import report

_MOST_PAIRS = 2_000  # for one link between summaries; more pass through a milestone


@dataclass
class Row:
    """One line of a schedule. It is a summary if the next row has a deeper `level`. Times are in working days."""

    id: str
    name: str = ""
    level: int = 1
    links: list[Link] = field(default_factory=list)
    fields: dict[str, Any] = field(default_factory=dict)  # further arguments of `Activity`, such as work
    whole_duration: float | None = None  # for a percentage lag from a summary, or from work that has started
    stored_start: float | None = None
    stored_finish: float | None = None
    why_later: str = ""  # what the file shows, if its stored dates are later than the computed ones
    why_earlier: str = ""

    @property
    def is_placed(self) -> bool:
        """Whether its start no longer follows from its links."""
        has_begun = self.fields.get("actual_start") is not None or self.fields.get("actual_finish") is not None
        return bool(has_begun or self.fields.get("complete") or self.fields.get("pinned"))


def leaves_of(rows: Sequence[Row]) -> list[Row]:
    """Those that are not summaries."""
    next_levels = [row.level for row in rows[1:]] + [0]
    return [row for row, below in zip(rows, next_levels) if below <= row.level]


def activities_of(rows: Sequence[Row], ignored: Counter[str]) -> list[Activity]:
    """An activity for each row that is not a summary. What cannot be kept is counted in `ignored`."""
    return _Outline(rows, ignored).activities()


class _Outline:
    def __init__(self, rows: Sequence[Row], ignored: Counter[str]) -> None:
        self._ignored = ignored
        self._rows: dict[str, Row] = {}
        for row in rows:
            if self._rows.setdefault(row.id, row) is not row:
                raise FileError(f"two rows have the id {brief(row.id)}.")
        self._above = _summaries_above(rows)
        summaries = {summary for above in self._above.values() for summary in above}
        self._leaves = [row for row in rows if row.id not in summaries]
        if len(self._leaves) > limits.ACTIVITIES:
            raise TooLargeError(f"the file has {len(self._leaves):,} activities; the limit is {limits.ACTIVITIES:,}.")
        self._beneath: dict[str, list[Row]] = {row.id: [] for row in rows}
        for leaf in self._leaves:
            for name in (*self._above[leaf.id], leaf.id):
                self._beneath[name].append(leaf)
        self._titles = _titles([row for row in rows if row.id in summaries], self._above)
        self._links: dict[str, list[Link]] = {leaf.id: [] for leaf in self._leaves}
        self._joins: dict[str, Activity] = {}
        self._count = 0

    def activities(self) -> list[Activity]:
        for row in self._rows.values():
            report("Linking the activities")
            for link in row.links:
                self._add(link, row)
        return [*map(self._activity, self._leaves), *self._joins.values()]

    def _activity(self, row: Row) -> Activity:
        report("Reading the activities")
        fields = dict(row.fields)
        above = self._above[row.id]
        if not fields.get("pinned"):
            fields["not_before"] = max(self._rows[name].fields.get("not_before", 0.0) for name in (*above, row.id))
        ranges = (self._rows[name].fields.get("uncertainty") for name in (row.id, *reversed(above)))
        fields["uncertainty"] = next(filter(None, ranges), None)
        outline = [self._titles[name] for name in above]
        return Activity(row.id, self._links[row.id], name=row.name, outline=outline, **fields)

    def _add(self, link: Link, row: Row) -> None:
        if link.id not in self._rows:
            with located(row.id, "predecessors"):
                raise FileError(f"unknown predecessor {brief(link.id)}.")
        if link.id in self._above[row.id] or row.id in self._above[link.id]:
            self._ignored["links between a summary and its own activities"] += 1
            return
        source = self._rows[link.id]
        sources = self._last(source) if link.type[0] == "F" else [self._earliest(source)]
        targets = self._first(row)
        if min(len(sources), len(targets)) > 1 and len(sources) * len(targets) > _MOST_PAIRS:
            sources = [self._join(source, sources)]
        self._count += len(sources) * len(targets)
        if self._count > limits.LINKS:
            raise TooLargeError(f"the links on summaries come to more than the limit of {limits.LINKS:,} links.")
        lag = self._lag(link, source)
        for target in targets:
            calendar = None if link.calendar == (target.fields.get("calendar") or MAIN) else link.calendar
            self._links[target.id] += [Link(name, link.type, lag, calendar) for name in sources]

    def _lag(self, link: Link, source: Row) -> float | str:
        """A percentage stays one only where it refers to the duration of a single activity that is still to start."""
        is_whole_activity = source.id in self._links and source.fields.get("started") is None
        if not link.share or is_whole_activity:
            return link.lag
        if source.whole_duration is None:
            raise FileError(f"the lag in {brief(str(link))} is a percentage of a summary. Give it as a time.")
        return link.share * source.whole_duration

    def _first(self, row: Row) -> list[Row]:
        """The activities beneath a row that no other one there is sure to hold back."""
        leaves = self._beneath[row.id]
        movable = {leaf.id for leaf in leaves if not leaf.is_placed}
        return [leaf for leaf in leaves if movable.isdisjoint(_surely_after(leaf))]

    def _last(self, row: Row) -> list[str]:
        """The ids of the activities beneath a row that no other one there is sure to follow."""
        leaves = self._beneath[row.id]
        followed = {name for leaf in leaves for name in _surely_after(leaf)}
        return [leaf.id for leaf in leaves if leaf.id not in followed] or [leaves[0].id]

    def _earliest(self, row: Row) -> str:
        leaves = self._beneath[row.id]
        inside = {leaf.id for leaf in leaves}

        def rank(leaf: Row) -> tuple[float, bool]:
            waits = any(link.id in inside for link in leaf.links)
            return leaf.stored_start or 0.0, waits

        return min(leaves, key=rank).id

    def _join(self, summary: Row, last: list[str]) -> str:
        """A milestone at the end of a summary, under the summary's own id."""
        if summary.id not in self._joins:
            outline = [self._titles[name] for name in (*self._above[summary.id], summary.id)]
            self._joins[summary.id] = Activity(summary.id, last, name=f"End of {outline[-1]}", work=0, outline=outline)
        return summary.id


def _surely_after(row: Row) -> list[str]:
    """The predecessors that are over before a row starts, whatever the durations."""
    if row.is_placed:
        return []
    return [link.id for link in row.links if link.type == "FS" and min(link.wait, link.share) >= 0]


def _summaries_above(rows: Sequence[Row]) -> dict[str, tuple[str, ...]]:
    above = {}
    open_rows: list[Row] = []
    for row in rows:
        while open_rows and open_rows[-1].level >= row.level:
            open_rows.pop()
        if len(open_rows) > 100:
            raise TooLargeError("the outline is more than 100 levels deep.")
        above[row.id] = tuple(summary.id for summary in open_rows)
        open_rows.append(row)
    return above


def _titles(summaries: Sequence[Row], above: dict[str, tuple[str, ...]]) -> dict[str, str]:
    """Names repeat or are empty, so an id is added wherever the name alone would not tell two branches apart."""
    uses = Counter((above[row.id], row.name.strip()) for row in summaries)
    titles = {}
    for row in summaries:
        name = row.name.strip()
        is_clear = name and uses[above[row.id], name] == 1
        titles[row.id] = name if is_clear else f"{name} ({row.id})".strip()
    return titles

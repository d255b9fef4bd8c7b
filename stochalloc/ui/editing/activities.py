"""The table of activities, in the columns that suit the project."""

import weakref
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, count, islice
from string import ascii_uppercase
from typing import Any

from ...files.tables import editing, textbook
from ...files.tables.cells import flag, path_from, range_from
from ...files.tables.dates import Dates, is_date
from ...files.tables.durations import Durations
from ...files.tables.linking import on_calendars
from ...files.tables.progress import share_in
from ...files.tables.references import References, UnknownActivity
from ...files.tables.textbook import USUAL_BOUNDS
from ...files.tables.vocabulary import ROLES, THREE_POINTS
from ...model.activity import Activity, Level
from ...model.caching import cached_property
from ...model.errors import ProjectError, StochallocError, brief
from ...model.links import Link
from ...model.needs_syntax import needs_in
from ...model.project import Project
from ..state.state import Place
from . import durations, links
from .table import Cells, Removal, Row, Table, Typed, TypedRecord, by_role

_CONTINUOUS = (*textbook.ROLES, "min_duration", "phases", "lower", "upper")
_ROLES_OF_FIELD = {
    "arc": ("from", "to", "probability"),
    "levels": ("resource", "duration", "cost"),
    "work": textbook.ROLES,
}
_ROLES_OF_FIELD |= dict.fromkeys(textbook.ROLES, textbook.ROLES)
_WHOLE_DAY = 0.002  # on several calendars, time creeps on by about so much in the longest rest

_written: dict[int, list[Cells]] = {}


class ActivityTable(Table):
    field = "activities"
    noun = "an activity"
    headers = ROLES | {
        "id": "Id",
        "duration": "Duration",
        "crash_cost": "Crash cost",
        "min_duration": "Least mean",
        "needs": "Needs",
        "complete": "Complete",
        "lag_calendar": "Lag calendars",
        "phases": "Phases",
        "lower": "Lower x",
        "upper": "Upper x",
    }
    level_roles = ("resource", "duration", "cost")

    def __init__(self, project: Project) -> None:
        super().__init__(project)
        if self.has_levels:
            self.headers = self.headers | {"cost": "Cost"}  # which is a number there, and no formula

    @property
    def has_levels(self) -> bool:
        return bool(self.items[0].levels)

    def columns(self, unfolded: bool) -> list[str]:
        """Those that no activity uses are folded away."""
        first = self.items[0]
        always = ["id", "name", *(["from", "to"] if first.arc else ["predecessors"])]
        if self.project.model.has_branches:
            return [*always, "probability", "resource", "duration", "cost"]
        if self.has_levels:
            always += ["resource", "duration"]
        optional = ("cost", *editing.OPTIONAL) if self.has_levels else (*_CONTINUOUS, *editing.OPTIONAL)
        used = {
            role for row in self.rows for role, text in row.cells.items() if text not in ("", USUAL_BOUNDS.get(role))
        }
        if "crash_duration" in used:
            used.update(("duration", *textbook.CRASHING))
        if used & USUAL_BOUNDS.keys():
            used.update(USUAL_BOUNDS)
        return always + [role for role in optional if unfolded or role in used]

    def rows_of(self, position: int) -> list[Row]:
        activity = self.items[position]
        first, *others = _cells_of(activity)
        if activity.is_milestone and self._has_only_estimates:
            first = first | {"duration": ""} | dict.fromkeys(THREE_POINTS, "0")
        levels = [level.resource for level in activity.levels] or [None]
        return [Row(position, cells, level) for cells, level in zip([first | self._dated(activity), *others], levels)]

    def changed(self, position: int, typed: Typed) -> Activity:
        activity = self.items[position]
        typed = {place: text for place, text in typed.items() if place.role in THREE_POINTS or text != self.text(place)}
        record = TypedRecord(position + 1, by_role(typed))
        fields: dict[str, Any] = {}
        if any(place.level is not None for place in typed):
            fields["levels"] = [self._level(level, by_role(typed, level.resource)) for level in activity.levels]
        if timed := {role: text for role, text in record.cells.items() if role in textbook.ROLES}:
            if timed.keys() & set(THREE_POINTS) and activity.is_milestone and self._has_only_estimates:
                timed = dict.fromkeys(THREE_POINTS, "0") | timed
            fields |= durations.fields_from(activity, timed, self.read)
        for role, reader in self._readers.items():
            if role in record.cells:
                fields[role] = record.read(role, reader) if record[role] or role == "id" else None
        if fields.get("actual_finish") is not None:  # which supersedes what was said while it ran
            fields = dict.fromkeys(("complete", "remaining", "resumes")) | fields
        if record.cells.keys() & {"predecessors", "lag_calendar"} and not activity.arc:
            fields["predecessors"] = _on_calendars(activity, fields.get("predecessors", activity.links) or (), record)
        if record.cells.keys() & {"from", "to"}:
            fields["arc"] = tuple(record.cells.get(role, end) for role, end in zip(("from", "to"), activity.arc))
        return activity.replace(**fields)

    def repeated(self, ids: Mapping[int, str]) -> list[int]:
        """The positions of those new ids that another activity would have too."""
        wanted = dict(ids)
        while True:
            uses = Counter(wanted.get(position, id) for position, id in enumerate(self.project.ids))
            clashing = [position for position, id in wanted.items() if uses[id] > 1]
            if not clashing:
                return sorted(ids.keys() - wanted.keys())
            wanted = {position: id for position, id in wanted.items() if uses[id] == 1}

    def with_changes(self, changes: Mapping[int, Any]) -> Project:
        return links.renamed(self.project, [changes.get(position, item) for position, item in enumerate(self.items)])

    def without(self, rows: Sequence[Row]) -> Removal:
        """An activity with resource levels goes once its last level does."""
        activities = list(self.items)
        gone = []
        for row in rows:
            left = [level for level in activities[row.item].levels if level.resource != row.level]
            if left:
                activities[row.item] = activities[row.item].replace(levels=left)
            else:
                gone.append(row.item)
        return links.without(self.project, activities, gone)

    def new_items(self, position: int, count: int, follows: bool) -> list[Activity]:
        neighbour = self.items[max(position - 1, 0)]
        fields: dict[str, Any] = {"outline": neighbour.outline} | self._new_duration()
        if self.project.model.has_branches:
            fields["probability"] = 1
        names = list(islice(self._free_ids(), count))
        if not neighbour.arc:
            return [Activity(name, [neighbour.id] if follows else [], **fields) for name in names]
        starts = {activity.arc[0] for activity in self.items}
        last = next(activity.arc[1] for activity in reversed(self.items) if activity.arc[1] not in starts)
        nodes = [last, *(f"after {name}" for name in names)]
        return [Activity(name, arc=(nodes[k], nodes[k + 1]), **fields) for k, name in enumerate(names)]

    def with_level(self, position: int) -> Project:
        """The project with one more level for an activity: its highest, with one more unit of resource."""
        activity = self.items[position]
        top = activity.levels[-1]
        return self.with_changes(
            {position: activity.replace(levels=[*activity.levels, (top.resource + 1, top.duration, top.cost)])}
        )

    def blamed(self, error: StochallocError, typed: Typed) -> list[Place]:
        """A level's resource and duration wait for each other, since the resource says which row it is."""
        roles = _ROLES_OF_FIELD.get(error.field or "", ())
        named = [place for place in typed if place.role == error.field]
        if self.has_levels and error.field in self.level_roles:
            named = [place for place in typed if place.level is not None]
        return named or [place for place in typed if place.role in roles] or list(typed)

    @cached_property
    def _readers(self) -> dict[str, Callable[[str], Any]]:
        numbers = dict.fromkeys(("probability", "phases", "lower", "upper"), self.read.number)
        texts: dict[str, Any] = {"id": _id, "name": str, "outline": path_from, "predecessors": self._links}
        times = {"min_duration": self.read.time, "not_before": self._start, "started": self._start}
        others = {"uncertainty": range_from, "pinned": flag, "needs": needs_in, "calendar": str}
        progress: dict[str, Any] = {"actual_start": self._start, "actual_finish": self._finish, "resumes": self._start}
        progress |= {"complete": share_in, "remaining": self.read.time, "actual_cost": self.read.money}
        return {**numbers, **texts, **times, **others, **progress}

    @cached_property
    def _known(self) -> References:
        return References({activity.id: activity.name for activity in self.items})

    def _links(self, cell: str) -> list[Link]:
        try:
            references = self._known(cell)
        except UnknownActivity as error:
            raise ProjectError(f"there is no activity {brief(error.text)}.{self._known.suggest(error)}") from None
        return [Link(id, kind or "FS", self.read.lag(lag) if lag else 0.0) for id, kind, lag in references]

    def _start(self, cell: str) -> float:
        """A time, or the morning of a date."""
        calendar = self.project.calendar
        if not is_date(cell):
            return self.read.time(cell)
        if calendar is None:
            raise ProjectError("a date needs the project's first day. Give that above, or type a time.")
        day = Dates([cell])(cell)
        if day < calendar.start:
            raise ProjectError(f"{day} is before the project's first day, {calendar.start}.")
        return calendar.morning_of(day)

    def _finish(self, cell: str) -> float:
        """A time, or the evening of a date."""
        morning = self._start(cell)
        return self.project.calendar.end_of(Dates([cell])(cell)) if self.project.calendar and is_date(cell) else morning

    def _dated(self, activity: Activity) -> Cells:
        """A time at which a working day begins or ends is shown as that day."""
        calendar = self.project.calendar
        cells = {}
        for role in ("not_before", "actual_start", "resumes", "actual_finish") if calendar else ():
            time = getattr(activity, role)
            if (
                calendar
                and time is not None
                and abs(time - round(time)) < _WHOLE_DAY
                and (time or role == "actual_start")
            ):
                cells[role] = str(calendar.finish_date(time) if role == "actual_finish" else calendar.start_date(time))
        return cells

    def _level(self, level: Level, typed: Cells) -> Level:
        record = TypedRecord(0, typed)
        resource = record.read("resource", self.read.number) if "resource" in typed else level.resource
        duration = Durations(self.read, {}, has_costs=False).law(record) if "duration" in typed else level.duration
        cost = level.cost
        if "cost" in typed:
            cost = record.read("cost", self.read.money) if record["cost"] else None
        return Level(resource, duration, cost)

    def _new_duration(self) -> dict[str, Any]:
        """No time, in the columns that the table has, and with the bounds that are commonest in it."""
        if self.has_levels:
            return {"levels": [(0, 0)]}
        if "crash_duration" in self.columns(unfolded=False):
            return {"mean_duration": 0, "cost": 0, "upper": 1}
        bounds = Counter((a.lower, a.upper) for a in self.items if a.work is not None and not a.is_milestone)
        lower, upper = max(bounds, key=bounds.__getitem__, default=(None, None))
        return {"work": 0, "lower": lower, "upper": upper}

    @cached_property
    def _has_only_estimates(self) -> bool:
        kinds = {bool(_cells_of(a)[0].get("optimistic")) for a in self.items if not a.is_milestone}
        return kinds == {True}

    def _free_ids(self) -> Iterator[str]:
        """Letters after letters, and otherwise numbers."""
        ids = self.project.ids
        are_letters = all(len(id) == 1 and id in ascii_uppercase for id in ids)
        letters = [letter for letter in ascii_uppercase if are_letters and letter > max(ids)]
        taken = set(ids)
        return (id for id in chain(letters, map(str, count(len(ids) + 1))) if id not in taken)


def _cells_of(activity: Activity) -> list[Cells]:
    """They are kept for as long as the activity is, so that an edit of a long table writes only the rows it changes."""
    key = id(activity)
    if key not in _written:
        _written[key] = textbook.rows_of(activity)
        weakref.finalize(activity, _written.pop, key, None).atexit = False
    return _written[key]


def _on_calendars(activity: Activity, links: Sequence[Link], record: TypedRecord) -> list[Link]:
    """A lag keeps its calendar, unless another has been typed."""
    if "lag_calendar" in record.cells:
        bare = [Link(link.id, link.type, link.lag) for link in links]
        return record.read("lag_calendar", lambda cell: on_calendars(bare, cell))
    had = {link.id: link.calendar for link in activity.links}
    return [Link(link.id, link.type, link.lag, had.get(link.id)) for link in links]


def _id(cell: str) -> str:
    if not cell:
        raise ProjectError("an activity needs an id. To remove it, delete its row.")
    return cell

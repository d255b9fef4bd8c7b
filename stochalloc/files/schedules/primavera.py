"""One project of a Primavera XER file."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from ...model.errors import FileError, brief, located, question, suggestion
from ...model.links import TYPES, Link
from ...model.progress import report
from . import xer
from .assignments import Assignment, Resource, assign, units_in
from .building import Found
from .clock import amount, moment
from .outline import Row
from .progress import finished, under_way
from .xer import Record

_SPANNING = ("TT_LOE", "TT_WBS")  # these only span other work
_FROM_START = ("CS_MSOA", "CS_MSO", "CS_MANDSTART")
_FROM_FINISH = ("CS_MEOA", "CS_MEO", "CS_MANDFIN")
_MANDATORY = ("CS_MANDSTART", "CS_MANDFIN")


def read(text: str, wanted: str | None) -> Found:
    tables = xer.tables(text)
    return _Reader(tables, _pick(tables, wanted)).found()


def _pick(tables: dict[str, list[Record]], wanted: str | None) -> Record:
    sizes = Counter(task.get("proj_id") for task in tables["TASK"])
    projects = [project for project in tables["PROJECT"] if sizes[project.get("proj_id")]]
    if not projects:
        raise FileError("this XER file has no project with activities.")
    current = [project for project in projects if not project.get("orig_proj_id")] or projects  # not baselines
    if wanted is None and len(current) == 1:
        return current[0]
    by_name: dict[str, Record] = {}
    for project in [*current, *(project for project in projects if project not in current)]:
        name = _name(project)
        by_name[f"{name} ({project.get('proj_id')})" if name in by_name else name] = project
    asked = str(wanted).strip()
    matches = [name for name in by_name if name.casefold() == asked.casefold()]
    if wanted is not None and matches:
        return by_name[asked if asked in matches else matches[0]]
    listed = ", ".join(f"{name} ({sizes[project.get('proj_id')]:,} activities)" for name, project in by_name.items())
    if wanted is None:
        problem = f"the file has {len(by_name)} projects."
    else:
        problem = f"it has no project {brief(wanted)} with activities.{suggestion(wanted, by_name)}"
    hint = f"Pick one with project=NAME in Python, or --project NAME: {listed}."
    raise question(problem, "project", hint, list(by_name))


class _Reader:
    def __init__(self, tables: dict[str, list[Record]], project: Record) -> None:
        self._tables = tables
        self._project = project
        self._ignored: Counter[str] = Counter()
        everything = self._own("TASK")
        self._tasks = {t.get("task_id", ""): t for t in everything if t.get("task_type") not in _SPANNING}
        self._spanning = {task.get("task_id") for task in everything} - self._tasks.keys()
        self._ignored["level-of-effort and WBS summary activities"] += len(self._spanning)
        if not self._tasks:
            raise FileError(f"the project {brief(_name(project))} has no activities that are work.")
        self._ids = _ids(self._tasks)
        self._calendar = Counter(task.get("clndr_id", "") for task in self._tasks.values()).most_common(1)[0][0]
        data_date = self._data_date()
        actual_starts = filter(None, (_date(task, "act_start_date") for task in self._tasks.values()))
        first_day = min([data_date, *actual_starts]).date()
        self._clock = xer.clock_of(tables["CALENDAR"], self._calendar, first_day, self._ignored)
        self._now = self._clock.time(data_date)
        self._overrides_logic = any(row.get("sched_progress_override") == "Y" for row in self._own("SCHEDOPTIONS"))

    def found(self) -> Found:
        rows = {}
        for key, task in self._tasks.items():
            report("Reading the activities")
            with located(self._ids[key]):
                rows[key] = self._row(key, task)
        for record in self._tables["TASKPRED"]:
            self._link(record, rows)
        costs: dict[str, float] = defaultdict(float)
        for record in [*self._own("TASKRSRC"), *self._own("PROJCOST")]:
            if record.get("task_id") in self._ids:
                costs[self._ids[record["task_id"]]] += amount(record.get("remain_cost"), "remain_cost")
        outlined = list(self._in_outline(rows))
        capacities = self._assign(outlined)
        finish = _date(self._project, "scd_end_date")
        return Found(_name(self._project), outlined, self._clock, finish, self._ignored, costs, capacities)

    def _assign(self, rows: list[Row]) -> dict[str, float]:
        """Materials are not held. Of a resource's rates over time, the last gives its capacity."""
        rates = sorted(self._tables["RSRCRATE"], key=lambda rate: rate.get("start_date", ""))
        most = {rate.get("rsrc_id"): units_in(rate.get("max_qty_per_hr"), None) for rate in rates}
        resources = {
            own.get("rsrc_id", ""): Resource(own.get("rsrc_name", ""), most.get(own.get("rsrc_id")))
            for own in self._tables["RSRC"]
            if own.get("rsrc_type") != "RT_Mat"
        }
        assignments = [
            Assignment(
                self._ids.get(own.get("task_id", ""), ""),
                own.get("rsrc_id", ""),
                units_in(own.get("remain_qty_per_hr") or own.get("target_qty_per_hr")),
            )
            for own in self._own("TASKRSRC")
        ]
        return assign(rows, resources, assignments, self._ignored)

    def _own(self, table: str) -> list[Record]:
        return [record for record in self._tables[table] if record.get("proj_id") == self._project.get("proj_id")]

    def _data_date(self) -> datetime.datetime:
        dates = [_date(self._project, name) for name in ("plan_start_date", "last_recalc_date")]
        if not any(dates):
            raise FileError("the project has neither a planned start nor a data date.")
        return max(filter(None, dates))

    def _row(self, key: str, task: Record) -> Row:
        row = Row(self._ids[key], task.get("task_name", ""))
        hours = task.get("remain_drtn_hr_cnt") or task.get("target_drtn_hr_cnt")
        remaining = self._clock.days(60 * amount(hours, "remain_drtn_hr_cnt"))
        start = self._time(task, "act_start_date")
        end = self._time(task, "act_end_date")
        if end is not None:
            row.fields = finished(end if start is None else start, end)
            return row
        if start is None:
            row.fields = self._placing(task, remaining, row)
        else:
            resumes = max(self._now, self._time(task, "resume_date") or 0)
            row.fields = under_way(start, resumes, remaining, pinned=self._overrides_logic)
        row.stored_finish = self._time(task, "early_end_date")
        if task.get("clndr_id", "") != self._calendar:
            self._doubt(row, "is on another calendar", "other calendars, on activities")
        if task.get("task_type") == "TT_Rsrc":
            self._doubt(row, "follows its resources' calendars", "resource calendars, on activities")
        if task.get("expect_end_date"):
            self._doubt(row, "has an expected finish", "expected finishes")
        return row

    def _placing(self, task: Record, duration: float, row: Row) -> dict[str, Any]:
        """The fields of an activity that has not begun."""
        earliest = max(self._now, self._time(task, "external_early_start_date") or 0)
        fields = {"work": duration, "not_before": earliest}
        for suffix in ("", "2"):
            constraint = task.get(f"cstr_type{suffix}")
            time = self._time(task, f"cstr_date{suffix}")
            if constraint == "CS_ALAP":
                self._doubt(row, "is planned as late as possible", "as-late-as-possible constraints")
            elif constraint in (*_FROM_START, *_FROM_FINISH) and time is not None:
                start = time - duration if constraint in _FROM_FINISH else time
                fields["not_before"] = max(fields["not_before"], round(start, 12))
                fields["pinned"] = fields.get("pinned") or constraint in _MANDATORY
            elif constraint:
                self._ignored["on-or-before constraints"] += 1
        return fields

    def _link(self, record: Record, rows: dict[str, Row]) -> None:
        source, target = record.get("pred_task_id", ""), record.get("task_id", "")
        if source not in rows and target not in rows:
            return
        if source in self._spanning or target in self._spanning:
            self._ignored["links of those activities"] += 1
        elif target not in rows:
            self._ignored["links to other projects"] += 1
        elif source not in rows:
            self._doubt(rows[target], "waits for another project", "links from other projects")
        else:
            with located(rows[target].id, "predecessors"):
                kind = record.get("pred_type", "PR_FS").removeprefix("PR_")[:2]
                if kind not in TYPES:
                    raise FileError(f"a link has the unknown type {brief(record.get('pred_type'))}.")
                lag = self._clock.days(60 * amount(record.get("lag_hr_cnt"), "lag_hr_cnt"))
                rows[target].links.append(Link(rows[source].id, kind, lag))

    def _in_outline(self, rows: dict[str, Row]) -> Iterator[Row]:
        """The activities beneath their branches of the work breakdown. Empty branches are left out."""
        branches = {branch.get("wbs_id", ""): branch for branch in self._own("PROJWBS")}
        paths = {key: _path(branches, task.get("wbs_id", "")) for key, task in self._tasks.items()}
        taken = set(self._ids.values())
        opened = set()
        for key in sorted(rows, key=paths.__getitem__):
            for level, (_, branch) in enumerate(paths[key], 1):
                if branch not in opened:
                    opened.add(branch)
                    name = f"WBS {branch}"
                    while name in taken:
                        name += "'"
                    yield Row(name, branches[branch].get("wbs_name", ""), level)
            rows[key].level = len(paths[key]) + 1
            yield rows[key]

    def _time(self, task: Record, name: str) -> float | None:
        found = _date(task, name)
        return self._clock.time(found) if found else None

    def _doubt(self, row: Row, reason: str, counted_as: str) -> None:
        row.doubts.append(reason)
        self._ignored[counted_as] += 1


def _path(branches: dict[str, Record], key: str) -> list[tuple[float, str]]:
    """(Place among its siblings, key) of each branch from the top down to this one, without the project itself."""
    path: dict[str, float] = {}
    while key in branches and key not in path and branches[key].get("proj_node_flag") != "Y":
        path[key] = amount(branches[key].get("seq_num"), "a WBS's seq_num")
        key = branches[key].get("parent_wbs_id", "")
    return [(place, branch) for branch, place in reversed(path.items())]


def _ids(tasks: dict[str, Record]) -> dict[str, str]:
    """Links go by task_id, but people know an activity by its code."""
    codes = {key: task.get("task_code") or key for key, task in tasks.items()}
    uses = Counter(codes.values())
    return {key: code if uses[code] == 1 else f"{code} ({key})" for key, code in codes.items()}


def _name(project: Record) -> str:
    return project.get("proj_short_name") or project.get("proj_id", "Project")


def _date(record: Record, name: str) -> datetime.datetime | None:
    return moment(record.get(name), name)

"""One project of a Primavera XER file."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from ...model.errors import FileError, brief, located, question, suggestion
from ...model.links import TYPES, Link
from ...model.progress import report
from ...model.under_way.status import OVERRIDE, RETAINED, RETAINED_FROM_ACTUALS
from . import xer
from .assignments import Assignment, Resource, assign, units_in
from .building import Found
from .clock import NEVER_RESTS, Clock, Hours, amount, moment
from .fitting import Fitter
from .outline import Row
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
        self._options = next(iter(self._own("SCHEDOPTIONS")), {})
        self._now = self._data_date()
        actual = [_date(task, name) for task in self._tasks.values() for name in ("act_start_date", "act_end_date")]
        self._is_under_way = any(actual)
        first_day = min([self._now, *filter(None, actual)]).date()
        self._hours = cache(partial(xer.hours_of, tables["CALENDAR"], start=first_day, ignored=self._ignored))
        self._calendars = self._calendars_of_activities(Fitter(first_day))
        main = Counter(self._own_calendar(task) for task in self._tasks.values()).most_common(1)[0][0]
        self._clock = Clock(first_day, main, self._calendars_in_use())

    def found(self) -> Found:
        rows = {}
        for key, task in self._tasks.items():
            report("Reading the activities")
            with located(self._ids[key]):
                rows[key] = self._row(key, task)
        for record in self._tables["TASKPRED"]:
            self._link(record, rows)
        costs = self._costs(rows)
        outlined = list(self._in_outline(rows))
        capacities = self._assign(outlined)
        finish = _date(self._project, "scd_end_date")
        status = self._clock.time(self._now), self._logic()
        return Found(_name(self._project), outlined, self._clock, finish, self._ignored, costs, capacities, *status)

    def _logic(self) -> str:
        if self._options.get("sched_progress_override") == "Y":
            return OVERRIDE
        return RETAINED_FROM_ACTUALS if self._options.get("sched_lag_early_start_flag") == "N" else RETAINED

    def _own_calendar(self, task: Record) -> Hours:
        return self._hours(task.get("clndr_id") or self._project.get("clndr_id", ""))

    def _calendars_of_activities(self, fitter: Fitter) -> dict[str, Hours]:
        """One of the type Resource Dependent follows those of its resources."""
        of_resource = {own.get("rsrc_id"): own.get("clndr_id") for own in self._tables["RSRC"]}
        assigned = defaultdict(list)
        for own in self._own("TASKRSRC"):
            assigned[own.get("task_id")].append(of_resource.get(own.get("rsrc_id")))
        calendars = {}
        for key, task in self._tasks.items():
            calendars[key] = self._own_calendar(task)
            if task.get("task_type") == "TT_Rsrc":
                with located(self._ids[key]):
                    dates = (
                        _date(task, "restart_date") or _date(task, "early_start_date"),
                        _date(task, "early_end_date"),
                    )
                    others = [self._hours(own) for own in assigned[key] if own]
                    calendars[key] = fitter.calendar(
                        calendars[key], others, *dates, _minutes(task, "remain_drtn_hr_cnt")
                    )
        return calendars

    def _calendars_in_use(self) -> Iterator[Hours]:
        yield from self._calendars.values()
        for record in self._tables["TASKPRED"]:
            is_own = record.get("pred_task_id") in self._tasks and record.get("task_id") in self._tasks
            if is_own and _minutes(record, "lag_hr_cnt"):
                yield self._lag_calendar(record)

    def _lag_calendar(self, record: Record) -> Hours:
        rule = self._options.get("sched_calendar_on_relationship_lag")
        if rule == "rcal_24Hour":
            return NEVER_RESTS
        if rule == "rcal_ProjDefault":
            return self._hours(self._project.get("clndr_id", ""))
        return self._own_calendar(self._tasks[record["task_id" if rule == "rcal_Successor" else "pred_task_id"]])

    def _costs(self, rows: dict[str, Row]) -> dict[str, float]:
        """What each was planned to cost. Those that have begun also get what they have cost."""
        costs: dict[str, float] = defaultdict(float)
        for record in [*self._own("TASKRSRC"), *self._own("PROJCOST")]:
            if (row := rows.get(record.get("task_id", ""))) is None:
                continue
            left = amount(record.get("remain_cost"), "remain_cost")
            if row.fields.get("actual_start") is None:
                costs[row.id] += left
                continue
            spent = sum(amount(record.get(name), name) for name in ("act_reg_cost", "act_ot_cost", "act_cost"))
            costs[row.id] += amount(record.get("target_cost"), "target_cost") or spent + left
            row.fields["actual_cost"] = max(round(row.fields.get("actual_cost", 0) + spent, 2), 0)
        return costs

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
        """Work that has not begun is planned as it now stands."""
        row = Row(self._ids[key], task.get("task_name", ""))
        hours = self._calendars[key]
        remaining = self._clock.days(_minutes(task, "remain_drtn_hr_cnt", "target_drtn_hr_cnt"), hours)
        start, end = _date(task, "act_start_date"), _date(task, "act_end_date")
        planned = self._clock.days(_minutes(task, "target_drtn_hr_cnt"), hours) if start or end else remaining
        planned = planned or (0.0 if end else remaining)
        # A finish milestone stays where its predecessors end, and a start milestone waits for its calendar.
        is_free = not planned and task.get("task_type") == "TT_FinMile"
        name = self._clock.other_name(hours) if planned else None if is_free else self._clock.name(hours)
        row.fields = {"work": planned, "calendar": name} | self._placing(task, planned, None if is_free else hours, row)
        if start and end and end < start:
            raise FileError(f"its actual finish, {end}, is before its actual start, {start}.")
        if end:
            row.fields |= {"actual_start": self._actual(start or end), "actual_finish": self._actual(end)}
            return row
        if start:
            row.fields |= {"actual_start": self._actual(start), "remaining": remaining}
            row.fields |= self._so_far(task, remaining, hours)
        if finish := _date(task, "early_end_date"):
            row.stored_finish = self._clock.time(finish)
        return row

    def _so_far(self, task: Record, remaining: float, hours: Hours) -> dict[str, float]:
        """Of an activity that is running. It may be suspended, or held by a constraint on its finish."""
        fields = {}
        share = amount(task.get("phys_complete_pct"), "phys_complete_pct") / 100
        if task.get("complete_pct_type") == "CP_Phys" and share != 1:
            fields["complete"] = share
        waits = [
            self._clock.start_time(date, hours, remaining) for kind, date in _constraints(task) if kind in _FROM_FINISH
        ]
        waits += [self._clock.time(date) for date in [_date(task, "resume_date")] if date]
        if max(waits, default=0) > self._clock.time(self._now):
            fields["resumes"] = max(waits)
        return fields

    def _actual(self, date: datetime.datetime) -> float:
        """One that lies after the data date holds nothing back."""
        if date.date() > self._now.date():
            self._ignored["actual dates after the data date (taken as that date)"] += 1
        return self._clock.time(min(date, self._now))

    def _placing(self, task: Record, duration: float, hours: Hours | None, row: Row) -> dict[str, Any]:
        begins = _date(self._project, "plan_start_date") if self._is_under_way else self._now
        dates = filter(None, [begins, _date(task, "external_early_start_date")])
        earliest = max((self._clock.start_time(date, hours) for date in dates), default=0.0)
        fields: dict[str, Any] = {"not_before": earliest}
        if "CS_ALAP" in (task.get("cstr_type"), task.get("cstr_type2")):
            self._ignored["as-late-as-possible constraints"] += 1
            row.why_later = "is planned as late as possible"
        for kind, date in _constraints(task):
            if kind in (*_FROM_START, *_FROM_FINISH):
                start = self._clock.start_time(date, hours, duration * (kind in _FROM_FINISH))
                fields["not_before"] = max(fields["not_before"], start)
                fields["pinned"] = fields.get("pinned") or kind in _MANDATORY
            else:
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
            self._ignored["links from other projects"] += 1
        else:
            with located(rows[target].id, "predecessors"):
                kind = record.get("pred_type", "PR_FS").removeprefix("PR_")[:2]
                if kind not in TYPES:
                    raise FileError(f"a link has the unknown type {brief(record.get('pred_type'))}.")
                link = Link(rows[source].id, kind)
                if minutes := _minutes(record, "lag_hr_cnt"):
                    hours = self._lag_calendar(record)
                    link = Link(link.id, kind, self._clock.days(minutes, hours), self._clock.name(hours))
                rows[target].links.append(link)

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


def _minutes(record: Record, *names: str) -> float:
    """From the first of these fields of hours that is filled in."""
    return next((60 * amount(record[name], name) for name in names if record.get(name)), 0.0)


def _constraints(task: Record) -> Iterator[tuple[str, datetime.datetime]]:
    for suffix in ("", "2"):
        kind, date = task.get(f"cstr_type{suffix}"), _date(task, f"cstr_date{suffix}")
        if kind and date and kind != "CS_ALAP":
            yield kind, date

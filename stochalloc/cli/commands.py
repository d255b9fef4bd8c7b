"""What each command does, in the function of its name."""

import ctypes
import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import stochalloc as sa

from ..exporting import export_format
from ..files.capacities import with_capacities
from ..model.calendar import Calendar
from ..model.display import Summary, summary_of
from ..model.errors import FileError, located, suggestion
from ..model.progress import watching
from ..model.project import Project
from ..model.settings import BOUNDS, lever_names
from ..model.values import counted
from ..solvers.plan import FIGURES
from ..studies.classic.schedule import TIMES
from ..timing.completion import PERCENTILES, CompletionTime
from ..timing.text import with_error

_READING = ("encoding", "sheet", "decimal", "days_per_week", "project", "risks")
_SERVING = ("port", "address", "show", "lessons", "max_visitors")
_METHOD_OPTIONS = ("steps", "dt", "evaluator")


def serve(options: Namespace) -> None:
    if not 0 <= options.port <= 65535:
        raise sa.StochallocError(f"There is no port {options.port}. Choose a --port from 0 to 65535.")
    project = _project(options) if options.file else None
    from ..ui import server  # Panel is slow to import

    server.serve(project, **{name: getattr(options, name) for name in _SERVING})


def schedule(options: Namespace) -> None:
    project = _project(options)
    _check_outputs(options)
    classic = sa.schedule(project, scheme=options.scheme, time_limit=options.time_limit, progress=sys.stderr.isatty())
    count = classic.critical_path_count
    figures = {
        "length": classic.length,
        "activities": classic.to_frame()[["duration", "variance", *TIMES]].to_dict("index"),
        "critical_paths": classic.critical_paths or None,
        "critical_path_count": count if count < 10**300 else None,
        "lower_bound": classic.lower_bound,
        "critical_chain": classic.critical_chain,
        "earned_value": classic.earned_value and classic.earned_value._asdict(),
        "pert": classic.pert._asdict(),
        "finish": classic.finish,
        "stored_finish": classic.stored_finish,
        "health": classic.health,
        "notes": classic.project.notes,
        "assumed": sorted(classic.project.assumed),
    }
    for path in options.output:
        sa.export(classic, path)
    _print(figures, None if options.json else summary_of(classic))


def analyze(options: Namespace) -> None:
    project = _project(options)
    due_date = project.due_date
    calendar = project.calendar
    with watching(sys.stderr.isatty()):
        time = sa.completion_time(project, **_engine(options))
        percentiles = dict(zip(PERCENTILES, time.ppf([share / 100 for share in PERCENTILES]).tolist()))
        figures = {
            "engine": time.engine,
            "states": time.states,
            "critical_path_length": project.critical_path_length(),
            "mean": time.mean(),
            "standard_error": time.standard_error() if time.engine == "simulation" else None,
            "variance": time.var(),
            "percentiles": percentiles,
            "finish_dates": calendar and {share: calendar.finish_date(end) for share, end in percentiles.items()},
            "due_date": due_date,
            "on_time_probability": None if due_date is None else time.cdf(due_date),
            "expected_tardiness": None if due_date is None else time.tardiness(),
            "criticality": time.criticality(),
            "risks": _savings(project, options),
            "notes": project.notes,
            "assumed": sorted(project.assumed),
        }
        summary = None if options.json else _analysis(time, figures)
    _print(figures, summary)


def solve(options: Namespace) -> None:
    extras = {name: getattr(options, name) for name in _METHOD_OPTIONS if getattr(options, name) is not None}
    project = _project(options)
    _check_outputs(options)
    with watching(sys.stderr.isatty()), _only_our_output():
        plan = sa.solve(project, options.method, time_limit=options.time_limit, **_engine(options), **extras)
        figures = {name: getattr(plan, name) for name in (*FIGURES, "status", "allocation", "ties")}
        figures |= {"due_date": plan.project.due_date, "notes": plan.project.notes}
        figures["hand_overs"] = plan.hand_overs and [hand_over._asdict() for hand_over in plan.hand_overs]
        figures["assumed"] = sorted(plan.project.assumed)
        summary = None if options.json else summary_of(plan)
        for path in options.output:
            sa.export(plan, path)
    _print(figures, summary)


def notebooks(options: Namespace) -> None:
    if options.html:
        from ..website.site import write_site

        with watching(sys.stderr.isatty()):
            first = write_site(Path(options.folder))
        print(f"Open {first}, or put the whole folder on any file host.")
        return
    from ..course import copy_notebooks

    copied = copy_notebooks(options.folder)
    print(f"Copied {len(copied)} notebooks into {options.folder}. Open that folder in JupyterLab or VS Code.")


def exercise(options: Namespace) -> None:
    from ..homework.class_list import write_class

    with watching(sys.stderr.isatty()), _only_our_output():
        own = sa.exercise(options.topic, options.seed)
        if options.class_list:
            students = write_class(own.topic, own.seed, Path(options.class_list), Path(options.output))
            whom = f"{counted(len(students), 'student')}, from {students[0]!r} to {students[-1]!r}"
            written = f"key.csv, and questions and solutions for {whom},"
        else:
            own.save(options.output)
            written = "question.html, table.csv, solution.html and key.csv"
    print(f"Wrote {written} into {options.output}.")


def papers(options: Namespace) -> None:
    from ..papers import papers as recomputed

    for path in options.output:
        export_format(path)
    table = recomputed()
    for path in options.output:
        sa.export(table, path)
    header = [name.capitalize() for name in table.columns.drop("agrees")]
    rows = table.drop(columns="agrees").assign(paper=table.paper.mask(table.paper.duplicated(), "")).values.tolist()
    note = f"{table.agrees.sum()} of {len(table)} agree to one in their last digit. Each of the others has its reason."
    _print(table.to_dict("records"), None if options.json else Summary("The four papers", (), header, rows, [note]))


def _savings(project: Project, options: Namespace) -> dict[str, float] | None:
    """The fall in the mean without each risk."""
    if not project.risks:
        return None
    ranking = sa.studies.risk_ranking(project, activities=0, samples=options.samples, rng=options.rng)
    return dict(zip(ranking.id, ranking.mean_saving))


def _analysis(time: CompletionTime, figures: dict[str, Any]) -> Summary:
    summary = summary_of(time)
    facts = list(summary.facts)
    for share, end in figures["percentiles"].items():
        facts.append((f"P{share}", with_error(end, time.standard_error("ppf", share / 100))))
    for risk, saving in (figures["risks"] or {}).items():
        facts.append((f"Mean saved without {risk}", saving))
    errors = time.standard_error("criticality")
    rows = [
        [activity.id, activity.name, x, with_error(figures["criticality"][activity.id], errors[activity.id])]
        for activity, x in zip(time.project.activities, time.allocation.values())
    ]
    return replace(summary, facts=facts, header=["Activity", "Name", "Resource", "Criticality"], rows=rows)


@contextmanager
def _only_our_output() -> Iterator[None]:
    """HiGHS now and then prints a line of its own, which would spoil the JSON. It goes to standard error instead."""
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)


def _print(figures: Any, summary: Summary | None) -> None:
    text = json.dumps(figures, indent=2, default=str) if summary is None else summary.text(most_rows=None)
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, errors="replace").decode(encoding))


def _check_outputs(options: Namespace) -> None:
    """Before the work, not after."""
    inputs = {"project": options.file, "risk register": options.risks}
    for path in options.output:
        export_format(path)
        for what, source in inputs.items():
            if source and _is_same_file(path, source):
                raise FileError(f"--output {path} would replace the {what} with the result. Choose another name.")


def _is_same_file(path: str, other: str) -> bool:
    return os.path.exists(path) and os.path.exists(other) and os.path.samefile(path, other)


def _project(options: Namespace) -> Project:
    project = _opened(options)
    changes = {name: getattr(options, name, None) for name in (*lever_names(), *BOUNDS)}
    if getattr(options, "start", None):
        with located(place="--start"):
            calendar = project.calendar or Calendar(options.start)
            changes["calendar"] = calendar.changed(start=options.start)
    return project.replace(**{name: value for name, value in changes.items() if value is not None})


def _opened(options: Namespace) -> Project:
    if not os.path.exists(options.file):
        if options.file in sa.EXAMPLES:
            if options.risks:
                raise FileError("--risks goes with a file of your own, not with an example.")
            return with_capacities(sa.example(options.file), _capacities(options))
        if hint := suggestion(options.file, sa.EXAMPLES):
            raise FileError(f"There is no file or example {options.file}.{hint}")
    columns: dict[str, list[str | None]] = {}
    for given in options.column:
        role, _, header = given.partition("=")
        columns.setdefault(role, []).append(header or None)
    reading = {name: getattr(options, name) for name in _READING}
    return sa.load(options.file, columns=columns, capacities=_capacities(options), **reading)


def _capacities(options: Namespace) -> dict[str, float]:
    found = {}
    for given in getattr(options, "capacity", ()):
        name, _, amount = given.rpartition("=")
        try:
            found[name.strip()] = float(amount if name else "")
        except ValueError:
            raise sa.ProjectError(f"--capacity takes NAME=AMOUNT, as in Crane=2; not {given!r}.") from None
    return found


def _engine(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("engine", "max_states", "samples", "rng")}

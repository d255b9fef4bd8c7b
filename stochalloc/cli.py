"""The command line: serve, analyze and solve."""

import argparse
import json
import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from . import __version__
from .examples import EXAMPLES, example
from .exporting import export, export_format
from .files.loading import load
from .files.tables.vocabulary import ROLES
from .model.display import Summary, summary_of
from .model.errors import FileError, StochallocError, suggestion
from .model.progress import watching
from .model.project import Project
from .model.settings import LATENESS, LEVERS, OBJECTIVES
from .solvers.plan import FIGURES
from .solvers.solve import METHODS, solve
from .timing.alternative.evaluators import EVALUATORS
from .timing.engines import ENGINES, completion_time

_OVERRIDES = (*LEVERS, "lower", "upper")
_METHOD_OPTIONS = ("steps", "dt", "evaluator")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. An error is named on standard error, with exit status 2."""
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
        sys.stdout.flush()
    except StochallocError as error:
        print(f"stochalloc: {type(error).__name__}: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("stochalloc: out of memory. Lower --max-states, or use --engine simulation.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("stochalloc: cancelled", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _serve(options: argparse.Namespace) -> None:
    project = _project(options) if options.file else None
    from .ui.server import serve  # Panel is slow to import

    serve(project, port=options.port, address=options.address, show=options.show)


def _analyze(options: argparse.Namespace) -> None:
    project = _project(options)
    with watching(sys.stderr.isatty()):
        time = completion_time(project, **_engine(options))
        criticality, due_date = time.criticality(), project.due_date
        figures = {
            "engine": time.engine,
            "states": time.states,
            "critical_path_length": project.critical_path_length(),
            "mean": time.mean(),
            "standard_error": time.standard_error() if time.engine == "simulation" else None,
            "variance": time.var(),
            "due_date": due_date,
            "on_time_probability": None if due_date is None else time.cdf(due_date),
            "expected_tardiness": None if due_date is None else time.tardiness(),
            "criticality": criticality,
            "notes": project.notes,
        }
        rows = [[a.id, a.name, x, criticality[a.id]] for a, x in zip(project.activities, time.allocation.values())]
        header = ["Activity", "Name", "Resource", "Criticality"]
        summary = None if options.json else replace(summary_of(time), header=header, rows=rows)
    _print(figures, summary)


def _solve(options: argparse.Namespace) -> None:
    extras = {name: value for name in _METHOD_OPTIONS if (value := getattr(options, name)) is not None}
    project = _project(options)
    for path in options.output:
        export_format(path)  # before the work, not after
        if os.path.exists(path) and os.path.exists(options.file) and os.path.samefile(path, options.file):
            raise FileError(f"--output {path} would replace the project with its result. Choose another name.")
    with watching(sys.stderr.isatty()):
        plan = solve(project, options.method, time_limit=options.time_limit, **_engine(options), **extras)
        figures = {name: getattr(plan, name) for name in (*FIGURES, "allocation", "ties")}
        figures |= {"due_date": plan.project.due_date, "notes": plan.project.notes}
        summary = None if options.json else summary_of(plan)
        for path in options.output:
            export(plan, path)
    _print(figures, summary)


def _print(figures: dict[str, Any], summary: Summary | None) -> None:
    text = json.dumps(figures, indent=2) if summary is None else summary.text(most_rows=None)
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, errors="replace").decode(encoding))


def _project(options: argparse.Namespace) -> Project:
    bundled = options.file in EXAMPLES and not os.path.exists(options.file)
    if not bundled and not os.path.exists(options.file) and (hint := suggestion(options.file, EXAMPLES)):
        raise FileError(f"There is no file or example {options.file}.{hint}")
    project = example(options.file) if bundled else load(options.file, **_reading(options))
    return project.replace(**{name: v for name in _OVERRIDES if (v := getattr(options, name, None)) is not None})


def _reading(options: argparse.Namespace) -> dict[str, Any]:
    columns: dict[str, list[str | None]] = {}
    for role, _, header in (given.partition("=") for given in options.column):
        columns.setdefault(role, []).append(header or None)
    return {"columns": columns} | {
        name: getattr(options, name) for name in ("encoding", "sheet", "decimal", "days_per_week")
    }


def _engine(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("engine", "max_states", "samples", "rng")}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stochalloc", description="Allocate resource in a project network with random durations."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    file_help = "a project file, a table, a PSPLIB or Patterson file, or the name of an example"

    serve = commands.add_parser("serve", help="run the dashboard")
    serve.set_defaults(run=_serve)
    serve.add_argument("file", nargs="?", metavar="FILE", help=file_help)
    serve.add_argument("--port", type=int, default=5006, metavar="N", help="default: 5006")
    serve.add_argument("--address", default="localhost", metavar="A", help="where to listen; default: localhost")
    serve.add_argument("--show", action="store_true", help="open a browser")

    analyze = commands.add_parser("analyze", help="how long the project takes at x = 1, or at its lowest levels")
    analyze.set_defaults(run=_analyze)
    solver = commands.add_parser("solve", help="find the best allocation")
    solver.set_defaults(run=_solve)
    methods = "; ".join(f"{kind}: {', '.join(names)}" for kind, names in METHODS.items())
    solver.add_argument(
        "--method", metavar="NAME", help=f"the first for each kind of project is the default. {methods}"
    )
    solver.add_argument("--objective", choices=OBJECTIVES)
    solver.add_argument("--time-limit", type=float, metavar="SECONDS", help="return the best plan found by then")
    solver.add_argument(
        "--output", action="append", default=[], metavar="PATH", help="also write a .csv, .xlsx or .html"
    )
    solver.add_argument("--steps", type=int, metavar="K", help="for euler: the number of steps")
    solver.add_argument("--dt", type=float, help="for euler: the length of a step")
    solver.add_argument("--evaluator", choices=EVALUATORS, help="for lexicographic: how a path is evaluated")

    for command in (analyze, solver):
        command.add_argument("file", metavar="FILE", help=file_help)
        command.add_argument("--json", action="store_true", help="print one JSON object")
        engine = command.add_argument_group("engine")
        engine.add_argument("--engine", choices=ENGINES, default="auto")
        engine.add_argument("--max-states", type=int, metavar="N", help="the largest Markov chain to build")
        engine.add_argument("--samples", type=int, metavar="N", help="how many runs to simulate")
        engine.add_argument("--seed", type=int, default=0, dest="rng", metavar="N")
        overrides = command.add_argument_group("overrides of the file")
        overrides.add_argument("--lateness", choices=LATENESS)
        overrides.add_argument("--uncertainty", metavar="LAW")
        for flag in (
            "--due-date",
            "--lateness-cost",
            "--lower",
            "--upper",
            "--total-resource",
            "--indirect-cost",
            "--confidence",
            "--budget",
        ):
            overrides.add_argument(flag, type=float, metavar="X")
    for command in (serve, analyze, solver):
        reading = command.add_argument_group("reading a table")
        roles = f"say which column (a header, or a number from 1) has a role: {', '.join(ROLES)}, ignore"
        reading.add_argument("--column", action="append", default=[], metavar="ROLE=HEADER", help=roles)
        reading.add_argument("--encoding", metavar="NAME", help="such as cp1250")
        reading.add_argument("--sheet", metavar="NAME", help="of a workbook")
        reading.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
        reading.add_argument("--days-per-week", type=float, default=5, metavar="N", help="for mixed units; default: 5")
    return parser

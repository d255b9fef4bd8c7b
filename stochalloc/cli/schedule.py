"""`stochalloc schedule`: the tables of the critical path method and of classic PERT."""

import sys
from argparse import ArgumentParser, Namespace

import stochalloc as sa

from ..model.display import summary_of
from ..studies.classic.schedule import TIMES
from ..timing.levelling.schemes import SCHEMES
from .output import add_output, check_outputs, show
from .projects import add_project, project_of


def add_flags(command: ArgumentParser) -> None:
    add_project(command)
    command.add_argument("--scheme", choices=SCHEMES, default="parallel", help="by which a rule levels")
    command.add_argument("--time-limit", type=float, metavar="SECONDS", help="for the levelling best; default: 10")
    add_output(command)


def run(options: Namespace) -> None:
    project = project_of(options)
    check_outputs(options)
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
    show(figures, None if options.json else summary_of(classic))

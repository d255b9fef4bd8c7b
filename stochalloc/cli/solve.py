"""`stochalloc solve`: the best allocation."""

import sys
from argparse import ArgumentParser, Namespace

import stochalloc as sa

from ..model.display import summary_of
from ..model.progress import watching
from ..solvers.plan import FIGURES
from ..solvers.solve import METHODS
from ..timing.alternative.evaluators import EVALUATORS
from .engines import add_engine, engine_of
from .output import add_output, check_outputs, only_our_output, show
from .projects import add_project, project_of

_METHOD_OPTIONS = ("steps", "dt", "evaluator")


def add_flags(command: ArgumentParser) -> None:
    add_project(command)
    add_engine(command)
    add_output(command)
    methods = "; ".join(f"{kind}: {', '.join(names)}" for kind, names in METHODS.items())
    command.add_argument("--method", metavar="NAME", help=f"the first for each kind is the default. {methods}")
    command.add_argument("--time-limit", type=float, metavar="SECONDS", help="return the best plan found by then")
    command.add_argument("--steps", type=int, metavar="K", help="for euler: the number of steps")
    command.add_argument("--dt", type=float, help="for euler: the length of a step")
    command.add_argument("--evaluator", choices=EVALUATORS, help="for lexicographic: how a path is evaluated")


def run(options: Namespace) -> None:
    extras = {name: getattr(options, name) for name in _METHOD_OPTIONS if getattr(options, name) is not None}
    project = project_of(options)
    check_outputs(options)
    with watching(sys.stderr.isatty()), only_our_output():
        plan = sa.solve(project, options.method, time_limit=options.time_limit, **engine_of(options), **extras)
        figures = {name: getattr(plan, name) for name in (*FIGURES, "status", "allocation", "ties")}
        figures |= {"due_date": plan.project.due_date, "notes": plan.project.notes}
        figures["hand_overs"] = plan.hand_overs and [hand_over._asdict() for hand_over in plan.hand_overs]
        figures["assumed"] = sorted(plan.project.assumed)
        summary = None if options.json else summary_of(plan)
        for path in options.output:
            sa.export(plan, path)
    show(figures, summary)

"""The flags of each command, added by the function of its name."""

from argparse import ArgumentParser

from ..files.tables.vocabulary import ROLES
from ..homework.topics import TOPICS
from ..model.settings import SETTINGS, lever_names
from ..solvers.solve import METHODS
from ..timing.alternative.evaluators import EVALUATORS
from ..timing.engines import ENGINES
from ..timing.levelling.schemes import SCHEMES

_FILE = "a project file, a table, a schedule (.mpp, .xml, .xer, .gan), a PSPLIB or Patterson file, or an example's name"


def _time_or_date(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


_UNLIKE_A_NUMBER: dict[str, dict] = {
    "due_date": {"type": _time_or_date, "metavar": "X|DATE"},
    "status_date": {"type": _time_or_date, "metavar": "X|DATE"},
    "uncertainty": {"metavar": "LAW"},
}


def serve(command: ArgumentParser) -> None:
    command.add_argument("file", nargs="?", metavar="FILE", help=_FILE)
    command.add_argument("--port", type=int, default=5006, metavar="N", help="default: 5006")
    command.add_argument("--address", default="localhost", metavar="A", help="where to listen; default: localhost")
    command.add_argument("--show", action="store_true", help="open a browser")
    command.add_argument("--lessons", metavar="FOLDER", help="with lesson files of your own")
    command.add_argument("--max-visitors", type=int, default=60, metavar="N", help="at once; default: 60")
    _add_reading(command)


def schedule(command: ArgumentParser) -> None:
    _add_project(command)
    command.add_argument("--scheme", choices=SCHEMES, default="parallel", help="by which a rule levels")
    command.add_argument("--time-limit", type=float, metavar="SECONDS", help="for the levelling best; default: 10")
    _add_output(command)


def analyze(command: ArgumentParser) -> None:
    _add_project(command)
    _add_engine(command)


def solve(command: ArgumentParser) -> None:
    _add_project(command)
    _add_engine(command)
    _add_output(command)
    methods = "; ".join(f"{kind}: {', '.join(names)}" for kind, names in METHODS.items())
    command.add_argument("--method", metavar="NAME", help=f"the first for each kind is the default. {methods}")
    command.add_argument("--time-limit", type=float, metavar="SECONDS", help="return the best plan found by then")
    command.add_argument("--steps", type=int, metavar="K", help="for euler: the number of steps")
    command.add_argument("--dt", type=float, help="for euler: the length of a step")
    command.add_argument("--evaluator", choices=EVALUATORS, help="for lexicographic: how a path is evaluated")


def notebooks(command: ArgumentParser) -> None:
    command.add_argument("folder", metavar="FOLDER", help="it is made if need be; no notebook is replaced")
    command.add_argument("--html", action="store_true", help="run them, and write pages that need no installation")


def exercise(command: ArgumentParser) -> None:
    command.add_argument("topic", metavar="TOPIC", help=", ".join(TOPICS))
    command.add_argument("--seed", required=True, metavar="TEXT", help="a student's number, or a secret for a class")
    command.add_argument("--output", required=True, metavar="FOLDER", help="it is made if need be")
    command.add_argument("--class-list", metavar="FILE", help="a student on each line, with their number first")


def papers(command: ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print a JSON list")
    purpose = "also write a .csv, .tex or .xlsx"
    command.add_argument("--output", action="append", default=[], metavar="PATH", help=purpose)


def _add_project(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help=_FILE)
    command.add_argument("--json", action="store_true", help="print one JSON object")
    overrides = command.add_argument_group("overrides of the file")
    purpose = "Of a shared resource; repeat it for each. In a table, the column of that name has the needs."
    overrides.add_argument("--capacity", action="append", default=[], metavar="NAME=AMOUNT", help=purpose)
    for name in lever_names():
        if name == "capacities":
            continue
        overrides.add_argument(f"--{name.replace('_', '-')}", help=SETTINGS[name].doc, **_form(name))
    overrides.add_argument("--lower", type=float, metavar="X", help="The least resource of every activity.")
    overrides.add_argument("--upper", type=float, metavar="X", help="The most resource of any activity.")
    overrides.add_argument("--start", metavar="DATE", help="The first day; without a calendar, of Monday to Friday.")
    _add_reading(command)


def _form(name: str) -> dict:
    if menu := SETTINGS[name].menu:
        return {"choices": list(menu().values())}
    return _UNLIKE_A_NUMBER.get(name, {"type": float, "metavar": "X"})


def _add_reading(command: ArgumentParser) -> None:
    reading = command.add_argument_group("reading the file")
    roles = f"say which column (a header, or a number from 1) has a role: {', '.join(ROLES)}, ignore"
    reading.add_argument("--column", action="append", default=[], metavar="ROLE=HEADER", help=roles)
    reading.add_argument("--encoding", metavar="NAME", help="such as cp1250")
    reading.add_argument("--sheet", metavar="NAME", help="of a workbook")
    reading.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    reading.add_argument("--days-per-week", type=float, default=5, metavar="N", help="for mixed units; default: 5")
    reading.add_argument("--project", metavar="NAME", help="of a file that has several")
    reading.add_argument("--risks", metavar="FILE", help="a table that holds a risk register")


def _add_engine(command: ArgumentParser) -> None:
    engine = command.add_argument_group("engine")
    engine.add_argument("--engine", choices=ENGINES, default="auto")
    engine.add_argument("--max-states", type=int, metavar="N", help="the largest Markov chain to build")
    engine.add_argument("--samples", type=int, metavar="N", help="how many runs to simulate")
    engine.add_argument("--seed", type=int, default=0, dest="rng", metavar="N")


def _add_output(command: ArgumentParser) -> None:
    purpose = "also write a .csv, .tex, .xlsx or .html"
    command.add_argument("--output", action="append", default=[], metavar="PATH", help=purpose)

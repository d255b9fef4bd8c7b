"""`stochalloc papers`: the papers' numbers, computed again."""

from argparse import ArgumentParser, Namespace

import stochalloc as sa

from ..exporting import export_format
from ..model.display import Summary
from ..papers import papers
from .output import show


def add_flags(command: ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print a JSON list")
    purpose = "also write a .csv, .tex or .xlsx"
    command.add_argument("--output", action="append", default=[], metavar="PATH", help=purpose)


def run(options: Namespace) -> None:
    for path in options.output:
        export_format(path)
    table = papers()
    for path in options.output:
        sa.export(table, path)
    header = [name.capitalize() for name in table.columns.drop("agrees")]
    rows = table.drop(columns="agrees").assign(paper=table.paper.mask(table.paper.duplicated(), "")).values.tolist()
    note = f"{table.agrees.sum()} of {len(table)} agree to one in their last digit. Each of the others has its reason."
    show(table.to_dict("records"), None if options.json else Summary("The four papers", (), header, rows, [note]))

"""`stochalloc papers`: the papers' numbers, computed again."""

import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

import pandas as pd

import stochalloc as sa

from ..exporting import export_format
from ..model.display import Summary
from ..papers import papers
from .output import show

_WIDTH = 34  # characters of figures, with which a line fits in 80 columns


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
    if options.json:
        show(table.to_dict("records"), None)
        return
    for paper, figures in table.groupby("paper", sort=False):
        show(None, Summary(str(paper), header=["Place", "", "Figures"], rows=list(_rows(figures))))
        print()
    print(f"{table.agrees.sum()} of {len(table)} agree to one in their last digit. Each of the others has its reason.")


def _rows(figures: pd.DataFrame) -> Iterator[list[str]]:
    """Each computed figure stands under the printed one. A place and a label go on the first of their lines."""
    last_reason = ""
    for figure in figures.itertuples():
        is_repeated = figure.reason and figure.reason == last_reason
        last_reason = figure.reason
        reason = "As above." if is_repeated else figure.reason
        place = figure.place
        for label, text in (("printed", figure.printed), ("computed", figure.computed), ("reason", reason)):
            for line in textwrap.wrap(text, _WIDTH):
                yield [place, label, line]
                place = label = ""

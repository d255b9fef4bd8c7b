"""`stochalloc exercise`: homework for one student or a class."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

import stochalloc as sa

from ..homework.class_list import write_class
from ..homework.topics import TOPICS
from ..model.progress import watching
from ..model.values import counted
from .output import only_our_output


def add_flags(command: ArgumentParser) -> None:
    command.add_argument("topic", metavar="TOPIC", help=", ".join(TOPICS))
    command.add_argument("--seed", required=True, metavar="TEXT", help="a student's number, or a secret for a class")
    command.add_argument("--output", required=True, metavar="FOLDER", help="it is made if need be")
    command.add_argument("--class-list", metavar="FILE", help="a student on each line, with their number first")


def run(options: Namespace) -> None:
    with watching(sys.stderr.isatty()), only_our_output():
        own = sa.exercise(options.topic, options.seed)
        if options.class_list:
            students = write_class(own.topic, own.seed, Path(options.class_list), Path(options.output))
            whom = f"{counted(len(students), 'student')}, from {students[0]!r} to {students[-1]!r}"
            written = f"key.csv, and questions and solutions for {whom},"
        else:
            own.save(options.output)
            written = "question.html, table.csv, solution.html and key.csv"
    print(f"Wrote {written} into {options.output}.")

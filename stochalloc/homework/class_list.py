"""A sheet for each student of a class, and one key for marking them all."""

import csv
import re
from collections import Counter
from pathlib import Path

import pandas as pd

from ..files import disk
from ..files.decoding import decode
from ..files.spreadsheets import to_csv
from ..model.errors import FileError, TooLargeError, brief, located
from ..model.progress import stage
from .exercise import exercise

MOST_STUDENTS = 2000
_HEADER = re.compile(
    r"(student|pupil|matric\w*|user|full|last|first)? ?(id|no|nr|number|names?|username|e-?mail)?s?", re.IGNORECASE
)


def write_class(topic: str, seed: str, class_list: Path, folder: Path) -> int:
    """Each student's seed is the class's, a space, and the first cell of their line. Returns how many there are."""
    content = disk.read(class_list)
    with located(place=class_list.name):
        students = students_in(content)
    files = {}
    answers: list[pd.DataFrame] = []
    for (student, whose), name in zip(students.items(), _file_names(list(students))):
        with stage("Drawing the exercises", len(answers) / len(students)):
            own = exercise(topic, f"{seed} {student}")
        files[f"questions/{name}.html"] = own.question_page(whose)
        files[f"questions/{name}.csv"] = to_csv(own.table)
        files[f"solutions/{name}.html"] = own.solution_page(whose)
        answers.append(own.key.drop(columns="step").assign(student=student, seed=own.seed))
    files["key.csv"] = to_csv(pd.concat(answers)[["student", "seed", "question", "label", "answer"]])
    disk.write_new(folder, files)
    return len(students)


def students_in(content: bytes) -> dict[str, str]:
    """From the first cell of each line to the whole line. A header and empty lines are passed over."""
    disk.check_size(len(content))
    if content.startswith(b"PK\x03\x04"):
        raise FileError("this is a workbook. Save it as CSV, with a student on each line.")
    lines = decode(content, None)[0].replace("\r\n", "\n").replace("\r", "\n").split("\n")
    delimiter = next((mark for mark in "\t;" if any(mark in line for line in lines)), ",")
    students: dict[str, str] = {}
    for number, line in enumerate(lines, 1):
        cells = [" ".join(cell.split()) for cell in next(csv.reader([line[:10_000]], delimiter=delimiter), [])]
        is_header = not students and (line.lower().startswith("sep=") or all(map(_HEADER.fullmatch, cells[:1])))
        if is_header or not any(cells):
            continue
        if not cells[0]:
            raise FileError(f"line {number} has nothing in its first cell, which must say who the student is.")
        if cells[0] in students:
            raise FileError(f"line {number}: {brief(cells[0])} is there twice. Put the students' numbers first.")
        students[cells[0]] = ", ".join(filter(None, cells))
    if not students:
        raise FileError("there are no students in it.")
    if len(students) > MOST_STUDENTS:
        raise TooLargeError(f"it has {len(students):,} students; the limit is {MOST_STUDENTS:,}.")
    return students


def _file_names(students: list[str]) -> list[str]:
    """Safe on any system, and different even where case does not count."""
    names = [re.sub(r"\W+", "_", student).strip("_")[:60] or "student" for student in students]
    uses = Counter(name.casefold() for name in names)
    return [name if uses[name.casefold()] == 1 else f"{name}-{number}" for number, name in enumerate(names, 1)]

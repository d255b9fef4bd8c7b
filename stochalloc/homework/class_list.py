"""A sheet for each student of a class, and one key for marking them all."""

import re
from collections import Counter
from pathlib import Path

import pandas as pd

from ..files import disk
from ..files.decoding import decode
from ..files.spreadsheets import to_csv
from ..files.tables.grid import Row, from_text
from ..model.errors import FileError, TooLargeError, brief, located
from ..model.progress import stage
from .exercise import exercise

MOST_STUDENTS = 2000
_NUMBER = re.compile(r"(student|pupil|matric\w*|user)? ?(id|no|nr|number|username)\.?", re.IGNORECASE)
_NAME = re.compile(r"(full|last|first|sur)? ?(name|student|e-?mail)s?", re.IGNORECASE)
_HEADER_WITHIN = 10  # rows


def write_class(topic: str, seed: str, class_list: Path, folder: Path) -> list[str]:
    """Each student's seed is the class's, a space, and their number. Returns those numbers."""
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
    return list(students)


def students_in(content: bytes) -> dict[str, str]:
    """From each student's number to their whole row. It is the first cell, unless a header says otherwise."""
    rows = _rows(content)
    column = 0
    for place, row in enumerate(rows[:_HEADER_WITHIN]):
        numbers = [k for k, cell in enumerate(row.cells) if _NUMBER.fullmatch(cell)]
        if numbers or _NAME.fullmatch(row.at(0)):
            rows, column = rows[place + 1 :], min(numbers, default=0)
            break
    students: dict[str, str] = {}
    for row in rows:
        student = " ".join(row.at(column).split())
        if not any(map(str.isalnum, student)):
            raise FileError(f"line {row.number} has no student's number in its column {column + 1}.")
        if student in students:
            raise FileError(f"line {row.number}: {brief(student)} is there twice. Put the students' numbers first.")
        students[student] = ", ".join(filter(None, row.cells))
    if not students:
        raise FileError("there are no students in it.")
    if len(students) > MOST_STUDENTS:
        raise TooLargeError(f"it has {len(students):,} students; the limit is {MOST_STUDENTS:,}.")
    return students


def _rows(content: bytes) -> list[Row]:
    """A space never parts two cells here, since names have spaces."""
    disk.check_size(len(content))
    if content.startswith(b"PK\x03\x04"):
        raise FileError("this is a workbook. Save it as CSV, with a student on each line.")
    text = decode(content, None)[0]
    if text.lower().startswith("sep="):
        return from_text(text).rows
    delimiter = next((mark for mark in "\t;" if 2 * text.count(mark) >= len(text.strip().splitlines())), ",")
    return [row._replace(number=row.number - 1) for row in from_text(f"sep={delimiter}\n{text}").rows]


def _file_names(students: list[str]) -> list[str]:
    """Safe on any system, and different even where case does not count."""
    names = [re.sub(r"\W+", "_", student).strip("_")[:60] or "student" for student in students]
    uses = Counter(name.casefold() for name in names)
    return [name if uses[name.casefold()] == 1 else f"{name}-{number}" for number, name in enumerate(names, 1)]

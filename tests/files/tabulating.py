"""What the tests of tables share."""

import io

import openpyxl

from stochalloc.files.tables.building import Builder
from stochalloc.files.tables.editing import records_from


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def lines(text):
    """A table written on one line, with " // " between its rows."""
    return text.replace(" // ", "\n") + "\n"


def planned_length(project):
    return project.model.planned_length(project.model.as_entered())


def from_rows(roles, rows):
    return Builder(records_from(roles, rows)).project().activities

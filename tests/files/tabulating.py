"""What the tests of tables share."""

import io

import openpyxl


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

"""The ways to bring a project in, and a preview in which the visitor can say which column is which."""

import param

from ...files.tables.vocabulary import ROLES
from ...model import limits
from ...plots.drawing.names import short
from ..html import forms, markup
from ..html.markup import Html, tag
from ..state.state import Import

_PREVIEW_ROWS = 6
_CHOICES = {"Ignore": "ignore", "Decide for me": ""} | {label: role for role, label in ROLES.items()}
_ENCODINGS = {
    "Automatic": "",
    "Western (cp1252)": "cp1252",
    "Central (cp1250)": "cp1250",
    "Cyrillic (cp1251)": "cp1251",
    "Turkish (cp1254)": "cp1254",
    "Chinese (gb18030)": "gb18030",
    "Japanese (cp932)": "cp932",
    "Korean (cp949)": "cp949",
}


class Reading(param.Parameterized):
    """The answers to what a table can leave open."""

    decimal = param.Selector(objects={"Automatic": "", "Point": ".", "Comma": ","}, label="Decimal mark")
    days_per_week = param.Selector(objects=[5, 6, 7], label="Days in a week")
    encoding = param.Selector(objects=_ENCODINGS, label="Encoding", check_on_set=False)
    sheet = param.String(label="Sheet")


_OPTIONS = [name for name in Reading.param if name != "name"]


def import_form(importing: Import) -> list[Html]:
    hint = "Copy it from a spreadsheet, a web page or a PDF, with its header row."
    area = tag("textarea", rows=2, data_key="import.pasted", aria_label="Or paste a table", placeholder=hint)
    kinds = "A table (CSV, text, xlsx), a file of MS Project, Primavera or GanttProject, or a saved project."
    ways = [
        forms.upload("Upload a file", "import.upload", limits.SCHEDULE_BYTES, "main"),
        forms.field("Or paste a table", area, "grow"),
        forms.button("Load the pasted table", "import.load"),
        forms.button("New project", "project.new"),
    ]
    parts = [tag("div.row.whole", *ways), markup.notes([kinds])]
    if importing.choices:
        choices = [forms.button(short(choice, 60), "import.answer", choice) for choice in importing.choices]
        asked = tag("div.row", tag("b", f"Which {importing.question} do you want?"), *choices)
        return [*parts, markup.problem(f"{importing.name}:", importing.problem, asked)]
    if importing.problem:
        parts.append(markup.problem(f"{importing.name} was not loaded:", importing.problem))
    return [*parts, *_preview(importing)] if importing.is_previewed else parts


def _preview(importing: Import) -> list[Html]:
    reading = Reading(**{name: value for name, value in importing.options.items() if name in _OPTIONS})
    options = [forms.control(reading, name, "import.option", arg=name) for name in _OPTIONS]
    settings = tag("div.row.whole", *options, forms.button("Read it this way", "import.again", style="main"))
    table = importing.table
    if table is None:
        return [settings]
    roles = importing.roles
    pickers = [forms.select(f"Column {c + 1}", "import.role", _CHOICES, role, c) for c, role in roles.items()]
    rows: list[list[str]] = [[tag("b", short(table.heading(column), 22)) for column in roles]]
    rows += [[short(row.at(column), 22) for column in roles] for row in table.body[:_PREVIEW_ROWS]]
    return [tag("div.preview", markup.table(pickers, rows, words=roles)), settings]

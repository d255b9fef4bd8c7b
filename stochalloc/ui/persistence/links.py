"""A state as the fields of an address, and the state that an address leads to."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...examples import EXAMPLES
from ...model.errors import brief, suggestion
from ..events import Tools
from ..events.lessons import answered, begin
from ..events.navigation import go, keeping, show
from ..html import markup
from ..state import address
from ..state.address import OWN
from ..state.settings import control_names
from ..state.state import Document, State
from ..tabs import views_for

_PLACES = ("example", "project", "stored", "tab", "plan", "theme", "lesson", "step", "guess")


def settings_of(document: Document) -> dict[str, Any]:
    return {**document.settings, **({} if document.has_asked else {"plan": "entered"})}


def fields_of(state: State, tools: Tools, stored: Mapping[str, str]) -> dict[str, Any]:
    """`stored` are the fields that say where the browser has a project of the visitor's own."""
    document = state.document
    fields: dict[str, Any] = {"example": OWN, **stored} if document.is_own else {"example": document.key}
    fields |= {"tab": state.tab} | settings_of(document) | tools.view(state).link()
    if state.step:
        fields |= {"lesson": state.step.lesson, "step": state.step.number}
        fields |= {"guess": state.step.guess} if state.step.guess else {}
    return fields


def followed(state: State, fields: Mapping[str, str], tools: Tools) -> State:
    """Whatever an address names that cannot be opened is said. A project of the visitor's own is open already."""
    complaints: list[str] = []
    state = _in_lesson(replace(state, step=None), fields, tools, complaints)
    name = fields.get("example", OWN)
    if name in EXAMPLES and (not state.step or "tab" in fields):  # with both, it was copied and says everything
        state = show(state, Document.of_example(name))
    elif name not in (OWN, *EXAMPLES):
        complaints.append(f"There is no example {brief(name)}.{suggestion(name, EXAMPLES)}")
    settings, refused = address.settings_in(fields, state.document.baseline)
    state = state.given(**settings)
    if "tab" in fields:
        state = state.changed(has_asked=fields.get("plan") != "entered")
    views = views_for(state.document.project)
    title = fields.get("tab", state.tab)
    if title not in views:
        complaints.append(f"This project has no view {brief(title)}.{suggestion(title, views)}")
    state = go(state, title if title in views else state.tab)
    view = tools.view(state)
    complaints += refused + view.follow(fields)
    known = [*_PLACES, *control_names(), *(name for kind in views.values() for name in kind.linked())]
    for name in (name for name in fields if name not in known and not name.startswith(("bokeh-", "utm_"))):
        complaints.append(f"{brief(name)} is no part of a link.{suggestion(name, known)}")
    state = keeping(state, view)
    if not complaints:
        return state
    return state.saying(markup.problem("Part of this link could not be followed.", " ".join(complaints)))


def _in_lesson(state: State, fields: Mapping[str, str], tools: Tools, complaints: list[str]) -> State:
    if "lesson" not in fields:
        return state
    name = fields["lesson"]
    lessons = tools.lessons(state)
    if name not in lessons:
        complaints.append(f"There is no lesson {brief(name)}.{suggestion(name, lessons)}")
        return state
    steps = lessons[name].steps
    number = _counted(fields.get("step", "1"), len(steps))
    if number is None:
        complaints.append(f"The lesson has no step {brief(fields['step'])}; its last is {len(steps)}.")
    state = begin(state, name, number or 1, tools)
    guess = _counted(fields.get("guess", ""), len(steps[(number or 1) - 1].choices))
    return answered(state, guess, tools) if guess else state


def _counted(text: str, most: int) -> int | None:
    return next((number for number in range(1, most + 1) if str(number) == text), None)

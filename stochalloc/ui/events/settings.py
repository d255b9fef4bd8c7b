"""The settings at the side, and the buttons that change several at once."""

import datetime
from dataclasses import replace
from typing import Any

from ...files.tables.dates import Dates, is_date
from ...files.tables.quantities import Quantities
from ...model.errors import ProjectError, located
from ...model.law_syntax import factor_law, written_factor
from ...model.laws import Erlang
from ...model.objectives import objective_called
from ...model.project import Project
from ...model.settings import DATES, SETTINGS
from ..html import forms, markup
from ..html.markup import Html, tag
from ..scene import Scene
from ..state.event import Event
from ..state.settings import LIMITS, control_names, new_settings
from ..state.state import Document, Pin, State
from ..state.tracks import reaches, total_reach
from .handlers import Tools, on
from .navigation import go, show

MOST_PINS = 4

_TIMES = (*DATES, "goal_mean")


@on("set")
def give(state: State, event: Event, _: Tools) -> State:
    if event.name not in control_names():
        return state
    document = state.document
    with located(place=new_settings().param[event.name].label):
        value = _read(document, event)
    return state.given(**{event.name: value}).saying(_on_reading(document.project, event, value))


@on("page.reset")
def reset(state: State, _: Event, __: Tools) -> State:
    """Back to the project as it was opened, or last edited."""
    document = state.document
    return show(state, replace(document, settings={}, views={}, pins=(), has_asked=not document.opens_as_entered))


@on("page.optimise")
def optimise(state: State, event: Event, _: Tools) -> State:
    document = state.document
    chosen = forms.chosen(list(document.objectives.values()), event.arg)
    asked = state.given(objective=chosen).changed(has_asked=True)
    if not objective_called(chosen).confidence(document.project):
        return go(asked, "Overview")
    if document.lacks_due_date:
        raise ProjectError("First say when it must finish, as a number or a date.")
    model = document.baseline.as_entered(document.settings).model
    if model.has_levels:
        return go(asked, "Overview")
    return go(asked, "Crashing" if model.is_certain else "Plan")


@on("page.adopt")
def adopt(state: State, _: Event, __: Tools) -> State:
    return state.changed(has_asked=True)


@on("page.pin", slow=True)
def pin(state: State, _: Event, tools: Tools) -> State:
    """Keep the best plan as the sliders stand, to be drawn beside later ones. It is refused if there is none."""
    document = state.document
    if len(document.pins) >= MOST_PINS:
        raise ProjectError(f"A picture has room for {MOST_PINS} pinned scenarios. Unpin them first.")
    pinned = state.changed(pins=(*document.pins, Pin(document.baseline, document.settings)))
    Scene.of(pinned.document, tools.memory, is_optimised=True).solve_pins()
    return pinned


@on("page.unpin")
def unpin(state: State, _: Event, __: Tools) -> State:
    return state.changed(pins=())


@on("page.remedy", slow=True)
def remedy(state: State, event: Event, tools: Tools) -> State:
    """Changes that are not settings are made in a copy of the project."""
    changes = tools.remedies.get(event.arg, {})
    if changes.keys() <= set(control_names()):
        return state.given(**{name: str(v) if name == "uncertainty" else v for name, v in changes.items()})
    project = state.document.baseline.applied(state.document.settings)
    copy = project.varied(**{"name": f"{project.name}, changed", **changes})
    lead = tag("b", "This is a changed copy, so its figures differ from your project's, which stays in the picker.")
    notes = markup.notes(note for note in copy.notes if note not in project.notes)
    return show(state, Document.of(copy)).saying(tag("div.panel", lead, notes))


def _read(document: Document, event: Event) -> Any:
    name = event.name
    text = str(event.value).strip()
    if name == "objective":
        return forms.chosen(list(document.objectives.values()), text)
    if name in SETTINGS and SETTINGS[name].menu:
        return forms.value_of(new_settings().param[name], text)
    if name == "capacities":
        others = {resource: amount for resource, amount in document.values[name].items() if resource != event.arg}
        return {**document.values[name], event.arg: forms.typed_number(text)} if text else others
    if name == "uncertainty":
        return _law(text, is_written=event.arg == "law" or "(" in text)
    if name == "status_date":
        return _status_date(document, text, is_slid=bool(event.how)) if text else None
    if name in DATES:
        return _date(document.project, text, is_slid=bool(event.how))
    if name in LIMITS and (not text or (event.how and float(text) >= _far_end(document, name))):
        return None  # the far end means no limit, and stays there when the bounds move
    value = forms.typed_time(text, document.project) if name in _TIMES else forms.typed_number(text)
    if name == "bounds":
        low, high = document.values["bounds"]
        return (value, high) if event.arg == "lower" else (low, value)
    if name in ("confidence", "cost_weight"):
        return _share(value)
    return value


def _status_date(document: Document, text: str, is_slid: bool) -> float | datetime.date:
    """A file's own may be at any hour. Giving its day again does not move it to the evening."""
    typed = _date(document.project, text, is_slid)
    calendar, now = document.project.calendar, document.values["status_date"]
    is_same_day = calendar and now is not None and not float(now).is_integer() and typed == calendar.finish_date(now)
    return now if is_same_day else typed


def _date(project: Project, text: str, is_slid: bool) -> float | datetime.date:
    """With a calendar, the slider stands for the date that is shown beside it."""
    if is_date(text):
        day = Dates([text])(text)
        if project.calendar is None:
            raise ProjectError("a date needs the project's first day. Give that under Project, or type a time.")
        if day < project.calendar.start:
            raise ProjectError(f"{day} is before the project's first day, {project.calendar.start}.")
        return day
    time = forms.typed_time(text, project)
    if is_slid and project.calendar and time >= 1 and time.is_integer():
        return project.calendar.finish_date(time)
    return time


def _far_end(document: Document, name: str) -> float:
    reach = total_reach(document.baseline, document.values) if name == "total_resource" else None
    return forms.track(*(reach or reaches(document.baseline)[name])).end


def _share(value: float) -> float:
    share = value / 100 if 1 < value < 100 else value
    if not 0 < share < 1:
        raise ProjectError("it must lie between 0 and 1, such as 0.9 or 90%.")
    return share


def _law(text: str, is_written: bool) -> str:
    """A bare percentage gives the Erlang law with about that standard deviation."""
    if is_written:
        return written_factor(factor_law(text))
    spread = forms.typed_number(text.rstrip("% "))
    if spread < 2:
        return "none"
    return written_factor(Erlang(1.0, min(max(round((100 / spread) ** 2), 1), 1000)))


def _on_reading(project: Project, event: Event, value: Any) -> Html:
    """Says so where what was typed has not been taken just as it stands."""
    text = str(event.value).strip()
    if event.name in _TIMES and isinstance(value, float) and text[-1].isalpha():
        unit = Quantities.in_unit(project.time_unit, project.calendar).unit
        named = "" if project.time_unit or project.calendar else ", since the project names no other unit of time"
        return tag("div.panel", f"{text} is taken as {value:g} {unit} of work{named}.")
    if event.name == "uncertainty" and not (event.how or event.arg or "(" in text):
        spread = round(100 * factor_law(value).var() ** 0.5)
        if spread != round(forms.typed_number(text.rstrip("% "))):
            return tag("div.panel", f"The nearest Erlang law to {text.rstrip('% ')}% has {spread}%, so that is used.")
    return Html()

"""Picking, beginning, naming and forgetting projects."""

from dataclasses import replace

from ...examples import EXAMPLES
from ...model.activity import Activity
from ...model.assumptions import USUAL
from ...model.calendar import Calendar
from ...model.errors import ProjectError, brief, located
from ...model.law_syntax import EXPONENTIAL
from ...model.objectives import objective_of
from ...model.project import Project
from ...model.values import choice, counted
from ..html import forms
from ..html.markup import Html, tag
from ..state.event import Event
from ..state.state import Document, State, Stored
from .handlers import Outcome, Tools, on
from .navigation import show

_DATED = ("not_before", "started", "actual_start", "actual_finish", "resumes")


def is_undecided(project: Project) -> bool:
    """Whether a plan for it would rest on a due date or a price that nobody gave."""
    return any(name in project.assumed or getattr(project, name) is None for name in objective_of(project).needs)


def imported(project: Project) -> Document:
    """It opens as entered, unless it says what it should achieve. Single numbers then start as a textbook's do."""
    if not is_undecided(project):
        return Document.of(project)
    is_default = "uncertainty" in project.assumed and project.uncertainty == EXPONENTIAL
    if is_default and not project.model.has_levels:
        project = project.assuming({"uncertainty": USUAL}, uncertainty="none")
    return Document.of(project, as_entered=True)


def from_elsewhere(project: Project) -> Project:
    """A table, a schedule or a new project cannot have given a confidence."""
    return project.assuming({"confidence": USUAL}) if not project.model.has_levels else project


@on("project.pick")
def pick(state: State, event: Event, _: Tools) -> State | Outcome:
    document = state.documents.get(event.value)
    if isinstance(document, Stored):
        return Outcome(state, is_step=False, order=("fetch", event.value))
    if document is None or not document.is_own:
        with located(place="The project"):
            document = Document.of_example(choice(event.value, EXAMPLES))
    return show(replace(state, step=None), document)


@on("project.example")
def open_example(state: State, event: Event, _: Tools) -> State:
    return show(state, Document.of_example(event.arg))


@on("project.new")
def begin(state: State, _: Event, __: Tools) -> State:
    activities = [Activity("A", name="First activity", work=3), Activity("B", ["A"], name="Second", work=2)]
    project = Project(activities, name="New project", assumed=["uncertainty"])
    return show(replace(state, step=None), imported(from_elsewhere(project)))


@on("project.rename")
def rename(state: State, event: Event, _: Tools) -> State:
    return state.edited(state.document.project.replace(name=str(event.value).strip() or "Project"))


@on("project.unit")
def name_the_unit(state: State, event: Event, _: Tools) -> State:
    return state.edited(state.document.project.replace(time_unit=event.value or None))


@on("project.start", slow=True)
def move_first_day(state: State, event: Event, _: Tools) -> State:
    """Whatever is shown as a date stays on its date."""
    document = state.document
    project = document.project
    with located(place="The first day"):
        if project.time_unit not in (None, "days"):
            raise ProjectError(f"a calendar counts working days, and this project's times are in {project.time_unit}.")
        usual = project.calendar or Calendar(event.value)
        calendar = usual.changed(start=event.value)
        due = None if "due_date" in document.assumed else document.due_day
        if due and due < calendar.start:
            raise ProjectError(f"{calendar.start} is after the due date, {due}. Set a later due date before this.")
    activities, notice = _on_their_dates(project, calendar)
    if due and document.values["due_date"] == usual.end_of(due):
        project = project.replace(due_date=due)
        state = state.changed(settings={name: value for name, value in document.settings.items() if name != "due_date"})
    today = project.status_day or project.status_date
    if isinstance(today, float) and project.calendar:
        today = max(today + calendar.morning_of(project.calendar.start), 0.0)
    return state.edited(project.replace(calendar=calendar, activities=activities, status_date=today)).saying(notice)


@on("project.ask_to_forget", step=False)
def ask_to_forget(state: State, _: Event, __: Tools) -> State:
    question = "This removes the project from this browser. Download it first if you may want it again."
    return state.saying(tag("div.problem", question, " ", forms.button("Forget it", "project.forget")))


@on("project.forget")
def forget(state: State, _: Event, __: Tools) -> State:
    others = {key: document for key, document in state.documents.items() if key != state.key}
    return show(replace(state, documents=others), Document.of_example(EXAMPLES[0]))


def _on_their_dates(project: Project, calendar: Calendar) -> tuple[tuple[Activity, ...], Html]:
    """The activities, with each earliest start on the day that it had under the project's present calendar."""
    held = [activity for activity in project.activities if any(getattr(activity, name) for name in _DATED)]
    if project.calendar is None or not (held or any(activity.has_progress for activity in project.activities)):
        return project.activities, Html()
    shift = calendar.morning_of(project.calendar.start)

    def moved(activity: Activity) -> Activity:
        times = {name: time for name in _DATED if (time := getattr(activity, name)) is not None}
        if not activity.not_before:
            del times["not_before"]
        return activity.replace(**{name: max(time + shift, 0) for name, time in times.items()}) if times else activity

    for activity in project.activities:
        if activity.actual_start is not None and activity.actual_start + shift < 0:
            raise ProjectError(
                f"The first day cannot be {calendar.start}: activity {brief(activity.id)} began before it."
            )
    passed = sum(0 < activity.not_before < -shift for activity in project.activities)
    words = f"{counted(len(held), 'activity has', 'activities have')} a date under Not before, or an actual one."
    words += " Those dates are kept"
    words += f", except {passed:,} that the new first day has passed." if passed else "."
    return tuple(map(moved, project.activities)), tag("div.panel", words)

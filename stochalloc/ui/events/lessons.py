"""Following a lesson, trying what an explanation suggests, and looking a term up."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..html import markup
from ..html.glossary import GLOSSARY
from ..state.event import Event
from ..state.state import Document, State, Step
from ..teaching.explanations import explanation_of
from ..teaching.lessons import Setup, parse_lesson, setup_from
from .handlers import Tools, on
from .navigation import go, keeping, show


def begin(state: State, name: str, number: int, tools: Tools) -> State:
    """At a step of a lesson, before its question is answered."""
    steps = tools.lessons(state)[name].steps
    number = min(max(number, 1), len(steps))
    return set_up(replace(state, step=Step(name, number), is_explaining=False), steps[number - 1].before, tools)


def answered(state: State, guess: int, tools: Tools) -> State:
    """The answer is to the question as it was asked, so the sliders go back to that first."""
    if state.step is None:
        return state
    step = tools.lessons(state)[state.step.lesson].step(state.step.number)
    state = _as_set(replace(state, step=state.step._replace(guess=guess)), *step.setting(is_answered=False))
    return set_up(go(state, step.before.tab or state.tab), step.after, tools)


def _as_set(state: State, example: str | None, settings: Mapping[str, Any]) -> State:
    """With just these settings. What was chosen in the views stays, unless another project has been opened since."""
    if example and example != state.key:
        state = show(state, Document.of_example(example))
    return state.changed(settings={}, has_asked=True).given(**settings)


def set_up(state: State, setup: Setup, tools: Tools) -> State:
    if setup.example:
        state = show(state, Document.of_example(setup.example))
    state = go(state.given(**setup.settings), setup.tab or state.tab)
    view = tools.view(state)
    if complaints := view.follow(setup.view):
        state = state.saying(markup.problem("Part of this step could not be followed.", " ".join(complaints)))
    return keeping(state, view)


@on("lesson.start")
def start(state: State, event: Event, tools: Tools) -> State:
    return begin(state, event.arg, 1, tools)


@on("lesson.step")
def step(state: State, event: Event, tools: Tools) -> State:
    return begin(state, state.step.lesson, int(event.arg), tools) if state.step else state


@on("lesson.guess")
def guess(state: State, event: Event, tools: Tools) -> State:
    return answered(state, int(event.arg), tools)


@on("lesson.restore")
def restore(state: State, _: Event, tools: Tools) -> State:
    if state.step is None:
        return state
    step = tools.lessons(state)[state.step.lesson].step(state.step.number)
    return _as_set(state, *step.setting(is_answered=state.step.guess is not None))


@on("lesson.leave")
def leave(state: State, event: Event, _: Tools) -> State:
    return go(replace(state, step=None), "Lessons" if event.arg else state.tab)


@on("lesson.upload")
def upload(state: State, event: Event, tools: Tools) -> State:
    name, content = event.value
    parse_lesson(content, name)
    return begin(replace(state, lessons={**state.lessons, name: content}), name, 1, tools)


@on("lesson.try")
def try_this(state: State, event: Event, tools: Tools) -> State:
    entry = explanation_of(state.tab, state.document.project.kind)
    return set_up(state, setup_from(entry["try"][int(event.arg)]), tools) if entry else state


@on("lesson.explain", step=False)
def explain(state: State, _: Event, __: Tools) -> State:
    return replace(state, is_explaining=not state.is_explaining)


@on("lesson.term", step=False)
def look_up(state: State, event: Event, _: Tools) -> State:
    return replace(state, term=event.arg if event.arg in GLOSSARY else "")

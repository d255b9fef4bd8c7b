"""The panels above the view: a step of a lesson, the view's explanation, and an entry of the glossary."""

from collections.abc import Mapping

from ..html import forms
from ..html.glossary import GLOSSARY, with_terms
from ..html.markup import Html, joined, tag
from ..state.state import State, Step
from ..tabs import Tab
from . import explanations
from .lessons import Lesson


def invitations(state: State, tab: Tab) -> Html:
    parts = []
    if tab.states_problem and not state.step:
        parts.append(forms.link("New here? Take a short lesson", "page.tab", "Lessons"))
    if explanations.explanation_of(state.tab, state.document.project.kind):
        parts.append(
            forms.button("Explain this view", "lesson.explain", aria_expanded=str(state.is_explaining).lower())
        )
    return joined(parts)


def panels(state: State, lessons: Mapping[str, Lesson]) -> Html:
    parts = [_step_panel(lessons[state.step.lesson], state.step)] if state.step else []
    if state.is_explaining and (entry := explanations.explanation_of(state.tab, state.document.project.kind)):
        parts.append(explanations.panel(state.tab, entry))
    if state.term:
        close = forms.button("Close", "lesson.term", "", "link.close")
        meaning = tag("p", with_terms(GLOSSARY[state.term]))
        parts.append(tag("div.entry.panel", tag("h2", state.term), close, meaning, role="note"))
    return joined(parts)


def _step_panel(lesson: Lesson, place: Step) -> Html:
    step = lesson.steps[place.number - 1]
    back = [forms.button("Previous step", "lesson.step", place.number - 1)] if place.number > 1 else []
    if place.guess is None:
        choices = [forms.button(words, "lesson.guess", k) for k, words in enumerate(step.choices, 1)]
        body = [tag("p", with_terms(step.say)), tag("div.row", tag("b", step.ask), *choices)]
        if step.hide:
            body.append(tag("p.note.veil", "The results are hidden until you have chosen."))
    else:
        right = step.choices[step.answer - 1]
        verdict = f"Yes: {right}." if place.guess == step.answer else f"Not quite. The answer is: {right}."
        onward = forms.button("Next step", "lesson.step", place.number + 1, "main")
        if place.number == len(lesson.steps):
            onward = forms.button("Finish", "lesson.leave", "finished", "main")
        body = [tag("p", tag("b", verdict), " ", with_terms(step.reveal)), tag("div.row", onward, *back)]
    heading = tag("h2", f"{lesson.title}: step {place.number} of {len(lesson.steps)}")
    return tag("div.panel", heading, forms.button("Leave", "lesson.leave", "", "link.close"), *body)

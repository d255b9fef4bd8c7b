"""The panels above the view: a step of a lesson, the view's explanation, and an entry of the glossary."""

from collections.abc import Mapping
from typing import NamedTuple

from ..html import forms
from ..html.glossary import GLOSSARY, with_terms
from ..html.markup import Html, joined, region, tag
from ..scene import Scene
from ..state.state import State, Step
from ..tabs import Tab
from . import explanations
from .figures import filled, has_figures, has_own_numbers
from .lessons import Lesson
from .lessons import Step as LessonStep


class Withheld(NamedTuple):
    """What is kept off the page until a question is answered: the plots' captions, and all results or some cards."""

    captions: bool = False
    everything: bool = False
    cards: tuple[str, ...] = ()

    def hides(self, card: str) -> bool:
        return self.everything or card in self.cards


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


def withheld(state: State, lessons: Mapping[str, Lesson]) -> Withheld:
    """While a question is open in its own view, nothing may say its answer."""
    if state.step is None or state.step.guess is not None:
        return Withheld()
    step = lessons[state.step.lesson].step(state.step.number)
    if state.tab != step.before.tab:
        return Withheld()
    return Withheld(True, step.hide is True, () if isinstance(step.hide, bool) else step.hide)


def words(state: State, lessons: Mapping[str, Lesson], scene: Scene | None) -> Html:
    """What a step says or reveals, with its figures from the scene. Numbers of its own hold only for its settings."""
    if state.step is None:
        return Html()
    step = lessons[state.step.lesson].step(state.step.number)
    text = step.say if state.step.guess is None else step.reveal
    if _is_as_set(state, step):
        return with_terms(filled(text, scene))
    back = forms.link("Put the settings back", "lesson.restore")
    if has_own_numbers(text):
        return joined(["This step's words are about other settings than those on the page. ", back])
    note = "It was written for other settings; its figures follow yours. " if has_figures(text) else ""
    return joined([with_terms(filled(text, scene)), " ", tag("span.note", note, back)])


def _is_as_set(state: State, step: LessonStep) -> bool:
    """Whether the project and the sliders are as the step has put them."""
    is_answered = state.step is not None and state.step.guess is not None
    name, settings = step.setting(is_answered)
    document = state.document
    if document.key != name or not document.has_asked:
        return False
    return document.values == document.baseline.standing(settings)


def _step_panel(lesson: Lesson, place: Step) -> Html:
    step = lesson.step(place.number)
    back = [forms.button("Previous step", "lesson.step", place.number - 1)] if place.number > 1 else []
    if place.guess is None:
        choices = [forms.button(choice, "lesson.guess", k) for k, choice in enumerate(step.choices, 1)]
        body = [tag("p", region("lesson", "span")), tag("div.row", tag("b", step.ask), *choices)]
    else:
        right = step.choices[step.answer - 1]
        verdict = f"Yes: {right}." if place.guess == step.answer else f"Not quite. The answer is: {right}."
        onward = forms.button("Next step", "lesson.step", place.number + 1, "main")
        if place.number == len(lesson.steps):
            onward = forms.button("Finish", "lesson.leave", "finished", "main")
        body = [tag("p", tag("b", verdict), " ", region("lesson", "span")), tag("div.row", onward, *back)]
    heading = tag("h2", f"{lesson.title}: step {place.number} of {len(lesson.steps)}")
    return tag("div.panel", heading, forms.button("Leave", "lesson.leave", "", "link.close"), *body)

"""The panels above the view: a step of a lesson, the view's explanation, and an entry of the glossary."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ...examples import example
from .. import forms
from ..editing.uploads import Uploads
from ..listening import Listener
from ..markup import Html, joined, tag
from ..screen import Event
from . import explanations
from .glossary import GLOSSARY, with_terms
from .lessons import MOST_BYTES, Lesson, State, bundled_lessons, parse_lesson, state_from

if TYPE_CHECKING:
    from ..session import Session


class Teacher(Listener):
    def __init__(self, session: "Session") -> None:
        self.lessons = dict(bundled_lessons())
        self._session = session
        self._uploads = Uploads(MOST_BYTES)
        self._name = ""  # of the lesson under way
        self._number = 1
        self._guess: int | None = None
        self._term = ""
        self._is_explaining = False

    def invitations(self) -> Html:
        parts = []
        if self._session.tab.states_problem and not self._name:
            parts.append(forms.link("New here? Take a short lesson", "page.tab", "Lessons"))
        if self._explanation():
            parts.append(
                forms.button("Explain this view", "lesson.explain", aria_expanded=str(self._is_explaining).lower())
            )
        return joined(parts)

    def panels(self) -> Html:
        parts = [self._step_panel(self.lessons[self._name])] if self._name else []
        if self._is_explaining and (entry := self._explanation()):
            parts.append(explanations.panel(self._session.tab.title, entry))
        if self._term:
            close = forms.button("Close", "lesson.term", "", "link.close")
            entry_text = tag("p", with_terms(GLOSSARY[self._term]))
            parts.append(tag("div.panel.entry", tag("h2", self._term), close, entry_text, role="note"))
        return joined(parts)

    def link(self) -> dict[str, Any]:
        return {"lesson": self._name, "step": self._number} if self._name else {}

    def follow(self, fields: Mapping[str, str]) -> bool:
        """Go to the step that an address names, and say whether it names one."""
        if fields.get("lesson") not in self.lessons:
            return False
        step = fields.get("step", "")
        self._begin(fields["lesson"], int(step) if step.isdecimal() and len(step) < 5 else 1)
        return True

    def leave_lesson(self) -> None:
        self._name = ""

    def on_start(self, event: Event) -> None:
        self._begin(event.arg, 1)

    def on_step(self, event: Event) -> None:
        if self._name:
            self._begin(self._name, int(event.arg))

    def on_guess(self, event: Event) -> None:
        if self._name:
            self._guess = int(event.arg)
            self._set(self.lessons[self._name].steps[self._number - 1].after)

    def on_leave(self, event: Event) -> None:
        self.leave_lesson()
        if event.arg:
            self._session.go("Lessons")

    def on_upload(self, event: Event) -> None:
        if file := self._uploads.add(event.value):
            self.lessons[file.name] = parse_lesson(file.content, file.name)
            self._begin(file.name, 1)

    def on_explain(self, _: Event) -> None:
        self._is_explaining = not self._is_explaining

    def on_try(self, event: Event) -> None:
        if entry := self._explanation():
            self._set(state_from(entry["try"][int(event.arg)]))

    def on_term(self, event: Event) -> None:
        self._term = event.arg if event.arg in GLOSSARY else ""

    def _explanation(self) -> dict[str, Any] | None:
        return explanations.explanation_of(self._session.tab.title, self._session.baseline.project.kind)

    def _begin(self, name: str, number: int) -> None:
        steps = self.lessons[name].steps
        self._name = name
        self._number = min(max(number, 1), len(steps))
        self._guess = None
        self._is_explaining = False
        self._set(steps[self._number - 1].before)

    def _set(self, state: State) -> None:
        session = self._session
        if state.example:
            session.open(example(state.example))
        session.settings.param.update(state.settings)
        if state.tab:
            session.go(state.tab)
        session.tab.follow(state.view)

    def _step_panel(self, lesson: Lesson) -> Html:
        step = lesson.steps[self._number - 1]
        is_last = self._number == len(lesson.steps)
        back = [forms.button("Previous step", "lesson.step", self._number - 1)] if self._number > 1 else []
        if self._guess is None:
            choices = [forms.button(words, "lesson.guess", k) for k, words in enumerate(step.choices, 1)]
            body = [tag("p", with_terms(step.say)), tag("div.row", tag("b", step.ask), *choices)]
            if step.hide:
                body.append(tag("p.note.veil", "The results are hidden until you have chosen."))
        else:
            right = step.choices[step.answer - 1]
            verdict = f"Yes: {right}." if self._guess == step.answer else f"Not quite. The answer is: {right}."
            onward = forms.button("Next step", "lesson.step", self._number + 1, "main")
            if is_last:
                onward = forms.button("Finish", "lesson.leave", "finished", "main")
            body = [tag("p", tag("b", verdict), " ", with_terms(step.reveal)), tag("div.row", onward, *back)]
        heading = tag("h2", f"{lesson.title}: step {self._number} of {len(lesson.steps)}")
        return tag("div.panel", heading, forms.button("Leave", "lesson.leave", "", "link.close"), *body)

"""An exercise to do by hand, which is checked cell by cell."""

import secrets
from functools import lru_cache

import param

from ...homework import sheets
from ...homework.exercise import Exercise, exercise
from ...homework.parts import Cell, Question, readings
from ...homework.topics import TOPICS
from ..html import forms
from ..html.cards import Sheet, sheet
from ..html.markup import Html, joined, tag
from ..scene import Scene
from ..state.event import Event
from .base import Tab

_LONGEST_ANSWER = 100


class Practice(Tab):
    """It has nothing to do with the open project."""

    title = "Practice"
    group = "Learn"
    needs_plan = has_headline = False
    works_without_plan = True

    topic = param.Selector(objects={title: name for name, title in TOPICS.items()}, label="Topic")
    number = param.Integer(1, bounds=(0, 10**9), label="Number")
    filled = param.Dict({})  # what was typed in each exercise

    @property
    def typed(self) -> dict[str, str]:
        return self.filled.get(f"{self.topic} {self.number}", {})

    def controls(self) -> list[Html]:
        again = [forms.button("Clear my answers", "tab.clear")] if self.typed else []
        return [self.control("topic"), forms.button("New exercise", "tab.new", style="main"), *again]

    def on_new(self, _: Event) -> None:
        self.choose(number=secrets.randbelow(10**6), filled={})

    def on_clear(self, _: Event) -> None:
        self._keep({})

    def on_answer(self, event: Event) -> None:
        self._keep(self.typed | {event.arg: str(event.value).strip()[:_LONGEST_ANSWER]})

    def _keep(self, typed: dict[str, str]) -> None:
        typed = {label: text for label, text in typed.items() if text}
        self.choose(filled=self.filled | {f"{self.topic} {self.number}": typed})

    @sheet("The exercise", "whole")
    def given(self, _: Scene) -> Sheet:
        own = _drawn(self.topic, self.number)
        body = tag("div.homework", Html(sheets.given(own.problem, own.table)))
        return Sheet(f"{own.title}, number {self.number}", "Work it out on paper, and fill in the cells.", body)

    @sheet("Your answers", "whole")
    def answers(self, _: Scene) -> Sheet:
        own = _drawn(self.topic, self.number)
        right = sum(cell.accepts(self.typed.get(label, "")) for label, cell in own.cells.items())
        caption = f"{right} of {len(own.cells)} are right. Each is checked as you leave its cell."
        parts = [self._question(number, question) for number, question in enumerate(own.problem.questions, 1)]
        point = tag("p.panel", tag("b", "All done. "), own.problem.point) if right == len(own.cells) else ""
        return Sheet("Your answers", caption, tag("div.homework", *parts, point))

    def _question(self, number: int, question: Question) -> Html:
        """Only the first wrong cell has its step shown, since the later ones may merely follow from it."""
        wrong = [
            cell for cell in question.cells if cell.label in self.typed and not cell.accepts(self.typed[cell.label])
        ]
        step = self._hint(wrong[0]) if wrong else []
        asked = tag("p", tag("b", f"{number}. "), sheets.wording(question))
        boxes = tag("div.boxes", Html(sheets.grid(question, self._box)))
        return tag("div", asked, boxes, tag("p.missed", *step, role="status"))

    def _hint(self, cell: Cell) -> list[object]:
        text = self.typed[cell.label]
        is_readable = isinstance(cell.value, str) or readings(text)
        return [tag("b", f"Check {cell.label}. "), cell.step if is_readable else f"{text} is not a number."]

    def _box(self, cell: Cell) -> Html:
        text = self.typed.get(cell.label, "")
        is_right = cell.accepts(text)
        size = 14 if isinstance(cell.value, str) else 5
        invalid = "true" if text and not is_right else None
        box = forms.text_box(cell.label, "tab.answer", text, cell.label, size=size, aria_invalid=invalid)
        verdict = tag("span.right", "✓", title="Right") if is_right else tag("span.wrong", "✗", title="Wrong")
        return joined([box, verdict if text else tag("span.right")])


@lru_cache(maxsize=256)
def _drawn(topic: str, number: int) -> Exercise:
    """Its seed is unlike any that a class is given, so that no one's homework can be looked up here."""
    return exercise(topic, f"practice on the page {number}")

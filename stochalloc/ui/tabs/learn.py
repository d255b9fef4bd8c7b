"""The list of lessons, and the glossary."""

from ...model import limits
from ...model.values import counted
from ..html import forms
from ..html.cards import Sheet, panel
from ..html.glossary import GLOSSARY, with_terms
from ..html.markup import Html, joined, tag
from .base import Tab


class Lessons(Tab):
    title = "Lessons"
    group = "Learn"
    needs_plan = has_headline = False

    def controls(self) -> list[Html]:
        return [forms.upload("Open a lesson file", "lesson.upload", limits.LESSON_BYTES)]

    @panel("Guided lessons", "wide")
    def lessons(self) -> Sheet:
        entries = []
        for name, lesson in self.context.lessons.items():
            start = forms.link(lesson.title, "lesson.start", name)
            entries += [tag("dt", start, f" ({counted(lesson.steps, 'step')})"), tag("dd", with_terms(lesson.about))]
        caption = "Each step sets the sliders, asks what you expect, and then shows what happens. Begin with the first."
        return Sheet("Guided lessons", caption, tag("dl.prose", *entries))


class Glossary(Tab):
    title = "Glossary"
    group = "Learn"
    needs_plan = has_headline = False

    @panel("Glossary", "wide")
    def terms(self) -> Sheet:
        entries = [
            tag("div", tag("dt", term), tag("dd", with_terms(GLOSSARY[term])))
            for term in sorted(GLOSSARY, key=str.lower)
        ]
        caption = "Wherever a word has a dotted line under it, a click brings up its entry."
        return Sheet("Glossary", caption, tag("dl.columns", joined(entries)))

"""The list of lessons, and the glossary."""

from .. import forms
from ..cards import Sheet, sheet
from ..markup import Html, joined, tag
from ..scene import Scene
from ..teaching.glossary import GLOSSARY, with_terms
from ..teaching.lessons import MOST_BYTES
from .base import Tab


class Lessons(Tab):
    title = "Lessons"
    group = "Learn"
    needs_plan = has_headline = False

    def controls(self) -> list[Html]:
        return [forms.upload("Open a lesson file", "lesson.upload", MOST_BYTES)]

    @sheet("Guided lessons", "wide")
    def lessons(self, scene: Scene) -> Sheet:
        entries = []
        for name, lesson in self.session.teacher.lessons.items():
            start = forms.link(lesson.title, "lesson.start", name)
            entries += [tag("dt", start, f" ({len(lesson.steps)} steps)"), tag("dd", with_terms(lesson.about))]
        caption = "Each step sets the sliders, asks what you expect, and then shows what happens. Begin with the first."
        return Sheet("Guided lessons", caption, tag("dl.prose", *entries))


class Glossary(Tab):
    title = "Glossary"
    group = "Learn"
    needs_plan = has_headline = False

    @sheet("Glossary", "wide")
    def terms(self, scene: Scene) -> Sheet:
        entries = [
            tag("div", tag("dt", term), tag("dd", with_terms(GLOSSARY[term])))
            for term in sorted(GLOSSARY, key=str.lower)
        ]
        caption = "Wherever a word has a dotted line under it, a click brings up its entry."
        return Sheet("Glossary", caption, tag("dl.columns", joined(entries)))

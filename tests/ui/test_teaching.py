"""Explanations, the glossary and lessons."""

import re
from pathlib import Path

import pytest

import stochalloc as sa
from stochalloc.ui import teaching
from stochalloc.ui.html.glossary import GLOSSARY, TERM
from stochalloc.ui.state.event import Event
from stochalloc.ui.tabs import TABS
from stochalloc.ui.teaching.explanations import explanation_of, panel
from stochalloc.ui.teaching.lessons import bundled_lessons, parse_lesson, setup_from
from tests.ui.driving import Driver

STEPS = [(name, number) for name, lesson in bundled_lessons().items() for number in range(1, len(lesson.steps) + 1)]
LESSON = """title = "Mine <b>"
[[step]]
example = "house"
tab = "Overview"
settings = { due_date = 30 }
say = "Look at the [[CDF]]."
ask = "Is it?"
choices = ["no", "yes"]
answer = 2
then = { settings = { bounds = [1, 2] } }
reveal = "It is."
"""


def test_every_view_explains_itself_and_its_prompts_lead_to_projects_that_have_it():
    for kind, views in TABS.items():
        for view in (view for view in views if view.group != "Learn"):
            entry = explanation_of(view.title, kind)
            assert "<math" in panel(view.title, entry) and "\\" not in panel(view.title, entry), view.title
            for attempt in entry["try"]:
                assert view in TABS[sa.example(setup_from(attempt).example).kind] or view.title == "Overview"


def test_every_marked_term_is_in_the_glossary():
    folder = Path(teaching.__file__).parent.parent
    texts = [path.read_text(encoding="utf-8") for path in [*folder.rglob("*.toml"), folder / "page/statement.py"]]
    terms = {term or shown for text in texts for shown, term in TERM.findall(text)}
    assert terms - set(GLOSSARY) == {"step", "term"}


def test_a_prompt_sets_the_sliders_and_a_term_brings_up_its_entry():
    page = Driver().press("Explain this view").press("Make lateness dear.").press("CDF")
    assert page.explorer.settings.lateness_cost == 10 and GLOSSARY["CDF"] in page.text("panels")


@pytest.mark.parametrize(("name", "number"), STEPS)
def test_a_step_asks_first_and_the_figures_that_it_reveals_are_on_the_page(name, number):
    page = Driver.visiting(f"lesson={name}&step={number}")
    step = bundled_lessons()[name].steps[number - 1]
    assert step.ask in page.text("panels") and step.reveal[:12] not in page.text("panels")
    page.press(step.choices[step.answer - 1])
    assert "Yes: " in page.text("panels") and not page.problem()
    results = page.text("main").replace(page.text("panels"), "")
    for figure in re.findall(r"\d+\.\d+%?|\d+%|\d{3,}", step.reveal):
        assert figure in results, figure


def test_a_lecturers_own_lesson_is_followed():
    page = Driver(tab="Lessons").upload("mine.toml", b"\xef\xbb\xbf" + LESSON.replace("\n", "\r\n").encode())
    assert (page.explorer.project.due_date, page.state.step) == (30, ("mine.toml", 1, None))
    assert "Mine &lt;b&gt;" in page.html("panels")
    assert "Not quite" in page.press("no").text("panels") and page.explorer.settings.bounds == (1, 2)
    page.session.hear(Event("lesson.leave", arg="finished"))
    assert page.explorer.tab == "Lessons" and "Mine <b>" in page.text()


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"house"', '"hose"', "step 1: example"),
        ('"Overview"', '"Recursions"', "step 1: tab"),
        ("due_date = 30", "due = 30", "due"),
        ("30", "-30", "-30 is not a value of due_date"),
        ("answer = 2", "answer = 3", "step 1: answer"),
        ('reveal = "It is."', "", "reveal is missing"),
        ("[[step]]", "[step", "not TOML"),
    ],
)
def test_a_mistake_in_a_lesson_is_named_with_its_place(old, new, reason):
    with pytest.raises(sa.StochallocError, match=f"mine.toml: .*{reason}"):
        parse_lesson(LESSON.replace(old, new).encode(), "mine.toml")

"""Explanations, the glossary and lessons."""

import re
from pathlib import Path

import pytest

import stochalloc as sa
from stochalloc.ui import teaching
from stochalloc.ui.html.glossary import GLOSSARY, TERM
from stochalloc.ui.state.event import Event
from stochalloc.ui.teaching.explanations import explanation_of, panel
from stochalloc.ui.teaching.lessons import bundled_lessons, parse_lesson, setup_from
from tests.ui.driving import TABS, Driver

STEPS = [(name, number) for name, lesson in bundled_lessons().items() for number in range(1, len(lesson.steps) + 1)]
THE_PLAN_IS_NOT_THE_QUESTION = {("bicriteria", 1), ("fibonacci", 3), ("levels", 3)}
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


def numbers_in(text):
    return re.findall(r"\d+\.\d+%?|\d+%|\d{3,}", text)


def is_shown(number, text):
    """To as many digits as the page gives it."""
    value = float(number.rstrip("%"))
    shown = [other.rstrip("%") for other in numbers_in(text) if other.endswith("%") == number.endswith("%")]
    places = [min(len(each.rstrip("%").partition(".")[2]) for each in (number, other)) for other in shown]
    return any(abs(value - float(other)) <= 0.56 * 10**-decimals for other, decimals in zip(shown, places))


@pytest.mark.parametrize(("name", "number"), STEPS)
def test_a_step_keeps_its_answer_back_and_then_quotes_only_the_page(name, number):
    page = Driver.visiting(f"lesson={name}&step={number}")
    step = bundled_lessons()[name].steps[number - 1]
    before = page.text()
    assert step.ask in page.text("panels") and page.explorer.project.description not in before
    assert not any(picture.caption for picture in page.session.results.pictures.values())
    page.press(step.choices[step.answer - 1])
    assert "Yes: " in page.text("panels") and not page.problem() and "…" not in page.text("lesson")
    results = page.text("main").replace(page.text("panels"), "")
    quoted = numbers_in(page.text("lesson"))
    assert [figure for figure in quoted if not is_shown(figure, results)] == []
    answer = next((figure for figure in quoted if not figure.isdigit()), None)  # a whole number may be any label
    assert not answer or answer not in before or (name, number) in THE_PLAN_IS_NOT_THE_QUESTION


def test_a_reveal_follows_the_sliders_or_steps_aside():
    page = Driver.visiting("lesson=fibonacci&step=2").press("four runs in ten").enter("Due date", 20)
    assert f"on time in only {page.figure('On time')}" in page.text("lesson") and "other settings" in page.text(
        "lesson"
    )
    assert "59.9%" in page.press("Put the settings back").text("lesson")
    page = Driver.visiting("lesson=uncertainty&step=2").press("more").enter("Allocation bounds, upper", 1.5)
    assert "costs 100" not in page.text("lesson") and "other settings" in page.text("lesson")


def test_an_answer_is_to_the_question_as_it_was_asked():
    page = Driver.visiting("lesson=fibonacci&step=2").enter("Lateness cost", 0).press("no runs")
    assert "59.9%" in page.text("lesson") and page.figure("On time") == "59.9%"


def test_learn_does_not_depend_on_the_sliders():
    page = Driver(tab="Lessons", total_resource=1)
    assert "Guided lessons" in page.text() and "From CPM to uncertainty" in page.text() and not page.problem()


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
        ("[[CDF]]", "[[CDFs]]", "step 1: say: the glossary has no 'CDFs'. Did you mean 'CDF'"),
        ("It is.", "It is {on_tim}.", "reveal: 'on_tim' is not one of"),
        ("answer = 2", "answer = 2\nview = { positon = 3 }", "view: unknown field 'positon'"),
        ('"Overview"', '"Chance"\nview = { runs = 0 }', "view: Runs: it must be from 1"),
        ("due_date = 30", 'uncertainty = "a lot"', "settings: 'a lot' is not a possible uncertainty"),
        ('"house"', '"levels_series"', "then: settings: '1,2' is not a possible bounds"),
        ("answer = 2", 'answer = 2\nhide = "false"', "hide is true or false"),
        ("answer = 2", 'answer = 2\nhide = ["Pareto"]', "hide: 'Pareto' is not one of"),
    ],
)
def test_a_mistake_in_a_lesson_is_named_with_its_place(old, new, reason):
    with pytest.raises(sa.StochallocError, match=f"mine.toml: .*{reason}"):
        parse_lesson(LESSON.replace(old, new).encode(), "mine.toml")

"""The page is never stale and never spins, and its links, pins and words can be trusted."""

import asyncio
import random
import re

import panel as pn
import pytest

import stochalloc as sa
from stochalloc.model.settings import lever_names
from stochalloc.ui import scene
from stochalloc.ui.page import results
from stochalloc.ui.runtime.line import Line
from stochalloc.ui.runtime.worker import Worker
from stochalloc.ui.tabs import views_for
from tests.support import series
from tests.ui.driving import Driver
from tests.ui.test_interruptions import in_a_hurry
from tests.ui.test_state_machine import seen
from tests.ui.test_teaching import LESSON


@pytest.mark.parametrize("seed", range(5))
def test_events_are_taken_once_each_and_in_order_however_they_arrive(seed):
    messages = [{"sender": "a", "number": k, "key": "set.due_date", "value": k, "arg": ""} for k in range(1, 20)] * 2
    random.Random(seed).shuffle(messages)
    line = Line()
    assert [event.value for message in messages for event in line.events_in(message)] == list(range(1, 20))


def test_a_browser_that_has_missed_a_reply_gets_the_whole_page_and_the_orders_that_it_lacks():
    line = Line()
    list(line.events_in({"sender": "a", "number": 1, "key": "page.hello", "value": "", "arg": "", "obeyed": 0}))
    line.reply({"side": "s", "headline": "62.36"}, False, False)
    line.order("download", "file")
    assert line.reply({"side": "s", "headline": "50.36"}, False, False)["regions"] == {"headline": "50.36"}
    list(line.events_in({"sender": "a", "sent": 2, "whole": True, "obeyed": 0}))
    reply = line.reply({"side": "s", "headline": "50.36"}, False, False)
    assert (reply["regions"], reply["orders"]) == ({"side": "s", "headline": "50.36"}, [(1, "download", "file")])
    assert reply["missed"] == {"a": 2}


def test_a_watcher_that_raises_is_reported_and_stops_nothing():
    page = Driver()
    beside = pn.Column(pn.bind(sa.plots.gantt, page.explorer.param.plan))
    beside.get_root()
    in_a_hurry(page, lambda: page.enter("Project", "branching_nine"))
    assert "Computing" not in page.text() and page.figure("On time") == "78.9%"
    assert "no single schedule" in page.text("panels")
    in_a_hurry(page, lambda: page.enter("Project", "house"))
    assert page.figure("Expected cost") == "81.73" and "failed" not in page.text("panels")


class Display(list):
    """It makes each change only when it is told to, as a busy server does."""

    def __init__(self):
        self.changes = []

    def dispatch(self, change):
        self.changes.append(change)

    def publish(self, updates, progress):
        self += [update() for update in updates]

    def fail(self, error):
        self.append(error)


def test_an_answer_that_is_on_its_way_when_a_newer_job_begins_is_never_shown():
    display = Display()
    worker = Worker(display)
    for answer in ("old", "new"):
        worker.submit(lambda answer=answer: iter([lambda: answer]))
    for change in reversed(display.changes):
        change()
    assert display == ["new"]


def test_an_update_that_raises_does_not_end_the_worker():
    display = Display()
    display.dispatch = lambda change: change()

    async def two_jobs():
        worker = Worker(display)
        for update in (lambda: 1 / 0, lambda: "fine"):
            worker.submit(lambda update=update: iter([update]))
            await worker._task

    asyncio.run(two_jobs())
    assert [type(shown) for shown in display] == [ZeroDivisionError, str]


def test_a_refusal_is_remembered_and_a_redraw_does_not_move_the_error_box(monkeypatch):
    solves = []
    monkeypatch.setattr(scene, "solve", lambda *a, **options: solves.append(a) or sa.solve(*a, **options))
    page = Driver("crashing", due_date=1)
    before, status = len(solves), page.html("status")
    page.send("page.resize", {"Overview/cdf": [500, 200, 1]})
    assert "cannot be met" in status and (len(solves), page.html("status")) == (before, status)

    monkeypatch.setattr(results, "_FADE_SECONDS", -1)
    page.session.results.expect(is_redraw=True)
    page.session.results.publish([], ("Solving", None))
    assert page.html("status") == status


MOVES = {
    "early_reward": 2,
    "status_date": 3,
    "due_date": 12,
    "lateness_cost": 9,
    "lateness": "expected",
    "total_resource": 3.6,
    "objective": "on-time",
    "uncertainty": "erlang(1, 2)",
    "indirect_cost": 4,
    "confidence": 0.6,
    "budget": 33,
    "bounds": (1.2, 2),
    "goal_cost": 50,
    "goal_mean": 12,
    "cost_weight": 0.2,
}
SHARED_MOVES = {"capacities": {"crane": 2, "fitters": 5}, "levelling": "spt"}


@pytest.mark.sweep
@pytest.mark.parametrize("name", MOVES)
@pytest.mark.parametrize("tab", ["Overview", "Crashing", "Plan", "Schedule", "Trade-off"])
def test_no_result_outlives_a_setting_that_it_depends_on(name, tab):
    assert set(lever_names()) <= MOVES.keys() | SHARED_MOVES.keys()
    start = "&objective=deadline&due_date=30" if name == "confidence" else ""
    page = Driver.visiting(f"example=three_activities&tab={tab}{start}")
    setattr(page.explorer.settings, name, MOVES[name])
    assert seen(page) == seen(page.reloaded())


@pytest.mark.sweep
@pytest.mark.parametrize("name", SHARED_MOVES)
@pytest.mark.parametrize("tab", ["Overview", "Resources", "Schedule", "Risk"])
def test_no_result_outlives_a_capacity_or_a_rule(name, tab):
    page = Driver.visiting(f"example=shared_crane&tab={tab}")
    before = seen(page)
    setattr(page.explorer.settings, name, SHARED_MOVES[name])
    assert before != seen(page) == seen(page.reloaded())


@pytest.mark.parametrize(
    ("example", "tab", "label", "value"),
    [
        ("three_activities", "Steering", "Time", "4"),
        ("house", "Schedule", "Step", "3"),
        ("three_activities", "Trade-off", "Second front", "variance"),
        ("three_activities", "Risk", "Analyse", "best"),
        ("three_activities", "Sensitivity", "Sweep", "lateness_cost"),
        ("library_fit_out", "Gantt chart", "Outline", "0"),
    ],
)
def test_a_copied_address_has_the_controls_of_its_view(example, tab, label, value):
    page = Driver.visiting(f"example={example}&tab={tab}")
    before = page.html("controls")
    page.enter(label, value)
    assert Driver.visiting(page.address).html("controls") == page.html("controls") != before


def test_a_copied_address_has_the_sliders_and_the_answer_inside_a_lesson():
    page = Driver.visiting("lesson=fibonacci&step=2").press("no runs").enter("Lateness cost", 7)
    copy = Driver.visiting(page.address)
    assert seen(copy) == seen(page) and (copy.explorer.project.due_date, copy.explorer.project.lateness_cost) == (16, 7)


def test_a_reload_keeps_the_pins_the_other_views_and_an_uploaded_lesson():
    page = Driver.visiting("tab=Lessons").upload("mine.toml", LESSON.encode()).press("yes").press("Pin")
    page.send("page.tab", arg="Schedule").press("Next").send("page.tab", arg="Overview").enter("Due date", 22)
    again = page.reloaded()
    assert seen(again) == seen(page) and "Mine <b>" in again.text("panels") and "pin 1" in again.picture("cdf").caption
    assert again.send("page.tab", arg="Schedule").controls(aria_label="Step")[0]["value"] == "1"


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("example=hosue", "There is no example 'hosue'. Did you mean 'house'?"),
        ("lesson=fibonaci", "There is no lesson 'fibonaci'"),
        ("lesson=fibonacci&step=9", "no step '9'"),
        ("tab=Recursions", "no view 'Recursions'"),
        ("due_date=soon", "'soon' is not a possible due date"),
        ("example=levels_series&bounds=1,2", "not a possible bounds"),
        ("tab=Chance&runs=many", "'many' is not a possible runs"),
        ("duedate=12", "'duedate' is no part of a link. Did you mean"),
    ],
)
def test_a_link_that_cannot_be_followed_says_so(query, words):
    assert words in Driver.visiting(query).text("panels")


def test_back_returns_to_the_last_view_example_or_step_and_leaves_the_sliders_alone():
    page = Driver.visiting("example=house")
    first = page.address
    page.send("page.tab", arg="Schedule").enter("Due date", 30)
    second = page.address
    assert (page.send("page.back", first).state.tab, page.explorer.project.due_date) == ("Overview", 30)
    step = page.send("lesson.start", arg="fibonacci").address
    assert page.send("lesson.step", arg="2").send("page.back", step).state.step == ("fibonacci", 1, None)
    page.send("page.back", second)
    assert (page.state.key, page.state.tab, page.state.step, page.explorer.project.due_date) == (
        "house",
        "Schedule",
        None,
        30,
    )


@pytest.mark.parametrize(
    ("example", "cards"),
    [
        (
            "three_activities",
            [
                "Overview/cdf",
                "Overview/front",
                "Plan/cdf",
                "Plan/confidence",
                "Trade-off/front",
                "Trade-off/other",
                "Decision/cdf",
            ],
        ),
        ("levels_series", ["Overview/cdf", "Decision/cdf"]),
        ("branching_greedy", ["Overview/cdfs", "Decision/cdf"]),
    ],
)
def test_a_pin_has_one_colour_wherever_plans_are_drawn(example, cards):
    page = Driver(example).press("Pin").enter("Due date", 9).press("Pin")
    colours = {"Pin 1": set(), "Pin 2": set()}
    for title, card in (place.split("/") for place in cards):
        marks = {mark.legend: mark for mark in page.send("page.tab", arg=title).picture(card).marks.values()}
        for name, found in colours.items():
            found.add(marks[name].style.get("fill_color") or marks[name].style["line_color"])
    assert [len(found) for found in colours.values()] == [1, 1] and colours["Pin 1"] != colours["Pin 2"]


def test_scenarios_show_the_bounds_and_the_uncertainty_in_which_they_differ():
    page = Driver(tab="Decision").press("Pin").enter("Allocation bounds, upper", 2).enter("Durations are", "none")
    assert "Uncertainty none exponential(1)" in page.text() and "Allocation bounds 1 to 2 1 to 3" in page.text()


def test_the_boxes_have_what_the_forward_pass_needs():
    assert "ES 0  D 4  EF 4" in Driver("crashing", "Schedule").picture("network").marks["names"].data["text"][0]


def test_time_moves_a_three_point_project_through_its_states():
    page = Driver(sa.Project(sa.example("pert").activities[:4]), "Markov chain")
    time = page.explorer.plan.completion_time
    shade = page.enter("Time", time.ppf(0.7)).picture("chain").marks["boxes"]
    shares = shade.data[next(column for label, column in shade.tips.items() if label.startswith("Probability"))]
    assert shares.sum() == pytest.approx(1) and shares[-1] == pytest.approx(0.7, abs=0.02)


def test_a_real_schedules_crashing_steps_have_names():
    assert "Draw the plans by" in Driver("library_fit_out", "Crashing", objective="cost").text("card Crashing/steps")


def test_the_schedule_view_has_only_what_bears_on_it():
    page = Driver("house", "Schedule", total_resource=9)
    assert [thumb["aria-label"] for thumb in page.controls(type="range")] == ["Due date", "Uncertainty", "Step"]
    assert "Objective" not in page.text() and "cost" not in page.text("headline")


@pytest.mark.sweep
@pytest.mark.parametrize("example", ["levels_series", "branching_nine"])
def test_a_due_date_that_no_levels_can_meet_gets_one_that_works(example):
    page = Driver(example, due_date=0.01)
    (offer,) = page.controls(tag="button", data_key="set.due_date")
    assert page.press(offer["text"]).explorer.plan.objective >= 0.5 and "No plan can meet" not in page.text()


def test_a_point_of_the_front_lies_on_the_front():
    page = Driver(tab="Trade-off").send("page.click", ["points/0 source", 5], "Trade-off/front")
    assert page.picture("front").caption.startswith("The goal lies on the front")


def test_skip_goes_to_a_finish_and_a_press_too_many_does_no_harm():
    page = Driver(series(2, 3, due_date=4, lateness_cost=2, uncertainty="erlang(1, 4)"), "Game")
    buttons = [button["text"] for button in page.controls(tag="button") if button["data-key"].startswith("tab.")]
    page.press("Skip to the next finish").press("Skip to the next finish").send("tab.skip")
    assert "The project has ended" in page.text()
    assert [button["text"] for button in page.controls(tag="button") if button["data-key"].startswith("tab.")][
        :3
    ] == buttons


PROGRAMMERS_WORDS = (
    r"\de-\d\d|\b1 (are|activities|states|paths|runs|risks|more are)\b"
    r"|\b[a-z]+_[a-z_]+\b|Python| --[a-z]|[Pp]arameter|\bnan\b|\bNone\b"
)


@pytest.mark.sweep
@pytest.mark.parametrize(
    "project",
    ["three_activities", "crashing", "library_fit_out", "levels_series", "branching_greedy", series(3)],
    ids=lambda p: p if isinstance(p, str) else "one",
)
def test_every_view_speaks_to_a_student(project):
    page = Driver(project)
    slow = {"Sensitivity", "Decision", "Trade-off", "Plan"} if project == "library_fit_out" else set()
    for title in [title for title in views_for(page.explorer.project) if title not in slow]:
        text = page.send("page.tab", arg=title).text()
        assert [
            text[max(found.start() - 60, 0) : found.end() + 30] for found in re.finditer(PROGRAMMERS_WORDS, text)
        ] == []


@pytest.mark.parametrize(
    ("label", "typed"), [("Confidence", "200"), ("Confidence", "1"), ("Uncertainty", "lots"), ("Due date", "1/2/2027")]
)
def test_a_refused_value_is_explained_in_the_words_on_the_screen(label, typed):
    notice = Driver(objective="deadline", due_date=30).enter(label, typed).text("panels")
    assert label in notice and not re.search(PROGRAMMERS_WORDS, notice)


def test_back_takes_an_answer_back_with_its_view():
    page = Driver.visiting("lesson=uncertainty&step=2")
    question = page.address
    assert "Yes: " in page.press("more").text("panels")
    assert "Yes: " not in page.send("page.back", question).text("panels") and page.explorer.settings.due_date == 24


def test_a_deadline_has_four_plots_and_a_walk_through_many_phases_can_be_followed():
    assert "critical" in Driver.visiting("objective=deadline&due_date=25").picture("search").title.lower()
    page = Driver.visiting("example=crashing&tab=Chance&plan=entered&uncertainty=erlang(1,25)&runs=10")
    assert "passed through 8 of" in page.picture("chain").caption


def test_the_first_screen_answers_its_question_without_the_sketch():
    assert "The plan shown is x = 1.43, 1.49, 1.48." in Driver().text()


@pytest.mark.parametrize(("due_date", "words"), [(37, "time to act"), (36, "no margin"), (30, "no margin")])
def test_the_fever_chart_calls_no_project_safe_whose_baseline_misses_the_due_date(due_date, words):
    caption = Driver("under_way", "Progress").enter("Due date", due_date).picture("fever").caption
    assert words in caption and "safe" not in caption


def test_a_law_with_another_mean_says_so_and_leaves_the_way_back():
    page = Driver("under_way", "Progress")
    before = page.text("headline")
    assert "mean durations 14% shorter" in page.enter("Uncertainty", 21).text("side")  # 1 against (0.7 + 1 + 1.8) / 3
    page.enter("Durations are", "triangular(0.7, 1, 1.8)")
    assert page.text("headline") == before and "mean durations" not in page.text("side")


def test_a_replay_goes_no_further_than_the_status_date():
    page = Driver("under_way", "Progress").enter("Up to", 8).enter("Status date", 5)
    assert {control["value"] for control in page.controls(type="text") if control["aria-label"] == "Up to"} == {"5"}
    assert "The figures are as of 5." in page.text()


def test_the_fan_speaks_of_reported_remainders_only_if_it_uses_them():
    page = Driver("under_way", "Progress")
    assert "reported remaining" in page.picture("fan").caption
    assert "reported remaining" not in page.enter("Status date", 5).picture("fan").caption


def test_only_exact_percentiles_are_said_to_have_no_error():
    works = {"dig": "discrete(2: 1/2, 6: 1/2)", "pour": "triangular(0, 1, 3)"}
    simulated = sa.Project([sa.Activity(name, work=work) for name, work in works.items()], due_date=5)
    assert "P80 44.04 none" in Driver("house", "Risk").text()
    assert "P80 6  100%" in Driver(simulated, "Risk").text()

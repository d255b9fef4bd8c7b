"""What the visitor gave changes only when they change it, and what was assumed for them stays marked."""

import datetime

import pytest

import stochalloc as sa
from tests.support import series
from tests.ui.driving import Driver

LONG_CRASHING = (
    "Activity,Predecessor,Normal time,Crash time,Normal cost,Crash cost\nA,-,16,10,100,400\nB,A,20,14,200,800"
)
SCHEDULE = b"""<?xml version="1.0"?><project name="Shed"><tasks>
<task id="0" name="Base" start="2027-03-01" duration="15"><depend id="1" type="2" hardness="Strong"/></task>
<task id="1" name="Walls" start="2027-03-22" duration="25"/></tasks></project>"""


def test_typing_the_very_value_that_was_assumed_gives_it():
    page = Driver(tab="Project").paste(LONG_CRASHING)
    assert page.explorer.settings.due_date == 33
    page.enter("Finish by", "33")
    assert page.controls(aria_label="Finish by")[0]["value"] == "33"
    assert "To finish by 33, speed up A" in page.press("Find the cheapest plan").text()


def test_python_too_gives_a_value_by_setting_it():
    explorer = sa.ui.Explorer(series(16, 20))
    explorer.settings.due_date = explorer.settings.due_date
    assert explorer.project.assumed == {"lateness_cost"}


@pytest.mark.parametrize(("button", "name"), [("Download the project", "p.json"), ("Results as xlsx", "p.xlsx")])
@pytest.mark.parametrize("due_date", [None, "2027-04-16"])
def test_a_schedule_that_is_downloaded_and_uploaded_is_not_sped_up(button, name, due_date):
    page = Driver(tab="Project").upload("shed.gan", SCHEDULE)
    if due_date:
        page.enter("Finish by", due_date)
    again = Driver(tab="Project").upload(name, page.press("Project").download(button))
    assert again.text("headline") == page.text("headline") and "as entered" in again.text("headline")
    assert again.explorer.project.assumed == page.explorer.project.assumed >= {"lateness_cost", "uncertainty"}


def test_a_new_project_is_fixed_and_its_assumed_due_date_grows_with_it():
    page = Driver(tab="Project").press("New project").fill("Duration", 1, "30", "20")
    saved = sa.loads(page.download("Download the project"))
    assert (saved.due_date, saved.assumed) == (42, {"confidence", "due_date", "lateness_cost", "uncertainty"})
    assert "42 (assumed)" in page.download("Report as HTML").decode()
    assert page.enter("Finish by", "50").figure("On time") == "Yes"


def test_an_exponential_that_was_chosen_is_not_taken_for_the_default():
    page = Driver(tab="Project").press("New project").enter("Durations are", "exponential(1)")
    again = Driver(tab="Project").upload("p.json", page.download("Download the project"))
    assert again.explorer.settings.uncertainty == "exponential(1)"


def test_goals_that_nobody_gave_are_marked_and_saved_so():
    page = Driver("house", "Project", objective="goals")
    assert page.html("side").count('class="assumed"') == 3
    assert sa.loads(page.download("Download the project")).assumed == {"goals"}


def test_reset_returns_to_the_project_as_entered():
    page = Driver(tab="Project").paste(LONG_CRASHING).enter("Finish by", "30").press("Find the cheapest plan")
    assert page.press("Reset").figure("Length") == "36" and "When must it finish?" in page.text("headline")
    assert "To finish by 30" in page.press("Undo").text()


def test_the_bounds_have_no_say_in_what_was_entered():
    page = Driver(series(6, 4, due_date=6, lateness_cost=1, uncertainty="none"), "Crashing", bounds=(2, 3))
    assert "as entered: 10" in page.text("headline") and "at an extra cost of 10." in page.text()
    assert "As entered, the project takes 10." in page.send("page.tab", arg="Schedule").text()
    page.explorer.tab = "Project"
    assert "at an extra cost of 10." in page.download("Report as HTML").decode()


def test_dates_stay_on_their_days_when_the_first_day_moves():
    page = Driver(tab="Project").upload("shed.gan", SCHEDULE).enter("Finish by", "2027-05-02").press("Project")
    page.send("tab.unfolded", True).fill("Not before", 2, "5 April 2027").enter("First day", "2027-03-10")
    assert page.controls(aria_label="Finish by")[0]["value"] == "2027-05-02"
    assert page.column("Not before") == ["", "2027-04-05"]
    assert "after the due date" in page.enter("First day", "2027-06-01").text("panels")
    assert page.explorer.project.calendar.start == datetime.date(2027, 3, 10)


@pytest.mark.parametrize(
    ("unit", "typed", "value"),
    [(None, "4 weeks", 20), ("weeks", "10 days", 2), ("weeks", "3", 3), ("hours", "1 1/2 d", 12)],
)
def test_a_box_reads_units_as_files_do(unit, typed, value):
    page = Driver(series(1, 2, due_date=1).replace(time_unit=unit), "Project").enter("Due date", typed)
    assert page.explorer.project.due_date == value
    assert (f"is taken as {value}" in page.text("panels")) == (typed != "3")


def test_a_due_date_that_is_shown_as_a_date_stays_on_it():
    page = Driver("library_fit_out", "Project", objective="cost").enter("First day", "2027-04-01")
    assert page.controls(aria_label="Due date", type="date")[0]["value"] == "2027-07-21"


def test_a_plan_still_says_what_was_assumed_about_cost_and_confidence():
    page = Driver(tab="Project").press("New project").enter("Uncertainty", "20").enter("Finish by", "4.5")
    side = page.press("Find the cheapest plan").text("side")
    assert "Where no cost was given" in side and "Confidence p assumed" in " ".join(
        side.replace("passumed", "p assumed").split()
    )
    assert "No lateness cost" not in side


def test_a_box_reads_money_and_percentages():
    page = Driver("library_fit_out", "Project").enter("Confidence", "85%").enter("Budget", "$1,200,000")
    assert (page.explorer.project.confidence, page.explorer.project.budget) == (0.85, 1_200_000)


def test_a_limit_that_is_typed_is_kept_and_only_the_sliders_far_end_means_none():
    page = Driver()
    assert (
        page.use(page.controls(aria_label="Total resource", type="text")[0], "9").explorer.project.total_resource == 9
    )
    assert page.slide(page.controls(aria_label="Total resource")[0], 9).explorer.project.total_resource is None


def test_an_edit_does_not_raise_a_limit():
    page = Driver(series(1, 2, due_date=3, lateness_cost=1, total_resource=2), "Project").edit("add")
    page.fill("Duration", 3, "1")
    assert page.explorer.settings.total_resource == 2 and "Raise it to at least 3" in page.problem()
    assert len(sa.loads(page.download("Download the project")).ids) == 3
    assert "without the bounds and limits" in page.text("panels")
    assert page.edit("delete", 3).explorer.project.total_resource == 2


@pytest.mark.parametrize(
    "act",
    [
        lambda page: page.press("Reset"),
        lambda page: page.press("Explain this view").press("Make lateness dear."),
        lambda page: page.send("page.tab", arg="Trade-off").send(
            "page.click", ["points/0 source", 3], "Trade-off/front"
        ),
        lambda page: page.press("Project").upload("mine.csv", LONG_CRASHING.encode()),
        lambda page: page.press("Project").fill("Duration", 1, "9"),
        lambda page: page.enter("Project", "house"),
    ],
)
def test_undo_and_redo_cover_everything(act):
    page = Driver(due_date=11)
    before = page.explorer.project
    after = act(page).explorer.project
    assert after != before and page.press("Undo").explorer.project == before
    assert page.press("Redo").explorer.project == after


def test_a_drag_is_one_step_and_looking_around_is_none():
    page = Driver().send("set.due_date", "9", how="slid").send("set.due_date", "10", how="dragged")
    assert page.press("Schedule").press("Undo").explorer.settings.due_date == 8
    assert not page.session.history.can_undo

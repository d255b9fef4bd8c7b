"""Importing, editing and keeping a project of one's own."""

import pytest

import stochalloc as sa
from stochalloc.ui.page.project_list import choices
from stochalloc.ui.state import address
from stochalloc.ui.state.baseline import Baseline
from tests.support import series
from tests.ui.driving import Driver

CRASHING = """Activity,Predecessor,Normal time,Crash time,Normal cost,Crash cost
A,-,4,3,100,200
B,-,7,5,280,520
C,A,3,2,50,100
D,"B, C",5,3,200,360
"""


def test_an_imported_table_opens_as_entered_and_asks_before_it_is_sped_up():
    page = Driver(tab="Project").paste(CRASHING)
    assert (page.explorer.tab, page.figure("Length")) == ("Schedule", "12")
    assert "from 12 to 8, and its cost from 630 to 1180" in page.text("headline")
    assert "On time" not in page.text() and "Lateness cost" not in page.text()
    assert "First say when" in page.press("Find the cheapest plan").text("panels")
    page.enter("Finish by", "10").press("Find the cheapest plan")
    assert "To finish by 10, speed up D, at an extra cost of 160." in page.text()
    assert page.figure("Total cost") == "790" and "as entered: 630" in page.text("headline")


def test_the_four_plots_are_one_click_away_and_what_was_assumed_is_marked():
    page = Driver(tab="Project").paste("id,days,after\nA,3,\nB,4,A")
    assert "Where no cost was given" in page.text("headline")
    page.press("Overview")
    assert len(page.session.results.pictures) == 4 and page.html("side").count('class="assumed"') == 3
    assert page.enter("Due date", 6).html("side").count('class="assumed"') == 2


def test_a_look_at_a_plan_leaves_the_other_views_as_entered():
    page = Driver(tab="Project").paste("id,days,after\nA,3,\nB,4,A").press("Overview")
    assert "sped-up plan" in page.text("panels") and page.figure("Length") != "7"
    page.explorer.tab = "Completion time"
    assert page.figure("Length") == "7" and "When must it finish?" in page.text("headline")
    page.press("Overview").press("Use this plan in every view")
    page.explorer.tab = "Completion time"
    assert page.figure("Length") != "7" and "as entered: 7" in page.text("headline")


def test_a_saved_project_opens_with_its_own_settings(tmp_path):
    sa.save(project := sa.example("house").replace(due_date=20), path := tmp_path / "mine.json")
    page = Driver(tab="Project").upload("mine.json", path.read_bytes())
    assert page.explorer.project == project and page.state.document.has_asked


@pytest.mark.parametrize("name", sa.EXAMPLES)
def test_a_saved_example_opens_as_the_example_does(name, tmp_path):
    sa.save(sa.example(name), path := tmp_path / "mine.json")
    page = Driver(tab="Project").upload("mine.json", path.read_bytes())
    assert page.explorer.project == Driver(name, "Project").explorer.project
    assert page.state.document.has_asked


@pytest.mark.parametrize(
    ("content", "size", "reason"),
    [(b"", 0, "is empty"), (b"", 10**9, "limit of 150 MB"), (b"a,b\n" * 6_250_000, 0, "limit of 20 MB")],
    ids=["empty", "huge", "25 MB"],
)
def test_an_empty_or_oversized_upload_gets_a_sentence(content, size, reason):
    page = Driver(tab="Project").upload("mine.csv", content, size)
    assert reason in page.text() and page.explorer.project.name == "Three activities"


def test_an_ambiguous_table_is_settled_with_the_pickers():
    page = Driver(tab="Project").paste("k\tq\tu\tv\nA\t-\t2\t5\nB\tA\t3\t4")
    assert "was not loaded" in page.text()
    page.enter("Column 3", "ignore").enter("Column 4", "duration").press("Read it this way")
    assert page.figure("Length") == "9"


def test_a_range_is_set_for_a_branch_of_the_outline():
    page = Driver("library_fit_out", "Risk register", objective="cost").press("Set this range")
    ranged = [a.id for a in page.explorer.project.activities if a.uncertainty == sa.law("triangular(0.9, 1, 1.5)")]
    assert ranged == ["1", "2", "3", "4"]


def test_one_activity_is_counted_in_the_singular():
    page = Driver(tab="Project").paste("id,days,after\nA,3,")
    assert "Loaded 1 activity from" in page.text("panels")
    page.explorer.tab = "Risk register"
    assert "set for 1 activity." in page.press("Set this range").text("panels")


def test_a_changed_copy_says_that_it_is_one_and_what_is_new_about_it():
    mine = series("pert(1, 2, 5)", "pert(2, 3, 9)", due_date=9, lateness_cost=2).replace(notes=["An old note."])
    page = Driver(mine, "Game")
    original = page.state.key
    notice = page.press("Make that change, in a copy").text("panels")
    new_notes = [note for note in page.explorer.project.notes if note not in mine.notes]
    assert "This is a changed copy" in notice and "An old note." not in notice
    assert new_notes and all(note in notice for note in new_notes)
    assert list(choices(page.state)["Your projects"]) == ["Project", "Project, changed"]
    assert "changed copy" not in page.enter("Project", original).text()
    assert page.explorer.project.activities == mine.activities


def test_a_remedy_that_only_moves_a_slider_makes_no_copy():
    page = Driver("crashing", due_date=10).press("Set the due date to 15")
    assert "changed copy" not in page.text() and page.state.key == "crashing"


def test_no_project_is_replaced_without_a_way_back():
    page = Driver(series(1, 2), "Project", due_date=9)
    first = page.state.key
    page.press("New project").enter("Name", "Shed")
    page.explorer.project = series(3, 4, 5)
    assert list(choices(page.state)["Your projects"]) == ["Project", "Shed", "Project (2)"]
    page.enter("Project", first)
    assert (page.explorer.project.activities, page.explorer.project.due_date) == (series(1, 2).activities, 9)


def test_every_example_is_in_the_picker_once():
    groups = choices(Driver().state).values()
    assert sorted(name for group in groups for name in group.values()) == sorted(sa.EXAMPLES)


def test_what_is_downloaded_loads_again():
    page = Driver("house", "Project", due_date=21, uncertainty="erlang(1, 3)")
    assert sa.loads(page.download("Download the project")) == page.explorer.project
    assert sa.loads(page.download("Results as xlsx"), "house.xlsx") == page.explorer.project


def test_an_address_holds_every_setting_and_ignores_what_is_not_one():
    baseline = Baseline(sa.example("house"))
    moved = {"due_date": 20.5, "bounds": (1.0, 2.5), "total_resource": None, "uncertainty": "erlang(1, 4)"}
    moved |= {"objective": "deadline", "confidence": 0.8, "budget": 70.0, "indirect_cost": 2.0}
    assert address.settings_in(address.fields_of(address.query(moved)), baseline) == (moved, [])
    nonsense = "due_date=nan&bounds=1&lateness=x&confidence=7&uncertainty=open(1)&objective=none"
    settings, complaints = address.settings_in(address.fields_of(nonsense), baseline)
    assert (settings, len(complaints)) == ({}, 6)


def test_an_actual_finish_supersedes_what_was_said_of_running_work():
    page = Driver("under_way", tab="Project").fill("Actual finish", 3, "15")
    activity = page.explorer.project.activities[2]
    assert (activity.actual_finish, activity.complete, activity.remaining) == (15, None, None)


def test_an_actual_date_after_the_status_date_is_pointed_out_and_the_date_can_follow():
    page = Driver("under_way", tab="Project").fill("Actual start", 5, "20").send("page.tab", arg="Schedule")
    assert "Some actual dates are later" in page.text()
    assert "Some actual" not in page.press("Move it to 20").text() and page.explorer.project.status_date == 20


def test_typing_the_status_dates_own_day_does_not_move_it():
    project = sa.example("under_way").replace(calendar=sa.Calendar("2027-03-01"), status_date=16.25)
    page = Driver(project, tab="Schedule").send("set.status_date", "2027-03-23", "date")
    assert page.explorer.project.status_date == 16.25
    assert page.send("set.status_date", "2027-03-24", "date").explorer.project.status_date == 18


def test_finished_work_has_no_slack_to_show():
    page = Driver("under_way", tab="Schedule")
    assert page.text().count("done") >= 8
    done = sa.plots.gantt(sa.completion_time(sa.example("under_way"))).marks["done"].data
    assert (done["left"].min(), done["right"].max()) == (0, 16)


def test_the_value_of_information_is_worked_out_once_it_is_asked_for():
    project = sa.Project([sa.Activity("dig", work="discrete(2: 1/2, 6: 1/2)")], due_date=2, lateness_cost=20)
    page = Driver(project, tab="Sensitivity")
    assert "would save 4," in page.press("Work it out").picture("information").caption

"""The address, the browser's storage, and a reload."""

import json
from pathlib import Path

import pytest

import stochalloc as sa
from tests.ui.driving import Driver, Storage
from tests.ui.test_given import LONG_CRASHING

RELEASED = json.loads((Path(__file__).parent / "stored/0.2.0.json").read_text(encoding="utf-8"))


def released(id):
    storage = Storage()
    storage.update(RELEASED)
    return Driver.visiting("", storage).enter("Project", id)


@pytest.mark.parametrize(
    ("id", "assumed", "due_date", "has_plan"),
    [
        ("table", {"due_date", "lateness_cost", "uncertainty"}, 5.8, False),
        ("planned", {"lateness_cost", "uncertainty"}, 9, True),
        ("schedule", {"due_date", "lateness_cost", "uncertainty"}, 12, False),
        ("edited", set(), 21, True),
    ],
)
def test_what_the_last_release_stored_opens_whole_with_what_it_had_assumed(id, assumed, due_date, has_plan):
    page = released(id)
    project = page.explorer.project
    assert project.activities == sa.loads(RELEASED[id]["text"]).activities
    assert (project.assumed, project.due_date, page.state.document.has_asked) == (assumed, due_date, has_plan)
    assert page.storage == RELEASED  # looking writes nothing
    page.press("Project").fill("Name", 1, "Renamed")
    assert page.reloaded().text("main") == page.text("main")


def test_its_unit_and_its_sliders_come_too():
    assert released("table").explorer.project.time_unit == "weeks"
    assert released("edited").explorer.project.lateness_cost == 7


def test_a_wrong_cell_and_the_good_edits_beside_it_outlast_the_tab():
    page = Driver.visiting("tab=Project").paste(LONG_CRASHING).press("Project")
    page.fill("Duration", 1, "soon").fill("Duration", 2, "25")
    again = Driver.visiting("tab=Project", page.storage).enter("Project", page.state.key)
    assert again.column("Duration") == ["soon", "25"] and again.figure("Length") == "41"


def test_a_project_that_found_no_room_is_not_in_the_address_and_says_so_until_it_has():
    page = Driver.visiting("tab=Project").paste(LONG_CRASHING)
    assert "project=" in page.address
    page.storage.is_full = True
    page.press("Project").fill("Duration", 1, "17").press("Schedule")
    assert "project=" not in page.address and "not saved" in page.text("panels")
    assert "had not kept" in page.reloaded().text("panels")
    page.storage.is_full = False
    page.enter("Finish by", "30")
    assert "not saved" not in page.text() and page.reloaded().figure("Length") == "37"


def test_undo_reaches_the_storage():
    page = Driver.visiting("tab=Project").paste(LONG_CRASHING).press("Project")
    assert not page.press("Forget this project").press("Forget it").storage
    assert page.press("Undo").reloaded().figure("Length") == "36"
    assert not page.press("Undo").storage


def test_undoing_the_choice_of_a_stored_project_does_not_forget_it():
    assert released("table").press("Undo").storage == RELEASED


def test_the_link_to_a_damaged_project_does_not_set_the_sliders_of_another():
    storage = Storage()
    storage.update(RELEASED, damaged={"entry": RELEASED["table"]["entry"] | {"id": "damaged"}, "text": "{"})
    page = Driver.visiting("example=own&project=damaged&due_date=99", storage)
    assert "It cannot be opened." in page.text("panels")
    assert page.enter("Project", "edited").explorer.project.due_date == 21

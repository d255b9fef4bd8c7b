"""Typing key by key, as people do."""

import re

from playwright.sync_api import expect

import stochalloc as sa
from tests.browsing import Visitor
from tests.ui.test_coming_back import RELEASED
from tests.ui.test_given import LONG_CRASHING, SCHEDULE


def new_project(visit):
    visitor = visit("?tab=Project")
    visitor.click("New project")
    visitor.sees("This is your project as entered")
    return visitor.settle()


def test_a_project_is_typed_in_without_a_pause_or_the_mouse(visit, tmp_path):
    visitor = new_project(visit)
    visitor.cell("Id", 1).click()
    visitor.keys("dig\tDig a hole\t\t3\npour\tPour it\tdig\t2 weeks\nwait\tLet it set\tpour SS+1\t12\n")
    expect(visitor.headline()).to_have_text("16")
    project = sa.load(visitor.download("Download the project", tmp_path))
    assert [(a.id, a.name, a.work.mean()) for a in project.activities] == [
        ("dig", "Dig a hole", 3),
        ("pour", "Pour it", 10),
        ("wait", "Let it set", 12),
    ]


def test_the_focus_stays_in_the_table_when_an_error_comes_and_goes(visit):
    visitor = new_project(visit)
    visitor.cell("Duration", 1).click()
    visitor.keys("soon", "Shift+Tab", "ArrowLeft")
    visitor.sees("1 cell is not applied yet")
    visitor.settle().keys("Dig a hole", "Tab", "Tab", delay=30)
    visitor.keys("4", "ArrowDown")
    expect(visitor.page.get_by_text("not applied yet")).to_have_count(0)
    visitor.settle().keys("1 1/2", "Enter")
    expect(visitor.headline()).to_have_text("5.5")
    expect(visitor.cell("Name", 1)).to_have_text("Dig a hole")
    assert visitor.focus() == "Duration, row 3"


def test_rows_are_pasted_inserted_moved_and_deleted_once_by_a_double_click(visit):
    visitor = new_project(visit)
    visitor.cell("Id", 3).click()
    visitor.paste_keys('C\t"Third,\nlong"\tB\t5\r\nD\tFourth\tC\t6\r\n')
    expect(visitor.headline()).to_have_text("16")
    visitor.click("Insert above")
    visitor.keys("Extra", "Enter", "ArrowUp", "Alt+ArrowUp", "Alt+ArrowUp")
    names = visitor.page.locator(".tabulator-cell[tabulator-field=c1]")
    expect(names).to_have_text(["Extra", "First activity", "Second", "Third, long", "Fourth", ""])
    visitor.settle().page.get_by_role("button", name="Delete row").dblclick(delay=80)
    expect(visitor.settle().page.locator(".tabulator-cell[tabulator-field=c0]")).to_have_text([*"ABCD", ""])
    visitor.keys("", "Control+z")
    expect(names.first).to_have_text("Extra")
    visitor.keys("", "Shift+ArrowDown", "Shift+ArrowLeft", "Control+c")
    assert visitor.page.evaluate("navigator.clipboard.readText()") == "E\tExtra\nA\tFirst activity"


def test_five_thousand_rows_are_edited_and_a_wrong_cell_is_found(visit, tmp_path):
    activities = [sa.Activity(f"T{k}", [f"T{k - 1}"] * (k % 50 > 0), work=1) for k in range(5000)]
    sa.save(sa.Project(activities, uncertainty="none"), path := tmp_path / "long.json")
    visitor = visit("?tab=Project")
    visitor.upload(path)
    visitor.sees("Loaded 5,000 activities")
    visitor.tab("Project").cell("Id", 1).click()
    visitor.keys("", "Control+End")
    visitor.keys("9", "ArrowUp")
    visitor.keys("x", "Enter", "Control+Home")
    expect(visitor.headline()).to_have_text("58")
    visitor.click("Row 4999, Duration")
    expect(visitor.cell("Duration", 4999)).to_be_in_viewport()
    assert visitor.page.locator(".tabulator-row").count() < 100
    visitor.keys("2", "Enter")
    expect(visitor.headline()).to_have_text("59")
    expect(visitor.settle().cell("Duration", 5000)).to_be_in_viewport()


def test_a_date_is_typed_at_a_human_pace(visit, tmp_path):
    (path := tmp_path / "shed.gan").write_bytes(SCHEDULE)
    visitor = visit("?tab=Project")
    visitor.upload(path)
    visitor.sees("Loaded 2 activities")
    box = visitor.settle().page.get_by_label("Finish by")
    box.focus()
    visitor.keys("06282027", delay=200)
    visitor.page.wait_for_url(re.compile("due_date=2027-06-28"))
    expect(box).to_have_value("2027-06-28")
    visitor.click("Undo")  # no half-typed date was a step
    expect(box).to_have_value("2027-04-23")


def test_undo_by_keyboard_moves_the_box_and_the_results_together(visit):
    visitor = visit()
    box = visitor.page.get_by_role("spinbutton", name="Due date")
    visitor.type("Due date", 12)
    expect(visitor.headline()).to_have_text("50.36")
    visitor.keys("5", "Control+z")  # which takes back the typing
    assert (box.input_value(), visitor.settle().headline().inner_text()) == ("12", "50.36")
    visitor.keys("", "Control+z")
    expect(visitor.headline()).to_have_text("62.36")
    expect(box).to_have_value("8")
    visitor.keys("", "Control+y")
    expect(box).to_have_value("12")
    visitor.type("Due date", "soon")
    visitor.sees("'soon' is not a number")
    expect(box).to_have_value("12")


def test_two_tabs_on_one_project_both_keep_their_changes(visit):
    first = new_project(visit)
    first.page.wait_for_url(re.compile("project="))
    second = Visitor(None, page=first.page.context.new_page())
    second.page.goto(first.page.url)
    for visitor, days, length in ((second, "30", "32"), (first, "40", "42")):
        visitor.settle().cell("Duration", 1).click()
        visitor.keys(days, "Enter")
        expect(visitor.headline()).to_have_text(length)
        visitor.settle()
    first.sees("changed in another tab")
    for visitor, length in ((second, "32"), (first, "42")):
        visitor.page.reload()
        expect(visitor.headline()).to_have_text(length)
    second.page.close()


def test_full_storage_is_said_and_leaves_the_project_out_of_the_address(visit):
    visitor = visit("?tab=Project")
    visitor.page.evaluate("""() => {
      for (let size = 2 ** 22, key = 0; size > 8; )
        try { localStorage.setItem(key++, "x".repeat(size)); } catch { size /= 2; }
    }""")
    visitor.paste(LONG_CRASHING)
    visitor.sees("This project is not saved.")
    assert "project=" not in visitor.settle().page.url


def test_a_project_that_the_last_release_stored_opens_from_its_link(visit):
    visitor = visit()
    visitor.page.evaluate(
        """({entry, text}) => {
          localStorage.setItem("stochalloc entry planned", JSON.stringify(entry));
          localStorage.setItem("stochalloc text planned", text);
        }""",
        RELEASED["planned"],
    )
    link = f"?example=own&project=planned&tab=Crashing&{RELEASED['planned']['entry']['query']}"
    visitor.page.goto(visitor.page.url.split("?")[0] + link)
    visitor.sees("To finish by 9, speed up A and B")


def test_tabulator_comes_only_when_an_editor_is_opened(visit):
    visitor = visit()
    styles = visitor.page.locator("style")
    has_its_styles = "(styles) => styles.some((style) => style.textContent.includes('.tabulator-popup'))"
    assert not styles.evaluate_all(has_its_styles)
    assert visitor.tab("Project") and styles.evaluate_all(has_its_styles)

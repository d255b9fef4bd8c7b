import re

import pytest
from playwright.sync_api import expect

import stochalloc as sa
from stochalloc.ui.tabs import views_for
from tests.browsing import Visitor, serving
from tests.ui.test_own_project import CRASHING

MARKUP = "<img src=x onerror=console.error(1)>$$a$$"


def test_a_pasted_crashing_table_gives_its_slack_and_its_cheapest_plan(visit):
    visitor = visit("?tab=Project")
    visitor.paste(CRASHING)
    visitor.sees("As entered, the project takes 12.")
    visitor.page.get_by_role("textbox", name="Finish by").fill("10")
    visitor.click("Find the cheapest plan")
    visitor.sees("To finish by 10, speed up D, at an extra cost of 160.")


def test_upload_edit_break_mend_download_and_come_back(visit, tmp_path):
    (table := tmp_path / "mine.csv").write_text("Vorgang;Dauer;Vorgänger\nA;2,5;-\nB;4;A\n", encoding="cp1252")
    visitor = visit("?tab=Project")
    visitor.upload(table)
    visitor.sees("Loaded 2 activities from mine.csv")
    expect(visitor.headline()).to_have_text("6.5")
    visitor.tab("Project").cell("Duration", 2).click()
    visitor.keys("7", "Enter")
    expect(visitor.headline()).to_have_text("9.5")
    visitor.cell("Predecessors", 1).click()
    visitor.keys("B", "Tab")
    visitor.sees("cycle: A → B → A")
    expect(cell := visitor.cell("Predecessors", 1)).to_have_attribute("aria-invalid", "true")
    assert (cell.inner_text(), visitor.headline().inner_text()) == ("B", "9.5")
    visitor.click("Undo")
    expect(cell).to_have_text("")
    visitor.settle().click("Add an activity")
    visitor.keys("Third\t\t1", "Enter")
    expect(visitor.headline()).to_have_text("10.5")
    visitor.cell("Id", 1).click()
    visitor.click("Delete row")
    expect(visitor.headline()).to_have_text("8")
    visitor.edit("Finish by", "3.25")
    visitor.page.wait_for_url(re.compile("due_date=3.25"))
    saved = visitor.download("Download the project", tmp_path)
    link = visitor.page.url

    visitor.page.goto(link.split("?")[0])  # as after closing the tab
    visitor.settle().choose("Project", "mine")
    expect(visitor.headline()).to_have_text("8")
    expect(visitor.page.get_by_role("textbox", name="Finish by")).to_have_value("3.25")

    stranger = visit("?" + link.split("?")[1])
    stranger.sees("someone's own browser")
    stranger.tab("Project").upload(saved)
    expect(stranger.page.get_by_role("spinbutton", name="Due date")).to_have_value("3.25")


def test_a_page_says_when_it_is_disconnected_and_comes_back_as_it_was(browser):
    visitor = Visitor(browser)
    with serving("stochalloc", "serve", "--port", "{port}") as first:
        visitor.page.goto(f"{first.url}/?tab=Project")
        visitor.settle().paste(CRASHING)
        visitor.edit("Finish by", "10")
        visitor.click("Find the cheapest plan")
        visitor.sees("Proven optimal")
        visitor.settle()
    expect(visitor.page.get_by_text("Disconnected from the server")).to_be_visible(timeout=10_000)
    expect(visitor.page.get_by_text("Proven optimal")).to_be_hidden()
    with serving("stochalloc", "serve", "--port", "{port}", port=int(first.url.rpartition(":")[2])):
        visitor.sees("Proven optimal")
        visitor.sees("To finish by 10, speed up D")
        visitor.page.context.close()


@pytest.mark.parametrize("name", ["three_activities", "levels_series", "branching_greedy"])
def test_every_view_draws_and_markup_in_names_stays_text_there_and_in_the_report(visit, tmp_path, name):
    project = sa.example(name)
    activities = [
        a.replace(
            id=MARKUP + a.id,
            name=MARKUP,
            predecessors=[MARKUP + p for p in a.predecessors],
            arc=a.arc and [MARKUP + n for n in a.arc],
        )
        for a in project.activities
    ]
    sa.save(
        project.replace(activities=activities, name=MARKUP, description="</script>" + MARKUP),
        path := tmp_path / "<img src=x>.json",
    )
    visitor = visit("?tab=Project&theme=dark", size=(1280, 720))
    visitor.upload(path)
    visitor.sees("</script>" + MARKUP)
    for tab in views_for(project).values():
        expect(visitor.tab(tab.title).page.locator("img[src=x], .problem")).to_have_count(0)
        assert all(len(data) > 20 for data in visitor.plots()), tab.title
    report = visit(url=visitor.tab("Project").download("Report as HTML", tmp_path).as_uri())
    expect(report.page.locator("h1")).to_have_text(MARKUP)
    expect(report.page.locator(".bk-Figure").nth(3)).to_be_visible()
    expect(report.page.locator("img")).to_have_count(0)

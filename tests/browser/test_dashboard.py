import re

import pytest
from playwright.sync_api import expect

import stochalloc as sa
from stochalloc.ui.tabs import TABS
from tests.browsing import serving

MARKUP = "<img src=x onerror=console.error(1)>$$a$$"


def cost(**settings):
    return f"{sa.solve(sa.example('three_activities').replace(**settings)).objective:.4g}"


def test_each_slider_changes_the_numbers_and_the_plots_that_depend_on_it(visit):
    visitor, settings = visit(), {}
    expect(visitor.headline()).to_have_text("62.36")
    for slider, name, value, front_moves in [
        ("Due date", "due_date", 17, False),
        ("Lateness cost", "lateness_cost", 1.2, False),
        ("Allocation bounds, lower", "lower", 1.2, True),
        ("Total resource", "total_resource", 3.7, True),
    ]:
        before = visitor.plots()
        settings |= {name: value} | ({"lateness_cost": 30} if name == "total_resource" else {})
        visitor.type("Lateness cost", settings.get("lateness_cost", 3))
        visitor.type(slider, value)
        expect(visitor.headline()).to_have_text(cost(**settings))
        after = visitor.settle().plots()
        assert len(after) == 4 and all(a != b for a, b in zip(before, after)), slider
        fronts = [max(plots, key=lambda data: data.count("16]")).split("]],")[0] for plots in (before, after)]
        assert (fronts[0] != fronts[1]) == front_moves


def test_the_first_screen_fits_and_sliders_work_by_keyboard(visit):
    visitor = visit()
    bottoms = [canvas.bounding_box() for canvas in visitor.page.locator(".bk-Figure").all()]
    assert len(bottoms) == 4 and all(box["height"] > 200 and box["y"] + box["height"] <= 900 for box in bottoms)
    visitor.page.get_by_role("slider", name="Due date").press("PageUp")
    expect(visitor.headline()).to_have_text(cost(due_date=10))


def test_the_last_position_of_a_drag_wins_and_visitors_share_nothing(visit):
    visitor, other = visit("?example=house"), visit()
    track = visitor.page.get_by_role("slider", name="Due date").bounding_box()
    visitor.page.mouse.move(track["x"] + 0.4 * track["width"], track["y"] + 13)
    visitor.page.mouse.down()
    for share in (0.9, 0.1, 0.7, 0.25):
        visitor.page.mouse.move(track["x"] + share * track["width"], track["y"] + 13, steps=12)
    visitor.page.mouse.up()
    due = float(visitor.page.get_by_role("spinbutton", name="Due date").input_value())
    expect(visitor.headline()).to_have_text(f"{sa.solve(sa.example('house').replace(due_date=due)).objective:.4g}")
    visitor.sees(f"due date of {due:g} ")
    assert 15 < due < 22 and other.headline().inner_text() == "62.36"


def test_an_impossible_setting_says_what_would_work_and_keeps_the_picture(visit):
    visitor = visit()
    before = visitor.plots()
    visitor.type("Total resource", 2)
    visitor.sees("Raise it to at least 3")
    visitor.sees("Stale")
    assert visitor.plots() == before and visitor.headline().inner_text() == "62.36"
    visitor.type("Total resource", 3.9)
    expect(visitor.headline()).to_have_text("62.91")


@pytest.mark.parametrize("name", ["time_cost_1", "levels_parallel", "branching_nine"])
def test_every_tab(visit, name):
    visitor = visit(f"?example={name}&theme=dark", size=(1280, 720))
    for tab in TABS[sa.example(name).kind]:
        visitor.tab(tab.title)
        expect(visitor.page.locator(".problem")).to_have_count(0)
        assert all(len(data) > 20 for data in visitor.plots()), tab.title


def test_playing_the_chain_and_clicking_a_state(visit):
    visitor = visit("?tab=Markov+chain")
    visitor.click_mark(3)
    visitor.sees("State (2*, 3)")
    visitor.click("Play")
    visitor.sees(re.compile(r"At t = \d\d"))
    visitor.click("Pause")


def test_stepping_the_search_adopting_a_plan_and_allocating_by_hand(visit):
    visitor = visit("?tab=Search")
    visitor.click("Next")
    visitor.sees("x = 1.4722 gives 66.4927")
    visitor.tab("Network").type("Activity 3", 2)
    visitor.sees(f"costs {sa.evaluate(sa.example('three_activities'), {'3': 2}).objective:.5g}")
    visitor.tab("Trade-off").click_mark(16)
    expect(visitor.page.locator(".bar b")).to_have_text(["3", "3", "3"])
    visitor.tab("Search").click("Show a stall")
    visitor.sees("fibonacci ends at 46.24")


def test_resource_levels(visit):
    visitor = visit("?example=levels_series")
    expect(visitor.headline()).to_have_text("96.9%")
    visitor.type("Total resource", 8)
    expect(visitor.headline()).to_have_text("98.4%")
    visitor.tab("Pick levels").click("x = 4")
    visitor.sees("on time with 91.7%, 6.8 points below the best")
    visitor.tab("Recursions")
    expect(visitor.page.locator("td.marked", has_text=re.compile(r"^0\.9$"))).to_have_count(1)


def test_playing_an_alternative_project_to_its_end(visit):
    visitor = visit("?example=branching_nine&tab=Run+the+project")
    visitor.choose("Advice from", "Algorithm 2")
    for activity, level, duration in zip("12457", (4, 1, 2, 2, 4), (0.7, 1.3, 2, 1, 2)):
        visitor.click(f"Activity {activity}")
        visitor.sees(f"Activity {activity} is running")
        visitor.sees(f"It was given {level},")
        visitor.edit("Or type the duration", str(duration))
    visitor.sees("With 2 of time and 1 of resource left")
    visitor.sees("2 of 9 activities can no longer happen")
    visitor.click("Draw an outcome")
    visitor.sees("is running")
    visitor.click("Draw an outcome")
    visitor.sees("The project has ended")


def test_upload_edit_break_mend_download_and_load_again(visit, tmp_path):
    (table := tmp_path / "mine.csv").write_text("Vorgang;Dauer;Vorgänger\nA;2,5;-\nB;4;A\n", encoding="cp1252")
    visitor = visit("?tab=Project")
    visitor.upload(table)
    visitor.sees("Loaded 2 activities from mine.csv")
    visitor.type("Lateness cost", 0)
    expect(visitor.headline()).to_have_text("6.5")
    visitor.edit("Duration or law, row 2", "7")
    expect(visitor.headline()).to_have_text("9.5")
    cell = visitor.edit("Predecessors, row 1", "B")
    visitor.sees("cycle: A → B → A")
    expect(cell).to_have_attribute("aria-invalid", "true")
    assert (cell.input_value(), visitor.headline().inner_text()) == ("B", "9.5")
    visitor.click("Undo")
    expect(cell).to_have_value("")
    visitor.click("Add an activity")
    expect(visitor.headline()).to_have_text("10.5")
    visitor.click("Delete row 1")
    expect(visitor.headline()).to_have_text("8")
    visitor.type("Due date", 3.25)
    visitor.page.wait_for_url(re.compile("due_date=3.25"))
    saved = visitor.download("Download the project", tmp_path)
    visitor.page.reload()
    expect(visitor.settle().headline()).to_have_text("8")

    stranger = visit("?" + visitor.page.url.split("?")[1])
    stranger.sees("someone's own browser")
    stranger.tab("Project").upload(saved)
    expect(stranger.headline()).to_have_text("8")
    expect(stranger.page.get_by_role("spinbutton", name="Due date")).to_have_value("3.25")


def test_an_ambiguous_pasted_table_is_settled_with_the_pickers(visit):
    visitor = visit("?tab=Project")
    visitor.page.get_by_label("Or paste a table").fill("k\tq\tu\tv\nA\t-\t2\t5\nB\tA\t3\t4")
    visitor.click("Load the pasted table")
    visitor.sees("cannot tell which column holds the durations")
    visitor.choose("Column 4", "Duration or law")
    visitor.click("Read it this way")
    visitor.sees("longest path on mean durations, 9,")


@pytest.mark.parametrize("name", ["three_activities", "levels_series", "branching_greedy"])
def test_markup_in_names_stays_text_in_every_view_and_the_report(visit, tmp_path, name):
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
    visitor = visit("?tab=Project")
    visitor.upload(path)
    visitor.sees("</script>" + MARKUP)
    for tab in TABS[project.kind]:
        expect(visitor.tab(tab.title).page.locator("img[src=x]")).to_have_count(0)
    report = visit(url=visitor.download("Report as HTML", tmp_path).as_uri())
    expect(report.page.locator("h1")).to_have_text(MARKUP)
    expect(report.page.locator(".bk-Figure").nth(3)).to_be_visible()
    expect(report.page.locator("img")).to_have_count(0)


def test_an_address_cannot_name_a_file_or_break_the_page(visit, tmp_path):
    sa.save(sa.example("house"), path := tmp_path / "secret.json")
    visitor = visit(f"?example={path}&tab=nope&due_date=nan&bounds=1&lateness=x&objective=on-time&lateness_cost=4")
    expect(visitor.headline()).to_have_text(cost(lateness_cost=4))


def test_the_first_start_shows_a_page_while_kernels_compile_and_long_work_can_be_cancelled(visit, tmp_path):
    sa.save(sa.studies.random_project(400, i2=0.05, rng=0), path := tmp_path / "large.json")
    with serving("stochalloc", "serve", path, "--port", "{port}", NUMBA_CACHE_DIR=str(tmp_path)) as server:
        visitor = visit(url=server.url)
        visitor.sees("compiling the numerical kernels")
        visitor.sees("simulated, ±")
        visitor.click("Cancel")
        visitor.sees("Cancelled")
        visitor.page.context.close()

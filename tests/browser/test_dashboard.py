import re

import pytest
from playwright.sync_api import expect

import stochalloc as sa
from stochalloc.solvers.steering.game import play_fixed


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
        assert (before[3].split("]],")[0] != after[3].split("]],")[0]) == front_moves


def test_the_first_screen_fits_and_sliders_work_by_keyboard(visit):
    visitor = visit()
    bottoms = [canvas.bounding_box() for canvas in visitor.page.locator(".bk-Figure").all()]
    assert len(bottoms) == 4 and all(box["height"] > 200 and box["y"] + box["height"] <= 900 for box in bottoms)
    visitor.page.get_by_role("slider", name="Due date").press("PageUp")
    expect(visitor.headline()).to_have_text(cost(due_date=10))
    visitor.type("Due date", "7,5")
    expect(visitor.headline()).to_have_text(cost(due_date=7.5))


@pytest.mark.long
def test_a_value_that_is_entered_and_then_left_is_sent_once(visit):
    box = visit().page.get_by_role("spinbutton", name="Due date", exact=True)
    messages = box.evaluate("""(box) => {
      const sent = [];
      WebSocket.prototype.send = (text) => sent.push(text);
      box.value = "9";
      box.dispatchEvent(new Event("input", {bubbles: true}));
      box.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter", bubbles: true}));
      box.dispatchEvent(new Event("change", {bubbles: true}));
      return new Promise((done) => setTimeout(() => done(sent.join()), 200));
    }""")
    assert messages.count("set.due_date") == 1


@pytest.mark.long
def test_axes_hold_still_until_the_slider_rests(visit):
    visitor = visit()
    axis = """() => Bokeh.documents.flatMap((d) => d.roots()).filter((plot) => plot.type === "Figure")
      .find((plot) => plot.left[0].axis_label?.startsWith("Change in")).y_range.start"""
    before = visitor.page.evaluate(axis)
    track = visitor.page.get_by_role("slider", name="Lateness cost").bounding_box()
    visitor.page.mouse.move(track["x"] + 0.8 * track["width"], track["y"] + 11)
    visitor.page.mouse.down()
    expect(visitor.headline()).not_to_have_text("62.36")
    assert visitor.settle().page.evaluate(axis) == before
    visitor.page.mouse.up()
    visitor.page.wait_for_function(f"({axis})() < {2 * before}")


def test_a_plot_enlarges_stays_live_zooms_and_saves(visit, tmp_path):
    visitor = visit()
    card = visitor.page.locator(".card", has=visitor.page.get_by_role("heading", name="Completion time"))
    card.get_by_role("button", name="Enlarge").click()
    visitor.type("Due date", 12)
    visitor.sees("due date of 12 ")
    assert card.locator(".bk-Figure").bounding_box()["height"] > 550
    plot = 'Bokeh.documents.flatMap((d) => d.roots()).find((plot) => plot.below?.[0].axis_label === "Time")'
    visitor.page.wait_for_function(f"parseFloat({plot}.below[0].major_label_text_font_size) > 16")
    card.get_by_role("button", name="Zoom in").click()
    assert visitor.page.evaluate(f"{plot}.x_range.start") > 5
    saved = {}
    for label in ("Picture as SVG", "Picture as PNG", "Data as CSV"):
        card.get_by_label("Save").click()
        saved[label[-3:]] = visitor.download(label, tmp_path).read_bytes()
    assert b"Due date</text>" in saved["SVG"] and b"<image" not in saved["SVG"]
    assert saved["PNG"].startswith(b"\x89PNG") and len(saved["PNG"]) > 20_000 and b"The best plan" in saved["CSV"]


@pytest.mark.long
def test_a_game_is_played_to_its_end_with_the_luck_in_the_link(visit):
    visitor = visit("?tab=Game&seed=7&lateness=expected")
    visitor.type("Activity 3", 2)
    visitor.click("Run")
    visitor.sees(re.compile(r"It is time [1-9]"))
    while not visitor.settle().page.get_by_text("The project has ended").count():
        visitor.click("Skip to the next finish")
    course = play_fixed(sa.example("three_activities"), {"3": 2}, seed=7)
    visitor.sees("The project has ended")
    expect(visitor.page.get_by_role("row", name="You ")).to_contain_text(f"{course.total_cost:.4g}")
    visitor.sees("one run proves little")


@pytest.mark.long
def test_a_step_of_a_lesson_has_a_link_and_hides_what_it_asks_about(visit):
    visitor = visit("?lesson=uncertainty&step=4")
    expect(visitor.page.get_by_text("the true chance is 39.4%")).to_be_hidden()
    visitor.click("about 65%")
    visitor.sees("Not quite")
    visitor.sees("the true chance is 39.4%")


@pytest.mark.long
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


def test_a_value_typed_just_after_a_drag_is_not_undone_by_the_drag(visit):
    visitor = visit()
    drag_then_type = """(thumb) => {
      const put = (control, value, type) => {
        control.value = value;
        control.dispatchEvent(new Event(type, { bubbles: true }));
      };
      put(thumb, 10, "input");
      put(thumb, 11, "input"); // which waits for the answer to the first
      put(thumb.closest(".slider").querySelector("[type=text]"), 17, "change");
    }"""
    visitor.page.get_by_role("slider", name="Due date").evaluate(drag_then_type)
    assert visitor.settle().headline().inner_text() == cost(due_date=17)


def test_an_impossible_setting_says_what_would_work_and_keeps_the_picture(visit):
    visitor = visit()
    before = visitor.plots()
    visitor.type("Total resource", 2)
    visitor.sees("Raise it to at least 3")
    visitor.sees("Stale")
    assert visitor.plots() == before and visitor.headline().inner_text() == "62.36"
    visitor.type("Total resource", 3.9)
    expect(visitor.headline()).to_have_text("62.91")


@pytest.mark.long
def test_playing_the_chain_and_clicking_a_state(visit):
    visitor = visit("?tab=Markov+chain")
    visitor.click_mark(3)
    visitor.sees("Mean time left:")  # the hover
    visitor.sees("State (2*, 3)")
    visitor.click("Play")
    visitor.sees(re.compile(r"At t = \d\d"))
    visitor.click("Pause")


@pytest.mark.long
def test_stepping_the_search_adopting_a_plan_and_allocating_by_hand(visit):
    visitor = visit("?tab=Search")
    visitor.click("Next")
    visitor.sees("x = 1.4722 gives 66.4927")
    visitor.tab("Network").type("Activity 3", 2)
    visitor.sees(f"scores {sa.evaluate(sa.example('three_activities'), {'3': 2}).objective:.5g}")
    visitor.tab("Trade-off").click_mark(16)
    expect(visitor.figure("Direct cost")).to_have_text("87.86")
    visitor.tab("Search").click("Show a stall")
    visitor.sees(re.compile("fibonacci ends at 46.24"))


@pytest.mark.long
def test_resource_levels(visit):
    visitor = visit("?example=levels_series")
    expect(visitor.headline()).to_have_text("96.9%")
    visitor.type("Total resource", 8)
    expect(visitor.headline()).to_have_text("98.4%")
    visitor.tab("Pick levels").click("x = 4")
    visitor.sees("on time with 91.7%. How high")
    visitor.click("Show the best plan")
    visitor.sees("on time with 91.7%, 6.8 points below the best")
    visitor.tab("Recursions")
    expect(visitor.page.locator("td.marked", has_text=re.compile(r"^0\.9$"))).to_have_count(1)


@pytest.mark.long
def test_playing_an_alternative_project_to_its_end(visit):
    visitor = visit("?example=branching_nine&tab=Run+the+project")
    visitor.choose("Advice from", "Algorithm 2 (paper)")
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


def test_an_address_cannot_name_a_file_or_break_the_page(visit, tmp_path):
    sa.save(sa.example("house"), path := tmp_path / "secret.json")
    visitor = visit(f"?example={path}&tab=nope&due_date=nan&bounds=1&lateness=x&objective=best&lateness_cost=4")
    expect(visitor.headline()).to_have_text(cost(lateness_cost=4))


@pytest.mark.long
def test_long_work_shows_its_progress_and_can_be_cancelled(visit, tmp_path):
    sa.save(sa.studies.random_project(400, i2=0.05, rng=0).replace(due_date=40), path := tmp_path / "large.json")
    visitor = visit("?tab=Project")
    visitor.upload(path)
    visitor.sees("simulated, ±")
    visitor.page.get_by_role("tab", name="Optimise").click()
    visitor.page.get_by_role("tab", name="Sensitivity").click()
    expect(visitor.page.locator(".card progress").first).to_be_visible()
    visitor.click("Cancel")
    visitor.sees("Cancelled. Faded results are stale.")


def test_our_plots_skip_bokehs_style_lookups_and_other_plots_keep_them(visit):
    colours = visit().page.evaluate("""async () => {
      document.body.style.setProperty("--bk-outline-line-color", "red");
      const [ours] = Bokeh.index.roots.filter((view) => view.model.type === "Figure");
      const other = new ours.model.document.constructor();
      other.add_root(new Bokeh.Models.Plot());
      const [theirs] = (await Bokeh.embed.add_document_standalone(other, document.body)).roots;
      return [ours, theirs].map((view) => view.visuals.outline_line.get_line_color());
    }""")
    assert colours[0] != "red" and colours[1] == "red"


@pytest.mark.long
def test_a_capacity_typed_at_the_side_levels_again(visit):
    visitor = visit("?example=shared_crane&tab=Resources")
    visitor.sees("The best order found takes 23")
    visitor.type("crane", 2)
    visitor.sees("The best order found takes 20")

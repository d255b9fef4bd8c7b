"""The page on a projector, on a phone, and by keyboard."""

from playwright.sync_api import expect

from tests.browsing import Visitor


def card(visitor, title):
    return visitor.page.locator(".card", has=visitor.page.get_by_role("heading", name=title))


def test_the_four_plots_fit_a_projector(visit):
    assert visit(size=(1280, 720)).plots_in_sight() == 4


def test_on_a_phone_a_slider_and_its_plot_are_seen_together(browser, server):
    visitor = Visitor(browser, (390, 750), is_mobile=True, has_touch=True)
    page = visitor.page
    page.goto(f"{server.url}/dashboard")
    before = visitor.settle().plots()
    assert page.evaluate("innerWidth") == 390
    assert page.locator("main").evaluate("(main) => main.scrollWidth <= main.clientWidth")
    slider = page.get_by_role("slider", name="Due date")
    card(visitor, "Completion time").scroll_into_view_if_needed()
    slider.tap(position={"x": 0.8 * slider.bounding_box()["width"], "y": 10})
    expect(visitor.headline()).not_to_have_text("62.36")
    expect(slider).to_be_in_viewport()
    assert visitor.settle().plots() != before and visitor.plots_in_sight() >= 1 and not visitor.problems


def test_an_enlarged_plot_keeps_its_labels_and_its_controls(visit):
    visitor = visit("?example=house&tab=Schedule")
    visitor.click("Enlarge")
    shown = "Bokeh.index.roots.some(({model}) => model.renderers?.some((r) => r.name === 'names' && r.visible))"
    assert visitor.settle().page.evaluate(shown)
    visitor.page.keyboard.press("Escape")
    visitor.tab("Markov chain").click("Enlarge")
    visitor.settle().click("Play")
    visitor.click("Pause")
    for _ in range(30):
        visitor.page.keyboard.press("Tab")
        assert visitor.page.locator(".card:not([data-own-large]) :focus").count() == 0


def test_escape_closes_the_glossary_and_saving_keeps_the_focus(visit, tmp_path):
    visitor = visit()
    visitor.page.get_by_text("Explain this view").click()
    visitor.page.locator(".term:visible").first.click()
    expect(visitor.page.locator(".entry")).to_be_visible()
    visitor.page.keyboard.press("Escape")
    expect(visitor.page.locator(".entry")).to_have_count(0)
    card(visitor, "Completion time").get_by_label("Save").click()
    visitor.download("Picture as SVG", tmp_path)
    assert visitor.focus().startswith("Save")


def test_back_returns_to_the_last_example_and_view(visit):
    visitor = visit()
    visitor.tab("Search").choose("Project", "Building a house")
    visitor.settle().page.go_back()
    expect(visitor.headline()).to_have_text("62.36")
    visitor.sees("Brackets of round 1")
    visitor.page.go_back()
    expect(card(visitor, "Completion time")).to_be_visible()
    visitor.page.go_forward()
    visitor.sees("Brackets of round 1")

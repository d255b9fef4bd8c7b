"""Pages that are opened as files."""

import pytest
from playwright.sync_api import expect

import stochalloc as sa
from stochalloc.cli import main
from stochalloc.course import notebooks
from stochalloc.website import site


def move(page, slider, steps):
    for _ in range(steps):
        page.locator(".noUi-handle").nth(slider).press("ArrowRight")


def test_two_sliders_move_a_picture_and_an_impossible_position_says_why(visit, tmp_path):
    def draw(due_date, total_resource):
        project = sa.example("three_activities").replace(due_date=due_date, total_resource=total_resource)
        return sa.plots.completion_cdf(sa.solve(project))

    sa.plots.slider_page(draw, tmp_path / "a.html", title="<i>Mine", due_date=[8, 16], total_resource=[9, 2])
    visitor = visit(url=(tmp_path / "a.html").as_uri())
    visitor.sees("<i>Mine")
    visitor.sees(draw(8, 9).caption)
    move(visitor.page, 0, 1)
    visitor.sees(draw(16, 9).caption)
    move(visitor.page, 1, 1)
    with pytest.raises(sa.InfeasibleError) as refusal:
        draw(16, 2)
    visitor.sees(str(refusal.value))


def test_the_site_opens_with_four_plots_and_has_figures_formulas_and_folded_solutions(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(site, "notebooks", lambda: notebooks()[4:6])
    monkeypatch.setattr(site, "_SLIDERS", {"due_date": [8, 16]})
    assert main(["notebooks", str(tmp_path), "--html"]) == 0
    page = visit(url=(tmp_path / "index.html").as_uri()).page
    expect(page.locator(".cards svg")).to_have_count(4)
    page.get_by_role("link", name="6. ").click()
    expect(page.locator(".bk-Figure").first).to_be_visible()
    expect(page.locator("math").first).to_be_visible()
    expect(page.get_by_text("The dashboard appears here")).to_be_visible()
    expect(page.locator("details pre").first).to_be_hidden()
    page.locator("summary").first.click()
    expect(page.locator("details pre").first).to_be_visible()
    assert "$" not in page.inner_text("body") and page.locator("a[href='05_markov_chain.html']").count()


def test_practice_is_typed_key_by_key(visit):
    visitor = visit("?tab=Practice")
    visitor.page.get_by_label("A, early start").click()
    visitor.keys("0\t99\t0\t")
    visitor.sees("2 of 31 are right")
    visitor.sees("Check A, early finish.")
    assert visitor.focus() == "B, early finish"

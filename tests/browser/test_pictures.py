"""A picture that stands alone, in a browser: its dates, its zoom, and what it saves."""

import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import stochalloc as sa
from tests.browsing import new_page
from tests.plots.subjects import arguments
from tests.plots.test_pictures import PICTURES
from tests.support import parallel

_VISIBLE = "() => Bokeh.documents[0].roots()[0].renderers.filter((each) => each.visible).map((each) => each.name)"
_FRAME = """() => {
  const view = Bokeh.index.roots[0];
  const { left, top, width, height } = view.frame.bbox;
  const canvas = view.canvas_view.el.getBoundingClientRect();
  return { left, top, width, height, x: canvas.x + left, y: canvas.y + top };
}"""
_HEADING = "document.querySelector('svg > g').getCTM().f"


@pytest.fixture
def show(browser, tmp_path):
    page = new_page(browser)
    errors = []
    page.on("pageerror", lambda error: errors.append(error))

    def opened(picture):
        picture.save(tmp_path / "picture.html")
        page.goto((tmp_path / "picture.html").as_uri())
        page.wait_for_function("Bokeh.documents[0]?.is_idle")
        return page

    yield opened
    page.context.close()
    assert errors == []


def saved(page, ending):
    with page.expect_download() as download:
        page.locator(f'[title$="{ending}"]').click()
    return download.value.path().read_bytes()


def test_a_picture_saves_as_it_is_drawn_with_dates_on_its_axis(show):
    calendar = sa.Calendar("2027-03-01", holidays=["2027-03-09"])
    project = sa.Project([sa.Activity("=1+1", work="constant(28)")], calendar=calendar)
    picture = sa.plots.gantt(sa.completion_time(project))
    page = show(picture)
    assert saved(page, "PNG").startswith(b"\x89PNG")
    words = set(ElementTree.fromstring(saved(page, "SVG")).itertext())
    assert {"1 Mar 2027", "15 Mar 2027", "29 Mar 2027"} <= words  # working days 0, 10 and 20
    table = pd.read_csv(io.BytesIO(saved(page, "CSV")))
    pd.testing.assert_frame_equal(table, picture.to_frame().assign(Activity="'=1+1"), check_dtype=False)


def likeness(*pictures):
    """The correlation of their colours on a coarse grid."""
    cells = [Image.open(io.BytesIO(png)).convert("RGB").resize((36, 18), Image.Resampling.BILINEAR) for png in pictures]
    return np.corrcoef([np.ravel(own) for own in cells])[0, 1]


@pytest.mark.parametrize("name", PICTURES)
def test_every_picture_is_saved_as_it_is_seen(show, name):
    picture = getattr(sa.plots, name)(*arguments(name))
    page = show(picture)
    frame = page.evaluate(_FRAME)
    seen = page.screenshot(clip=frame)
    svg, png, csv = (saved(page, ending) for ending in ("SVG", "PNG", "CSV"))
    page.set_content(f"<body style='margin: 0'>{svg.decode()}")
    chart = page.evaluate("document.querySelector('svg > g').getCTM().e"), page.evaluate(_HEADING)
    redrawn = page.screenshot(clip=frame | {"x": frame["left"] + chart[0], "y": frame["top"] + chart[1]})
    assert likeness(seen, redrawn) > 0.9
    slide = Image.open(io.BytesIO(png))
    assert slide.width >= 1920
    assert likeness(png, page.locator("svg").first.screenshot()) > 0.9
    assert pd.read_csv(io.BytesIO(csv)).shape == picture.to_frame().shape


def test_the_data_of_a_chain_says_where_each_step_leads(show):
    page = show(sa.plots.markov_chain(sa.completion_time(parallel(1, 2))))
    steps = pd.read_csv(io.BytesIO(saved(page, "CSV"))).dropna(subset="From")
    assert len(steps) == 4 and steps["From"].nunique() == steps["To"].nunique() == 3


def test_a_large_network_shows_its_names_when_enlarged_and_resets(show):
    page = show(sa.plots.network(parallel(*range(1, 41))))
    assert "names" not in page.evaluate(_VISIBLE)
    for _ in range(3):
        page.locator('[title^="Zoom in"]').click()
    page.wait_for_function(f"({_VISIBLE})().includes('names')")
    page.locator('[title="Zoom out"]').click()
    page.locator('[title="Show the whole picture"]').click()
    page.wait_for_function(f"!({_VISIBLE})().includes('names')")

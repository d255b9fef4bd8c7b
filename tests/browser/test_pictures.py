"""A picture that stands alone, in a browser: its dates, its zoom, and what it saves."""

import io
from xml.etree import ElementTree

import pandas as pd
import pytest

import stochalloc as sa
from tests.support import parallel

_VISIBLE = "() => Bokeh.documents[0].roots()[0].renderers.filter((each) => each.visible).map((each) => each.name)"


@pytest.fixture
def show(chromium, tmp_path):
    context = chromium.new_context()
    page = context.new_page()
    errors = []
    page.on("pageerror", lambda error: errors.append(error))

    def opened(picture):
        picture.save(tmp_path / "picture.html")
        page.goto((tmp_path / "picture.html").as_uri())
        page.wait_for_function("Bokeh.documents[0]?.is_idle")
        return page

    yield opened
    context.close()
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


def test_a_large_network_shows_its_names_when_enlarged_and_resets(show):
    page = show(sa.plots.network(parallel(*range(1, 41))))
    assert "names" not in page.evaluate(_VISIBLE)
    for _ in range(3):
        page.locator('[title^="Zoom in"]').click()
    page.wait_for_function(f"({_VISIBLE})().includes('names')")
    page.locator('[title="Zoom out"]').click()
    page.locator('[title="Show the whole picture"]').click()
    page.wait_for_function(f"!({_VISIBLE})().includes('names')")

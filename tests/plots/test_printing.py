import io
from xml.etree import ElementTree

import numpy as np
import pypdf
import pytest
from matplotlib.image import imread

import stochalloc as sa
from stochalloc.plots.printing import fonts
from tests.plots.subjects import HOUSE, STALLS, arguments, solved
from tests.plots.test_pictures import PICTURES
from tests.ui.driving import Driver


def words_in(path):
    return [element.text for element in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def named(name):
    return sa.plots.criticality(sa.completion_time(sa.Project([sa.Activity(name, work=2), sa.Activity("b", work=1)])))


@pytest.mark.parametrize("name", PICTURES)
def test_every_picture_is_saved_for_a_journals_column_with_its_words_as_text(name, tmp_path):
    picture = getattr(sa.plots, name)(*arguments(name))
    picture.save(tmp_path / "a.svg", size=(3.4, 2.6), type_size=7)
    words = " ".join(words_in(tmp_path / "a.svg"))
    assert picture.title in words and picture.x.label.strip() in words


def test_a_goal_and_an_optimum_are_saved_with_their_crosses(tmp_path):
    aimed = sa.example("time_cost_1")
    goal = sa.plots.pareto_front(sa.pareto_front(aimed, 5), solved(aimed), show_goal=True)
    optimum = sa.plots.search_path(*arguments("search_path"), optimum=solved(STALLS))
    for legend, picture in (("Goal", goal), ("Optimum", optimum)):
        picture.save(tmp_path / "a.svg")
        assert legend in words_in(tmp_path / "a.svg")


def test_a_figure_has_the_size_that_was_asked_for(tmp_path):
    picture = sa.plots.completion_cdf(solved(HOUSE))
    for ending in ("pdf", "png"):
        picture.save(tmp_path / f"a.{ending}", size=(4, 3), type_size=8, dpi=100)
    (page,) = pypdf.PdfReader(tmp_path / "a.pdf").pages
    assert (page.mediabox.width, page.mediabox.height) == (288, 216) and "Due date" in page.extract_text()
    dots = imread(tmp_path / "a.png")
    assert (
        dots.shape[:2] == (300, 400) and (abs(dots[..., :3] - np.array([0, 114, 178]) / 255) < 0.01).all(2).sum() > 200
    )


@pytest.mark.parametrize("name", ["Стена", "$x^2$ <b>&", "_hidden"])
def test_a_name_stays_as_it_was_typed(name, tmp_path):
    for ending in ("svg", "pdf"):
        named(name).save(tmp_path / f"a.{ending}")
    assert name in words_in(tmp_path / "a.svg") and name in pypdf.PdfReader(tmp_path / "a.pdf").pages[0].extract_text()


def test_letters_that_no_font_has_are_reported(tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    with pytest.warns(UserWarning, match="characters 基"):
        named("基").save(tmp_path / "a.png", dpi=50)


@pytest.mark.parametrize("options", [{"size": (1, 1), "type_size": 30}, {"size": 3}, {"size": (900, 900)}])
def test_an_impossible_size_is_refused(options, tmp_path):
    with pytest.raises(sa.ProjectError, match="size"):
        named("a").save(tmp_path / "a.png", **options)


def test_the_dashboard_saves_a_pdf():
    content = Driver().download("Picture as PDF")
    assert "Markov chain" in pypdf.PdfReader(io.BytesIO(content)).pages[0].extract_text()


def test_too_many_positions_are_refused_before_any_is_drawn(tmp_path):
    with pytest.raises(sa.TooLargeError, match="400 positions"):
        sa.plots.slider_page(pytest.fail, tmp_path / "a.html", a=range(21), b=range(20))


def test_too_large_a_page_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("stochalloc.plots.sliders.MOST_BYTES", 1000)
    with pytest.raises(sa.TooLargeError, match="MB"):
        sa.plots.slider_page(named, tmp_path / "a.html", name=["x", "y"])
    assert not list(tmp_path.iterdir())

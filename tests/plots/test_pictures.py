"""What holds for every picture: it can be drawn, in any form, and it says so when it is given the wrong thing."""

import json

import holoviews as hv
import pytest

import stochalloc as sa
from stochalloc.plots.drawing.blueprint import Look, blueprint
from stochalloc.plots.drawing.style import DARK
from tests.plots.subjects import arguments

PICTURES = sorted(set(sa.plots.__all__) - {"Picture", "explore", "slider_page"})


@pytest.mark.parametrize("name", PICTURES)
def test_every_picture_has_a_caption_hover_and_data_in_every_form(name):
    picture = getattr(sa.plots, name)(*arguments(name))
    assert picture.caption.endswith(".") and "nan" not in picture.caption.split()
    figure = picture.to_bokeh()
    assert any(tool.__class__.__name__ == "HoverTool" for tool in figure.tools)
    assert len(figure.renderers) == len(picture.marks)
    assert len(picture.to_frame().dropna(axis=1, how="all").columns) > 1
    assert len(picture.to_holoviews())
    large = blueprint(picture, [picture.x.span, picture.y.span], Look(DARK, 1.6), clickable=True)
    assert "accent" not in json.dumps(large, default=lambda array: array.tolist())


def test_a_legend_takes_more_rows_in_a_narrower_plot():
    picture = sa.plots.completion_density(sa.completion_time(sa.example("house")))
    spans = [picture.x.span, picture.y.span]
    rows = [blueprint(picture, spans, Look(DARK, width=width), False)["legend"]["nrows"] for width in (900, 220)]
    assert rows[0] == 1 < rows[1]


@pytest.mark.parametrize("name", ["gantt", "markov_chain", "fibonacci_search", "tornado"])
def test_holoviews_draws_every_kind_of_mark(name):
    picture = getattr(sa.plots, name)(*arguments(name))
    drawn = hv.render(picture.to_holoviews(), backend="bokeh")
    assert len(drawn.renderers) == sum(len(mark) > 0 for mark in picture.marks.values())
    assert any(tool.__class__.__name__ == "HoverTool" for tool in drawn.tools)


@pytest.mark.parametrize("name", [*PICTURES, "explore"])
def test_any_wrong_subject_gives_a_named_error(name):
    for wrong in (None, "house", [], sa.schedule(sa.example("house")).to_frame()[["name"]]):
        with pytest.raises(sa.MethodError):
            getattr(sa.plots, name)(wrong, *arguments(name)[1:])


def test_the_wrong_result_is_named():
    with pytest.raises(sa.MethodError, match="adaptive plan"):
        sa.plots.completion_cdf(*arguments("policy_map")[:1])
    with pytest.raises(sa.MethodError, match="fibonacci method"):
        sa.plots.fibonacci_search(*arguments("gantt"))
    with pytest.raises(sa.MethodError, match="policy"):
        sa.plots.gantt(*arguments("policy_chain"))


@pytest.mark.parametrize("module", [sa.plots, sa.studies], ids=lambda module: module.__name__)
def test_help_is_a_manual(module):
    for name in module.__all__:
        public = getattr(module, name)
        assert "Examples\n" in public.__doc__, name

"""Pictures with each other, with HoloViews, and in a notebook."""

from types import SimpleNamespace

import holoviews as hv
import pytest

import stochalloc as sa
from stochalloc.plots.drawing import notebook

PLAN = sa.solve(sa.example("three_activities"))
CDF = sa.plots.completion_cdf(PLAN)
LINE = hv.Curve([(0, 0), (30, 1)])


def labels(figure):
    return figure.xaxis[0].axis_label, figure.yaxis[0].axis_label


@pytest.mark.parametrize(("first", "second"), [(CDF, CDF), (CDF, LINE), (LINE, CDF), (LINE * LINE, CDF)])
def test_an_overlay_has_both_parts_and_the_pictures_axes(first, second):
    both = first * second
    assert isinstance(both, hv.Overlay) and len(both) > len(CDF.to_holoviews())
    assert labels(hv.render(both)) == labels(hv.render(both * hv.HLine(0.5))) == ("Time", "P(finished by then)")


def test_a_layout_keeps_each_parts_axes():
    layout = LINE + CDF + sa.plots.completion_density(PLAN)
    assert [labels(hv.render(part))[0] for part in layout] == ["x", "Time", "Time"]
    assert len(CDF + CDF + LINE) == 3
    with pytest.raises(TypeError):
        CDF + 1


def test_only_the_first_output_carries_bokeh_until_its_cell_is_run_again_or_deleted(monkeypatch):
    def carries(number, **metadata):
        shell = SimpleNamespace(execution_count=number, parent_header={"metadata": metadata})
        monkeypatch.setattr("IPython.get_ipython", lambda: shell)
        return len(CDF._repr_html_()) > 200_000

    monkeypatch.setattr(notebook, "_carriers", [])
    assert [carries(1, cellId="a"), carries(1, cellId="a"), carries(2, cellId="b")] == [True, False, False]
    assert [carries(3, cellId="a"), carries(4, cellId="b"), carries(5, cellId="b", deletedCells=["a"])] == [1, 0, 1]


def test_two_plans_in_one_overlay_are_told_apart_and_can_have_a_picture_beside_them():
    three = CDF * CDF * CDF
    curves = [curve for curve in three if curve.label.startswith("This plan")]
    assert [curve.label for curve in curves] == ["This plan", "This plan (2)", "This plan (3)"]
    assert len({curve.opts.get("style", backend="bokeh").kwargs["color"] for curve in curves}) == 3
    assert len(three + CDF) == 2

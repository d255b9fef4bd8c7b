import holoviews as hv
import numpy as np
import pytest

import stochalloc as sa
from tests.support import parallel


@pytest.fixture(scope="module")
def arguments():
    """What each public picture is drawn from."""
    house, goals, levels, nine = map(sa.example, ("house", "time_cost_1", "levels_bridge", "branching_nine"))
    plan, search, front = sa.solve(house), sa.solve(house, "fibonacci"), sa.pareto_front(house, 5)
    swept = sa.sweep(house, due_date=[20, 30], total_resource=[7, 9, 12])
    on_plan = (
        "completion_cdf",
        "completion_density",
        "gantt",
        "lateness_terms",
        "markov_chain",
        "network",
        "percentiles",
    )
    return dict.fromkeys(on_plan, (plan,)) | {
        "branches": (sa.solve(nine),),
        "chosen_levels": (sa.solve(levels),),
        "convergence": ([plan, search],),
        "decision_path": (sa.studies.decision_path(levels, "total_resource"),),
        "explore": (swept,),
        "regret": (sa.studies.regret(house, [0.5, 1], activities=1),),
        "state_graph": (sa.studies.state_graph(sa.example("pert")),),
        "euler_error": (sa.solve(goals, "euler"),),
        "experiment": (sa.studies.fibonacci_experiment([6, 7], starts=1),),
        "fibonacci_search": (search,),
        "front_allocations": (front,),
        "heat_map": (swept,),
        "level_laws": (nine,),
        "methods": ([plan, search],),
        "network_in_state": (plan, 3),
        "odds": ([("the start", 0.5), ("luck", 0.9)],),
        "one_way": (swept[swept.total_resource == 9],),
        "pareto_front": (front, plan),
        "path_cdfs": (sa.solve(nine),),
        "policy_map": (sa.solve(nine, "adaptive"), "5"),
        "probability_curve": (sa.budget_curve(levels), sa.solve(levels)),
        "search_path": (search, "A", "C"),
        "tornado": (sa.studies.sensitivity(house, activities=2),),
    }


@pytest.mark.parametrize("name", sorted(set(sa.plots.__all__) - {"Picture", "explore"}))
def test_every_picture_stands_alone_in_bokeh_and_holoviews(name, arguments):
    picture = getattr(sa.plots, name)(*arguments[name])
    assert picture.caption.endswith(".") and "nan" not in picture.caption.split()
    drawn = [renderer for renderer in picture.to_bokeh().renderers if renderer.visible]
    assert any(len(next(iter(renderer.data_source.data.values()))) for renderer in drawn)
    assert picture.to_bokeh().tools, "it has no hover"
    assert hv.render(picture.to_holoviews(), backend="bokeh").renderers
    assert "<iframe" in picture._repr_html_()


def test_the_chain_shows_the_papers_states_and_rates():
    marks = sa.plots.markov_chain(sa.completion_time(sa.example("three_activities"))).marks
    assert set(marks["names"].data["text"]) == {"(1,3)", "(2,3)", "(1,3*)", "(2*,3)", "(2,3*)", "(∅,∅)"}
    assert sorted(marks["rates"].data["text"]) == ["0.07"] * 3 + ["0.1"] * 2 + ["0.2"] * 2


def test_a_large_chain_is_summarised():
    picture = sa.plots.markov_chain(sa.completion_time(parallel(*range(1, 13))))
    assert "of 4,096 states" in picture.caption and len(picture.marks["dots"].data["x"]) <= 240


def test_the_cdf_drawn_is_the_plans():
    plan = sa.solve(sa.example("house"))
    line = sa.plots.completion_cdf(plan).marks["plan"].data
    assert np.interp(26, line["x"], line["y"]) == pytest.approx(plan.on_time_probability, abs=1e-3)


@pytest.mark.parametrize("name", sa.plots.__all__[1:])
def test_any_wrong_subject_gives_a_named_error(name, arguments):
    for wrong in (None, "house", [], sa.studies.marginal_values(sa.example("three_activities")).to_frame()):
        with pytest.raises(sa.MethodError):
            getattr(sa.plots, name)(wrong, *arguments[name][1:])


def test_the_wrong_result_is_named():
    with pytest.raises(sa.MethodError, match="adaptive plan"):
        sa.plots.completion_cdf(sa.solve(sa.example("branching_nine"), "adaptive"))
    with pytest.raises(sa.MethodError, match="fibonacci method"):
        sa.plots.fibonacci_search(sa.solve(sa.example("house")))

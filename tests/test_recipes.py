"""Each recipe on the architecture page, carried out from outside the package."""

import json

import numpy as np
import pytest

import stochalloc as sa
from stochalloc.model.objectives import OBJECTIVES, ExpectedCost
from stochalloc.model.settings import SETTINGS, SHORTHANDS, Setting, lever_names
from stochalloc.model.values import number
from stochalloc.solvers.solve import METHODS
from stochalloc.ui.html.cards import plot
from stochalloc.ui.tabs import VIEWS, Tab
from tests.interface import printed
from tests.ui.driving import Driver


class WithRent(ExpectedCost):
    name = "rent"
    title = "Least cost with rent"
    uses = (*ExpectedCost.uses, "rent")

    def prices(self, project):
        usual = super().prices(project)
        return usual._replace(time=usual.time + project.rent)


@pytest.fixture
def rent(monkeypatch):
    """A setting, and an objective that uses it. Rent is indirect cost by another name, which checks it."""
    row = Setting("Rent", "For each day.", number, 0.0, role="term", is_lever=True, is_price=True, version=3)
    monkeypatch.setitem(SETTINGS, "rent", row)
    monkeypatch.setitem(OBJECTIVES, "rent", WithRent())


def built(**settings):
    return sa.Project(
        [sa.Activity("a", work=4), sa.Activity("b", ["a"], work=6)], due_date=6, lateness_cost=2, **settings
    )


def cost(rent, method=None):
    return pytest.approx(sa.solve(built(indirect_cost=rent), method).objective)


@pytest.mark.parametrize("method", ["convex", "fibonacci", "adaptive"])
def test_a_new_objective_is_taken_by_every_method(rent, method):
    assert sa.solve(built(objective="rent", rent=3), method).objective == cost(3, method)


def test_a_new_objective_is_taken_for_levels(rent):
    project = built().replace(activities=sa.example("levels_bridge").activities)
    plans = sa.solve(project.replace(objective="rent", rent=9)), sa.solve(project.replace(indirect_cost=9))
    assert plans[0].objective == pytest.approx(plans[1].objective) and plans[0].status == "optimal"


def test_a_new_setting_is_checked_saved_flagged_and_swept(rent, tmp_path):
    project = built(objective="rent").replace(rent=3)
    with pytest.raises(sa.ProjectError, match="rent"):
        project.replace(rent=-1)
    sa.save(project, path := tmp_path / "p.json")
    sa.export(sa.solve(project), tmp_path / "p.xlsx")
    assert sa.load(path) == sa.load(tmp_path / "p.xlsx") == project != project.replace(rent=4)
    assert json.loads(printed("solve", str(path), "--rent", "5", "--json"))["objective"] == cost(5)
    assert sa.sweep(project, rent=[1, 2]).objective.tolist() == [cost(1), cost(2)]
    assert "Rent" in repr(project) and "Rent" in sa.studies.sensitivity(project).factor.tolist()


def test_a_new_setting_has_a_slider_and_a_link_and_is_never_stale(rent):
    page = Driver.visiting("")
    page.explorer.project = built()
    assert not page.controls(data_key="set.rent")
    page.send("set.objective", "rent")
    for value in (3, 1):
        page.slide(page.controls(data_key="set.rent", type="range")[0], value)
        assert page.explorer.plan.objective == cost(value)
        assert page.figure("Expected cost") == f"{page.explorer.plan.objective:.4g}"
    assert page.reloaded().explorer.project == built(objective="rent", rent=1)
    page.explorer.tab = "Sensitivity"
    assert page.send("tab.first", "rent").picture("line").x.label == "Rent"


def test_a_new_method_is_solved_flagged_and_compared(monkeypatch):
    def middle(request):
        model = request.project.model
        return request.answer((model.lowest + model.highest) / 2, np.nan, "Half way.")

    monkeypatch.setitem(METHODS["continuous"], "middle", middle)
    project = sa.example("three_activities")
    value = sa.evaluate(project, dict.fromkeys(project.ids, 2)).objective
    assert json.loads(printed("solve", "three_activities", "--method", "middle", "--json"))["objective"] == value
    assert sa.studies.compare_methods(project).set_index("method").objective["middle"] == value
    assert sa.sweep(project, method=["middle"]).objective[0] == value


def test_a_new_view_is_offered_where_it_applies_and_has_a_link():
    class Bars(Tab):
        title = "Bars"
        group = "Uncertainty"
        requires = ("schedule",)

        @plot("Bars")
        def bars(self, scene, size):
            return sa.plots.gantt(scene.plan)

    VIEWS.append(Bars)
    try:
        page = Driver.visiting("example=levels_bridge&tab=Bars")
        assert page.picture("bars").marks and "tab=Bars" in page.address
        with pytest.raises(sa.MethodError):
            Driver("branching_nine", tab="Bars")
    finally:
        VIEWS.remove(Bars)


VALUES = {
    **dict.fromkeys(["due_date", "lateness_cost", "indirect_cost", "early_reward", "goal_mean"], 20),
    **{"total_resource": 6, "budget": 50, "confidence": 0.7, "goal_cost": 25, "cost_weight": 0.2, "mean_weight": 0.3},
    **{"lateness": "expected", "objective": "cost", "uncertainty": "none", "lower": 1.5, "upper": 2},
    **{"bounds": (1.25, 2.5), "goals": sa.Goals(30, 12, 0.25, 0.75)},
    **{"capacities": {"crane": 2, "fitters": 5}, "levelling": "spt", "status_date": 3},
}


@pytest.mark.parametrize("name", [*lever_names(), *SHORTHANDS, "goals"])
def test_replace_sweep_and_the_explorer_take_the_same_names(name):
    project = sa.example("three_activities").replace(objective="goals", goals=sa.Goals(28, 15))
    project = sa.example("shared_crane") if name in ("capacities", "levelling") else project
    change = {name: VALUES[name]}
    changed = project.replace(**change)
    assert changed != project and sa.sweep(project, **change).objective[0] == sa.solve(changed).objective
    shown = sa.ui.Explorer(project, **change).project
    if name.endswith("_weight"):  # whose slider is a share of the two
        assert getattr(shown.goals, name) == VALUES[name]
    else:
        assert shown == changed

"""The explorer among other Panel objects, and with what users bring of their own."""

import panel as pn
import pytest

import stochalloc as sa
from stochalloc.ui.tabs import views_for
from tests.solvers.test_own import p90
from tests.solvers.test_priced_levels import priced
from tests.ui.driving import Driver

THREE = sa.example("three_activities")


def groups(page):
    return [control["text"] for control in page.controls(data_key="page.group")]


def spending(plan):
    """What each activity gets."""
    return pn.pane.DataFrame(plan.to_frame())


def test_only_the_views_that_are_asked_for_are_offered():
    explorer = sa.ui.Explorer(THREE, tab="Gantt chart", views=["Overview", "Gantt chart", "Pick levels"], due_date=12)
    assert (explorer.tab, explorer.project.due_date) == ("Gantt chart", 12)
    assert sa.ui.Explorer(THREE, views=["Risk", "Gantt chart"]).tab == "Risk"
    page = Driver()
    page.explorer.views = ["Risk", "Gantt chart"]
    assert groups(page) == ["Uncertainty", "Schedule"] and not page.controls(data_key="page.tab", role="tab")
    assert groups(page.press("Your own project")) == ["Uncertainty", "Schedule", "Project"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"views": ["Overvew"]}, "Did you mean"),
        ({"views": []}, "at least one"),
        ({"views": ["Pick levels"]}, "None of these views applies"),
        ({"views": [3]}, "expected a title"),
        ({"tab": "Nowhere"}, "The tab"),
        ({"due_dat": 3}, "Did you mean"),
    ],
)
def test_a_mistake_in_its_arguments_is_named(arguments, words):
    with pytest.raises(sa.StochallocError, match=words):
        sa.ui.Explorer(THREE, **arguments)


def test_a_view_of_ones_own_follows_the_sliders_and_holds_any_panel_object():
    page = Driver()
    button = pn.widgets.Button()
    page.explorer.views += [spending, {"Both": [sa.plots.gantt, button]}]
    assert groups(page)[-3:] == ["Learn", "Spending", "Both"]
    page.explorer.tab = "Spending"
    page.explorer.settings.total_resource = 3
    rooms = page.session.screen.rooms
    assert rooms[0][0].object.resource.tolist() == [1, 1, 1] and "What each activity gets." in page.text()
    page.explorer.tab = "Both"
    assert page.picture("card_0").title == sa.plots.gantt(page.explorer.plan).title and rooms[1][0] is button


def test_a_card_that_fails_says_so_and_spares_the_others():
    page = Driver()
    page.explorer.views = {"Mine": [lambda plan: 1 / 0, sa.plots.gantt]}
    assert "Your function lambda failed: ZeroDivisionError" in page.text() and page.picture("card_1").marks


@pytest.mark.parametrize("tab", ["Overview", "Glossary", "Crashing"])
def test_error_says_why_there_is_no_plan_and_is_heard(tab):
    explorer = sa.ui.Explorer(THREE, tab=tab)
    heard = []
    explorer.param.watch(lambda event: heard.append(event.new), "error")
    assert explorer.error is None
    explorer.settings.total_resource = 2
    assert heard == [explorer.error] and "Raise it to at least 3" in explorer.error
    explorer.settings.param.update(total_resource=None, objective="deadline")
    assert "cannot be met" in heard[-1]
    explorer.settings.objective = "cost"
    assert heard[-1] is explorer.error is None


def test_an_error_from_before_anyone_watched_is_heard_to_end():
    explorer = sa.ui.Explorer(THREE, total_resource=2)
    heard = []
    explorer.param.watch(lambda event: heard.append(event.new), "error")
    explorer.settings.total_resource = 4
    assert heard == [None]


@pytest.mark.parametrize("name", ["three_activities", "levels_bridge"])
def test_plain_panel_makes_good_sliders_of_the_settings(name):
    explorer = sa.ui.Explorer(sa.example(name))
    widgets = {widget.label: widget for widget in pn.Param(explorer.settings).layout.objects}
    for widget in (widgets["Due date"], widgets["Total resource"]):
        assert isinstance(widget, pn.widgets.FloatSlider) and f"{widget.step:.0e}"[0] in "125"
        assert widget.step == float(f"{widget.step:.0e}") and round(widget.start / widget.step, 9).is_integer()
    assert ("Lateness cost" in widgets) == (name == "three_activities") and "Cost goal" not in widgets
    total = widgets["Total resource"]
    model = total.get_root()
    total.value = total.start
    assert explorer.project.total_resource == total.start
    explorer.settings.total_resource = None
    assert model.value == total.end


PROJECTS = {
    "cost": lambda: priced(sa.example("levels_bridge"), 1).replace(objective="cost", early_reward=4, budget=None),
    "deadline": lambda: priced(sa.example("levels_bridge"), 1).replace(objective="deadline", due_date=8, budget=None),
    "budget": lambda: priced(sa.example("levels_series"), 1),
    "branches": lambda: sa.example("branching_greedy").replace(
        budget=sa.example("branching_greedy").total_resource - 1
    ),
    "reward": lambda: THREE.replace(early_reward=9, lateness="expected", due_date=18),
    "own": lambda: sa.Project([sa.Activity("a", work=4)], objective=p90),
}


@pytest.mark.sweep
@pytest.mark.parametrize("name", PROJECTS)
def test_every_view_draws_for_the_new_questions(name):
    page = Driver(PROJECTS[name]())
    for title in views_for(page.explorer.project):
        page.explorer.tab = title
        assert not page.problem() or page.controls(data_key="page.remedy", data_arg="status"), title
        assert "Computing…" not in page.text() and "internal error" not in page.text(), title


def test_levels_are_offered_prices_only_once_they_have_costs():
    page = Driver("levels_series", tab="Project")
    page.explorer.tab = "Overview"
    assert {control["data-key"] for control in page.controls(type="range")} == {"set.due_date", "set.total_resource"}
    page.explorer.tab = "Project"
    page.send("tab.unfolded", "true").fill("Cost", 2, "€ 1200")
    assert page.explorer.project.activities[0].levels[1].cost == 1200
    page.explorer.tab = "Overview"
    assert page.controls(data_key="set.budget") and "a level costs its resource" in page.text()
    assert page.send("set.objective", "cost").controls(data_key="set.early_reward")
    assert page.figure("Expected cost") == f"{sa.solve(page.explorer.project).objective:.4g}"

"""The explorer's parameters and settings, and every view on every kind of project."""

import panel as pn
import pytest

import stochalloc as sa
from stochalloc.solvers.continuous.pareto import fixed_front
from stochalloc.ui import scene
from stochalloc.ui.html import forms
from stochalloc.ui.tabs import views_for
from tests.support import parallel, random_levels, series
from tests.ui.driving import Driver

AWKWARD = {
    "one": series(3),
    "milestones": series(0, 0),
    "constants": series("constant(2)", "constant(3)"),
    "three points": series("pert(1, 2, 5)", "pert(2, 3, 9)"),
    "fixed bounds": series(1, 2).replace(lower=2, upper=2),
    "stiff": parallel(1e-3, 1e3, lateness="of-mean"),
    "one level": sa.Project([sa.Activity("a", levels={0: 0})]),
    "continuous levels": sa.Project(
        [sa.Activity(i, levels={1: "uniform(1, 5)", 2: 2}) for i in "ab"], total_resource=3
    ),
    "fractional levels": random_levels(3, step=0.1),
    "one branch": sa.Project([sa.Activity("a", arc=(1, 2), probability=1, levels={1: "constant(1)"})]),
}
EXAMPLES = ["three_activities", "crashing", "time_cost_1", "levels_reducible", "branching_greedy"]
MENDABLE = ("Raise it to at least", "The earliest due date that can", "Raise that, or lower this")


@pytest.mark.sweep
@pytest.mark.parametrize("name", [*EXAMPLES, *AWKWARD])
def test_every_view_draws_and_the_sliders_reach_their_ends(name):
    page = Driver(AWKWARD.get(name) or name)
    for title in reversed(views_for(page.explorer.project)):
        page.explorer.tab = title
        assert not page.problem() or page.controls(data_key="page.remedy", data_arg="status"), title
        assert "Computing…" not in page.text(), title
    page.explorer.tab = "Project"
    for thumb in page.controls(type="range"):
        for end in ("min", "max", "value"):
            page.slide(thumb, thumb[end])
            assert not page.state.notice or "bounds" in thumb["data-key"], thumb
            assert not page.problem() or any(words in page.problem() for words in MENDABLE), thumb


def test_project_plan_and_tab_are_parameters():
    explorer = sa.ui.Explorer(sa.example("three_activities"))
    heard = []
    explorer.param.watch(lambda *events: heard.extend(events), ["project", "plan", "tab"])
    cost = explorer.param.plan.rx().objective
    due = pn.bind(lambda project: project.due_date, explorer.param.project)
    explorer.settings.due_date = 12
    assert [event.name for event in heard] == ["project", "plan"]
    assert (due(), cost.rx.value) == (12, pytest.approx(50.3553, abs=1e-4))
    explorer.tab = "Search"
    assert [(event.name, event.old, event.new) for event in heard[2:]] == [("tab", "Overview", "Search")]
    explorer.project = sa.example("levels_series")
    assert (explorer.tab, cost.rx.value) == ("Overview", pytest.approx(31 / 32))
    with pytest.raises(AttributeError, match="follows from"):
        explorer.plan = None
    with pytest.raises(sa.MethodError, match="The tab"):
        explorer.tab = "Search"


def test_a_plan_is_announced_even_while_the_page_hides_it():
    explorer = sa.ui.Explorer()
    explorer.tab = "Network"
    plans = []
    explorer.param.watch(lambda event: plans.append(event.new), "plan")
    explorer.settings.due_date = 16
    assert [plan.objective for plan in plans] == [pytest.approx(38.8398, abs=1e-4)]


def test_only_what_a_slider_affects_is_recomputed(monkeypatch):
    fronts = []
    monkeypatch.setattr(scene, "fixed_front", lambda *a: fronts.append(a) or fixed_front(*a))
    explorer = sa.ui.Explorer(sa.example("three_activities"))
    explorer.settings.param.update(due_date=12, lateness_cost=5, lateness="expected", indirect_cost=1)
    assert len(fronts) == 1
    for count, change in enumerate([{"total_resource": 4}, {"budget": 35}, {"uncertainty": "erlang(1, 2)"}], 2):
        explorer.settings.param.update(change)
        assert len(fronts) == count


def test_settings_project_and_controls_agree():
    page = Driver("time_cost_1")
    explorer = page.explorer
    assert explorer.project.activities == sa.example("time_cost_1").activities
    explorer.settings.param.update(bounds=(2, 5), cost_weight=0.3)
    assert [(a.lower, a.upper) for a in explorer.project.activities] == [(2, 4), (2, 5), (2, 5), (2, 5)]
    assert [box["value"] for box in page.controls(data_key="set.bounds", type="text")] == ["2", "5"]
    assert explorer.project.goals.mean_weight == 0.7
    assert explorer.plan.objective == pytest.approx(sa.solve(explorer.project).objective)
    explorer.project = sa.example("levels_series")
    assert [thumb["aria-label"] for thumb in page.controls(type="range")] == ["Due date", "Total resource"]


def test_every_setting_has_a_label_a_doc_and_bounds_and_its_control_follows_them():
    page = Driver(objective="deadline")
    for name, parameter in page.explorer.settings.param.objects().items():
        assert name == "name" or (parameter.doc and getattr(parameter, "bounds", True)), name
    page.explorer.settings.param.confidence.label = "Sureness"
    page.explorer.settings.due_date = 30
    assert page.controls(aria_label="Sureness", type="range")[0]["max"] == "0.99"
    with pytest.raises(ValueError, match="at most 1"):
        page.explorer.settings.confidence = 2


@pytest.mark.parametrize(("typed", "value"), [("7,5", 7.5), (" 7.5", 7.5), ("1,234.5", 1234.5), ("0,125", 0.125)])
def test_a_number_may_have_either_decimal_mark(typed, value):
    assert forms.typed_number(typed) == value


@pytest.mark.parametrize(
    ("typed", "reason"), [("1,500", "1500 or 1.500"), ("soon", "not a number"), ("-1", "negative")]
)
def test_a_number_that_cannot_be_taken_changes_nothing_and_says_why(typed, reason):
    page = Driver().enter("Due date", typed)
    assert reason in page.text("panels") and page.explorer.settings.due_date == 8


def test_the_uncertainty_slider_goes_from_the_textbook_to_the_papers():
    page = Driver("crashing", objective="cost")
    spreads = []
    for percent, law in [(0, "none"), (25, "erlang(1, 16)"), (100, "exponential(1)")]:
        page.enter("Uncertainty", percent)
        plan = page.explorer.plan
        assert (page.explorer.settings.uncertainty, plan.engine) == (law, "exact")
        spreads.append(plan.completion_time.std())
    assert spreads[0] == 0 < spreads[1] < spreads[2]
    page.enter("Durations are", "triangular(0.9, 1, 1.5)")
    assert page.explorer.plan.engine == "simulation" and "simulated, ±" in page.text("headline")


def test_a_date_moves_the_due_date_to_the_end_of_that_day():
    page = Driver("library_fit_out", tab="Project")
    page.use(page.controls(type="date", aria_label="Due date")[0], "2027-08-02")
    assert page.explorer.project.due_date == page.explorer.project.calendar.end_of("2027-08-02")


def test_reset_puts_the_sliders_back():
    page = Driver(due_date=20, bounds=(1, 2)).press("Reset")
    assert page.explorer.project == sa.example("three_activities")

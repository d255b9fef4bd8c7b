"""What each view says, against the library's own results."""

from itertools import pairwise

import pytest

import stochalloc as sa
from stochalloc.solvers.steering.game import play_fixed
from stochalloc.studies.chance import draw_runs, walk
from stochalloc.ui.state.event import Event
from stochalloc.ui.tabs import VIEWS
from tests.ui.driving import Driver


def test_the_papers_objective_is_named_and_has_the_true_cost_beside_it():
    page = Driver(due_date=16, lateness_cost=10)
    assert (page.figure("The paper&#x27;s objective"), page.figure("True expected cost")) == ("38.84", "78.29")
    assert "Expected cost" not in page.text("headline")


def test_the_first_view_states_the_problem_with_its_live_terms():
    text = Driver(due_date=12, lateness="expected").text("headline")
    plan = sa.solve(sa.example("three_activities").replace(due_date=12, lateness="expected"))
    assert "due at 12" in text and f"x = {plan.allocation['3']:.3g}" in text
    terms = f"{plan.direct_cost:.4g} + 3 × E[max(0, T − 12)] {plan.completion_time.tardiness():.4g} = "
    assert terms in " ".join(text.split())


@pytest.mark.parametrize("point", [0, 3, 8, 16])
def test_adopting_a_point_of_the_front_shows_that_point(point):
    page = Driver(tab="Trade-off")
    front = sa.pareto_front(page.explorer.project, 17)
    page.session.hear(Event("page.click", ["points/0 source", point], "Trade-off/front"))
    assert (page.figure("Direct cost"), page.figure("Goal shortfall z")) == (f"{front.direct_costs[point]:.4g}", "0")


@pytest.mark.parametrize(
    ("name", "tab", "answer"), [("house", "Network", "81.7"), ("levels_parallel", "Pick levels", "79.9")]
)
def test_the_answer_is_hidden_until_it_is_asked_for(name, tab, answer):
    page = Driver(name)
    assert answer in page.text()
    page.explorer.tab = tab
    assert answer not in page.text() and not page.controls(text="Copy the best")
    assert answer in page.press("Show the best plan").text()
    assert ("matches the solver" if tab == "Network" else "as good as the best") in page.press("Copy the best").text()


def test_a_method_that_does_not_apply_offers_the_objective_to_which_it_does():
    page = Driver("crashing", tab="Search")
    assert "does not apply to the objective 'deadline'" in page.text()
    page.press("Aim for the least expected cost").explorer.tab = "Overview"
    assert page.picture("search").title == "Fibonacci search"


def test_an_impossible_deadline_offers_the_earliest_and_the_curve_still_shows():
    page = Driver("crashing", tab="Crashing", due_date=10)
    assert "The earliest due date that can is 15" in page.problem() and "going from 24 down to 15" in page.text()
    assert not page.press("Set the due date to 15").problem()


@pytest.mark.parametrize(
    ("name", "offer"), [("house", "Drop the total resource"), ("pert", "Make that change, in a copy")]
)
def test_a_project_that_cannot_be_steered_is_mended_in_one_click(name, offer):
    page = Driver(sa.Project(sa.example(name).activities[:3], total_resource=4 if name == "house" else None), "Game")
    assert not page.press(offer).problem()
    assert "Set the resource x" in page.text()


def test_a_search_that_ran_out_of_time_is_not_shown_as_its_result(monkeypatch):
    monkeypatch.setattr("stochalloc.ui.scene.Scene.by.__defaults__", (0,))
    assert "ran out of the time" in Driver(tab="Search").text()


def test_the_first_start_says_that_it_is_compiling(monkeypatch):
    page = Driver()
    monkeypatch.setattr("stochalloc.ui.page.results.is_compiling", lambda: True)
    monkeypatch.setattr("stochalloc.ui.page.results._FADE_SECONDS", -1)
    page.session.results.expect()
    page.session.results.publish([], ("Solving", None))
    assert "compiling the numerical kernels" in page.text("status") and page.html().count("card stale") == 4


def test_the_passes_are_stepped_through():
    page = Driver("house", "Schedule")
    for _ in range(5):
        page.press("Next")
    assert page.picture("network").caption == sa.schedule(sa.example("house")).steps()[4].text


def test_drawing_more_runs_keeps_the_earlier_ones_and_they_settle():
    page = Driver("house", "Chance").press("Draw 10 more").press("Draw 1,000 more")
    time = page.explorer.plan.completion_time
    few, many = draw_runs(time, 11, 1), draw_runs(time, 1011, 1)
    assert few.times.tolist() == many.times[:11].tolist()
    assert (many.starts + many.durations).max() == pytest.approx(many.times[-1])
    assert f"{(many.times <= 26).sum()} of 1,011 ended by 26" in page.picture("histogram").caption
    assert many.times.mean() == pytest.approx(time.mean(), abs=4 * time.std() / 1011**0.5)


def test_a_walk_finishes_the_activities_in_the_order_of_its_run():
    time = sa.completion_time(sa.example("house"))
    for count in range(1, 20):
        run = draw_runs(time, count, 0)
        finished = [time.chain.finished(state) for state in walk(time, time.chain, run, 0)]
        order = [name for before, after in pairwise(finished) for name in set(after) - set(before)]
        assert order == [time.project.ids[a] for a in (run.starts + run.durations).argsort()]


def test_a_three_point_project_gets_its_states_and_the_erlang_approximation():
    page = Driver(sa.Project(sa.example("pert").activities[:3]), "Markov chain")
    assert "not a Markov chain" in page.picture("chain").caption and "off by" in page.picture("network").caption
    assert page.press("Make that change, in a copy").explorer.plan.engine == "exact"


@pytest.mark.long
def test_a_player_who_copies_the_fixed_plan_pays_what_it_does_however_the_clock_is_stopped():
    page = Driver(tab="Game", lateness="expected")
    allocation = page.explorer.plan.allocation
    assert "64.4" not in page.text()
    while "The project has ended" not in page.text("card Game/move"):
        for box in page.controls(data_key="tab.give", type="text"):
            page.use(box, allocation[page.explorer.project.ids[int(box["data-arg"])]])
        page.press("Run")
        for _ in range(7):
            page.session.hear(Event("tab.tick"))
        if page.controls(text="Pause"):
            page.press("Pause")
    cost = f"{play_fixed(page.explorer.project, allocation, 1).total_cost:.4g}"
    assert f"you {cost}, best fixed plan {cost}" in page.picture("plays").caption
    assert page.press("Play with new luck").controls(aria_label="Luck")[0]["value"] == "2"


def test_pinned_scenarios_lie_over_the_cdf_and_the_front():
    page = Driver().press("Pin").enter("Lateness cost", 10).press("Pin").enter("Lateness cost", 1)
    for card in ("cdf", "front"):
        assert {"Pin 1", "Pin 2"} <= {mark.legend for mark in page.picture(card).marks.values()}
    page.explorer.tab = "Decision"
    assert "Lateness cost 1 3 10" in page.text()


@pytest.mark.parametrize("due_date", [6, 40])
def test_the_sweep_passes_through_the_answer(due_date):
    page = Driver("levels_parallel", "Sensitivity", due_date=due_date)
    line = page.picture("line").marks["line 0"].data
    assert line["x"][0] < due_date < line["x"][-1]
    assert line["y"][list(line["x"]).index(due_date)] == pytest.approx(page.explorer.plan.objective)


def test_the_gantt_chart_folds_and_scrolls():
    page = Driver("library_fit_out", "Gantt chart", objective="cost").enter("Outline", 0)
    assert list(page.picture("chart").y.ticks.values()) == ["Design ▸", "Building work ▸", "Opening ▸"]
    page.session.hear(Event("page.click", ["bands/0 source", 0], "Gantt chart/chart"))
    assert "1 Survey the old hall" in page.picture("chart").y.ticks.values()
    assert "Rows 1 to" in page.enter("Outline", 2).picture("chart").caption
    assert "Rows 1 to" not in page.press("Down").picture("chart").caption


def test_the_views_are_in_seven_groups():
    groups = dict.fromkeys(view.group for view in VIEWS)
    assert list(groups) == ["Overview", "Schedule", "Uncertainty", "Optimise", "Steer", "Project", "Learn"]

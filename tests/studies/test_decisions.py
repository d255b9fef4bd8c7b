"""Sensitivity of the objective and of the decision, and the states of projects that are not Markov."""

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import minimize_scalar

import stochalloc as sa
from stochalloc import Activity as A
from stochalloc.studies.settings import movable, values_to_try
from stochalloc.studies.states import pictured_states
from tests.support import brute_levels, parallel, random_continuous, random_levels, series

THREE = sa.example("three_activities")


def test_the_tornado_lists_a_large_activity_before_a_small_critical_one():
    activities = [A("papers", work=40), A("keynotes", work=17), A("rehearsal", ["papers", "keynotes"], work=1)]
    table = sa.studies.sensitivity(sa.Project(activities, uncertainty="erlang(1, 9)"), activities=2)
    assert [name for name in table.factor if "Duration" in name] == ["Duration of papers", "Duration of keynotes"]
    assert table.attrs["not_listed"] == 1


@pytest.mark.parametrize("seed", range(3))
def test_screening_finds_the_activities_that_solving_for_all_would(seed):
    project = random_continuous(seed, size=9)
    few, every = (sa.studies.sensitivity(project, activities=count).factor for count in (2, 9))
    assert few[few.str.contains("Duration")].tolist() == every[every.str.contains("Duration")].tolist()[:2]


def test_sensitivity_of_a_deadline_has_a_closed_form():
    """One exponential of work w needs x = w log(1 / (1 - p)) / d, and costs w x + h w / x."""

    def cost(w=4, p=0.9, d=5, h=0.5):
        x = -w * np.log(1 - p) / d
        return w * x + h * w / x

    project = series(4, objective="deadline", due_date=5, indirect_cost=0.5, budget=8)
    table = sa.studies.sensitivity(project).set_index("factor")[["lowered", "raised"]]
    assert table.loc["Confidence"].tolist() == approx([cost(p=0.88), np.nan], nan_ok=True)  # 92% breaks the budget
    assert table.loc["Indirect cost"].tolist() == approx([cost(h=0.4), cost(h=0.6)])
    assert table.loc["Due date", "raised"] == approx(cost(d=6))
    assert table.loc["Budget"].tolist() == approx([np.nan, cost()], nan_ok=True)


def test_a_percentage_range_is_a_factor():
    project = series(10, objective="deadline", due_date=10, confidence=0.875, uncertainty="±20%")
    row = sa.studies.sensitivity(project, 0.5, activities=0, samples=4096).set_index("factor").loc["Uncertainty"]
    assert row[["lowered", "base", "raised"]].tolist() == approx([10.5, 11, 11.5], rel=0.004)


def test_sweeps_take_the_budget_the_uncertainty_and_every_objective():
    project = series(4, due_date=5, objective="on-time")
    table = sa.sweep(project, budget=[3, 6, 8], uncertainty=["exponential(1)", "erlang(1, 3)"])
    assert table.status.tolist() == ["infeasible"] * 2 + ["ok"] * 4
    truth = [stats.gamma(k, scale=16 / budget / k).cdf(5) for budget in (6, 8) for k in (1, 3)]
    assert table.objective[2:].tolist() == approx(truth)
    table = sa.sweep(project, objective="deadline", confidence=[0.8, 0.9, 0.99], indirect_cost=0)
    assert table.objective.tolist() == approx([-3.2 * np.log(0.2), -3.2 * np.log(0.1), np.nan], nan_ok=True)


def test_methods_that_do_not_apply_to_an_objective_say_so():
    table = sa.studies.compare_methods(THREE.replace(objective="deadline", due_date=20)).set_index("method")
    assert table.converged.tolist() == [True, False, False, False]
    assert "does not apply" in table.message["fibonacci"]
    row = sa.studies.compare_methods(sa.example("search_stalls"), "convex").iloc[0]
    assert (row.objective, row.expected_cost) == approx((38.84, 78.29), abs=0.01)


@pytest.mark.parametrize("scale", [1, 1e-4, 1e5])
def test_turns_bracket_where_bounds_and_limits_bind(scale):
    """Due at once, an activity's best x is the root of the lateness cost."""
    project = sa.Project(
        [A("dig", work=6 * scale), A("pour", ["dig"], work=scale, upper=2)], due_date=0, total_resource=4.5
    )
    path = sa.studies.decision_path(project, "lateness_cost", [0.5, 2, 5, 8], refine=40)
    exact = [1, 1, 4, 6.25, 5 / 0.71]  # at the last, a unit is worth as much to either
    assert [turn[2:] for turn in path.turns] == [
        ("dig", "leaves its lower bound"),
        ("pour", "leaves its lower bound"),
        ("pour", "reaches its upper bound"),
        ("", "the total resource starts binding"),
        ("pour", "leaves its upper bound"),
    ]
    for turn, value in zip(path.turns, exact):
        assert turn.low - 0.01 <= value <= turn.high + 0.01 and turn.high - turn.low < 0.05


def test_a_budget_makes_a_plan_possible_and_then_stops_binding():
    path = sa.studies.decision_path(series(6, due_date=0, lateness_cost=4), "budget", [3, 9, 15], refine=16)
    events = {turn.event: turn.high for turn in path.turns}
    assert (events["a plan becomes possible"], events["the budget stops binding"]) == approx((6, 12), abs=0.2)


@pytest.mark.parametrize("seed", range(4))
def test_levels_switch_only_for_a_gain_and_are_always_the_best(seed):
    project = random_levels(seed)
    path = sa.studies.decision_path(project, "total_resource")
    truth = brute_levels(project.replace(total_resource=99))
    best = path.table.set_index("total_resource").objective
    for budget, chance in best.items():
        assert chance == approx(max(value for levels, value in truth.items() if sum(levels) <= budget + 1e-9))
    assert {turn.high for turn in path.turns} == set(best.index[best.diff() > 1e-9])


@pytest.mark.parametrize("name", ["house", "time_cost_1", "crashing", "levels_series", "branching_nine"])
def test_every_movable_setting_has_values_to_try(name):
    project = sa.example(name)
    for setting in movable(project):
        values = values_to_try(project, setting, 7)
        assert len(values) >= 3 and values == sorted(set(values))


def test_regret_of_one_exponential():
    def cost(x, work):
        return work * x + 4 * work / x * np.exp(-x / work)

    def best(work):
        return minimize_scalar(cost, bounds=(1, 3), args=(work,), options={"xatol": 1e-9})

    table = sa.studies.regret(series(1, due_date=1, lateness_cost=4), [0.5, 3], activities=0)
    assert table.regret.tolist() == approx([cost(best(1).x, work) - best(work).fun for work in (0.5, 3)], abs=1e-4)


def test_work_that_outgrows_the_budget_is_a_row_and_not_an_error():
    table = sa.studies.regret(series(4, objective="on-time", due_date=5, budget=6), [0.5, 2], activities=0)
    assert table.within_limits.tolist() == [True, False]
    assert table.regret[0] == approx(np.exp(-5 * 1.5 / 2) - np.exp(-5 * 3 / 2), abs=1e-6)


def test_a_kept_plan_that_misses_its_deadline_has_a_chance_but_no_regret():
    row = sa.studies.regret(series(4, objective="deadline", due_date=5), [1.25], activities=0).iloc[0]
    assert row.on_time_probability == approx(1 - 0.1**0.8) and np.isnan(row.regret) and not row.within_limits
    with pytest.raises(sa.MethodError, match="no fixed plan"):
        sa.studies.regret(THREE, method="adaptive")


@pytest.mark.parametrize("seed", range(3))
def test_simulated_states_are_the_chains_when_durations_are_exponential(seed):
    activities = random_continuous(seed).activities
    project = sa.Project(
        [A(a.id, a.predecessors, work=0 if a.is_milestone else 1 + k % 3) for k, a in enumerate(activities)]
    )
    exact = sa.completion_time(project).chain.states().set_index("state")
    graph = sa.studies.state_graph(project)
    simulated = graph.to_frame().set_index("state").loc[exact.index]
    assert simulated.visit_probability.tolist() == approx(exact.visit_probability.tolist(), abs=0.02)
    assert simulated.mean_time_left.iloc[0] == approx(exact.mean_time_left.iloc[0], rel=0.01)
    assert graph.why_not_markov == ""


def test_the_states_of_two_uniform_activities():
    graph = sa.studies.state_graph(parallel("uniform(0, 2)", "uniform(1, 3)"))
    assert graph.to_frame().state.tolist() == ["(0, 1)", "(0*, 1)", "(0, 1*)", "(∅, ∅)"]
    assert graph.visits == approx([1, 7 / 8, 1 / 8, 1], abs=0.003)
    assert "how long it has run" in graph.why_not_markov


def test_the_opening_stages_alone_give_the_same_picture_of_a_long_project():
    project = sa.Project([sa.Activity(a, [a - 4] if a >= 4 else [], work="uniform(1, 3)") for a in range(70)])
    whole, opening = sa.studies.state_graph(project), pictured_states(project, None)
    assert (whole.depths[-1], opening.depths[-1]) == (70, 15)
    assert opening.to_frame().equals(whole.to_frame().iloc[: len(opening)])
    assert sa.plots.state_graph(opening).to_frame().equals(sa.plots.state_graph(whole).to_frame())
    assert [share for _, _, share in whole.moves(0)] == approx([1 / 4] * 4, abs=0.03)


def test_the_opening_stages_break_ties_as_the_whole_graph_does():
    project = sa.Project([A(a, [a - 20] if a >= 20 else [], work="constant(2)" if a % 3 else 2) for a in range(70)])
    whole, opening = sa.studies.state_graph(project), pictured_states(project, None)
    assert opening.to_frame().equals(whole.to_frame().iloc[: len(opening)])


def test_the_erlang_approximation_knows_its_error_and_its_size():
    fit = sa.studies.erlang_approximation(series("uniform(0, 6)"))
    times = np.linspace(0, 12, 10_001)
    assert fit.cdf_error == approx(np.abs(stats.gamma(3).cdf(times) - np.minimum(times / 6, 1)).max(), abs=0.002)
    assert (fit.mean_error, fit.p80_error) == approx((0, stats.gamma(3).ppf(0.8) - 4.8), abs=0.002)
    wide = parallel(*["uniform(9, 11)"] * 3)
    assert sa.studies.erlang_approximation(wide, max_states=200).completion_time.states == 5**3
    with pytest.raises(sa.TooLargeError, match="one phase"):
        sa.studies.erlang_approximation(wide, max_states=7)
    with pytest.raises(sa.MethodError, match="risks"):
        sa.studies.erlang_approximation(sa.example("library_fit_out"))


def test_the_chain_as_a_graph_has_its_generator():
    chain = sa.completion_time(sa.example("seventeen_states")).chain
    graph = chain.to_networkx()
    assert nx.to_numpy_array(graph, weight="rate") == approx(np.triu(chain.generator(), 1))
    assert [label for _, label in graph.nodes("label")] == chain.states().state.tolist()
    jumps = nx.to_numpy_array(graph, weight="probability")
    visits = np.linalg.inv(np.eye(len(graph)) - jumps)[0]
    assert [chance for _, chance in graph.nodes("visit_probability")] == approx(visits)


def test_a_shared_option_is_not_swept_in_silence():
    with pytest.raises(sa.ProjectError, match="samples cannot be swept"):
        sa.sweep(sa.example("three_activities"), due_date=8, samples=[100, 200])


def test_a_path_with_too_many_turns_to_narrow_down_is_not_refined():
    project = sa.Project([A(k, [k - 1] if k else [], work=2 + k) for k in range(9)], due_date=0)
    crowded, roomy = (sa.studies.decision_path(project, "lateness_cost", [0.5, 20], refine=n) for n in (2, 3))
    assert {(turn.low, turn.high) for turn in crowded.turns} == {(0.5, 20)} and len(crowded.turns) == 9
    assert (len(crowded.table), len(roomy.table)) == (2, 5)

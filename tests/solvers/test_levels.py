from functools import cache

import numpy as np
import pytest

import stochalloc as sa
from stochalloc import Activity as A
from tests.support import brute_levels, random_levels

EXACT = ["branch-and-bound", "enumerate", "decompose"]


def ladder(rungs):
    """Every activity waits for both of the pair before it, which doubles the paths at each rung."""
    return [[] if i < 2 else [i // 2 * 2 - 2, i // 2 * 2 - 1] for i in range(2 * rungs)]


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize(
    ("name", "chance", "plans"),
    [
        ("levels_series", 31 / 32, {(4, 3)}),
        ("levels_parallel", 115 / 144, {(3, 3, 4, 5)}),
        ("levels_bridge", 11 / 20, {(3, 3, 2, 5, 3)}),
        ("levels_reducible", 15 / 16, {(3, 3, 2, 4, 4, 4), (3, 3, 3, 4, 4, 3)}),
    ],
)
def test_the_papers_examples(method, name, chance, plans):
    plan = sa.solve(sa.example(name), method)
    found = {tuple(x.values()) for x in (plan.allocation, *plan.ties)}
    assert (plan.objective, plan.gap) == (pytest.approx(chance, abs=1e-12), 0)
    assert found >= plans if name == "levels_bridge" else found == plans


def test_table_2_and_the_first_stage_of_example_1():
    first, second = sa.solve(sa.example("levels_series"), "adaptive").trace.subnetworks[0].series
    assert (second.rows, second.columns) == ((1, 2, 3), (2, 3, 4))
    assert second.values == pytest.approx(np.array([[1, 1, 1], [1, 1, 1], [2 / 3, 0.875, 0.9]]))
    assert [second.columns[winner] for winner in second.winners] == [2, 2, 4]
    assert first.to_frame().loc[7].tolist() == pytest.approx([0.967, 0.96875, 0.9583], abs=5e-4)


def test_table_5_with_its_two_slips_corrected():
    project = sa.example("levels_series").replace(total_resource=8)
    table = sa.solve(project, "decompose").trace.subnetworks[0].best_table()
    expected = [[5, 3, 2, 8 / 9], [6, 3, 3, 23 / 24], [7, 4, 3, 31 / 32], [8, 5, 3, 63 / 64]]
    assert table.values == pytest.approx(np.array(expected))


def test_matrices_subnetworks_and_conditioning():
    bridge, reducible = (
        sa.solve(sa.example(name), "decompose").trace for name in ("levels_bridge", "levels_reducible")
    )
    assert bridge.path_matrix().values.tolist() == [[1, 1, 0, 0, 0], [1, 0, 1, 0, 1], [0, 0, 0, 1, 1]]
    assert [part.conditioned for part in bridge.subnetworks] == [("1", "5")]
    assert [part.activities for part in reducible.subnetworks] == [("1", "2"), ("3", "4", "5", "6")]
    first = reducible.parallel[0]
    assert first.values[0, first.winners[0]] == pytest.approx(15 / 16)


@pytest.mark.parametrize("seed", range(40))
def test_exact_methods_match_brute_force(seed):
    project = random_levels(seed, size=4 + seed % 3, levels=3 - (seed % 3 > 0), step=[1, 0.1][seed % 2])
    truth = brute_levels(project)
    best = max(truth.values())
    optima = {levels for levels, chance in truth.items() if chance > best - 1e-12}
    for method in EXACT:
        plan = sa.solve(project, method)
        found = {tuple(x.values()) for x in (plan.allocation, *plan.ties)}
        assert plan.objective == pytest.approx(best, abs=1e-12) and found <= optima
        assert plan.completion_time.cdf(project.due_date) == pytest.approx(best)
        if method != "decompose" and best > 0 and len(optima) <= 20:
            assert found == optima


@pytest.mark.parametrize("seed", range(12))
def test_the_adaptive_policy_matches_a_plain_recursion_and_its_own_runs(seed):
    project = random_levels(seed, predecessors=[[], [0], [1], [2]], levels=3, outcomes=3)

    @cache
    def value(j, time, left):
        if j == 4 or left < 0:
            return -1 if left < 0 else float(time <= project.due_date)
        levels = project.activities[j].levels
        return max(sum(p * value(j + 1, time + t, left - v.resource) for t, p in v.duration.outcomes) for v in levels)

    plan = sa.solve(project, "adaptive")
    assert plan.objective == pytest.approx(value(0, 0, project.total_resource))
    assert plan.objective >= sa.solve(project).objective - 1e-12
    assert (plan.policy.simulate(40_000, rng=1) <= project.due_date).mean() == pytest.approx(plan.objective, abs=0.01)


def test_adapting_beats_every_fixed_plan():
    steady, gamble = "constant(3)", "discrete(1: 1/2, 9: 1/2)"
    chain = [A(0, levels={1: "discrete(1: 1/2, 3: 1/2)"}), A(1, [0], levels={1: steady, 2: gamble})]
    project = sa.Project(chain, due_date=4)
    plan = sa.solve(project, "adaptive")
    assert (sa.solve(project).objective, plan.objective, plan.allocation) == (0.5, 0.75, None)
    assert [plan.policy.level("1", time_left, 2) for time_left in (3, 1)] == [1, 2]


@pytest.mark.parametrize("seed", range(8))
def test_a_time_limit_leaves_a_true_bound(seed):
    project = random_levels(seed, size=9, levels=3, outcomes=3)
    hasty, best = sa.solve(project, time_limit=0), sa.solve(project)
    assert hasty.objective - 1e-12 <= best.objective <= hasty.objective + hasty.gap + 1e-12
    assert hasty.completion_time.cdf(project.due_date) == pytest.approx(hasty.objective)
    assert hasty.converged == (hasty.gap == 0)


def test_paths_are_not_listed_and_the_papers_methods_refuse():
    project = random_levels(0, predecessors=ladder(30), monotone=True)
    plan = sa.solve(project, time_limit=0)
    assert plan.engine == "exact" and plan.completion_time.cdf(project.due_date) == pytest.approx(plan.objective)
    for method in ("enumerate", "decompose"):
        with pytest.raises(sa.TooLargeError, match="1,073,741,824"):
            sa.solve(project, method)
        with pytest.raises(sa.TooLargeError, match="default method"):
            sa.solve(random_levels(0, predecessors=[[i - 1] if i else [] for i in range(40)], levels=3), method)
    with pytest.raises(sa.MethodError, match="fork or join"):
        sa.solve(project, "adaptive")


def test_milestones_do_not_join_independent_parts():
    inner = [a.replace(predecessors=a.predecessors or ["start"]) for a in sa.example("levels_parallel").activities]
    activities = [A("start", work=0), *inner, A("end", ["2", "3", "4"], work=0)]
    plan = sa.solve(sa.example("levels_parallel").replace(activities=activities), "decompose")
    assert (len(plan.trace.subnetworks), plan.objective) == (3, pytest.approx(115 / 144))


def test_bad_levels():
    with pytest.raises(sa.FormulaError, match=r"'b'.*level 3.*sum to 0\.9"):
        A("b", levels={2: "constant(1)", 3: "discrete(1: 0.5, 2: 0.4)"})
    with pytest.raises(sa.InfeasibleError, match="minimum of 5"):
        sa.example("levels_series").replace(total_resource=4)
    with pytest.raises(sa.ProjectError, match=r"not one of its levels \(3, 4, 5\)"):
        sa.evaluate(sa.example("levels_series"), {"1": 3.5})


@pytest.mark.parametrize("seed", range(5))
def test_local_search_comes_close_and_claims_no_proof(seed):
    project = random_levels(seed, size=10, levels=3, outcomes=3, monotone=True)
    plan = sa.solve(project, engine="simulation")
    assert (plan.method, plan.engine, plan.gap) == ("local-search", "simulation", None)
    assert project.resource_used(plan.allocation) <= project.total_resource
    assert sa.evaluate(project, plan.allocation).objective > sa.solve(project).objective - 0.03


def test_continuous_laws_and_large_networks_are_searched():
    project = sa.Project([A(i, levels={1: f"uniform(0, {4 + 4 * i})", 2: "uniform(0, 2)"}) for i in (0, 1)], due_date=2)
    plan = sa.solve(project.replace(total_resource=3))
    assert (plan.allocation, plan.objective) == ({"0": 1, "1": 2}, pytest.approx(0.5, abs=0.01))
    assert sa.solve(sa.example("levels_twelve"), max_states=5).method == "local-search"
    with pytest.raises(sa.MethodError, match="local-search"):
        sa.solve(project, engine="exact")

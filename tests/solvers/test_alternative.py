from functools import cache

import numpy as np
import pytest

import stochalloc as sa
from stochalloc import Activity as A
from stochalloc.solvers.alternative import lexicographic
from tests.support import allocations, random_alternative

DISCRETE = ["constant({a})", "discrete({a}: 0.7, {b}: 0.3)"]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("branching_nine", (0.788996896, 0.788996896, 0.800367948)),
        ("branching_greedy", (0.59903422, 0.91645304, 0.91645304)),
    ],
)
def test_the_three_methods_on_the_examples(name, values):
    plans = [sa.solve(sa.example(name), method) for method in ("lexicographic", None, "adaptive")]
    assert [plan.objective for plan in plans] == pytest.approx(values, abs=1e-6)


@pytest.mark.parametrize("evaluator", ["convolution", "monte-carlo", "quadrature"])
def test_algorithm_1_has_the_papers_stages(evaluator):
    plan = sa.solve(sa.example("branching_nine"), "lexicographic", evaluator=evaluator)
    assert list(plan.allocation.values()) == [4, 2, 6, 2, 2, 6, 3, 1, 1]
    assert ["".join(stage.decided) for stage in plan.trace.stages] == ["1379", "245", "6", "8"]
    assert plan.trace.stages[0].candidates[0] == ((4, 6, 3, 1), pytest.approx(0.90355, abs=3e-3))


def test_algorithm_2_follows_the_papers_walk_through():
    run, seen = sa.Run(sa.example("branching_nine")), []
    for activity, duration in zip("124579", (0.7, 1.3, 2, 1, 2, 1.5)):
        seen.append((run.time_left, run.resource_left, run.start(activity)))
        run.finish(duration)
    assert seen == [(9, 14, 4), (8.3, 10, 1), (7, 9, 2), (5, 7, 2), (4, 5, 4), (2, 1, 1)]
    assert (run.finished, run.node, run.chance) == (True, "end 2", 1)


def test_a_run_refuses_steps_out_of_turn_and_loses_nothing():
    run = sa.Run(sa.example("branching_nine"), "adaptive")
    assert run.chance == pytest.approx(0.80037, abs=1e-4)
    for wrong, words in [(lambda: run.finish(1), "start one"), (lambda: run.start("4"), "not one of 1")]:
        with pytest.raises(sa.ProjectError, match=words):
            wrong()
    run.start("1", level=5)
    with pytest.raises(sa.ProjectError, match="negative"):
        run.finish(-1)
    run.finish(20)
    with pytest.raises(sa.InfeasibleError, match="too little"):
        run.start("3", level=6)
    assert (run.start("3"), run.chance, run.possible) == (5, 0, ("3", "7", "8", "9"))


@pytest.mark.parametrize("method", ["lexicographic", "branch-and-bound", "adaptive"])
def test_a_runs_chance_is_that_of_the_level_it_was_started_at(method):
    project = sa.Project(
        [
            A("a", arc=("s", "m"), probability=1, levels={1: "uniform(0, 8)", 2: "uniform(0, 4)"}),
            A("b", arc=("m", "t"), probability=1, levels={1: "constant(2)", 2: "constant(1)"}),
        ],
        due_date=5,
        total_resource=3,
    )
    run = sa.Run(project, method)
    assert run.advice("a") == (2, pytest.approx(3 / 4, abs=1e-5))
    run.start("a", level=1)
    assert run.chance == pytest.approx(4 / 8, abs=1e-5)


def test_a_tie_on_the_likeliest_path_goes_to_the_next():
    project = sa.Project(
        [
            A("a", arc=("s", "m"), probability=1, levels={1: "constant(2)", 2: "constant(1)"}),
            A("b", arc=("m", "t"), probability=0.6, levels={1: "constant(1)"}),
            A("c", arc=("m", "t"), probability=0.4, levels={1: "uniform(0, 4)"}),
        ],
        due_date=4,
    )
    assert sa.solve(project, "lexicographic").allocation["a"] == 2


@pytest.mark.parametrize("seed", range(14))
def test_the_best_fixed_plan_matches_brute_force(seed):
    project = random_alternative(seed)
    if seed % 4 == 3:
        project = project.replace(due_date=project.due_date + 0.123456789)  # off every lattice
    funded = [x for x in allocations(project) if project.resource_used(x) <= project.total_resource]
    best = max(sa.evaluate(project, x).objective for x in funded)
    plan, hasty = sa.solve(project), sa.solve(project, time_limit=0)
    assert plan.allocation in funded and plan.objective == pytest.approx(best, abs=2e-6) and plan.gap < 1e-3
    assert hasty.objective + hasty.gap >= best - 1e-6
    assert sa.solve(project, "lexicographic").objective <= best + 1e-6 <= sa.solve(project, "adaptive").objective + 1e-3


@pytest.mark.parametrize("seed", range(8))
def test_the_policy_matches_a_plain_recursion(seed):
    project = random_alternative(seed, nodes=6, levels=3, laws=DISCRETE)

    def leaving(node):
        return [a for a in project.activities if a.arc[0] == node]

    @cache
    def needed(node):
        return max((a.levels[0].resource + needed(a.arc[1]) for a in leaving(node)), default=0)

    @cache
    def value(node, time, left):
        def best(a):
            funded = [v for v in a.levels if left - v.resource >= needed(a.arc[1])]
            return max(
                sum(p * value(a.arc[1], time - t, left - v.resource) for t, p in v.duration.outcomes) for v in funded
            )

        return sum(a.probability * best(a) for a in leaving(node)) if leaving(node) else float(time >= 0)

    assert sa.solve(project, "adaptive").objective == pytest.approx(
        value("0", project.due_date, project.total_resource)
    )


@pytest.mark.parametrize("project", [sa.example("branching_nine"), *(random_alternative(s, 7, 3) for s in range(4))])
def test_simulating_the_policy_confirms_its_value(project):
    plan = sa.solve(project, "adaptive")
    on_time = plan.policy.simulate(100_000, rng=1) <= project.due_date
    assert on_time.mean() == pytest.approx(plan.objective, abs=4 * on_time.std() / 100_000**0.5 + 1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_stages_too_large_to_list_reach_the_same_plan(seed, monkeypatch):
    project = random_alternative(seed, nodes=5, laws=["exponential({a})", "erlang({b}, 2)"])
    listed = sa.solve(project, "lexicographic").trace.stages[0].candidates
    monkeypatch.setattr(lexicographic, "_MOST_LISTED", 1)
    assert sa.solve(project, "lexicographic").trace.stages[0].candidates[0][1] == pytest.approx(listed[0][1], abs=1e-6)


def test_many_paths_point_to_the_adaptive_method():
    project = random_alternative(0, nodes=25, laws=DISCRETE)
    with pytest.raises(sa.TooLargeError, match="adaptive"):
        sa.solve(project, "lexicographic")
    assert 0 < sa.solve(project, time_limit=0).objective <= sa.solve(project, "adaptive").objective + 1e-9


@pytest.mark.parametrize(
    ("arcs", "total", "words"),
    [
        ([("s", "a", 1), ("a", "t", 0.5), ("a", "u", 0.4)], None, r"Node 'a'.*sum to 0\.9"),
        ([("s", "a", 1), ("a", "b", 1), ("b", "a", 1)], None, "cycle: 1 → 2 → 1"),
        ([("s", "t", 1), ("r", "t", 1)], None, "several: 's', 'r'"),
        ([("s", "t", 0.9), ("s", "a", 0.1), ("a", "t", 1)], 3, "cannot fund the path 1 → 2.*minimum of 4"),
    ],
)
def test_bad_networks(arcs, total, words):
    activities = [A(i, arc=arc[:2], probability=arc[2], levels={2: 1}) for i, arc in enumerate(arcs)]
    with pytest.raises(sa.ProjectError, match=words):
        sa.Project(activities, total_resource=total)


@pytest.mark.filterwarnings("ignore:These durations differ")
@pytest.mark.parametrize("method", ["branch-and-bound", "adaptive"])
@pytest.mark.parametrize("offset", [100, 10_000])
def test_the_gap_covers_durations_too_narrow_for_the_lattice(method, offset):
    laws = f"uniform({offset}, {offset + 0.01})", "exponential(0.01)"
    arcs = [sa.Activity(k, arc=(k, k + 1), probability=1, levels={1: law}) for k, law in enumerate(laws)]
    plan = sa.solve(sa.Project(arcs, due_date=offset + 0.02), method)
    assert abs(plan.objective - (1 - np.exp(-1) + np.exp(-2))) <= plan.gap

"""What the methods for resource levels and alternative networks claim, on projects chosen to be awkward."""

import itertools
import time

import numpy as np
import pytest

import stochalloc as sa
from stochalloc import Activity as A
from stochalloc.model.links import Link
from stochalloc.solvers import time_limit
from tests.support import allocations, brute_levels, random_alternative, random_levels, random_predecessors

ALTERNATIVE = ["branch-and-bound", "lexicographic", "adaptive"]
LEVELS = ["branch-and-bound", "enumerate", "decompose", "adaptive", "local-search"]
AWKWARD = [
    ["constant({a}1237)", "discrete({a}0419: 0.7, {b}773: 0.3)"],
    ["constant({a}1237)", "uniform({a}, {b})", "exponential({a})", "discrete({a}0419: 0.7, {b}773: 0.3)"],
    ["constant({a})", "uniform({a}, {a}0001)", "triangular(0, {a}, {b})"],
]


def path(*levels, **settings):
    return sa.Project([A(k, arc=(k, k + 1), probability=1, levels=own) for k, own in enumerate(levels)], **settings)


def brute_force(project):
    funded = [x for x in allocations(project) if project.resource_used(x) <= project.total_resource]
    return max(sa.evaluate(project, x).objective for x in funded)


@pytest.mark.parametrize("method", ALTERNATIVE)
def test_only_the_dearer_level_is_just_in_time(method):
    first = {1: "constant(8.47569)", 2: "constant(8.47567)"}
    project = path(first, {1: "constant(7.35302)"}, {1: "constant(2.82118)"}, due_date=18.64988, total_resource=4)
    assert sa.solve(project, method).objective == 1
    assert sa.solve(project.replace(total_resource=3), method).objective == 0
    assert sa.Run(project, method).advice("0") == (2, 1)


@pytest.mark.parametrize("method", ALTERNATIVE)
def test_a_long_path_of_nearly_equal_constants(method):
    rng = np.random.default_rng(0)
    slow = rng.uniform(1, 9, 24)
    saved = rng.uniform(1e-6, 1e-5, 24)
    levels = [{1: f"constant({t})", 2: f"constant({t - less})"} for t, less in zip(slow, saved)]
    project = path(*levels, due_date=slow.sum() - np.sort(saved)[-12:].sum(), total_resource=36)
    plan = sa.solve(project, method)
    assert plan.objective == 1 and (plan.gap or 0) < 1e-6


@pytest.mark.parametrize("seed", range(9))
def test_awkward_networks_against_brute_force(seed):
    project = random_alternative(seed, nodes=3 + seed % 2, laws=AWKWARD[seed % 3])
    dearest = {a.id: a.levels[-1].resource for a in project.activities}
    likeliest = sa.path_analysis(project, dearest).paths[0]
    project = project.replace(due_date=sum(float(law.ppf(0.8)) for law in likeliest.laws))
    best = brute_force(project)
    plan, policy = sa.solve(project), sa.solve(project, "adaptive")
    assert plan.objective == pytest.approx(best, abs=2e-6) and plan.gap < 1e-4
    assert best <= plan.objective + plan.gap
    assert best <= policy.objective + policy.gap + 2e-7
    on_time = policy.policy.simulate(20_000, rng=0) <= project.due_date * (1 + 1e-9)
    assert on_time.mean() == pytest.approx(policy.objective, abs=0.012 + policy.gap)


def test_levels_too_narrow_for_the_lattice_are_told_apart():
    narrow = {1: "uniform(1000, 1000.002)", 2: "uniform(1000, 1000.001)"}
    plan = sa.solve(path(narrow, {1: "constant(3.3)"}, due_date=1003.301))
    assert (plan.allocation["0"], plan.objective) == (2, pytest.approx(1))


@pytest.mark.parametrize("seed", range(12))
def test_local_search_finds_a_plan_that_is_surely_on_time(seed):
    rng = np.random.default_rng(seed)
    activities = [
        A(k, before, levels={int(r): f"constant({rng.integers(1, 20)})" for r in rng.choice(9, 3, replace=False) + 1})
        for k, before in enumerate(random_predecessors(rng, 6, 0.5))
    ]
    project = sa.Project(activities)
    project = project.replace(total_resource=round(np.mean(project.resource_range()) * 0.9))
    funded = [x for x in allocations(project) if sum(x.values()) <= project.total_resource]
    project = project.replace(due_date=min(map(project.critical_path_length, funded)))
    assert sa.solve(project, "local-search").objective == 1


@pytest.mark.parametrize("seed", range(6))
def test_local_search_against_brute_force(seed):
    project = random_levels(seed, size=5, levels=3)
    truth = brute_levels(project)
    assert truth[tuple(sa.solve(project, "local-search").allocation.values())] > max(truth.values()) - 0.005


@pytest.mark.parametrize("seed", range(6))
def test_fixed_durations_with_links_are_solved_exactly(seed):
    rng = np.random.default_rng(seed)
    activities = [
        A(
            k,
            [Link(other, str(rng.choice(["FS", "SS", "FF", "SF"])), int(rng.integers(-1, 4))) for other in before],
            levels={r: rng.uniform(1, 9) for r in (1, 2, 4)},
        )
        for k, before in enumerate(random_predecessors(rng, 5, 0.6))
    ]
    project = sa.Project(activities, uncertainty="none", total_resource=10)
    shortest = min(project.critical_path_length(x) for x in allocations(project) if sum(x.values()) <= 10)
    for due_date, chance in [(shortest, 1), (shortest * (1 - 1e-8), 0)]:
        plan = sa.solve(project.replace(due_date=due_date))
        assert (plan.objective, plan.gap, plan.engine) == (chance, 0, "exact")
        assert (project.critical_path_length(plan.allocation) <= due_date) == chance


def test_risks_steer_the_search_and_exact_methods_refuse_them():
    levels = {1: "constant(4)", 2: "constant(2)"}
    risk = {"id": "storm", "probability": 0.5, "activities": ["b"], "delay": 2}
    project = sa.Project([A("a", levels=levels), A("b", levels=levels)], due_date=4, total_resource=3, risks=[risk])
    plan = sa.solve(project)
    assert (plan.method, plan.allocation, plan.objective) == ("local-search", {"a": 1, "b": 2}, 1)
    for method in ("enumerate", "decompose", "adaptive"):
        with pytest.raises(sa.MethodError, match=r"risks.*local-search"):
            sa.solve(project, method)


@pytest.mark.parametrize("method", LEVELS)
def test_uncertainty_applies_to_levels_given_as_one_number(method):
    project = sa.Project([A("a", levels={1: 4, 2: 2})], due_date=2, uncertainty="discrete(1: 0.75, 3: 0.25)")
    assert sa.solve(project, method).objective == pytest.approx(0.75, abs=1e-3)


@pytest.mark.parametrize("method", ALTERNATIVE)
def test_uncertainty_applies_in_alternative_networks(method):
    project = path({1: 4, 2: 2}, due_date=2, uncertainty="uniform(0.25, 1.25)")
    assert sa.solve(project, method).objective == pytest.approx(0.75, abs=1e-6)
    run = sa.Run(project, method)
    assert run.chance == pytest.approx(0.75, abs=1e-6)
    run.start("0")
    assert all(0.5 <= run.draw_duration(seed) <= 2.5 for seed in range(20))


def large(kind, method):
    if kind == "alternative" and method == "lexicographic":
        return path(*[{1: "exponential(2)", 2: "pert(0, 1, 3)"}] * 120, due_date=200, total_resource=170)
    if kind == "alternative":
        return random_alternative(1, nodes=60, levels=3)
    size = {"enumerate": 9, "decompose": 10}.get(method, 70)
    chain = [[k - 1] if k else [] for k in range(size)]
    in_threes = [[k - 1] if k % 3 else [0][:k] for k in range(size)]
    return random_levels(0, predecessors=in_threes if method == "decompose" else chain, levels=3, monotone=True)


CASES = [*(("alternative", method) for method in ALTERNATIVE), *(("levels", method) for method in LEVELS)]


@pytest.mark.parametrize(("kind", "method"), CASES)
def test_work_stops_soon_after_the_time_limit(kind, method, monkeypatch):
    """On a clock that counts progress reports, so that the machine's speed does not matter."""
    project = large(kind, method)
    reports = []
    monkeypatch.setattr(time, "monotonic", lambda: float(len(reports)))
    monkeypatch.setattr(time_limit, "_GRACE", -1)
    try:
        plan = sa.solve(project, method, time_limit=30, progress=lambda task, _: reports.append(task))
    except sa.TooLargeError as error:
        assert "time limit" in str(error)
    else:
        assert not plan.converged and "time limit" in plan.message
        assert project.resource_used(plan.allocation) <= project.total_resource
    assert len([task for task in reports if task != "Simulating"]) < 40


def test_algorithm_1_tries_no_further_path_if_time_runs_out_on_the_first(monkeypatch):
    monkeypatch.setattr(time_limit, "_GRACE", -1)
    project = sa.example("branching_nine")
    shares = set()

    def listen(task, share):
        if task == "Allocating path by path":
            shares.add(share)

    plan = sa.solve(project, "lexicographic", time_limit=0, samples=64, progress=listen)
    assert shares == {0}
    assert not plan.converged and plan.trace.stages == ()


@pytest.mark.parametrize(("kind", "method"), CASES)
def test_every_method_can_be_cancelled(kind, method):
    calls = itertools.count()

    def cancel(*_):
        if next(calls) == 20:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sa.solve(large(kind, method), method, progress=cancel)

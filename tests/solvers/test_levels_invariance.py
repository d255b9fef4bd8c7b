"""Changes that mean nothing leave the answer as it was, for resource levels and for alternative networks."""

from dataclasses import fields, replace

import numpy as np
import pytest

import stochalloc as sa
from stochalloc import Activity as A
from stochalloc.model.laws import Discrete
from tests.support import random_alternative, random_levels

CHAINS = [[], [0], [1], [], [3]]


def in_units(project, time=1.0, resource=1.0, digits=17):
    def written(value):
        return float(f"{value:.{digits}g}")

    def law(old):
        if isinstance(old, Discrete):
            return Discrete(tuple((written(t * time), p) for t, p in old.outcomes))
        times = [field.name for field in fields(old) if field.name != "phases"]
        return replace(old, **{name: written(getattr(old, name) * time) for name in times})

    activities = [
        a.replace(levels={written(level.resource * resource): law(level.duration) for level in a.levels})
        for a in project.activities
    ]
    return project.replace(
        activities=activities,
        due_date=written(project.due_date * time),
        total_resource=written(project.total_resource * resource),
    )


def shuffled_and_renamed(project, rng):
    def renamed(a):
        if a.arc:
            return a.replace(id=f"n{a.id}", arc=tuple(f"v{node}" for node in a.arc))
        return a.replace(id=f"n{a.id}", predecessors=[f"n{other}" for other in a.predecessors])

    return project.replace(activities=[renamed(project.activities[k]) for k in rng.permutation(len(project.ids))])


def padded(project):
    """With a milestone and, where there are links, every link that two others imply."""
    if project.kind == "alternative":
        start = A("start", arc=("before", "0"), probability=1, levels={0: "constant(0)"})
        return project.replace(activities=[*project.activities, start])
    before = {a.id: a.predecessors for a in project.activities}
    activities = [
        a.replace(predecessors=sorted({*a.predecessors, *(far for near in a.predecessors for far in before[near])}))
        for a in project.activities
    ]
    return project.replace(activities=[*activities, A("end", project.ids[:4], work=0)])


def variants(project, seed):
    rng = np.random.default_rng(seed)
    for digits in (12, 15, 17):
        yield in_units(project, *10 ** rng.uniform(-5, 7, 2), digits)
    yield shuffled_and_renamed(project, rng)
    yield padded(project)


def in_original_terms(plan, project):
    """The same positions among the levels, in the original project."""
    chosen = {}
    for a in plan.project.activities:
        chosen[a.id.removeprefix("n")] = [level.resource for level in a.levels].index(plan.allocation[a.id])
    return {a.id: a.levels[chosen[a.id]].resource for a in project.activities}


def check_method(project, method, seed, tolerance):
    expected = sa.solve(project, method)
    value = expected.allocation and sa.evaluate(project, expected.allocation).objective
    for variant in variants(project, seed):
        plan = sa.solve(variant, method)
        assert plan.objective == pytest.approx(expected.objective, abs=0.01 if plan.standard_error else tolerance)
        if plan.allocation:
            same = sa.evaluate(project, in_original_terms(plan, project))
            assert same.converged and same.objective == pytest.approx(value, abs=tolerance)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("method", ["branch-and-bound", "enumerate", "decompose", "adaptive"])
def test_exact_methods_for_levels(method, seed):
    project = random_levels(seed, levels=3, predecessors=CHAINS if method == "adaptive" else None)
    check_method(project, method, seed, 1e-12)


@pytest.mark.parametrize("seed", range(2))
def test_local_search(seed):
    check_method(random_levels(seed, size=4), "local-search", seed, 1e-12)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("method", ["branch-and-bound", "lexicographic", "adaptive"])
def test_methods_for_alternative_networks(method, seed):
    laws = ["constant({a})", "discrete({a}: 0.7, {b}: 0.3)"] if seed % 2 else None
    check_method(random_alternative(seed, laws=laws), method, seed, 2e-6)


@pytest.mark.parametrize("digits", [12, 15, 17])
@pytest.mark.parametrize("method", ["branch-and-bound", "enumerate", "decompose"])
def test_the_bridge_in_other_units(method, digits):
    project = in_units(sa.example("levels_bridge"), 1 / 1.0837, 1 / 1.0837, digits)
    assert sa.solve(project, method).objective == pytest.approx(0.55, abs=1e-12)


def test_amounts_that_share_no_unit_meet_their_sum():
    sizes = [float(f"{size:.12g}") for size in (np.pi, np.e, 2**0.5)]
    chain = [A(k, [k - 1] if k else [], levels={0: "constant(9)", s: f"constant({s})"}) for k, s in enumerate(sizes)]
    limit = sum(sizes) * (1 - 1e-11)
    project = sa.Project(chain, due_date=limit, total_resource=limit)
    for method in ("branch-and-bound", "enumerate", "decompose", "adaptive", "local-search"):
        assert sa.solve(project, method).objective == 1
        assert sa.solve(project.replace(total_resource=limit * (1 - 1e-8)), method).objective == 0


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("make", [random_levels, random_alternative])
def test_the_exact_engines(make, seed):
    project = make(seed)
    expected = sa.completion_time(project)
    for variant in variants(project, seed):
        time = sa.completion_time(variant)
        factor = variant.due_date / project.due_date
        assert time.cdf(variant.due_date) == pytest.approx(expected.cdf(project.due_date), abs=1e-6)
        assert time.ppf(0.41) / factor == pytest.approx(expected.ppf(0.41), rel=1e-5)
        assert time.tardiness() / factor == pytest.approx(expected.tardiness(), abs=1e-5)
        critical = {name.removeprefix("n"): chance for name, chance in time.criticality().items()}
        assert {name: critical[name] for name in project.ids} == pytest.approx(expected.criticality())


@pytest.mark.parametrize("project", [sa.example("levels_bridge"), random_alternative(1, laws=["constant({a})"])])
def test_the_curves(project):
    other = in_units(project, 1 / 1.0837, 1 / 3.1417, 12)
    for curve, factor in [(sa.budget_curve, 3.1417), (sa.due_date_curve, 1.0837)]:
        expected, found = curve(project).values[:, :2].astype(float), curve(other).values[:, :2].astype(float)
        assert found * [factor, 1] == pytest.approx(expected)


def test_the_series_policy_decides_alike():
    project = sa.example("levels_series")
    policy = sa.solve(project, "adaptive").policy
    other = sa.solve(in_units(project, 1 / 1.0837, 1 / 3.1417, 12), "adaptive").policy
    for time in (3, 4, 5):
        for left in (2, 3, 4):
            level = other.level("2", time / 1.0837 * (1 - 1e-11), left / 3.1417 * (1 - 1e-11))
            assert level * 3.1417 == pytest.approx(policy.level("2", time, left))


@pytest.mark.parametrize("method", ["lexicographic", "branch-and-bound", "adaptive"])
def test_a_run_that_uses_all_its_time_and_resource(method):
    arcs = [A(k, arc=(k, k + 1), probability=1, levels={1: "constant(9)", 2: "constant(2)"}) for k in range(3)]
    run = sa.Run(in_units(sa.Project(arcs, due_date=6, total_resource=6), 1 / 3, 1 / 3, 12), method)
    for name in "012":
        assert run.chance == 1
        assert run.start(name) == pytest.approx(2 / 3)
        run.finish(run.draw_duration())
    assert (run.chance, run.time_left, run.resource_left) == (1, 0, 0)

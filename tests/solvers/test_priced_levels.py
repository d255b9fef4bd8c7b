"""Levels with a cost of their own, against brute force."""

import numpy as np
import pytest

import stochalloc as sa
from tests.support import allocations, brute_distribution, random_alternative, random_levels

QUESTIONS = {
    "budget": {},
    "cost": {"objective": "cost", "lateness_cost": 30, "indirect_cost": 4, "early_reward": 9},
    "dear reward": {"objective": "cost", "lateness_cost": 3, "early_reward": 25},
    "of-mean": {"objective": "cost", "lateness_cost": 40, "early_reward": 5, "lateness": "of-mean"},
    "of-mean, dear reward": {"objective": "cost", "lateness_cost": 4, "early_reward": 30, "lateness": "of-mean"},
    "deadline": {"objective": "deadline", "confidence": 0.5},
    "deadline, indirect": {"objective": "deadline", "confidence": 0.75, "indirect_cost": 12},
}


def priced(project, seed, money=1.0):
    """More resource is usually dearer, but not always. The budget lies between the cheapest plan and the dearest."""
    rng = np.random.default_rng(seed)
    activities = [
        a.replace(levels=[(v.resource, v.duration, money * (rng.integers(20) + 9 * k)) for k, v in enumerate(a.levels)])
        for a in project.activities
    ]
    project = project.replace(activities=activities)
    costs = [cost_of(project, x) for x in allocations(project.replace(total_resource=None))]
    return project.replace(budget=sorted(costs)[int(rng.uniform(0.1, 1) * len(costs))])


def cost_of(project, allocation):
    costs = {a.id: v.cost for a in project.activities for v in a.levels if v.resource == allocation[a.id]}
    if project.kind == "levels":
        return sum(costs.values())
    return max(sum(costs[name] for name in path.activities) for path in sa.path_analysis(project).paths)


def within_limits(project):
    total = project.total_resource or np.inf
    for x in allocations(project):
        if project.resource_used(x) <= total * (1 + 1e-12) and cost_of(project, x) <= project.budget * (1 + 1e-12):
            yield x


def brute_value(project, x):
    """Straight from the definition, with the reward as a term of its own. None if it misses the confidence."""
    times, chances, _ = brute_distribution(project, x)
    due = project.due_date
    on_time = chances[times <= due * (1 + 1e-12)].sum()
    if project.objective == "on-time":
        return on_time
    cost = cost_of(project, x) + project.indirect_cost * (chances @ times)
    if project.objective == "deadline":
        return cost if on_time >= project.confidence - 1e-12 else None
    if project.lateness == "of-mean":
        times, chances = np.array([chances @ times]), np.ones(1)
    late, early = chances @ np.maximum(times - due, 0), chances @ np.maximum(due - times, 0)
    return cost + project.lateness_cost * late - project.early_reward * early


def check(project, **options):
    values = [value for x in within_limits(project) if (value := brute_value(project, x)) is not None]
    if not values:
        with pytest.raises(sa.InfeasibleError):
            sa.solve(project, **options)
        return
    plan = sa.solve(project, **options)
    best = max(values) if project.objective == "on-time" else min(values)
    assert plan.objective == pytest.approx(best, rel=1e-9, abs=1e-12) == brute_value(project, plan.allocation)
    assert plan.status == "optimal" and plan.gap < 1e-9 and not sa.evaluate(project, plan.allocation).faults


def in_units(settings, time, money):
    prices = {name: settings[name] * money / time for name in settings if name.endswith(("_cost", "_reward"))}
    return settings | prices


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("outcomes", [1, 2])
def test_the_default_method_finds_the_optimum(question, outcomes):
    for seed in range(10):
        time, money = [(1, 1), (0.1, 1e4 / 3), (1.0837, 1e-3)][seed % 3]
        project = priced(random_levels(seed, 4, 3, outcomes, step=time, monotone=seed % 2), seed, money)
        check(project.replace(**in_units(QUESTIONS[question], time, money)))


@pytest.mark.parametrize("question", QUESTIONS)
def test_enumeration_and_coarse_bounds_agree_with_it(question, monkeypatch):
    monkeypatch.setattr("stochalloc.solvers.levels.priced.search_tree._MOST_ENTRIES", 150)
    for seed in range(3):
        project = priced(random_levels(seed, 4, 3, monotone=True), seed).replace(**QUESTIONS[question])
        check(project)
        check(project, method="enumerate")


def test_a_deadline_that_cannot_be_met_offers_the_earliest_that_can():
    project = priced(random_levels(3, 4, 3, monotone=True), 1).replace(objective="deadline", due_date=1)
    earliest = min(sa.completion_time(project, x).ppf(0.9) for x in within_limits(project))
    with pytest.raises(sa.InfeasibleError, match="within the levels and the total resource and the budget") as caught:
        sa.solve(project)
    assert caught.value.remedy == {"due_date": earliest}
    assert sa.solve(project.replace(due_date=earliest)).on_time_probability >= 0.9


def test_two_limits_that_exclude_each_other_are_both_named():
    levels = [(1, "discrete(4: 0.5, 5: 0.5)", 90), (2, "discrete(2: 0.5, 3: 0.5)", 10)]
    project = sa.Project([sa.Activity("a", levels=levels)], due_date=3, total_resource=1, budget=20)
    branching = project.replace(activities=[sa.Activity("a", arc=(1, 2), probability=1, levels=levels)])
    for each in (project, project.replace(objective="cost"), project.replace(objective="deadline"), branching):
        with pytest.raises(sa.InfeasibleError, match="total resource of 1 and the budget of 20"):
            sa.solve(each)


@pytest.mark.parametrize("seed", range(12))
def test_an_alternative_network_keeps_to_both_limits_on_every_path(seed):
    project = priced(random_alternative(seed), seed)
    chances = [sa.completion_time(project, x).cdf(project.due_date) for x in within_limits(project)]
    if not chances:
        with pytest.raises(sa.InfeasibleError):
            sa.solve(project)
        return
    plan = sa.solve(project)
    assert plan.objective == pytest.approx(max(chances), abs=2e-5) and plan.gap < 1e-4
    assert plan.direct_cost == cost_of(project, plan.allocation) <= project.budget


@pytest.mark.parametrize("question", ["budget", "cost", "deadline"])
def test_with_links_and_risks_the_local_search_comes_close_and_claims_no_proof(question):
    project = priced(random_levels(2, 4, 3, monotone=True), 5).replace(**QUESTIONS[question], total_resource=None)
    project = project.replace(risks=[sa.Risk("rain", 0.3, ["1"], delay=2)], due_date=1.2 * project.due_date)
    rivals = [sa.evaluate(project, x) for x in within_limits(project)]
    pick = max if question == "budget" else min
    plan = sa.solve(project)
    assert plan.status == "finished" and plan.method == "local-search"
    assert plan.objective == pytest.approx(pick(rival.objective for rival in rivals if not rival.faults), rel=0.01)


def test_fixed_durations_with_any_links_are_proven():
    project = sa.Project(
        [
            sa.Activity("dig", levels=[(1, 8, 100), (2, 5, 250)]),
            sa.Activity("lay", [sa.Link("dig", "SS", 2)], levels=[(1, 9, 100), (2, 6, 160), (3, 4, 300)]),
        ],
        uncertainty="none",
        objective="deadline",
    )
    assert [sa.solve(project.replace(due_date=due)).objective for due in (11, 8, 7)] == [200, 260, 550]
    assert sa.solve(project.replace(due_date=8)).status == "optimal"


def test_a_level_without_a_cost_costs_its_resource():
    project = sa.example("levels_series")
    by_money = sa.solve(project.replace(total_resource=None, budget=project.total_resource))
    assert by_money.objective == pytest.approx(sa.solve(project).objective)
    assert by_money.direct_cost == project.resource_used(by_money.allocation) and sa.solve(project).direct_cost is None


@pytest.mark.parametrize(("example", "method"), [("levels_series", "decompose"), ("branching_nine", "adaptive")])
def test_a_method_that_knows_one_limit_refuses_a_second_that_could_bind(example, method):
    project = sa.example(example)
    with pytest.raises(sa.MethodError, match="cannot keep to a budget") as caught:
        sa.solve(project.replace(budget=project.total_resource), method)
    assert caught.value.remedy == {"budget": None}
    assert sa.solve(project.replace(budget=1e6), method).objective == sa.solve(project, method).objective


@pytest.mark.parametrize("project", [random_levels(1), random_alternative(1)], ids=["levels", "alternative"])
@pytest.mark.parametrize("name", ["p.json", "p.xlsx"])
def test_costs_come_back_from_every_file(project, name, tmp_path):
    project = priced(project, 0, 1 / 3)
    if name.endswith("json"):
        sa.save(project, tmp_path / name)
        assert '"version": 3' in (tmp_path / name).read_text()
    else:
        sa.export(sa.solve(project.replace(total_resource=None)), tmp_path / name)
    assert sa.load(tmp_path / name).activities == project.activities and sa.load(project.to_networkx()) == project


@pytest.mark.parametrize(
    "text",
    [
        "Task,After,Level,Duration,Cost\na,,1,5,100\na,,2,3,250\nb,a,1,4,80",
        "Task;After;Resource level;Duration;Cost (EUR)\na;;1;5;100 €\na;;2;3;250 €\nb;a;1;4;80 €",
        "Task,After,Level,Duration,Probability,Cost\na,,1,5,1,100\na,,2,2,0.5,250\na,,2,4,0.5,\nb,a,1,4,1,80",
        '[{"id": "a", "levels": [[1, 5, 100], [2, 3, 250]]}, {"id": "b", "after": ["a"], "levels": [[1, 4, 80]]}]',
    ],
)
def test_a_table_gives_each_level_its_cost(text):
    project = sa.loads(text)
    assert [level.cost for activity in project.activities for level in activity.levels] == [100, 250, 80]

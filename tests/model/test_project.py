import dataclasses
import pickle

import pytest

import stochalloc as sa
from stochalloc import Activity as A


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: [A("a", ["c"], work=1), A("b", ["a"], work=1), A("c", ["b"], work=1)], sa.CycleError, "a → b → c → a"),
        (lambda: [A("z", work=1), A("a", ["a"], work=1)], sa.CycleError, "a → a"),
        (
            lambda: [A("wall", work=1), A("b", ["wal"], work=1)],
            sa.ProjectError,
            "'b'.*unknown predecessor 'wal'.*'wall'",
        ),
        (lambda: [A("a", work=1), A("a", work=2)], sa.ProjectError, "'a'.*duplicate id"),
        (lambda: [A("a", work=-1)], sa.ProjectError, "'a', work: must not be negative"),
        (lambda: [A("a", work=1, upper=float("nan"))], sa.ProjectError, "'a', upper.*NaN"),
        (lambda: [A("a", work=1, lower=4)], sa.InfeasibleError, "'a'.*crossed"),
        (lambda: [A("a", work=1, lower=0)], sa.ProjectError, "greater than zero"),
        (lambda: [A("a", mean_duration="5 - 2*x")], sa.FormulaError, "'a'.*negative duration.*x = 3"),
        (lambda: [A("a", work=1, cost="1 - x")], sa.FormulaError, "negative cost"),
        (lambda: [A("a")], sa.ProjectError, "exactly one of"),
        (lambda: [A("a", "bc", work=1)], sa.ProjectError, "list of ids"),
        (lambda: [A("a", work="pert(1, 2, 3)", phases=2)], sa.ProjectError, "contradict"),
        (lambda: [A("a", arc=(1, 2), work=1), A("b", work=1)], sa.ProjectError, "'b'.*from and to"),
        (lambda: [A("a", levels={1: 2}), A("b", work=1)], sa.ProjectError, "'b', levels"),
        (lambda: [A("a", levels=[(1, 2), (1, 3)])], sa.ProjectError, "twice"),
        (lambda: [], sa.ProjectError, "at least one"),
    ],
)
def test_bad_projects_say_what_and_where(make, error, words):
    with pytest.raises(error, match=words):
        sa.Project(make())


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"total_resource": 2.5}, "minimum of 3"),
        ({"due_date": -1}, "due_date"),
        ({"lateness": "mean"}, "of-mean"),
        ({"objective": "goals"}, "needs goals"),
        ({"objective": "fastest"}, "cost, deadline"),
        ({"duedate": 3}, "Did you mean 'due_date'"),
        ({"goals": {"cost": 1, "mean": 1, "cost_weight": 0}}, "cost_weight"),
    ],
)
def test_bad_settings(changes, words):
    with pytest.raises(sa.ProjectError, match=words):
        sa.example("three_activities").replace(**changes)


def test_arcs_mean_the_same_as_predecessors():
    arcs = sa.Project([A(2, arc=("m", "t"), work=10), A(1, arc=("s", "m"), work=5), A(3, arc=("s", "t"), work=100 / 7)])
    assert sa.completion_time(arcs).mean() == pytest.approx(sa.completion_time(sa.example("three_activities")).mean())


def test_projects_and_plans_are_immutable_and_pickle():
    project = sa.example("house")
    assert (project.replace(due_date=1, upper=2).activities[0].upper, project.due_date) == (2, 26)
    plan = sa.solve(project)
    with pytest.raises(dataclasses.FrozenInstanceError):
        project.due_date = 3
    with pytest.raises(TypeError):
        plan.allocation["A"] = 3
    again = pickle.loads(pickle.dumps(plan))
    assert (again.project, again.allocation, again.mean) == (project, plan.allocation, plan.mean)


def test_defaults_are_visible_and_make_a_real_trade_off():
    plan = sa.solve(sa.example("house").replace(due_date=None, lateness_cost=None, total_resource=None))
    assert "No due date was given" in repr(plan)
    assert 1.2 < plan.allocation["C"] < 2.9


def test_markup_stays_text_in_a_notebook():
    project = sa.Project([A("<i>", name="<script>", work=1)], name="<img src=x>", due_date=1)
    for result in (project, sa.solve(project), sa.pareto_front(project), sa.completion_time(project)):
        html = result._repr_html_()
        assert "&lt;img" in html
        assert not any(tag in html for tag in ("<img", "<script", "<i>"))

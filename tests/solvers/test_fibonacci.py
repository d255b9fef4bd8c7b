import numpy as np
import pytest

import stochalloc as sa
from tests.support import random_continuous

TABLE_2 = [68.7290, 69.2479, 68.4048, 69.6427, 68.2031, 69.9052]
TABLE_3 = [
    (1, 3, 1.7640, 67.9215, 2.2360, 72.1344),
    (1, 2.2360, 1.4722, 66.4928, 1.7638, 67.9202),
    (1, 1.7638, 1.2918, 66.4519, 1.4720, 66.4923),
    (1, 1.4720, 1.1803, 66.9318, 1.2917, 66.4522),
    (1.1803, 1.4720, 1.2917, 66.4522, 1.3606, 66.3659),
    (1.2917, 1.4720, 1.3606, 66.3659, 1.4032, 66.3789),
    (1.2917, 1.4032, 1.3343, 66.3823, 1.3606, 66.3659),
    (1.3343, 1.4032, 1.3606, 66.3659, 1.3769, 66.3653),
    (1.3606, 1.4032, 1.3769, 66.3653, 1.3869, 66.3684),
    (1.3606, 1.3869, 1.3706, 66.3647, 1.3769, 66.3653),
    (1.3606, 1.3769, 1.3668, 66.3648, 1.3706, 66.3647),
    (1.3668, 1.3769, 1.3707, 66.3647, 1.3730, 66.3648),
    (1.3668, 1.3730, 1.3692, 66.3647, 1.3706, 66.3647),
]


def test_the_papers_tables_2_and_3():
    plan = sa.solve(sa.example("three_activities"), "fibonacci")
    first = plan.trace.rounds[0]
    assert (first.activity, first.cost) == ("3", pytest.approx(68.9599, abs=5e-5))
    assert first.probe_table().cost.tolist() == pytest.approx(TABLE_2, abs=6e-5)
    assert first.bracket_table().values[:, :6] == pytest.approx(np.array(TABLE_3), abs=5e-4)
    assert plan.objective == pytest.approx(62.357, abs=1e-3)


def test_it_stalls_on_the_kink():
    project = sa.example("search_stalls")
    assert sa.solve(project, "fibonacci").objective == pytest.approx(46.24, abs=0.01)
    assert sa.solve(project).objective == pytest.approx(38.84, abs=0.01)


def test_the_grid_ends_where_the_paper_says():
    plan = sa.solve(sa.example("three_activities"), "grid")
    assert (list(plan.allocation.values()), plan.objective) == ([1.5] * 3, pytest.approx(62.38, abs=0.005))


@pytest.mark.parametrize("method", ["fibonacci", "grid"])
@pytest.mark.parametrize("seed", range(4))
def test_searches_stay_feasible_and_only_go_downhill(method, seed):
    project = random_continuous(seed, due_date=5, lateness_cost=9, lateness="of-mean").replace(lower=0.04, upper=2)
    plan = sa.solve(project.replace(total_resource=4.2), method)
    path = plan.trace.path()
    assert path.sum(axis=1).max() <= 4.2 + 1e-9 and path.values.max() <= 2
    assert (np.diff(plan.trace.costs()) <= 0).all()
    assert plan.objective == pytest.approx(sa.evaluate(plan.project, plan.allocation).objective)
    assert plan.objective >= sa.solve(plan.project).objective - 1e-7


def test_options_are_checked():
    project = sa.example("three_activities")
    assert sa.solve(project, "fibonacci", width=1e-5, min_gain=1e-9, probe=1e-4).objective < 62.35531
    with pytest.raises(sa.MethodError, match="Did you mean 'width'"):
        sa.solve(project, "fibonacci", widht=1)
    with pytest.raises(sa.ProjectError, match="step"):
        sa.solve(project, "grid", step=0)
    with pytest.raises(sa.MethodError, match="convex, fibonacci"):
        sa.solve(project, "enumerate")

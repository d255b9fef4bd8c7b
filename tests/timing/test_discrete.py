import numpy as np
import pytest

import stochalloc as sa
from stochalloc import Activity as A
from stochalloc.model.values import TOLERANCE
from tests.support import brute_distribution, random_levels


@pytest.mark.parametrize("seed", range(15))
def test_random_networks_match_brute_force(seed):
    project = random_levels(seed, size=7, outcomes=3, step=[1, 0.1, 0.37][seed % 3])
    time = sa.completion_time(project)
    end, chances, critical = brute_distribution(project, time.allocation)
    values = np.unique(end.round(9))
    assert time.engine == "exact"
    assert time.pdf(values) == pytest.approx([chances[abs(end - v) < 1e-8].sum() for v in values])
    assert time.cdf(values) == pytest.approx([chances[end < v + 1e-8].sum() for v in values])
    assert time.ppf(time.cdf(values)) == pytest.approx(values)
    assert (time.mean(), time.var()) == pytest.approx((end @ chances, (end - end @ chances) ** 2 @ chances))
    assert time.tardiness() == pytest.approx(np.maximum(end - project.due_date, 0) @ chances)
    assert time.criticality() == pytest.approx({name: chances @ is_so for name, is_so in critical.items()})
    assert sa.completion_time(project, engine="simulation").criticality() == pytest.approx(time.criticality(), abs=0.01)


@pytest.mark.parametrize(("a", "b", "due"), [(0.1, 0.2, 0.3), ("1/3", "2/3", 1), (np.pi, 1e-9 / 7, np.pi + 1e-9 / 7)])
def test_sums_meet_the_due_date_exactly(a, b, due):
    chain = [A("a", levels={1: f"constant({a})"}), A("b", ["a"], levels={1: f"constant({b})"})]
    project = sa.Project(chain, due_date=due)
    for engine in ("exact", "simulation"):
        assert sa.completion_time(project, engine=engine).cdf([due * (1 - 2 * TOLERANCE), due]).tolist() == [0, 1]
    for method in ("branch-and-bound", "enumerate", "decompose", "adaptive"):
        assert sa.solve(project, method).objective == 1
        assert sa.solve(project.replace(due_date=due * 0.999999), method).objective == 0


def test_exponential_levels_use_the_markov_chain():
    time = sa.completion_time(sa.Project([A("a", levels={1: 4, 2: 2}), A("b", levels={1: 2})]), {"a": 2})
    assert (time.states, time.mean()) == (4, pytest.approx(3))

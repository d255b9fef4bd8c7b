"""The exact engines for resource levels and alternative networks, at unequal scales and large sizes."""

import numpy as np
import pytest
from scipy import integrate, stats

import stochalloc as sa
from stochalloc import Activity as A
from stochalloc.timing.discrete.frontier import Frontier
from tests.support import brute_distribution, random_levels


def beside_two_exponentials(law, chance=0.01, offset=0):
    arcs = [
        A("rare", arc=("s", "t"), probability=chance, levels={1: law}),
        A("wait", arc=("s", "m"), probability=1 - chance, levels={1: f"constant({offset})"}),
        A("one", arc=("m", "n"), probability=1, levels={1: "exponential(1)"}),
        A("two", arc=("n", "t"), probability=1, levels={1: "exponential(1)"}),
    ]
    return sa.completion_time(sa.Project(arcs, due_date=3))


@pytest.mark.parametrize(("scale", "offset"), [(1e5, 0), (1e9, 0), (1e-4, 0), (1, 1e6)])
def test_every_figure_at_very_unequal_scales(scale, offset):
    time = beside_two_exponentials(f"exponential({scale})", offset=offset)
    rare, usual = stats.expon(scale=scale), stats.gamma(2, loc=offset)

    def mixed(figure, t):
        return 0.01 * getattr(rare, figure)(t) + 0.99 * getattr(usual, figure)(t)

    chances = np.array([0.005, 0.1, 0.5, 0.9, 0.995])
    times = offset + np.array([0.5, 2, 6])
    assert mixed("cdf", time.ppf(chances)) == pytest.approx(chances, abs=2e-6)
    assert time.cdf(times) == pytest.approx(mixed("cdf", times), abs=1e-6)
    assert time.pdf(times) == pytest.approx(mixed("pdf", times), abs=1e-4)
    late = 0.01 * scale * rare.sf(offset + 3) + 0.99 * integrate.quad(stats.gamma(2).sf, 3, np.inf)[0]
    assert time.tardiness(offset + 3) == pytest.approx(late, rel=1e-9, abs=2e-6)


def test_a_small_spread_beside_a_huge_mean():
    time = beside_two_exponentials("constant(1)", chance=0, offset=1e9)
    assert time.var() == pytest.approx(2)
    assert time.cdf(1e9 + 2) == pytest.approx(stats.gamma(2).cdf(2), abs=1e-6)
    assert time.ppf(0) == 1e9


def test_a_quantile_on_a_jump_is_the_constant_itself():
    assert beside_two_exponentials("constant(0.3)", chance=0.5).ppf([0.1, 0.5]).tolist() == [0.3, 0.3]


@pytest.mark.parametrize("seed", range(10))
def test_criticality_with_milestones_and_ties(seed):
    project = random_levels(seed, size=9)
    rng = np.random.default_rng(seed)
    activities = [a.replace(levels={0: "constant(0)"}) if rng.random() < 0.3 else a for a in project.activities]
    project = sa.Project(activities)
    time = sa.completion_time(project, engine="exact")
    _, chances, critical = brute_distribution(project, time.allocation)
    assert time.criticality() == pytest.approx({name: chances @ is_so for name, is_so in critical.items()})


def test_criticality_with_more_open_groups_than_a_word_has_bits():
    firsts = [A(f"a{k}", levels={1: f"constant({1 + k % 2})"}) for k in range(110)]
    seconds = [A(f"b{k}", [f"a{k}", "gate"], levels={1: "constant(1)"}) for k in range(110)]
    project = sa.Project([*firsts, A("gate", levels={1: "discrete(1: 1/4, 2: 1/4, 3: 1/2)"}), *seconds])
    found = sa.completion_time(project, engine="exact").criticality()
    assert [found[name] for name in ("a0", "a109", "gate", "b0", "b109")] == pytest.approx([0, 0.5, 0.75, 0.75, 1])


def banded(size, reach):
    rng = np.random.default_rng(size)
    before = [sorted(set(rng.integers(max(a - reach, 0), a, 2).tolist())) if a else [] for a in range(size)]
    return random_levels(0, predecessors=before, outcomes=4)


def test_criticality_takes_each_activity_once(monkeypatch):
    time = sa.completion_time(banded(30, 3), engine="exact")
    taken = []
    take = Frontier.take
    monkeypatch.setattr(Frontier, "take", lambda self, activity: taken.append(activity) or take(self, activity))
    time.criticality()
    assert sorted(taken) == list(range(30))


def test_the_work_of_all_steps_together_is_limited():
    project = banded(100, 4)  # no single step has that many states
    assert sa.completion_time(project, max_states=60_000, samples=64).engine == "simulation"
    with pytest.raises(sa.TooLargeError, match="simulation engine"):
        sa.completion_time(project, engine="exact", max_states=60_000)

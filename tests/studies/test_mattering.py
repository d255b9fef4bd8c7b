from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

import stochalloc as sa
from stochalloc.cli import main
from stochalloc.papers import papers
from tests.support import parallel, series

HOUSE = sa.example("house")


def is_within_its_error(table, index, truth):
    return (abs(table[index] - truth) <= 4 * table[f"{index}_error"] + 1e-9).all()


@pytest.mark.parametrize("unit", [1, 1e-6, 1e7])
def test_in_series_the_indices_are_shares_of_the_variance(unit):
    works = np.array([1.0, 2, 4])
    table = sa.studies.importance(series(*works * unit))
    shares = works**2 / (works**2).sum()
    truths = {"criticality": 1, "significance": 1, "first_order": shares, "total_effect": shares}
    for index, truth in (truths | dict.fromkeys(["cruciality", "schedule_sensitivity"], shares**0.5)).items():
        assert is_within_its_error(table, index, truth) and table[f"{index}_error"].max() < 0.01, index


def test_two_equal_exponentials_in_parallel_have_closed_forms_and_honest_errors():
    """E[T given D] is D + exp(-D), whose variance is 7/12, and that of T is 5/4."""
    truths = {"first_order": 7 / 15, "total_effect": 8 / 15, "cruciality": 0.75 / 1.25**0.5, "significance": 2 / 3}
    tables = pd.concat(sa.studies.importance(parallel(1, 1), samples=2048, rng=seed) for seed in range(40))
    for index, truth in truths.items():
        assert (abs(tables[index] - truth) < 2.2 * tables[f"{index}_error"]).mean() > 0.85, index
        assert tables[index].mean() == approx(truth, abs=0.005)


@pytest.mark.parametrize("link", ["FS", "SS"])
def test_the_sobol_indices_are_scipys(link):
    before = {"a": [], "b": [], "c": [sa.Link("a", link, 1)], "d": ["a", "b"]}
    works = {"a": 2, "b": 3, "c": 4, "d": 1}
    table = sa.studies.importance(sa.Project([sa.Activity(name, before[name], work=works[name]) for name in works]))

    def finish(d):
        return np.maximum(d[0] * (link == "FS") + 1 + d[2], np.maximum(d[0], d[1]) + d[3])

    laws = [stats.expon(scale=work) for work in works.values()]
    theirs = stats.sobol_indices(func=finish, n=2**16, dists=laws, rng=1)
    assert table.first_order.values == approx(theirs.first_order, abs=0.01)
    assert table.total_effect.values == approx(theirs.total_order, abs=0.01)


@pytest.mark.parametrize("name", ["library_fit_out", "shared_crane", "under_way", "levels_bridge"])
def test_criticality_is_that_of_the_completion_time_whatever_the_features(name):
    project = sa.example(name)
    table = sa.studies.importance(project, samples=4096)
    assert np.isfinite(table.drop(columns="name")).all(axis=None)
    assert table.criticality.to_dict() == approx(sa.completion_time(project).criticality(), abs=0.04)


def test_where_nothing_varies_nothing_matters():
    table = sa.studies.importance(series(2, 3, uncertainty="none"), samples=512)
    assert (table[["cruciality", "first_order", "total_effect"]] == 0).all(axis=None)


def test_the_value_of_knowing_one_exponential_is_an_integral():
    """The resource costs 4x whatever the work w, and lateness 5 max(0, w/x - 3)."""
    project = series(4, due_date=3, lateness_cost=5, lateness="expected")
    x = np.linspace(1, 3, 2001)
    blind = (4 * x + 5 * 4 / x * np.exp(-3 * x / 4)).min()
    works = np.linspace(0, 80, 2001)
    knowing = (4 * x + 5 * np.maximum(works[:, None] / x - 3, 0)).min(axis=1)
    truth = blind - integrate.simpson(knowing * stats.expon(scale=4).pdf(works), x=works)
    ((_, value, error),) = sa.studies.value_of_information(project).values
    assert abs(value - truth) < 3 * error < 0.15 * truth


def test_a_design_gives_each_rows_own_solve_on_any_executor():
    design = pd.DataFrame({"duration[C]": [3.0, 9, 14], "upper[A]": [1.1, 2, 3], "due_date": [18, 20, 22]}, list("xyz"))
    table = sa.sweep(HOUSE, design=design, progress=False)
    for name, (duration, upper, due) in design.iterrows():
        changes = {"C": {"work": duration}, "A": {"upper": upper}}
        activities = [own.replace(**changes.get(own.id, {})) for own in HOUSE.activities]
        assert table.objective[name] == approx(sa.solve(HOUSE.replace(activities=activities, due_date=due)).objective)
    with ThreadPoolExecutor(2) as pool:
        pd.testing.assert_frame_equal(sa.sweep(HOUSE, design=design, executor=pool, progress=False), table)


def test_a_cost_a_risk_an_option_and_the_seed_are_factors():
    one = series(4, due_date=100, lateness_cost=1)
    assert sa.sweep(one, cost={one.ids[0]: [10, 30]}).objective.tolist() == approx([10, 30])
    risky = one.replace(risks=[sa.Risk("rain", 0.5, one.ids, delay=10)])
    assert sa.sweep(risky, probability={"rain": [0, 0.3]})["mean"].tolist() == approx([4, 7], abs=0.01)
    three = sa.example("three_activities")
    costs = [sa.solve(three, "grid", step=step).objective for step in (0.25, 1)]
    assert sa.sweep(three, method="grid", options={"step": [0.25, 1]}).objective.tolist() == approx(costs)
    seeded = sa.sweep(three, rng=[1, 2], engine="simulation", samples=512).objective
    assert seeded[0] != seeded[1] and seeded.tolist() == approx([62.36] * 2, rel=0.02)


def test_a_misspelt_factor_is_refused_before_any_solve():
    with pytest.raises(sa.ProjectError, match="no activity 'Q'"):
        sa.sweep(HOUSE, duration={"Q": [1, 2]})


def test_the_papers_are_reproduced_or_the_difference_is_explained(tmp_path, capsys):
    table = papers()
    assert table.paper.nunique() == 4 and table.agrees.sum() >= 33 and "Unexplained." not in set(table.reason)
    for row in table[table.reason.str.contains("Rounding|reconstructed")].itertuples():
        printed, computed = (np.array(text.split(", "), float) for text in (row.printed, row.computed))
        assert computed == approx(printed, abs=5e-4), row.place
    assert main(["papers", "--output", str(tmp_path / "papers.csv")]) == 0
    shown = capsys.readouterr().out
    assert "68.9599" in shown and max(map(len, shown.splitlines())) <= 80
    assert pd.read_csv(tmp_path / "papers.csv").place.tolist() == table.place.tolist()

"""The sampler on real schedules, against a plain simulation that shares none of its code."""

import gc
import weakref
from itertools import product

import numpy as np
import pytest
from scipy import stats

import stochalloc as sa
from stochalloc.studies.ranking import risk_ranking
from stochalloc.timing.simulation import completion
from stochalloc.timing.simulation.paths import Paths
from stochalloc.timing.simulation.quantiles import Quantiles, sample
from stochalloc.timing.simulation.runs import JUDGING, TUNING, LevelRuns, Runs
from stochalloc.timing.simulation.sampler import Sampler
from stochalloc.timing.simulation.uniforms import to_bits, to_chances
from tests.support import brute_distribution, parallel, random_alternative, random_levels, series

A = sa.Activity
RUNS = 60_000


def real_schedule(seed, unit=1.0, size=8, certain=False):
    """Every link type, both kinds of lag, earliest starts, two risks and overlapping correlations."""
    rng = np.random.default_rng(seed)
    activities = []
    for a in range(size):
        links = []
        for before in rng.integers(a, size=2) if a else ():
            lags = [0, rng.uniform(-2, 3) * unit, f"{rng.integers(-50, 90)}%"]
            links.append(sa.Link(int(before), rng.choice(["FS", "FS", "SS", "FF", "SF"]), lags[rng.integers(3)]))
        mode = rng.uniform(2, 9) * unit
        laws = [f"triangular({mode / 2}, {mode}, {2 * mode})", f"lognormal({mode}, {mode / 3})", f"uniform(0, {mode})"]
        work = f"constant({mode})" if certain else laws[a % 3]
        activities.append(A(a, links, work=work, not_before=rng.choice([0, 0, 6]) * unit))
    if certain:
        return sa.Project(activities)
    risks = [
        sa.Risk("slow", 0.3, [1, 2, 5], factor="uniform(1.1, 2)"),
        sa.Risk("wait", 0.2, [2, 6], delay=f"exponential({4 * unit})"),
    ]
    return sa.Project(
        activities, risks=risks, correlations=[sa.Correlation([0, 1, 3], 0.5), sa.Correlation([3, 4], -0.4)]
    )


def plain_durations(project, size, without=None):
    rng = np.random.default_rng(1)
    matrix = np.eye(len(project.ids))
    for group in project.correlations:
        rows = [project.ids.index(name) for name in group.activities]
        matrix[np.ix_(rows, rows)] = 2 * np.sin(np.pi * group.rank / 6)
    np.fill_diagonal(matrix, 1)
    chances = stats.norm.cdf(np.linalg.cholesky(matrix) @ rng.normal(size=(len(matrix), size)))
    own = {a.id: a.work.ppf(row) for a, row in zip(project.activities, chances)}
    if without in own:
        own[without] = np.full(size, project.activities[int(without)].work.mean())
    delays = dict.fromkeys(own, 0)
    for risk in project.risks:
        occurs = (rng.random(size) < risk.probability) & (risk.id != without)
        sizes = risk.size.rvs(size, rng)
        for name in risk.activities:
            if risk.factor is None:
                delays[name] = delays[name] + occurs * sizes
            else:
                own[name] = own[name] * np.where(occurs, sizes, 1)
    return {name: own[name] + delays[name] for name in own}


def plain_finishes(project, durations, pushed=None):
    """`pushed` finishes a moment later than it could, which delays the project just when it is critical."""
    finishes = {}
    for a in project.activities:
        start = np.full(len(durations[a.id]), a.not_before)
        for link in a.links:
            event = finishes[link.id] - durations[link.id] * link.type.startswith("S")
            event = event + link.wait + link.share * durations[link.id]
            start = np.maximum(start, event - durations[a.id] * link.type.endswith("F"))
        finishes[a.id] = start + durations[a.id] + 1e-7 * (a.id == pushed)
    return np.array(list(finishes.values()))


@pytest.mark.parametrize("seed", range(4))
def test_real_schedules_agree_with_a_plain_simulation(seed):
    project = real_schedule(seed)
    time = sa.completion_time(project)
    durations = plain_durations(project, RUNS)
    finishes = plain_finishes(project, durations)
    ends = finishes.max(axis=0)
    error = ends.std() / np.sqrt(RUNS)
    assert time.engine == "simulation"
    assert time.mean() == pytest.approx(ends.mean(), abs=4 * error)
    assert time.std() == pytest.approx(ends.std(), rel=0.03)
    assert stats.ks_2samp(time.rvs(20_000, rng=seed), ends).pvalue > 1e-3
    critical = {a: np.mean(plain_finishes(project, durations, a).max(axis=0) > ends + 5e-8) for a in project.ids}
    assert time.criticality() == pytest.approx(critical, abs=0.01)
    table = sa.studies.activity_percentiles(project, samples=16_384)
    starts = finishes - list(durations.values())
    assert table.finish_p90.to_numpy() == pytest.approx(np.percentile(finishes, 90, axis=1), rel=0.02)
    assert table.start_p50.to_numpy() == pytest.approx(np.median(starts, axis=1), abs=0.1)


@pytest.mark.parametrize("certain", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_gradients_are_the_slopes_on_common_random_numbers(seed, certain):
    project = real_schedule(seed, certain=certain)
    x = dict.fromkeys(project.ids, 1.5)
    time = sa.completion_time(project, x, samples=1024)
    due = 0.95 * time.mean()
    for name in project.ids:
        moved = sa.completion_time(project, x | {name: 1.5 + 1e-7}, samples=1024)
        assert time.mean_gradient()[name] == pytest.approx((moved.mean() - time.mean()) / 1e-7, abs=1e-4)
        slope = (moved.tardiness(due) - time.tardiness(due)) / 1e-7
        assert time.tardiness_gradient(due)[name] == pytest.approx(slope, abs=1e-4)


def disguised(project, rng):
    """Shuffled and renamed, with a milestone in front and a link that adds nothing."""
    name = "x{}".format
    activities = [A("go", work=0)]
    for a in project.activities:
        links = [sa.Link(name(link.id), link.type, link.lag) for link in a.links]
        links += [sa.Link(link.id, link.type, link.wait - 1) for link in links if not link.share]
        activities.append(a.replace(id=name(a.id), predecessors=[*links, "go"]))
    risks = [
        sa.Risk(r.id, r.probability, map(name, r.activities), factor=r.factor, delay=r.delay) for r in project.risks
    ]
    groups = [sa.Correlation(map(name, group.activities[::-1]), group.rank) for group in project.correlations]
    return sa.Project(list(rng.permutation(activities)), risks=risks[::-1], correlations=groups[::-1])


@pytest.mark.parametrize("certain", [False, True])
@pytest.mark.parametrize("unit", [1.0837e-7, 1, 3.3e9])
@pytest.mark.parametrize("seed", range(3))
def test_units_order_names_and_idle_additions_change_nothing(seed, unit, certain):
    time = sa.completion_time(real_schedule(seed, certain=certain), samples=2048)
    project = disguised(real_schedule(seed, unit, certain=certain), np.random.default_rng(seed))
    other = sa.completion_time(project, samples=2048)
    assert other.mean() / unit == pytest.approx(time.mean(), rel=1e-7)
    assert other.standard_error() / unit == pytest.approx(time.standard_error(), rel=1e-3)
    assert other.cdf(time.mean() * unit) == time.cdf(time.mean())
    for name, chance in time.criticality().items():
        assert other.criticality()[f"x{name}"] == chance
        assert other.mean_gradient()[f"x{name}"] / unit == pytest.approx(time.mean_gradient()[name], abs=1e-6)


@pytest.mark.parametrize(
    "law",
    [
        *("exponential(2)", "erlang(6, 40)", "uniform(1, 4)", "triangular(1, 1, 5)", "pert(1, 2.37, 5)"),
        *("pert(0, 5, 5)", "beta(0.5, 3, 2, 4)", "beta(0.01, 0.01, 2, 4)", "lognormal(3, 9)"),
        *("discrete(0: 0.2, 0.1: 0.7, 7: 0.1)", "constant(0)", stats.weibull_min(0.7), stats.trapezoid(0.2, 0.7)),
    ],
    ids=lambda law: str(sa.law(law)),
)
def test_draws_are_the_quantiles_far_into_both_tails(law):
    law = sa.law(law)
    tail = np.geomspace(1e-9, 0.5, 300)
    bits = to_bits(np.concatenate([[0, 1], tail, 1 - tail]))
    drawn = law.mean() * Quantiles([law]).units(bits[None])[0]
    assert drawn == pytest.approx(law.ppf(to_chances(bits)), rel=1e-4, abs=1e-6 * law.var() ** 0.5)
    assert sample(law, 10_000, np.random.default_rng(0)).mean() == pytest.approx(law.mean(), abs=law.var() ** 0.5 / 20)


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_alternative_arcs_changes_nothing(seed):
    project = random_alternative(seed)
    means = [
        sa.completion_time(sa.Project(arcs), engine="simulation", samples=1024).mean()
        for arcs in (project.activities, project.activities[::-1])
    ]
    assert means[0] == pytest.approx(means[1], rel=1e-12)


def test_thousands_of_pert_laws_share_tables():
    laws = [sa.law(f"pert(1, {mode}, 9)") for mode in np.linspace(1, 9, 700)]
    bits = to_bits(np.array([1e-6, 0.01, 0.3, 0.5, 0.8, 0.9999]))
    quantiles = Quantiles(laws)
    drawn = quantiles.means[:, None] * quantiles.units(np.tile(bits, (len(laws), 1)))
    assert drawn == pytest.approx(np.array([law.ppf(to_chances(bits)) for law in laws]), abs=5e-5)


def test_a_tiny_spread_on_a_long_project_is_kept():
    time = sa.completion_time(series("constant(1e6)", "uniform(0, 0.001)"))
    assert time.std() == pytest.approx(0.001 / np.sqrt(12), rel=1e-3)
    assert time.cdf(1e6 + 0.00025) == pytest.approx(0.25, abs=1e-3)
    assert time.pdf(1e6 + 0.0005) == pytest.approx(1000, rel=0.02)
    rivals = sa.completion_time(parallel("pert(1e6, 1000000.001, 1000000.002)", "uniform(1e6, 1000000.002)"))
    assert rivals.criticality() == pytest.approx({"0": 0.5, "1": 0.5}, abs=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_discrete_laws_keep_their_ties(seed):
    project = random_levels(seed, step=0.1)
    time = sa.completion_time(project, engine="simulation", samples=16_384)
    ends, chances, critical = brute_distribution(project, time.allocation)
    assert time.criticality() == pytest.approx({a: chances[on].sum() for a, on in critical.items()}, abs=0.005)
    for due in np.unique(ends.round(9)):
        assert time.cdf(due) == pytest.approx(chances[ends <= due + 1e-9].sum(), abs=0.005)


def test_constant_durations_are_exact_with_any_links():
    activities = [A("a", work=0.1), A("b", ["a"], work=0.2), A("c", [sa.Link("a", "SS")], work=0.3), A("d", work=0.2)]
    time = sa.completion_time(sa.Project(activities, uncertainty="none", due_date=0.3), engine="exact")
    assert (time.engine, time.var(), time.standard_error(), time.tardiness()) == ("exact", 0, 0, 0)
    assert time.cdf([-np.inf, 0.2999, 0.3, np.inf]).tolist() == [0, 0, 1, 1]
    assert time.pdf([0.2, 0.3, 0.4]).tolist() == [0, 1, 0]
    assert time.criticality() == {"a": 1, "b": 1, "c": 1, "d": 0}
    assert time.rvs(2) == pytest.approx([0.3, 0.3])
    levels = sa.Project(
        [A("a", levels={1: 4, 2: 3}), A("b", [sa.Link("a", "FF", "50%")], levels={1: 1})], uncertainty="none"
    )
    assert sa.completion_time(levels, {"a": 2}, engine="exact").ppf(0.8) == 4.5


@pytest.mark.parametrize("duration", [{"work": 2}, {"levels": {1: 2}}, {"levels": {1: "discrete(1: 0.5, 3: 0.5)"}}])
def test_exact_engines_refuse_extras_and_auto_simulates(duration):
    project = sa.Project([A("a", **duration), A("b", [sa.Link("a", lag=1)], **duration)])
    with pytest.raises(sa.MethodError, match=r"lags.*simulation"):
        sa.completion_time(project, engine="exact")
    assert sa.completion_time(project).mean() == pytest.approx(5, abs=2e-3)


def test_auto_simulates_a_criticality_that_is_too_large(monkeypatch):
    def too_large(_):
        raise sa.TooLargeError("too large")

    project = parallel(1, 3)
    monkeypatch.setattr(type(sa.completion_time(project)), "_criticality", too_large)
    time = sa.completion_time(project)
    assert time.criticality()["1"] == pytest.approx(0.75, abs=0.002)
    assert time.standard_error("criticality")["1"] > 0
    with pytest.raises(sa.TooLargeError):
        sa.completion_time(project, engine="exact").criticality()


def test_finished_work_is_certain_and_keeps_its_actual_start():
    activities = [
        A("done", work=0, started=1, not_before=4, pinned=True),
        A("going", ["done"], work="constant(3)", started=4.5, not_before=6, pinned=True),
        A("next", [sa.Link("going", "SS", 2)], work="constant(5)"),
    ]
    project = sa.Project(activities, risks=[sa.Risk("late", 0.5, ["done", "going"], delay=10)])
    time = sa.completion_time(project)
    assert time.mean() == pytest.approx((11.5 + 19) / 2)
    assert time.criticality()["done"] == 0
    table = sa.studies.activity_percentiles(project)
    assert table.start_p90.tolist() == [1, 4.5, 6.5]
    assert table.finish_p90.tolist() == [4, 19, 11.5]


def test_the_schedule_is_the_same_in_groups_of_rows(monkeypatch):
    whole = sa.studies.activity_percentiles(real_schedule(0))
    monkeypatch.setitem(sa.studies.activity_percentiles.__globals__, "_KEPT", 3 * 2 * 4096)
    assert sa.studies.activity_percentiles(real_schedule(0)).equals(whole)


@pytest.mark.parametrize("keep", [True, False])
def test_kept_runs(keep):
    model = real_schedule(1).model
    means = model.mean_durations(model.lowest)
    runs = Runs(model, 1024, seed=3, keep=keep)
    times = runs.times(means)
    drawn = []
    for block in Sampler(model, model.shapes, 1024).blocks(3, TUNING):
        draws, scales = block.strikes.durations(block.units, means)
        drawn.append(draws * scales[:, None])
    durations = dict(zip(model.ids, np.hstack(drawn)))
    assert times.ravel() == pytest.approx(plain_finishes(real_schedule(1), durations).max(axis=0))
    assert np.isin(times, Runs(model, 1024, 3, JUDGING).times(means)).mean() < 0.01
    step = 1e-7 * np.arange(len(means))
    change = (runs.times(means + step) ** 2 - times**2).sum(axis=1)
    assert runs.gradients(means, 2 * times) @ step == pytest.approx(change, rel=1e-4)
    assert runs.times_with_gradients(means, lambda t: 2 * t)[1] == pytest.approx(runs.gradients(means, 2 * times))


@pytest.mark.parametrize("width", [1, 4, 32, 128])
@pytest.mark.parametrize("seed", range(6))
def test_paths_give_the_times_and_their_slopes_through_every_kind_of_link(seed, width):
    project = real_schedule(seed, size=20)
    rng = np.random.default_rng(seed)
    draws, scales, weights = rng.exponential(size=(20, width)), rng.uniform(1, 9, 20), rng.normal(size=width)

    def ends(scales):
        return plain_finishes(project, dict(zip(project.ids, draws * scales[:, None]))).max(axis=0)

    paths = Paths(project.model.precedence, width)
    assert paths.forward(draws, scales) == pytest.approx(ends(scales))
    assert paths.times(draws, 2 * scales) == pytest.approx(ends(2 * scales))
    slopes = [weights @ (ends(scales + step) - ends(scales)) / 1e-7 for step in 1e-7 * np.eye(20)]
    assert paths.gradient(weights, draws) == pytest.approx(slopes, abs=1e-4)


def test_at_a_tie_the_slopes_are_those_of_one_whole_path():
    project = sa.Project([A("a", work=2), A("b", work=2), A("c", ["a", "b"], work=1), A("d", work=3)])
    paths = Paths(project.model.precedence, 1)
    paths.forward(np.ones((4, 1)), np.array([2.0, 2, 1, 3]))
    assert paths.gradient(np.ones(1), np.ones((4, 1))).tolist() in ([1, 0, 1, 0], [0, 1, 1, 0], [0, 0, 0, 1])


def test_recalled_runs_are_those_that_were_asked_for_and_let_their_project_go():
    models = [real_schedule(1).model, real_schedule(2).model]
    for model, size, seed, stream, scale in 2 * list(product(models, (64, 128), (0, 1), (JUDGING, TUNING), (1, 2))):
        means = scale * np.arange(1.0, 9)
        afresh = Runs(model, size, seed, stream, keep=False).times(means)
        assert np.array_equal(Runs(model, size, seed, stream, pooled=True).recalled_times(means), afresh)
    ghost = weakref.ref(model)
    del model, models
    gc.collect()
    assert ghost() is None


def test_kept_runs_of_levels():
    first = A("a", levels={1: "uniform(2, 4)", 2: "uniform(1, 2)"})
    second = A("b", [sa.Link("a", lag=1)], levels={1: "constant(5)"})
    runs = LevelRuns(sa.Project([first, second], risks=[sa.Risk("r", 0.5, ["b"], factor=2)]).model, 1024, 0)
    slow = runs.times([0, 0])
    assert slow.mean() == pytest.approx(11.5, abs=1e-3)
    assert slow - runs.times([1, 0]) == pytest.approx(runs.durations(0, 0) / 2)


def test_risk_ranking_agrees_with_removing_each():
    project = real_schedule(2)
    table = risk_ranking(project).set_index("id")
    ends = plain_finishes(project, plain_durations(project, RUNS)).max(axis=0)
    assert len(table) == 10
    for name, row in table.iterrows():
        without = plain_finishes(project, plain_durations(project, RUNS, name)).max(axis=0)
        error = (ends - without).std() / np.sqrt(RUNS)
        assert row.mean_saving == pytest.approx((ends - without).mean(), abs=4 * np.hypot(error, row.mean_error))
        assert row.p80_saving == pytest.approx(np.quantile(ends, 0.8) - np.quantile(without, 0.8), abs=0.1)


def test_risk_ranking_picks_by_effect_and_counts_the_rest():
    project = series(*["uniform(9, 11)"] * 6, "uniform(0, 12)", "constant(50)", risks=[sa.Risk("no", 0, [0], delay=9)])
    table = risk_ranking(project, activities=1)
    assert (table.id.tolist(), table.attrs["not_listed"]) == (["6", "no"], 6)
    assert risk_ranking(series("constant(1)")).empty


@pytest.mark.parametrize("seed", range(4))
def test_the_runs_are_the_same_whether_or_not_criticality_is_counted_with_them(seed, monkeypatch):
    project = [real_schedule, random_alternative][seed % 2](seed)
    alone = sa.completion_time(project, engine="simulation", samples=1024)
    monkeypatch.setattr(completion, "_SOON_DRAWN", 0)
    together = sa.completion_time(project, engine="simulation", samples=1024)
    assert "_record" in vars(together) and "_record" not in vars(alone)
    chances = np.linspace(0.01, 0.99, 50)
    assert alone.ppf(chances) == pytest.approx(together.ppf(chances), rel=1e-12)
    assert alone.criticality() == together.criticality()

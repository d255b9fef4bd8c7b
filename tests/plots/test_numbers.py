"""The numbers that each picture draws are those of its result."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import stochalloc as sa
from stochalloc.plots.pictures.chance import many_runs, one_run
from stochalloc.plots.pictures.game import course_so_far, tally
from stochalloc.plots.pictures.walking import with_walk
from stochalloc.solvers.steering.game import Course
from stochalloc.studies.chance import draw_runs, walk
from tests.plots.subjects import HOUSE, LEVELS, STALLS, THREE, arguments, data_of, drawn, ending, hover, solved
from tests.support import parallel, series


def centres(boxes):
    return np.column_stack([boxes["left"] + boxes["right"], boxes["bottom"] + boxes["top"]]) / 2


def test_completion_cdf():
    marks, plan = drawn("completion_cdf")
    assert marks["plan"]["y"] == approx(plan.completion_time.cdf(marks["plan"]["x"]))
    assert [*marks["on time"]["x"], *marks["on time"]["y"]] == approx([26, plan.on_time_probability])
    assert marks["due"]["x"] == [26]


def test_pinned_scenarios_are_each_judged_at_their_own_due_date():
    pins = {f"Due {due}": solved(THREE.replace(due_date=due)) for due in (12, 20)}
    picture = sa.plots.completion_cdf(solved(THREE), pins)
    marks = data_of(picture)
    for index, pin in enumerate(pins.values()):
        assert marks[f"other {index}"]["y"] == approx(pin.completion_time.cdf(marks[f"other {index}"]["x"]))
        assert marks[f"other {index} on time"]["y"] == approx([pin.on_time_probability])
        assert f"{pin.on_time_probability:.1%} by {pin.project.due_date:g}" in picture.caption
    assert len({picture.marks[name].style["line_color"] for name in ("plan", "other 0", "other 1")}) == 3


def test_completion_density():
    marks = data_of(sa.plots.completion_density(ending(series(2, 2))))
    truth = stats.gamma(2, scale=2)
    assert marks["density"]["y"] == approx(truth.pdf(marks["density"]["x"]), abs=1e-6)
    assert marks["normal"]["y"] == approx(stats.norm(4, 8**0.5).pdf(marks["normal"]["x"]))
    bars = marks["runs"]
    shares = truth.cdf(bars["right"]) - truth.cdf(bars["left"])
    assert bars["top"] * (bars["right"] - bars["left"]) == approx(shares, abs=0.015)


def test_percentiles():
    marks = data_of(sa.plots.percentiles(ending(series(5))))
    assert marks["points"]["x"] == approx(-5 * np.log([0.5, 0.2, 0.05]))
    assert marks["names"]["text"] == ["P50 = 3.47", "P80 = 8.05", "P95 = 15"]
    assert marks["normal"]["y"] == approx(stats.norm(5, 5).cdf(marks["normal"]["x"]))


def test_classic_pert_is_sure_of_a_fixed_length():
    caption = sa.plots.percentiles(ending(series(4, 6, uncertainty="none"))).caption
    assert caption == "A date of 10 is met in 95% of runs; classic PERT would promise 100.0% for it."


def test_lateness_terms():
    marks = data_of(sa.plots.lateness_terms(ending(series(5))))
    assert marks["expected"]["y"] == approx(5 * np.exp(-marks["expected"]["x"] / 5), abs=1e-3)
    assert np.interp([2, 9], marks["of mean"]["x"], marks["of mean"]["y"]) == approx([3, 0])


def test_euler_error():
    marks, plan = drawn("euler_error")
    assert marks["points"]["y"] == approx(plan.trace.cdf)
    assert np.diff(marks["points"]["x"]) == approx(plan.trace.dt)
    assert marks["exact"]["y"] == approx(plan.completion_time.cdf(marks["exact"]["x"]))


def test_merge_bias():
    marks = data_of(sa.plots.merge_bias(ending(parallel(4, 3, due_date=6))))
    assert marks["chances"]["y"] == approx([stats.norm(4, 4).cdf(6), (1 - np.exp(-6 / 4)) * (1 - np.exp(-2))])


def test_finish_dates():
    picture = sa.plots.finish_dates(ending(series(5)))
    marks = data_of(picture)
    assert marks["points"]["x"] == approx(-5 * np.log([0.5, 0.2, 0.1]))
    bars = marks["histogram"]
    shares = stats.expon(scale=5).cdf(bars["right"]) - stats.expon(scale=5).cdf(bars["left"])
    assert bars["top"] / bars["top"].max() == approx(shares / shares.max(), abs=1e-6)
    assert marks["planned"]["x"] == approx([5])


def test_the_chain_shows_the_papers_states_and_rates():
    picture = sa.plots.markov_chain(ending(THREE))
    marks = data_of(picture)
    assert marks["names"]["text"] == ["(1,3)", "(2,3)", "(1,3*)", "(2*,3)", "(2,3*)", "(∅,∅)"]
    assert sorted(marks["rates"]["text"]) == ["0.07"] * 3 + ["0.1"] * 2 + ["0.2"] * 2
    places = centres(marks["boxes"])
    rates = np.zeros((6, 6))
    for xs, ys, rate in zip(marks["moves"]["xs"], marks["moves"]["ys"], hover(picture, "moves", "Rate")):
        source, target = (np.hypot(*(places - end).T).argmin() for end in zip(xs, ys))
        rates[source, target] = rate
    assert rates == approx(np.triu(ending(THREE).chain.generator(), 1))


def test_the_chain_at_a_time_is_shaded_by_its_probabilities():
    shade = sa.plots.markov_chain(ending(THREE), at=8).marks["shade"].data["fill_alpha"]
    assert shade / shade.sum() == approx(ending(THREE).chain.probabilities(8))


def test_a_large_chain_is_summarised():
    picture = sa.plots.markov_chain(ending(parallel(*range(1, 13))))
    assert "of 4,096 states" in picture.caption and len(picture.marks["dots"]) <= 240
    assert hover(picture, "dots", "Passed through")[[0, -1]] == approx(1)


def test_state_graph():
    (graph,) = arguments("state_graph")
    picture = sa.plots.state_graph(graph)
    assert hover(picture, "boxes", "Passed through") == approx(graph.visits)
    assert hover(picture, "moves", "Taken").sum() == approx(3)  # every run takes three steps
    assert "not a Markov chain" in picture.caption


def test_network():
    marks, plan = drawn("network")
    chances = np.array(list(plan.completion_time.criticality().values()))
    assert marks["shade"]["fill_alpha"] == approx(0.62 * chances)
    assert [text.split("\n")[-1] for text in marks["names"]["text"]] == [f"{chance:.0%}" for chance in chances]
    places = centres(marks["boxes"])
    ends = zip(marks["links"]["xs"], marks["links"]["ys"])
    links = {tuple(HOUSE.ids[np.hypot(*(places - (x[k], y[k])).T).argmin()] for k in (0, -1)) for x, y in ends}
    assert links == {(before, a.id) for a in HOUSE.activities for before in a.predecessors}


def test_network_in_state():
    marks, _, _ = drawn("network_in_state")
    assert [text.split("\n")[-1] for text in marks["names"]["text"]] == ["done", "dormant", "active"]
    assert marks["shade"]["fill_alpha"] == approx([0, 0.22, 0.6])


def test_critical_path():
    marks, classic = drawn("critical_path")
    table = classic.to_frame()
    for text, row in zip(marks["names"]["text"], table.itertuples()):
        early = f"ES {row.early_start:g}  D {row.early_finish - row.early_start:g}  EF {row.early_finish:g}"
        assert text.endswith(f"{early}\nLS {row.late_start:g}  LF {row.late_finish:g}")
    assert marks["shade"]["fill_alpha"] == approx(0.4 * (table.slack == 0).to_numpy())


def test_longest_paths_and_criticality():
    project = parallel(1, 3)
    assert sa.plots.longest_paths(sa.schedule(project)).marks["bars"].data["right"] == approx([0.75, 0.25], abs=2e-3)
    picture = sa.plots.criticality(ending(project))
    assert picture.marks["bars"].data["right"] == approx([0.75, 0.25])
    assert list(picture.y.ticks.values()) == ["1", "0"]


def test_risk_tornado():
    project = series(
        "constant(4)", risks=[sa.Risk("flood", 0.25, ["0"], delay=8), sa.Risk("theft", 0.125, ["0"], delay=2)]
    )
    picture = sa.plots.risk_tornado(sa.studies.risk_ranking(project))
    assert list(picture.y.ticks.values()) == ["flood", "theft"]
    assert picture.marks["mean"].data["x"] == approx([2, 0.25], abs=1e-3)
    assert picture.marks["risk"].data["right"] == approx([8, 0])


def test_time_cost_curve():
    marks, curve = drawn("time_cost_curve", total=True)
    totals = np.array(curve.direct_costs) + curve.project.indirect_cost * np.array(curve.lengths)
    assert marks["points"]["x"] == approx(curve.lengths) and marks["points"]["y"] == approx(totals)
    assert marks["best"]["x"] + marks["best"]["y"] == approx([19, totals.min()])


def test_fibonacci_search():
    marks, plan = drawn("fibonacci_search")
    first = plan.trace.rounds[0]
    assert marks["brackets"]["x0"] == approx(first.bracket_table().low)
    assert marks["brackets"]["x1"] == approx(first.bracket_table().high)
    for name in ("curve", "tried", "probes"):
        for x, y in list(zip(marks[name]["x"], marks[name]["y"]))[::7]:
            assert y == approx(sa.evaluate(THREE, {first.activity: x}).objective)


def test_a_search_that_ran_out_of_time_is_never_shown_as_a_result():
    best = solved(THREE)
    stopped = solved(THREE, "fibonacci").changed(converged=False, objective=65.0)
    picture = sa.plots.fibonacci_search(stopped, optimum=best)
    assert "out of time" in picture.title and "not its result" in picture.caption and "optimum" not in picture.caption
    assert "fibonacci was cut short at 65" in sa.plots.convergence([best, stopped]).caption
    caption = sa.plots.methods([best, stopped]).caption
    assert caption == "Only convex has a result here: 62.3553. Cut short, so without a result: fibonacci."


def test_methods_name_the_papers_objective_and_give_the_true_cost():
    (plans,) = arguments("methods")
    picture = sa.plots.methods(plans)
    assert picture.marks["bars"].data["right"] == approx([38.84, 46.24], abs=0.01)
    assert picture.x.label == "The paper's objective"
    assert picture.marks["values"].data["text"][0] == "38.8398 (true expected cost 78.29)"


def test_convergence():
    marks, plans = drawn("convergence")
    for index, plan in enumerate(plans):
        assert marks[f"line {index}"]["y"] == approx(plan.trace.costs())
        assert marks[f"line {index}"]["y"][-1] == approx(plan.objective)


@pytest.mark.parametrize("project", [STALLS, THREE.replace(total_resource=3.9)], ids=["kink", "limit"])
def test_no_contour_contradicts_the_optimum(project):
    best = solved(project)
    search = solved(project, "fibonacci")
    picture = sa.plots.search_path(search, "1", "3", optimum=best)
    marks = data_of(picture)
    heights = np.array(marks["contours"]["tip0"])
    assert [*marks["optimum"]["x"], *marks["optimum"]["y"]] == approx([best.allocation["1"], best.allocation["3"]])
    assert best.objective < heights.min() < best.objective + 0.01 * (heights.max() - best.objective)
    assert marks["path"]["x"] == approx(search.trace.path()["1"])
    for xs, ys, height in zip(marks["contours"]["xs"], marks["contours"]["ys"], heights):
        there = sa.evaluate(project, {**best.allocation, "1": xs[len(xs) // 2], "3": ys[len(ys) // 2]})
        assert there.converged and there.objective == approx(height, rel=0.03)
    if project is STALLS:
        assert (heights == heights.min()).sum() == 1  # one hollow


def test_experiment():
    marks, results = drawn("experiment")
    costs = results.pivot(index="rates", columns="method", values="cost")
    assert marks["grid"]["y"] == approx(costs.grid / costs.min(axis=1) - 1)


def test_pareto_front_and_its_allocations():
    marks, front, plan = drawn("pareto_front")
    lines, _ = drawn("front_allocations")
    for index in range(len(front)):
        given = sa.evaluate(THREE, {name: lines[f"activity {a}"]["y"][index] for a, name in enumerate(THREE.ids)})
        assert (marks["front"]["x"][index], marks["front"]["y"][index]) == approx((given.direct_cost, given.mean))
    assert marks["plan"]["x"] + marks["plan"]["y"] == approx([plan.direct_cost, plan.mean])


def test_the_adaptive_front_and_pinned_plans_lie_beside_the_fixed_front():
    front, plan = arguments("pareto_front")
    policies = sa.pareto_front(THREE, 9, method="adaptive")
    picture = sa.plots.pareto_front(front, others={"Policies": policies, "Pinned": plan})
    marks = data_of(picture)
    assert marks["other 0"]["x"] == approx(policies.direct_costs) and marks["other 0"]["y"] == approx(policies.values)
    assert marks["other 1"]["y"] == approx([plan.mean])
    assert "value of being able to react" in picture.caption
    with pytest.raises(sa.MethodError, match="against the mean"):
        sa.plots.pareto_front(front, others={"Odd": sa.pareto_front(THREE, 2, against="variance")})


def test_tornado():
    (table,) = arguments("tornado")
    picture = sa.plots.tornado(table)
    assert list(picture.y.ticks.values()) == table.factor.tolist()
    for side in ("lowered", "raised"):
        bars = picture.marks[side].data
        assert bars["left"] + bars["right"] == approx(table[side] + table.base)
    assert picture.caption.endswith("Not shown: 1 lesser activity.")


def test_one_way_sets_the_true_cost_beside_the_papers_objective():
    marks, table = drawn("one_way")
    assert marks["line 0"]["x"] == approx([12, 16, 20]) and marks["line 0"]["y"] == approx(table.objective)
    assert (marks["line 0"]["y"][1], marks["true"]["y"][1]) == approx((38.84, 78.29), abs=0.01)


def test_one_way_takes_laws_along_its_axis():
    table = sa.sweep(series(4, due_date=4, lateness_cost=0.5), uncertainty=[None, "exponential(1)"])
    picture = sa.plots.one_way(table)
    assert picture.x.ticks == {0: "none", 1: "exponential(1)"}
    assert picture.marks["line 0"].data["y"] == approx([4, 4 + 2 / np.e])


def test_heat_map():
    (table,) = arguments("heat_map")
    picture = sa.plots.heat_map(table)
    cells = picture.marks["cells"].data
    for (x, y), text, row in zip(centres(cells), picture.marks["values"].data["text"], table.itertuples()):
        assert (picture.x.ticks[x], picture.y.ticks[y]) == (f"{row.due_date:g}", f"{row.total_resource:g}")
        assert text == ("–" if row.total_resource == 2 else f"{row.objective:.3g}")
    assert np.nanargmax(table.objective) == cells["fill_alpha"].argmax()


def test_decision_path():
    marks, path = drawn("decision_path")
    for a, name in enumerate(LEVELS.ids):
        steps = dict(zip(marks[f"activity {a}"]["x"], marks[f"activity {a}"]["y"]))  # the later of each pair
        assert steps == dict(zip(path.table.total_resource, path.table[f"x[{name}]"]))
    assert marks["turns"]["x"] == approx([turn.high for turn in path.turns])


def test_regret():
    marks, table = drawn("regret")
    assert marks["line 0"]["x"] == approx([0.5, 1, 2])
    assert marks["line 0"]["y"] == approx(table.regret[table.activity == ""])


def test_chosen_levels_and_level_laws():
    marks, plan = drawn("chosen_levels")
    assert [text.split("\n")[-1] for text in marks["names"]["text"]] == [f"x = {x:g}" for x in plan.allocation.values()]
    dots = drawn("level_laws")[0]["dots"]
    laws = [level.duration for activity in LEVELS.activities for level in activity.levels]
    assert list(zip(dots["x"], dots["y"])) == [(t, -row) for row, law in enumerate(laws) for t in law.durations]
    chances = np.concatenate([law.probabilities for law in laws])
    assert dots["size"] ** 2 / dots["size"][0] ** 2 == approx(chances / chances[0])


def test_level_laws_takes_ids_as_numbers():
    picture = sa.plots.level_laws(sa.example("levels_series"), {1: 4})
    assert [name for name in picture.y.ticks.values() if name.startswith("▸")] == ["▸ 1 at 4"]


def test_probability_curve():
    marks, curve, _ = drawn("probability_curve")
    assert marks["steps"]["y"] == approx(curve.on_time_probability)
    assert np.interp(16.5, marks["curve"]["x"], marks["curve"]["y"]) == approx(0.55) == marks["plan"]["y"][0]


def test_branches_and_path_cdfs():
    marks, plan = drawn("branches")
    assert [text.split("\n")[-1] for text in marks["labels"]["text"]] == [f"x={x:g}" for x in plan.allocation.values()]
    lines, _ = drawn("path_cdfs")
    paths = sa.path_analysis(plan.project, plan.allocation).paths
    x = lines["path 0"]["x"]
    mixed = sum(path.probability * lines[f"path {rank}"]["y"] for rank, path in enumerate(paths))
    assert mixed == approx(plan.completion_time.cdf(x), abs=1e-3)


def test_policy_map():
    plan, activity = arguments("policy_map")
    picture = sa.plots.policy_map(plan, activity)
    lefts = hover(picture, "levels", "Resource left")
    levels = [
        plan.policy.level(activity, t, left) for (t, _), left in zip(centres(picture.marks["levels"].data), lefts)
    ]
    assert hover(picture, "levels", "Level") == approx(levels) and len(set(levels)) > 1


def test_odds_and_tally():
    assert drawn("odds")[0]["points"]["y"] == approx([0.5, 0.9])
    assert tally({"You": [3.0, 5.0]}).marks["You"].data["y"] == approx([3, 5])


def test_the_policy_on_the_chain_and_through_time():
    marks, plan = drawn("policy_chain", at=5)
    given = plan.policy.resources(5, [0]).iloc[0].dropna()
    assert marks["amounts"]["text"][0] == ", ".join(f"{x:.2g}" for x in given)
    assert marks["shade"]["fill_alpha"][0] == approx(0.04 + 0.8 * (given.mean() - 1) / 2)
    line = drawn("policy_course")[0]["line 0"]
    assert np.interp(5, line["x"], line["y"]) == approx(given["1"], abs=1e-3)


def test_cost_distributions():
    marks, policy, fixed = drawn("cost_distributions")
    assert marks["Policy"]["x"].mean() == approx(policy.expected_cost, rel=0.025)
    assert marks["Fixed plan"]["x"].mean() == approx(fixed.expected_cost, rel=0.025)


def test_a_steered_run():
    course = Course(THREE, seed=1)
    while not course.done:
        course.advance(dict.fromkeys(course.running, 2))
    bars = course_so_far(course, 10).marks["work"].data
    assert bars["right"].max() == approx(course.time)
    assert 4 * (bars["right"] - bars["left"]).sum() == approx(course.spent)  # x squared for each unit of time


def test_single_runs():
    time = ending(THREE)
    runs = draw_runs(time, 200, seed=1)
    bars = one_run(time, runs).marks["bars"].data
    assert bars["right"] - bars["left"] == approx(runs.durations)
    assert (bars["left"][1], bars["right"].max()) == approx((bars["right"][0], runs.times[-1]))
    counts = many_runs(time, runs).marks["runs"].data
    assert counts["top"] == approx(
        [np.mean((a < runs.times) & (runs.times <= b)) for a, b in zip(counts["left"], counts["right"])]
    )
    states = walk(time, time.chain, runs, seed=1)
    marks = data_of(with_walk(sa.plots.markov_chain(time), time.chain, states))
    assert np.column_stack([marks["trail"]["x"], marks["trail"]["y"]]) == approx(centres(marks["boxes"])[states])


def test_an_infeasible_plan_does_not_win():
    project = sa.example("three_activities").replace(total_resource=3.2)
    picture = sa.plots.methods([sa.solve(project), sa.evaluate(project, dict.fromkeys("123", 1.5))])
    assert picture.caption.startswith("Only convex") and "given (infeasible)" in picture.y.ticks.values()


def test_no_rule_is_drawn_across_the_name_of_a_percentile():
    marks = sa.plots.finish_dates(ending(HOUSE)).marks
    painted = list(marks)
    assert painted.index("names") > max(painted.index("planned"), painted.index("due"))
    assert marks["names"].style["background_fill_color"] == "paper"

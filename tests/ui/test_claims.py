"""What a lesson, a prompt or a link for lecturers says will be seen is seen."""

import re

import numpy as np
import pytest

import stochalloc as sa
from stochalloc.ui.teaching.explanations import explanation_of
from stochalloc.ui.teaching.lessons import bundled_lessons
from tests.browsing import ROOT
from tests.ui.driving import TABS, Driver


def usual(name, **changes):
    return sa.solve(sa.example(name).replace(**changes))


def xs(plan):
    return np.array(list(plan.allocation.values()))


def plan(page):
    return page.explorer.plan


def entered(page):
    return sa.completion_time(page.explorer.project)


def loss(page, method):
    return abs(sa.solve(page.explorer.project, method).objective / plan(page).objective - 1)


def cheapest_length(project):
    table = sa.time_cost_curve(project).to_frame()
    return table.length[table.total_cost.idxmin()]


def length(page, **changes):
    return sa.schedule(page.explorer.project.replace(**changes)).length


def prices(page):
    return sa.time_cost_curve(page.explorer.project).to_frame().cost_per_time.dropna()


def replayed(run=None):
    return sa.studies.replay(sa.example("under_way"), run, points=2)


def pert_chance(page):
    return sa.schedule(page.explorer.project).pert.on_time_probability


def widths(picture):
    bands, bars = (picture.marks[name].data for name in ("bands", "bars"))
    return (bands["right"] - bars["right"])[np.argsort(bars["right"])]


def sped_up(a_plan):
    return (xs(a_plan) > 1.001).sum()


def p80_moves(page):
    before = page.figure("P80 date"), page.figure("Total cost")
    return (page.fill("Probability", 1, "0.9", table="risks").figure("P80 date"), page.figure("Total cost")) != before


PROMPTS = {
    "Make lateness dear.": lambda p: (xs(plan(p)) > xs(usual("three_activities"))).all() and plan(p).mean < 14,
    "Take the uncertainty away.": lambda p: plan(p).completion_time.var() == 0,
    "Take three units away.": lambda p: (xs(plan(p)) == p.explorer.project.model.lowest).all(),
    "Open a case where the paper's method is misled.": lambda p: (
        loss(p, "lexicographic") > 0.3 and p.picture("methods")
    ),
    "Open three paths of nearly equal length.": lambda p: pert_chance(p) > entered(p).cdf(22) + 0.2,
    "Let a fixed schedule vary a little.": lambda p: entered(p).std() > 0 and entered(p).sf(24) > 0.5,
    "Open a schedule with an outline and dates.": lambda p: (
        widths(p.picture("chart"))[-1] > widths(p.picture("chart"))[0]
    ),
    "Make time dearer.": lambda p: cheapest_length(p.explorer.project) < cheapest_length(sa.example("crashing")),
    "Draw 2,000 runs of a small project.": lambda p: "of 2,000 ended" in p.picture("histogram").caption,
    "Put the mean exactly on the due date.": lambda p: (
        plan(p).mean == pytest.approx(16) and plan(p).objective / plan(p).expected_cost == pytest.approx(0.5, abs=0.02)
    ),
    "Widen the ranges of a real schedule.": lambda p: entered(p).cdf(sa.schedule(p.explorer.project).length) < 0.02,
    "Give each activity two phases.": lambda p: plan(p).completion_time.states > 6,
    "Open a three-point project.": lambda p: "not a Markov chain" in p.picture("chain").caption,
    "Ask for 95% confidence.": lambda p: sped_up(plan(p)) > sped_up(usual("library_fit_out")),
    "Try it on eight activities.": lambda p: len(xs(plan(p))) == 8 and 0 < sped_up(plan(p)) < 8,
    "See it stall.": lambda p: loss(p, "fibonacci") > 0.15,
    "Charge each late run instead.": lambda p: loss(p, "fibonacci") < 1e-3,
    "Hold firmly to the cost goal.": lambda p: plan(p).mean > usual("time_cost_1").mean + 5,
    "Make the total resource scarce.": lambda p: "Total resource falls by" in p.text("card Sensitivity/margins"),
    "Open a project with a limit on the total.": lambda p: "total resource stops binding" in p.picture("path").caption,
    "Give it time to react.": lambda p: loss(p, "adaptive") == pytest.approx(0.15, abs=0.005),
    "Play with a later due date.": lambda p: (
        sum(sa.solve(p.explorer.project, "adaptive").policy(0).values()) < xs(plan(p))[[0, 2]].sum()
    ),
    "Open a project that is under way.": lambda p: "it is 5 behind the plan" in p.picture("earned").caption,
    "Try three parallel paths.": lambda p: (
        p.explorer.project.total_resource - p.explorer.project.resource_range()[0] == 3
    ),
    "Open a network that splits.": lambda p: p.text("card Recursions/parts").count("Subnetwork ") > 1,
    "Open a case where it goes wrong.": lambda p: (
        sa.solve(p.explorer.project, "lexicographic").allocation["1"] > plan(p).allocation["1"]
    ),
    "Open the paper's network.": lambda p: (
        sa.solve(p.explorer.project, "adaptive").objective > plan(p).objective + 0.01
    ),
    "Run with less time.": lambda p: plan(p).objective < usual("branching_nine").objective - 0.1,
    "Look at a crashing table.": lambda p: (
        p.headers()[3:] == ["Duration", "Crash duration", "Normal cost", "Crash cost"]
    ),
    "Hire a second crane.": lambda p: sa.schedule(p.explorer.project).length == 20,
    "Open a register.": p80_moves,
}
OFFERED = {
    attempt["do"]: (kind, view.title)
    for kind, views in reversed(TABS.items())
    for view in views
    for attempt in (explanation_of(view.title, kind) or {"try": []})["try"]
}
EXAMPLE_OF = {"continuous": "three_activities", "levels": "levels_series", "alternative": "branching_greedy"}


def test_every_prompt_has_its_claim_here():
    assert OFFERED.keys() == PROMPTS.keys()


@pytest.mark.sweep
@pytest.mark.parametrize("prompt", PROMPTS)
def test_a_prompt_keeps_its_promise(prompt):
    kind, title = OFFERED[prompt]
    page = Driver("shared_anomaly" if title == "Resources" else EXAMPLE_OF[kind], "Glossary")
    with page.session.changing():
        page.explorer.tab = title
        page.send("lesson.explain")
    page.press(prompt)
    assert page.explorer.tab == title and not page.problem() and PROMPTS[prompt](page)


ANSWERS = {
    ("uncertainty", 1): lambda p: (
        sa.schedule(p.explorer.project).to_frame().loc["B", ["early_finish", "late_finish", "slack"]].tolist()
        == [9, 11, 2]
    ),
    ("uncertainty", 2): lambda p: (
        prices(p).is_monotonic_increasing and prices(p).iloc[[0, -1]].round(6).tolist() == [100, 700]
    ),
    ("uncertainty", 3): lambda p: plan(p).on_time_probability < 0.5 and sped_up(plan(p)) == 0,
    ("uncertainty", 4): lambda p: (
        entered(p).cdf(22) == pytest.approx(0.4, abs=0.02)
        and sa.schedule(p.explorer.project).paths().chance_longest[0] < 0.42
    ),
    ("fibonacci", 1): lambda p: np.allclose(xs(usual("three_activities")), 1.5, atol=0.1) and xs(plan(p)).min() > 2,
    ("fibonacci", 2): lambda p: plan(p).mean == pytest.approx(16) and round(plan(p).on_time_probability, 1) == 0.6,
    ("fibonacci", 3): lambda p: loss(p, "fibonacci") < 1e-4,
    ("fibonacci", 4): lambda p: loss(p, "fibonacci") > 0.15,
    ("bicriteria", 1): lambda p: (
        plan(p).completion_time.chain.probabilities(8)[-1] == pytest.approx(plan(p).on_time_probability)
    ),
    ("bicriteria", 2): lambda p: (
        (front := sa.pareto_front(p.explorer.project))
        and (np.diff(np.diff(front.values) / np.diff(front.direct_costs)) > 0).all()
        and (round(front.direct_costs[0], 1), round(front.values[0], 1)) == (29.3, 21.2)
    ),
    ("bicriteria", 3): lambda p: (
        plan(p).direct_cost < usual("time_cost_1").direct_cost and plan(p).mean > usual("time_cost_1").mean
    ),
    ("bicriteria", 4): lambda p: loss(p, "adaptive") == pytest.approx(0.15, abs=0.005),
    ("levels", 1): lambda p: xs(plan(p)).tolist() == [4, 3],
    ("levels", 2): lambda p: (
        [round(usual("levels_parallel", total_resource=r).objective, 3) for r in (12, 15, 18)] == [0.533, 0.799, 0.823]
    ),
    ("levels", 3): lambda p: (
        loss(p, "decompose") < 1e-12 and len(sa.solve(p.explorer.project, "decompose").trace.subnetworks) > 1
    ),
    ("resources", 1): lambda p: length(p) == 23 and length(p, levelling="none") == 20,
    ("resources", 2): lambda p: length(p) == 27 and sa.schedule(p.explorer.project).decisions[1].started == ("C",),
    ("resources", 3): lambda p: entered(p).mean() > 23 and "is held back (!)" in p.picture("chain").caption,
    ("resources", 4): lambda p: (
        sa.schedule(p.explorer.project).buffers().loc[0, ["cut_and_paste", "cut_and_paste_holds"]].tolist()
        == pytest.approx([11.5, 0.75], abs=0.02)
    ),
    ("progress", 1): lambda p: (
        (replayed().p50.diff()[1] > 0) and (replayed().p90 - replayed().p10).diff()[1] < 0 and entered(p).mean() > 45
    ),
    ("progress", 2): lambda p: round(replayed().length_by_spi[1]) == 47 > entered(p).mean(),
    ("progress", 3): lambda p: (
        replayed(4).loc[1, ["spi", "spi_t", "status_date"]].round(2).tolist() == [1, 0.74, 48.83]
        and "SPI is 1.00 and SPI(t) is 0.74" in p.picture("indices").caption
    ),
    ("progress", 4): lambda p: [name for name, x in plan(p).allocation.items() if x > 1.001] == ["G", "H"],
    ("alternative", 1): lambda p: (
        plan(p).allocation["1"] == 1 and plan(p).allocation["3"] == plan(p).allocation["4"] == 3
    ),
    ("alternative", 2): lambda p: sa.solve(p.explorer.project, "lexicographic").allocation["1"] == 3,
    ("alternative", 3): lambda p: (
        loss(p, "lexicographic") < 1e-5 and sa.solve(p.explorer.project, "adaptive").objective > plan(p).objective
    ),
}


def test_every_step_has_its_claim_here():
    assert ANSWERS.keys() == {(name, k + 1) for name, it in bundled_lessons().items() for k in range(len(it.steps))}


@pytest.mark.parametrize(("name", "number"), ANSWERS)
def test_the_answer_of_a_step_is_right(name, number):
    assert ANSWERS[name, number](Driver.visiting(f"lesson={name}&step={number}&guess=1"))


LINKS = re.findall(r"`\?([^`]+)`", (ROOT / "docs/lecturers.md").read_text(encoding="utf-8"))
SHOWN = {
    "lesson=uncertainty&step=4": lambda p: (
        "65.4%" in p.text() and "39.4" not in p.text() and "optimistic" not in p.text()
    ),
    "tab=Crashing": lambda p: "100 for a unit of time at first" in p.text() and "the total is least" in p.text(),
    "tab=Chance": lambda p: float(p.figure("Mean time")) > 24.3 and p.explorer.project.critical_path_length() == 24,
    "tab=Markov+chain": lambda p: plan(p).completion_time.states == 6,
    "tab=Search": lambda p: "none that is allowed goes down" in p.text() and loss(p, "fibonacci") > 0.15,
    "tab=Trade-off": lambda p: p.controls(aria_label="Cost weight"),
    "objective=deadline": lambda p: (
        p.enter("Confidence", 0.8).figure("Total cost") < p.enter("Confidence", 0.95).figure("Total cost")
    ),
    "tab=Pick+levels": lambda p: "Show the best plan" in p.text() and "93.8%" not in p.text(),
    "tab=Run+the+project": lambda p: p.controls(aria_label="Advice from"),
    "tab=Progress": lambda p: "SPI can only climb back to 1" in p.text(),
    "tab=Steering": lambda p: "saves 7.94" in p.text(),
    "tab=Risk": lambda p: "Asbestos" in " ".join(p.picture("tornado").y.ticks.values()),
    "tab=Resources": lambda p: "Half the chain" in p.text() and p.controls(aria_label="Decision"),
    "tab=Sensitivity": lambda p: p.picture("tornado").marks,
    "tab=Decision": lambda p: p.picture("wrong").marks,
    "lesson=": lambda p: p.state.step.number == 1,
}


@pytest.mark.parametrize("link", LINKS)
def test_a_link_for_lecturers_opens_what_its_question_needs(link):
    page = Driver.visiting(link)
    assert not page.state.notice and not page.problem()
    assert next(claim for part, claim in SHOWN.items() if part in link)(page)

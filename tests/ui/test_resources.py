"""The Resources view, and capacities at the side."""

import pytest

import stochalloc as sa
from stochalloc.ui.tabs import views_for
from tests.ui.driving import Driver


def crane(**settings):
    return Driver("shared_crane", "Resources", **settings)


def test_a_capacity_is_a_slider_that_links_and_undo_keep():
    page = Driver.visiting("example=shared_crane&tab=Resources").enter("crane", 2)
    assert page.explorer.project.capacities == {"crane": 2, "fitters": 4}
    assert "takes 20" in page.reloaded().picture("chart").caption
    assert "takes 23" in page.press("Undo").picture("chart").caption


def test_overloads_are_marked_only_while_capacities_are_ignored():
    assert not [name for name in crane().picture("chart").marks if name.startswith("over")]
    assert {"over 0", "over 1"} <= crane(levelling="none").picture("chart").marks.keys()


def test_the_scheme_is_stepped_decision_by_decision():
    page = crane(levelling="lft").enter("Decision", 1)
    assert page.picture("chart").caption.startswith("At 0, start A and B. C waits")
    assert len(page.picture("chart").marks["bars"]) == 2


def test_the_rules_stand_beside_the_best_and_the_lengths_are_the_schedules():
    page = crane()
    assert {"The best", "Rule lft", "Rule lpt"} <= {mark.legend for mark in page.picture("rules").marks.values()}
    dots = page.enter("Vary", "fitters").picture("lengths").marks["dots"].data
    for capacity, length in zip(dots["x"], dots["y"]):
        assert length == sa.schedule(page.explorer.project.replace(capacities={"crane": 1, "fitters": capacity})).length


def test_too_small_a_capacity_offers_its_remedy():
    page = crane().enter("fitters", 2)
    assert "needs 3 of 'fitters'" in page.problem()
    page.use(page.controls(data_key="page.remedy")[0])
    assert page.explorer.project.capacities["fitters"] == 3 and not page.problem()


def test_needs_are_typed_in_the_editor_and_bring_the_view():
    page = Driver("shared_anomaly", "Project").fill("Needs", 1, "Crew[2]").fill("Needs", 2, "Crew")
    assert [activity.needs for activity in page.explorer.project.activities[:2]] == [{"Crew": 2}, {"Crew": 1}]
    page.explorer.tab = "Resources"
    assert page.enter("Crew", 2).explorer.project.capacities == {"press": 1, "Crew": 2}
    with pytest.raises(sa.StochallocError):
        Driver("three_activities", "Resources")


def test_the_last_need_can_be_edited_away_after_its_capacity_was_moved():
    page = Driver("shared_anomaly", "Resources").enter("press", 2)
    page.explorer.tab = "Project"
    assert not page.fill("Needs", 3, "").fill("Needs", 4, "").problem() and page.explorer.plan


@pytest.mark.sweep
@pytest.mark.parametrize("example", ["shared_crane", "shared_anomaly"])
def test_no_view_is_a_dead_end(example):
    page = Driver(example)
    for title in views_for(page.explorer.project):
        page.explorer.tab = title
        assert "cannot keep to capacities" not in page.text(), title


def test_the_game_says_that_it_keeps_the_order_of_the_plan():
    page = Driver("shared_crane", "Game", uncertainty="exponential(1)", objective="cost")
    assert "in the order of the best fixed plan" in page.text("card Game/move")
    page.explorer.settings.levelling = "none"
    assert "Keep the total cost low" in page.text("card Game/move") and "order" not in page.text("card Game/move")

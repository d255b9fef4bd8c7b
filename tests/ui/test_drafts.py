"""On a large project a quick answer comes first. It says that it is one, and never stays."""

import asyncio

import pytest

import stochalloc as sa
from stochalloc.model.wording import figure, percent
from stochalloc.ui import scene
from stochalloc.ui.state.event import Event
from tests.benchmarks.yardstick import three_points
from tests.ui.driving import Driver

QUICK = "A quick first answer"


@pytest.fixture(autouse=True)
def drafts_from_twenty(monkeypatch):
    monkeypatch.setattr(scene, "_DRAFTED_FROM", 20)


def move(page, due_date, then=lambda: None):
    """What the page says after each of its updates, as (status, cost, caption of the CDF)."""
    seen = []
    stage = page.session.results

    def publish(updates, progress):
        for update in updates:
            type(stage).publish(stage, [update], ("Solving", None))
            seen.append((page.text("status"), page.figure("Expected cost"), page.picture("cdf").caption))
            if then():
                return
        type(stage).publish(stage, [], progress)

    async def drag():
        page.explorer.settings.due_date = due_date
        await page.session.worker._task

    stage.publish = publish
    asyncio.run(drag())
    return seen


def test_a_draft_is_labelled_and_then_replaced_by_the_real_answer(monkeypatch):
    page = Driver(three_points(20))
    asked = []

    def solve(project, **options):
        asked.append(options["samples"])
        return sa.solve(project, **options)

    monkeypatch.setattr(scene, "solve", solve)
    seen = move(page, 21)
    assert asked == [8192, None]
    assert QUICK in seen[0][0] and QUICK in seen[4][0] and "due date of 21 " in seen[1][2]
    plan = page.explorer.plan
    assert plan.engine_options.samples is None
    assert page.figure("Expected cost") == figure(plan.objective)
    assert f"probability {percent(plan.on_time_probability)}" in page.picture("cdf").caption
    assert QUICK not in page.text("status") and "stale" not in page.html("main")

    move(page, 22)
    assert not any(QUICK in status for status, *_ in move(page, 21))  # that answer is remembered


def test_a_draft_whose_refining_is_cancelled_is_marked_stale():
    page = Driver(three_points(20))

    def cancel():
        if "due date of 21 " in page.picture("cdf").caption:
            page.session.hear(Event("page.cancel"))
            return True

    move(page, 21, cancel)
    assert "Cancelled" in page.text("status")
    assert page.html("main").count("stale") == 6  # the headline, four cards, and the word in the status


@pytest.mark.parametrize("project", [three_points(19), sa.example("seventeen_states")], ids=["small", "exact"])
def test_what_is_quick_or_exact_has_no_draft(project):
    assert not any(QUICK in status for status, *_ in move(Driver(project), 21))

"""Work that is slow, or that something else comes upon, still gives the right answer."""

import asyncio

import numba
import pytest

import stochalloc as sa
from stochalloc.ui import scene
from tests.support import series
from tests.ui.driving import Driver


def test_a_solve_that_spent_its_time_compiling_is_not_the_answer(monkeypatch):
    kernel = numba.njit(lambda: 0)

    def solve(project, *method, time_limit, **options):
        if not kernel.signatures:
            kernel()
            time_limit = 1e-9
        return sa.solve(project, *method, time_limit=time_limit, **options)

    monkeypatch.setattr(scene, "solve", solve)
    assert Driver().explorer.plan.objective == pytest.approx(62.3553, abs=1e-4)


@pytest.mark.parametrize("button", ["Download the project", "Pin"])
def test_an_edit_survives_a_click_that_comes_while_it_is_checked(button):
    page = Driver(series(1, 2), "Project")

    async def edit_and_click():
        page.enter("Id, row 1", "dig").press(button)
        await page.session.worker._task

    asyncio.run(edit_and_click())
    assert page.explorer.project.ids[0] == "dig"
    assert "Try again" in page.text("panels")

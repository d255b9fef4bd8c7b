"""Work that is slow, or that something else comes upon, still gives the right answer."""

import asyncio
from base64 import b64decode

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


def in_a_hurry(page, *actions):
    """Do several things before the first has been answered."""

    async def hurry():
        for action in actions:
            action()
        while page.session.worker.busy:
            await page.session.worker._task

    asyncio.run(hurry())


def test_what_comes_while_an_edit_is_checked_waits_its_turn():
    page = Driver(series(1, 2, due_date=4), "Project")
    in_a_hurry(
        page,
        lambda: page.fill("Id", 1, "dig").fill("Duration", 2, "7"),
        lambda: page.enter("Due date", 9).press("Pin").press("Download the project"),
    )
    saved = sa.loads(b64decode(page.orders.pop()[1]["bytes"]))
    assert (saved.ids[0], saved.critical_path_length(), saved.due_date) == ("dig", 8, 9)
    assert page.state.document.pins[0].settings == {"due_date": 9}


def test_a_change_from_python_is_not_lost_to_an_edit_that_was_under_way():
    page = Driver(series(1, 2, due_date=4), "Project")
    in_a_hurry(page, lambda: page.fill("Id", 1, "dig"), lambda: setattr(page.explorer.settings, "due_date", 9))
    assert (page.explorer.project.ids[0], page.explorer.project.due_date) == ("dig", 9)

"""Several visitors on one server."""

import asyncio
import gzip
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from unittest.mock import Mock
from urllib.request import Request, urlopen

import numpy as np
import pytest

from stochalloc.ui import server
from stochalloc.ui.runtime import scheduler
from tests.browsing import serving
from tests.student import Student

SEATS = 6


@pytest.fixture(scope="module")
def running():
    with serving("stochalloc", "serve", "--port", "{port}", "--max-visitors", SEATS) as process:
        yield process


@pytest.mark.long
def test_every_visitor_gets_every_answer_and_only_their_own(running):
    async def visit(url, seat):
        student, rng = Student(("levels_reducible", "three_activities")[seat % 2]), np.random.default_rng(seat)
        await student.arrive(url)
        for move in range(12):
            await student.move(round(4.01 + 0.1 * move + 0.01 * seat, 2))
            await asyncio.sleep(rng.uniform(0, 0.05))
        student.leave()
        return student

    async def lesson(url):
        return await asyncio.gather(*(visit(url, seat) for seat in range(SEATS)))

    assert [student.check() for student in asyncio.run(lesson(running.url))] == [(True, True)] * SEATS
    assert "Traceback" not in running.output()


def test_a_full_server_says_so_until_someone_leaves(running):
    async def crowd(url):
        first, *others = [await Student("three_activities").arrive(url) for _ in range(SEATS)]
        late, later = Student("three_activities"), Student("three_activities")
        refused = await late.knock(url)
        first.leave()
        await asyncio.sleep(0.5)
        admitted = await later.knock(url)
        for student in (*others, late, later):
            student.leave()
        return refused, admitted

    refused, admitted = asyncio.run(crowd(running.url))
    assert "This server is full" in refused and "This server is full" not in admitted


def test_the_command_sends_scripts_compressed_and_to_be_kept(running):
    request = Request(f"{running.url}/static/js/bokeh.min.js?v=1", headers={"Accept-Encoding": "gzip"})
    with urlopen(request) as reply:
        packed = reply.read()
        assert "immutable" in reply.headers["Cache-Control"] and 2 * len(packed) < len(gzip.decompress(packed))


@pytest.mark.long
def test_a_server_compiles_ahead_and_says_so_unless_told_not_to(running):
    command = ("panel", "serve", "dashboard", "--address", "localhost", "--port", "{port}")
    with serving(*command, STOCHALLOC_COMPILE_AHEAD="1") as started:
        started.wait_for("Compiled ahead in")
        assert started.output().count("Compiling ahead in the background") == 1
    assert "ahead" not in running.output()


def test_pages_are_built_one_at_a_time(monkeypatch):
    steps, routes = [], {}

    def finish(**_):
        time.sleep(0.02)
        steps.append("end")

    def begin(_, **options):
        steps.append("begin")
        return SimpleNamespace(server_doc=finish)

    monkeypatch.setattr(server, "dashboard", begin)
    monkeypatch.setattr(server, "compile_ahead", Mock())
    monkeypatch.setattr(server.pn, "serve", lambda pages, **_: routes.update(pages) or Mock())
    server.serve(None, port=0, address="localhost", show=False)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda build: build(), [*routes.values()] * 2))
    assert steps == ["begin", "end"] * 4


def queued(ticket, order):
    def work():
        ticket.take_turn()
        order.append(ticket)
        ticket.withdraw()

    (thread := threading.Thread(target=work, daemon=True)).start()
    while thread.is_alive() and ticket not in scheduler.Ticket._waiting:
        time.sleep(0.001)
    return thread


def test_a_short_job_goes_before_a_long_one_and_a_withdrawn_one_does_not_wait(monkeypatch):
    monkeypatch.setattr(scheduler, "_LEASE", 600)
    monkeypatch.setattr(scheduler, "_LONGEST_WAIT", 600)
    (holder, long, short, gone), order = (scheduler.Ticket() for _ in range(4)), []
    holder.take_turn()
    long._served = 60
    threads = [queued(ticket, order) for ticket in (long, short, gone)]
    gone.withdraw()
    threads.pop().join()
    assert order == [gone]
    holder.withdraw()
    for thread in threads:
        thread.join()
    assert order == [gone, short, long]


def test_a_job_that_stands_aside_gives_its_turn_to_the_next(monkeypatch):
    monkeypatch.setattr(scheduler, "_LEASE", 5)
    holder, other, order = scheduler.Ticket(), scheduler.Ticket(), []
    holder.take_turn()
    thread = queued(other, order)
    assert other in scheduler.Ticket._waiting
    holder.stand_aside(0)
    assert other not in scheduler.Ticket._waiting
    thread.join()
    assert order == [other]


def test_a_job_that_never_offers_its_turn_holds_nobody_up():
    holder, other, order = scheduler.Ticket(), scheduler.Ticket(), []
    holder.take_turn()
    queued(other, order).join(60)
    holder.withdraw()
    assert order == [other]

"""What a shared process keeps, and what it gives back."""

import gc
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

import pytest

from stochalloc.model.caching import cached_property
from stochalloc.plots.drawing.names import labels_for
from stochalloc.ui.runtime import memory, workarounds
from tests.ui.driving import Driver


def test_two_objects_work_out_the_same_property_at_once():
    both = Barrier(2, timeout=30)

    class Sum:
        @cached_property
        def arrival(self):
            return both.wait()

    sums = [Sum(), Sum()]
    with ThreadPoolExecutor(2) as pool:
        arrivals = list(pool.map(lambda one: one.arrival, sums))
    assert sorted(arrivals) == [0, 1] and [one.arrival for one in sums] == arrivals


@pytest.mark.parametrize("is_anyone_here", [True, False])
def test_a_visitors_names_are_forgotten_once_nobody_is_left(is_anyone_here, monkeypatch):
    class Name(str):
        """Text that can be watched."""

    name = Name("A secret activity")
    labels_for((name,))
    watch = weakref.ref(name)
    del name
    finished = Event()
    monkeypatch.setattr(memory, "_DELAY", 0)
    monkeypatch.setattr(workarounds, "return_free_memory", finished.set)
    memory.tidy_soon(lambda: is_anyone_here)
    assert finished.wait(30) and (watch() is not None) == is_anyone_here


def test_nothing_keeps_a_project_that_was_solved_and_drawn():
    memory.forget()  # or an equal network of another test would be kept in its place
    page = Driver(tab="Project").paste("id,days,after\nA,3,\nB,4,A\nC,5,A\nD,2,B").enter("Finish by", "9")
    page.enter("Uncertainty", "100").press("Overview")
    network = weakref.ref(page.explorer.project.model.network)
    del page
    gc.collect()
    assert network() is not None
    memory.forget()
    gc.collect()
    assert network() is None


@pytest.mark.skipif(not workarounds._GLIBC, reason="other allocators are left alone")
def test_free_memory_goes_back_to_the_system():
    code = """
import psutil
from stochalloc.ui.runtime import workarounds
kept = [b"x" * (20_000 + k) for k in range(5_000)][::50]
before = psutil.Process().memory_info().rss
workarounds.return_free_memory()
assert before - psutil.Process().memory_info().rss > 50e6
"""
    subprocess.run([sys.executable, "-c", code], check=True)

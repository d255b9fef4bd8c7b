"""This tree against the last release, which is taken from the repository's history."""

import asyncio
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import psutil

import stochalloc as sa
from tests.benchmarks import repaint, yardstick
from tests.benchmarks.measuring import compare, find, seconds, show, timed
from tests.browsing import ROOT, Visitor, find_browser, launch, serving
from tests.student import Student

_COMMIT = "7bdbcb3"


@contextmanager
def trees():
    """The folders to import from: this one, and the release's."""
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "release.tar")
        subprocess.run(["git", "archive", "--output", archive, _COMMIT, "stochalloc"], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, folder)
        yield ROOT, Path(folder)


def environment_of(tree):
    return os.environ | {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1"}


def python(tree, *arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=tree, env=environment_of(tree), check=True, capture_output=True).stdout


def measured(both, *work, turns=1):
    """Each tree's result. Of several turns the quickest is kept, since the machine's speed drifts."""
    results = [[json.loads(python(tree, yardstick.__file__, json.dumps(work))) for tree in both] for _ in range(turns)]
    return [min(own, key=lambda result: result.get("seconds", 0)) for own in zip(*results)]


def served(tree, *arguments):
    return serving("stochalloc", "serve", *arguments, "--port", "{port}", cwd=tree, PYTHONPATH=str(tree))


def save_for_both(project, path):
    """The release's format cannot say that a value was assumed."""
    sa.save(project.replace(assumed=()), path)


def solving(both):
    at_300 = {}
    for shape in ("deep", "wide"):
        small = measured(both, "solve", 300, shape, turns=3)
        large = measured(both, "solve", 3000, shape)
        at_300[shape] = small
        compare(f"solve, 300 three-point activities, {shape}", *(result["seconds"] for result in small))
        growth = [f"{result['ratio']:.1f}" for result in measured(both, "growth", shape)]
        show(f"solve at 3,000 over 300, {shape}", " against ".join(growth))
        excess = [f"{ours['cost'] / theirs['cost'] - 1:+.3%}" for ours, theirs in (small, large)]
        show(f"true cost against the release's at 300 and 3,000, {shape}", ", ".join(excess))
    fronts = measured(both, "front", 300)
    in_solves = [f"{front['seconds'] / one['seconds']:.1f}" for front, one in zip(fronts, at_300["deep"])]
    show("a front of 11 points at 300, in solves", " against ".join(in_solves))
    moves = measured(both, "sliders", 300)
    for slider in moves[0]:
        compare(f"300 activities: server's processor time for the {slider}", *(move[slider] for move in moves))
    peaks = [f"{result['bytes'] / 1e6:,.0f} MB" for result in measured(both, "gantt", 20_000)]
    show("schedule percentiles and Gantt chart, 20,000 activities", " against ".join(peaks))
    compare("stochalloc --help", *(timed(lambda t=tree: python(t, "-m", "stochalloc", "--help"))[1] for tree in both))


def sliding(both, browser, corpus):
    for size in (10, 120, 300):
        slide(both, browser, f"{size} three-point activities", yardstick.three_points(size))
    if path := find(corpus, "j301_1.sm"):
        slide(both, browser, "j301_1", sa.load(path), file=path.resolve())


def slide(both, browser, name, project, moves=5, file=None):
    if file is None:
        save_for_both(project, file := both[1] / "project.json")
    with served(both[0], file) as new, served(both[1], file) as old:
        times = repaint.sliders(browser, [new.url, old.url], project, moves)
    for slider, (ours, theirs) in times.items():
        compare(f"{name}: {slider} to every plot", ours.each, theirs.each)
        compare("    to the first plot that changes", ours.first, theirs.first)
        compare("    to the last paint, after any refining", ours.last, theirs.last)


def opening(tree, browser):
    """The server's processor time for a visit, and the bytes that a first and a second visit fetch."""
    with served(tree) as server:
        repaint.opened(Visitor(browser), server.url).page.context.close()
        process = psutil.Process(server.process.pid)
        before = sum(process.cpu_times()[:2])
        for _ in range(5):
            repaint.opened(Visitor(browser), server.url).page.context.close()
        spent = (sum(process.cpu_times()[:2]) - before) / 5
        return spent, *repaint.bytes_of_two_visits(browser, server.url)


async def arriving(url):
    await Student("three_activities").arrive(url)
    started = time.perf_counter()
    await asyncio.gather(*(Student("three_activities").arrive(url) for _ in range(30)))
    return time.perf_counter() - started


def run(corpus):
    with trees() as both:
        solving(both)
        if not find_browser():
            return show("the page", "skipped: no Chromium on the path")
        with launch() as browser:
            ours, theirs = (opening(tree, browser) for tree in both)
            compare("server's processor time to open the page", ours[0], theirs[0])
            for visit, own, other in zip(("first", "second"), ours[1:], theirs[1:]):
                show(f"bytes for the {visit} visit", f"{own / 1e6:.2f} MB against {other / 1e6:.2f} MB")
            sliding(both, browser, corpus)
    with served(ROOT) as server:
        show("30 visitors arrive together, until all have plots", seconds(asyncio.run(arriving(server.url))))

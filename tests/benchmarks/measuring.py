"""Timing, memory and finding benchmark files."""

import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path


def timed(work, budget=2.0):
    """The result and the least time of as many runs as fit in about `budget` seconds."""
    times = []
    while not times or (sum(times) < budget and len(times) < 50):
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return result, min(times)


def seconds(value):
    return f"{1e3 * value:.3g} ms" if value < 0.9995 else f"{value:.3g} s"


def show(name, text):
    print(f"{name:<58} {text}", flush=True)


def compare(name, ours, theirs):
    show(name, f"{seconds(ours)} against {seconds(theirs)}: {theirs / ours:.1f} times faster")


def find(corpus, name):
    """A benchmark file, or None with a word of explanation."""
    places = [corpus.rglob(name), corpus.resolve().parent.glob(f"*/{name}")] if corpus else []
    found = next((path for paths in places for path in paths), None)
    if found is None:
        show(name, "skipped: give its folder as CORPUS")
    return found


def alone(function, *arguments):
    """Run in a fresh process, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_bytes():
    """On Linux; elsewhere NaN."""
    status = Path("/proc/self/status")
    return 1024 * int(re.search(r"VmHWM:\s+(\d+)", status.read_text())[1]) if status.exists() else float("nan")

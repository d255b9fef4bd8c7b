"""The engines under the last release and this tree in turn, so that both meet the same machine."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack

import stochalloc as sa
from tests.benchmarks import first_figures, levels, scale
from tests.benchmarks.measuring import compare, find
from tests.benchmarks.release import environment_of, save_for_both, slide, trees
from tests.browsing import find_browser, launch

_MOST_TURNS = 12
_SECONDS = 8  # after which no further turn is begun, once there have been two
_EXAMPLES = ("three_activities", "seventeen_states", "time_cost_1", "levels_reducible", "branching_nine")


def from_corpus(corpus):
    """(name, work, files)."""
    for name in ("j301_1", "j6042_6", "j6048_1"):
        if path := find(corpus, f"{name}.sm"):
            yield from ((name, work, [path]) for work in ("mean and gradient", "CDF", "simulated mean"))
    for lateness in ("of-mean", "expected"):
        if paths := sorted(corpus.rglob("j30*.sm"))[::10] if corpus else []:
            yield "every tenth J30 network", lateness, paths
        for name in ("j1201_1.sm", "RG300_1.rcp"):
            if path := find(corpus, name):
                yield path.stem, lateness, [path]


def generated():
    """(name, work, projects)."""
    for name, law in scale.LAWS.items():
        yield f"5,000 {name} activities", "analysed", [scale.wide_project(5000, law)]
    yield "levels_twelve", "proven", [sa.example("levels_twelve")]
    yield "100 random networks of 12", "proven", [levels.of_twelve(seed) for seed in range(100)]
    yield "40 activities in ten chains", "proven", [levels.ten_chains()]
    yield "branching_nine", "three methods", [sa.example("branching_nine")]
    yield "204 activities", "adaptive", [levels.many_branches()]


def tasks(corpus, folder):
    yield from from_corpus(corpus)
    for name, work, projects in generated():
        paths = [folder / f"{number}.json" for number in range(len(projects))]
        for project, path in zip(projects, paths):
            save_for_both(project, path)
        yield name, work, paths


def ask(process, work, paths):
    print(json.dumps([work, [str(path.resolve()) for path in paths]]), file=process.stdin, flush=True)
    return float(process.stdout.readline())


def least_times(processes, work, paths):
    """Short work gets many turns: in only two, a loss of a fifth cannot be told from the machine's drift."""
    end = time.monotonic() + _SECONDS
    turns = []
    while len(turns) < 2 or (len(turns) < _MOST_TURNS and time.monotonic() < end):
        turns.append([ask(process, work, paths) for process in processes])
    return map(min, zip(*turns))


def run(corpus):
    with trees() as both, ExitStack() as stack:
        command = [sys.executable, first_figures.__file__]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        processes = [stack.enter_context(subprocess.Popen(command, env=environment_of(tree), **pipes)) for tree in both]
        for name, work, paths in tasks(corpus, both[1]):
            compare(f"{name}: {work}", *least_times(processes, work, paths))
        if find_browser():
            browser = stack.enter_context(launch())
            for name in _EXAMPLES:
                slide(both, browser, name, sa.example(name), moves=11)  # these times are a few frames

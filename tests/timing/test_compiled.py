"""Kernels can be interrupted, stepped through and edited."""

import importlib
import os
import signal
import subprocess
import sys
from functools import partial

import numpy as np
import pytest

import stochalloc as sa
from stochalloc.timing.compiled import kernel


@kernel
def slow(steps):
    values = np.ones(2)
    for _ in range(steps):
        values[0] = np.sin(values[0]) + 1
    return values, values.copy()


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
def test_ctrl_c_inside_a_kernel_is_a_keyboard_interrupt():
    slow(1)
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.01)
            slow(10_000_000)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def test_the_cache_notices_a_changed_helper(tmp_path, monkeypatch):
    header = "from stochalloc.timing.compiled import kernel\n"
    (tmp_path / "outer.py").write_text(f"{header}from inner import helper\n@kernel\ndef run(): return helper()")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    found = []
    for value in (1, 1, 22):
        (tmp_path / "inner.py").write_text(f"{header}@kernel\ndef helper(): return {value}")
        run = importlib.import_module("outer").run
        found.append((run(), bool(run.stats.cache_hits)))
        del sys.modules["outer"], sys.modules["inner"]
    assert found == [(1, False), (1, True), (22, False)]


RESULTS = """
import stochalloc as sa
exact = sa.completion_time(sa.example("three_activities"))
works = [2, "pert(1, 2, 5)", "triangular(1, 2, 4)", "discrete(1: 0.5, 4: 0.5)"]
risks = [sa.Risk("a", 0.5, [0], delay=1), sa.Risk("b", 0.5, [1], factor=2)]
activities = [sa.Activity(i, [sa.Link(0, "FF")] if i else [], work=work) for i, work in enumerate(works)]
groups = [sa.Correlation([1, 2], 0.5)]
simulated = sa.completion_time(sa.Project(activities, risks=risks, correlations=groups), samples=64)
results = []
for time in (exact, simulated):
    results += [time.mean(), time.cdf(8), *time.criticality().values(), *time.tardiness_gradient(3).values()]
"""


def test_kernels_run_as_plain_python():
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", RESULTS + "print(*results)"]
    run = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    compiled = {"sa": sa}
    exec(RESULTS, compiled)
    assert list(map(float, run.stdout.split())) == pytest.approx(compiled["results"], abs=1e-6)


@pytest.mark.long
@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_is_replaced(tmp_path, ending):
    (tmp_path / "one.py").write_text("from stochalloc.timing.compiled import kernel\n@kernel\ndef f(): return 7\n")
    command = [sys.executable, "-c", "import one; print(one.f(), len(one.f.stats.cache_hits))"]
    run = partial(subprocess.check_output, command, cwd=tmp_path, text=True)
    assert run().split() == ["7", "0"]
    (damaged,) = tmp_path.glob(f"**/*.{ending}")
    damaged.write_bytes(damaged.read_bytes()[:20])
    assert (run().split(), run().split()) == (["7", "0"], ["7", "1"])

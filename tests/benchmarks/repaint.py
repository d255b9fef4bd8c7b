"""From a move of the due date to the last paint that follows it, timed inside the browser."""

import numpy as np

import stochalloc as sa
from tests.benchmarks.measuring import compare, find, seconds, show
from tests.browsing import Visitor, find_chromium, launch, serving

# Every canvas stroke is stamped. The move is over when nothing has been painted, sent or shown as pending for a while.
_STAMP = """
const stroke = CanvasRenderingContext2D.prototype.stroke;
CanvasRenderingContext2D.prototype.stroke = function (...all) {
  window.painted = performance.now();
  return stroke.apply(this, all);
};
"""
_MOVE = """async (box, [value, quiet]) => {
  const began = performance.now(), pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const texts = () => [...Bokeh.documents[0].all_models].map((model) => model.html ?? "").join();
  let first = null;
  box.value = value;
  box.dispatchEvent(new Event("change"));
  while (!(window.painted > began)) await pause(2);
  first = window.painted;
  do await pause(quiet); while (performance.now() - window.painted < quiet || texts().includes("<progress"));
  return [first - began, window.painted - began];
}"""


def moves(browser, url, due_date, quiet):
    """The median seconds to the first paint and to the last. `quiet` is shorter than the wait before axes settle."""
    visitor = Visitor(browser)
    visitor.page.add_init_script(_STAMP)
    visitor.page.goto(url)
    box = visitor.page.get_by_role("spinbutton", name="Due date")
    box.wait_for()
    visitor.page.wait_for_timeout(3000)
    times = []
    for step in range(8):
        times.append(box.evaluate(_MOVE, [round(due_date * (0.9 + 0.025 * step) + 0.01, 2), quiet]))
        visitor.page.wait_for_timeout(400)
    visitor.page.context.close()
    return np.median(times[1:], axis=0) / 1000


def run(corpus):
    if not find_chromium():
        return show("repaint", "skipped: no Chromium on the path")
    baseline = ("panel", "serve", "tests/benchmarks/rebuilding.py", "--address", "localhost", "--port", "{port}")
    with launch() as browser, serving("stochalloc", "serve", "--port", "{port}") as ours, serving(*baseline) as theirs:
        for name in sa.EXAMPLES:
            due_date = sa.example(name).with_defaults().due_date
            times = [
                moves(browser, f"{url}?example={name}", due_date, 250)[1]
                for url in (ours.url, f"{theirs.url}/rebuilding")
            ]
            compare(f"{name}: slider to repaint, against pn.bind", *times)
        if path := find(corpus, "j301_1.sm"):
            with serving("stochalloc", "serve", path, "--port", "{port}") as large:
                first, last = moves(browser, large.url, sa.load(path).due_date, 250)
            show("j301_1: slider to repaint", f"answer and CDF {seconds(first)}, every plot {seconds(last)}")

"""From a move of a slider to the paints that follow it, timed inside the browser. It works on any release's page."""

from typing import NamedTuple

import numpy as np
from playwright.sync_api import expect

import stochalloc as sa
from tests.benchmarks.measuring import seconds, show
from tests.browsing import Visitor, find_chromium, launch, serving

# Every canvas stroke is stamped. The move is over when nothing has been painted or shown as pending for a while.
_STAMP = """
const stroke = CanvasRenderingContext2D.prototype.stroke;
CanvasRenderingContext2D.prototype.stroke = function (...all) {
  window.painted = performance.now();
  return stroke.apply(this, all);
};
"""
_MOVE = """async (box, value) => {
  const began = performance.now(), pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const isPending = () => box.closest("[aria-busy=true]")
    || [...Bokeh.documents[0].all_models].some((model) => model.html?.includes("<progress"));
  box.value = value;
  box.dispatchEvent(new Event("change", {bubbles: true}));
  while (!(window.painted > began)) await pause(2);
  const first = window.painted;
  do await pause(350); while (performance.now() - window.painted < 350 || isPending());
  return [first - began, window.painted - began];
}"""


class Paints(NamedTuple):
    first: float
    last: float


def opened(visitor, url):
    visitor.page.set_default_timeout(300_000)
    visitor.page.goto(url)
    visitor.page.wait_for_function("window.Bokeh?.index && [...Bokeh.index.all_views()].length > 20")
    expect(visitor.page.locator(".figure b").first).to_be_visible(timeout=300_000)
    expect(visitor.page.locator("progress, .caption:empty")).to_have_count(0, timeout=300_000)
    return visitor


def sliders(browser, url, project):
    """For the due date and, if there is one, the upper bound: the median seconds to the first paint and the last."""
    visitor = Visitor(browser)
    visitor.page.add_init_script(_STAMP)
    opened(visitor, url)
    boxes = {"due date": ("Due date", project.with_defaults().due_date)}
    if project.kind == "continuous":
        boxes["bounds"] = ("Allocation bounds, upper", max(activity.upper for activity in project.activities))
    found = {}
    for name, (label, usual) in boxes.items():
        box = visitor.page.get_by_role("spinbutton", name=label)
        times = []
        for step in range(1, 5):
            visitor.page.wait_for_timeout(1000)  # until held axes have settled
            times.append(box.evaluate(_MOVE, round(usual * (1 - 0.02 * step), 2)))
        found[name] = Paints(*np.median(times[1:], axis=0) / 1000)
    visitor.page.context.close()
    return found


def bytes_of_two_visits(browser, url):
    """Over HTTP and the socket together."""
    page = browser.new_context().new_page()
    sizes = []
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    network.on("Network.loadingFinished", lambda event: sizes.append(event["encodedDataLength"]))
    network.on("Network.webSocketFrameReceived", lambda event: sizes.append(len(event["response"]["payloadData"])))
    totals = []
    for _ in range(2):
        sizes.clear()
        page.goto(url)
        expect(page.locator(".figure b").first).to_be_visible()
        page.wait_for_timeout(2000)
        totals.append(sum(sizes))
    page.context.close()
    return totals


def run(_):
    if not find_chromium():
        return show("repaint", "skipped: no Chromium on the path")
    with launch() as browser, serving("stochalloc", "serve", "--port", "{port}") as server:
        for name in sa.EXAMPLES:
            paints = sliders(browser, f"{server.url}?example={name}", sa.example(name))
            show(f"{name}: slider to repaint", ", ".join(f"{what} {seconds(p.last)}" for what, p in paints.items()))

"""From a move of a slider to the paints that follow it, timed inside the browser. It works on any release's page."""

from typing import NamedTuple

import numpy as np
from playwright.sync_api import expect

import stochalloc as sa
from tests.benchmarks.measuring import seconds, show
from tests.browsing import Visitor, find_browser, launch, serving

# Every stroke is stamped, and the first on each plot's canvas. The move is over when nothing has been painted or shown
# as pending for a while.
_STAMP = """
const stroke = CanvasRenderingContext2D.prototype.stroke;
CanvasRenderingContext2D.prototype.stroke = function (...all) {
  window.painted = performance.now();
  if (this.canvas.width > 200 && !window.firsts?.has(this)) window.firsts?.set(this, window.painted);
  return stroke.apply(this, all);
};
"""
_MOVE = """async (box, value) => {
  const began = performance.now(), pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const isPending = () => box.closest("[aria-busy=true]")
    || [...Bokeh.documents[0].all_models].some((model) => model.html?.includes("<progress"));
  window.firsts = new Map();
  box.value = value;
  box.dispatchEvent(new Event("change", {bubbles: true}));
  do {
    await pause(350);
    if (!(window.painted > began) && performance.now() - began > 60000) throw new Error("The move changed no plot.");
  } while (!(window.painted > began) || performance.now() - window.painted < 350 || isPending());
  const firsts = [...window.firsts.values()];
  return [Math.min(...firsts), Math.max(...firsts), window.painted].map((time) => time - began);
}"""


class Paints(NamedTuple):
    """Seconds until the first plot is redrawn, until each is, and until the last of any refinement."""

    first: float
    each: float
    last: float


def opened(visitor, url):
    visitor.page.set_default_timeout(300_000)
    visitor.page.goto(url)
    visitor.page.wait_for_function("window.Bokeh?.index && [...Bokeh.index.all_views()].length > 20")
    expect(visitor.page.locator(".figure b").first).to_be_visible(timeout=300_000)
    expect(visitor.page.locator("progress, .caption:empty")).to_have_count(0, timeout=300_000)
    return visitor


def move(page, label, value):
    page.wait_for_timeout(1000)  # until held axes have settled
    return page.get_by_role("spinbutton", name=label).evaluate(_MOVE, value)


def sliders(browser, urls, project, moves=5):
    """For the due date, and the upper bound where there is one: the median times at each address.

    The pages take turns, so that a slow spell of the machine falls on all alike. The first move is not counted.
    """
    visitors = [Visitor(browser) for _ in urls]
    for visitor, url in zip(visitors, urls):
        visitor.page.add_init_script(_STAMP)
        opened(visitor, url)
    boxes = {"due date": ("Due date", project.with_defaults().due_date)}
    if project.kind == "continuous":
        # A bound above the most that any activity can use would change no plot.
        boxes["bounds"] = ("Allocation bounds, upper", float(project.model.curves.useful_upper.max()))
    found = {}
    for name, (label, usual) in boxes.items():
        values = [round(usual * (1 - 0.02 * step), 2) for step in range(1, moves + 2)]
        times = [[move(visitor.page, label, value) for visitor in visitors] for value in values]
        found[name] = [Paints(*medians) for medians in np.median(times[1:], axis=0) / 1000]
    for visitor in visitors:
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
    if not find_browser():
        return show("repaint", "skipped: no Chromium on the path")
    with launch() as browser, serving("stochalloc", "serve", "--port", "{port}") as server:
        for name in sa.EXAMPLES:
            paints = sliders(browser, [f"{server.url}?example={name}"], sa.example(name))
            show(f"{name}: slider to repaint", ", ".join(f"{what} {seconds(p.last)}" for what, [p] in paints.items()))

"""Servers on localhost, and a browser to visit them with."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from playwright.sync_api import expect, sync_playwright

from stochalloc.ui.tabs import VIEWS

ROOT = Path(__file__).parent.parent
SIZE = (1440, 900)
TIMEOUT = int(os.environ.get("BROWSER_TIMEOUT_MS", 60_000))
expect.set_options(timeout=TIMEOUT)

_PLOT_DATA = """() => Bokeh.index.roots.filter((view) => view.model.type === "Figure" && view.el.isConnected)
  .sort((a, b) => (a.el.compareDocumentPosition(b.el) & Node.DOCUMENT_POSITION_FOLLOWING ? -1 : 1))
  .map(({model}) => JSON.stringify(model.renderers.map((r) => Object.values(r.data_source.data).map((c) => [...c]))))"""
_IN_SIGHT = """(plots) => new Promise((done) => {
  const watcher = new IntersectionObserver((seen) => done(seen.filter((plot) => plot.intersectionRatio > 0.99).length));
  plots.forEach((plot) => watcher.observe(plot));
})"""
_NOTE_SAVING = """() => { window.saved = new Promise((done, fail) => {
  setTimeout(() => fail(new Error("nothing was saved")), 60000);
  HTMLAnchorElement.prototype.click = async function () {
    done([this.download, [...new Uint8Array(await (await fetch(this.href)).arrayBuffer())]]);
  };
}); }"""
_TWO_FRAMES = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
_SETTLED = """(screen) => screen.matches("[data-own-idle]:not(:has(:is(.plot, .grid):empty))")"""


@dataclass
class Server:
    url: str
    process: subprocess.Popen
    log: Path

    def output(self):
        return self.log.read_text()

    def wait_for(self, words):
        deadline = time.monotonic() + 600
        while words not in self.output():
            assert "Traceback" not in self.output() and time.monotonic() < deadline, self.output()
            time.sleep(0.1)


@contextmanager
def serving(module, *arguments, cwd=ROOT, python=sys.executable, port=0, host="127.0.0.1", **environment):
    """Run a module on a port, by default a free one, which replaces {port} in its arguments."""
    environment.setdefault("STOCHALLOC_COMPILE_AHEAD", "0")  # a test needs few of the kernels
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = port or probe.getsockname()[1]
    command = [python, "-m", module, *(str(argument).replace("{port}", str(port)) for argument in arguments)]
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("w") as file:
        process = subprocess.Popen(
            command, cwd=cwd, stdout=file, stderr=subprocess.STDOUT, env=os.environ | environment
        )
        try:
            for _ in range(1200):
                with suppress(OSError), socket.create_connection((host, port)):
                    break
                assert process.poll() is None, log.read_text()
                time.sleep(0.1)
            yield Server(f"http://localhost:{port}", process, log)
        finally:
            with suppress(psutil.NoSuchProcess):
                for member in [*psutil.Process(process.pid).children(recursive=True), process]:
                    with suppress(psutil.NoSuchProcess):
                        member.kill()
            process.wait()


def find_browser(firefox=False):
    names = ("firefox-esr", "firefox") if firefox else ("chromium", "chromium-browser", "google-chrome", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def launch(firefox=False):
    """Playwright's own event loop would be mistaken for a server's, so no explorer may be made while this is open."""
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost"
    with sync_playwright() as playwright:
        if firefox:  # an ordinary one, over WebDriver BiDi, with every name resolved to this machine
            local = {"network.dns.forceResolve": "127.0.0.1"}
            path = find_browser(firefox)
            yield playwright.firefox.launch(channel="moz-firefox", executable_path=path, firefox_user_prefs=local)
        else:
            yield playwright.chromium.launch(executable_path=find_browser(), args=[*quiet, offline])


def new_page(browser, size=SIZE, **device):
    """Nothing is emulated unless asked for, as Firefox cannot."""
    real = dict.fromkeys(("color_scheme", "reduced_motion", "forced_colors", "contrast"), "null")
    return browser.new_context(viewport={"width": size[0], "height": size[1]}, **real | device).new_page()


class Visitor:
    def __init__(self, browser, size=SIZE, page=None, **device):
        page = page or new_page(browser, size, **device)
        self.page = page
        self.problems = []
        page.set_default_timeout(TIMEOUT)
        page.on("console", lambda message: message.type == "error" and self.problems.append(message.text))
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("request", self._note_if_outside)

    def _note_if_outside(self, request):
        if re.match(r"https?://(?!localhost[:/])", request.url):
            self.problems.append(f"outside request: {request.url}")

    def settle(self):
        """Wait until the server has answered everything, and every plot is painted."""
        screen = self.page.locator(".screen[data-region]").element_handle()
        self.page.wait_for_function(_SETTLED, arg=screen, polling=30)
        self.page.wait_for_timeout(60)  # a change of size may follow the first answer
        self.page.evaluate(_TWO_FRAMES)
        self.page.wait_for_function(_SETTLED, arg=screen, polling=30)
        return self

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def headline(self):
        return self.page.locator(".figure b").first

    def figure(self, name):
        return self.page.locator(".figure", has=self.page.get_by_text(name, exact=True)).locator("b")

    def plots(self):
        return self.page.evaluate(_PLOT_DATA)

    def plots_in_sight(self):
        """Those that are seen whole, without scrolling."""
        return self.page.locator(".bk-Figure").evaluate_all(_IN_SIGHT)

    def type(self, slider, value):
        box = self.page.get_by_role("spinbutton", name=slider, exact=True)
        box.select_text()
        self.keys(str(value), "Enter")

    def keys(self, text, *then, delay=0):
        """Type key by key into whatever has the focus, and then press these keys."""
        for key in [*text, *then]:
            self.page.keyboard.press("Tab" if key == "\t" else key, delay=delay)

    def cell(self, column, row):
        """Of the first editor, by its header and its row from 1."""
        grid = self.page.locator(".grid").first
        field = grid.get_by_role("columnheader", name=column, exact=True).get_attribute("tabulator-field")
        line = grid.locator(".tabulator-row", has=self.page.locator(".number", has_text=re.compile(f"^{row}$")))
        return line.locator(f"[tabulator-field={field}]")

    def paste_keys(self, text):
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+v")

    def focus(self):
        return self.page.locator(".screen :focus").get_attribute("aria-label")

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def tab(self, name):
        """By way of its group."""
        views = {view.title: view for view in VIEWS}
        group = self.page.get_by_label("Groups of views").get_by_role("tab", name=views[name].group, exact=True)
        if group.get_attribute("aria-selected") == "false":
            group.click()
            expect(group).to_have_attribute("aria-selected", "true")
        choice = self.page.get_by_label("Views", exact=True).get_by_role("tab", name=name, exact=True, selected=False)
        if choice.count():
            choice.click()
        return self.settle()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label, exact=True).select_option(label=option)

    def upload(self, path):
        self.page.locator("input[type=file]").set_input_files(path)

    def paste(self, table):
        self.page.get_by_label("Or paste a table").fill(table)
        self.click("Load the pasted table")

    def edit(self, cell, text):
        box = self.page.get_by_role("textbox", name=cell, exact=True)
        box.select_text()
        self.keys(text, "Enter")
        return box

    def download(self, label, folder):
        if self.page.context.browser.browser_type.name == "firefox":  # which tells its driver of no download
            self.page.evaluate(_NOTE_SAVING)
            self.click(label)
            name, content = self.page.evaluate("() => window.saved")
            (folder / name).write_bytes(bytes(content))
            return folder / name
        with self.page.expect_download() as started:
            self.click(label)
        started.value.save_as(path := folder / started.value.suggested_filename)
        return path

    def click_mark(self, index):
        """Click an item of the first plot that takes clicks."""
        x, y = self.page.evaluate(
            """(i) => { for (const view of Bokeh.index.all_views()) if (view.model.type === "Figure")
              for (const {data_source: {data, tags}} of view.model.renderers) if (tags.includes("clickable")) {
                const box = view.canvas_view.el.getBoundingClientRect();
                const [x, y] = data.x ? [data.x[i], data.y[i]]
                  : [(data.left[i] + data.right[i]) / 2, (data.top[i] + data.bottom[i]) / 2];
                return [box.x + view.frame.x_scale.compute(x), box.y + view.frame.y_scale.compute(y)];
              }}""",
            index,
        )
        self.page.mouse.click(x, y)

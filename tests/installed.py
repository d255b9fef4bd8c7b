"""Try an installed copy from outside the checkout: python -m tests.installed PYTHON [--hand-outs]."""

import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from tests.browsing import ROOT, Visitor, launch, serving

USE_IT = f"""
import panel as pn, stochalloc as sa
assert not sa.__file__.startswith({str(ROOT / "stochalloc")!r}), sa.__file__
assert all(sa.solve(sa.example(name)).converged for name in sa.EXAMPLES)
explorer = sa.ui.Explorer(sa.example("three_activities"))
explorer.settings.due_date = 12
assert round(explorer.plan.objective, 2) == 50.36 and pn.panel(explorer).get_root()
"""


def check_the_files(python, folder):
    """Whatever is not Python is the easiest to leave out of a wheel."""
    where = subprocess.check_output([python, "-c", "import stochalloc; print(*stochalloc.__path__)"], cwd=folder)
    package = Path(where.decode().strip())
    tracked = subprocess.check_output(["git", "ls-files"], cwd=ROOT / "stochalloc", text=True).splitlines()
    assert tracked and [name for name in tracked if not (package / name).is_file()] == []


def check_the_notebooks(python, folder):
    subprocess.run([python, "-m", "stochalloc", "notebooks", "course"], cwd=folder, check=True)
    copied = {path.name: path.read_bytes() for path in Path(folder, "course").iterdir()}
    assert copied and copied == {path.name: path.read_bytes() for path in (ROOT / "notebooks").glob("*.ipynb")}


def check_the_hand_outs(python, folder):
    """The site runs every notebook, and the solution has a figure."""
    for command in ("notebooks site --html", "exercise levelling --seed 1 --output homework", "papers"):
        subprocess.run(
            [python, "-m", "stochalloc", *command.split()], cwd=folder, check=True, stdout=subprocess.DEVNULL
        )
    assert all(Path(folder, "site", f"{path.stem}.html").is_file() for path in (ROOT / "notebooks").glob("*.ipynb"))
    assert "<svg" in Path(folder, "homework", "solution.html").read_text(encoding="utf-8")


def check_the_dashboard(python, folder):
    """A request to any other machine counts as a problem."""
    with serving("stochalloc", "serve", "--port", "{port}", cwd=folder, python=python) as server, launch() as browser:
        visitor = Visitor(browser)
        visitor.page.goto(server.url)
        expect(visitor.settle().headline()).to_have_text("62.36")
        assert len(visitor.plots()) == 4
        visitor.click("Explain this view")
        expect(visitor.page.locator("math").first).to_be_visible()
        visitor.page.goto(f"{server.url}/?lesson=uncertainty&step=4")
        visitor.settle().click("about 65%")
        visitor.sees("the true chance is 39.4%")
        assert visitor.problems == []


if __name__ == "__main__":
    installed = sys.argv[1]
    with tempfile.TemporaryDirectory() as elsewhere:
        subprocess.run([installed, "-c", USE_IT], cwd=elsewhere, check=True)
        check_the_files(installed, elsewhere)
        check_the_notebooks(installed, elsewhere)
        if "--hand-outs" in sys.argv:  # which take minutes
            check_the_hand_outs(installed, elsewhere)
        check_the_dashboard(installed, elsewhere)
    print("the examples, the widget, the notebooks, the dashboard and its lessons work")

"""Try an installed copy from outside the checkout: python -m tests.installed PYTHON."""

import subprocess
import sys
import tempfile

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

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.argv[1], "-c", USE_IT], cwd=folder, check=True)
        with (
            serving("stochalloc", "serve", "--port", "{port}", cwd=folder, python=sys.argv[1]) as server,
            launch() as browser,
        ):
            visitor = Visitor(browser)
            visitor.page.goto(server.url)
            expect(visitor.settle().headline()).to_have_text("62.36")
            assert visitor.problems == []
    print("the examples, the widget and the dashboard work")

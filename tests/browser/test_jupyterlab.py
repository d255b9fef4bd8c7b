import secrets

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browsing import Visitor, serving


@pytest.mark.parametrize("environment", [{}, {"VSCODE_PID": "1"}], ids=["Panel's own comms", "those of VS Code"])
def test_the_widget_works_in_jupyterlab_offline(chromium, tmp_path, environment):
    cell = nbformat.v4.new_code_cell('import stochalloc as sa\nsa.ui.Explorer(sa.example("three_activities"))')
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata={"kernelspec": kernel}), tmp_path / "widget.ipynb")
    token, private = secrets.token_hex(), str(tmp_path / "jupyter")
    (theme := tmp_path / "jupyter/lab/user-settings/@jupyterlab/apputils-extension").mkdir(parents=True)
    (theme / "themes.jupyterlab-settings").write_text('{"theme": "JupyterLab Dark"}')
    arguments = ["--port={port}", "--ip=127.0.0.1", "--no-browser", "--allow-root", f"--IdentityProvider.token={token}"]
    arguments += ["--LabApp.news_url=None", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    arguments += ["--LabApp.extension_manager=readonly"]
    with serving(
        "jupyterlab", *arguments, cwd=tmp_path, JUPYTER_CONFIG_DIR=private, JUPYTER_RUNTIME_DIR=private, **environment
    ) as lab:
        visitor = Visitor(chromium, size=(1500, 1300))
        page = visitor.page
        page.goto(f"{lab.url}/lab/tree/widget.ipynb?token={token}")
        visitor.sees("| Idle")
        page.locator(".jp-CodeCell .cm-content").first.click()
        page.keyboard.press("Control+Enter")
        expect(visitor.headline()).to_have_text("62.36")
        visitor.sees("Round 1 moves activity 3")
        before = visitor.settle().plots()
        page.get_by_role("slider", name="Lateness cost").press("End")
        expect(visitor.headline()).to_have_text("77.68")
        assert all(a != b for a, b in zip(before, visitor.settle().plots(), strict=True)) and len(before) == 4
        visitor.type("Lateness cost", 3)
        expect(visitor.headline()).to_have_text("62.36")
        visitor.tab("Search").sees("Brackets of round 1")
        expect(visitor.headline()).to_have_css("color", "rgb(86, 180, 233)")  # it has followed the dark theme
        expect(page.get_by_text("Traceback")).to_have_count(0)
        page.context.close()
        assert [problem for problem in visitor.problems if "outside request" in problem] == []

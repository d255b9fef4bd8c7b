import json
import secrets

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browsing import Visitor, serving

_WIDGET = 'import stochalloc as sa\nsa.ui.Explorer(sa.example("three_activities"))'
_NOTEBOOKS = {"plain": _WIDGET, "as_in_vs_code": f'import os\nos.environ["VSCODE_PID"] = "1"\n{_WIDGET}'}
_OWN_VIEW = """import holoviews as hv, panel as pn, stochalloc as sa
hv.extension("bokeh", inline=True)
later = pn.widgets.Button(label="Later", on_click=lambda _: explorer.settings.param.update(due_date=20))
def due(plan): return f"Due at {plan.project.due_date}"
def both(plan): return sa.plots.completion_cdf(plan) * hv.HLine(0.5)
explorer = sa.ui.Explorer(views=[..., {"Mine": [due, later, sa.plots.gantt, both]}], tab="Mine")
explorer"""
_PICTURES = """import stochalloc as sa
plan = sa.solve(sa.example("three_activities"))
display(sa.plots.completion_cdf(plan), sa.plots.gantt(plan))
sa.plots.completion_cdf(plan) + sa.plots.completion_density(plan)"""
_MORE = {"own_view": _OWN_VIEW, "pictures": _PICTURES}
_NOT_NEEDED = ["jupyter_lsp", "jupyter_server_terminals", "panel.io.jupyter_server_extension"]


@pytest.fixture(scope="module")
def open_notebook(browser, tmp_path_factory):
    """One dark JupyterLab, without what is slow to start or would ask the internet."""
    folder = tmp_path_factory.mktemp("lab")
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    for name, code in (_NOTEBOOKS | _MORE).items():
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)], metadata={"kernelspec": kernel})
        nbformat.write(notebook, folder / f"{name}.ipynb")
    private = folder / "jupyter"
    (theme := private / "lab/user-settings/@jupyterlab/apputils-extension").mkdir(parents=True)
    (theme / "themes.jupyterlab-settings").write_text('{"theme": "JupyterLab Dark"}')
    (private / "labconfig").mkdir()
    (private / "labconfig/page_config.json").write_text('{"buildCheck": false}')
    extensions = {"ServerApp": {"jpserver_extensions": dict.fromkeys(_NOT_NEEDED, False)}}
    (private / "jupyter_server_config.json").write_text(json.dumps(extensions))
    token = secrets.token_hex()
    arguments = ["--port={port}", "--ip=127.0.0.1", "--no-browser", "--allow-root", f"--IdentityProvider.token={token}"]
    arguments += ["--LabApp.news_url=None", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    arguments += ["--LabApp.extension_manager=readonly"]
    folders = {"JUPYTER_CONFIG_DIR": str(private), "JUPYTER_RUNTIME_DIR": str(private)}
    with serving("jupyterlab", *arguments, cwd=folder, **folders) as lab:
        visitor = Visitor(browser, size=(1440, 900))
        visitor.page.on("dialog", lambda dialog: dialog.accept())  # to leave a notebook unsaved

        def open_page(name):
            visitor.problems.clear()
            visitor.page.goto(f"{lab.url}/lab/workspaces/{name}/tree/{name}.ipynb?token={token}")
            return visitor

        yield open_page


@pytest.mark.parametrize("name", _NOTEBOOKS)
def test_the_widget_works_in_jupyterlab_offline(open_notebook, name):
    visitor = open_notebook(name)
    page = visitor.page
    visitor.sees("| Idle")
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Control+Enter")
    expect(visitor.headline()).to_have_text("62.36")
    visitor.sees("Round 1 moves activity 3")
    before = visitor.settle().plots()
    assert visitor.plots_in_sight() == 4
    page.get_by_role("slider", name="Lateness cost").press("End")
    expect(visitor.headline()).to_have_text("77.68")
    assert all(a != b for a, b in zip(before, visitor.settle().plots(), strict=True)) and len(before) == 4
    visitor.type("Lateness cost", 3)
    expect(visitor.headline()).to_have_text("62.36")
    visitor.tab("Search").sees("Brackets of round 1")
    expect(visitor.headline()).to_have_css("color", "rgb(86, 180, 233)")  # it has followed the dark theme
    expect(page.get_by_text("Traceback")).to_have_count(0)
    assert [problem for problem in visitor.problems if "outside request" in problem] == []


def run(visitor):
    visitor.sees("| Idle")
    visitor.page.locator(".jp-CodeCell .cm-content").first.click()
    visitor.page.keyboard.press("Control+Enter")


def test_a_view_of_ones_own_holds_live_panel_objects(open_notebook):
    visitor = open_notebook("own_view")
    run(visitor)
    visitor.sees("Due at 8.0")
    visitor.type("Due date", 12)
    visitor.sees("Due at 12.0")
    visitor.tab("Overview").sees("Round 1 moves")
    expect(visitor.page.get_by_text("Due at 12.0")).to_be_hidden()
    visitor.page.get_by_role("tab", name="Mine").click()
    visitor.settle()  # cards move as their neighbours arrive
    visitor.click("Later")
    visitor.sees("Due at 20.0")
    expect(visitor.page.locator(".card .bk-Figure")).to_have_count(2)


def test_pictures_share_one_bokeh_and_compose(open_notebook):
    visitor = open_notebook("pictures")
    run(visitor)
    for number in range(2):
        expect(visitor.page.frame_locator(".jp-OutputArea iframe").nth(number).locator(".bk-Figure")).to_be_visible()
    expect(visitor.page.locator(".bk-Figure")).to_have_count(2)
    expect(visitor.page.locator(".bk-Figure").last).to_be_visible()
    assert visitor.page.locator(".jp-OutputArea iframe").nth(1).evaluate("(frame) => frame.srcdoc.length") < 100_000
    outside = [problem for problem in visitor.problems if "outside request" in problem]
    assert [request for request in outside if ".css" not in request] == []  # HoloViews shows without its styles

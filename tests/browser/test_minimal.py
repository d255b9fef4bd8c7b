"""The example in plain Panel, param and HoloViews."""

import ast

from playwright.sync_api import expect

import stochalloc as sa
from tests.browsing import ROOT, Visitor, serving

_OWN_LAYOUT = """
import panel as pn, stochalloc as sa
explorer = sa.ui.Explorer(sa.example("three_activities"))
later = pn.widgets.Button(name="Later", on_click=lambda _: explorer.settings.param.update(due_date=12))
pn.Column(later, pn.bind(lambda plan: f"Cost {plan.objective:.2f}", explorer.param.plan)).servable()
"""


def test_its_sliders_solve_again_and_redraw_four_plots(browser):
    with serving("panel", "serve", "dashboard/minimal.py", "--address", "localhost", "--port", "{port}") as server:
        visitor = Visitor(browser)
        page = visitor.page
        page.goto(f"{server.url}/minimal")
        visitor.sees("objective is 62.36")
        expect(page.locator(".bk-Figure")).to_have_count(4)
        page.locator(".noUi-handle").nth(1).press("End")
        dear = sa.solve(sa.example("three_activities").replace(lateness_cost=20))
        visitor.sees(f"objective is {dear.objective:.2f}")
        page.wait_for_function(
            """(cost) => [...Bokeh.documents[0].all_models].some((m) => m.data?.x?.length === 1
            && Math.abs(m.data.x[0] - cost) < 1e-3)""",
            arg=dear.direct_cost,
        )
        page.locator(".noUi-handle").last.press("Home")
        visitor.sees("The plots are stale")
        page.context.close()
        assert visitor.problems == [] and "Traceback" not in server.output()


def test_it_is_short_and_uses_public_names_only():
    source = (ROOT / "dashboard/minimal.py").read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(source)))
    used = {node.attr for node in nodes if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "sa"}
    assert source.count("\n") < 100 and used <= {*sa.__all__, "plots"} and "from stochalloc" not in source


def test_a_served_explorer_that_is_not_shown_still_solves_for_its_followers(browser, tmp_path):
    (tmp_path / "own.py").write_text(_OWN_LAYOUT)
    with serving("panel", "serve", str(tmp_path / "own.py"), "--address", "localhost", "--port", "{port}") as server:
        visitor = Visitor(browser)
        visitor.page.goto(f"{server.url}/own")
        visitor.sees("Cost 62.36")
        visitor.page.get_by_role("button", name="Later").click()
        visitor.sees("Cost 50.36")
        visitor.page.context.close()

"""Pictures as HoloViews objects and tables; and reports and workbooks."""

import html
import io

import holoviews as hv
import openpyxl
import pytest
from pytest import approx

import stochalloc as sa
from stochalloc.exporting import exported
from stochalloc.solvers.request import Request
from tests.plots.subjects import LEVELS, LIBRARY, NINE, THREE, arguments, solved


def cdf(due_date):
    return sa.plots.completion_cdf(solved(THREE.replace(due_date=due_date))).to_holoviews()


def test_elements_have_named_dimensions_and_the_results_numbers():
    curve = cdf(12).Curve.This_plan
    assert [dimension.name for dimension in curve.dimensions()] == ["Time", "P(finished by then)"]
    assert curve["P(finished by then)"] == approx(solved(THREE.replace(due_date=12)).completion_time.cdf(curve["Time"]))


def test_pictures_overlay_lay_out_and_collect_into_a_holomap():
    both = hv.render(cdf(12) * cdf(20) * hv.HLine(0.8), backend="bokeh")
    assert both.xaxis[0].axis_label == "Time" and len(both.renderers) == 2 * 3 + 1
    assert len(cdf(12) + cdf(20)) == 2
    plot = hv.renderer("bokeh").get_plot(hv.HoloMap({12: cdf(12), 20: cdf(20)}, "Due date"))
    for due in (12, 20):
        plot.update((due,))
        line = next(part for key, part in plot.subplots.items() if key[0] == "Curve")
        assert line.handles["source"].data["Time"] == approx(cdf(due).Curve.This_plan["Time"])
        assert plot.state.title.text == f"Completion time Due date: {due}"


def test_a_sweep_becomes_holomaps_in_one_call():
    (table,) = arguments("explore")
    explorer = sa.plots.explore(table, "due_date")
    figure, allocation = explorer
    rows = table[table.total_resource == 3.5]
    assert figure.keys() == [2, 3.5, 6]
    assert figure[3.5].Curve.I["objective"] == approx(rows.objective)
    assert allocation[3.5]["3"]["x"] == approx(rows["x[3]"])
    hv.renderer("bokeh").get_plot(explorer).update((6,))


def test_a_picture_gives_its_numbers_as_a_table():
    front, plan = arguments("pareto_front")
    table = sa.plots.pareto_front(front, plan).to_frame().set_index("Series")
    assert table.loc["Best possible", "Direct cost"].tolist() == approx(front.direct_costs)
    assert table.loc["This plan", "Mean completion time"] == approx(plan.mean)


@pytest.mark.parametrize(("project", "method"), [(THREE, None), (LEVELS, None), (NINE, "adaptive")])
def test_a_report_solves_nothing(project, method, monkeypatch):
    plan = solved(project, method)
    monkeypatch.setattr(Request, "__init__", lambda *_, **__: pytest.fail("solved again"))
    page = exported(plan, ".html").decode()
    assert "<h3>" in page and "left out" not in page


def test_a_report_can_be_cancelled(tmp_path):
    def cancel(task, fraction):
        if task == "Writing the report" and fraction > 0.1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sa.export(solved(THREE), tmp_path / "plan.html", progress=cancel)
    assert not list(tmp_path.iterdir())


def test_the_report_and_the_workbook_carry_the_risk_analysis():
    plan = sa.solve(LIBRARY, samples=4096)
    entered = sa.completion_time(LIBRARY, samples=4096)
    dates = [LIBRARY.calendar.finish_date(time.ppf(0.8)) for time in (entered, plan.completion_time)]
    content = exported(plan, ".xlsx")
    book = openpyxl.load_workbook(io.BytesIO(content))
    risk = {row[0]: row[1::2] for row in book["Risk analysis"].values}
    assert [day.date() for day in risk["P80 date"]] == dates
    assert risk["Chance of the planned finish"][0] == approx(entered.cdf(99))
    assert risk["Contingency for P80"][0] == approx(entered.ppf(0.8) - 99)
    assert {"permit", "trades", "asbestos"} < {row[1] for row in book["Risk ranking"].values}
    assert [row[2] for row in book["Criticality"].values][1:] == approx(list(entered.criticality().values()))
    assert [row[8] for row in book["Schedule"].values][1:] == sa.schedule(LIBRARY).to_frame().slack.tolist()
    assert sa.loads(content, "plan.xlsx") == plan.project

    advice = dict(book["Summary"].values)["advice"]
    page = exported(plan, ".html").decode()
    assert advice.startswith("To finish by 21 Jul 2027 with 80% confidence") and html.escape(advice) in page
    assert f"<td>P80 date</td><td>{dates[0]}</td><td>{dates[1]}</td>" in page
    assert "What adds the most time" in page and "The classic schedule" in page


def test_a_crashing_problem_gets_its_curve():
    plan = solved(sa.example("crashing"))
    (curve,) = arguments("time_cost_curve")
    book = openpyxl.load_workbook(io.BytesIO(exported(plan, ".xlsx")))
    assert [row[0] for row in book["Time-cost curve"].values][1:] == approx(curve.lengths)
    assert "Risk analysis" not in book.sheetnames
    assert "<h3>Total cost</h3>" in exported(plan, ".html").decode()


def test_names_stay_text_in_a_report():
    name = '</script><img src=x onerror="alert(1)">'
    project = sa.Project([sa.Activity(name, work="uniform(1, 2)", name=name, outline=[name])], name=name)
    page = exported(sa.schedule(project), ".html").decode()
    assert "<img src=x" not in page and html.escape(name) in page

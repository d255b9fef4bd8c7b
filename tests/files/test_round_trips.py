"""A project that uses everything comes back whole from its file, its graph, its workbook and the editor's rows."""

import contextlib
import datetime
import json
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

import stochalloc as sa
from stochalloc.exporting import exported
from stochalloc.files import project_file
from stochalloc.files.tables import risks
from stochalloc.files.tables.editing import to_rows
from tests.files.tabulating import from_rows
from tests.fuzzing import fuzz

VERSION_2 = Path(__file__).parent / "version_2"  # as released: never edit these
AWKWARD = ["0", "-", "none", "all", "1", "1.0", "01", "a", "A", "A, B", "A SS+2", "1-2", "=1+1", 'say "hi"', "x and y"]
AWKWARD += ["[A]", "A > B", "é", "end", "A+1", "3FS", "A. Dig", "a;b", "(continued)", "*", "dummy", '["A"]']
WORDS = st.sampled_from(AWKWARD) | st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=5)
NUMBERS = st.sampled_from([1, 2.5, 1 / 3, 1.234, 1234, 1e-7, 3e9]) | st.floats(0.01, 100)
LAWS = st.sampled_from(["pert(1, 2, 9)", "exponential(5)", "erlang(6, 3)", "discrete(1: 1/3, 2: 2/3)", "constant(2)"])
FACTORS = st.sampled_from(["none", "±20%", "-10% to +25%", "erlang(1, 4)", "exponential(1)"])
LAGS = st.just(0) | NUMBERS | NUMBERS.map(lambda lag: -lag) | st.sampled_from(["50%", "-12.5%"])
CURVES = st.sampled_from([{"mean_duration": "9 - 2*x", "cost": "x**2", "min_duration": 4}, {"work": 3, "phases": 2}])
SPEEDS = st.sampled_from([{}, {"upper": 1}, {"lower": 0.5, "upper": 2}])


@st.composite
def activities(draw):
    names = draw(st.lists(WORDS, min_size=1, max_size=5, unique=True))
    found = []
    for k, name in enumerate(names):
        link = st.builds(sa.Link, st.sampled_from(names[:k] or [""]), st.sampled_from(["FS", "SS", "FF", "SF"]), LAGS)
        fields = draw(CURVES | st.fixed_dictionaries({"work": st.just(0) | NUMBERS | LAWS})) | draw(SPEEDS)
        optional = {"name": WORDS, "uncertainty": FACTORS, "not_before": NUMBERS, "pinned": st.booleans()}
        optional |= {"started": st.just(0), "outline": st.lists(WORDS, max_size=2)}
        fields |= draw(st.fixed_dictionaries({}, optional=optional))
        found.append(sa.Activity(name, draw(st.lists(link, max_size=3)) if k else [], **fields))
    return found


@st.composite
def projects(draw):
    chosen = draw(activities())
    some = st.lists(st.sampled_from([activity.id for activity in chosen]), min_size=1, unique=True)
    size = st.dictionaries(st.sampled_from(["factor", "delay"]), NUMBERS | LAWS, min_size=1, max_size=1)
    risk = st.builds(lambda name, ids, size: sa.Risk(name, 0.3, ids, **size), WORDS, some, size)
    optional = {
        "name": WORDS,
        "due_date": NUMBERS,
        "indirect_cost": NUMBERS,
        "uncertainty": FACTORS,
        "objective": st.sampled_from(["deadline", "on-time"]),
        "goals": st.just(sa.Goals(3, 1 / 3)),
        "calendar": st.just(sa.Calendar("2027-03-01", ["Sun", "Mon"], ["2027-03-08"])),
        "stored_finish": st.just("2027-04-01"),
        "risks": st.lists(risk, max_size=2, unique_by=lambda risk: risk.id),
        "correlations": some.map(lambda ids: [sa.Correlation(ids, 0.4)] if len(ids) > 1 else []),
    }
    with contextlib.suppress(sa.ProjectError):
        return sa.Project(chosen, **draw(st.fixed_dictionaries({}, optional=optional)))
    reject()


def through_workbook(project):
    return sa.loads(exported(sa.schedule(project), ".xlsx"), "plan.xlsx")


@fuzz(120)
@given(projects())
def test_fuzz_file_graph_and_rows(project):
    assert sa.loads(project_file.write(project)) == project
    assert sa.load(project.to_networkx()) == project
    assert project.replace(activities=from_rows(*to_rows(project))) == project
    assert risks.risks_from_rows(*risks.risk_rows(project.risks), project) == project.risks
    assert risks.correlations_from_rows(*risks.correlation_rows(project.correlations), project) == project.correlations


@fuzz(20)
@given(projects())
def test_fuzz_workbook(project):
    assert through_workbook(project) == project


@pytest.mark.parametrize("name", sa.EXAMPLES)
def test_every_example_comes_back_from_its_graph(name):
    assert sa.load(sa.example(name).to_networkx()) == sa.example(name)


@pytest.mark.parametrize("name", ["time_cost_1", "levels_series", "branching_greedy", "library_fit_out"])
def test_a_plans_workbook_loads_back_with_its_settings(name, tmp_path):
    project = sa.example(name)
    sa.export(sa.evaluate(project, {}), tmp_path / "plan.xlsx")
    assert sa.load(tmp_path / "plan.xlsx") == project


def test_a_cell_too_long_for_a_spreadsheet_comes_back():
    project = sa.Project([sa.Activity("a", name="long " * 20_000 + "name", work=1)])
    assert through_workbook(project) == project
    assert through_workbook(sa.Project([sa.Activity("(continued)", work=1)])).ids == ("(continued)",)


def test_a_graph_can_be_changed_with_networkx():
    graph = sa.load(VERSION_2 / "schedule.json").to_networkx()
    assert nx.descendants(graph, "roof") == {"pump", "guard"}
    graph.add_node("fence", work=3, colour="red")
    graph.add_edge("guard", "fence", lag=2)
    project = sa.load(graph)
    assert project.activities[-1] == sa.Activity("fence", [sa.Link("guard", lag=2)], work=3)
    assert project.notes == ("Ignored attributes: 'colour'.",) and len(project.risks) == 2


@pytest.mark.parametrize("path", sorted(VERSION_2.glob("*.json")), ids=lambda path: path.stem)
def test_version_2_files_open_whole(path):
    assert json.loads(project_file.write(sa.load(path))) == json.loads(path.read_text(encoding="utf-8"))


def test_version_2_files_keep_their_meaning():
    project = sa.load(VERSION_2 / "schedule.json")
    # The walls run from 2 to 10 and the roof to 13. The pump waits until 14, and the guard ends 5 days after that.
    assert sa.schedule(project).length == pytest.approx(19)
    assert project.calendar.finish_date(19) == project.stored_finish == datetime.date(2027, 3, 26)
    # Two days off A at 300 each, one off B at 400, and twelve days of overheads.
    assert sa.solve(sa.load(VERSION_2 / "deadline.json")).objective == pytest.approx(2300 + 1000 + 600)


def test_a_workbook_of_version_2_opens_whole():
    project = sa.load(VERSION_2 / "workbook.xlsx")
    assert (project, project.assumed) == (sa.example("library_fit_out"), set())

"""What the user gave, and what was filled in for them, are told apart by data."""

import datetime
import json
import pickle

import openpyxl
import pytest

import stochalloc as sa
from stochalloc.files import project_file
from tests.support import series

TABLE = "id,days,after\nA,30,\nB,20,A"
DATED = series(4, 5, calendar=sa.Calendar("2027-03-01"), due_date="2027-03-19", lateness_cost=1)


def longer(project):
    return project.replace(activities=[*project.activities, sa.Activity("C", [project.ids[-1]], work=50)])


def test_a_table_gives_no_settings_and_each_is_given_by_naming_it_even_at_the_same_value():
    project = sa.loads(TABLE)
    assert project.assumed == {"due_date", "lateness_cost", "uncertainty"}
    given = project.replace(due_date=project.due_date)
    assert given.assumed == {"lateness_cost", "uncertainty"} and given == project
    assert not any("due date" in note for note in given.notes)


def test_the_words_of_a_note_decide_nothing():
    project = series(1, due_date=3).replace(notes=["No due date was given, says the minutes.", "Times are in weeks."])
    assert (project.assumed, project.time_unit, len(project.replace(due_date=4).notes)) == (set(), None, 2)
    assert "due_date" in sa.loads(TABLE).replace(notes=[]).assumed


def test_an_assumed_value_follows_the_activities_and_a_given_one_does_not():
    project = sa.loads(TABLE)
    assert (project.due_date, longer(project).due_date) == (42, 83.3)
    assert "No due date was given; the default is 83.3." in longer(project).notes
    assert longer(project.replace(due_date=42)).due_date == 42


def test_an_assumed_value_holds_still_while_a_setting_or_a_study_moves():
    project = sa.loads(TABLE)
    assert project.replace(upper=2, uncertainty="none").due_date == 42
    assumed, given = (sa.studies.sensitivity(p) for p in (project, project.replace(assumed=[])))
    assert assumed.equals(given)


def test_a_planned_finish_follows_the_plan():
    project = sa.loads("Outline Level,Name,Duration,Predecessors\n1,Dig,4 days,\n1,Pour,6 days,1")
    assert (project.due_date, longer(project).due_date) == (10, 60)


def saved(project, way, folder):
    if way == "graph":
        return sa.load(project.to_networkx())
    if way == "pickle":
        return pickle.loads(pickle.dumps(project))
    path = folder / f"project.{way}"
    sa.save(project, path) if way == "json" else sa.export(sa.schedule(project), path)
    return sa.load(path)


@pytest.mark.parametrize("way", ["json", "xlsx", "graph", "pickle"])
def test_given_and_assumed_come_back_as_they_were(way, tmp_path):
    table = sa.loads("id,duration,after\nA,3 weeks,\nB,2 weeks,A")
    with_goals = table.assuming({"goals": "trade-off"})
    for project in (table, table.replace(due_date=table.due_date, uncertainty="exponential(1)"), with_goals, DATED):
        back = saved(project, way, tmp_path)
        assert (back, back.assumed, back.time_unit) == (project, project.assumed, project.time_unit)
        assert (longer(back), back.due_day) == (longer(project), project.due_day)


def test_a_file_holds_an_assumed_value_apart_and_a_value_written_by_hand_is_given(tmp_path):
    document = json.loads(project_file.write(sa.loads(TABLE)))
    assert document["version"] == 3 and "due_date" not in document
    edited = sa.loads(json.dumps(document | {"due_date": 42}), "p.json")
    assert (edited.due_date, edited.assumed) == (42, {"lateness_cost", "uncertainty"})

    sa.export(sa.solve(sa.loads(TABLE)), path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    assert "due_date (assumed)" in [cell.value for cell in book["Summary"]["A"]]
    next(row for row in book["Settings"] if row[0].value == "due_date")[1].value = 45
    book.save(path)
    assert (sa.load(path).due_date, sa.load(path).assumed) == (45, {"lateness_cost", "uncertainty"})


@pytest.mark.parametrize(
    ("assumed", "words"),
    [(["due_date"], "maps settings"), ({"due_dat": {}}, "Did you mean"), ({"due_date": 3}, '"value" and a "rule"')],
)
def test_a_damaged_list_of_assumptions_is_named(assumed, words):
    with pytest.raises(sa.FileError, match=words):
        sa.loads(json.dumps(json.loads(project_file.write(series(1))) | {"assumed": assumed}), "p.json")


def test_what_is_assumed_is_marked_wherever_it_is_printed():
    project = sa.loads(TABLE)
    plan = sa.solve(project)
    for result in (project, plan, plan.completion_time, sa.schedule(project)):
        assert "42 (assumed)" in repr(result)
    assert "the assumed due date of 42" in sa.plots.completion_cdf(plan).caption
    assert "assumed" not in repr(sa.solve(project.replace(due_date=42, lateness_cost=3)))


def test_a_date_stays_on_its_day_and_a_number_stays_a_number():
    for calendar in (sa.Calendar("2027-03-08"), sa.Calendar("2027-03-01", holidays=["2027-03-10"])):
        for project in (DATED, longer(DATED), DATED.replace(upper=2)):
            assert calendar.finish_date(project.replace(calendar=calendar).due_date) == datetime.date(2027, 3, 19)
        assert DATED.replace(due_date=15).replace(calendar=calendar).due_date == 15
    assert DATED.replace(calendar=None).due_date == 15
    with pytest.raises(sa.ProjectError, match="before the project starts"):
        DATED.replace(calendar=sa.Calendar("2027-04-01"))


def test_a_plan_has_a_status():
    project = sa.example("three_activities")
    plans = {
        "optimal": sa.solve(project),
        "finished": sa.solve(project, "fibonacci"),
        "stopped": sa.solve(project, "fibonacci", time_limit=0),
        "given": sa.evaluate(project),
        "infeasible": sa.evaluate(project.replace(total_resource=3), {"1": 2}),
    }
    assert [plan.status for plan in plans.values()] == list(plans)


def test_a_workbook_reads_units_against_those_of_its_project(tmp_path):
    sa.export(sa.schedule(sa.example("library_fit_out")), path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    for sheet, role in (("Activities", "duration"), ("Risks", "delay")):
        book[sheet].cell(2, [cell.value for cell in book[sheet][1]].index(role) + 1).value = "4 weeks"
    book.save(path)
    assert (sa.load(path).activities[0].work.mean(), sa.load(path).risks[0].delay.mean()) == (20, 20)

"""Links with types and lags, earliest starts, outlines and risk registers, as tables give them."""

import datetime

import pandas as pd
import pytest

import stochalloc as sa
from stochalloc import Link, Risk
from tests.files.tabulating import lines, planned_length, workbook


@pytest.mark.parametrize(
    ("cell", "links"),
    [
        ("3SS+2 days", [("3", "SS", 2)]),
        ("B FF-1", [("B", "FF", -1)]),
        ("B (ss + 1 wk)", [("B", "SS", 5)]),
        ("3-FS=P2D", [("3", "FS", 2)]),
        ("3-SS>P-1D;B-FF", [("3", "SS", -1), ("B", "FF", 0)]),
        ("3SS+50%", [("3", "SS", "50%")]),
        ("3SS+1d,3FF+4 hrs", [("3", "SS", 1), ("3", "FF", 0.5)]),
        ("3EA+1,5 Tage;B", [("3", "FS", 1.5), ("B", "FS", 0)]),
        ("3FS+1,3SS", [("3", "FS", 1), ("3", "SS", 0)]),
        ("B: SF 5, 3: FS", [("B", "SF", 5), ("3", "FS", 0)]),
        ("B+2", [("B", "FS", 2)]),
        ("3FS+7 edays", [("3", "FS", 5)]),
        ("Build walls SS+2", [("B", "SS", 2)]),
    ],
)
def test_links_in_a_cell(cell, links):
    project = sa.loads(lines(f"Id\tName\tDays\tAfter // 3\tDig\t4 // B\tBuild walls\t6 // Z\tEnd\t1\t{cell}"))
    assert project.activities[2].links == tuple(Link(*link) for link in links)


@pytest.mark.parametrize(
    "text",
    [
        "Id;Days;After;Type;Lag // A;4 // B;6 // Z;1;A,B;SS,FF;2,-1",
        "Id;Days;After;Relationship;Lag (days) // A;4 // B;6 // Z;1;A;Start-to-start;2 // Z;1;B;finish to finish;-1",
        "Id;Days;Pred 1;Link type 1;Lag 1;Pred 2;Link type 2;Lag 2 // A;4 // B;6 // Z;1;A;SS;2;B;FF;-1",
        "Id;Days;After;Type;Lag;Lead // A;4 // B;6 // Z;1;A;SS;2;0 // Z;1;B;FF;;1",
        "Id;Days;Successors // A;4;Z SS+2 // B;6;Z FF-1 // Z;1",
        "Id;Days;Predecessors;Successors // A;4;;Z // B;6;;Z // Z;1;A SS+2, B FF-1",
    ],
)
def test_links_in_columns(text):
    assert sa.loads(lines(text)).activities[2].links == (Link("A", "SS", 2), Link("B", "FF", -1))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Id;Days;After // 1;4 // 2;1;1-7", "row 3.*unknown predecessor"),
        ("Id;Days;After // A;4 // B;1;A SS+2 moons", "row 3.*not a time"),
        ("Id;Days;After;Lag // A;4;;3 // B;1;A", "row 2.*belongs to no link"),
        ("Id;Days;After;Link type // A;4 // B;1;A;soon", "row 3.*not a link type"),
        ("Id;Days;Not before // A;4 // B;1;2027-03-01", "row 3.*project's start"),
    ],
)
def test_bad_links(text, words):
    with pytest.raises(sa.StochallocError, match=words):
        sa.loads(lines(text))


@pytest.mark.parametrize(
    "text",
    [
        "Id;Days;After;Not before // A;2 // B;3;A;5",
        "Id;Days;After;Earliest start // A;2 // B;3;A;5",
        "Id;Days;After;Start;Constraint Type;Constraint Date // A;2;;2027-03-01;As Soon As Possible;NA // "
        "B;3;A;2027-03-08;Start No Earlier Than;2027-03-08",
    ],
)
def test_earliest_starts(text):
    assert sa.loads(lines(text)).critical_path_length() == 8


TASKS = [  # id, name, level, outline number, duration, predecessors
    (1, "Survey", 1, "1", "4 days", ""),
    (2, "Shell", 1, "2", "99 days", "1FS+1 wk"),
    (3, "Walls", 2, "2.1", "6 days", ""),
    (4, "Wiring", 2, "2.2", "4 days?", "3SS+50%"),
    (5, "Handover", 1, "3", "1 day", "2"),
]
EXPORTS = {
    "levels": [["ID", "Name", "Outline_Level", "Duration", "Predecessors"], *([*t[:3], *t[4:]] for t in TASKS)],
    "numbers": [["ID", "Name", "Outline number", "Duration", "Predecessors"], *([*t[:2], *t[3:]] for t in TASKS)],
    "indents": [
        ["ID", "Task Name", "Duration", "Predecessors", "Start"],
        *([t[0], "   " * (t[2] - 1) + t[1], *t[4:], "Mon 3/15/27"] for t in TASKS),
    ],
}


@pytest.mark.parametrize("form", EXPORTS)
@pytest.mark.parametrize("container", ["csv", "xlsx"])
def test_exports_with_outlines(form, container):
    rows = EXPORTS[form]
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    sheets = {"Resource_Table": [["ID", "Name", "Cost"], [1, "Crew", 5]], "Task_Table1": rows}
    project = sa.loads(text if container == "csv" else workbook(**sheets))
    assert [(a.id, a.outline) for a in project.activities] == [
        ("1", ()),
        ("3", ("Shell",)),
        ("4", ("Shell",)),
        ("5", ()),
    ]
    assert planned_length(project) == project.due_date == pytest.approx(4 + 5 + 3 + 4 + 1)
    assert project.uncertainty == sa.law("triangular(0.9, 1, 1.25)")
    assert sum(note.startswith("No uncertainty") for note in project.notes) == 1


def test_a_gantt_project_export_with_its_resources_below():
    project = sa.loads(
        lines(
            "ID,Name,Begin date,End date,Duration,Completion,Cost,Coordinator,Predecessors,Outline number // "
            "0,Base,3/15/27,3/19/27,5,0,0,,,1 // 4,  Dig,3/15/27,3/16/27,2,0,0,,,1.1 // "
            "2,  Pour,3/17/27,3/19/27,3,0,0,,4,1.2 // 7,Roof,3/24/27,3/24/27,1,0,0,,0-FS=P2D,2 //  //  // "
            "ID,Name,Default role,e-mail,Phone,Standard rate,Total cost // 0,Crew,Default:0,,,10,50"
        )
    )
    assert (project.ids, planned_length(project)) == (("4", "2", "7"), pytest.approx(8))
    assert project.calendar.finish_date(8) == project.stored_finish == datetime.date(2027, 3, 24)


def test_a_primavera_workbook_has_its_links_on_another_sheet():
    tasks = [
        ["task_code", "status_code", "wbs_id", "task_name", "target_drtn_hr_cnt", "remain_drtn_hr_cnt"],
        [
            "Activity ID",
            "Activity Status",
            "WBS Code",
            "Activity Name",
            "Original Duration(d)",
            "Remaining Duration(d)",
        ],
        ["A1000", "Not Started", "P.1", "Dig", 5, 5],
        ["A1010", "Not Started", "P.1.1", "Pour", 4, 4],
    ]
    links = [
        ["pred_task_id", "task_id", "pred_type", "lag_hr_cnt"],
        ["Predecessor", "Successor", "Relationship Type", "Lag(h)"],
        ["A1000", "A1010", "SS", 16],
    ]
    project = sa.loads(workbook(TASK=tasks, TASKPRED=links))
    assert (project.activities[1].links, planned_length(project)) == ((Link("A1000", "SS", 2),), pytest.approx(6))


@pytest.mark.parametrize("lag", ["1 week", "40 hours", "5 days", "5"])
def test_a_lag_beside_dates_is_in_working_days(lag):
    rows = f"A;2027-03-01;2027-03-03; // B;2027-03-11;2027-03-12;A FS+{lag}"
    project = sa.loads(lines(f"Task;Start;Finish;Predecessors // {rows}"))
    assert project.activities[1].links == (Link("A", "FS", 5),)
    assert sa.schedule(project).finish == datetime.date(2027, 3, 12)


PLAN = "Id;Name;Days;After // 1;Shell // 1.1;Dig;4 // 1.2;Pour;6;1.1 // 2;Roof;2;1"
RAIN = Risk("rain", 0.3, ["1.1", "1.2"], factor="triangular(1.1, 1.2, 1.5)")
PERMIT = Risk("permit", 0.05, ["2"], delay="uniform(5, 10)")


@pytest.mark.parametrize(
    "register",
    [
        "id;probability;activities;factor;delay // rain;0.3;1.1,1.2;triangular(1.1, 1.2, 1.5) // permit;5%;2;;5-10",
        "Risks // Risk;Likelihood (%);Affected tasks;Impact;Owner // rain;30;Shell;10%-20%-50%;x // "
        "permit;5;Roof;1 to 2 weeks;y",
        "Risk ID;Chance;Activity;Type;Min;Most likely;Max // rain;30%;Dig, Pour;factor;110%;120%;150% // "
        "permit;5%;2;delay;5;;10",
    ],
)
def test_registers(register, tmp_path):
    assert sa.loads(lines(PLAN), risks=lines(register)).risks == (RAIN, PERMIT)
    sheets = {
        name: [row.split(";") for row in text.split(" // ")] for name, text in (("Plan", PLAN), ("Risks", register))
    }
    assert sa.loads(workbook(**sheets)).risks == (RAIN, PERMIT)
    (tmp_path / "plan.csv").write_text(lines(PLAN))
    (tmp_path / "risks.csv").write_text(lines(register))
    assert sa.load(tmp_path / "plan.csv", risks=tmp_path / "risks.csv").risks == (RAIN, PERMIT)


def test_a_register_in_a_data_frame():
    register = pd.DataFrame({"id": ["strike"], "probability": [0.125], "activities": ["all"], "delay": [3]})
    assert sa.loads(lines(PLAN), risks=register).risks == (Risk("strike", 0.125, ["1.1", "1.2", "2"], delay=3),)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("r;30;2;;3", "row 2, probability.*write 30%"),
        ("r;High;2;;3", "row 2, probability.*such as 0.3"),
        ("r;0.3;Rof;;3", "row 2, activities: unknown activity 'Rof'"),
        ("r;0.3;2;20%", r"row 2, factor.*write \+20%"),
        ("r;0.3;2;2;3", "exactly one"),
    ],
)
def test_bad_registers(row, words):
    with pytest.raises(sa.StochallocError, match=words):
        sa.loads(lines(PLAN), risks=lines(f"id;probability;activities;factor;delay // {row}"))


@pytest.mark.parametrize("shares", [("100%", "25%", "0%"), ("100", "25", ""), ("1", "0,25", "0")])
def test_only_what_remains_is_at_risk(shares):
    rows = "A;4;;80;{} // B;8;A;40;{} // C;9;B SS+50%;90;{}".format(*shares)
    project = sa.loads(lines(f"Task;Days;After;Cost;% Complete // {rows}"))
    table = sa.schedule(project).to_frame()
    assert (table.early_start.tolist(), table.early_finish.tolist()) == ([0, 4, 8], [4, 12, 17])
    assert table.variance.tolist() == [0, 6**2, 9**2]
    assert sa.evaluate(project, {}).direct_cost == 30 + 90
    assert sa.completion_time(project.replace(uncertainty="none")).ppf(0.99) == 17


@pytest.mark.parametrize(
    "table",
    [
        "Task;Days;After;% Complete // A;4;;100% // B;2;;100% // C;8;A;25% // C;;B;",
        "From;To;Days;% Complete // 1;2;4;100% // 1;3;2;100% // 2;3;8;25%",
    ],
    ids=["a row for each link", "arcs without ids"],
)
def test_progress_belongs_to_the_activity(table):
    project = sa.loads(lines(table))
    assert [a.complete for a in project.activities] == [1, 1, 0.25]
    assert sa.schedule(project).to_frame()[["duration", "early_start"]].values.tolist() == [[0, 0], [0, 0], [6, 4]]


def test_a_time_of_completion_is_not_progress():
    project = sa.loads(lines("Task;Days;After;Completion // A;4;;4 // B;8;A;12"))
    assert [a.started for a in project.activities] == [None, None]

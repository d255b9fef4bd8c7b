"""Needs and capacities in every kind of file."""

import json

import pytest

import stochalloc as sa
from stochalloc.cli import main
from stochalloc.model.needs_syntax import needs_in, needs_text

CRANE = sa.example("shared_crane")
NEEDS = [{"Crane": 1, "Fitter": 2}, {"Fitter": 3}, {}]
CAPACITIES = {"Crane": 1, "Fitter": 4}
_MS_PROJECT = """<Project xmlns="http://schemas.microsoft.com/project"><StartDate>2026-03-02T08:00:00</StartDate><Tasks>
<Task><UID>1</UID><ID>1</ID><Name>Lift</Name><Duration>PT16H0M0S</Duration></Task>
<Task><UID>2</UID><ID>2</ID><Name>Bolt</Name><Duration>PT24H0M0S</Duration></Task></Tasks>
<Resources><Resource><UID>1</UID><Name>Fitter</Name><Type>1</Type><MaxUnits>4</MaxUnits></Resource>
<Resource><UID>2</UID><Name>Steel</Name><Type>0</Type></Resource></Resources><Assignments>
<Assignment><TaskUID>1</TaskUID><ResourceUID>1</ResourceUID><Units>2</Units></Assignment>
<Assignment><TaskUID>1</TaskUID><ResourceUID>2</ResourceUID><Units>50</Units></Assignment>
<Assignment><TaskUID>2</TaskUID><ResourceUID>1</ResourceUID><Units>3</Units></Assignment></Assignments></Project>"""
_GANTT_PROJECT = """<project name="Frame"><tasks><task id="1" name="Lift" start="2026-03-02" duration="2"/>
<task id="2" name="Bolt" start="2026-03-02" duration="3"/></tasks><resources><resource id="0" name="Fitter"/>
</resources><allocations><allocation task-id="1" resource-id="0" load="50.0"/>
<allocation task-id="2" resource-id="0" load="100.0"/></allocations></project>"""
_PRIMAVERA = """ERMHDR|19.12
%T|PROJECT
%F|proj_id|proj_short_name|plan_start_date
%R|1|Frame|2026-03-02 08:00
%T|TASK
%F|task_id|proj_id|task_code|task_name|task_type|target_drtn_hr_cnt|remain_drtn_hr_cnt
%R|1|1|A|Lift|TT_Task|16|16
%R|2|1|B|Bolt|TT_Task|24|24
%T|RSRC
%F|rsrc_id|rsrc_name|rsrc_type
%R|7|Fitter|RT_Labor
%T|RSRCRATE
%F|rsrc_id|max_qty_per_hr
%R|7|4
%T|TASKRSRC
%F|task_id|proj_id|rsrc_id|target_qty_per_hr
%R|1|1|7|2
%R|2|1|7|3
%E
""".replace("|", "\t")


@pytest.mark.parametrize(
    "table",
    [
        "Activity,Predecessors,Duration,Crane,Fitter\nA,,2,1,2\nB,,3,0,3\nC,A,1,,\n",
        "Activity,Predecessors,Duration,crane needed,No. of fitter\nA,,2,x,2\nB,,3,,3\nC,A,1,-,-\n",
        'Activity,Predecessors,Duration,Resource Names\nA,,2,"Crane,Fitter[200%]"\nB,,3,Fitter[3]\nC,A,1,\n',
        "Activity;Predecessors;Duration;Needs\nA;;2;Crane, 2 x Fitter\nB;;3;Fitter (3)\nC;A;1;-\n",
    ],
)
def test_tables_as_people_write_them(table):
    project = sa.loads(table, "plan.csv", capacities=CAPACITIES)
    assert [activity.needs for activity in project.activities] == NEEDS and sa.schedule(project).length == 5


def test_a_wrong_amount_and_a_capacity_without_a_column_are_named():
    with pytest.raises(sa.StochallocError, match=r"(?s)(row|line) 3.*many"):
        sa.loads("Activity,Duration,Crane\nA,2,1\nB,3,many\n", "plan.csv", capacities={"Crane": 1})
    with pytest.raises(sa.StochallocError, match="no activity needs 'Crane'"):
        sa.loads("Activity,Duration\nA,2\n", "plan.csv", capacities={"Crane": 1})


@pytest.mark.parametrize("name", ["Crane", "2 men", "Smith, J.", 'The "big" one', "R[1]", "Box x2", "起重机", "=1+1"])
def test_any_name_survives_a_cell(name):
    for amount in (1, 2.5, 1 / 3):
        assert needs_in(needs_text({name: amount, "Other": 2})) == {name: amount, "Other": 2}


@pytest.mark.parametrize(
    ("text", "name", "needs"),
    [(_MS_PROJECT, "a.xml", [2, 3]), (_GANTT_PROJECT, "a.gan", [0.5, 1]), (_PRIMAVERA, "a.xer", [2, 3])],
    ids=["xml", "gan", "xer"],
)
def test_a_scheduling_tools_assignments_count_once_levelling_is_asked_for(text, name, needs):
    project = sa.loads(text, name)
    assert [activity.needs for activity in project.activities] == [{"Fitter": need} for need in needs]
    assert sa.schedule(project).length == 3 and any("capacities" in note for note in project.notes)
    assert sa.schedule(project.replace(levelling="best")).length == 5


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_they_come_back_from_a_saved_file(tmp_path, suffix):
    project = CRANE.replace(levelling="mts")
    path = tmp_path / f"crane{suffix}"
    sa.save(project, path) if suffix == ".json" else sa.export(sa.solve(project), path)
    assert sa.load(path) == project


def test_the_command_levels(tmp_path, capsys):
    (tmp_path / "plan.csv").write_text("Activity,Duration,Crane\nA,2,1\nB,3,1\n")
    assert main(["schedule", str(tmp_path / "plan.csv"), "--capacity", "Crane=1", "--levelling", "lpt", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["length"], answer["lower_bound"], answer["critical_chain"]) == (5, 5, ["B", "A"])

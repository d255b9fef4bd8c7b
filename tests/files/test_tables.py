import io
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

import stochalloc as sa
from stochalloc import Activity as A

CLEAN = (A("A", work=2.5), A("B", ["A"], work=10), A("C", ["A"], work=3), A("D", ["B", "C"], work=1))
CSV = 'id,duration,predecessors\nA,2.5,\nB,10,A\nC,3,A\nD,1,"B, C"\n'
SAME = {
    "clean": CSV,
    "semicolons and decimal commas": "Vorgang;Dauer;Vorgänger\r\nA;2,5;keine\r\nB;10;A\r\nC;3;A\r\nD;1;B,C\r\n",
    "tabs": "Tâche\tDurée (jours)\tAntécédents\nA\t2,5\t–\nB\t10\tA\nC\t3\tA\nD\t1\tB;C\n",
    "spaces": "task time after\nA 2.5 -\nB 10 A\nC 3 A\nD 1 B C\n",
    "aligned": "Activity  Depends on  Duration\nA                     2.5\nB         A           10\n"
    "C         A           3\nD         B, C        1\n",
    "markdown": "| ID | Pred | Days |\n|---|---|---|\n| A | n/a | 2.5 |\n| B | A | 10 |\n| C | A | 3 |\n"
    "| D | B & C | 1 |\n",
    "title, blanks and a total": "My plan, second draft\n\n,ID,DURATION,PREDECESSORS,,\n,A,2.5,NA,,\n\n"
    ",B,10,a\n,C,3,a\n,D,1,b c\n"
    ",Total,16.5\n",
    "no header": "A,-,2.5\nB,A,10\nC,A,3\nD,BC,1\n",
    "no header, spilling": "A,2.5\nB,10,A\nC,3,A\nD,1,B,C\n",
    "unknown header": "kode,lama,syarat\nA,2.5,\nB,10,A\nC,3,A\nD,1,BC\n",
    "spilling": "Task,Duration,Dependencies\nA,2.5,na\nB,10,A\nC,3,A\nD,1,B,C\n",
    "spilling in the middle": "Task,Dependencies,Duration\nA,,2.5\nB,A,10\nC,A,3\nD,B,C,1\n",
    "spilling past another column": "id,time,pred,owner\nA,2.5,,x\nB,10,A,x\nC,3,A,y\nD,1,B,y,C\n",
    "two columns of predecessors": "id,time,Predecessor 1,Predecessor 2\nA,2.5\nB,10,A\nC,3,A\nD,1,B,C\n",
    "successors": 'Actividad,Duración,Sucesores\nA,2.5,"B,C"\nB,10,D\nC,3,D\nD,1,\n',
    "units": "id,duration,predecessors\nA,2.5 days,\nB,2 wks,AFS\nC,24 hrs,A\nD,1 day?,B;CFS+0d\n",
    "a unit in the header": "id,Duration (weeks),after\nA,2.5 days,\nB,2,A\nC,3 d,A\nD,1/5,BC\n",
    "fractions": "id,time,after\nA,2½ days,\nB,9 2/2 days,A\nC,6/2 days,A\nD,1 day,BC\n",
    "subtotals": "Task,Days,Blocks\nA,2.5,BC\nSubtotal,2.5\nB,10,D\nC,3,D\nD,1\nProject total,16.5\n",
    "declared separator": "sep=;\nid;duration;predecessors\nA;2.5\nB;10;A\nC;3;A\nD;1;B+C\n",
    "zero lags": "id,duration,predecessors,lag,link type\nA,2.5\nB,10,A,0,FS\nC,3,A,0 days,Finish-to-Start\nD,1,BC\n",
}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize("form", SAME)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_every_way_of_saving_gives_the_same_project(form, encoding):
    assert sa.loads(SAME[form].encode(encoding), "plan.csv").activities == CLEAN


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        ("cp1251", "Работа;Длительность", "Фундамент"),
        ("gbk", "活动;工期", "基础"),
        ("cp850", "Vorgang;Dauer", "Gähnen"),
        ("cp1250", "Zadanie;Czas", "Ściany główne"),
    ],
)
def test_legacy_code_pages_are_found_and_reported(encoding, header, name):
    project = sa.loads(f"{header}\n{name};3\n".encode(encoding))
    assert project.ids == (name,) and "is not UTF-8" in project.notes[0]


def test_names_as_ids_with_commas_and_forward_references():
    project = sa.loads('Task,Days,After\nShip,1,"plan, review, Build and test"\n"Plan, review",2,\nBuild and test,3,\n')
    assert project.activities[0].predecessors == ("Plan, review", "Build and test")


@pytest.mark.parametrize("text", ["1 2 7\n1 3 5\n2 3 1\n", "From,To,Time\n1,2,7\n1,3,5\n2,3,1\n", "1,2,7\n2,3,1\n"])
def test_arcs(text):
    project = sa.loads(text)
    assert (project.critical_path_length(), project.activities[0].arc) == (8, ("1", "2"))


@pytest.mark.parametrize(
    "header", ["id,a,m,b\n", "id,to,tm,tp\n", "Task,Optimistic time,Most Likely Time,Pessimistic time\n"]
)
def test_three_points(header):
    assert [a.work for a in sa.loads(header + "x,1,2,9\ny,3,3,3\n").activities] == [
        sa.law("pert(1, 2, 9)"),
        sa.law("constant(3)"),
    ]


def test_crash_tables_are_linear_between_normal_and_crashed():
    whole = sa.loads(
        'id,pred,Normal time,Crash time,Normal cost,Crash cost\nA,,6,4,"$1,000.00","$1,600.00"\nB,A,3,3,50,50\n'
    )
    plan = sa.evaluate(whole, {"A": 1.5})
    assert (plan.mean, plan.direct_cost, whole.activities[1].upper) == (pytest.approx(8), 1350, 1)
    text = "k\tq\tu\tv\tw\nA\t-\t6\t2\t300\nB\tA\t3\t1\t10\n"
    with pytest.raises(sa.FileError, match="durations, among 'u', 'v', 'w'"):
        sa.loads(text)
    named = sa.loads(text, columns={"duration": "u", "crash_by": 4, "crash_cost_per_unit": "W"})
    assert sa.evaluate(named, {"A": 2}).direct_cost == 600


def test_rows_of_levels_outcomes_and_branches():
    by_law = sa.loads("id,pred,level,duration\na,,1,discrete(1: 1/4, 3: 3/4)\n,,2,constant(1)\nb,a,1,constant(2)\n")
    by_outcome = sa.loads("id,pred,resource,time,probability\na,,1,1,25%\na,,1,3,75%\na,,2,1,1\nb,a,1,2,1\n")
    assert by_law.kind == "levels" and by_law.activities == by_outcome.activities
    branching = sa.loads(
        "id;from;to;probability;resource;duration\nx;s;t;0,3;1;uniform(1, 2)\nx;;;;2;1\ny;s;t;0,7;1;2\n"
    )
    assert (branching.kind, [len(a.levels) for a in branching.activities]) == ("alternative", [2, 1])


def test_what_is_ignored_or_assumed_is_said():
    notes = " ".join(
        sa.loads("Title\nid,duration,predecessors,resource,cost\nA,1 wk,,2,50\nB,2 days,A,1,9\n", days_per_week=7).notes
    )
    assert all(
        words in notes for words in ("above the table", "columns: 'resource'.", "1 week = 7 days", "No due date")
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,time,pred\n1,1,\n2,1,\n3,1,12\n", "row 4.*unknown predecessor.*'12'"),
        ("id,time,pred\nA,1,\nB,1,\nAB,1,\nC,1,\nD,1,ABC\n", "could mean"),
        ("id,time,pred\nA,1,B\nB,1,A\n", "row 2.*cycle"),
        ("id,time\nA,1\nA,2\n", "row 3.*duplicate id"),
        ("id,time\nA,-1\n", "row 2.*negative"),
        ("id,time\nA,\nB,2\n", "row 2.*empty"),
        ("id,time\nA,9**9**9\n", "row 2.*expected a number"),
        ("id;time\nA;1,250\n", "decimal mark"),
        ("id,pred,time\nA,,2,5\n", "row 2 has more cells"),
        ("id,time\nA,3 days\nB,2 wks\nC,4\n", "row 4.*no unit"),
        ("id,duration,time\nA,1,2\n", "could each be the duration"),
        ("id,time,crash time,crash cost\nA,3,2,100\n", "crash_cost_per_unit"),
        ("id,a,m,b\nA,3,2,1\n", "row 2.*low <= mode <= high"),
        ("id,time,x\n1,5,0\n2,3,1\n", "which column holds the predecessors"),
        ("id,time\nA,10-8\n", "row 2.*expected a number"),
        ("id,time\nA,12/25/2024\n", "row 2.*expected a number"),
        ("id,time,pred\nA,1,\nB,1,\nC,1,\nD,1,A-C\n", "row 5.*range"),
        ("id,time,pred\nA,1,\nB,1,#N/A\n", "row 3.*#N/A"),
        ("id,time\n", "no rows"),
        ("", "no rows"),
    ],
)
def test_bad_or_ambiguous_tables_name_the_cause_and_the_row(text, words):
    with pytest.raises(sa.StochallocError, match=words):
        sa.loads(text)


def test_a_default_that_is_replaced_loses_its_note():
    notes = " ".join(sa.loads(CSV).replace(due_date=20).notes)
    assert "No lateness cost" in notes and "No due date" not in notes


def test_a_row_of_millions_of_cells_is_refused():
    with pytest.raises(sa.TooLargeError, match="cells"):
        sa.loads("id,time,pred\nA,1" + "," * 15_000_000)


def test_options_settle_ambiguity():
    assert [sa.loads("id;time\nA;1,250\n", decimal=mark).critical_path_length() for mark in ",."] == [1.25, 1250]
    assert sa.loads("id,time,x\n1,5,0\n2,3,1\n", columns={"predecessors": "x"}).critical_path_length() == 8
    assert sa.loads("id,time,x\n1,5,0\n2,3,1\n", columns={"predecessors": None}).critical_path_length() == 5


@pytest.mark.parametrize(
    ("text", "role"),
    [
        ("Task,Tg,After,Cost\nA,3,,100\nB,4,A,200\n", "duration"),
        ("Task,Normal,Crash,Cost,Crash cost,After\nA,3,2,100,200,\nB,4,2,100,300,A\n", "duration"),
        ("Task,S,F,After\nA,2027-01-04,2027-01-06,\nB,2027-01-07,2027-01-12,A\n", "start"),
    ],
)
def test_a_role_that_is_ruled_out_is_not_guessed_after_all(text, role):
    assert len(sa.loads(text).activities) == 2
    with pytest.raises(sa.FileError, match="cannot tell which column holds the durations"):
        sa.loads(text, columns={role: None})


def test_other_columns_stand_in_for_a_role_that_is_ruled_out():
    dated = "Task,Duration,Start,Finish,After\nA,9,2027-01-04,2027-01-06,\nB,9,2027-01-07,2027-01-08,A\n"
    assert sa.loads(dated, columns={"duration": None}).critical_path_length() == 3 + 2
    mixed = "Task,Time,Q,After\nA,3,days,\nB,4,weeks,A\n"
    assert sa.loads(mixed).critical_path_length() == 3 + 4 * 5
    assert sa.loads(mixed, columns={"unit": None}).critical_path_length() == 3 + 4


def test_workbooks():
    rows = [["Plan"], [], ["ID", "Days", "After"], ["A", 2.5], ["B", 10, "A"], ["C", 3.0, "A"], ["D", 1, "B", "C"]]
    assert sa.loads(workbook(Notes=[["Read me"]], Plan=rows)).activities == CLEAN
    with pytest.raises(sa.FileError, match="'Old', 'New'"):
        sa.loads(two := workbook(Old=rows[:4], New=rows))
    assert sa.loads(two, sheet="New").activities == CLEAN
    with pytest.raises(sa.ProjectError, match=r"row 5.*'=A4'"):  # a formula that was never worked out
        sa.loads(workbook(Plan=[*rows[:4], ["B", 10, "=A4"]]))
    with pytest.raises(sa.FileError, match="not a readable xlsx"):
        sa.loads(two[:200], "cut.xlsx")


def test_frames_and_graphs():
    assert (
        sa.load(pd.read_csv(io.StringIO(CSV))).activities
        == sa.load(pd.read_csv(io.StringIO(CSV), index_col=0)).activities
        == CLEAN
    )
    numbered = pd.DataFrame({"id": [1, 2], "duration": [1.234, stats.uniform(1, 2)], "predecessors": [np.nan, 1]})
    assert sa.load(numbered).activities == (A(1, work=1.234), A(2, [1], work="uniform(1, 3)"))
    graph = nx.DiGraph([(p, a.id) for a in CLEAN for p in a.predecessors])
    nx.set_node_attributes(graph, {a.id: a.work.mean() for a in CLEAN}, "duration")
    assert sa.load(graph).activities == CLEAN
    assert sa.load(nx.DiGraph([(1, 2, {"weight": 3}), (2, 3, {"weight": 4})])).critical_path_length() == 7
    graph.edges["A", "B"]["lag"] = 2
    assert sa.load(graph).activities[1].links == (sa.Link("A", lag=2),)


def test_limits_refuse_before_the_work():
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 51_000_000)
    for content, words in [
        (bomb.getvalue(), "unpacks"),
        (b"," * 20_000_001, "20 MB"),
        ("a,b\n" + ",,,1\n" * 700_000, "700,001 rows"),
        ("a,b\n" + ("1," * 30 + "\n") * 100_000, "cells"),
    ]:
        with pytest.raises(sa.TooLargeError, match=words):
            sa.loads(content)


def test_a_dense_network_with_countless_tied_paths_loads():
    rows = [
        f"n{k}_{i},1,{' '.join(f'n{k - 1}_{j}' for j in range(12 * bool(k)))}" for k in range(30) for i in range(12)
    ]
    assert sa.loads("\n".join(["id,duration,predecessors", *rows])).critical_path_length() == 30


def test_any_damage_gives_a_project_or_a_named_error():
    rng, loaded = np.random.default_rng(0), 0
    pieces = [
        b",",
        b";",
        b'"',
        b"\n",
        b"\t",
        b" ",
        b"-",
        b"1e9",
        b"\xff",
        b"\0",
        b"(",
        b"A",
        b"level",
        b"a,m,b",
        b"to",
        b"0",
        b"",
    ]
    seeds = [
        *SAME.values(),
        "id,from,to,p,level,time\nx,s,t,1,1,2\n",
        "id,time,crash time,slope\nA,3,2,5\n",
        "1 2 7\n1 3 5\n",
    ]
    for _ in range(1000):
        content = bytearray(seeds[rng.integers(len(seeds))].encode())
        for _ in range(rng.integers(1, 5)):
            start = rng.integers(len(content) + 1)
            content[start : start + rng.integers(6)] = pieces[rng.integers(len(pieces))]
        try:
            project = sa.loads(bytes(content))
        except sa.StochallocError:
            continue
        loaded += 1
        assert project.critical_path_length() >= 0
    assert loaded > 100

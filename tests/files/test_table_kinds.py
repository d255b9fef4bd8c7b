"""The ways in which people lay out a table. Each variation must give the very project that a clean table gives."""

import io
import json

import openpyxl
import pytest

import stochalloc as sa
from stochalloc.files.loading import Options, from_grid, unpack
from stochalloc.files.tables.table import split_header
from tests.files.tabulating import lines, workbook

# A (3) before B (7) and C (4), both before D (2).
NETWORK = [(3, []), (7, [0]), (4, [0]), (2, [1, 2])]
BODY = "A;3;- // B;7;A // C;4;A // D;2;B,C"
PLAIN = f"Activity;Duration;Predecessors // {BODY}"
LAYOUTS = {
    "section rows by name": "Task;Days;After // Groundwork // A;3; // B;7;A // Finishing;; // C;4;A // D;2;B,C",
    "sections with their sums": "Id;Task;Days;After // ;Phase one // A;Dig;3 // B;Pour;7;A // ;Phase one, in all;10 // "
    ";Phase two // C;Wire;4;A // D;Paint;2;B,C // ;Total for phase two;6 // ;TOTAL;16",
    "sections with sums on top": "Id;Task;Days;After // ;Phase one;10 // A;Dig;3 // B;Pour;7;A // "
    ";Phase two;6 // C;Wire;4;A // D;Paint;2;B,C",
    "numbered sections": "WBS;Task;Days;After // 1;Early // 1.1;Dig;3 // 1.2;Pour;7;1.1 // 2;Late // "
    "2.1;Wire;4;1.1 // 2.2;Paint;2;1.2,2.1",
    "a total in another language": f"{PLAIN} // Yhteensä;16",
    "a result right below": f"{PLAIN} // Project length;12 // Critical path;A-B-D",
    "an unknown result right below": f"{PLAIN} // Shortest possible time;12",
    "the critical path below": f"{PLAIN} // Critical path;12;A-B-D // Σ;16",
    "settings below": f"{PLAIN} // Target;10 // Indirect cost per day;700",
    "named sections with sums": "Task;Days;After // PHASE 1;10 // Dig;3 // Pour;7;Dig // PHASE 2;6 // Wire;4;Dig // "
    "Paint;2;Pour,Wire // Sum of all;16 //  // Deadline;11",
    "successors by another name": "Task;Days;Is predecessor of // A;3;B,C // B;7;D // C;4;D // D;2",
    "units as letters": "Task;Time;Qqq;After // A;24;h // B;1.4;w;A // C;4;d;A // D;2;d;B,C",
    "paths below": f"{PLAIN} //  // Path;Length // A-B-D;12 // A-C-D;9",
    "a working table below": f"{PLAIN} //  // Activity;ES;EF;Slack // A;0;3;0 // B;3;10;0 // C;3;7;3 // D;10;12;0",
    "working below without a header": f"{PLAIN} // Forward pass // A;0;3 // B;3;10 // C;3;7 // D;10;12",
    "working below with links": f"{PLAIN} //  // Slack of each // Slack of C;3;C",
    "a second exercise": f"{PLAIN} //  // Activity;Duration;Predecessors // A;9;- // B;9;A",
    "a repeated header": "Task;Days;After // A;3 // B;7;A // Task;Days;After // C;4;A // D;2;B,C",
    "links and times apart": "Task;After // A;- // B;A // C;A // D;B,C //  // Task;Days // D;2 // C;4 // B;7 // A;3",
    "a legend beside": "Task;Days;After;;Legend // A;3;;;red // B;7;A;;blue;5 // C;4;A // D;2;B,C // ;;;;green;2",
    "a table beside, with no gap": "Task;Days;After;Path;Length // A;3;;ABD;12 // B;7;A;ACD;9 // C;4;A // D;2;B,C",
    "a table on the left": "Rate;40;;Task;Days;After // Crew;2;;A;3 // ;;;B;7;A // ;;;C;4;A // ;;;D;2;B,C",
    "a longer table beside": "Task;Days;After;;Task;Slack // A;3;;;D;0 // B;7;A;;C;3 // C;4;A // D;2;B,C // ;;;;A;0",
    "worked columns": "Task;Days;After;ES;EF;LS;LF;Slack // A;3;;0;3;0;3;0 // B;7;A;3;10;3;10;0 // C;4;A;3;7;6;10;3 // "
    "D;2;B,C;10;12;10;12;0",
    "the forward pass alone": "Task;Days;After;Earliest start // A;3;;0 // B;7;A;3 // C;4;A;3 // D;2;B,C;10",
    "transposed": "Activity;A;B;C;D // Predecessor;-;A;A;B,C // Time (weeks);3;7;4;2",
    "transposed, unknown words": "Työ;A;B;C;D // Kesto;3;7;4;2 // Edeltäjät;-;A;A;B,C",
    "transposed, no corner": ";A;B;C;D // Duration;3;7;4;2 // Depends on;;A;A;B,C",
    "transposed numbers": "Exercise 2 // Task;1;2;3;4 // Days;3;7;4;2 // After;-;1;1;2,3",
    "transposed in two bands": "Task;A;B // Days;3;7 // After;-;A // Task;C;D // Days;4;2 // After;A;B,C",
    "a wrapped header": f"Activity;Expected;Immediate // ;time;predecessors // {BODY}",
    "units under the header": f"Activity;Duration;Predecessors // ;(days); // {BODY}",
    "unknown words": "Tehtävä;Kuvaus;Väki;Kesto (days);Edeltäjät // A;Kaivuu;2;3;- // B;Valu;9;7;A // C;Sähkö;1;4;A // "
    "D;Maali;3;2;B,C",
    "unknown words, numbered": "Nro;Kesto;Edeltäjät // 1;3; // 2;7;1 // 3;4;1 // 4;2;2,3",
    "unknown successors": "Työ;Kesto;Seuraajat // A;3;B,C // B;7;D // C;4;D // D;2;-",
    "codes after the names": "Activity;Tag;Days;After // Dig;K;3 // Pour;L;7;K // Wire;M;4;K // Paint;N;2;L,M",
    "codes beside row numbers": "#;Mark;Job;Days;Qqq // 1;K;Dig;3;- // 2;L;Pour;7;K // 3;M;Wire;4;K // 4;N;Paint;2;L,M",
    "row numbers beside codes": "Row;Code;Days;After // 1;K;3 // 2;L;7;1 // 3;M;4;1 // 4;N;2;2,3",
    "row numbers not shown": "Task name;Duration;Predecessors // Dig;3 // Pour;7;1 // Wire;4;1 // Paint;2;2,3",
    "a row for each link": "Task;Days;After // A;3 // B;7;A // C;4;A // D;2;B // D;2;C",
    "a row for each link, blanks": "Task;Days;After // A;3 // B;7;A // C;4;A // D;2;B // ;;C",
    "a row for each successor": "Task;Next;Days // A;B;3 // B;D;7 // A;C;3 // C;D;4 // D;;2",
    "outline, no header": "10;1.1;Dig it;3; // 20;1.2;Pour it;7;10 // 30;2.1;Wire it;4;10 // 40;2.2;Oil;2;20,30",
    "deep outline numbers": "1,1.1.1,Dig,3, // 2,1.1.2,Pour,7,1 // 3,1.2.1,Wire,4,1 // 4,2.1.1,Oil,2,2;3",
    "an unknown word for none": "Tehtävä;Edeltäjät;Kesto // A;ei mitään;3 // B;A;7 // C;A;4 // D;B,C;2",
    "minus one for none": "Task;Days;After // 1;3;-1 // 2;7;1 // 3;4;1 // 4;2;2,3",
    "codes inside the names": "Task;Days;After // A. Dig;3 // B - Pour;7;A // Wire (C);4;A // D) Oil;2;B,C",
    "a lead who is a person": "Task;Days;After;Lead // A;3;;Ann // B;7;A;Bo // C;4;A;Ann // D;2;B,C;Bo",
    "worked columns in Spanish": "Tarea;Días;Inicio temprano;Fin temprano;Previas // A;3;0;3 // B;7;3;10;A // "
    "C;4;3;7;A // D;2;10;12;B,C",
    "full-width digits": "Task;Days;After // 1;3 // 2;7;１ // 3;4;1 // 4;2;２，３",
    "hyphens": "Task,Days,After // 1,3, // 2,7,1 // 3,4,1 // 4,2,2-3",
    "a unit column": "Task;Time;Unit;After // A;24;hours // B;1.4;weeks;A // C;4;d;A // D;2;Days;B,C",
    "an unnamed unit column": "Task;Time;;After // A;3;days // B;56;hrs;A // C;4;days;A // D;2;days;B,C",
    "copied from a PDF": "Activity Immediate Predecessor Duration (weeks) // A - 3 // B A 7 // C A 4 // D B, C 2",
    "markdown in prose": "# Task 1, part a // Find, if you can, the time. //  // Job | **Days** | After // :-|-:|- // "
    "**A** | 3 | – // B | 7 | `A` // C | 4 | A // D | 2 | B, C //  // | Path | Days | // |--|--| // | ABD | 12 |",
    "csv in prose": "Here is the plan, as agreed. // It has four jobs. //  // Task,Days,After // A,3, // "
    'B,7,A // C,4,A // D,2,"B,C" //  // So, all in all, it takes 12 days.',
    "blank rows without end": "Task,Days,After // A,3, // B,7,A // C,4,A // D,2,BC" + " // ,," * 5000,
}
RECORDS = [
    {"id": name, "duration": time, "after": ["ABCD"[k] for k in before]}
    for name, (time, before) in zip("ABCD", NETWORK)
]
EDGES = [{"from": source, "to": record["id"]} for record in RECORDS for source in record["after"]]
DOCUMENTS = {
    "a list": RECORDS,
    "under a key": {"title": "Shed", "activities": RECORDS, "people": [{"name": "crew"}]},
    "deep down": {"data": {"project": {"tasks": RECORDS}}},
    "by id": {r["id"]: {"days": r["duration"], "dependsOn": r["after"]} for r in RECORDS},
    "by column": {key: [r[key] for r in RECORDS] for key in RECORDS[0]},
    "rows": [list(r.values()) for r in RECORDS],
    "with edges": {"nodes": [{"id": r["id"], "duration": r["duration"]} for r in RECORDS], "edges": EDGES},
    "links as objects": [r | {"after": [{"id": name, "type": "FS", "lag": 0} for name in r["after"]]} for r in RECORDS],
    "nested": [{"id": "all", "subtasks": RECORDS}],
}


def network(project):
    return [(a.work.mean(), [project.ids.index(name) for name in a.predecessors]) for a in project.activities]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    assert network(sa.loads(lines(LAYOUTS[layout]))) == NETWORK


@pytest.mark.parametrize("layout", [name for name, text in LAYOUTS.items() if ";" in text[:22]][::3])
def test_layouts_in_a_workbook(layout):
    rows = [[int(c) if c.isdecimal() else c or None for c in row.split(";")] for row in LAYOUTS[layout].split(" // ")]
    assert network(sa.loads(workbook(Plan=rows))) == NETWORK


@pytest.mark.parametrize("form", DOCUMENTS)
def test_json_records(form):
    assert network(sa.loads(json.dumps(DOCUMENTS[form]))) == NETWORK


@pytest.mark.parametrize(
    "text",
    [
        "Activity;Time // 1-2;3 // 1-3;9 // 2-3;4 // 3-4;2",
        "Job (i-j),Days // (1,2),3 // (1,3),9 // (2,3),4 // (3,4),2",
        "1 - 2\t3 // 1 - 3\t9 // 2 - 3\t4 // 3 - 4\t2",
        "1->2 3 // 1->3 9 // 2->3 4 // 3->4 2",
        "Activity;Nodes;Days // A;1–2;3 // B;1–3;9 // C;2–3;4 // D;3–4;2",
        "Activity;Days // A (1-2);3 // B (1-3);9 // C (2-3);4 // D (3-4);2 // Total;18",
        "Activity;1-2;1-3;2-3;3-4 // Duration;3;9;4;2",
        "Activity;Start;End;Days // A;1;2;3 // B;1;3;9 // C;2;3;4 // D;3;4;2",
        "1 2 1 3 5 // 1 3 8 9 10 // 2 3 4 4 4 // 3 4 1 2 3",
        "1-2,1,3,5 // 1-3,8,9,10 // 2-3,4,4,4 // 3-4,1,2,3",
    ],
)
def test_arcs(text):
    project = sa.loads(lines(text))
    assert [a.arc for a in project.activities] == [("1", "2"), ("1", "3"), ("2", "3"), ("3", "4")]
    assert project.critical_path_length() == pytest.approx(11)


def test_lower_and_upper_bound_the_resource_unless_they_hold_the_duration():
    for rows in ("A;2;1;3 // B;3;1;4", "A;9;1;2 // B;8;2;3"):
        assert sa.loads(lines(f"Task;Duration;Lower;Upper // {rows}")).activities[0].work.var() in (4, 81)


def test_hyphenated_ids_are_not_arcs():
    assert sa.loads(lines("Task;Days // T-1;3 // T-2;4")).activities[0].arc is None
    assert sa.loads(lines("Task;Days;After // 1-2;3 // 2-3;4 // 3-4;1;1-2")).critical_path_length() == 4


def test_hyphens_are_lists_where_the_table_has_no_other_kind():
    project = sa.loads(lines("Task;Days;After // A;1 // B;9 // C;1 // D;1;A-C // E;1;A-D"))
    assert project.activities[3].predecessors == ("A", "C")


def test_a_last_activity_without_links_is_kept():
    assert sa.loads(lines(f"{PLAIN} //  // E;20;-")).critical_path_length() == 20
    names = "Task;Days;After // Dig;3 // Pour;7;Dig // Other work // Total station survey;20"
    assert sa.loads(lines(names)).critical_path_length() == 20


@pytest.mark.parametrize(
    "text",
    [
        "Task;Min;Duration;Max // A;1;2;9 // B;3;4;6",
        "Task;Days;Shortest time;Longest time // A;2;1;9 // B;4;3;6",
        "Task;Best;Typical;Worst;Expected time;Variance // A;1;2;9;3;1.78 // B;3;4;6;4.17;0.25",
        "Task;Optimistic;Normal;Pessimistic // A;1;2;9 // B;3;4;6",
        "Task;Optimistic;Pessimistic;Qqq // A;1;9;2 // B;3;6;4",
        "Task;t1;t2;t3;Crew // A;1;2;9;7 // B;3;4;6;1",
        "Task;a;b;m // A;1;9;2 // B;3;6;4",
        "Task;Time estimates (weeks) // ;a;m;b // A;1;2;9 // B;3;4;6",
        ";Duration // Task;Low;Likely;High // A;1;2;9 // B;3;4;6",
        "Task;Estimates // ;Qqq;Rrr;Sss // A;1;2;9 // B;3;4;6",
        "Task;Duration;Lower;Upper // A;2;1;9 // B;4;3;6",
        "Task;Lower bound;Qqq;Upper bound // A;1;2;9 // B;3;4;6",
        "Task;Duration // A;1-2-9 // B;3-4-6",
        "Task;O/M/P // A;1/2/9 // B;3 / 4 / 6",
        "Task;Time // A;(1, 2, 9) // B;3,4,6",
        "Task,Time // A,1;2;9 days // B,3–4–6 days",
        '[{"id": "A", "duration": {"min": 1, "likely": 2, "max": 9}}, {"id": "B", "duration": '
        '{"min": 3, "likely": 4, "max": 6}}]',
    ],
)
def test_three_estimates(text):
    assert [str(a.work) for a in sa.loads(lines(text)).activities] == ["pert(1, 2, 9)", "pert(3, 4, 6)"]


@pytest.mark.parametrize("text", ["Task;Min;Max // A;2;6", "Task;Days // A;2-6", "Task;Time // A;2 to 6 days"])
def test_a_range(text):
    assert sa.loads(lines(text)).activities[0].work == sa.law("uniform(2, 6)")


@pytest.mark.parametrize(
    "text",
    [
        "Task;Mean;Variance // A;10;4 // B;2;9 // C;5;0",
        "Task;Duration;Std. dev. // A;10;2 // B;2;3 // C;5;0",
        "Task;Expected time (days);σ;σ² // A;10;2;4 // B;2;3;9 // C;5;0;0",
        "Actividad;Tiempo;Desviación estándar // A;10;2,0 // B;2;3 // C;5;0",
    ],
)
def test_a_mean_and_a_spread(text):
    laws = [a.work for a in sa.loads(lines(text)).activities]
    assert [x for law in laws for x in (law.mean(), law.var())] == pytest.approx([10, 4, 2, 9, 5, 0])


@pytest.mark.parametrize(
    ("text", "chances"),
    [
        ("Task;P10;P50;P90 // A;8;12;20", {8: 0.1, 12: 0.5, 20: 0.9}),
        ("Task;P5 (days);Median;P95 (days) // A;8;12;14", {8: 0.05, 12: 0.5, 14: 0.95}),
        ("Task;10%;50%;90% // A;8;12;20", {8: 0.1, 12: 0.5, 20: 0.9}),
        ("Task;50% estimate;90% estimate // A;12;20", {12: 0.5, 20: 0.9}),
        ("Task;10th percentile;80th percentile // A;8;20", {8: 0.1, 20: 0.8}),
        ("Task;P10;P50;P90 // A;1;2;40", {1: 0.1, 40: 0.9}),
    ],
)
def test_percentiles_are_met(text, chances):
    law = sa.loads(lines(text)).activities[0].work
    assert {time: law.cdf(time) for time in chances} == pytest.approx(chances)


@pytest.mark.parametrize(
    "text",
    [
        "Task;Duration;Rush days;Regular cost;Rush cost // A;6;4;900;1500 // B;9;8;1400;2300",
        "Task;Standard time;Sprint time;Standard cost;Sprint cost // A;6;4;900;1500 // B;9;8;1400;2300",
        "Task;Duration;Qqq;Cost 1;Cost 2 // A;6;4;900;1500 // B;9;8;1400;2300",
        "Työ;Qqq;Rrr;Sss;Ttt // A;6;900;4;1500 // B;9;1400;8;2300",
        "A 6 4 900 1500 // B 9 8 1400 2300",
        "Task;NT;CT;NC;CC // A;6;4;900;1500 // B;9;8;1400;2300",
        "Task;Max time;Min time;Min cost;Max cost // A;6;4;900;1500 // B;9;8;1400;2300",
        "Task;Time (normal);Time (crash);Cost (normal);Cost (crash) // A;6;4;900;1500 // B;9;8;1400;2300",
        "Task;Time (weeks);;Cost ($) // ;Normal;Crash;Normal;Crash // A;6;4;900;1500 // B;9;8;1400;2300",
        ";Normal;;Crash // Task;Time;Cost;Time;Cost // A;6;900;4;1500 // B;9;1400;8;2300",
        "Task;Normal;Crash;Normal;Crash // ;time;time;cost;cost // A;6;4;900;1500 // B;9;8;1400;2300",
        "Tarea;Tiempo normal;Tiempo acelerado;Costo normal;Costo acelerado // A;6;4;900;1.500 // B;9;8;1.400;2.300",
        "Task;Days;Max reduction;Cost;Crash cost/day // A;6;2;900;300 // B;9;1;1400;900",
        "Task;Weeks;Crash time;Cost;Cost to crash (per week) // A;6;4;900;$300/week // B;9;8;1400;$900/week",
        "Task;Days;Crash days;Normal cost;Additional cost // A;6;4;900;600 // B;9;8;1400;900",
        "Task;Days;Crash days;Cost;Crash cost;Slope;Days saved // A;6;4;900;1500;300;2 // B;9;8;1400;2300;900;1",
        'Task,Days,Crash days,Cost,Crash cost // A,6,4,£900,"£1,500" // B,9,8,"£1,400","£2,300"',
        "Task;Days;Crash days;Cost;Crash cost // A;6;4;900,00 €;1.500,00 € // B;9;8;1 400 €;2.300 €",
        "Task;Days;Crash days;Cost;Crash cost // A;6;4;Rs. 900;Rs. 1,500 // B;9;8;$1.4k;2300 USD",
        "Task;Days;Cost // A;6;900 // B;9;1400 //  // Task;Crash time;Crash cost // B;8;2300 // A;4;1500",
    ],
)
def test_crashing(text):
    project = sa.loads(lines(text))
    model = project.model
    ends = [(model.mean_durations(x).tolist(), model.direct_costs(x).tolist()) for x in (model.lowest, model.highest)]
    assert ends == [([6, 9], [900, 1400]), ([4, 8], [1500, 2300])]
    assert project.replace(uncertainty="none").model.shapes[0].var() == 0


@pytest.mark.parametrize("header", ["Cost", "Budget (€)", "Total cost", "Kosten"])
def test_a_table_keeps_its_own_costs(header):
    model = sa.loads(lines(f"Task;Days;{header} // A;6;900 // B;2;0 // C;0;50")).model
    assert model.direct_costs(model.as_entered()).tolist() == [900, 0, 50]


def test_estimates_keep_their_spread_when_crashed():
    model = sa.loads(lines("Task;a;m;b;Crash time;Normal cost;Crash cost // A;2;5;14;3;10;40")).model
    (law,), (scale,) = model.forms(model.lowest)
    assert law.var() * scale**2 == pytest.approx(sa.law("pert(2, 5, 14)").var())
    assert (model.mean_durations(model.highest), model.direct_costs(model.highest)) == pytest.approx((3, 40))


@pytest.mark.parametrize(
    ("dates", "days"),
    [
        ("2027-03-04;2027-03-09", 4),
        ("25.03.2027;30.03.2027", 4),
        ("3/4/27;3/9/27", 4),
        ("Thu 4 Mar 2027;Tue 9 Mar 2027", 4),
        ("March 4, 2027;March 9, 2027", 4),
        ("04-Mar-27 08:00;07-Mar-27 17:00", 4),  # to a Sunday, so every day is worked
    ],
)
@pytest.mark.parametrize("last", ["Finish", "Due"])
def test_dates_give_durations(dates, days, last):
    project = sa.loads(lines(f"Task;Start;{last} // A;{dates}"))
    assert project.critical_path_length() == days
    assert project.calendar.finish_date(days) == project.stored_finish


def test_without_links_the_dates_place_the_activities():
    project = sa.loads(lines("Task;Start;End // A;2027-03-01;2027-03-02 // B;2027-03-08;2027-03-10"))
    assert project.critical_path_length() == 8


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Příprava, Zdění"),
        ("cp1250", "Wykop, Ściany, Więźba"),
        ("cp1250", "Tető, Fűtés, Ásás"),
        ("cp1250", "Čišćenje, Građenje"),
        ("cp1254", "Kazı, Sıva, Çatı"),
        ("cp1254", "Döşeme, Bağlantı"),
        ("cp1252", "Étude, Plâtre, Fenêtres"),
        ("cp1252", "Fundação, Instalações"),
        ("cp1252", "Diseño, Excavación"),
        ("cp1252", "Støbning, Vægge"),
        ("cp1252", "Türen"),
        ("cp1257", "Pamatų įrengimas, Dažymas"),
        ("cp1251", "Стены, Крыша"),
        ("koi8_r", "Стены, Крыша"),
        ("cp1253", "Θεμέλια, Τοίχοι"),
        ("cp1255", "חפירה, יסודות, קירות"),
        ("cp1256", "تصميم, تنفيذ, تسليم"),
        ("gbk", "设计, 施工, 验收"),
        ("cp932", "設計, 基礎工事, テスト"),
        ("cp949", "설계, 기초 공사"),
        ("big5", "設計, 施工, 驗收"),
        ("utf-16-le", "Подготовка строительной площадки, Устройство фундамента"),
        ("utf-16-be", "设计一个方案, 施工"),
    ],
)
def test_encodings(encoding, names):
    text = "Task\tDays\n" + "".join(f"{name}\t3\n" for name in names.split(", "))
    assert sa.loads(text.encode(encoding)).ids == tuple(names.split(", "))


@pytest.mark.parametrize(
    ("text", "words", "guess"),
    [
        ("Task;Days;Crash cost // A;6;900", "crash_duration is missing.*row 2 has '900'", {}),
        ("Task;Days;Pessimistic // A;6;9", "optimistic is missing", {}),
        ("Task;P90 // A;6", "'P90' is one percentile", {}),
        ("Task;Days;Labour cost;Material cost // A;6;9;2 // B;1;2;7", "'Labour cost', 'Material cost'.*ignore", {}),
        ("Task;Duration;Waiting time // A;6;9", "'Waiting time' seems to bear on time", {1: "duration"}),
        ("Task;Qqq;Rrr // A;6;9 // B;5;1", "durations.*row 2 has '6', '9'.*duration=Qqq", {1: "duration"}),
        ("Task;Days;Qqq // 1;5;0 // 2;3;1", "predecessors.*--column", {2: "predecessors"}),
        ("Task;Days;Qqq // A;5;- // B;3;Z", "predecessors", {2: "predecessors"}),
        ("Task;Qqq;Days;After;Rrr // A;1;2;;4 // B;3;4;A;7", "three estimates", {1: "optimistic", 4: "pessimistic"}),
        ("Id;Days;After;Earliest start // A;2;;0 // B;3;A;5", "later than the links.*row 3", {3: "not_before"}),
        ("Task;Days;± // A;12;1 // B;14;2", "'±' seems to bear on time", {}),
        ("Task;Days;CV // A;12;0.1 // B;14;0.2", "'CV' seems to bear on time", {}),
        (";A;B;C;Days // A;0;1;1;3 // B;0;0;1;4 // C;0;0;0;2", "matrix of links", {}),
        ("Task;Days;Qqq // A;5;ZZ // B;3;A // C;1;B", "predecessors", {2: "predecessors"}),
        ("Task;Days;After // A;5;Z // B;3;A", "row 2.*unknown predecessor", {}),
        ("Task;Days;After // A;1 week 1 week // B;3 days", "row 2.*expected a number", {}),
        ("Task;Law;Days // A;triangular;3", "row 2.*kind 'triangular'", {}),
        ("Task;Days;After // A;3 // B;;A", "row 3.*empty", {}),
        ("Task;Days;After // A;3 // B;2;A // C;;", "row 4.*empty", {}),
        ("Task;Days;After // A;3 // B;2;A // C;soon;Z", "row 4", {}),
        ("Task;Days;After // A;3 // B;2;A // B;5;", "row 4.*duplicate", {}),
        ("Task;Days;Unit // A;3;days // B;2;sprints", "row 3.*not a unit", {}),
        ("Task;Start;End // A;1/2/2027;2/3/2027", "day or the month", {}),
    ],
)
def test_what_is_unclear_is_asked_with_a_guess(text, words, guess):
    grid = unpack(lines(text), "plan.csv", Options())
    table = split_header(grid)
    with pytest.raises(sa.StochallocError, match=words):
        from_grid(grid, "plan", Options(), table)
    assert table.roles.items() >= guess.items()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_preview_can_confirm_what_was_inferred(layout):
    grid = unpack(lines(LAYOUTS[layout]), "plan.csv", Options())
    table = split_header(grid)
    project = from_grid(grid, "plan", Options(), table)
    columns = {}
    for column in range(table.width):
        columns.setdefault(table.roles.get(column, "ignore"), []).append(column + 1)
    assert from_grid(grid, "plan", Options(columns)) == project


def test_single_numbers_get_a_note_until_the_uncertainty_is_set():
    def is_noted(project):
        return any(note.startswith("No uncertainty was given") for note in project.notes)

    saved = {"format": "stochalloc", "version": 2, "activities": [{"id": "a", "work": 2}]}
    assert is_noted(sa.loads(lines(PLAIN))) and is_noted(sa.loads(json.dumps(saved)))
    assert not is_noted(sa.loads(lines(PLAIN)).replace(uncertainty="none"))
    assert not is_noted(sa.loads(json.dumps(saved | {"uncertainty": "exponential(1)"})))
    assert not is_noted(sa.loads("id,a,m,b\nx,1,2,3\n")) and not is_noted(sa.example("house"))


def test_a_column_may_name_each_law():
    rows = "A;Triangular;1;2;9 // B;Beta-PERT;1;2;9 // C;uniform;1;;9"
    project = sa.loads(lines(f"Task;Distribution;Min;Likely;Max // {rows}"))
    assert [str(a.work) for a in project.activities] == ["triangular(1, 2, 9)", "pert(1, 2, 9)", "uniform(1, 9)"]
    assert sa.loads(lines("Task;Qqq;Mean;SD // A;Lognormal;6;1")).activities[0].work == sa.law("lognormal(6, 1)")


@pytest.mark.parametrize(
    "text",
    [
        "Task;Days;Crashable // A;6;Yes // B;9;No",
        "Task;Days;Crash time;Cost;Crash cost;Can crash // A;6;4;9;12;y // B;9;7;5;8;n",
        "Task;Days;Crash time;Cost;Crash cost // A;6;4;9;12 // B;9;Cannot be crashed;5",
    ],
)
def test_what_cannot_be_sped_up(text):
    assert [a.upper > a.lower for a in sa.loads(lines(text)).activities] == [True, False]


@pytest.mark.parametrize("header", ["Daily rate", "Cost per day"])
def test_a_rate_gives_the_cost(header):
    model = sa.loads(lines(f"Task;Days;{header} // A;6;100 // B;2;250")).model
    assert model.direct_costs(model.as_entered()).tolist() == [600, 500]


def test_a_start_and_an_end_need_no_duration():
    project = sa.loads(lines("Task;Days;After // Start // A;3;Start // End;;A"))
    assert [a.is_milestone for a in project.activities] == [True, False, True]


def test_merged_headers_and_formatting_down_to_the_last_row():
    book = openpyxl.Workbook()
    for row in [
        ["Job", "After", "Weeks"],
        [None, None, "Low", "Likely", "High"],
        ["A", "-", 1, 2, 9],
        ["B", "A", 3, 4, 6],
    ]:
        book.active.append(row)
    for cells in ("A1:A2", "B1:B2", "C1:E1"):
        book.active.merge_cells(cells)
    book.active.cell(1_048_576, 2).number_format = "0.00"
    book.save(content := io.BytesIO())
    found = [(a.predecessors, str(a.work)) for a in sa.loads(content.getvalue()).activities]
    assert found == [((), "pert(1, 2, 9)"), (("A",), "pert(3, 4, 6)")]

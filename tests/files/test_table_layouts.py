"""Random projects in random layouts come back right or are asked about, and never as a different project."""

import io
import json
import re

import numpy as np
import openpyxl
import pytest

import stochalloc as sa
from stochalloc.model.errors import Question
from tests.files.tabulating import lines, workbook

NAMES = ["Dig", "Pour", "Frame", "Roof", "Wire", "Plumb", "Paint", "Tile", "Fence"]
HEADERS = {
    "id": ["Activity", "ID", "Task"],
    "name": ["Name", "Description"],
    "links": ["Predecessors", "Depends on", "Immediate predecessor", "Zq"],
    "time": ["Duration", "Time (days)", "Days"],
    "low": ["Optimistic", "Best case"],
    "mode": ["Most likely"],
    "high": ["Pessimistic", "Worst case"],
}


def pick(rng, options):
    return options[rng.integers(len(options))]


def random_tasks(rng):
    """By position: three estimates, and the predecessors."""
    times = [np.cumsum(rng.integers(1, 5, 3)).tolist() for _ in range(rng.integers(4, 10))]
    return times, [[b for b in range(a) if b == a - 1 == 2 or rng.random() < 0.35] for a in range(len(times))]


def columns_of(rng, times, before, has_estimates, delimiter):
    ids = pick(rng, ["ABCDEFGHI", [str(k) for k in range(1, 10)], [f"T{k}" for k in range(1, 10)]])[: len(times)]
    between = pick(rng, [mark for mark in (",", ";", ":", " ", ", ") if delimiter.strip(" ") not in (mark[0],)])
    between = "," if delimiter == " " and between == " " else between
    none = "-" if delimiter == " " else pick(rng, ["-", "", "none"])
    columns = {"id": list(ids)} | ({"name": NAMES[: len(ids)]} if rng.random() < 0.4 else {})
    links = {"links": [between.join(ids[b] for b in own) or none for own in before]}
    timed = dict(zip(("low", "mode", "high"), zip(*times))) if has_estimates else {"time": [t[1] for t in times]}
    return columns | (links | timed if rng.random() < 0.5 else timed | links)


def as_text(rng, times, before, has_estimates):
    delimiter = pick(rng, [",", ";", "\t", "|", " "])
    columns = columns_of(rng, times, before, has_estimates, delimiter)
    header = [pick(rng, HEADERS[role]) for role in columns]
    rows = [list(map(str, row)) for row in zip(*columns.values())]
    style = pick(rng, ["plain", "plain", "headless", "labelled", "total", "title", "workbook"])
    if style == "labelled":
        return "\n".join(", ".join(f"{label}: {cell}" for label, cell in zip(header, row)) for row in rows)
    if style == "total" and delimiter != " ":
        total = [str(sum(cells)) if isinstance(cells[0], int) else "" for cells in columns.values()]
        total[list(columns).index(pick(rng, [role for role in ("id", "name", "links") if role in columns]))] = "Total"
        rows.append(total)
    rows = rows if style == "headless" else [*[["Our plan"]] * (style == "title"), header, *rows]
    return workbook(Plan=rows) if style == "workbook" else "\n".join(map(delimiter.join, rows))


def as_json(rng, times, before, _):
    ids = list("ABCDEFGHI"[: len(times)])
    durations = {name: time[1] for name, time in zip(ids, times)}
    tasks = {"tasks": [{"id": name, "duration": time} for name, time in durations.items()]}
    pairs = [[ids[b], ids[a]] for a, own in enumerate(before) for b in own]
    links = [
        {pick(rng, ["predecessors", "deps", "graph"]): {ids[a]: [ids[b] for b in own] for a, own in enumerate(before)}},
        {"successors": {name: [after for first, after in pairs if first == name] for name in ids}},
        {pick(rng, ["edges", "dependencies"]): pairs},
        {"links": [{"from": first, "to": after} for first, after in pairs]},
    ]
    return json.dumps(pick(rng, [tasks, {"durations": durations}]) | pick(rng, links))


def as_two_lists(rng, times, before, _):
    pairs = [(b + 1, a + 1) for a, own in enumerate(before) for b in own]
    if rng.random() < 0.5:
        head = pick(rng, [f"{len(times)}", f"{len(times)} {len(pairs)}"])
        return "\n".join([head, " ".join(str(time[1]) for time in times), *(f"{a} {b}" for a, b in pairs)])
    tasks = [f"T{k},{time[1]}" for k, time in enumerate(times, 1)]
    header = pick(rng, ["From,To", "Predecessor,Successor", "Links"])
    return "\n".join(["Task,Duration", *tasks, "", header, *(f"T{a},T{b}" for a, b in pairs)])


def outcome(seed):
    """ "right", "asked", or else what was written."""
    rng = np.random.default_rng(seed)
    times, before = random_tasks(rng)
    write = pick(rng, [as_text] * 4 + [as_json, as_two_lists])
    has_estimates = write is as_text and rng.random() < 0.4
    content = write(rng, times, before, has_estimates)
    try:
        project = sa.loads(content)
    except sa.StochallocError as error:
        if guess := re.search(r"A guess: (.*?)\. Name the", str(error)):
            assert sa.loads(content, columns=accepted(guess[1])).activities, content
        return "asked"
    means = [(a + 4 * m + b) / 6 if has_estimates else m for a, m, b in times]
    links = [sorted(own) for own in project.model.network.predecessors]
    is_right = links == before and [a.work.mean() for a in project.activities] == pytest.approx(means)
    return "right" if is_right else content


def accepted(guess):
    columns = {}
    for role, column in (part.split("=") for part in guess.split(", ")):
        columns.setdefault(role, []).append(column)
    return columns


@pytest.mark.long
def test_a_random_layout_is_read_right_or_asked_about():
    outcomes = [outcome(seed) for seed in range(1500)]
    assert [each for each in outcomes if each not in ("right", "asked")] == []
    assert outcomes.count("right") > 0.8 * len(outcomes)


@pytest.mark.parametrize(
    ("text", "length"),
    [
        ("P 1 2 3 - // Q 2 4 6 - // R 1 3 5 P // S 2 3 4 P // T 3 4 5 Q,R // U 4 6 8 S", 11),
        ("1,Cut,2,,2:3 // 2,Glue,5,1,4 // 3,Sand,1,1,4 // 4,Oil,3,2:3,", 10),
        ("Task=a Time=2 After=- // Task=b Time=3 After=a", 5),
        ("3 // 2 5 4 // 2 // 0 1 // 0 2", 7),
        ("Task,Start,Finish,Duration,After // a,2027-02-01,2027-02-03,, // b,2027-02-04,2027-02-05,2,a", 5),
        ("Task,Duration,After // Cast,4, // Polish,2,Cast // Project complete,,Polish", 6),
        ("Task,Duration,After // a,2w 1d, // b,1 day and 4 hours,a", 12.5),
        ("Task,Duration,After,Earliest begin,Slack // a,2,,,5 // b,1,a,7,0 // c,1,b,,0", 9),
        ("ID,Name,Duration,After // 1,Mow,2, // 2,Rake,3,1 //  // ID,Name,Total cost // 1,Gardener,90", 5),
        ('Task,Duration,After // a,"normal(9, 1)", // b,"normal(4, 2)",a', 13),
    ],
)
def test_layouts(text, length):
    project = sa.loads(lines(text))
    assert sa.schedule(project).length == length and not any(activity.cost for activity in project.activities)


@pytest.mark.parametrize("header", ["$/day", "€ per day", "Crash ($/day)", "USD/day"])
def test_a_currency_makes_a_column_money(header):
    project = sa.loads(lines(f"Task,After,Normal time,Crash time,{header} // a,-,5,3,70 // b,a,4,3,20"))
    assert sa.solve(project.replace(uncertainty="none", objective="deadline", due_date=7)).direct_cost == 90


@pytest.mark.parametrize("code", ['0 "wks"', '0.0" weeks"', r"0\ \w", '[=1]0" week";0" weeks"'])
def test_a_unit_in_a_number_format_counts(code):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Plan=[["Task", "Duration"], ["a", 2], ["b", "1 day"]])))
    book.active["B2"].number_format = code
    book.save(saved := io.BytesIO())
    assert sa.schedule(sa.loads(saved.getvalue())).length == 10


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Task,Time,After,Zq // A,1,-,- // B,2,A,- // C,3,A,B // D,4,A,C // E,1,A,D", "'Zq' names other activities"),
        ("Task,Time,After,Zq // A,1,-,2 wks // B,2,A,3 wks", "'Zq' seems to bear on time"),
        ("Task,Time,Crash time,Zq // A,4,3,200 // B,2,1,300", "could be the price of crashing"),
        ("Task,Days,Crash time,Cost per week // A,4,3,200 // B,2,1,300", "a price for weeks"),
    ],
)
def test_evidence_that_finds_no_use_is_asked_about(text, words):
    with pytest.raises(Question, match=words):
        sa.loads(lines(text))


def test_a_forgotten_last_duration_is_no_milestone():
    with pytest.raises(sa.FileError, match=r"row 3.*empty"):
        sa.loads(lines("Task,Duration,After // Cast,4, // Polish,,Cast"))


def test_too_many_rows_are_counted_before_any_is_split(monkeypatch):
    monkeypatch.setattr("stochalloc.files.tables.grid._split", None)
    with pytest.raises(sa.TooLargeError, match="300,001 rows"):
        sa.loads("id,duration\n" + "a,1\n" * 300_000)

import json
import os
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

import stochalloc as sa
from stochalloc.files import project_file
from stochalloc.files.tables.editing import to_rows
from tests.files.tabulating import from_rows
from tests.support import random_alternative, random_continuous, random_levels, series

VERSION_1 = Path(__file__).parent / "version_1"  # as released: never edit these
PROJECTS = [
    *map(sa.example, sa.EXAMPLES),
    *(make(seed) for make in (random_continuous, random_levels, random_alternative) for seed in range(8)),
    series(1 / 3, 1.234, 1e-7, "lognormal(0.1, 1e3)", name='Ünï "q" 🙂'),
]
PSPLIB = """\
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      2      0       9        4        7
****
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          1           2
   2        1          1           3
   3        1          1           4
   4        1          0
****
REQUESTS/DURATIONS:
jobnr. mode duration  R 1
----
  1      1     0       0
  2      1     3       4
  3      1     4       1
  4      1     0       0
****
RESOURCEAVAILABILITIES:
  R 1
   12
****
"""


@pytest.mark.parametrize("project", PROJECTS, ids=lambda project: project.kind)
def test_saving_or_tabulating_and_reading_back_changes_nothing(project, tmp_path):
    sa.save(project, tmp_path / "saved.json")
    assert sa.load(tmp_path / "saved.json") == project
    assert from_rows(*to_rows(project)) == project.activities


@pytest.mark.parametrize(
    ("name", "objective"), [("continuous", 30.0792), ("levels", 15 / 16), ("alternative", 0.788997)]
)
def test_version_1_files_open_whole(name, objective):
    project = sa.load(path := VERSION_1 / f"{name}.json")
    assert (project.kind, sa.solve(project).objective) == (name, pytest.approx(objective, abs=1e-4))
    kept = json.loads(path.read_text(encoding="utf-8"))
    assert json.loads(project_file.write(project)) | {"version": 1} == kept


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 4}, "newer"),
        ({"format": "other"}, "not a project file"),
        ({"duedate": 3}, "Did you mean 'due_date'"),
        ({"due_date": float("nan")}, "due_date.*NaN"),
        ({"activities": [{"id": "a", "wrok": 1}]}, "'a'.*Did you mean 'work'"),
        ({"activities": [{"work": 1}]}, "number 1"),
        ({"activities": [{"id": "a", "work": 1, "from": "s"}]}, "both from and to"),
        ({"activities": [{"id": "a", "work": 1, "phases": 10**6}]}, "phases.*1,000"),
        ({"activities": [{"id": "a", "mean_duration": "9**9**9"}]}, "too large"),
    ],
)
def test_bad_files(change, words):
    with pytest.raises(sa.StochallocError, match=f"plan.json.*{words}"):
        sa.loads(json.dumps(json.loads(project_file.write(series(1))) | change), "plan.json")


def test_any_value_anywhere_gives_a_project_or_a_named_error():
    rng, refused = np.random.default_rng(0), 0
    junk = [None, True, -1, 0, 1e308, 10**400, "", "x", "\ud800", [], [[]], {}, {"a": 1}, [None], [1, 2], 0.5]

    def slots(node):
        for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
            yield node, key
            yield from slots(node[key])

    for _ in range(1500):
        document = json.loads(
            project_file.write(sa.example(rng.choice(["time_cost_2", "levels_series", "branching_greedy"])))
        )
        places = list(slots(document))
        node, key = places[rng.integers(len(places))]
        node[key] = junk[rng.integers(len(junk))]
        try:
            project = sa.loads(json.dumps(document))
        except sa.StochallocError:
            refused += 1
        else:
            assert sa.loads(project_file.write(project).encode()) == project
    assert 500 < refused < 1500


def test_a_failed_save_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    sa.save(series(1), path := tmp_path / "plan.json")
    with pytest.raises(sa.FileError, match="no written form"):
        sa.save(series(stats.weibull_min(2)), path)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(sa.FileError, match="No space"):
        sa.save(series(2), path)
    assert sa.load(path) == series(1) and list(tmp_path.iterdir()) == [path]


def test_psplib_and_patterson():
    project = sa.loads(PSPLIB, "tiny.sm")
    assert sa.loads(PSPLIB.replace("\n", "\r"), "tiny.sm") == project
    assert (project.due_date, project.lateness_cost, sa.completion_time(project).states) == (9, 4, 3)
    assert project.levelling == "none" and any("capacities" in note for note in project.notes)
    assert sa.loads("4 1\n12\n0 0 1 2\n3 4 1\n 3\n4 1 1 4\n0 0 0\n", "tiny.rcp").activities == project.activities
    for text, name in ((PSPLIB[:300], "cut.sm"), ("4 1\n12\n0 0 1 2\n", "cut.rcp"), ("1 0\n1 1 7\n", "wrong.rcp")):
        with pytest.raises(sa.FileError, match=name):
            sa.loads(text, name)


def test_exported_names_never_become_formulas(tmp_path):
    names = ["=1+1", "+x", "-x", "@x"]
    plan = sa.solve(sa.Project([sa.Activity(name, name=name, work=2) for name in names], name="=A1"))
    for suffix in ("csv", "xlsx"):
        sa.export(plan, tmp_path / f"plan.{suffix}")
    table = pd.read_csv(tmp_path / "plan.csv")
    assert table.activity.tolist() == ["'" + name for name in names]
    assert table.resource.tolist() == pytest.approx(list(plan.allocation.values()))
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [cell.value for cell in book["Allocation"]["A"]][1:] == names
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    assert sa.load(tmp_path / "plan.xlsx", sheet="Activities").activities == plan.project.activities

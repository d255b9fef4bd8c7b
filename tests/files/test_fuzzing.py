"""Whatever a parser is given, it answers with something usable or with a StochallocError."""

import json
import math
import re
from pathlib import Path

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import stochalloc as sa
from stochalloc.files import project_file
from stochalloc.files.tables.vocabulary import ROLES
from tests.files.tabulating import lines
from tests.files.test_table_kinds import DOCUMENTS, LAYOUTS
from tests.fuzzing import fuzz

NUMBERS = st.sampled_from(["0", "1", "2", "3", "0.5", "-1", "1e15", "1e-15", "1e400", "nan", "inf", "1/3", "1_0", "٣"])
FORMULAS = st.recursive(
    NUMBERS | st.just("x") | st.text(max_size=2),
    lambda inner: st.one_of(
        st.builds("({} {} {})".format, inner, st.sampled_from(["+", "-", "*", "/", "**", "^", "%"]), inner),
        st.builds("{}({})".format, st.sampled_from(["sqrt", "exp", "log", "abs", "-", "f"]), inner),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
    ),
    max_leaves=8,
)
FAMILIES = ["exponential", "erlang", "constant", "uniform", "triangular", "pert", "beta", "lognormal", "discrete"]
ARGUMENTS = st.lists(NUMBERS | st.builds("{}: {}".format, NUMBERS, NUMBERS), max_size=4).map(", ".join)
LAWS = st.builds("{}({})".format, st.sampled_from(FAMILIES), ARGUMENTS) | st.text(max_size=12)
ODD_CELLS = [
    "",
    "-",
    "A",
    "B",
    "A,B",
    "1",
    "2",
    "A SS+2",
    "1FF-50%",
    "2 wks",
    "1-2",
    "1-2-9",
    "$1,200",
    "1.200",
    "-10%",
]
ODD_CELLS += ["+25%", "±20%", "2027-03-01", "9999-12-31", "3/4/27", "yes", "no", "days", "uniform", "1.1", '"', "24/x"]
CELLS = st.sampled_from(ODD_CELLS) | NUMBERS | st.text(max_size=3)
HEADERS = st.sampled_from([*ROLES, "Task", "Days", "Min %", "Max %", "P10", "P90", "Earliest start", "Qqq", ""])
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | CELLS | LAWS | st.sampled_from(["walls", "roof"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(HEADERS, inner, max_size=3),
    max_leaves=4,
)
FILES = [path.read_text(encoding="utf-8") for path in sorted(Path(__file__).parent.glob("version_*/*.json"))]


def check(content, **options):
    try:
        project = sa.loads(content, **options)
    except sa.StochallocError:
        return
    assert 0 <= project.critical_path_length() < math.inf
    assert sa.loads(project_file.write(project)) == project


def slots(node):
    keys = node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()
    for key in keys:
        yield node, key
        yield from slots(node[key])


@fuzz(100)
@given(FORMULAS, FORMULAS)
def test_fuzz_formulas(duration, cost):
    for fields in ({"mean_duration": duration}, {"work": 2, "cost": cost}):
        check(json.dumps({"format": "stochalloc", "version": 1, "activities": [{"id": "a", **fields}]}))


@fuzz(200)
@given(LAWS)
def test_fuzz_laws(text):
    try:
        law = sa.law(text)
    except sa.StochallocError:
        return
    assert np.isfinite([law.mean(), law.var(), law.ppf(0.5)]).all() and 0 <= law.cdf(law.mean()) <= 1
    assert sa.law(str(law)) == law


@fuzz(150)
@given(st.lists(HEADERS, max_size=4), st.lists(CELLS, min_size=12, max_size=12), st.sampled_from("\t;|"))
def test_fuzz_columns(headers, cells, delimiter):
    rows = [["id", "duration", "after"], ["A", "3", ""], ["B", "7", "A"], ["C", "4", "A"]]
    extras = [headers, cells[:4], cells[4:8], cells[8:]]
    check("\n".join(delimiter.join(row + extra[: len(headers)]) for row, extra in zip(rows, extras)))


@fuzz(150)
@given(st.sampled_from(sorted(LAYOUTS.values(), key=len)[:-1]), st.data())
def test_fuzz_tables(layout, data):
    pieces = re.split(r"([;,|\n])", lines(layout))
    for place, cell in data.draw(st.lists(st.tuples(st.integers(0, len(pieces) - 1), CELLS | HEADERS), max_size=4)):
        pieces[place] = cell
    check("".join(pieces).encode(data.draw(st.sampled_from(["utf-8", "utf-16-le", "cp1250"])), errors="replace"))


@fuzz(100)
@given(st.lists(CELLS | LAWS, min_size=5, max_size=5), st.sampled_from(["factor\tdelay", "Min\tMax", "Impact\tType"]))
def test_fuzz_risk_registers(cells, sizes):
    rows = [["r", "0.3", "A", *cells[:2]], [*cells[2:], "2"]]
    for row in rows:
        check("id,duration\nA,3\nB,4\n", risks=f"id\tprobability\tactivities\t{sizes}\n" + "\t".join(row))


@fuzz(150)
@given(st.sampled_from([*FILES, *map(json.dumps, DOCUMENTS.values())]), st.data())
def test_fuzz_project_files_and_records(text, data):
    document = json.loads(text)
    places = list(slots(document))
    for place, value in data.draw(st.lists(st.tuples(st.integers(0, len(places) - 1), VALUES), min_size=1, max_size=2)):
        node, key = places[place]
        node[key] = value
    check(json.dumps(document))


@fuzz(100)
@given(st.binary(max_size=60), st.sampled_from(["a.csv", "a.json", "a.xlsx", "a.sm", "a.rcp", "a.xer", "a.xml"]))
def test_fuzz_bytes(content, name):
    check(content, name=name)

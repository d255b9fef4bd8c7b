import csv
import hashlib
import html
import io
import os
import re

import pytest

import stochalloc as sa
from stochalloc.cli import main
from stochalloc.homework.class_list import students_in
from stochalloc.homework.parts import Cell
from stochalloc.homework.topics import TOPICS
from tests.homework import by_hand
from tests.ui.driving import Driver

SEEDS = int(os.environ.get("HOMEWORK_SEEDS", 5))
HANDED_OUT = {
    "cpm": "7478ff1c583e",
    "pert": "1a8a0b1078d5",
    "crashing": "df69bb6caa71",
    "markov": "5869d01bfae0",
    "fibonacci": "87b2879e52da",
    "levels": "5e4c44b0c97a",
    "alternative": "59b119783668",
    "levelling": "0b603fe08b91",
    "earned-value": "eb1f7b04bcf3",
}


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


@pytest.mark.parametrize("topic", TOPICS)
def test_every_key_agrees_with_working_by_hand_and_every_exercise_has_its_point(topic):
    for seed in range(SEEDS):
        own = sa.exercise(topic, seed)
        work = getattr(by_hand, topic.replace("-", "_"))
        answers = work(rows_of(own.table.to_csv(index=False)), own.problem.story)
        assert sorted(answers) == sorted(own.key.label), seed
        wrong = [label for label, is_right in own.check(answers).items() if not is_right]
        assert not wrong, (seed, {label: answers[label] for label in wrong})
        assert all(own.check(dict(zip(own.key.label, own.key.answer))).values())


def digest(topic):
    exercises = [sa.exercise(topic, seed) for seed in ("s1234", "Émile 7", 20271234)]
    parts = [(own.table.values.tolist(), re.findall(r"\d+", own.problem.story)) for own in exercises]
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:12]


def test_a_seed_gives_the_exercise_that_was_handed_out():
    assert {topic: digest(topic) for topic in TOPICS} == HANDED_OUT


@pytest.mark.parametrize("topic", TOPICS)
def test_the_files_are_read_back_and_only_the_solution_has_the_working(topic, tmp_path):
    assert main(["exercise", topic, "--seed", "<b>7", "--output", str(tmp_path)]) == 0
    own = sa.exercise(topic, "<b>7")
    question, solution = ((tmp_path / f"{name}.html").read_text("utf-8") for name in ("question", "solution"))
    assert "For &lt;b&gt;7" in question and "<svg" in solution
    for step in map(html.escape, own.key.step):
        assert step in solution and step not in question
    assert sa.load(tmp_path / "table.csv").ids == own.project.ids
    assert [row["answer"] for row in rows_of((tmp_path / "key.csv").read_text("utf-8"))] == own.key.answer.tolist()


def test_a_class_gets_a_sheet_each_and_one_key(tmp_path):
    (tmp_path / "class.csv").write_text("Student number;Name\n17;Müller, A\n../x;B\n\n", "cp1252")
    command = ["exercise", "pert", "--seed", "term", "--output", str(tmp_path / "out")]
    assert main([*command, "--class-list", str(tmp_path / "class.csv")]) == 0
    assert sorted(path.name for path in (tmp_path / "out/questions").glob("*.html")) == ["17.html", "x.html"]
    assert "Müller" in (tmp_path / "out/questions/17.html").read_text("utf-8")
    key = rows_of((tmp_path / "out/key.csv").read_text("utf-8"))
    assert [row["answer"] for row in key if row["student"] == "17"] == list(sa.exercise("pert", "term 17").key.answer)


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"1\n2\n1\n", "line 3"), (b"Name\n", "no students"), (b"1,A\n,B", "line 2"), (b"PK\x03\x04", "CSV")],
)
def test_a_bad_class_list_is_explained(content, words):
    with pytest.raises(sa.FileError, match=words):
        students_in(content)


def test_answers_are_read_as_students_write_them():
    chance, path, cost = Cell("p", "", 0.64, "", 2), Cell("path", "", "A → C", ""), Cell("cost", "", 1250, "")
    assert all(map(chance.accepts, ["0.64", "0,64", ".65", "64%", "16/25"])) and cost.accepts("1,250")
    assert not any(map(chance.accepts, ["0.66", "64", "", "nan", "1/0"])) and not cost.accepts("1251")
    assert cost.accepts("1250 days") and not any(map(cost.accepts, ["1250 weeks", "days"]))
    assert path.accepts("a-c") and not path.accepts("A, B, C")


def test_practice_checks_each_cell_and_shows_the_step_that_was_missed():
    page = Driver.visiting("tab=Practice")
    page.enter("A, early start", "0").enter("B, early start", "3")
    assert "1 of 31 are right" in page.text() and "B: the early start is 0" in page.text()
    assert "1 of 31 are right" in page.reloaded().text()
    assert "the early start is" not in page.enter("B, early start", "0").text()
    before = page.text()
    assert page.press("New exercise").text() != before and "0 of 31" in page.text()


@pytest.mark.parametrize(
    ("text", "students"),
    [
        ("Term 2\nName,ID\nA B,07\nC,8\n", ["07", "8"]),
        ("Anna Berg\nAnna Chen\n", ["Anna Berg", "Anna Chen"]),
        ("Student number\tName\n1\tA B\n", ["1"]),
        ("s1\ns2", ["s1", "s2"]),
        ("1\tA\n2\tB\n", ["1", "2"]),
    ],
)
def test_a_class_list_is_read_as_people_save_it(text, students):
    assert list(students_in(text.encode())) == students


def test_practice_keeps_the_answers_of_another_topic():
    page = Driver.visiting("tab=Practice").enter("A, early start", "0").enter("A, early finish", "2+4")
    assert "is not a number" in page.text()
    assert "1 of 31" in page.enter("Topic", "pert").enter("Topic", "cpm").text()

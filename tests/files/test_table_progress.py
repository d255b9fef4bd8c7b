"""Progress in tables, as people keep it."""

import datetime

import pytest

import stochalloc as sa

HEADER = "Task,Predecessors,Duration,"


def table(columns, *rows):
    return sa.loads("\n".join([HEADER + columns, *rows]))


def test_actual_dates_give_the_project_a_calendar():
    project = table("Actual Start,Actual Finish", "A,,3,01-Mar-27 A,05-Mar-27 A", "B,A,4,2027-03-08,NA", "C,B,2,NA,NA")
    assert [(own.actual_start, own.actual_finish) for own in project.activities] == [(0, 5), (5, None), (None, None)]
    assert sa.schedule(project.replace(status_date="2027-03-09")).finish == datetime.date(2027, 3, 15)


def test_what_remains_may_be_all_that_is_said():
    project = table("Remaining Duration", "A,,3,0", "B,A,4,1", "C,B,2,2", "D,B,2,5")
    assert sa.schedule(project).to_frame().early_finish.tolist() == [3, 7, 9, 12]


def test_progress_goes_with_crashing():
    columns = "Crash duration,Normal cost,Crash cost,% complete"
    project = table(columns, "A,,4,2,100,200,50%", "B,A,4,3,100,130,0%")
    project = project.replace(objective="deadline", due_date=6, uncertainty="none")
    assert sa.solve(project).direct_cost == pytest.approx(100 + 130)


def test_a_column_of_calendars_that_the_table_cannot_describe_is_ignored_and_named():
    assert "'Calendar'" in " ".join(table("Calendar", "A,,3,Five days", "B,A,4,Six days").notes)


@pytest.mark.parametrize(
    ("columns", "cells", "words"),
    [
        ("% complete", "120%", "0% to 100%"),
        ("Actual start,Actual finish", "5,3", "before its actual start"),
        ("Actual start,Actual finish", "2027-03-09,2027-03-02", "before its start"),
        ("Actual finish,% complete", "5,40%", "only 40%"),
    ],
)
def test_a_contradiction_names_its_row_and_activity(columns, cells, words):
    with pytest.raises(sa.StochallocError, match=rf"row 3.*'B'.*{words}"):
        table(columns, "A,,3", f"B,A,4,{cells}")

import datetime

import pytest

import stochalloc as sa
from tests.files.schedules.writers import (
    finishes,
    notes,
    read,
    xer_calendar,
    xer_file,
    xer_link,
    xer_project,
    xer_task,
)


def project_of(tasks, links=(), **tables):
    return read(xer_file(tasks, links, **tables), "plan.xer")


def test_links_and_the_hours_of_the_calendar():
    tasks = [xer_task(key, days) for key, days in enumerate([6, 2, 2, 2, 2], 1)]
    links = [xer_link(1, 2, "FS", -1), xer_link(1, 3, "SS", 1), xer_link(1, 3, "FF", 0.5), xer_link(2, 4, "SF")]
    project = project_of(tasks, links, CALENDAR=[xer_calendar(1, "123457", holidays=["2027-03-02"])])
    assert finishes(project) == {"A1": 6, "A2": 7, "A3": 6.5, "A4": 5, "A5": 2}
    assert project.calendar.finish_date(7) == datetime.date(2027, 3, 9)  # Friday and the holiday are off
    assert project.activities[0].name == '"Task 1'


def test_spanning_activities_and_links_that_leave_are_counted():
    tasks = [xer_task(1, 2), xer_task(2, 40, task_type="TT_LOE"), xer_task(3, 1)]
    project = project_of(tasks, [xer_link(1, 2), xer_link(2, 3), xer_link(99, 3)])
    assert finishes(project) == {"A1": 2, "A3": 1}
    assert "activities: 1; links of those activities: 2; links from other projects: 1" in notes(project)


@pytest.mark.parametrize(("override", "finish"), [("N", 10), ("Y", 8)])
def test_remaining_work_runs_from_the_data_date(override, finish):
    tasks = [
        xer_task(1, 0, act_start_date="2027-03-01 08:00", act_end_date="2027-03-03 12:00"),
        xer_task(2, 2),
        xer_task(3, 3, act_start_date="2027-03-04 08:00"),
    ]
    project = project_of(
        tasks,
        [xer_link(1, 2), xer_link(2, 3)],
        PROJECT=[xer_project(last_recalc_date="2027-03-08 00:00")],
        SCHEDOPTIONS=[{"proj_id": 1, "sched_progress_override": override}],
    )
    assert finishes(project) == {"A1": 2.5, "A2": 7, "A3": finish}


@pytest.mark.parametrize(
    ("constraint", "date", "finish"),
    [("CS_MSOA", 10, 9), ("CS_MEOA", 12, 9), ("CS_MSO", 2, 7), ("CS_MANDSTART", 2, 3), ("CS_MEOB", 2, 7)],
)
def test_constraints(constraint, date, finish):
    tasks = [xer_task(1, 5), xer_task(2, 2, cstr_type2=constraint, cstr_date2=f"2027-03-{date:02} 08:00")]
    assert finishes(project_of(tasks, [xer_link(1, 2)]))["A2"] == finish


def test_the_work_breakdown_is_the_outline():
    branches = [
        {"wbs_id": 1, "proj_id": 1, "proj_node_flag": "Y", "wbs_name": "Depot"},
        {"wbs_id": 2, "proj_id": 1, "parent_wbs_id": 1, "seq_num": 20, "wbs_name": "Roof"},
        {"wbs_id": 3, "proj_id": 1, "parent_wbs_id": 1, "seq_num": 10, "wbs_name": "Ground"},
        {"wbs_id": 4, "proj_id": 1, "parent_wbs_id": 3, "wbs_name": "Piles"},
        {"wbs_id": 5, "proj_id": 1, "parent_wbs_id": 1, "wbs_name": "Empty"},
    ]
    project = project_of([xer_task(key, 1, wbs_id=key) for key in (1, 2, 4)], PROJWBS=branches)
    assert [activity.outline for activity in project.activities] == [(), ("Ground", "Piles"), ("Roof",)]


def test_one_of_several_projects_must_be_picked():
    projects = [xer_project(1, "North yard"), xer_project(2, "South"), xer_project(3, "Empty")]
    content = xer_file([xer_task(1, 2), xer_task(2, 3, proj_id=2)], PROJECT=projects)
    with pytest.raises(sa.FileError, match=r"--project NAME: North yard \(1 activities\), South"):
        read(content, "plan.xer")
    with pytest.raises(sa.FileError, match="Did you mean 'South'"):
        read(content, "plan.xer", project="Soutj")
    assert finishes(read(content, "plan.xer", project="south")) == {"A2": 3}


def test_a_code_page_is_told_by_the_euro():
    content = xer_file([xer_task(1, 1, task_name="Тест")], CURRTYPE=[{"curr_id": 1, "curr_symbol": "€", "rate": 1}])
    assert read(content.encode("cp1251"), "plan.xer").activities[0].name == "Тест"


def test_a_truncated_file_is_refused():
    with pytest.raises(sa.FileError, match="cut short"):
        read(xer_file([xer_task(1, 2), xer_task(2, 3)], [xer_link(1, 2)])[:-30], "plan.xer")

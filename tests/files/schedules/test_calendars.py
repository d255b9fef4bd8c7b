"""Each tool's rules for calendars and progress. Every project starts on Monday 1 March 2027."""

import shutil
import subprocess
import sys

import pytest

import stochalloc as sa
from stochalloc.files.schedules import converting
from tests.files.schedules.writers import (
    elements,
    gan_file,
    gan_link,
    gan_task,
    ms_file,
    ms_link,
    ms_task,
    notes,
    read,
    xer_calendar,
    xer_file,
    xer_link,
    xer_project,
    xer_task,
)

CALENDARS = [xer_calendar(1), xer_calendar(2, "1234567", clndr_name="Curing, all week")]
MORNING = elements(WorkingTimes=elements(WorkingTime=elements(FromTime="08:00:00", ToTime="12:00:00")))


def last_days(project):
    """The day of March on which each activity finishes."""
    return [day.day for day in sa.schedule(project).to_frame().early_finish_date]


def xer(tasks, links=(), options=None, today=None):
    project = [xer_project(last_recalc_date=f"2027-03-{today:02} 08:00")] if today else [xer_project(clndr_id=1)]
    settings = [{"proj_id": 1} | options] if options else []
    return read(xer_file(tasks, links, CALENDAR=CALENDARS, PROJECT=project, SCHEDOPTIONS=settings), "plan.xer")


def period(first, last):
    return elements(TimePeriod=elements(FromDate=f"2027-03-{first:02}T00:00:00", ToDate=f"2027-03-{last:02}T23:59:00"))


def test_an_activity_spends_its_hours_on_its_own_calendar():
    project = xer([xer_task(1, 5), xer_task(2, 2, clndr_id=2), xer_task(3, 1)], [xer_link(1, 2), xer_link(2, 3)])
    assert last_days(project) == [5, 7, 8] and list(project.calendar.others) == ["Curing all week"]


@pytest.mark.parametrize(("rule", "day"), [("Predecessor", 9), ("Successor", 11), ("ProjDefault", 11), ("24Hour", 8)])
def test_a_lag_runs_on_the_calendar_that_the_file_chooses(rule, day):
    tasks = [xer_task(1, 5, clndr_id=2), xer_task(2, 1), xer_task(3, 1)]
    options = {"sched_calendar_on_relationship_lag": f"rcal_{rule}"}
    assert last_days(xer(tasks, [xer_link(1, 2, days=3)], options))[1] == day


@pytest.mark.parametrize(("kind", "day"), [("TT_FinMile", 6), ("TT_Mile", 7)])
def test_only_a_start_milestone_waits_for_its_calendar(kind, day):
    tasks = [xer_task(1, 6, clndr_id=2), xer_task(2, 0, task_type=kind), xer_task(3, 1, clndr_id=2)]
    project = xer([*tasks, xer_task(4, 1), xer_task(5, 1)], [xer_link(1, 2), xer_link(2, 3)])
    assert last_days(project)[2] == day + 1


@pytest.mark.parametrize(("flag", "day"), [("Y", 18), ("N", 11)])
def test_a_lag_from_work_that_began_out_of_sequence(flag, day):
    tasks = [xer_task(1, 5), xer_task(2, 1, act_start_date="2027-03-04 08:00"), xer_task(3, 1)]
    links = [xer_link(1, 2), xer_link(2, 3, "SS", 5)]
    assert last_days(xer(tasks, links, {"sched_lag_early_start_flag": flag}, today=8))[2] == day


def test_retained_logic_passes_through_finished_work_with_the_lag_that_is_left():
    done = {"act_start_date": "2027-03-01 08:00", "act_end_date": "2027-03-04 16:00", "target_drtn_hr_cnt": 16}
    tasks, links = [xer_task(1, 2), xer_task(2, 0, **done), xer_task(3, 1)], [xer_link(1, 2), xer_link(2, 3, days=2)]
    project = xer(tasks, links, today=8)
    assert last_days(project) == [9, 4, 11] and project.activities[1].work.mean() == 2
    assert last_days(xer(tasks, links, {"sched_progress_override": "Y"}, today=8)) == [9, 4, 9]


def test_an_actual_finish_before_its_start_names_the_activity():
    with pytest.raises(sa.FileError, match=r"A1.*before its actual start"):
        xer([xer_task(1, 0, act_start_date="2027-03-04 08:00", act_end_date="2027-03-02 16:00")], today=8)


@pytest.mark.parametrize(
    ("calendar", "day"),
    [
        (elements(Exceptions=elements(Exception=period(6, 6) + elements(DayWorking=1) + MORNING)), 6),
        (elements(Exceptions=elements(Exception=period(2, 3) + elements(DayWorking=1) + MORNING)), 9),
        (
            elements(
                WorkWeeks=elements(
                    WorkWeek=period(1, 7) + elements(WeekDays=elements(WeekDay=elements(DayType=2, DayWorking=0)))
                )
            ),
            9,
        ),
        (elements(Exceptions=elements(Exception=period(1, 31) + elements(Type=5, MonthItem=1, MonthPosition=1))), 9),
    ],
    ids=["a Saturday morning", "half days", "a special week", "the second weekday of the month"],
)
def test_days_of_their_own(calendar, day):
    assert last_days(read(ms_file(ms_task(1, 5.5), calendar=calendar), "plan.xml")) == [day]


def test_elapsed_time_runs_through_the_weekend_however_the_work_before_it_goes():
    project = read(
        ms_file(ms_task(1, 5), ms_task(2, 6, ms_link(1), DurationFormat=8), ms_task(3, 1, ms_link(2))), "a.xml"
    )
    assert last_days(project) == [5, 7, 8]
    assert sa.schedule(project, {"1": 2.5}).finish.day == 5


def test_a_resource_brings_its_calendar():
    away = elements(Exceptions=elements(Exception=period(2, 3) + elements(DayWorking=0)))
    own = elements(Calendar=elements(UID=2, Name="Welder", BaseCalendarUID=1) + away)
    people = {
        "Resources": elements(Resource=elements(UID=1, Name="Welder", CalendarUID=2)),
        "Assignments": elements(Assignment=elements(TaskUID=1, ResourceUID=1)),
    }
    task = ms_task(1, 2, Start="2027-03-01T08:00:00", Finish="2027-03-04T17:00:00")
    assert last_days(read(ms_file(task, ms_task(2, 2), calendars=own, **people), "plan.xml")) == [4, 2]


def test_the_start_of_the_project_is_no_floor():
    early = ms_task(1, 5, ConstraintType=4, ConstraintDate="2027-02-24T08:00:00")
    assert last_days(read(ms_file(early, ms_task(2, 1)), "plan.xml")) == [2, 1]
    assert last_days(read(ms_file(ms_task(1, 1), ms_task(2, 5, ms_link(1, 3, -9600))), "plan.xml")) == [1, 3]


def test_the_first_of_january_2000_is_no_date():
    task = ms_task(1, 2, ActualStart="2000-01-01T00:00:00", ActualFinish="2000-01-01T00:00:00")
    assert last_days(read(ms_file(task), "plan.xml")) == [2]


@pytest.mark.parametrize(("stored", "words"), [(1, "do not pass"), (3, "Links pass")])
def test_the_stored_dates_say_whether_links_pass_through_an_inactive_task(stored, words):
    last = ms_task(3, 1, ms_link(2), Finish=f"2027-03-0{stored}T17:00:00")
    project = read(ms_file(ms_task(1, 2), ms_task(2, 4, ms_link(1), Active=0), last), "plan.xml")
    assert last_days(project) == [2, stored] and words in notes(project)


def test_overdue_work_stays_as_filed_until_a_status_date_is_given():
    begun = ms_task(1, 6, ActualStart="2027-03-01T08:00:00", PercentComplete=50)
    project = read(ms_file(begun, ms_task(2, 7), StatusDate="2027-03-03T17:00:00"), "plan.xml")
    assert last_days(project) == [8, 9] and "3 Mar 2027, with which the finish would be 2027-03-12" in notes(project)
    assert last_days(project.replace(status_date="2027-03-03")) == [8, 12]


def test_gantt_project_works_a_listed_day_and_calculates_costs():
    worked = '<date year="2027" month="3" date="6" type="WORKING_DAY"/>'
    text = gan_file(
        gan_task(1, 1, 5, gan_link(2), cost_calculated="true", cost_manual_value=7),
        gan_task(2, 6, 1, cost_manual_value=9),
        holidays=worked,
    )
    people = '<resources><resource id="0" name="Mason"><rate name="standard" value="40"/></resource></resources>'
    people += '<allocations><allocation task-id="1" resource-id="0" load="50"/></allocations>'
    project = read(text.replace("</project>", people + "</project>"), "plan.gan")
    assert last_days(project) == [5, 6] and sa.evaluate(project).direct_cost == 109


TO_PRIMAVERA_XML = """
import sys, jpype, mpxj
jpype.startJVM()
project = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().read(sys.argv[1])
jpype.JClass("org.mpxj.primavera.PrimaveraPMFileWriter")().write(project, sys.argv[2])
"""
needs_java = pytest.mark.skipif(not shutil.which("java"), reason="MPXJ needs Java")


@pytest.mark.long
@needs_java
def test_primaveras_xml_gives_what_its_xer_does(tmp_path):
    tasks = [xer_task(k, days, clndr_id=2 - k % 2, task_name="Стена") for k, days in enumerate([5, 2, 1], 1)]
    tasks = [task | {"target_drtn_hr_cnt": task["remain_drtn_hr_cnt"], "status_code": "TK_NotStart"} for task in tasks]
    links = [
        link | {"task_pred_id": k, "proj_id": 1, "pred_proj_id": 1}
        for k, link in enumerate([xer_link(1, 2), xer_link(2, 3, days=1)], 1)
    ]
    calendars = [own | {"day_hr_cnt": 8, "clndr_type": "CA_Base"} for own in CALENDARS]
    text = xer_file(tasks, links, CALENDAR=calendars, PROJECT=[xer_project(clndr_id=1, export_flag="Y")])
    (tmp_path / "plan.xer").write_text(text.replace("Стена", "Wall"), encoding="ascii")
    subprocess.run([sys.executable, "-c", TO_PRIMAVERA_XML, "plan.xer", "plan.xml"], cwd=tmp_path, check=True)
    converted = read((tmp_path / "plan.xml").read_text(encoding="utf-8").replace("Wall", "Стена"), "plan.xml")
    assert last_days(converted) == last_days(read(text, "plan.xer")) == [5, 7, 9]
    assert converted.activities[0].name == "Стена"


@needs_java
def test_a_damaged_mpp_file_says_so():
    with pytest.raises(sa.FileError, match=r"MPXJ cannot read it.*Save As"):
        sa.loads(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "plan.mpp")


def test_the_converter_is_stopped_at_its_time_limit(monkeypatch):
    monkeypatch.setattr(converting, "SECONDS", 0.0)
    with pytest.raises(sa.TooLargeError, match="after 0 seconds"):
        sa.loads(b"\xd0\xcf\x11\xe0", "plan.mpp")


def test_without_the_extra_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpxj", None)
    with pytest.raises(sa.FileError, match=r"extra mpp.*pip install.*Save As"):
        sa.loads(b"\xd0\xcf\x11\xe0", "plan.mpp")


def test_without_java_the_error_says_how_to_get_it(monkeypatch, tmp_path):
    (tmp_path / "jpype.py").write_text("def startJVM(*_): raise ValueError('No JVM shared library file found')")
    (tmp_path / "mpxj.py").touch()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(sa.FileError, match=r"needs Java, which was not found.*XER"):
        sa.loads("<APIBusinessObjects/>", "plan.xml")

import datetime

import pytest

import stochalloc as sa
from tests.files.schedules.writers import elements, finishes, ms_file, ms_link, ms_task, notes, read

DAY = 4800  # a lag is in tenths of a minute


def project_of(*tasks, **fields):
    return read(ms_file(*tasks, **fields), "plan.xml")


def exception(first, last, **fields):
    period = elements(FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")
    return elements(Exceptions=elements(Exception=elements(TimePeriod=period, DayWorking=0, **fields)))


@pytest.mark.parametrize(
    ("link", "finish"),
    [
        (ms_link(1), 8),
        (ms_link(1, 3, 2 * DAY), 4),
        (ms_link(1, 0, DAY), 7),
        (ms_link(1, 2, 3 * DAY), 3),
        (ms_link(1, 1, -DAY, 39), 7),
        (ms_link(1, 1, -50, 19), 5),
        (ms_link(1, 3, 50, 51), 5),
        (ms_link(1, 1, 6 * 14400, 8), 12),  # six elapsed days from Monday evening hold four working days
    ],
)
def test_links_and_lags(link, finish):
    assert finishes(project_of(ms_task(1, 6, Finish="2027-03-08T17:00:00"), ms_task(2, 2, link)))["2"] == finish


def test_summaries_pass_their_links_on_and_are_not_work():
    project = project_of(
        ms_task(0, 99, OutlineLevel=0),
        ms_task(1, 3),
        ms_task(2, 99, ms_link(1), Name="Shell", Summary=0),
        ms_task(3, 4, OutlineLevel=2),
        ms_task(4, 99, OutlineLevel=2, Name=None),
        ms_task(5, 6, OutlineLevel=3),
        ms_task(6, 1, ms_link(2)),
        ms_task(7, 1, ms_link(2, 3, DAY)),
        ms_task(8, 50, IsNull=1),
        ms_task(9, 50, Active=0),
    )
    assert finishes(project) == {"1": 3, "3": 7, "5": 9, "6": 10, "7": 5}
    assert [activity.outline for activity in project.activities[:3]] == [(), ("Shell",), ("Shell", "(4)")]
    assert "blank rows: 1; inactive tasks: 1" in notes(project)


def test_links_go_by_uid_and_activities_by_row_number():
    project = project_of(ms_task(70, 2, ID=1), ms_task(1, 3, ms_link(70), ID=2))
    assert finishes(project) == {"1": 2, "2": 5}


def test_two_large_summaries_are_joined_through_a_milestone():
    first = [ms_task(k, k % 5 + 1, OutlineLevel=2) for k in range(10, 70)]
    second = [ms_task(k, 1, OutlineLevel=2) for k in range(100, 160)]
    project = project_of(ms_task(1, 0), *first, ms_task(2, 0, ms_link(1)), *second)
    assert finishes(project)["159"] == 6
    assert sum(len(activity.predecessors) for activity in project.activities) == 120


@pytest.mark.parametrize(
    ("fields", "finish"),
    [
        ({"ConstraintType": 4, "ConstraintDate": "2027-03-10T08:00:00"}, 9),
        ({"ConstraintType": 4, "ConstraintDate": "2027-03-02T08:00:00"}, 7),
        ({"ConstraintType": 6, "ConstraintDate": "2027-03-12T12:00:00"}, 9.5),
        ({"ConstraintType": 2, "ConstraintDate": "2027-03-02T08:00:00"}, 3),
        ({"ConstraintType": 3, "ConstraintDate": "2027-03-04T17:00:00"}, 4),
        ({"ConstraintType": 7, "ConstraintDate": "2027-03-02T17:00:00"}, 7),
        ({"Manual": 1, "Start": "2027-03-03T08:00:00"}, 4),
        ({"Manual": 1, "Start": "2027-03-14T08:00:00"}, 12),  # a Sunday
    ],
)
def test_constraints_and_manual_tasks(fields, finish):
    assert finishes(project_of(ms_task(1, 5), ms_task(2, 2, ms_link(1), **fields)))["2"] == finish


def test_only_the_remainder_is_at_risk_and_takes_resource():
    begun = {"ActualStart": "2027-03-03T08:00:00", "Resume": "2027-03-08T08:00:00", "RemainingDuration": "PT32H0M0S"}
    project = project_of(
        ms_task(1, 5, ActualStart="2027-03-01T08:00:00", ActualFinish="2027-03-02T17:00:00"),
        ms_task(2, 6, ms_link(1), **begun),
        ms_task(3, 1, ms_link(2, 3, 50, 19)),
    )
    assert finishes(project) == {"1": 2, "2": 9, "3": 6}
    time = sa.completion_time(project.replace(uncertainty="uniform(1, 2)"))
    assert time.allocation["1"] == 0
    assert time.ppf([0, 1]) == pytest.approx([9, 13], abs=0.01)


@pytest.mark.parametrize(
    ("calendar", "holidays"),
    [
        (exception("2027-03-04", "2027-03-08"), ["2027-03-04", "2027-03-05", "2027-03-08"]),
        (exception("2026-01-01", "2028-12-31", Type=2, Month=2, MonthDay=3), ["2027-03-03", "2028-03-03"]),
        (exception("2027-01-01", "2027-12-31", Type=3, Month=4, MonthItem=4, MonthPosition=4), ["2027-05-31"]),
        (exception("2027-03-01", "2027-06-30", Type=4, Period=3, MonthDay=9), ["2027-03-09", "2027-06-09"]),
        (exception("2027-03-01", "2027-04-30", Type=5, MonthItem=5, MonthPosition=1), ["2027-03-09", "2027-04-13"]),
        (exception("2027-03-01", "2027-03-27", Type=6, Period=2, DaysOfWeek=32), ["2027-03-05", "2027-03-19"]),
    ],
)
def test_holidays(calendar, holidays):
    assert list(map(str, project_of(ms_task(1, 1), calendar=calendar).calendar.holidays)) == holidays


def test_a_calendar_inherits_and_its_hours_make_the_day():
    hours = elements(WorkingTime=elements(FromTime="07:00:00", ToTime="17:00:00"))
    days = [elements(WeekDay=elements(DayType=day, DayWorking=1, WorkingTimes=hours)) for day in range(2, 8)]
    site = elements(Calendar=elements(UID=2, BaseCalendarUID=1, WeekDays="".join(days)))
    fields = {"calendar": exception("2027-03-02", "2027-03-02"), "calendars": site, "StartDate": "2027-03-01T07:00:00"}
    project = project_of(ms_task(1, 6.25), CalendarUID=2, MinutesPerDay=480, **fields)
    assert finishes(project) == {"1": 5}
    assert project.calendar.finish_date(5) == datetime.date(2027, 3, 6)


def test_defaults_are_the_planned_finish_and_a_range_and_the_notes_say_so():
    project = project_of(ms_task(1, 5), FinishDate="2027-03-08T08:00:00")
    assert (project.due_date, project.stored_finish) == (5, datetime.date(2027, 3, 5))
    assert project.uncertainty == sa.law("triangular(0.9, 1, 1.25)")
    assert "is the one stored" in notes(project) and "10% under" in notes(project)
    assert "10% under" not in notes(project.replace(uncertainty="none"))


@pytest.mark.parametrize(
    ("fields", "cause"), [({"ConstraintType": 1}, ": it is planned as late"), ({}, ", and the file does not show why")]
)
def test_a_finish_that_differs_gets_only_a_cause_that_is_shown(fields, cause):
    project = project_of(
        ms_task(1, 2, Finish="2027-03-02T17:00:00"),
        ms_task(2, 2, ms_link(1), Finish="2027-03-09T17:00:00", Name="Roof", **fields),
        ms_task(3, 1, ms_link(2), Finish="2027-03-10T17:00:00"),
        FinishDate="2027-03-10T17:00:00",
    )
    assert "2027-03-05, is 3 working days earlier than the stored one, 2027-03-10" in project.notes[0]
    assert "2 of 3 activities end otherwise than stored: 2, 3." in project.notes[0]
    assert f"2 (Roof) ends 3 working days earlier though its predecessors agree{cause}" in project.notes[0]


def test_an_activity_that_differs_is_listed_though_the_finish_agrees():
    tasks = ms_task(1, 5, Finish="2027-03-05T17:00:00"), ms_task(2, 1, Finish="2027-03-03T17:00:00")
    note = project_of(*tasks, FinishDate="2027-03-05T17:00:00").notes[0]
    assert "is the one stored in the file. But 1 of 2 activities ends otherwise than stored: 2." in note


def test_costs_are_used_only_if_every_activity_has_one():
    priced = project_of(ms_task(1, 2, Cost=150000), ms_task(2, 2, Cost=50000), ms_task(3, 0))
    assert sa.evaluate(priced, {"1": 2}).direct_cost == 3500
    assert "only 1 of 2" in notes(project_of(ms_task(1, 2, Cost=150000), ms_task(2, 2)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1250", "shift_jis"])
def test_encodings(encoding):
    name = "基礎" if encoding == "shift_jis" else "Střecha"
    text = ms_file(ms_task(1, 1, Name=name)).replace("UTF-8", encoding.removesuffix("-sig"))
    assert read(text.encode(encoding), "no ending").activities[0].name == name


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "plan.mpp", "Save As.*XML"),
        (ms_file(ms_task(1, 1))[:-40], "plan.xml", "cut short"),
        ("<svg/>", "plan.xml", "root is 'svg'"),
        ("<APIBusinessObjects/>", "plan.xml", "XER"),
        ("Task,Days", "plan.xer", "not MS Project XML"),
        ('<!DOCTYPE p [<!ENTITY a "aaaa">]><Project><Tasks>&a;</Tasks></Project>', "plan.xml", "not expanded"),
        (ms_file(ms_task(4, 1, Duration="soon")), "plan.xml", "Task 4.*Duration.*'soon'"),
        (ms_file(ms_task(1, 1, ms_link(2)), ms_task(2, 1, ms_link(1))), "plan.xml", "cycle"),
    ],
)
def test_bad_files(content, name, words):
    with pytest.raises(sa.StochallocError, match=f"{name}.*{words}"):
        read(content, name)

import datetime

import pytest

import stochalloc as sa
from tests.files.schedules.writers import finishes, gan_file, gan_link, gan_task, read


def project_of(*tasks, **options):
    return read(gan_file(*tasks, **options), "fair.gan")


@pytest.mark.parametrize(
    ("link", "finish"),
    [
        (gan_link(2), 6),
        (gan_link(2, 1, 1), 3),
        (gan_link(2, 3, 1), 5),
        (gan_link(2, 4, 3), 3),
        (gan_link(2, hardness="Rubber"), 12),
        ("", 12),
    ],
)
def test_only_a_strong_link_pulls_a_task_earlier(link, finish):
    assert finishes(project_of(gan_task(1, 1, 4, link), gan_task(2, 15, 2)))["2"] == finish


def test_a_link_into_a_summary_only_pushes():
    summary = gan_task(2, 2, 99, gan_task(3, 2, 1), gan_task(4, 15, 1))
    assert finishes(project_of(gan_task(1, 1, 4, gan_link(2)), summary)) == {"1": 4, "3": 5, "4": 11}


@pytest.mark.parametrize(("applies", "finish"), [(0, 2), (1, 6)])
def test_the_third_date(applies, finish):
    second = gan_task(2, 2, 1, thirdDate="2027-03-08", thirdDate_constraint=applies)
    assert finishes(project_of(gan_task(1, 1, 1, gan_link(2)), second))["2"] == finish


def test_a_closing_milestone_is_dated_the_morning_after():
    project = project_of(gan_task(1, 1, 5, gan_link(2)), gan_task(2, 8, 1, meeting="true"))
    assert project.stored_finish == datetime.date(2027, 3, 5) and project.due_date == 5


def test_days_off_and_yearly_holidays():
    holidays = '<date year="" month="3" date="3"/><date year="2027" month="3" date="4" type="NEUTRAL"/>'
    calendar = project_of(gan_task(1, 1, 5), holidays=holidays, saturday=0).calendar
    assert calendar.finish_date(5) == datetime.date(2027, 3, 6)
    assert datetime.date(2028, 3, 3) in calendar.holidays


def test_progress():
    project = project_of(gan_task(1, 1, 2, gan_link(2), complete=100), gan_task(2, 3, 8, complete=75))
    assert finishes(project) == {"1": 2, "2": 10}
    assert sa.schedule(project).to_frame().duration.tolist() == [0, 2]
    assert [activity.work.mean() for activity in project.activities] == [2, 8]

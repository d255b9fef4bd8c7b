"""Whatever is done to a schedule file, it gives a project that can be saved, or a StochallocError."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import stochalloc as sa
from stochalloc.files import project_file
from tests.files.schedules import writers as w
from tests.fuzzing import fuzz

DATE = "2027-03-03T08:00:00"
PERIOD = w.elements(FromDate=DATE, ToDate="2027-05-03T23:59:00")
HOURS = w.elements(WorkingTime=w.elements(FromTime="08:00:00", ToTime="12:00:00"))
SAMPLES = {
    "plan.xml": w.ms_file(
        w.ms_task(1, 9, Start=DATE, Finish=DATE),
        w.ms_task(2, 2, OutlineLevel=2, ActualStart=DATE, Resume=DATE, PercentComplete=50, Cost=10),
        w.ms_task(3, 2, w.ms_link(2, 3, 50, 19), OutlineLevel=2, ConstraintType=6, ConstraintDate=DATE),
        w.ms_task(4, 1, w.ms_link(1, 1, 900, 8), Manual=1, Start=DATE, Finish=DATE, DurationFormat=8),
        calendar=w.elements(
            WeekDays=w.elements(WeekDay=w.elements(DayType=7, DayWorking=1, WorkingTimes=HOURS)),
            Exceptions=w.elements(Exception=w.elements(TimePeriod=PERIOD, Type=6, Period=2, DaysOfWeek=4)),
        ),
        FinishDate=DATE,
    ),
    "plan.xer": w.xer_file(
        [
            w.xer_task(1, 2, wbs_id=2, act_start_date="2027-03-01 08:00", early_end_date="2027-03-02 16:00"),
            w.xer_task(2, 1, cstr_type="CS_MEO", cstr_date="2027-03-09 08:00"),
        ],
        [w.xer_link(1, 2, "SS", 1)],
        PROJECT=[w.xer_project(scd_end_date="2027-03-12 16:00")],
        CALENDAR=[w.xer_calendar(1, holidays=["2027-03-04"])],
        PROJWBS=[{"wbs_id": 2, "proj_id": 1, "parent_wbs_id": 1, "seq_num": 1}],
    ),
    "plan.gan": w.gan_file(
        w.gan_task(1, 1, 3, w.gan_link(3, 1, 2), w.gan_task(2, 1, 3, complete=40)),
        w.gan_task(3, 8, 2, thirdDate="2027-03-09", thirdDate_constraint=1, cost_manual_value=5),
        holidays='<date year="" month="3" date="3"/>',
    ),
}
ODD = ["", " ", "0", "1", "2", "3", "-1", "19", "1e12", "-1e12", "1e-20", "nan", "x", "é", "\t", "\n", "<", "&", "))"]
ODD += ["1001", "8999", "1001-01-01", "8999-12-31T23:59:59", "2027-02-30", "PT999999999999H", "P", "%E", "24:00"]


@pytest.mark.parametrize("name", SAMPLES)
@fuzz(100)
@given(data=st.data())
def test_fuzz_schedules(name, data):
    pieces = re.split(r'((?<=[>"\t|])[^<>"\t|()\r]+(?=[<"\t|)\r]))', SAMPLES[name])
    values = st.sampled_from(ODD) | st.sampled_from(pieces[1::2]) | st.text(max_size=4)
    for place, value in data.draw(st.lists(st.tuples(st.integers(0, len(pieces) // 2 - 1), values), max_size=4)):
        pieces[2 * place + 1] = value
    try:
        project = w.read("".join(pieces), name)
    except sa.StochallocError:
        return
    assert sa.loads(project_file.write(project), "saved.json") == project

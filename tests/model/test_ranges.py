import pytest

import stochalloc as sa
from tests.files.tabulating import lines

HOUSE = sa.Project(
    [
        sa.Activity("walls", work=8, outline=["Shell"]),
        sa.Activity("tiles", ["walls"], work=4, outline=["Shell", "Top"]),
        sa.Activity("vent", ["walls"], work="pert(1, 2, 3)", outline=["Shell", "Top"]),
        sa.Activity("paint", ["tiles"], work=2, outline=["Inside", "Top"]),
    ],
    uncertainty="none",
)


@pytest.mark.parametrize("text", ["-10% to +25%", "−10 %/+25 %", "-10..25%", "90%-125%", "90 to 125%", "-10% +25%"])
def test_a_percentage_range_is_a_triangular_factor(text):
    assert HOUSE.replace(uncertainty=text).uncertainty == sa.law("triangular(0.9, 1, 1.25)")


@pytest.mark.parametrize("text", ["10% to 25%", "20%", "±120%", "+10% to +25%", "125% to 90%"])
def test_a_range_must_hold_the_duration(text):
    with pytest.raises(sa.FormulaError, match=r"-10% to \+25%"):
        HOUSE.replace(uncertainty=text)


@pytest.mark.parametrize(
    ("of", "ids"),
    [("Shell", "walls tiles"), ("Top", "tiles paint"), ("Shell > Top", "tiles"), (["walls", "Inside"], "walls paint")],
)
def test_a_range_for_a_branch_or_an_activity(of, ids):
    ranged = HOUSE.with_uncertainty("±20%", of)
    assert [a.id for a in ranged.activities if a.uncertainty == sa.law("triangular(0.8, 1, 1.2)")] == ids.split()
    assert ranged.with_uncertainty(None, of) == HOUSE


def test_only_that_branch_becomes_uncertain():
    time = sa.completion_time(HOUSE.with_uncertainty("0% to +75%", "walls"))
    assert (time.mean(), time.var()) == pytest.approx((14 + 2, 6**2 / 18), rel=0.01)


@pytest.mark.parametrize(("of", "words"), [("Shel", "Did you mean 'Shell'"), ("vent", "one number")])
def test_a_range_that_would_change_nothing_is_refused(of, words):
    with pytest.raises(sa.ProjectError, match=words):
        HOUSE.with_uncertainty("±20%", of)


@pytest.mark.parametrize(
    "text",
    [
        "Task;Days;Min;Max // A;10;-20%;+20% // B;4;-5%;+50%",
        "Task;Days;Min %;Max % // A;10;80;120 // B;4;95;150",
        "Task;Days;Range // A;10;±20% // B;4;-5%/+50%",
        "Task;Days;Uncertainty // A;10;20% // B;4;triangular(0.95, 1, 1.5)",
        "WBS;Days;Uncertainty // 1;;±20% // 1.1;10 // 1.2;4;-5% to +50%",
    ],
)
def test_ranges_in_a_table(text):
    found = [(a.work.mean(), str(a.uncertainty)) for a in sa.loads(lines(text)).activities]
    assert found == [(10, "triangular(0.8, 1, 1.2)"), (4, "triangular(0.95, 1, 1.5)")]

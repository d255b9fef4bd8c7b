"""Gantt charts and networks of real schedules: outlines, links, dates, long names and great size."""

import numpy as np
import pytest
from pytest import approx

import stochalloc as sa
from stochalloc.plots.drawing.names import short_labels, titles
from stochalloc.plots.drawing.style import hue
from stochalloc.plots.pictures.gantt import gantt_rows
from tests.plots.subjects import CONFERENCE, LIBRARY, ending, hover
from tests.support import series

A = sa.Activity
OUTLINED = sa.Project(
    [
        A("dig", work=4, outline=["Ground"]),
        A("drain", work=4, outline=["Ground"]),
        A("walls", ["dig", "drain"], work="constant(30)", outline=["House", "Shell"]),
        A("sign", work="constant(1)", outline=["House"]),
    ]
)


def names(picture):
    return list(picture.y.ticks.values())


def test_bars_are_medians_and_bands_run_from_p10_to_p90():
    marks = sa.plots.gantt(ending(series("constant(2)", 5))).marks
    p50, p90 = 2 - 5 * np.log([0.5, 0.1])
    assert [*marks["bars"].data["left"], *marks["bars"].data["right"]] == approx([0, 2, 2, p50], rel=0.005)
    assert [*marks["bands"].data["left"], *marks["bands"].data["right"]] == approx([0, 2, 2, p90], rel=0.005)


def test_a_shortened_chart_keeps_the_last_activity_though_it_is_under_way():
    late = A("late", work=1, started=0, not_before=20)
    project = sa.Project([A("long", work=9), A("middle", work=5), late], uncertainty="none")
    assert names(sa.plots.gantt(ending(project), size=(760, 28))) == ["long", "late"]


def test_a_summary_ends_with_the_last_of_its_activities_in_each_run():
    picture = sa.plots.gantt(ending(OUTLINED), depth=0)
    median_of_the_later = -4 * np.log(1 - 0.5**0.5)  # where each alone has 2.77
    assert names(picture) == ["Ground ▸", "House ▸"]
    assert picture.marks["bars"].data["right"] == approx([median_of_the_later, median_of_the_later + 30], rel=0.02)


def test_the_outline_folds_by_depth_and_by_click():
    time = ending(OUTLINED)
    assert names(sa.plots.gantt(time)) == ["Ground ▾", "dig", "drain", "House ▾", "Shell ▾", "walls", "sign"]
    picture = sa.plots.gantt(time, depth=1)
    keys = picture.marks["bands"].data["key"]
    assert keys == ["Ground", "", "", "House", "House > Shell", ""]
    clicked = sa.plots.gantt(time, depth=1, toggled={keys[0], keys[4]})
    assert names(clicked) == ["Ground ▸", "House ▾", "Shell ▾", "walls", "sign"]
    assert "sign" not in names(sa.plots.gantt(time, critical=True))


def test_a_window_scrolls_through_every_row_and_says_where_it_is():
    time = ending(series(*["constant(1)"] * 200))
    assert len(gantt_rows(time)) == 200
    picture = sa.plots.gantt(time, first=50, size=(600, 140))
    assert picture.marks["bars"].data["left"] == approx(range(50, 60))
    assert picture.caption.endswith("Rows 51 to 60 of 200.")
    assert sa.plots.gantt(time, first=999, size=(600, 140)).caption.endswith("Rows 191 to 200 of 200.")
    assert names(sa.plots.gantt(time, size=(600, 140)))[-1] == "199"
    with pytest.raises(sa.ProjectError, match="first row"):
        sa.plots.gantt(time, first=-1)


def test_links_show_their_types_and_lags():
    picture = sa.plots.network(LIBRARY, size=(1600, 500))
    links = set(zip(*(hover(picture, "typed links", label) for label in ("From", "To", "Link"))))
    assert ("2 Draw the plans", "4 Order the shelving", "FS-3") in links
    assert ("7 Build the partitions", "9 Wiring and lights", "SS+4, FF+2") in links
    assert "SS+50%" in picture.marks["link types"].data["text"]
    assert (picture.marks["shade"].data["fill_alpha"] > 0).tolist() == sa.schedule(LIBRARY).to_frame().critical.tolist()


def test_a_large_network_keeps_every_link_and_gives_its_names_room_when_enlarged():
    rng = np.random.default_rng(0)
    project = sa.Project([A(a, rng.integers(max(a - 50, 0), a, 3).tolist() if a else (), work=1) for a in range(700)])
    picture = sa.plots.network(project)
    assert len(picture.marks["links"]) == sum(len(a.predecessors) for a in project.activities) > 1500
    assert picture.caption.endswith("Zoom in to read the names.")
    boxes = picture.marks["boxes"].data
    assert (boxes["right"] - boxes["left"]).min() * 760 * picture.marks["names"].zoom > 20
    overlaps = (boxes["left"][:, None] < boxes["right"]) & (boxes["bottom"][:, None] < boxes["top"])
    assert (overlaps & overlaps.T).sum() == 700  # each only with itself


def test_time_speaks_in_dates_with_a_calendar():
    project = series("constant(7)", "constant(3)", calendar=sa.Calendar("2027-03-01", holidays=["2027-03-09"]))
    picture = sa.plots.gantt(ending(project))
    assert hover(picture, "bands", "Median start") == ["2027-03-01", "2027-03-11"]
    assert hover(picture, "bands", "Median finish") == ["2027-03-10", "2027-03-15"]
    assert picture.x.calendar == project.calendar and picture.caption.endswith("15 Mar 2027.")


def test_each_activity_has_one_label_and_one_colour():
    labels = short_labels(CONFERENCE)
    assert labels[1:3] == ("Invite keynote", "Invite workshop")
    time = ending(CONFERENCE)
    for picture in (sa.plots.gantt(time, size=(400, 300)), sa.plots.criticality(time, size=(300, 300))):
        colours = dict(zip(names(picture), picture.marks["bars"].data["fill_color"]))
        assert colours == {label: hue(a) for a, label in enumerate(labels)}
    assert sorted(hover(sa.plots.gantt(time), "bands", "Activity")) == sorted(CONFERENCE.ids)


@pytest.mark.parametrize("seed", range(30))
def test_labels_are_short_and_never_alike(seed):
    rng = np.random.default_rng(seed)
    words = ["Pour", "the", "concrete", "slab", "and", "1", "#2", "x" * 30, "x" * 30 + "y", "基礎工事" * 6]
    ids = dict.fromkeys(" ".join(rng.choice(words, rng.integers(1, 7))) for _ in range(40))
    project = sa.Project([A(name, work=1, name=str(rng.choice(["", "Same name"]))) for name in ids])
    assert len(set(short_labels(project))) == len(set(titles(project))) == len(ids)
    assert max(map(len, short_labels(project))) <= 18 + len(" #40")

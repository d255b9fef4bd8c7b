"""The tables of activities, risks and correlations."""

import pytest
import scipy.stats

import stochalloc as sa
from stochalloc.ui.editing.activities import ActivityTable
from tests.support import series
from tests.ui.driving import Driver

OUTLINED = sa.Project(
    [
        sa.Activity("a", name="Paint", work=1, outline=["House", "Roof"]),
        sa.Activity("b", ["a"], name="Tile", work=2, outline=["House", "Roof"]),
        sa.Activity("c", ["a", "b"], name="Paint", work=3, outline=["Garage", "Roof"]),
    ],
    risks=[sa.Risk("rain", 0.5, ["a", "c"], delay=2), sa.Risk("frost", 0.1, ["b"], factor=2)],
    correlations=[sa.Correlation(["a", "b"], 0.5)],
    uncertainty="none",
    due_date=9,
    lateness_cost=1,
)


def editor(project=OUTLINED):
    return Driver(project, "Project")


def activities(page):
    return {activity.id: activity for activity in page.explorer.project.activities}


@pytest.mark.parametrize(
    ("name", "headers", "first"),
    [
        ("house", ["Duration"], None),
        ("pert", ["Optimistic", "Most likely", "Pessimistic"], None),
        ("crashing", ["Duration", "Crash duration", "Normal cost", "Crash cost"], ["4", "3", "800", "1200"]),
    ],
)
def test_the_columns_suit_the_project(name, headers, first):
    page = editor(name)
    assert page.headers()[:3] == ["Id", "Name", "Predecessors"] and page.headers()[3 : 3 + len(headers)] == headers
    assert first is None or page.grid()["rows"][0][3:] == first
    assert "Pinned" not in page.headers() and "Pinned" in page.send("tab.unfolded", True).headers()


@pytest.mark.parametrize("name", sa.EXAMPLES)
def test_every_cell_reads_back_as_the_activity_that_it_shows(name):
    project = sa.example(name)
    table = ActivityTable(project)
    for position in range(len(project.ids)):
        rows = table.rows_of(position)
        typed = {table.place(row, role): text for row in reversed(rows) for role, text in row.cells.items() if text}
        again = table.with_changes({position: table.changed(position, typed)})
        for x in (project.model.lowest, project.model.highest):
            assert again.model.mean_durations(x) == pytest.approx(project.model.mean_durations(x))
            assert again.model.direct_costs(x) == pytest.approx(project.model.direct_costs(x))
        assert ActivityTable(again).rows == table.rows


def test_crashing_is_edited_as_its_four_numbers():
    page = editor("crashing").fill("Duration", 1, "6\t2\t$1,000\t1400")
    activity = activities(page)["A"]
    assert [activity.mean_duration(1), activity.mean_duration(2), activity.cost(1), activity.cost(2)] == [
        6,
        2,
        1e3,
        1400,
    ]
    assert "must be shorter than the normal one, 6" in page.fill("Crash duration", 1, "7").text()
    assert activities(page.fill("Duration", 1, "9"))["A"].mean_duration(2) == 7


def test_cells_that_only_make_sense_together_wait_for_each_other():
    page = editor("crashing").edit("add").fill("Duration", 8, "1").fill("Crash cost", 8, "50")
    assert "go together" in page.text() and page.column("Crash cost")[7] == "50"
    page.fill("Crash duration", 8, "0.5")
    assert not page.grid()["wrong"] and activities(page)["H"].cost(2) == 50

    page = editor("pert").fill("Optimistic", 1, "50").fill("Most likely", 1, "60").fill("Pessimistic", 1, "70")
    assert not page.grid()["wrong"] and page.explorer.project.activities[0].work == sa.law("pert(50, 60, 70)")


def test_a_wrong_cell_is_kept_and_marked_and_holds_up_nothing_else():
    page = editor().fill("Duration", 1, "soon").fill("Name", 1, "Prime").fill("Duration", 2, "7")
    assert page.column("Duration") == ["soon", "7", "3"] and list(page.grid()["wrong"]) == ["0 duration"]
    page.explorer.tab = "Risk register"
    assert "1 cell that you typed" in page.fill("Probability", 1, "25%", table="risks").text("panels")
    page.explorer.tab = "Project"
    assert page.column("Duration") == ["soon", "7", "3"]
    saved = sa.loads(page.download("Download the project"))
    assert (saved.critical_path_length(), saved.activities[0].name, saved.risks[0].probability) == (11, "Prime", 0.25)
    assert "could not be applied: row 1 of the activities, Duration" in page.text("panels")
    assert page.edit("down", 1).column("Duration") == ["7", "soon", "3"]
    assert not page.fill("Duration", 2, "1").grid()["wrong"]


def test_a_cycle_is_marked_at_the_cell_that_closed_it_and_goes_when_it_is_broken_elsewhere():
    page = editor().fill("Predecessors", 1, "b\t5")
    assert "cycle" in page.grid()["wrong"]["0 predecessors"] and activities(page)["a"].work.mean() == 5
    assert activities(page.fill("Predecessors", 2, ""))["a"].predecessors == ("b",)


@pytest.mark.parametrize("written", ["a; b", "Tile, a", '"a", b', "a SS+2, b"])
def test_renaming_reaches_followers_risks_and_groups_however_they_were_written(written):
    page = editor().fill("Predecessors", 3, written).fill("Id", 1, "dig, deep", "b2")
    project = page.explorer.project
    assert {link.id for link in project.activities[2].links} == {"dig, deep", "b2"}
    assert (project.activities[2].links[0].type == "SS") == ("SS" in written)
    assert (project.risks[0].activities, project.correlations[0].activities) == (
        ("dig, deep", "c"),
        ("dig, deep", "b2"),
    )


def test_ids_can_be_swapped_but_not_repeated():
    assert activities(editor().fill("Id", 1, "b", "a"))["a"].predecessors == ("b",)
    page = editor().fill("Id", 1, "c")
    assert "another activity has the id 'c'" in page.text() and page.explorer.project.ids == ("a", "b", "c")


def test_deleting_an_activity_mends_links_and_says_what_else_went():
    page = editor().edit("delete", 2)
    project = page.explorer.project
    assert (project.activities[1].predecessors, [risk.id for risk in project.risks]) == (("a",), ["rain"])
    assert "'frost' struck nothing else" in page.text("panels") and "no two activities left" in page.text("panels")
    assert page.press("Undo").explorer.project == OUTLINED
    assert "at least one activity" in page.edit("delete", 1, 3).text("panels")


def test_a_new_row_invents_no_time_and_no_risk_and_keeps_the_projects_bounds():
    page = editor(OUTLINED.replace(upper=2)).fill("Name", 4, "Tidy up")
    assert page.explorer.project.critical_path_length() == 6 and page.explorer.settings.bounds == (1, 2)
    assert activities(page.fill("Duration", 4, "1"))["4"].upper == 2
    page.explorer.tab = "Risk register"
    assert page.fill("Name", 3, "Flood", table="risks").explorer.project.risks[2].probability == 0

    page = editor("pert").edit("add")
    last = len(page.column("Id"))
    assert "Duration" not in page.headers()
    page.fill("Optimistic", last, "0").fill("Most likely", last, "1").fill("Pessimistic", last, "4")
    assert not page.grid()["wrong"] and page.explorer.project.activities[-1].work == sa.law("pert(0, 1, 4)")


def test_a_lag_that_goes_with_a_deleted_activity_is_named_and_a_pasted_header_is_no_row():
    page = editor().fill("Predecessors", 3, "b FS+3").edit("delete", 2)
    assert "lost the type and the lag of its link b FS+3" in page.text("panels")
    assert page.fill("Id", 3, "id\tName", "d\tDry").column("Name") == ["Paint", "Paint", "Dry"]


def test_rows_are_inserted_and_moved():
    page = editor("crashing").edit("insert", 2).edit("down", 1, 2).edit("up", 8)
    assert "".join(page.column("Id")) == "BAHCDEGF" and page.figure("Length") == "18"


def test_a_pasted_block_grows_the_table_and_may_name_its_own_new_rows():
    page = editor(series(1, uncertainty="none")).fill("Id", 1, "X\tDig\t\t3", "Y\tPour\tZ\t4", "Z\tWait\tX\t5")
    assert page.explorer.project.critical_path_length() == 12 and not page.grid()["wrong"]
    assert page.press("Undo").column("Duration") == ["1"]
    assert "room for 1 column" in page.fill("Duration", 1, "2\t3").text("panels")


def test_an_edit_leaves_everything_else_exactly_as_it_was():
    project = series(scipy.stats.weibull_min(2), 1 / 3 + 1e-13, due_date=2, lateness_cost=1)
    page = editor(project).fill("Name", 1, "Odd")
    assert [a.work for a in page.explorer.project.activities] == [a.work for a in project.activities]


@pytest.mark.parametrize(("unit", "days"), [(None, 20), ("days", 20), ("weeks", 4), ("hours", 160)])
def test_cells_read_units_as_files_do_and_say_how(unit, days):
    page = editor(OUTLINED.replace(time_unit=unit)).fill("Duration", 1, "4 weeks")
    assert activities(page)["a"].work.mean() == days and "Times are in" in page.text("panels")
    assert ("named no unit" in page.text("panels")) == (unit is None)
    assert activities(page.fill("Predecessors", 2, "a SS+4 wks"))["b"].links[0].lag == days
    page.explorer.tab = "Risk register"
    assert page.fill("Delay", 1, "4 weeks", table="risks").explorer.project.risks[0].delay.mean() == days


def test_levels_are_added_edited_and_deleted():
    page = Driver("levels_series", "Project", due_date=5, total_resource=20).edit("delete", 1).edit("level", 3)
    project = page.explorer.project
    assert [[level.resource for level in a.levels] for a in project.activities] == [[4, 5], [2, 3, 4, 5]]
    page.fill("Resource level", 1, "4.5").fill("Id", 2, "dig").fill("Duration", 3, "discrete(1: 0.5)")
    assert page.explorer.project.activities[1].predecessors == ("dig",) and page.explorer.project.due_date == 5
    assert "sum to 0.5" in page.grid()["wrong"]["2 duration"] and "sum to 0.5" not in page.press("Undo").text()


def test_the_chances_of_branches_are_typed_one_by_one_and_a_deleted_one_is_shared_out():
    arcs = [sa.Activity(id, arc=(1, 2), probability=p, levels={1: 2}) for id, p in zip("abc", (0.5, 0.3, 0.2))]
    page = editor(sa.Project(arcs)).fill("Probability", 1, "0.2")
    assert page.grid()["wrong"] and not page.fill("Probability", 3, "0.5").grid()["wrong"]
    assert page.edit("delete", 3).column("Probability") == ["0.4", "0.6"] and "scaled" in page.text("panels")


@pytest.mark.parametrize(
    ("cell", "ids"),
    [("House > Roof", "ab"), ("garage>roof", "c"), ("Garage > Roof > Paint, Tile", "cb"), ("House", "ab")],
)
def test_a_risk_names_a_branch_by_its_path(cell, ids):
    page = Driver(OUTLINED, "Risk register").fill("Activities", 2, cell, table="risks")
    assert page.explorer.project.risks[1].activities == tuple(ids)


@pytest.mark.parametrize(("cell", "which"), [("Roof", "'House > Roof' or 'Garage > Roof'"), ("Paint", "'a' or 'c'")])
def test_a_name_that_fits_several_asks_which(cell, which):
    page = Driver(OUTLINED, "Risk register").fill("Activities", 2, cell, table="risks")
    assert f"Which is it: {which}?" in page.text() and page.explorer.project == OUTLINED
    with pytest.raises(sa.FileError, match="Which is it"):
        sa.files.loading.read_risks(f"id,probability,activities,delay\nx,0.1,{cell},1", "risks.csv", OUTLINED)


def test_an_uploaded_register_joins_the_typed_risks_and_says_what_it_replaced():
    page = Driver(OUTLINED, "Risk register")
    page.upload("risks.csv", b"id,probability,activities,delay\nrain,1,a,2 weeks\nflood,0.2,b,1 day")
    risks = page.explorer.project.risks
    assert [(risk.id, risk.size.mean()) for risk in risks] == [("rain", 10), ("frost", 2), ("flood", 1)]
    assert "takes the place of yours for 'rain'" in page.text("panels")
    assert page.press("Undo").explorer.project == OUTLINED


def test_risks_and_groups_are_added_and_checked():
    page = Driver(series(2, 3).replace(uncertainty="none"), "Risk register").edit("add", table="risks")
    page.fill("Probability", 1, "0.5", table="risks").fill("Delay", 1, "4", table="risks")
    assert sa.completion_time(page.explorer.project).mean() == pytest.approx(7, abs=0.01)
    assert "is above 1" in page.fill("Probability", 1, "1.5", table="risks").text()
    assert page.fill("Factor", 1, "2", table="risks").column("Delay", "risks") == [""]
    assert page.edit("add", table="correlations").explorer.project.correlations[0].activities == ("0", "1")


def test_a_file_with_several_projects_offers_them():
    tables = [
        ("PROJECT", "proj_id proj_short_name plan_start_date", "1 Road 2027-03-01", "2 Bridge 2027-03-01"),
        ("TASK", "task_id proj_id task_code task_type remain_drtn_hr_cnt", "1 1 A TT_Task 16", "2 2 B TT_Task 40"),
    ]
    lines = [
        line for name, fields, *rows in tables for line in (f"%T {name}", f"%F {fields}", *(f"%R {r}" for r in rows))
    ]
    page = editor().upload("two.xer", "\n".join(["ERMHDR 8", *lines, "%E"]).replace(" ", "\t").encode())
    assert "Which project do you want?" in page.text() and "Python" not in page.text()
    assert page.press("Bridge").explorer.project.ids == ("B",)


def test_a_share_complete_that_what_remains_overrules_is_said():
    page = editor("under_way")
    words = "'D' has a remaining duration that does not fit its share complete"
    assert words not in page.fill("Complete", 4, "75%").text()
    assert words in page.fill("Complete", 4, "10%").text("panels") and words in page.text("side")
    assert words in " ".join(page.explorer.project.notes)
    assert words not in page.fill("Remaining", 4, "").text()

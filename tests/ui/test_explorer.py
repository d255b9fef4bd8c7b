import asyncio
import threading

import pytest

import stochalloc as sa
from stochalloc.model.progress import report
from stochalloc.ui import scene
from stochalloc.ui.worker import Worker
from tests.support import parallel, random_levels, series

AWKWARD = {
    "one": series(3),
    "milestones": series(0, 0),
    "constants": series("constant(2)", "constant(3)"),
    "three points": series("pert(1, 2, 5)", "pert(2, 3, 9)"),
    "fixed bounds": series(1, 2).replace(lower=2, upper=2),
    "stiff": parallel(1e-3, 1e3, lateness="of-mean"),
    "one level": sa.Project([sa.Activity("a", levels={0: 0})]),
    "continuous levels": sa.Project(
        [sa.Activity(i, levels={1: "uniform(1, 5)", 2: 2}) for i in "ab"], total_resource=3
    ),
    "fractional levels": random_levels(3, step=0.1),
    "one branch": sa.Project([sa.Activity("a", arc=(1, 2), probability=1, levels={1: "constant(1)"})]),
}


def problems(explorer):
    return explorer._stage.status.html if "problem" in explorer._stage.status.html else ""


@pytest.mark.parametrize("name", [*sa.EXAMPLES, *AWKWARD])
def test_every_tab_draws_and_the_sliders_reach_their_ends(name):
    explorer = sa.ui.Explorer(AWKWARD.get(name) or sa.example(name))
    for title in reversed(explorer._titles):
        explorer.tab = title
        assert not problems(explorer), title
        assert all(card.fresh for card in explorer._stage.cards), title
    for slider in explorer._controls.widgets.values():
        if slider.visible and hasattr(slider, "start"):
            was = slider.value
            for end in (slider.start, slider.end):
                slider.value = [end, end] if isinstance(was, list) else end
                assert not problems(explorer) or "Raise it to at least" in problems(explorer), slider.label
            slider.value = was


def test_only_what_a_slider_affects_is_recomputed(monkeypatch):
    fronts = []
    monkeypatch.setattr(scene, "pareto_front", lambda *a, **k: fronts.append(a) or sa.pareto_front(*a, **k))
    explorer = sa.ui.Explorer(sa.example("three_activities"))
    explorer.settings.param.update(due_date=12, lateness_cost=5, lateness="expected")
    assert len(fronts) == 1
    explorer.settings.total_resource = 4
    assert len(fronts) == 2


def test_settings_project_and_widgets_agree():
    explorer = sa.ui.Explorer(sa.example("time_cost_1"))
    assert explorer.project.activities == sa.example("time_cost_1").activities
    explorer.settings.param.update(bounds=(2, 5), cost_weight=0.3)
    assert [(a.lower, a.upper) for a in explorer.project.activities] == [(2, 4), (2, 5), (2, 5), (2, 5)]
    assert (explorer._controls.widgets["bounds"].value, explorer.project.goals.mean_weight) == ([2, 5], 0.7)
    assert explorer.plan.objective == pytest.approx(sa.solve(explorer.project).objective)
    explorer.project = sa.example("levels_series")
    assert [name for name, w in explorer._controls.widgets.items() if w.visible] == ["due_date", "total_resource"]


def test_axes_hold_still_until_the_slider_rests():
    async def drag():
        explorer = sa.ui.Explorer(sa.example("three_activities"))
        axis = explorer._stage.tab.search.canvas.figure.y_range
        await explorer._worker._task
        before = axis.start, axis.end
        explorer.settings.lateness_cost = 12
        await explorer._worker._task
        held = axis.start, axis.end
        explorer._stage._settle()
        return before, held, (axis.start, axis.end)

    before, held, settled = asyncio.run(drag())
    assert before == held != settled


@pytest.mark.parametrize("from_a_thread", [False, True])
def test_a_worker_runs_one_job_at_a_time_and_shows_only_the_newest(from_a_thread):
    shown, started, running = [], [], threading.Event()

    class Display:
        def dispatch(self, change):
            change()

        def publish(self, updates, progress):
            for update in updates:
                update()

    def job(name):
        started.append(name)
        yield lambda: shown.append(name)
        running.set()
        while name == "endless":
            report("Working")

    async def submit_three():
        worker = Worker(Display(), asyncio.get_running_loop())

        def submit(*names):
            def each():
                for name in names:
                    worker.submit(lambda name=name: job(name))

            if from_a_thread:
                (thread := threading.Thread(target=each, daemon=True)).start()
                thread.join(10)
            else:
                each()

        submit("endless")
        await asyncio.to_thread(running.wait)
        submit("skipped", "last")
        await asyncio.sleep(0)
        await worker._task

    asyncio.run(submit_three())
    assert (started, shown[-1]) == (["endless", "last"], "last")


def test_editing_keeps_links_levels_and_sliders():
    explorer = sa.ui.Explorer(sa.example("levels_series"))
    explorer.settings.due_date, explorer.tab = 5, "Project"
    editor = explorer._stage.tab.editor
    editor._delete(0)
    editor.add_level()
    assert [[level.resource for level in a.levels] for a in explorer.project.activities] == [[4, 5], [2, 3, 4, 5]]
    editor._edit(0, 3, "4.5")
    editor._edit(1, 3, "9")
    editor._delete(0)
    assert (explorer.project.total_resource, explorer.project.due_date) == (11, 5)
    editor._edit(0, 0, "dig")
    assert explorer.project.activities[1].predecessors == ("dig",)
    editor._edit(2, 4, "discrete(1: 0.5)")
    assert editor.cells.content["bad"] == [2, 4] and "sum to 0.5" in editor.message.html


def test_a_project_that_is_replaced_can_be_picked_again():
    explorer = sa.ui.Explorer(series(1, 2))
    explorer.project = series(3, 4, 5)
    explorer._picker.value = "earlier"
    assert (explorer.project.activities, explorer._picker.value) == (series(1, 2).activities, "own")
    explorer._picker.value = "earlier"
    assert explorer.project.activities == series(3, 4, 5).activities


@pytest.mark.parametrize("due_date", [None, 40])
def test_the_sweep_passes_through_the_answer(due_date):
    explorer = sa.ui.Explorer(sa.example("levels_parallel"))
    explorer.settings.due_date = now = due_date or explorer.settings.due_date
    explorer.tab = "Sensitivity"
    line = explorer._stage.tab.line.canvas.picture.marks["line 0"].data
    assert line["x"][0] < now < line["x"][-1]
    assert line["y"][list(line["x"]).index(now)] == pytest.approx(explorer.plan.objective)

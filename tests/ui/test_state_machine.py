"""After any actions the page equals a fresh load, undo returns exactly, and nothing given has changed unasked."""

import os
import re

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import stochalloc as sa
from stochalloc.ui.tabs import views_for
from tests.ui.driving import Driver
from tests.ui.test_given import LONG_CRASHING, SCHEDULE

VIEWS = ["Overview", "Schedule", "Gantt chart", "Crashing", "Markov chain", "Network", "Project", "Risk register"]
VIEWS += ["Search", "Trade-off", "Game", "Pick levels", "Run the project", "Lessons"]
FILES = {"crash.csv": LONG_CRASHING.encode(), "shed.gan": SCHEDULE, "plain.csv": b"id,days,after\nA,3,\nB,4,A\nC,2,A"}
SETTINGS = {"due_date": [6, 33, 42], "lateness_cost": [0.5, 3], "indirect_cost": [0, 2], "total_resource": [1, 4, 40]}
TEXTS = ["2", "5", "0", "", "A", "B; C", "soon", "4 weeks", "1-2-6", "<b>", "0.5"]


def seen(page):
    """All that is on the page, but for the last notice and Undo. While there is no answer, the last one stays."""
    regions = page.session.screen.regions
    parts = {name: page.html(name) for name in ("views", "side", "address")}
    parts["panels"] = page.html("panels").removeprefix(page.state.notice)
    parts["side"] = re.sub(r"<optgroup label=.Your projects.*?</optgroup>", "", parts["side"])
    if page.problem():
        return parts | {"problem": page.problem().replace("Stale: showing the last good result.", "").strip()}
    names = [name for name in regions if name.startswith(("card ", "data ", "headline", "status", "controls"))]
    return parts | {name: re.sub(r"\d[\d.e-]* ?m?s\b", "", regions[name]) for name in names}


class Page(RuleBasedStateMachine):
    """`given` is what the visitor has typed into the open project, and must find there."""

    @initialize(example=st.sampled_from(["three_activities", "crashing", "levels_series", "branching_greedy"]))
    def arrive(self, example):
        self.page = Driver.visiting(f"example={example}&tab=Project")
        self.given = {}

    def act(self, action):
        """Do something, and check that it can be undone and done again."""
        page = self.page
        before, steps = page.state, page.session.history._past
        action()
        if page.session.history._past is not steps:
            after = page.state
            assert page.press("Undo").state == before.saying("")
            assert page.press("Redo").state == after.saying("")

    @rule(name=st.sampled_from(list(FILES)))
    def upload(self, name):
        self.page.send("page.tab", arg="Project")
        self.act(lambda: self.page.upload(name, FILES[name]))
        self.given = {}

    @rule(title=st.sampled_from(VIEWS))
    def look(self, title):
        if title in views_for(self.page.state.document.project):
            self.page.send("page.tab", arg=title)

    @rule(data=st.data(), name=st.sampled_from(list(SETTINGS)))
    def give(self, data, name):
        if self.page.controls(data_key=f"set.{name}"):
            self.given[name] = data.draw(st.sampled_from(SETTINGS[name]))
            self.act(lambda: self.page.send(f"set.{name}", str(self.given[name])))

    @rule(data=st.data(), table=st.sampled_from(["activities", "activities", "risks"]))
    def edit(self, data, table):
        page = self.page
        title = "Project" if table == "activities" else "Risk register"
        if title not in views_for(page.state.document.project):
            return
        page.send("page.tab", arg=title)
        row = data.draw(st.integers(1, len(page.grid(table)["rows"]) + 1))
        action = data.draw(st.sampled_from(["fill", "fill", "fill", "add", "insert", "delete", "up", "down"]))
        if action != "fill":
            self.act(lambda: page.edit(action, row, table=table))
            return
        column, text = data.draw(st.sampled_from(page.headers(table))), data.draw(st.sampled_from(TEXTS))
        self.act(lambda: page.fill(column, row, text, table=table))

    @rule(data=st.data())
    def press_something(self, data):
        keys = ("tab.", "page.optimise", "page.adopt", "page.pin", "page.unpin")
        buttons = [
            c for c in self.page.controls(tag="button") if c["data-key"].startswith(keys) and "disabled" not in c
        ]
        if buttons := [button for button in buttons if button["data-key"] != "tab.play"]:
            button = data.draw(st.sampled_from(buttons))
            self.act(lambda: self.page.use(button))

    @rule()
    def reset(self):
        self.act(lambda: self.page.press("Reset"))
        self.given = {}

    @precondition(lambda self: self.page.state.tab == "Project" and not self.page.problem())
    @rule()
    def save(self):
        project = self.page.explorer.project
        saved = sa.loads(self.page.download("Download the project"))
        assert (saved, saved.assumed) == (project, project.assumed)

    @invariant()
    def what_was_given_stands(self):
        assert {name: getattr(self.page.explorer.settings, name) for name in self.given} == self.given
        assert self.page.state.document.assumed.isdisjoint(self.given)
        assert "internal error" not in self.page.text()

    @invariant()
    def the_page_equals_a_fresh_load(self):
        assert seen(self.page.reloaded()) == seen(self.page)


TestPage = pytest.mark.long(Page.TestCase)
TestPage.settings = settings(
    max_examples=int(os.environ.get("PAGE_EXAMPLES", 12)),
    stateful_step_count=14,
    derandomize=True,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

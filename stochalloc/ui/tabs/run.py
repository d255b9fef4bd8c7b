"""Running an alternative network, one outcome at a time."""

import secrets
from contextlib import suppress
from typing import NamedTuple

import param

from ... import plots
from ...model.errors import StochallocError, located
from ...model.wording import figure, percent
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.names import label_of, short
from ...solvers.alternative.advice import Adviser
from ...solvers.alternative.run import Run
from ..html import forms, markup
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html, joined
from ..scene import Scene
from ..state.event import Event
from .base import Tab

_METHODS = {
    "Best policy": "adaptive",
    "Algorithm 2 (paper)": "lexicographic",
    "Best fixed plan, re-solved": "branch-and-bound",
}


class _Outcome(NamedTuple):
    """The branch that is taken or the time that it takes; with neither, whichever is next is drawn from the seed."""

    branch: str | None = None
    duration: float | None = None
    seed: int = 0


class _Replay(NamedTuple):
    run: Run
    odds: list[tuple[str, float]]


class RunProject(Tab):
    """The outcomes are kept, and not the run, so that moving a slider replays the same luck under the new settings."""

    title = "Run the project"
    group = "Steer"
    requires = ("branches",)

    method = param.Selector(objects=_METHODS, label="Advice from")
    outcomes = param.List([])

    def prepare(self, scene: Scene) -> None:
        run = self._replayed(scene).run
        self.learn(is_over=run.finished, is_running=bool(run.running))

    def controls(self) -> list[Html]:
        is_over = self.known.get("is_over", False)
        is_waiting = not self.known.get("is_running")
        box = forms.text_box("Or type the duration", "tab.duration", disabled=is_waiting, inputmode="decimal")
        return [
            self.control("method"),
            forms.button("Draw an outcome", "tab.draw", style="main", disabled=is_over),
            forms.field("Or type the duration", box),
            forms.button("Start again", "tab.restart"),
        ]

    def on_draw(self, _: Event) -> None:
        self._add(_Outcome(seed=secrets.randbits(32)))

    def on_branch(self, event: Event) -> None:
        self._add(_Outcome(branch=self.project.ids[int(event.arg)]))

    def on_duration(self, event: Event) -> None:
        if str(event.value).strip():
            with located(place="The duration"):
                self._add(_Outcome(duration=forms.typed_time(str(event.value), self.project)))

    def on_restart(self, _: Event) -> None:
        self.forget("outcomes")

    @plot("Branches", "wide")
    def network(self, scene: Scene, size: Size) -> Picture:
        return plots.branches(self._replayed(scene).run, size=size)

    @sheet("What happens next")
    def next(self, scene: Scene) -> Sheet:
        run = self._replayed(scene).run
        project = run.project
        left = f"{figure(run.time_left)} of time and {figure(run.resource_left)} of resource"
        rows = [[label_of(project, s.activity), figure(s.level), figure(s.duration)] for s in run.history]
        past = markup.table(["Activity", "Level", "Took"], rows, title="So far") if rows else Html()
        if run.finished:
            outcome = f"on time, with {left} to spare" if run.time_left >= 0 else f"late by {figure(-run.time_left)}"
            return Sheet("The project has ended", f"It ended at node {short(run.node)}, {outcome}.", past)
        if run.running:
            name, amount = run.running
            levels = project.activities[project.model.position[name]].levels
            law = next(level.duration for level in levels if level.resource == amount)
            caption = f"It was given {figure(amount)}, so its duration is {short(str(law), 50)}: draw it, or type it."
            return Sheet(f"Activity {label_of(project, name)} is running", caption, past)
        state = f"With {left} left" if run.time_left >= 0 else f"Already late by {figure(-run.time_left)}"
        caption = f"{state}, draw the branch or click the one that happens."
        return Sheet("What happens next", caption, joined([_branches(run), past]))

    @plot("The odds")
    def odds(self, scene: Scene, size: Size) -> Picture:
        return plots.odds(self._replayed(scene).odds)

    def _add(self, outcome: _Outcome) -> None:
        self.choose(outcomes=[*self.outcomes, list(outcome)])

    def _replayed(self, scene: Scene) -> _Replay:
        """The run after the outcomes, and the odds after each. The advice at each node is kept between replays."""
        method = self.method
        run = Run(scene.project, method)
        policy = scene.by("adaptive").policy if method == "adaptive" else None
        run.adviser = scene.recall(("advice", method), lambda: Adviser(run.project, method, policy))
        odds = [("the start", run.chance)]
        for outcome in self.outcomes:
            with suppress(StochallocError):  # one that does not fit, as from a click too many, never happened
                odds.append((_apply(run, _Outcome(*outcome)), run.chance))
        return _Replay(run, odds)


def _apply(run: Run, outcome: _Outcome) -> str:
    """Let it happen, and say what did."""
    if outcome.branch is not None or (outcome.duration is None and not run.running):
        name = outcome.branch or run.draw_branch(outcome.seed)
        return f"{label_of(run.project, name)} starts at level {figure(run.start(name))}"
    run.finish(float(f"{run.draw_duration(outcome.seed):.4g}") if outcome.duration is None else outcome.duration)
    last = run.history[-1]
    return f"{label_of(run.project, last.activity)} takes {figure(last.duration)}"


def _branches(run: Run) -> Html:
    rows = []
    for name, probability in run.branches.items():
        link = forms.link(f"Activity {label_of(run.project, name)}", "tab.branch", run.project.model.position[name])
        advice = run.advice(name)
        rows.append([link, percent(probability, 0), figure(advice.level), percent(advice.chance)])
    return markup.table(["Branch", "Probability", "Advised level", "Then on time"], rows)

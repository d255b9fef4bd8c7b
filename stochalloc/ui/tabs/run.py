"""Running an alternative network, one outcome at a time."""

from collections.abc import Iterator

import numpy as np
import panel_material_ui as pmui

from ... import plots
from ...model.errors import StochallocError
from ...plots.drawing.style import figure, percent, short
from ...solvers.alternative.advice import Adviser
from ...solvers.alternative.run import Run
from .. import markup
from ..cards import Sheet
from ..scene import Scene
from ..widgets import button, select
from ..worker import Update
from .base import Tab

Event = tuple[str, object]  # ("branch", id), ("duration", time), or ("draw", seed) for whichever is next

_METHODS = {
    "Best policy": "adaptive",
    "Algorithm 2 (paper)": "lexicographic",
    "Best fixed plan, re-solved": "branch-and-bound",
}


class RunProject(Tab):
    """The events are kept, and not the run, so that moving a slider replays the same luck under the new settings."""

    title = "Run the project"
    has_controls = True

    def build(self) -> None:
        self.method = self.control(select("Advice from", _METHODS, width=240))
        self.draw = button("Draw an outcome", self._draw, variant="contained")
        self.duration = pmui.TextInput(label="Or type the duration", size="small", width=180, margin=(9, 10, 5, 10))
        self.duration.param.watch(self._typed, "value")
        self.controls.extend([self.draw, self.duration, button("Undo", lambda: self._set(self._events[:-1]))])
        self.controls.append(button("Start again", lambda: self._set(())))
        self.network = self.plot("Branches", wide=True)
        self.next, self.odds = self.sheet("What happens next", on_click=self._branch), self.plot("The odds")
        self._events: tuple[Event, ...] = ()

    def updates(self, scene: Scene) -> Iterator[Update]:
        events = self._events
        run, log = _replay(scene, self.method.value, events)
        if len(log) <= len(events):  # the rest no longer fit, as after a click too many
            self._events = events[: len(log) - 1]
        yield self.set_quietly(self.duration, disabled=run.running is None)
        yield self.set_quietly(self.draw, disabled=run.finished)
        yield self.network.draw(plots.branches, run, size=self.network.size)
        yield self.next.draw(_next, run)
        yield self.odds.draw(plots.odds, log)

    def _draw(self) -> None:
        self._set((*self._events, ("draw", int(np.random.default_rng().integers(2**32)))))

    def _branch(self, position: str) -> None:
        self._set((*self._events, ("branch", self.host._base.ids[int(position)])))

    def _typed(self, event: object) -> None:
        if not (text := self.duration.value.strip()):
            return
        try:
            duration = float(text.replace(",", "."))
        except ValueError:
            duration = -1
        valid = 0 <= duration < 1e15
        self.duration.param.update(
            error_state=not valid, label="Or type the duration" if valid else "A number from 0 up"
        )
        if valid:
            self.duration.param.update(value="", value_input="")
            self._set((*self._events, ("duration", duration)))

    def _set(self, events: tuple[Event, ...]) -> None:
        self._events = events
        self.host._refresh()


def _replay(scene: Scene, method: str, events: tuple[Event, ...]) -> tuple[Run, list[tuple[str, float]]]:
    """The run after the events, and the odds after each. The advice at each node is remembered between replays."""
    run = Run(scene.project, method)
    policy = scene.by("adaptive").policy if method == "adaptive" else None
    run.adviser = scene.recall(("advice", method), lambda: Adviser(run.project, method, policy))
    log = [("the start", run.chance)]
    for kind, value in events:
        try:
            happened = _apply(run, kind, value)
        except StochallocError:
            break
        log.append((happened, run.chance))
    return run, log


def _apply(run: Run, kind: str, value: object) -> str:
    if kind == "branch" or (kind == "draw" and not run.running):
        name = str(value) if kind == "branch" else run.draw_branch(int(str(value)))
        return f"{short(name)} starts at level {figure(run.start(name))}"
    run.finish(float(f"{run.draw_duration(int(str(value))):.4g}" if kind == "draw" else str(value)))
    return f"{short(run.history[-1].activity)} takes {figure(run.history[-1].duration)}"


def _next(run: Run) -> Sheet:
    project = run.project
    left = f"{figure(run.time_left)} of time and {figure(run.resource_left)} of resource"
    rows = [[short(step.activity), figure(step.level), figure(step.duration)] for step in run.history]
    past = markup.table(["Activity", "Level", "Took"], rows, title="So far") if rows else ""
    if run.finished:
        outcome = f"on time, with {left} to spare" if run.time_left >= 0 else f"late by {figure(-run.time_left)}"
        return Sheet("The project has ended", f"It ended at node {short(run.node)}, {outcome}.", past)
    if run.running:
        name, amount = run.running
        law = next(
            level.duration for level in project.activities[project.ids.index(name)].levels if level.resource == amount
        )
        caption = f"It was given {figure(amount)}, so its duration is {short(str(law), 50)}: draw it, or type it above."
        return Sheet(f"Activity {short(name)} is running", caption, past)
    options = [
        [
            markup.link(f"Activity {short(name)}", project.ids.index(name)),
            percent(p, 0),
            figure(run.advice(name).level),
            percent(run.advice(name).chance),
        ]
        for name, p in run.branches.items()
    ]
    table = markup.table(["Branch", "Probability", "Advised level", "Then on time"], options)
    state = f"With {left} left" if run.time_left >= 0 else f"Already late by {figure(-run.time_left)}"
    return Sheet("What happens next", f"{state}, draw the branch or click the one that happens.", table + past)

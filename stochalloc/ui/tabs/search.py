"""The Fibonacci search, step by step."""

from typing import NamedTuple

import param

from ... import plots
from ...model.wording import figure
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.names import label_of, titles
from ...plots.pictures.search import trace_of
from ...solvers.continuous.first_round import first_round
from ...solvers.continuous.trace import Round
from ...solvers.plan import Plan
from ...solvers.request import Request
from ...timing.engines import Engine
from ..html import forms, markup
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html
from ..scene import PAPER_SECONDS, Scene
from ..state.event import Event
from .base import Playing

_MOST_FOLLOWED = 12  # activities for which the first view runs the search to its end


class _Step(NamedTuple):
    round: int
    bracket: int


def searched(scene: Scene) -> Plan:
    """The search as far as a slider can wait for it: to its end in a small project, and otherwise one round."""
    scene = scene.in_order
    if len(scene.project.ids) <= _MOST_FOLLOWED:
        return scene.by("fibonacci")
    return first_round(Request(scene.project, Engine.of(**scene.engine)).within(PAPER_SECONDS))


class SearchSteps(Playing):
    title = "Search"
    group = "Optimise"
    requires = ("amounts",)

    position = param.Integer(1, bounds=(1, None), softbounds=(1, 2), step=1, label="Step")
    across = param.Selector(label="Across")
    up = param.Selector(label="Up")

    def set_up(self) -> None:
        project = self.project
        real = {name: a.id for name, a in zip(titles(project), project.activities) if not a.is_milestone} or {"": ""}
        ids = list(real.values())
        if len(ids) > 3 and (best := self.known.get("best")):  # the two activities that get the most
            ids.sort(key=lambda id: best.get(id, 0))
        self.param.across.objects = self.param.up.objects = real
        self.param.update(across=ids[-1], up=ids[max(len(ids) - 2, 0)])
        self._steps: list[_Step] = self.known.get("steps") or [_Step(0, 0)]
        self.param.position.softbounds = (1, len(self._steps))

    def prepare(self, scene: Scene) -> None:
        rounds = trace_of(scene.by("fibonacci")).rounds
        steps = [_Step(r, b) for r, each in enumerate(rounds) for b in range(len(each.brackets) or 1)]
        self.learn(steps=steps, best=scene.plan.allocation)

    def controls(self) -> list[Html]:
        buttons = [
            forms.button("Next round", "tab.next_round"),
            forms.button("Show a stall", "project.example", "search_stalls"),
        ]
        return [*self.player(), *buttons, self.control("across"), self.control("up")]

    def on_next_round(self, _: Event) -> None:
        """To the last bracket of this round or, from there, of the next."""
        ends = {step.round: number for number, step in enumerate(self._steps, 1)}
        self.choose(position=next((number for number in ends.values() if number > self.position), self.position))

    @plot("Fibonacci search")
    def search(self, scene: Scene, size: Size) -> Picture:
        return plots.fibonacci_search(scene.by("fibonacci"), *self._step, optimum=scene.plan)

    @sheet("Brackets")
    def brackets(self, scene: Scene) -> Sheet:
        step = self._step
        title = f"Brackets of round {step.round + 1}"
        shown = self._round(scene).brackets[: step.bracket + 1]
        if not shown:
            return Sheet(title, _why_none(scene.by("fibonacci")))
        rows = [
            [k, *(f"{v:.4f}" for v in (b.low, b.high, b.left, b.left_cost, b.right, b.right_cost, b.high - b.low))]
            for k, b in enumerate(shown)
        ]
        marked = [(k, 4 if b.left_cost < b.right_cost else 6) for k, b in enumerate(shown)]
        header = ["", "Low", "High", "Left x", "Its cost", "Right x", "Its cost", "Width"]
        caption = (
            "As the paper's Table 3: each row keeps the side of the better point (marked), "
            f"and the width is down to {figure(shown[-1].high - shown[-1].low, 2)}."
        )
        return Sheet(title, caption, markup.table(header, rows, marked))

    @plot("Path over the contours", cost=1)
    def path(self, scene: Scene, size: Size) -> Picture:
        step = self._step
        done = step.round + (step.bracket >= len(self._round(scene).brackets) - 1)
        return plots.search_path(scene.by("fibonacci"), self.across, self.up, optimum=scene.plan, rounds=done)

    @plot("The methods side by side", cost=2)
    def race(self, scene: Scene, size: Size) -> Picture:
        return plots.convergence([scene.by("convex", seconds=20), scene.by("fibonacci"), scene.by("grid")])

    @sheet("Probes", "wide")
    def probes(self, scene: Scene) -> Sheet:
        current = self._round(scene)
        project = scene.project
        rows = [
            [label_of(project, p.activity), f"{p.step:+g}", f"{p.cost:.4f}", f"{p.change:+.4f}", _status(p.allowed)]
            for p in current.probes
        ]
        best = min((p for p in current.probes if p.allowed), key=lambda p: p.change, default=None)
        marked = [(current.probes.index(best), 3)] if best and current.activity else []
        outcome = "none that is allowed goes down"
        if current.activity:
            outcome = f"activity {label_of(project, current.activity)} has the steepest descent"
        caption = f"As the paper's Table 2: from {figure(current.cost, 6)}, each is nudged alone, and {outcome}."
        table = markup.table(["Activity", "Step", "Cost", "Change", ""], rows, marked)
        return Sheet(f"Probes of round {self._step.round + 1}", caption, table)

    def _fit(self) -> None:
        """The search may have become shorter since its step was chosen."""
        super()._fit()
        if self.known:
            self.position = min(self.position, len(self._steps))

    @property
    def _step(self) -> _Step:
        return self._steps[min(self.position, len(self._steps)) - 1]

    def _round(self, scene: Scene) -> Round:
        rounds = trace_of(scene.by("fibonacci")).rounds
        return rounds[self._step.round] if rounds else Round((), 0)


def _status(is_allowed: bool) -> str:
    return "" if is_allowed else "blocked by a limit"


def _why_none(plan: Plan) -> str:
    if not plan.converged:
        return "The search ran out of the time that the dashboard gives it, so this is not where it would end."
    return "No activity, moved alone within the limits, lowers the cost. So the search stops here, best or not."

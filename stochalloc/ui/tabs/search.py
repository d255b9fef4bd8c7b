"""The Fibonacci search, step by step."""

from collections.abc import Iterator

from ... import plots
from ...examples import example
from ...plots.drawing.style import figure, short, titles
from ...plots.pictures.search import trace_of
from ...solvers.continuous.trace import Round
from .. import markup
from ..cards import Sheet
from ..player import Player
from ..scene import Scene
from ..widgets import Slider, button, select
from ..worker import Update
from .base import Tab


class Search(Tab):
    title = "Search"
    has_controls = True

    def build(self) -> None:
        project = self.host._base
        self.step = self.watched(Slider("Step", value=1, start=1, end=2, step=1, width=170))
        self.player = Player(self.step, self.host._dispatch, 0.5)
        self.controls.extend([*self.player.controls, button("Next round", self._next_round)])
        real = {name: a.id for name, a in zip(titles(project), project.activities) if not a.is_milestone} or {"": ""}
        ids = list(real.values())
        self.across = self.control(select("Across", real, value=ids[-1], width=100))
        self.up = self.control(select("Up", real, value=ids[max(len(ids) - 2, 0)], width=100))
        self.controls.append(button("Show a stall", lambda: self.host._open(example("search_stalls"))))
        self.search, self.brackets = self.plot("Fibonacci search"), self.sheet("Brackets")
        self.path, self.race = self.plot("Path over the contours"), self.plot("The methods side by side")
        self.probes = self.sheet("Probes", wide=True)
        self._steps: list[tuple[int, int]] = []

    def updates(self, scene: Scene) -> Iterator[Update]:
        plan = scene.by("fibonacci")
        rounds = trace_of(plan).rounds
        self._steps = steps = [(r, b) for r, step in enumerate(rounds) for b in range(len(step.brackets) or 1)] or [
            (0, 0)
        ]
        number = min(max(int(self.step.value), 1), len(steps))
        (r, b), current = steps[number - 1], rounds[steps[number - 1][0]] if rounds else Round((), 0)
        yield self.set_quietly(self.step, end=len(steps), value=number)
        yield self.search.draw(plots.fibonacci_search, plan, r, b, optimum=scene.plan)
        yield self.brackets.draw(_brackets, current, r, b)
        yield self.probes.draw(_probes, current, r)
        done = r + (b >= len(current.brackets) - 1)
        yield self.path.draw(plots.search_path, plan, self.across.value, self.up.value, optimum=scene.plan, rounds=done)
        yield self.race.draw(plots.convergence, [scene.by("convex"), plan, scene.by("grid")])
        yield self.player.drawn

    def leave(self) -> None:
        self.player.stop()

    def _next_round(self) -> None:
        """To the last bracket of this round or, from there, of the next."""
        steps = self._steps
        ends = [k for k in range(1, len(steps) + 1) if k == len(steps) or steps[k][0] != steps[k - 1][0]]
        self.step.value = next((k for k in ends if k > self.step.value), self.step.value)


def _brackets(step: Round, round: int, bracket: int) -> Sheet:
    title = f"Brackets of round {round + 1}"
    if not step.brackets:
        return Sheet(title, "No probe within the bounds and the total resource is better, so the search stops here.")
    shown = step.brackets[: bracket + 1]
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


def _probes(step: Round, round: int) -> Sheet:
    rows = [
        [
            short(p.activity),
            f"{p.step:+g}",
            f"{p.cost:.4f}",
            f"{p.change:+.4f}",
            "" if p.allowed else "blocked by a limit",
        ]
        for p in step.probes
    ]
    best = min((p for p in step.probes if p.allowed), key=lambda p: p.change, default=None)
    marked = [(step.probes.index(best), 3)] if best and step.activity else []
    outcome = (
        f"activity {short(step.activity)} has the steepest descent"
        if step.activity
        else "none that is allowed goes down"
    )
    caption = (
        f"As the paper's Table 2: from {figure(step.cost, 6)}, each activity is nudged up and down, and {outcome}."
    )
    return Sheet(
        f"Probes of round {round + 1}", caption, markup.table(["Activity", "Step", "Cost", "Change", ""], rows, marked)
    )
